"""A fit: the public face of a baseline. It only delegates, and nothing that it calls knows of it.

What draws is imported when it is called, so that a scenario does not wait for it.
"""

import warnings
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

import pandas as pd

from prism.db.runs import RunRecord
from prism.display import as_html
from prism.errors import DataError, EstimationError, ScenarioError
from prism.estimation.episodes import PANDEMIC, episodes_drawn
from prism.estimation.posterior import Posterior
from prism.forecasts.adjustment import Adjustment
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.draws import Draws
from prism.forecasts.ensemble import Ensemble, read_history
from prism.forecasts.explanation import by_shock, by_source
from prism.forecasts.judgement import Judgement
from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import reported_paths
from prism.forecasts.responses import response_bands
from prism.forecasts.results import Decomposition, Forecast, VariableDecomposition
from prism.forecasts.risks import Event, probabilities
from prism.forecasts.satellites import with_satellites
from prism.models.model import Model
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.labelling import without_means
from prism.recipes.report import with_report
from prism.scenarios.counterfactual import Counterfactual, counterfactual
from prism.scenarios.files import Stated, scenarios_in
from prism.scenarios.results import ScenarioPaths
from prism.scenarios.running import run_scenarios
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.signal import NO_SIGNALS, Signals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from prism.forecasts.origin import Origin

DRAWS = 1000


@dataclass(frozen=True, eq=False)
class ScenarioResult(ScenarioPaths):
    fit: "Fit" = field(kw_only=True)

    def write_briefing(self, folder: str | Path, beside: Sequence["ScenarioResult"] = ()) -> None:
        """`beside` are further results of the same call to `Fit.scenarios`."""
        from prism.reports.folders import publish
        from prism.reports.rendering import check_scenario_folder, render_scenarios

        check_scenario_folder(path := Path(folder).expanduser())
        publish(render_scenarios([self, *beside], self.fit.baseline, self.fit.run), path)


