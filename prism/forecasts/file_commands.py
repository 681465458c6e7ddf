"""A model file's own `shock_decomposition` and `conditional_forecast`, at one set of values as in Dynare."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.errors import ModelFileError, ScenarioError, pick
from prism.estimation.estimate import estimate_posterior, posterior_mode
from prism.estimation.options import EstimationOptions
from prism.estimation.priors import model_priors
from prism.filters.smoother import propagate
from prism.forecasts.decomposition import trend_paths
from prism.forecasts.ensemble import read_history
from prism.models.boundaries import Boundaries
from prism.models.language.commands import CONDITIONAL, DECOMPOSITION, LIKELIHOOD
from prism.models.language.estimation_command import dynares_start, whole_number
from prism.models.language.model_file import CLOCK, Command, Option
from prism.models.linear_form import Label
from prism.models.model import Model
from prism.models.solver import Solver
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset

_PERIODS = 40  # of a conditional forecast, by default


@dataclass(frozen=True)
class _System:
    """[s(t); variables(t)] = responses @ [s(t-1); shocks(t)], in logs under `loglinear`."""

    solver: Solver
    responses: Array
    steady_state: Array
    units: Array  # the variables' deviations were divided by these

    @classmethod
    def at(cls, model: Model, point: pd.DataFrame, data: Dataset | None) -> "_System":
        solver = Solver(model, list(point), model.variables)
        found, m = solver(point.to_numpy(dtype=float)), len(solver.layout.states)
        if not found.solved[0]:
            model.solve()  # raises with the cause
            raise ModelFileError(
                f"{model.name} has no solution at those values. Use parameter_set=calibration."
            )
        means, logged = found.means[0], model.file.loglinear or model.file.logs
        in_logs = (means > 0) & bool(logged) & ~np.isin(model.variables, list(model.file.logs))
        units, responses = np.where(in_logs, means, 1.0), found.responses[0]
        responses[m:] /= units[:, None]
        levels = np.where(in_logs, np.log(units), means)
        for variable in data.reported if data else ():
            if variable.offset is not None:  # the mean that `prefilter` took out
                levels[model.variables.index(variable.model_variable)] += (
                    variable.offset.iloc[0] / variable.scale
                )
        return cls(solver, responses, levels, units)


def stated(model: Model, name: str) -> Command:
    if (command := model.file.command(name)) is None:
        raise ModelFileError(f"{model.name} has no `{name}` command. Add one.")
    return command


def parameter_set(model: Model, command: Command) -> str:
    options = model.file.estimation or {}
    sampled = options.get("mh_replic", Option("", "")).value != "0"
    usual = ("posterior_mean" if sampled else "posterior_mode") if model.file.command("estimation") else ""
    return command.options.get("parameter_set", Option(usual or "calibration", "")).value


def decompose_shocks(model: Model, data: Dataset, seed: int = 0) -> pd.DataFrame:
    """variable, quarter, component, value. Correlated shocks are not made orthogonal."""
    command, observables = stated(model, "shock_decomposition"), data.observables
    model.file.require(DECOMPOSITION)
    model.file.require(LIKELIHOOD)
    groups, point = _groups(model, command), _values(model, command, observables, seed)
    system, past = _System.at(model, point, data), read_history(model, observables, point, seed)
    shocks = past.disturbances[0, :, 0] @ past.solutions.factors[0, : len(model.shocks)].T
    member = np.array([np.isin(model.shocks, group) for group in groups.values()])
    m = len(system.solver.layout.states)
    effects = propagate(system.responses, np.zeros((len(groups), m)), shocks[:, None] * member)[:, :, m:]
    whole, tables = past.history(model.variables)[0, :, 0] / system.units, {}
    drifts = trend_paths(past, len(past.quarters))
    for name in _shown(model, command):
        i, drift = model.variables.index(name), drifts.get(name, 0.0)
        parts = dict(zip(groups, effects[:, :, i].T, strict=True))
        parts |= {
            "initial_state": whole[:, i] - effects[:, :, i].sum(axis=1) - drift,
            "trend": system.steady_state[i] + drift,
        }
        tables[name] = pd.DataFrame(parts | {"total": whole[:, i] + system.steady_state[i]}, past.quarters)
    table = pd.concat(tables, names=["variable", "quarter"]).rename_axis(columns="component")
    return table.stack().rename("value").reset_index()


def condition_forecast(model: Model, data: Dataset | None, seed: int = 0) -> pd.DataFrame:
    """variable, period, baseline, scenario: means, from the data, histval or the steady state.

    Conditions come as surprises. As in Dynare, the controlled shocks go with the variables in their order of
    declaration.
    """
    command, file = stated(model, "conditional_forecast"), model.file
    file.require(CONDITIONAL)
    observables = data.observables if data else None
    listed = (
        command.options.get("controlled_varexo", Option("", "")).value.strip("()").replace(",", " ").split()
    )
    known = {name: column for column, name in enumerate(model.shocks)}
    by = np.array(
        [pick(name, known, f"{command.place}: there is no shock", ModelFileError) for name in listed]
    )
    if not 0 < len(by) == len(file.conditions):
        raise ModelFileError(
            f"{command.place}: {len(by)} shock(s) are to meet {len(file.conditions)} path(s). Name one in "
            "controlled_varexo for each variable in conditional_forecast_paths."
        )
    if observables is None and (history := file.command("histval_file", "smoother2histval")):
        raise ModelFileError(
            f"{history.place}: '{history.name}' is not supported. Write the values in histval."
        )
    point = _values(model, command, observables, seed)
    system = _System.at(model, point, data)
    states = system.solver.layout.states
    m, start = len(states), _stated_start(model, states)
    if observables is not None:
        file.require(LIKELIHOOD)
        start = read_history(model, observables, point, seed).last_values(states)[0, 0]
    periods = whole_number(command.options, "periods", 1) if "periods" in command.options else _PERIODS
    if periods > 10_000:
        raise ModelFileError(f"{command.place}: there are too many periods. Ask for at most 10,000.")
    held = np.flatnonzero(np.isin(model.variables, list(file.conditions)))
    conditions = [file.conditions[model.variables[i]] for i in held]
    paths, both = np.empty((periods, len(model.variables), 2)), np.column_stack([start, start])
    for t in range(periods):
        both, now = system.responses[:, :m] @ both[:m], [t + 1 in path for path in conditions]
        nodes = [path[t + 1] for path in conditions if t + 1 in path]
        wanted = file.graph.evaluate(nodes, lambda symbol: model.values[symbol.name])
        impact = system.responses[:, m + by[now]]
        if np.linalg.matrix_rank(np.atleast_2d(impact[m + held[now]]), tol=1e-12) < len(nodes):
            raise ScenarioError(
                f"The controlled shocks cannot meet the paths in period {t + 1}. Choose others."
            )
        gaps = wanted - system.steady_state[held[now]] - both[m + held[now], 1]
        both[:, 1] += impact @ np.linalg.solve(impact[m + held[now]], gaps)
        paths[t] = both[m:] + system.steady_state[:, None]
    index = pd.MultiIndex.from_product([model.variables, range(1, periods + 1)], names=["variable", "period"])
    table = pd.DataFrame(paths.swapaxes(0, 1).reshape(-1, 2), index, ["baseline", "scenario"]).reset_index()
    return table[table["variable"].isin(_shown(model, command))]


def _stated_start(model: Model, states: Sequence[Label]) -> Array:
    """The steady state, or else histval's values. As in Dynare, what that block leaves out is zero."""
    steps, clock = (
        Boundaries(model.file, model.overrides),
        np.array([s == (CLOCK[1], 0) for s in states], bool),
    )
    drift = clock * float(bool(model.file.drifting))
    for step in model.file.steps:
        if step.command.name == "histval":
            steps.follow(step)
    if (history := steps.history) is None:
        return drift + np.array([model.drifts.get(name, 0.0) * lag for name, lag in states])
    left_out = model.values if model.file.loglinear else dict.fromkeys(model.values, 0.0)
    levels = np.array([history.get(state, left_out[state[0]]) for state in states])
    steady = np.array([model.values[name] for name, _ in states])
    if model.file.loglinear:  # the states are in levels, and their logs are what is linear
        return drift + steady * np.log(np.divide(levels, steady, out=np.ones(len(states)), where=steady > 0))
    return drift + levels - steady


