"""A model, and what can be asked of it without data. It never changes."""

import hashlib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from prism.display import as_html
from prism.errors import ModelFileError, PrismError, SolutionError
from prism.models.calibration import calibrate, checked_overrides, settable_names
from prism.models.discretion import solve_under_discretion
from prism.models.language.commands import DETERMINISTIC, MOMENTS, RESPONSES, STOCHASTIC
from prism.models.language.estimation_command import number
from prism.models.language.model_file import CLOCK, ModelFile, Option, stderr_name
from prism.models.language.policy import DISCRETION
from prism.models.linear_form import LAG, SHOCK, LinearForm, linear_form
from prism.models.moments import (
    Moments,
    average_moments,
    sample_moments,
    simulate,
    theoretical_moments,
    variance_decomposition,
)
from prism.models.names import Names, among
from prism.models.qz import solve_by_qz
from prism.models.second_order import SecondOrderSolution, solve_second_order
from prism.models.simple_rules import optimal_rule
from prism.models.solution import Solution
from prism.models.steady_state import balanced_growth, find_steady_state
from prism.numerics.arrays import Array

_RECIPE = re.compile(r"^[ \t]*// *prism: *recipe *=(.*)\n?", re.MULTILINE)
_REPORT = re.compile(r"^[ \t]*// *prism: *report *=(.*)\n?", re.MULTILINE)
_PAGE = re.compile(r"(?<= docs/)models/(?=[\w-]+\.md)")