class Fit:
    """A model, its data and a posterior, with any signals and judgement. Its results never vary.

    Parameters:
        model, data: A model, and the Dataset of its observables.
        posterior: Without one, the results are those at the model's own parameter values.
        draws: How many evenly spaced draws the results rest on.

    Examples:
        >>> prism.Fit(model, data, draws=50).forecast(4).table().shape
        (4, 3)
    """

    def __init__(
        self, model: Model, data: Dataset, posterior: Posterior | None = None, draws: int = DRAWS
    ) -> None:
        if posterior is not None:
            _require_same_parameters(model, posterior)
        if not any(r.model_variable in model.variables for r in data.reported):
            raise DataError(
                f"None of the data's variables is in {model.name}. Name the columns as in its varobs."
            )
        model = with_satellites(model, data.reported)
        self.baseline = Baseline(
            Draws.of(model, posterior, draws), with_report(model, without_means(model, data), None, True)
        )
        self.run: RunRecord | None = None  # set if it is a stored run's
        self.origin: Callable[[Baseline], Origin | None] = lambda own: (
            None
        )  # with a stored run's monthly data
        self._relatives = WeakValueDictionary({self.baseline: self})
        self.read_history = read_history

    @property
    def model(self) -> Model:
        """The model."""
        return self.baseline.model

    @property
    def data(self) -> Dataset:
        """Its observables, and what is published of later quarters."""
        return self.baseline.data

    @property
    def nowcast(self) -> NoisyObservations | None:
        """What `with_nowcast` was given."""
        return self.baseline.signals.nowcast if self.baseline.delay else None

    @property
    def adjustment(self) -> Signals | Adjustment | None:
        """From the model's own forecast to the published one: signals, or an earlier release's shift."""
        baseline = self.baseline
        return baseline.adjustment or (
            None if baseline.signals is NO_SIGNALS or baseline.delay else baseline.signals
        )

    @property
    def judgement(self) -> Judgement | None:
        """The staff's, on top of that."""
        return self.baseline.judgement

    @property
    def posterior(self) -> Posterior:
        """The draws, with their summary, notes and warnings."""
        if (posterior := self.baseline.draws.posterior) is None:
            raise EstimationError(
                f"{self.model.name} is calibrated here, and has no posterior. Estimate it first."
            )
        return posterior

    @property
    def reported(self) -> tuple[ReportedVariable, ...]:
        """The variables that the briefing shows."""
        return self.baseline.reported

    @property
    def ensemble(self) -> Ensemble:
        """The model solved and smoothed at each draw, with the shocks that any signals lead it to expect."""
        return self.baseline.past

    def variable(self, name: str) -> ReportedVariable:
        """A reported variable, or any variable of the model in its own units.

        Parameters:
            name: The variable's name.

        Examples:
            >>> fit.variable("fed_funds_rate").unit
            'percent'
        """
        return self.baseline.variable(name)

    def projection(self, quarters: int = QUARTERS) -> Projection:
        """The simulated paths of the reported variables, in the model's units.

        Parameters:
            quarters: How far ahead.

        Examples:
            >>> fit.projection(8).paths.shape[1:]
            (8, 3)
        """
        return self.baseline.projection(quarters)

    def projection_of(self, variables: Sequence[ReportedVariable], quarters: int) -> Projection:
        """As `projection`, with more variables.

        Parameters:
            variables, quarters: Which more, and how far ahead.

        Examples:
            >>> paths = fit.projection_of([fit.variable("x")], 8)
        """
        return self.baseline.projection(quarters, variables)

    @property
    def unadjusted(self) -> "Fit":
        """The model's own forecast, from quarterly data alone, where this one has signals or judgement."""
        return self if self.baseline.delay else self._of(self.baseline.own)

    base = unadjusted

    @property
    def unjudged(self) -> "Fit":
        """The same forecast without the staff's judgement."""
        return self._of(self.baseline.unjudged)

    def with_judgement(self, judgement: Judgement | None) -> "Fit":
        """The same fit with another judgement. `store.runs.revise` makes one from a round file.

        Parameters:
            judgement: That of a fit with the same model and data. None takes it away.

        Examples:
            >>> fit.with_judgement(None) is fit
            True
        """
        if judgement is not None and self.nowcast is not None:
            raise ScenarioError("Judgement starts where the data end. Add it to the fit without its nowcast.")
        return self._with(judgement=judgement)

    def with_nowcast(self, nowcast: NoisyObservations) -> "Fit":
        """The model's own forecast, once it has also seen estimates of the quarters after its data.

        Parameters:
            nowcast: A nowcast's `observations`.

        Examples:
            >>> informed = store.fit().with_nowcast(store.nowcast().observations)
        """
        quarters = nowcast.values.index
        if not quarters.equals(pd.period_range(self.data.last_quarter + 1, periods=max(len(quarters), 1))):
            raise DataError(
                f"The nowcast does not follow on from the data, which end in {self.data.last_quarter}. Make "
                "both from the same data."
            )
        return self._with(signals=Signals(nowcast), delay=len(quarters), adjustment=None, judgement=None)

    def with_adjustment(self, adjustment: Signals | Adjustment | None) -> "Fit":
        """The same fit with the `adjustment` of another, and no judgement.

        Parameters:
            adjustment: None takes it away.

        Examples:
            >>> fit.with_adjustment(None) is fit
            True
        """
        if isinstance(adjustment, Signals):
            return self._with(signals=adjustment, delay=0, adjustment=None, judgement=None)
        return self.unadjusted._with(adjustment=adjustment)

    def add_factors(self, variable: ReportedVariable, quarters: pd.PeriodIndex) -> Array:
        """What is added to a variable before it is published, in the model's units.

        Parameters:
            variable, quarters: Which, and when.

        Examples:
            >>> added = fit.add_factors(fit.reported[0], fit.projection().quarters)
        """
        return self.baseline.add_factors(variable, quarters)

    def as_published(self, projection: Projection, plan: Plan | None = None) -> Projection:
        """The model's own paths, as they are with this fit's signals and add-factors.

        Parameters:
            projection, plan: The paths, and the plan that they follow.

        Examples:
            >>> paths = fit.as_published(fit.unadjusted.projection())
        """
        if isinstance(self.adjustment, Signals):
            shown = {variable.model_variable for variable in self.reported}
            others = [self.variable(name) for name in projection.variables if name not in shown]
            projection = self.baseline.bare.simulate(plan, len(projection.quarters), others)
            return (
                self.judgement.added(projection, self.reported, plan or Plan())
                if self.judgement
                else projection
            )
        return self.baseline.overlaid(projection, plan or Plan())

    def forecast(self, quarters: int = QUARTERS, variables: Sequence[str] | None = None) -> Forecast:
        """Bands carry parameter, state and shock uncertainty, and every path respects the lower bound.

        Parameters:
            quarters: How far ahead.
            variables: Any of the model; by default those reported.

        Examples:
            >>> fit.forecast(12, ["x"]).table("p95").shape
            (12, 1)
        """
        return self.baseline.forecast(quarters, variables)

    def paths(self, quarters: int = QUARTERS, variables: Sequence[str] | None = None) -> pd.DataFrame:
        """The paths behind the forecast, in reporting units: a row a path and quarter, a column a variable.

        Parameters:
            quarters, variables: As in `forecast`.

        Examples:
            >>> peaks = fit.paths(8)["fed_funds_rate"].groupby("path").max()
        """
        projection = self.projection_of(chosen := self.baseline.variables(variables), quarters)
        rows = [range(len(projection.paths)), projection.quarters]
        values = {variable.name: reported_paths(projection, variable).ravel() for variable in chosen}
        return pd.DataFrame(values, pd.MultiIndex.from_product(rows, names=["path", "quarter"]))

    def risks(self, events: Sequence[Event | str] = ()) -> pd.DataFrame:
        """event, period, probability, label, kind: the standard events, then your own.

        Parameters:
            events: Each as in 'core_pce_inflation > 3 @ year+1'. A range of dates means at any of them.

        Examples:
            >>> fit.risks(["fed_funds_rate > 5 @ +1:+4"])["period"].iloc[-1]
            '2022Q4:2023Q3'
        """
        return probabilities(self.baseline, events)

    def decomposition(
        self, quarters: int = QUARTERS, variables: Sequence[str] | None = None
    ) -> Decomposition:
        """History and forecast by cause.

        Parameters:
            quarters, variables: As in `forecast`.

        Examples:
            >>> fit.decomposition().table("real_gdp_growth").columns[-1]
            'total'
        """
        return by_shock(self.baseline, quarters, variables)

    def sources(self, quarters: int = QUARTERS) -> pd.DataFrame:
        """variable, quarter, source, value: the `model` alone, what each signal adds to it, and the `total`.

        Parameters:
            quarters: How far ahead.

        Examples:
            >>> fit.sources(4)["source"].unique().tolist()
            ['model', 'total']
        """
        return by_source(self.baseline, quarters)

    def decompose(self, variable: str, quarters: int = QUARTERS) -> VariableDecomposition:
        """One variable's decomposition, with its `table()` and `plot()`.

        Parameters:
            variable, quarters: Its name, and how far ahead.

        Examples:
            >>> figure = fit.decompose("core_pce_inflation").plot()
        """
        return VariableDecomposition(self.variable(variable), self.decomposition(quarters, [variable]))

    def history(self, variables: Sequence[str]) -> pd.DataFrame:
        """The model's estimate of the past: variable, quarter, mean and percentiles.

        Parameters:
            variables: Their names.

        Examples:
            >>> output_gap = fit.history(["x"])
        """
        return self.baseline.history(variables)

    def recent(self, variables: Sequence[ReportedVariable]) -> pd.DataFrame:
        """The last three quarters as published; the model's estimate stands in where a growth rate is not.

        Parameters:
            variables: Reported variables.

        Examples:
            >>> fit.recent(fit.reported).shape
            (3, 3)
        """
        return self.baseline.recent(variables)

    def smoothed_shocks(self) -> pd.DataFrame:
        """Posterior means, one column a shock, in the model's units.

        Examples:
            >>> list(fit.smoothed_shocks())
            ['e_d', 'e_z', 'e_u', 'e_r']
        """
        ensemble, count = self.ensemble, len(self.model.shocks)
        shocks = ensemble.disturbances[:, :, 0] @ ensemble.solutions.factors[:, :count].swapaxes(1, 2)
        return pd.DataFrame(shocks.mean(axis=0), index=ensemble.quarters, columns=self.model.shocks)

    def responses(self, periods: int = 20) -> pd.DataFrame:
        """shock, variable, period, p05, p50, p95: one standard deviation, in reporting units.

        Parameters:
            periods: How many; 1 is the impact.

        Examples:
            >>> policy = fit.responses(8).query("shock == 'e_r'")
        """
        return response_bands(self.baseline, periods)

    def scenario(self, stated: Stated, quarters: int = QUARTERS, also: Sequence[str] = ()) -> ScenarioResult:
        """One scenario beside the baseline.

        Parameters:
            stated: A Scenario, a TOML file or an example's name.
            quarters, also: How far ahead at least, and more variables to show.

        Examples:
            >>> table = fit.scenario(prism.Scenario().shock("e_d", -1)).table(bands=True)
        """
        if len(found := scenarios_in(stated)) != 1:
            raise ScenarioError(f"{stated} holds {len(found)} scenarios. Use fit.scenarios(...) for several.")
        return self.scenarios(found, quarters, also)[0]

    def scenarios(
        self, stated: Stated | Sequence[Stated], quarters: int = QUARTERS, also: Sequence[str] = ()
    ) -> list[ScenarioResult]:
        """Several scenarios, over the same quarters and variables.

        Parameters:
            stated, quarters, also: As in `scenario`; `stated` may be a list.

        Examples:
            >>> down, up = fit.scenarios([prism.Scenario().shock("e_d", size) for size in (-1, 1)])
        """
        results = run_scenarios(self.baseline, scenarios_in(stated), quarters, also)
        for text in (f"{result.scenario.name}: {text}" for result in results for text in result.warnings):
            warnings.warn(text, stacklevel=2)
        return [ScenarioResult(**vars(result), fit=self) for result in results]

    def counterfactual(
        self, without: str | Sequence[str], since: str | None = None, variables: Sequence[str] | None = None
    ) -> Counterfactual:
        """The past without some shocks.

        Parameters:
            without, since: The shocks or groups of shocks, and the quarter from which they are removed.
            variables: By default those reported.

        Examples:
            >>> table = fit.counterfactual("Costs", since="2021Q1").table("core_pce_inflation")
        """
        return counterfactual(self.baseline, without, since, variables)

    def plot_responses(
        self, shocks: Sequence[str] | None = None, variables: Sequence[str] | None = None
    ) -> "Figure":
        """Impulse responses with their bands.

        Parameters:
            shocks, variables: By default all.

        Examples:
            >>> figure = fit.plot_responses(["e_r"])
        """
        from prism.reports.charts import responses

        labels = {s: self.model.label(s) for s in self.model.shocks} | {
            r.name: r.label for r in self.reported
        }
        return responses(self.responses(), shocks, variables, labels)

    def plot_posterior(self, parameters: Sequence[str] | None = None) -> "Figure":
        """Prior and posterior densities.

        Parameters:
            parameters: By default all.

        Examples:
            >>> figure = fit.plot_posterior(["kappa"])
        """
        from prism.estimation.priors import model_priors, prior_densities
        from prism.reports.charts import prior_posterior

        priors = model_priors(self.model, episodes_drawn(self.posterior.draws))
        return prior_posterior(self.posterior, prior_densities(priors, self.posterior.draws), parameters)

    def plot_trace(self, parameters: Sequence[str] | None = None) -> "Figure":
        """The chains' paths.

        Parameters:
            parameters: By default all.

        Examples:
            >>> figure = fit.plot_trace(["kappa"])
        """
        from prism.reports.charts import trace

        return trace(self.posterior, parameters)

    def write_briefing(self, folder: str | Path, title: str | None = None, note: str = "") -> None:
        """Writes the files of `prism run`, without storing a run.

        Parameters:
            folder, title: Where, and under what title.
            note: Your own words, for its summary.

        Examples:
            >>> fit.write_briefing("briefing", title="A first look")
        """
        from prism.assembly import assemble
        from prism.reports.folders import publish
        from prism.reports.rendering import render

        content = assemble(self.baseline, run_id="unstored", issued=date.today(), title=title, note=note)
        publish(render(content), Path(folder).expanduser())

    def _with(self, **changes: Any) -> "Fit":
        return self._of(self.baseline.but(**changes))

    def _of(self, baseline: Baseline) -> "Fit":
        """The fit of another baseline of the same run. One baseline has one fit."""
        if (fit := self._relatives.get(baseline)) is None:
            fit = self._relatives[baseline] = copy(self)
            fit.baseline = baseline
        return fit

    def _repr_html_(self) -> str:
        title = f"{self.model.title}, on data through {self.data.last_quarter}"
        if self.baseline.draws.posterior is None:
            return as_html(title, self.model.parameters.to_frame("value"))
        return as_html(title, self.posterior.summary, (*self.posterior.warnings, *self.posterior.notes))


def fit_of(baseline: Baseline) -> Fit:
    fit = Fit(baseline.model, baseline.data, baseline.draws.posterior, len(baseline.draws.values))
    return fit._of(baseline)


def ConditionedFit(fit: Fit, observations: NoisyObservations) -> Fit:
    """The same as `fit.with_nowcast(observations)`."""
    return fit.with_nowcast(observations)


def _require_same_parameters(model: Model, posterior: Posterior) -> None:
    drawn = set(posterior.draws.columns) - {episode.name for episode in PANDEMIC}
    missing, surplus = set(model.file.priors) - drawn, drawn - set(model.file.priors)
    if missing or surplus:
        causes = [f"they lack {', '.join(sorted(missing))}"] if missing else []
        causes += [f"it does not estimate {', '.join(sorted(surplus))}"] if surplus else []
        raise EstimationError(
            f"These draws do not fit {model.name}: {', and '.join(causes)}. Estimate it again."
        )
