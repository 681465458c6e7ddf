"""Works out all that a briefing says of a baseline, so that prism.reports has only to lay it out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from prism.backtest.track_record import TrackRecord
from prism.checks.check import Check
from prism.checks.review import review
from prism.errors import EstimationError, ScenarioError, remark
from prism.estimation.episodes import episodes_drawn
from prism.estimation.posterior import Posterior
from prism.estimation.priors import model_priors, prior_densities
from prism.estimation.response_priors import describe_priors
from prism.forecasts.baseline import Baseline
from prism.forecasts.equation_terms import by_equation
from prism.forecasts.explanation import by_shock, by_source
from prism.forecasts.longer_run import longer_run, stance
from prism.forecasts.origin import Origin
from prism.forecasts.responses import response_bands
from prism.forecasts.risks import Event, probabilities
from prism.forecasts.trends_and_gaps import trends_and_gaps
from prism.recipes.dataset import Dataset
from prism.reports.content import BriefingContent
from prism.reports.settled import Estimates
from prism.scenarios.explorer import levers
from prism.scenarios.files import scenarios_in
from prism.scenarios.prescriptions import prescriptions
from prism.scenarios.results import ScenarioPaths
from prism.scenarios.rule_comparison import compare_rules, gap_and_natural_rate
from prism.scenarios.running import run_scenarios

RESPONSE_QUARTERS = 20


def estimates_of(baseline: Baseline) -> Estimates:
    model, posterior = baseline.model, baseline.draws.posterior
    if posterior is None and model.file.priors:
        raise EstimationError(f"{model.name} is calibrated here, and has no posterior. Estimate it first.")
    posterior, densities = posterior or Posterior.calibrated(baseline.draws.seed), pd.DataFrame()
    if model.file.priors:
        densities = prior_densities(model_priors(model, episodes_drawn(posterior.draws)), posterior.draws)
    labels = {shock: model.label(shock) for shock in model.shocks}
    return Estimates(
        posterior, densities, response_bands(baseline, RESPONSE_QUARTERS), labels, baseline.data.reported
    )


def assemble(
    baseline: Baseline,
    *,
    run_id: str,
    issued: date,
    title: str | None = None,
    note: str = "",
    quick: bool = False,
    events: Sequence[Event | str] = (),
    track_record: TrackRecord | None = None,
    alternatives: Sequence[ScenarioPaths] = (),  # a round's; without any, the recipe's are run
    checks: tuple[Check, ...] = (),  # if they are made already
    origin: Callable[[], Origin | None] = lambda: None,  # for the checks of its reactions to news
    estimates: Estimates | None = None,
) -> BriefingContent:
    estimates, model, forecast = estimates or estimates_of(baseline), baseline.model, baseline.forecast()
    decomposition, ends = by_shock(baseline), longer_run(baseline)
    is_desks_own = bool(baseline.data.named) or not model.file.priors  # as a projection model is
    return BriefingContent(
        title=title or f"{model.title} forecast, {baseline.data.last_quarter + 1}",
        model_title=model.title,
        issued=issued,
        run_id=run_id,
        data=with_estimates(baseline),
        posterior=estimates.posterior,
        prior_densities=estimates.prior_densities,
        forecast=forecast,
        decomposition=decomposition,
        responses=estimates.responses,
        shock_labels=estimates.shock_labels,
        risks=probabilities(baseline, events),
        levers=levers(baseline),
        note=note,
        quick=quick,
        track_record=track_record,
        assumed=describe_priors(model),
        checks=checks or review(baseline, track_record, decomposition, origin()),
        rules=compare_rules(baseline),
        slack=None if is_desks_own and not ends else gap_and_natural_rate(baseline),
        prescriptions=prescriptions(
            baseline.data, forecast, ends.neutral if ends else None, baseline.natural_unemployment
        ),
        sources=by_source(baseline),
        signals=baseline.signals,
        pooled=baseline.is_pooled,
        longer_run=ends,
        stance=stance(baseline),
        trends=trends_and_gaps(baseline) if is_desks_own else None,
        equations=by_equation(baseline) if is_desks_own else (),
        slump_chance=float(slumps.chances[0]) if (slumps := baseline.ensemble.slumps) else 0.0,
        alternatives=tuple(alternatives or _usual_alternatives(baseline)),
    )


def with_estimates(baseline: Baseline) -> Dataset:
    """The data, with the model's estimate as the history of each variable that has no other."""
    own = {variable.name: variable for variable in baseline.reported}
    reported = tuple(own[v.name] if v.estimated else v for v in baseline.data.reported)
    return replace(baseline.data, reported=reported)


def _usual_alternatives(baseline: Baseline) -> Iterator[ScenarioPaths]:
    """One that cannot be run on this forecast must not cost the briefing."""
    for scenario in scenarios_in(baseline.data.standards.alternatives):
        try:
            yield from run_scenarios(baseline, [scenario])
        except ScenarioError as error:
            remark(f"Note: the briefing leaves out the alternative '{scenario.name}'. {error}")
