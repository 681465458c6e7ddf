"""Every check that applies to a baseline."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from prism.backtest.track_record import TrackRecord
from prism.checks.check import Check
from prism.checks.experiments import experiment_checks
from prism.checks.history import gap_checks, story_checks
from prism.checks.policy import bound_checks, rule_checks, tightening_checks
from prism.checks.posterior import mode_checks, moment_checks
from prism.checks.reactions import reaction_checks
from prism.forecasts.baseline import Baseline
from prism.forecasts.explanation import by_shock
from prism.forecasts.origin import Origin
from prism.forecasts.results import Decomposition

FEWEST_ORIGINS = 40  # with fewer, coverage is mostly luck


def review(
    baseline: Baseline,
    record: TrackRecord | None = None,
    decomposition: Decomposition | None = None,
    origin: Origin | None = None,
) -> tuple[Check, ...]:
    """Of the model itself, and with an `origin` of its reactions to news. `decomposition` saves time."""
    own, is_estimated = baseline.own, bool(baseline.model.file.priors)
    return (
        *tightening_checks(own),
        *experiment_checks(own),
        *story_checks(own, decomposition or by_shock(own)),
        *rule_checks(own),
        *(reaction_checks(origin) if origin else ()),
        *gap_checks(own),
        *bound_checks(own),
        *(mode_checks(own) if is_estimated else ()),
        *_coverage_checks(own, record),
        *(moment_checks(own) if is_estimated else ()),
    )


def check_table(checks: Sequence[Check]) -> pd.DataFrame:
    """check, value, low, high, holds. A side with no limit is NaN."""
    rows = [(c.name, float(c.value), float(c.low), float(c.high), c.holds) for c in checks]
    return pd.DataFrame(rows, columns=["check", "value", "low", "high", "holds"]).replace(
        [np.inf, -np.inf], np.nan
    )


def _coverage_checks(baseline: Baseline, record: TrackRecord | None) -> Iterator[Check]:
    if record is None or not record.same_model:
        return
    names = [variable.name for variable in baseline.reported[: baseline.data.headline]]
    scores = record.scores.query("forecaster == 'dsge' and horizon != '4q'")
    if len(own := scores[scores["variable"].isin(names)]) and own["n"].max() >= FEWEST_ORIGINS:
        share = np.average(own["coverage_68"], weights=own["n"])
        yield Check(
            "band_coverage", "The share of past outcomes in the model's own 68% bands", share, 0.6, 0.8
        )
