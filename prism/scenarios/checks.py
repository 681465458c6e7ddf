"""Whether to believe an answer: the shocks that it takes, and what its announcements do."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from prism.errors import ScenarioError
from prism.forecasts.baseline import Baseline
from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection
from prism.models.drivers import driver_shocks, ordinary_shocks
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable

LARGE_SHOCK = 3.0  # standard deviations
UNLIKELY = 0.01
EXPLOSIVE_RATIO = 3.0
EXPLOSIVE_SHARE = 0.1
WIDE_RATIO = 2.0
FAR_RATIO = 1.5
_TRIAL_DRAWS = 50
_TRIAL_CREDIBILITIES = (0.9, 0.8, 0.7, 0.5, 0.3, 0.2)


def implied_shocks(projection: Projection, without: Projection) -> pd.DataFrame:
    """What a plan adds, by quarter and by shock that moves: the draws' mean, in standard deviations."""
    sizes = projection.implied.sum(axis=1).mean(axis=0) - without.implied.sum(axis=1).mean(axis=0)
    table = pd.DataFrame(sizes, projection.quarters, projection.shocks)
    moves = table.abs() > 1e-9
    return table.loc[moves.any(axis=1), moves.any()].rename_axis("quarter")


def plausibility_warning(shocks: pd.DataFrame, plan: Plan, given: Collection[str] = ()) -> str | None:
    """If chance brought the scenario about, the sum of squares would be chi-squared, a degree a condition.

    The `given` shocks are the drivers'. A tariff is a decision, and no draw from the tariffs of the past.
    """
    if (shocks := shocks.drop(columns=list(given), errors="ignore")).empty:
        return None
    sizes = shocks.stack()
    quarter, shock = sizes.abs().idxmax()
    degrees = sum(not r.shocks or not set(r.shocks) <= set(given) for r in plan.restrictions)
    degrees += len({(each.shock, each.quarter) for each in plan.impulses if each.shock not in given})
    chance = chdtrc(max(degrees, 1), np.square(sizes).sum())
    if chance >= UNLIKELY and sizes.abs().max() <= LARGE_SHOCK:
        return None
    odds = "under 0.1%" if chance < 0.001 else f"{chance:.1%}"
    return (
        f"The shocks are implausible in this model. The largest is {shock} in {quarter}, at "
        f"{sizes[quarter, shock]:+.1f} standard deviations, and the chance of a set this large is {odds}."
    )


def range_warning(baseline: Baseline, plan: Plan, projection: Projection, without: Projection) -> str | None:
    """Of a driver that is moved well beyond anything in the sample, where a linear model is no guide."""
    ratios, held = {}, {restriction.variable for restriction in plan.restrictions}
    for variable in baseline.reported:
        if variable.model_variable in held & set(driver_shocks(baseline.model)):
            seen = baseline.data.observables.get(variable.model_variable, pd.Series(dtype=float))
            after, before = (
                each.central[..., each.variables.index(variable.model_variable)].mean(axis=0)
                for each in (projection, without)
            )
            ratios[variable] = np.abs(after - before).max() / (seen.max() - seen.min() or np.nan)
    far = (
        f"The change in {variable.name} is {ratio:.1f} times its whole range in the sample, so the answer is "
        f"an extrapolation. Check that the value is in its units: {variable.unit}."
        for variable, ratio in ratios.items()
        if ratio > FAR_RATIO
    )
    return " ".join(far) or None


def with_bounded_spread(
    baseline: Baseline, reported: Sequence[ReportedVariable], quarters: int, plan: Plan
) -> tuple[Plan, str | None]:
    """A held variable cannot absorb chance shocks, so the others may drift without limit, and ruin the means.

    The plan comes back with shared bands if so, and with a warning.
    """
    if not any(set(r.shocks) & set(ordinary_shocks(baseline.model)) for r in plan.restrictions):
        return plan, None
    trials = replace(plan, restrictions=()), plan
    unheld, held = (baseline.bare.simulate(each, quarters, reported, _TRIAL_DRAWS) for each in trials)
    # About each draw's own central path, since the draws may disagree on that.
    before, after = (np.sqrt(_chance_variance(each)) for each in (unheld, held))
    after = after[[held.variables.index(name) for name in unheld.variables]]
    if (ratio := float(np.max(after / np.maximum(before, 1e-12)))) <= WIDE_RATIO:
        return plan, None
    finding = f"Held by the named shocks alone, the simulated paths spread {ratio:.1f} times as wide as usual"
    if any(restriction.noise for restriction in plan.restrictions):
        return plan, f"{finding}, and their tails pull the means. Go by the central path."
    return replace(plan, shared_bands=True), (
        f"{finding}. So those shocks deliver the central path, and the bands around it take only such chance "
        "events as agree with the conditions."
    )


def _chance_variance(projection: Projection) -> Array:
    """For each variable, in the quarter in which it is greatest."""
    return np.maximum(projection.paths.var(axis=0) - projection.central.var(axis=0), 0).max(axis=0)


def explosion_warning(
    baseline: Baseline, reported: Sequence[ReportedVariable], quarters: int, plan: Plan
) -> str | None:
    """Sets the announced conditions against the same ones met by surprises, draw by draw."""
    if not any(restriction.announced for restriction in plan.restrictions):
        return None
    trial = partial(baseline.bare.simulate, quarters=quarters, also=reported, draws=_TRIAL_DRAWS)
    unheld = trial(replace(plan, restrictions=()))
    spread = np.maximum(unheld.paths.std(axis=0).max(axis=0), 1e-12)
    held = {restriction.variable for restriction in plan.restrictions}
    free = [index for index, name in enumerate(unheld.variables) if name not in held]

    def central(projection: Projection) -> Array:
        paths = np.full((_TRIAL_DRAWS, quarters, len(free)), np.nan)
        paths[projection.draws] = projection.central[:, :, free] / spread[free]
        return paths.reshape(len(paths), -1)[unheld.draws]

    def response(credibility: float) -> Array:
        try:
            projection = trial(replace(plan, credibility=credibility))
        except ScenarioError:
            return np.nan * central(unheld)
        return central(projection) - central(unheld)

    def share_exploding(credibility: float) -> float:
        announced = response(credibility)
        size, usual = np.linalg.norm(announced, axis=1), np.linalg.norm(surprised, axis=1)
        # Past the point at which the response grows without limit, it comes back with the opposite sign.
        turned = (announced * surprised).sum(axis=1) < 0
        matters = np.abs(announced).max(axis=1, initial=0) > 0.25
        return float((np.isnan(size) | (matters & (turned | (size > EXPLOSIVE_RATIO * usual)))).mean())

    surprised = response(0.0)
    if (share := share_exploding(plan.credibility)) <= EXPLOSIVE_SHARE:
        return None
    lower = (each for each in _TRIAL_CREDIBILITIES if each < plan.credibility)
    safe = next((each for each in lower if share_exploding(each) <= EXPLOSIVE_SHARE), 0.0)
    return (
        f"The model's response to this announcement is explosive: at {share:.0%} of the draws it is over "
        f"{EXPLOSIVE_RATIO:g} times that to the same path as a surprise, or of the opposite sign. With "
        f"partial credibility it is not: try --credibility {safe:g}, or announce fewer quarters."
    )
