"""The nowcast's errors, and its rivals', by the days that were left before the first release."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from prism.backtest.rivals import Release, Rivals
from prism.backtest.vintages import Vintages
from prism.display import as_html
from prism.errors import DataError
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.ingestion.indicators import DAILY_OIL, LEADING, OIL_PRICE, PUMP_PRICES, SERIES_IDS, monthly_frame
from prism.recipes.dataset import Dataset
from prism.recipes.us import prices
from prism.recipes.us.rivals import GROWTH, REAL_GDP, TWELVE_MONTHS, gdp_dataset
from prism.recipes.us.surveys import survey_forecasts
from prism.signals.nowcast.estimate import nowcast, past_quarters
from prism.signals.nowcast.inflation import inflation_table
from prism.signals.nowcast.model import NowcastModel, estimate_model, estimation_sample
from prism.signals.nowcast.panel import build_panel
from prism.signals.nowcast.results import Nowcast
from prism.signals.nowcast.window import cut_windows

DAYS = 75, 45, 15, 1  # the SPF is taken at about the first
KEYS = ["forecaster", "variable", "days"]
COLUMNS = [*KEYS, "period", "day", "mean", "p05", "p95", "outcome"]
_PRICE_IDS = *prices.EQUATIONS, *LEADING[OIL_PRICE].sources, DAILY_OIL, PUMP_PRICES


@dataclass(frozen=True, eq=False)
class NowcastBacktest:
    forecasts: pd.DataFrame  # KEYS, period, day, mean, p05, p95, outcome
    basis: str

    @cached_property
    def scores(self) -> pd.DataFrame:
        """KEYS, n, rmse, bias, coverage_90. An error is the forecast less the first release."""
        table = self.forecasts
        error = table["mean"] - table["outcome"]
        inside = (
            table["outcome"].between(table["p05"], table["p95"]).astype(float).where(table["p05"].notna())
        )
        scores = (
            table.assign(error=error, square=error**2, inside=inside)
            .groupby(KEYS, sort=False)
            .agg(
                n=("error", "size"),
                rmse=("square", "mean"),
                bias=("error", "mean"),
                coverage_90=("inside", "mean"),
            )
        )
        return scores.assign(rmse=np.sqrt(scores["rmse"])).reset_index()

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        """rival, variable, days, n, rmse, rival_rmse, rmse_ratio: on the periods that both have."""
        table = self.forecasts.assign(square=(self.forecasts["mean"] - self.forecasts["outcome"]) ** 2)
        ours = table["forecaster"] == "nowcast"
        both = table[~ours].merge(table[ours], on=["variable", "days", "period"], suffixes=("", "_ours"))
        made = both.groupby(KEYS, sort=False).agg(
            n=("square", "size"), rmse=("square_ours", "mean"), rival_rmse=("square", "mean")
        )
        made[["rmse", "rival_rmse"]] **= 0.5
        made["rmse_ratio"] = made["rmse"] / made["rival_rmse"]
        return made.reset_index().rename(columns={"forecaster": "rival"})

    def write(self, folder: str | Path) -> None:
        """scores.csv, comparisons.csv and nowcasts.csv."""
        from prism.reports.formats.spreadsheets import write_csv

        (path := Path(folder).expanduser()).mkdir(parents=True, exist_ok=True)
        write_csv(self.scores, path / "scores.csv")
        write_csv(self.comparisons, path / "comparisons.csv")
        write_csv(self.forecasts.astype({"day": str}), path / "nowcasts.csv")

    def _repr_html_(self) -> str:
        return as_html("Backtest of the nowcast", self.scores, [self.basis])


@dataclass(frozen=True, eq=False)
class Parameters:
    """As in a store, they last until GDP or a series comes."""

    _models: dict[tuple, NowcastModel] = field(default_factory=dict)

    def in_force(self, monthly: pd.DataFrame, data: Dataset) -> NowcastModel:
        key = data.last_quarter, *estimation_sample(monthly, data)
        if key not in self._models:
            self._models.clear()
            self._models[key] = estimate_model(monthly, data)
        return self._models[key]


@dataclass(frozen=True, eq=False)
class Replay:
    """US nowcasts of past days, in order."""

    vintages: Vintages
    _models: Parameters = field(default_factory=Parameters)

    def inputs(self, day: date) -> tuple[pd.DataFrame, Dataset] | None:
        if (gdp := self.vintages.gdp(day)) is None:
            return None
        series = self.vintages.components(day, gdp) | self.vintages.read(day, SERIES_IDS)
        return monthly_frame(series.get), gdp_dataset(gdp)

    def nowcast(self, day: date) -> Nowcast | None:
        if (inputs := self.inputs(day)) is None or inputs[0].empty:
            return None
        return nowcast(*inputs, self._models.in_force(*inputs), day)

    def inflation(self, day: date, quarter: pd.Period) -> pd.DataFrame | None:
        """From prices alone: they come out before anything that depends on them, so the rest adds nothing."""
        gdp = self.vintages.gdp(day)
        monthly = monthly_frame(self.vintages.read(day, _PRICE_IDS).get)
        if gdp is None or not set(prices.NEEDED) <= set(monthly):
            return None
        model = self._models.in_force(monthly, data := gdp_dataset(gdp))
        dates = past_quarters(data).append(pd.PeriodIndex([quarter]))
        windows = cut_windows(build_panel(monthly, data), model.names, dates)
        return inflation_table(model, windows, dates) if model.equations else None


def scored_quarters(span: tuple[pd.Period, pd.Period], with_pandemic: bool) -> pd.PeriodIndex:
    if span[0] > span[1]:
        raise DataError(
            f"The quarters cannot run from {span[0]} to {span[1]}. Give --start and --end in order."
        )
    every = pd.period_range(*span)
    quarters = every[with_pandemic | (episode_numbers(every, PANDEMIC) == 0)]
    if quarters.empty:
        raise DataError("Every quarter is in 2020 or 2021, and would be left out. Add --with-pandemic.")
    return quarters


def backtest_nowcast(
    vintages: Vintages,
    rivals: Rivals,
    label: str,
    span: tuple[pd.Period, pd.Period],
    with_pandemic: bool = False,
    progress: Callable[[float], None] = lambda fraction: None,
) -> NowcastBacktest:
    """`label` says where the data are from. Quarters without vintages or a first release are left out."""
    quarters = scored_quarters(span, with_pandemic)
    surveys = survey_forecasts(vintages.view)
    rows: list[tuple] = []
    built: list[bool] = []  # for each nowcast, whether it had the components
    whole, of_prices = Replay(vintages), Replay(vintages)
    for done, quarter in enumerate(quarters):
        progress(done / len(quarters))
        rows += _quarter(whole, rivals, surveys, quarter, built)
        rows += _months(of_prices, rivals, quarter)
    table = pd.DataFrame(rows, columns=COLUMNS)
    table = table.dropna(subset=["mean", "outcome"])
    if "nowcast" not in set(table["forecaster"]):
        raise DataError(
            f"There are no vintages from which to nowcast {span[0]} to {span[1]} in {label}. Give --from a "
            "folder with a file headed series,date,vintage,value that has GDPC1 and the monthly series, or "
            "fill the store with `prism ingest --fetch --history`."
        )
    basis = (
        f"{span[0]} to {span[1]}, on true vintages from {label}, against first releases. GDP is built from "
        f"its components in {sum(built)} of {len(built)} nowcasts."
    )
    return backtest_of(table, basis, span, quarters)


def backtest_of(
    table: pd.DataFrame, basis: str, span: tuple[pd.Period, pd.Period], quarters: pd.PeriodIndex
) -> NowcastBacktest:
    """Ours come first, and of the variables GDP's growth."""
    first = ["nowcast", GROWTH, *table["variable"]]
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(first))}
    table = table.sort_values("days", ascending=False, kind="stable")
    for column in ("variable", "forecaster"):
        table = table.sort_values(
            column, key=lambda names: names.map(ranks).fillna(len(ranks)), kind="stable"
        )
    basis += " 2020 and 2021 are left out." * (len(quarters) < len(pd.period_range(*span)))
    return NowcastBacktest(table.reset_index(drop=True), basis)


