"""A TOML recipe's signals: its indicators, regressions, pool, market path and recession regime."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from prism.errors import DataError, suggest
from prism.ingestion.calendar import USUAL_DELAY
from prism.ingestion.indicators import Indicator
from prism.recipes.indicators import NewsTrial, Predictor, Reaction, Regression, YieldCurve
from prism.recipes.monthly import Indicators
from prism.recipes.publication import Publication, Slump
from prism.recipes.toml_tables import NewsTable, RecipeTable, RegressionTable, SeriesTable, Step
from prism.recipes.us.indicators import US_INDICATORS
from prism.recipes.us.signals import TREASURIES

TREND_GAIN = 0.025  # of a rate of change: a half-life of seven years
_PERSISTENT = "level", "log", "year_on_year", "gap"
_MODEL_ALONE = 1.0, 0.0, 0.0


@dataclass(frozen=True, eq=False)
class SignalTables:
    table: RecipeTable
    steps: Mapping[str, Step]  # those of the model's observables
    is_us: bool
    label: str

    @cached_property
    def publication(self) -> Publication:
        table, steps = self.table, self.steps
        regressions = {name: step.regression for name, step in steps.items() if step.regression}
        market = {self._rate: table.market.weight} if self._rate and table.market else {}
        market = {name: weight for name, weight in market.items() if weight}
        pools = {name: tuple(step.pool) for name, step in steps.items() if step.pool}
        return Publication(
            nowcast=self._has_nowcast,
            indicators=self.indicators,
            persistence={
                name: float(step.transform in _PERSISTENT) if step.persistence is None else step.persistence
                for name, step in steps.items()
            },
            weights=dict.fromkeys([*regressions, *market], _MODEL_ALONE) | pools,
            widening={name: step.widening for name, step in steps.items()},
            regressions={name: one.weight for name, one in regressions.items()},
            equations={name: self._regression(name, one) for name, one in regressions.items()},
            market=market,
            yield_curve=self._yield_curve,
            activity_shocks=tuple(table.activity_shocks),
            survey=self.is_us,
            news_trials=tuple(self._trial(name, one) for name, one in table.news.items()),
            changing_volatility=tuple(name for name, step in steps.items() if step.changing_volatility),
            slump=self._slump,
        )

    @cached_property
    def indicators(self) -> Indicators:
        if self.is_us and not self.table.indicators:
            return US_INDICATORS
        every = [self._indicator(name) for name in self.table.indicators]
        monthly = {one.series_id: one for one in every if one.group != "leading"}
        quarterly, aggregated = {}, {}
        for name, step in self.steps.items():
            source = monthly.get(step.only_series or "")
            if step.nowcast is False or not monthly:
                continue
            if source and _is_aggregate(step, source):
                aggregated[step.name or name] = source.series_id
            elif step.is_growth and not source and (step.nowcast or step.role_as(name) == "output"):
                quarterly[name] = step.name or name
            elif step.nowcast:
                raise DataError(
                    f"{self.label}: '{name}' cannot be nowcast. It must be a quarterly series' growth, or "
                    "the level, log or growth of one indicator whose `adjust` is the same and whose "
                    'transform is "growth" or "difference". Change it, or remove its `nowcast`.'
                )
        for name in quarterly.keys() & monthly.keys():
            raise DataError(
                f"{self.label}: {name} is both an observable and an indicator. Rename the series."
            )
        observed = tuple(dict.fromkeys(s for step in self.steps.values() for s in step.series + step.per))
        accounts = tuple(self.steps[name].series[0] for name in quarterly) or observed
        return Indicators(
            tuple(monthly.values()),
            tuple(one for one in every if one.group == "leading"),
            quarterly,
            aggregated,
            accounts,
            max(map(self._delay, accounts), default=USUAL_DELAY),
            observed,
        )

    @property
    def _has_nowcast(self) -> bool:
        asked, indicators = self.table.nowcast, self.indicators
        if not indicators.IS_OWN:
            read = {name for step in self.steps.values() for name in step.series + step.per}
            usual = not self.table.files and not read.isdisjoint(indicators.accounts)
            return usual if asked is None else asked
        if asked is not False and not indicators.sources and (asked or indicators.monthly):
            raise DataError(
                f"{self.label}: there is nothing to nowcast. List monthly series under [indicators], and "
                'give GDP\'s growth role = "output"; or set `nowcast = false`.'
            )
        return asked is not False and bool(indicators.sources)

    @property
    def _rate(self) -> str | None:
        return next((name for name, step in self.steps.items() if step.role_as(name) == "policy_rate"), None)

    @property
    def _yield_curve(self) -> YieldCurve | None:
        series = self.steps[self._rate].only_series if self._rate else None
        if self.table.market and self._rate:
            return YieldCurve(self.table.market.policy_rate or series or "", self.table.market.yields)
        return TREASURIES if series == TREASURIES.policy_rate else None

    @property
    def _slump(self) -> Slump | None:
        if (one := self.table.recession_regime) is None:
            return None
        paths = tuple(one.growth), tuple(one.unemployment)
        return Slump(*paths, tuple(one.shocks), one.usual_chance, one.chance_per_point, one.calm)

    def _delay(self, series_id: str) -> int:
        stated = self.table.series.get(series_id, SeriesTable()).delay
        return USUAL_DELAY if stated is None else stated

    def _indicator(self, name: str) -> Indicator:
        one, title = self.table.indicators[name], self.table.series.get(name, SeriesTable()).title
        about = name, title or name, one.group, self._delay(name)
        return Indicator(
            *about, one.transform == "growth", stationary=one.transform == "level", adjust=one.adjust
        )

    def _regression(self, observable: str, table: RegressionTable) -> Regression:
        step, predictors = self.steps[observable], tuple(Predictor(**dict(one)) for one in table.predictors)
        self._require_indicators([name for one in predictors for name in one.needs], f"'{observable}'")
        # The raw series carries the history back only if it is the variable itself.
        is_plain = step.transform in ("level", "growth") and not step.adjust
        series = step.only_series if step.only_series and is_plain else ""
        usual = TREND_GAIN
        if step.transform in _PERSISTENT:  # its base is its latest months, or else its last quarter
            usual = 0.0 if series in self.indicators.known else 1.0
        return Regression(series, predictors, table.penalty, table.gain or usual, fewest=1)

    def _trial(self, name: str, table: NewsTable) -> NewsTrial:
        self._require_indicators(list(table.moves), f"[news.{name}]")
        label = table.label or f"news of {', '.join(table.moves)}"
        return NewsTrial(name, label, table.moves, tuple(Reaction(**dict(one)) for one in table.reactions))

    def _require_indicators(self, names: list[str], reader: str) -> None:
        known = [one.series_id for one in (*self.indicators.monthly, *self.indicators.leading)]
        for name in (name for name in names if name not in known):
            hint = f" {suggest(name, known)}" if known else ""
            raise DataError(f"{self.label}: {reader} reads {name}. List it under [indicators].{hint}")


def _is_aggregate(step: Step, source: Indicator) -> bool:
    """Whether the observable's quarter follows from the indicator's months."""
    is_alike = step.adjust == source.adjust and not source.stationary
    return is_alike and step.transform in ("level", "log", "growth")
