"""A backtest in brief: each forecaster at four quarters, and what the production forecast is held to."""

from collections.abc import Iterator

import pandas as pd

from prism.backtest.recessions import FREQUENCY, brier_scores
from prism.backtest.running import Backtest
from prism.backtest.scores import comparison_table, score_table
from prism.recipes.dataset import ReportedVariable

NAIVE = ("ar", "random_walk")
MARGIN, MARGIN_SINCE_2010 = 1.08, 1.25  # over the SPF's RMSE
COVERAGE = {68: (0.60, 0.78), 90: (0.83, 0.95)}
_SURVEYED = (("output", "4q"), ("unemployment", "4q"), ("inflation", "4q"), ("output", "0"))
_COLUMNS = ["origins", "target", "n", "value", "limit", "p_value", "result"]
Surveyed = list[tuple[ReportedVariable, str]]  # with a horizon
Target = tuple[str, int, float, str, float | None, bool]  # the columns after the first


def summary_table(backtest: Backtest, statistic: str = "rmse") -> pd.DataFrame:
    """At horizon 4q: one row a forecaster, one column a headline variable."""
    scores = backtest.scores
    wide = scores[scores["horizon"] == "4q"].pivot(index="forecaster", columns="variable", values=statistic)
    return wide.reindex(index=scores["forecaster"].unique(), columns=[v.name for v in backtest.headline])


def coverage(backtest: Backtest) -> pd.Series:
    """How often each 68% band held the outcome, over the headline variables and horizons 0 to 8."""
    errors = backtest.errors
    counted = errors["variable"].isin([v.name for v in backtest.headline]) & (errors["horizon"] != "4q")
    return errors[counted].groupby("forecaster", observed=True)["inside_68"].mean().rename(index=str)


def target_table(backtest: Backtest) -> pd.DataFrame:
    """origins, target, n, value, limit, p_value, result. A ratio is of RMSEs on common origins."""
    errors, rows = backtest.errors, []
    errors = errors[errors["variable"].isin([v.name for v in backtest.headline])]
    years = errors["origin"].map(lambda origin: origin.year).astype(int)
    early, recent = errors[years < 2020], errors[years >= 2022]
    surveyed = [(v, horizon) for role, horizon in _SURVEYED for v in backtest.variables if v.role == role]
    since_2010 = errors[years.between(2010, 2019)]
    for part, targets in (
        (
            early,
            [
                _over_survey(early, surveyed, MARGIN, 1.0),
                _with_survey(early, surveyed),
                _bands(early),
                _brier(backtest, early),
            ],
        ),
        (since_2010, [_over_survey(since_2010, surveyed, MARGIN_SINCE_2010, MARGIN_SINCE_2010)]),
        (recent, [_over_naive(recent), _bands(recent)]),
    ):
        if len(part):
            span = f"{part['origin'].min()}-{part['origin'].max()}"
            rows += [(span, *target) for each in targets for target in each]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(result=table["result"].map({True: "met", False: "missed"}))


def _ratio(
    errors: pd.DataFrame, own: str, rival: str, variable: str, horizon: str, limit: float
) -> Iterator[Target]:
    both = errors[
        errors["forecaster"].isin([own, rival])
        & (errors["variable"] == variable)
        & (errors["horizon"] == horizon)
    ]
    if both["forecaster"].nunique() == 2:
        for test in comparison_table(both, own).itertuples():
            name = f"{variable} at {horizon}, {'' if own == 'production' else own + ' '}over {rival}"
            yield name, test.n, test.rmse_ratio, f"up to {limit:g}", test.p_value, test.rmse_ratio <= limit


def _over_survey(
    errors: pd.DataFrame, surveyed: Surveyed, margin: float, for_inflation: float
) -> Iterator[Target]:
    for variable, horizon in surveyed:
        limit = for_inflation if variable.role == "inflation" else margin
        yield from _ratio(errors, "production", "spf", variable.name, horizon, limit)


def _with_survey(errors: pd.DataFrame, surveyed: Surveyed) -> Iterator[Target]:
    for variable, horizon in surveyed:
        yield from _ratio(errors, "with_survey", "spf", variable.name, horizon, 1.0)


def _over_naive(errors: pd.DataFrame) -> Iterator[Target]:
    scores = score_table(errors[errors["forecaster"].isin(NAIVE) & (errors["horizon"] == "4q")])
    for variable, rules in scores.groupby("variable", sort=False):
        better = rules.loc[rules["rmse"].idxmin(), "forecaster"]
        yield from _ratio(errors, "production", better, variable, "4q", 1.0)


def _bands(errors: pd.DataFrame) -> Iterator[Target]:
    own = errors[(errors["forecaster"] == "production") & (errors["horizon"] != "4q")]
    for share, (low, high) in COVERAGE.items():
        for variable, inside in own.groupby("variable", observed=True)[f"inside_{share}"]:
            name, value = f"{variable}, coverage of {share}% bands", inside.mean()
            yield name, len(inside), value, f"{low:g} to {high:g}", None, low <= value <= high


def _brier(backtest: Backtest, errors: pd.DataFrame) -> Iterator[Target]:
    scores = brier_scores(backtest.recessions[backtest.recessions["origin"].isin(set(errors["origin"]))])
    if {"production", FREQUENCY} <= set(scores.index):
        value, limit = scores.loc[["production", FREQUENCY], "brier"]
        n = int(scores.loc["production", "n"])
        yield "recession, Brier score", n, value, f"under {limit:.3f}", None, value < limit