def _shown(model: Model, command: Command) -> list[str]:
    known = dict.fromkeys(model.variables)
    for name in command.names:
        pick(name, known, f"{command.place}: there is no variable", ModelFileError)
    return command.names or [name for name in known if all(name != line.name for line in model.file.added)]


def _groups(model: Model, command: Command) -> dict[str, list[str]]:
    if (wanted := command.options.get("use_shock_groups")) is None:
        return {shock: [shock] for shock in model.shocks}
    block = model.file.command("shock_groups")
    if block is None or block.options.get("name", Option("default", "")).value != (wanted.value or "default"):
        raise ModelFileError(
            f"{wanted.place}: only the first shock_groups block is read. Put this one first."
        )
    return model.shock_groups


def _values(model: Model, command: Command, observables: pd.DataFrame | None, seed: int) -> pd.DataFrame:
    """One row of the estimated parameters' values, which at the calibration is empty."""
    chosen = parameter_set(model, command)
    searches = (model.file.estimation or {}).get("mode_compute", Option("", "")).value != "0"
    if chosen == "calibration" or observables is None:
        return pd.DataFrame(index=[0])
    if chosen == "prior_mean":
        values = {prior.name: prior.mean for prior in model_priors(model)}
    elif chosen in ("posterior_mode", "mle_mode") and not searches:
        values = dynares_start(model.file, model.calibration, model.overrides)
    elif chosen == "posterior_mode":
        values = posterior_mode(model, observables, seed=seed, scale_pandemic=False).to_dict()
    elif chosen in ("posterior_mean", "posterior_median"):
        options = EstimationOptions(scale_pandemic=False)
        draws = estimate_posterior(model, observables, seed=seed, options=options).draws
        values = (draws.mean() if chosen == "posterior_mean" else draws.median()).to_dict()
    else:
        raise ModelFileError(
            f"{command.place}: 'parameter_set={chosen}' is not supported. Choose calibration, prior_mean, or "
            "posterior_mode, posterior_mean or posterior_median."
        )
    return pd.DataFrame([values], dtype=float)
