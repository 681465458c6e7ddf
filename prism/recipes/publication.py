"""How a recipe's forecast is published. Every table here is keyed by observable."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from prism.recipes.indicators import NewsTrial, Regression, YieldCurve
from prism.recipes.monthly import Indicators


@dataclass(frozen=True)
class Remedy:
    """A change to the model or to its data, which a backtest scores if it is asked to."""

    priors: Mapping[str, str] = field(default_factory=dict)  # by parameter, more lines of estimated_params
    # A moving average of the first of these is taken out of them all. The newest quarter has weight `gain`.
    drifting: tuple[str, ...] = ()
    gain: float = 0.0
    end_point: str | None = None  # an HP cycle, whose trend is made again with the cycle's own forecast


@dataclass(frozen=True)
class Slump:
    """A recession regime. Its chance in the first year follows the forecast's own rise in unemployment."""

    growth: tuple[float, ...]  # of output in each of its quarters, less that of a calm path, at annual rates
    unemployment: tuple[float, ...]  # in each of them, in points above a calm path
    shocks: tuple[str, ...]  # the groups that bring it about
    usual_chance: float  # that one begins within a year, if unemployment is expected to stay where it is
    chance_per_point: float  # more, for each point by which it is expected to rise within a year
    calm: (
        float  # the size of the other surprises to activity, over their estimates, which include past slumps
    )


@dataclass(frozen=True)
class Publication:
    """The signals that the model is shown. Without `weights` there is no pool, and only the nowcast is."""

    nowcast: bool = False  # whether the `indicators` give one
    indicators: Indicators = field(default_factory=Indicators)  # of the nowcast, regressions and news trials
    # The VAR's variables, each with the prior mean of the coefficient on its own first lag.
    persistence: Mapping[str, float] = field(default_factory=dict)
    twins: Mapping[str, str] = field(default_factory=dict)  # the VAR fills the first's gaps from the second
    # The VAR sees the first less the second, which is its trend in percent a year.
    trends: Mapping[str, str] = field(default_factory=dict)
    weights: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # model, VAR and smoothed past
    # Of the bands. The shocks that move these variables are made larger or smaller to give it.
    widening: Mapping[str, float] = field(default_factory=dict)
    # By parameter, lines of estimated_params that are added for the model's part of the pool.
    added_priors: Mapping[str, str] = field(default_factory=dict)
    remedies: Mapping[str, Remedy] = field(default_factory=dict)
    # The share of the pool that goes to a regression on leading indicators. `weights` divide the rest.
    regressions: Mapping[str, float] = field(default_factory=dict)
    equations: Mapping[str, Regression] = field(default_factory=dict)  # of those regressions
    market: Mapping[str, float] = field(default_factory=dict)  # the share that goes to the market's path
    yield_curve: YieldCurve | None = None  # of that path, which a round may also hold the policy rate to
    # The optional observables whose newest data the pool of an observable knows of.
    informed_by: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The groups of shocks that may bring about the pools of activity; by default, all.
    activity_shocks: tuple[str, ...] = ()
    # The share of the rate's pool that is read again at the end, since its sources foresee some of the news.
    rate_read_again: float = 0.0
    survey: bool = False  # whether the Survey of Professional Forecasters bears on these data
    news_trials: tuple[NewsTrial, ...] = ()  # for `prism model check`
    changing_volatility: tuple[str, ...] = ()  # those whose bands follow the size of their recent surprises
    slump: Slump | None = None