@dataclass(frozen=True, eq=False)
class Model:
    """A model at given parameter values, as `load_model` gives it. `with_parameters` gives another.

    Parameters:
        name: Its name in the library, or that of its file.
        title: What briefings call it.
        source: The model file, with its macros expanded.
        file: The same, parsed.
        overrides: The values that have been changed since.
        folder: That of its file.
        octave: Whether Octave may run its MATLAB.
        read: Reads the file again, for its MATLAB to see changed values.

    Examples:
        >>> model.observables
        ['dy', 'dp', 'rate']
    """

    name: str
    title: str
    source: str = field(repr=False)
    file: ModelFile = field(repr=False)
    overrides: Mapping[str, float] = field(default_factory=dict)
    folder: Path | None = field(default=None, repr=False)  # of its file
    octave: bool = field(default=False, repr=False)
    read: Callable[[str, Mapping[str, float]], tuple[str, ModelFile]] | None = field(default=None, repr=False)

    @property
    def text(self) -> str:
        """A model file that stands alone and gives this model, changed parameters included."""
        return self.source + "".join(f"\n// prism: set {k} = {v!r}" for k, v in self.overrides.items())

    @property
    def sha256(self) -> str:
        """The hash of its text. Stored runs are matched by it, so it leaves out what changes no equation:
        the lines on its recipe and its report, and the folder of a model's page in the manual."""
        return hashlib.sha256(_PAGE.sub("", _REPORT.sub("", _RECIPE.sub("", self.text))).encode()).hexdigest()

    @property
    def report(self) -> str:
        """What its lines `// prism: report = ...` say."""
        return " ".join(_REPORT.findall(self.source)).strip()

    @property
    def recipe(self) -> str | None:
        """What its line `// prism: recipe = ...` names: a recipe of the library, or a TOML file."""
        named = _RECIPE.findall(self.source)
        return named[-1].strip().strip("'\";") if named else None

    @property
    def notes(self) -> list[str]:
        """What the file asks for and does not get, each with its line."""
        return list(dict.fromkeys(refusal.message for refusal in self.file.refusals if refusal.asked))

    @property
    def variables(self) -> list[str]:
        """The endogenous variables, in the order of their declaration."""
        return list(self.file.variables)

    @property
    def shocks(self) -> list[str]:
        """The shocks, in the order of their declaration."""
        return list(self.file.shocks)

    @property
    def observables(self) -> list[str]:
        """The variables of `varobs`."""
        return list(self.file.observables)

    @property
    def parameters(self) -> pd.Series:
        """Parameters, shock sizes and correlations, as steady_state_model leaves them."""
        return pd.Series({name: self.values[name] for name in settable_names(self.file)}, name="value")

    @property
    def shock_groups(self) -> dict[str, list[str]]:
        """Shocks by the label of their group. One in no group is a group of its own."""
        groups = {label: list(members) for label, members in self.file.shock_groups.items()}
        for shock in self.shocks:
            if all(shock not in members for members in groups.values()):
                groups.setdefault(self.label(shock), []).append(shock)
        return groups

    @cached_property
    def calibration(self) -> dict[str, float]:
        """Every name's value as it is assigned or as `osr` chooses it, before the steady state is found."""
        values = calibrate(self.file, self.overrides)
        if next((command.name for command in self.file.commands if command.solving), None) == "osr":
            values |= optimal_rule(self).parameters["optimal"].to_dict()
        return values

    @cached_property
    def values(self) -> dict[str, float]:
        """Every name's value in the steady state."""
        return find_steady_state(self.file, self.calibration)

    @property
    def drifts(self) -> dict[str, float]:
        """How much each trending level grows in a period, on the balanced growth path."""
        return balanced_growth(self.file, self.values).drifts if self.file.drifting else {}

    def label(self, name: str) -> str:
        """The long name of a variable, shock or parameter.

        Parameters:
            name: Its name in the model file, which also serves if it has no long one.

        Examples:
            >>> model.label("stderr_e_d")
            'Demand: s.d. of shock'
        """
        for owner in self.file.shocks + self.file.observables:
            if name == stderr_name(owner):
                kind = "shock" if owner in self.file.shocks else "measurement error"
                return f"{self.label(owner)}: s.d. of {kind}"
        return self.file.long_names.get(name, name)

    def parameter_table(self) -> pd.DataFrame:
        """Parameters and shock sizes, with the columns name, value and label.

        Examples:
            >>> model.parameter_table().iloc[0]["label"]
            'Slope of the Phillips curve'
        """
        table = self.parameters.rename_axis("name").reset_index()
        return table.assign(label=table["name"].map(self.label))

    def with_parameters(self, values: Mapping[str, float]) -> "Model":
        """As if these assignments had been edited in the file: what is derived from them follows.

        Parameters:
            values: By name. A shock's size is stderr_NAME, and a correlation corr_FIRST_SECOND.

        Examples:
            >>> model.with_parameters({"phi_pi": 2}).values["phi_pi"]
            2.0
        """
        overrides = {**self.overrides, **checked_overrides(self.file, values)}
        if self.read is None or not self.file.computed_by_matlab or overrides == self.overrides:
            return replace(self, overrides=overrides)
        source, file = self.read(self.source, overrides)
        return replace(self, source=source, file=file, overrides=overrides)

    def steady_state(self, with_parameters: bool = False) -> pd.Series:
        """The variables' values in the steady state, or at the start of a balanced growth path.

        Parameters:
            with_parameters: Whether the parameters that steady_state_model sets follow them.

        Examples:
            >>> print(round(model.steady_state()["rate"], 2))
            0.8
        """
        derived = [line.name for line in self.file.steady_state if line.name in self.file.parameters]
        names = self._among(None) + derived * with_parameters
        return pd.Series({name: self.values[name] for name in names}, name="value").rename_axis("name")

    def covariance_factor(self, names: Sequence[str]) -> Array:
        """The lower Cholesky factor of the covariance of some shocks or measurement errors.

        Parameters:
            names: Shocks, or the observables whose errors are meant.

        Examples:
            >>> model.covariance_factor(["e_d", "e_z"]).round(2).tolist()
            [[0.05, 0.0], [0.0, 0.5]]
        """
        sizes = np.array([self.values[stderr_name(name)] for name in names])
        correlation = np.eye(len(names))
        for key, pair in self.file.correlations.items():
            if set(pair) <= set(names):
                i, j = map(names.index, pair)
                correlation[i, j] = correlation[j, i] = self.values[key] if sizes[i] * sizes[j] else 0
        try:
            # The nudge admits a correlation of exactly one.
            return np.abs(sizes)[:, None] * np.linalg.cholesky(correlation + 1e-15 * np.eye(len(names)))
        except np.linalg.LinAlgError:
            raise ModelFileError(
                f"The correlations in {self.name} are impossible together. Bring them nearer to zero."
            ) from None

    def solve(self) -> Solution:
        """The first-order solution. Raises SolutionError, with the cause, unless it is unique and stable.

        Examples:
            >>> model.solve().H.shape  # variables by shocks
            (8, 4)
        """
        form, matrices = self._linearised
        states = form.columns_in(LAG)
        if self.file.command(DISCRETION):
            G, H = solve_under_discretion(self.file, self.values, matrices, states)
        else:
            G, H = solve_by_qz(matrices, states, [name for name, _ in form.labels])
        if self.file.observation_trends or self.file.drifting:  # trends are no part of responses or moments
            G[:, [form.labels[state][0] in CLOCK for state in states]] = 0
        factor, levels = (
            self.covariance_factor(self.shocks),
            np.array([self.values[name] for name in self.variables]),
        )
        return Solution(self.variables, self.shocks, form.labels, states, G, H, factor, levels)

    def solve_second_order(self) -> SecondOrderSolution:
        """The pruned second-order solution.

        Examples:
            >>> bool(model.solve_second_order().risk.any())  # risk moves nothing in a linear model
            False
        """
        if command := self.file.command(DISCRETION):
            raise ModelFileError(f"{command.place}: '{DISCRETION}' is for first order only. Use --order 1.")
        _, B, C, _ = self._linearised[1]
        return solve_second_order(
            self.solve(), B, C, self.file.graph.copy(), self.file.equations, self.values
        )

    def impulse_responses(
        self, periods: int = 20, order: int = 1, shocks: Names = None, variables: Names = None
    ) -> pd.DataFrame:
        """shock, variable, period, value: deviations from the steady state after one standard deviation.

        If the file's stoch_simul has `relative_irf`, the shock is of 100 units, as in Dynare.

        Parameters:
            periods: How many; period 1 is the impact.
            order: That of the approximation, 1 or 2.
            shocks: Those to keep; by default all.
            variables: Those to keep; by default all.

        Examples:
            >>> model.impulse_responses(3, shocks="e_z", variables="z")["value"].round(3).tolist()
            [0.5, 0.15, 0.045]
        """
        shocks, variables = among(shocks, self.shocks, "The model has no shock"), self._among(variables)
        self.file.require(RESPONSES)
        self._require_shocks()
        table = self._solved(order).impulse_responses(periods)
        sizes = pd.Series(np.diag(self.covariance_factor(self.shocks)), self.shocks, dtype=float)
        if option := self._asked("relative_irf"):
            if order != 1:
                raise ModelFileError(f"{option.place}: 'relative_irf' is for first order only. Remove it.")
            table["value"] *= table["shock"].map(100 / sizes.where(sizes > 0, np.inf))
        return table[table["shock"].isin(shocks) & table["variable"].isin(variables)]

    def moments(
        self,
        order: int = 1,
        hp: float | None = None,
        lags: int = 5,
        *,
        variables: Names = None,
        periods: int | None = None,
        samples: int = 1,
        burn: int = 100,
        seed: int = 0,
    ) -> Moments:
        """Means, standard deviations and correlations: in population, or averaged over simulated samples.

        Parameters:
            order: That of the approximation, 1 or 2.
            hp: The HP filter's smoothing, for the moments of its cycle: by default the file's; 0 is none.
            lags: The number of autocorrelations.
            variables: Those to keep; by default all.
            periods: The length of the simulated samples; by default none is simulated.
            samples: Their number.
            burn: The periods dropped before each.
            seed: One seed gives one simulation.

        Examples:
            >>> print(model.moments(variables="z").table().at["z", "autocorrelation_1"].round(3))
            0.3
        """
        names, hp = self._among(variables), self._smoothing(hp)
        if periods is not None:
            paths = self.simulate(periods, order=order, samples=samples, burn=burn, seed=seed)
            return average_moments([sample_moments(path[names], hp, lags) for path in paths])
        if samples > 1:
            raise PrismError(
                "Only a simulation has several samples. Give their length with --simulate PERIODS, or in "
                "Python with `periods`."
            )
        return theoretical_moments(self._solved(order), hp, lags).of(names)

    def simulate(
        self, periods: int, *, order: int = 1, samples: int = 1, burn: int = 100, seed: int = 0
    ) -> list[pd.DataFrame]:
        """Simulated samples in levels, each with a row a period and a column a variable.

        Parameters:
            periods: The length of each.
            order: That of the approximation, 1 or 2.
            samples: Their number.
            burn: The periods dropped before each, which starts from the steady state.
            seed: One seed gives one simulation.

        Examples:
            >>> [sample.shape for sample in model.simulate(40, samples=2)]
            [(40, 8), (40, 8)]
        """
        return simulate(self._solved(order), periods, samples, burn, seed)

    def variance_decomposition(
        self, horizons: Sequence[float] = (math.inf,), hp: float | None = None, variables: Names = None
    ) -> pd.DataFrame:
        """variable, horizon, shock, share: percent of the forecast error's variance, at first order.

        Parameters:
            horizons: 1 is the impact, and infinity the unconditional variance.
            hp: The HP filter's smoothing, for the unconditional variance of its cycle: by default the file's.
            variables: Those to keep; by default all.

        Examples:
            >>> model.variance_decomposition([4], variables="z")["share"].round().tolist()
            [0.0, 100.0, 0.0, 0.0]
        """
        names, solution = self._among(variables), self._as_reported()
        # As in Dynare, the file's filter applies to the unconditional variance alone.
        own = self._smoothing(None) if hp is None and math.inf in horizons else None
        table = variance_decomposition(solution, horizons, hp or None)
        if own is not None:
            filtered = variance_decomposition(solution, [math.inf], own)
            table.loc[table["horizon"] == math.inf, "share"] = filtered["share"].to_numpy()
        return table[table["variable"].isin(names)]

    def _require_shocks(self) -> None:
        if any(self.calibration[stderr_name(shock)] for shock in self.shocks):
            return
        advice = "Add `shocks; var e; stderr 0.01; end;`, or give --set stderr_e=0.01"
        if command := self.file.command(*DETERMINISTIC, "occbin_solver"):
            name = "perfect-foresight" if command.name in DETERMINISTIC else "occbin"
            advice = f"It is deterministic: `prism model {name}` gives the path that it asks for"
        raise ModelFileError(f"No shock of {self.name} has a size, so nothing responds. {advice}.")

    def _asked(self, name: str) -> Option | None:
        command = self.file.command(*STOCHASTIC)
        return command.options.get(name) if command else None

    def _smoothing(self, hp: float | None) -> float | None:
        if hp is None:
            self.file.require(MOMENTS)
            hp = number(option) if (option := self._asked("hp_filter")) else None
        return hp or None

    def _among(self, variables: Names) -> list[str]:
        own = [name for name in self.variables if not (self.file.drifting and name == CLOCK[1])]
        return among(variables, own, "The model has no variable")

    def _solved(self, order: int) -> Solution | SecondOrderSolution:
        if order not in (1, 2):
            raise PrismError(f"There is no solution of order {order}. Choose 1 or 2.")
        if order == 2 and self.file.loglinear:
            raise ModelFileError(
                f"{self.file.loglinear.place}: 'loglinear' is for first order only. Remove it, and add logs."
            )
        return self._as_reported() if order == 1 else self.solve_second_order()

    def _as_reported(self) -> Solution:
        solution, option = self.solve(), self.file.loglinear
        if option is None:
            return solution
        for name in self.variables:
            if self.values[name] <= 0 and name not in {line.name for line in self.file.added}:
                raise ModelFileError(
                    f"{option.place}: 'loglinear' needs a positive steady state, and that of '{name}' is "
                    f"{self.values[name]:g}. Remove the option."
                )
        return solution.in_logs()

    @cached_property
    def _linearised(self) -> tuple[LinearForm, tuple[Array, Array, Array, Array]]:
        graph, values = self.file.graph.copy(), self.values
        form = linear_form(graph, [e.residual for e in self.file.equations], self.variables, self.shocks)
        slopes = graph.evaluate([entry.value for entry in form.entries], lambda symbol: values[symbol.name])
        for entry, slope in zip(form.entries, slopes, strict=True):
            if not np.isfinite(slope):
                name = self.shocks[entry.column] if entry.block == SHOCK else form.labels[entry.column][0]
                raise SolutionError(
                    f"The equation {self.file.equations[entry.row]} has no finite derivative by '{name}' at "
                    "the steady state. Look for a root, log or division at zero."
                )
        return form, form.matrices(slopes)

    def _repr_html_(self) -> str:
        return as_html(self.title, self.parameters.to_frame("value"))