def _quarter(
    replay: Replay, rivals: Rivals, surveys: dict[str, pd.DataFrame], quarter: pd.Period, built: list[bool]
) -> Iterator[tuple]:
    """Growth and inflation over the quarter, by the days before GDP's release."""
    if (release := rivals.releases.get(quarter) or _gdp_release(replay.vintages, quarter)) is None:
        return
    outcomes = {GROWTH: release.value}
    for source in (prices.CORE, prices.HEADLINE):
        if first := replay.vintages.first_release(source, quarter.asfreq("M")):
            means = first[1].groupby(first[1].index.asfreq("Q")).mean()
            outcomes[prices.INDEXES[source].name] = 100 * ((means[quarter] / means[quarter - 1]) ** 4 - 1)
    for days in DAYS:
        if (made := replay.nowcast(day := release.day - timedelta(days))) is None:
            continue
        built.append(made.contributions is not None)
        table = made.table[(made.table["quarter"] == quarter) & made.table["variable"].isin(outcomes)]
        for name, _, *numbers in table.itertuples(index=False):
            others = rivals.on(day, name, quarter)
            if days == DAYS[0] and name in surveys:
                others["spf"] = surveys[name].reindex(index=[quarter], columns=[0]).iloc[0, 0]
            yield from scored_rows(name, days, quarter, day, numbers, others, outcomes[name])


def _months(replay: Replay, rivals: Rivals, quarter: pd.Period) -> list[tuple]:
    """Twelve-month rates, by the days before each index's own release."""
    wanted: dict[date, list[tuple]] = {}
    for month in pd.period_range(end=quarter.asfreq("M"), periods=3):
        for source in TWELVE_MONTHS:
            if first := replay.vintages.first_release(source, month):
                outcome = 100 * (first[1][month] / first[1].get(month - 12, np.nan) - 1)
                for days in DAYS:
                    wanted.setdefault(first[0] - timedelta(days), []).append((source, month, days, outcome))
    rows: list[tuple] = []
    for day in sorted(wanted):
        if (table := replay.inflation(day, quarter)) is None:
            continue
        rates = table[table["measure"] == "twelve_months"].set_index(["variable", "period"])
        for source, month, days, outcome in wanted[day]:
            name, numbers = TWELVE_MONTHS[source], rates.loc[(prices.INDEXES[source].name, str(month))]
            others = rivals.on(day, name, month)
            rows += scored_rows(
                name, days, month, day, list(numbers[["mean", "p05", "p95"]]), others, outcome
            )
    return rows


def scored_rows(
    name: str,
    days: int,
    period: pd.Period,
    day: date,
    ours: list[float],
    others: dict[str, float],
    outcome: float,
) -> list[tuple]:
    made = {"nowcast": ours} | {rival: [value, np.nan, np.nan] for rival, value in others.items()}
    return [
        (forecaster, name, days, str(period), day, *numbers, outcome) for forecaster, numbers in made.items()
    ]


def _gdp_release(vintages: Vintages, quarter: pd.Period) -> Release | None:
    if (first := vintages.first_release(REAL_GDP[0], quarter)) is None:
        return None
    return Release(first[0], 100 * ((first[1][quarter] / first[1][quarter - 1]) ** 4 - 1))
