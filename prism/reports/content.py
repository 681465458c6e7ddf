"""Everything that a quarterly briefing is written from."""

import math
from dataclasses import dataclass
from datetime import date

import pandas as pd

from prism.backtest.track_record import TrackRecord
from prism.checks.check import Check
from prism.estimation.posterior import Posterior
from prism.forecasts.changes.results import Changes
from prism.forecasts.equation_terms import EquationTerms
from prism.forecasts.longer_run import LongerRun, Stance
from prism.forecasts.results import Decomposition, Forecast
from prism.forecasts.trends_and_gaps import TrendsAndGaps
from prism.recipes.dataset import Dataset
from prism.reports.blocks import Section
from prism.rounds.judging import AppliedRound
from prism.rounds.scoring import OwnRecord
from prism.scenarios.explorer import Levers
from prism.scenarios.prescriptions import Prescriptions
from prism.scenarios.results import ScenarioPaths
from prism.scenarios.rule_comparison import RuleComparison
from prism.signals.nowcast.results import NowcastPage
from prism.signals.signal import NO_SIGNALS, Signals


@dataclass(frozen=True, eq=False)
class PreviousRun:
    """The run that a briefing is compared with. Its forecast and the changes are None if they failed."""

    run_id: str
    issued: date
    quarter: pd.Period  # the last of its data
    quick: bool = False
    held: bool = False
    forecast: Forecast | None = None
    changes: Changes | None = None

    def figure(self, variable: str, year: int) -> float:
        """Its mean for a year, or NaN."""
        if self.forecast is None:
            return math.nan
        return float(
            self.forecast.annual.set_index(["variable", "year"])["mean"].get((variable, year), math.nan)
        )


@dataclass(frozen=True, eq=False)
class BriefingContent:
    title: str
    model_title: str
    issued: date
    run_id: str
    data: Dataset
    posterior: Posterior
    prior_densities: pd.DataFrame  # parameter, value, density
    forecast: Forecast
    decomposition: Decomposition
    # shock, variable, period (1 is the impact), p05, p50, p95: one standard deviation, in reporting units.
    responses: pd.DataFrame
    shock_labels: dict[str, str]
    note: str = ""  # the author's own words, shown as plain text
    quick: bool = False
    nowcast: NowcastPage | str | None = None  # a text says why there is none
    previous: PreviousRun | None = None
    track_record: TrackRecord | None = None
    rules: RuleComparison | None = None
    slack: pd.DataFrame | None = None  # the output gap and the natural rate, past and ahead
    round: AppliedRound | None = None
    settled: tuple[Section, ...] = ()  # the sections on the estimation, if they are drawn already
    own_record: OwnRecord | None = None
    risks: pd.DataFrame | None = None  # as from Fit.risks
    levers: Levers | None = None  # for the explorer
    checks: tuple[Check, ...] = ()
    assumed: str = ""  # which of the model's responses rest on priors
    prescriptions: Prescriptions | None = None
    sources: pd.DataFrame | None = None  # as from Fit.sources
    signals: Signals = NO_SIGNALS
    pooled: bool = False
    longer_run: LongerRun | None = None
    stance: Stance | None = None
    alternatives: tuple[ScenarioPaths, ...] = ()  # the round's, or else the recipe's
    slump_chance: float = 0.0  # that the recession regime begins within a year
    trends: TrendsAndGaps | None = None
    equations: tuple[EquationTerms, ...] = ()
