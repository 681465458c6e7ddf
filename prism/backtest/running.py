"""A whole backtest: the origins replayed, the survey and the outcomes beside them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from prism.backtest.cache import Cache
from prism.backtest.efficiency import efficiency_table
from prism.backtest.first_releases import first_releases
from prism.backtest.forecasting import QUARTERS
from prism.backtest.learning import learnt_pools
from prism.backtest.origins import History
from prism.backtest.own_origins import OwnHistory
from prism.backtest.recessions import fall_table, recession_table
from prism.backtest.replay import ReplayOptions, replay
from prism.backtest.scores import comparison_table, error_table, score_table
from prism.display import as_html
from prism.errors import DataError, pick
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.ingestion.view import View
from prism.models.model import Model
from prism.recipes.dataset import HEADLINE_VARIABLES, ReportedVariable
from prism.recipes.recipe import Recipe
from prism.recipes.us.surveys import surveyed_falls
from prism.signals.sources import series_read

FIRST_ORIGIN = pd.Period("1992Q1")  # the VAR starts in 1984, and needs some years


@dataclass(frozen=True, eq=False)
class Backtest:
    origins: pd.PeriodIndex
    variables: tuple[ReportedVariable, ...]
    errors: pd.DataFrame  # see `error_table`
    basis: str  # what the forecasters were given, in words
    recessions: pd.DataFrame = field(default_factory=pd.DataFrame)  # see `recession_table`
    falls: pd.DataFrame = field(default_factory=pd.DataFrame)  # see `fall_table`
    headline_count: int = HEADLINE_VARIABLES

    @cached_property
    def scores(self) -> pd.DataFrame:
        return score_table(self.errors)

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        return comparison_table(self.errors, "production")

    @cached_property
    def efficiency(self) -> pd.DataFrame:
        return efficiency_table(self.errors)

    @property
    def headline(self) -> list[ReportedVariable]:
        return list(self.variables[: self.headline_count])

    def write(self, folder: str | Path) -> None:
        """scores.csv, tests.csv, efficiency.csv, recessions.csv, gdp_falls.csv and calibration.png."""
        from prism.reports.charts.calibration import calibration_chart
        from prism.reports.formats.spreadsheets import write_csv

        (path := Path(folder).expanduser()).mkdir(parents=True, exist_ok=True)
        write_csv(self.scores, path / "scores.csv")
        write_csv(self.comparisons, path / "tests.csv")
        write_csv(self.efficiency, path / "efficiency.csv")
        write_csv(self.recessions.astype({"origin": str}), path / "recessions.csv")
        write_csv(self.falls.astype({"origin": str}), path / "gdp_falls.csv")
        calibration_chart(self.errors, self.headline).savefig(path / "calibration.png", dpi=150)

    def _repr_html_(self) -> str:
        return as_html("Backtest", self.scores, [self.basis])


def run_backtest(
    model: Model,
    recipe: Recipe,
    view: View,
    label: str,
    origins: tuple[pd.Period, pd.Period],
    options: ReplayOptions,
    cache: Cache,
    with_pandemic: bool = False,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Backtest:
    """`label` says where the view's data are from. Outcomes are its newest values, or first releases."""
    if not recipe.series:
        raise DataError(
            f"{model.name} cannot be backtested: its recipe reads no series. Give it --recipe FILE."
        )
    known = recipe.publication.remedies
    if options.remedies and not known:
        raise DataError(f"The recipe {recipe.name} has no remedies for {model.name}. Leave out --with.")
    for name in set(options.remedies) - {"all"}:
        pick(name, known, "There is no remedy")
    remedies = tuple(name for name in known if {name, "all"} & set(options.remedies))
    options = replace(options, remedies=remedies, stand_ins=options.stand_ins or view.is_sample)
    outcomes, kind = (
        recipe.dataset(view, stand_ins=options.stand_ins),
        History if recipe.is_us else OwnHistory,
    )
    history = kind(view, recipe.series, series_read(recipe.publication), recipe.delays)
    _check_dates(*origins, outcomes.last_quarter, with_pandemic)
    quarters = pd.period_range(*origins)
    views = {quarter: history.at(quarter) for quarter in quarters}
    actual = outcomes.reported
    if options.first_release:
        actual = first_releases(history, recipe, views, actual, options.stand_ins)
    if any(variable.estimated for variable in actual):  # their outcomes are the estimates on all the data
        final = {v.name: v for v in Baseline(Draws.of(model, None, 1), outcomes).reported}
        actual = tuple(final[v.name] if v.estimated else v for v in actual)
    made = replay(model, recipe, views, options, cache, progress)
    variables = tuple(v for v in actual if any(f"dsge {v.name}" in each for each in made.values()))
    forecasts = {
        origin: {**arrays, **learnt_pools(made, origin, variables)} for origin, arrays in made.items()
    }
    errors = error_table(forecasts, variables, with_pandemic)
    growth = next((v.history for v in variables if v.role == "output"), pd.Series(dtype=float))
    vintages = history.basis(views.values(), {used.series_id for used in outcomes.series})
    basis = _basis(label, quarters, vintages, options, with_pandemic)
    surveyed = surveyed_falls(view) if recipe.publication.survey else pd.DataFrame()
    falls = fall_table(forecasts, surveyed, growth, with_pandemic)
    return Backtest(
        quarters,
        variables,
        errors,
        basis,
        recession_table(forecasts, growth, with_pandemic),
        falls,
        outcomes.headline,
    )


def _check_dates(start: pd.Period, end: pd.Period, last: pd.Period, with_pandemic: bool) -> None:
    if not FIRST_ORIGIN <= start <= end <= last:
        raise DataError(
            f"The origins cannot run from {start} to {end}. Give --start and --end in order, between "
            f"{FIRST_ORIGIN} and {last}, where the data end."
        )
    if (
        not with_pandemic
        and episode_numbers(pd.period_range(start, min(end + QUARTERS - 1, last)), PANDEMIC).all()
    ):
        raise DataError("Every outcome is in 2020 or 2021, and would be left out. Add --with-pandemic.")


def _basis(
    label: str, origins: pd.PeriodIndex, vintages: str, options: ReplayOptions, with_pandemic: bool
) -> str:
    span = f"{len(origins)} origins, {origins[0]} to {origins[-1]}"
    text = f"{span if len(origins) > 1 else f'The origin {origins[0]}'}, from {label}. {vintages}"
    if options.first_release:
        text += " Outcomes are first releases."
    if (
        not with_pandemic
        and episode_numbers(pd.period_range(origins[0], origins[-1] + QUARTERS - 1), PANDEMIC).any()
    ):
        text += " Outcomes in 2020 and 2021 are left out."
    return text
