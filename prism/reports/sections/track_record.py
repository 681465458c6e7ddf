"""How the forecast was made, and how such forecasts have done."""

from collections.abc import Sequence

import pandas as pd

from prism.backtest.track_record import TrackRecord
from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.past_forecasts import LEGEND, draw_past_forecasts
from prism.reports.paths import VariablePath
from prism.reports.wording import MISSING, fixed

_FORECASTERS = {
    "production": "Pooled forecast",
    "dsge_nowcast": "The model with the nowcast",
    "dsge": "The model alone",
    "bvar": "Vector autoregression",
    "ar": "Autoregression",
    "random_walk": "No change",
    "spf": "Professional forecasters",
    "tealbook": "Federal Reserve staff",
}
_OWN_ONLY = ("production", "dsge_nowcast")  # shown only beside a forecast that was made so
_POOLED = (
    "This briefing's forecast is the model's, once it has read the nowcast and a pool of other forecasts as "
    "noisy observations. Its ranges come from the model's shocks. Beyond two years the pool's weight falls "
    "to nothing."
)
_FEWER = (
    "This run had fewer leading indicators than the pool can use, so its errors may be larger than these."
)
_FETCH = " `prism run --fetch` gets them all."
_TESTS = (  # each with its horizon
    ("bias", "4q", "Mean error", "should be 0"),
    ("mincer_zarnowitz", "4q", "Slope of outcomes on forecasts", "should be 1"),
    ("revisions", "3", "Slope of a revision on the one before", "should be 0"),
)
_SIGNIFICANT = 0.05


def track_record_section(
    record: TrackRecord | None,
    paths: Sequence[VariablePath],
    forecaster: str,
    lacks_indicators: bool = False,
    abroad: bool = False,
) -> Section:
    """`forecaster` is the backtest's name for this briefing's forecast."""
    pooled = forecaster == "production"
    blocks: list[Block] = [Paragraph(_POOLED)] if pooled else []
    if record is not None:
        blocks.append(_table(record, paths, forecaster, abroad))
        if pooled and lacks_indicators and "regressions" in set(record.scores["forecaster"]):
            blocks.append(Paragraph(_FEWER + _FETCH * (not abroad), small=True))
        blocks += _past_forecasts(record, paths, forecaster) + _efficiency(record, paths, forecaster)
    elif pooled:
        blocks.append(Paragraph("No backtest has been run here yet: `prism backtest` makes one.", small=True))
    return Section("Track record", tuple(blocks))


def _table(record: TrackRecord, paths: Sequence[VariablePath], own: str, abroad: bool) -> Table:
    scores = record.scores[record.scores["horizon"] == "4q"].set_index(["forecaster", "variable"])
    names, rows = [path.variable.name for path in paths], []

    def of(forecaster: str) -> pd.DataFrame:
        return scores.reindex([(forecaster, name) for name in names])

    for forecaster, label in _FORECASTERS.items():
        if (found := of(forecaster))["rmse"].notna().any() and (
            forecaster == own or forecaster not in _OWN_ONLY
        ):
            errors = [_error_cell(row, scores["n"].max()) for _, row in found.iterrows()]
            name = Cell(label, "as in this briefing" if forecaster == own else "")
            rows.append(Row((name, *errors), "shaded" if forecaster == own else "plain"))
    shares = [MISSING if pd.isna(share) else f"{share:.0%}" for share in of(own)["coverage_68"]]
    rows.append(Row(cells("Outcomes inside its 68% range", *shares), "total"))
    note = (
        "Root mean squared errors in points, against revised data: of growth over the four quarters, and of "
        f"levels in the fourth. {record.basis}"
    )
    note += " The pool was designed on origins since 2000, which flatters it." * (
        own == "production" and not abroad
    )
    note += "" if record.same_model else " The model has been edited since."
    if record.shipped:
        note += " These scores were shipped with prism; `prism backtest` replaces them with your own."
    header = cells("", *(path.variable.label for path in paths))
    return Table("Past errors, four quarters ahead", header, tuple(rows), note)


def _past_forecasts(record: TrackRecord, paths: Sequence[VariablePath], own: str) -> list[Block]:
    """The outcomes are this run's own data, as a record holds none."""
    panels = []
    for variable in (path.variable for path in paths):
        if (forecasts := record.forecasts.get((own, variable.name))) is not None:
            figure, axes = canvas.bare_chart((canvas.HALF[0], 1.25))
            draw_past_forecasts(axes, forecasts, variable.history)
            panels.append(Panel(variable.label, figure, variable.unit))
    note = "Each thin line is the backtest's forecast from one origin. Outcomes are today's data."
    return [Charts("Past forecasts against outcomes", tuple(panels), LEGEND, note)] if panels else []


def _efficiency(record: TrackRecord, paths: Sequence[VariablePath], own: str) -> list[Block]:
    tests = record.efficiency[record.efficiency["forecaster"] == own]
    found = {(one.test, one.horizon, one.variable): one for one in tests.itertuples()}
    rows = []
    for test, horizon, label, ideal in _TESTS:
        results = [found.get((test, horizon, path.variable.name)) for path in paths]
        shown = [
            Cell(fixed(one.estimate, 2), f"p = {one.p_value:.2f}", one.p_value < _SIGNIFICANT)
            if one
            else MISSING
            for one in results
        ]
        rows += [Row(cells(Cell(label, ideal), *shown))] if any(results) else []
    note = (
        "An error is the forecast less the outcome. A p-value under 0.05 is evidence that the forecasts "
        "could have been bettered. That of the second row is Mincer and Zarnowitz's, which also tests for an "
        "intercept."
    )
    header = cells("", *(path.variable.label for path in paths))
    return [Table("Bias and efficiency, four quarters ahead", header, tuple(rows), note)] if rows else []


def _error_cell(row: pd.Series, most: float) -> Cell:
    if pd.isna(row["rmse"]):
        return Cell(MISSING)
    return Cell(fixed(row["rmse"], 2), f"{row['n']:.0f} origins" if row["n"] < most else "")
