"""Whether a posterior has one sound mode, and can reproduce the data's moments."""

from collections.abc import Iterator, Sequence

import numpy as np

from prism.checks.check import Check
from prism.errors import EstimationError, listed
from prism.estimation.episodes import PANDEMIC, episode_numbers, episodes_drawn
from prism.estimation.priors import model_priors
from prism.estimation.simulation import simulated_moments
from prism.forecasts.baseline import Baseline
from prism.models.drivers import optional_observables
from prism.models.language.model_file import stderr_name

MATERIAL_WEIGHT = 0.05
AGAINST_BOUND = 0.02  # of the prior median's distance from that bound
SAMPLES, FEWEST_QUARTERS = 400, 20
# Some twenty moments are tested at once, and a miss that is too small to matter should not hold a run.
_PERCENTILES, _SD_MARGIN, _CORRELATION_MARGIN = (0.5, 99.5), 1.1, 0.05
_GIVES = "the model gives"  # a moment's range is the model's, so a miss is no fault in the data


def mode_checks(baseline: Baseline) -> Iterator[Check]:
    if (posterior := baseline.draws.posterior) is None:
        raise EstimationError(
            f"{baseline.model.name} is calibrated here, and has no posterior. Estimate it first."
        )
    if weights := posterior.mode_weights:
        count = sum(weight > MATERIAL_WEIGHT for weight in weights)
        yield Check("modes", "The number of modes with over 5% of the mass", count, high=1)
    medians = posterior.draws.median()
    against = [
        prior.name
        for prior in model_priors(baseline.model)
        for bound in (prior.lower, prior.upper)
        if np.isfinite(bound)
        and abs(medians[prior.name] - bound) < AGAINST_BOUND * abs(prior.quantiles(np.array(0.5)) - bound)
    ]
    label = "The number of parameters against a bound" + (f" ({listed(against)})" if against else "")
    yield Check("parameters_at_bounds", label, len(against), high=0)


def moment_checks(baseline: Baseline) -> Iterator[Check]:
    """The data's moments against those of samples simulated from the posterior, with the same gaps.

    Optional observables are left out: their shocks' sizes are set, and not estimated.
    """
    model, draws, observables = (
        baseline.model,
        baseline.draws.thinned(SAMPLES).values,
        baseline.data.observables,
    )
    usual = observables.loc[episode_numbers(observables.index, episodes_drawn(draws)) == 0].reindex_like(
        observables
    )
    parameters = draws.drop(columns=[episode.name for episode in PANDEMIC], errors="ignore")
    moments = simulated_moments(model, usual, parameters, np.random.default_rng([baseline.draws.seed, 6]))
    for (name, statistic), (actual, *simulated) in moments.items():
        # A measurement error that is set, and not estimated, is a weight on the series and no account of it.
        weighted = stderr_name(name) not in model.file.priors and model.values[stderr_name(name)] > 0
        if (
            weighted
            or name in optional_observables(model)
            or (name in usual and usual[name].count() < FEWEST_QUARTERS)
        ):
            continue
        (low, high), subject = np.percentile(simulated, _PERCENTILES), f"of {name} in the data"
        if statistic == "sd":
            limits = low / _SD_MARGIN, high * _SD_MARGIN
            yield Check(f"sd_{name}", f"The standard deviation {subject}", actual, *limits, _GIVES)
        elif statistic == "autocorrelation":
            limits = low - _CORRELATION_MARGIN, min(high + _CORRELATION_MARGIN, 1.0)
            yield Check(f"autocorrelation_{name}", f"The autocorrelation {subject}", actual, *limits, _GIVES)


def unchecked_moments(baseline: Baseline, checks: Sequence[Check]) -> Iterator[str]:
    """A note on the observables that `moment_checks` passed over, if any."""
    made = {check.name for check in checks}
    optional = optional_observables(baseline.model)
    if left := [
        name for name in baseline.model.observables if f"sd_{name}" not in made and name not in optional
    ]:
        yield (
            f"The moments of {listed(left)} are not checked. That needs a model without trends or unit "
            f"roots, {FEWEST_QUARTERS} quarters of data, and no measurement error of a fixed size."
        )
