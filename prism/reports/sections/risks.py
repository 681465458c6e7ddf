"""The probabilities of the standard events, and of those that the staff asked about."""

import pandas as pd

from prism.reports.blocks import Block, Cell, Charts, Panel, Row, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.risks import draw_probabilities
from prism.reports.wording import chance

_TITLES = {
    "recession": "Recession",
    "high_inflation": "Inflation above {last}%",
    "low_inflation": "Inflation below {last}%",
    "unemployment": "Jobless rate {rise}",
    "bound": "Rate at its bound",
}
_NORMAL = (
    "The paths have normal shocks, so they understate sudden moves, such as unemployment's in a recession."
)
_SLUMPS = (
    "In {} of the paths a slump in demand begins within a year, which cuts GDP and raises unemployment "
    "together. That share grows with the forecast rise in unemployment."
)


def risks_section(risks: pd.DataFrame | None, assumed: bool = False, slump: float = 0.0) -> Section:
    """`slump` is the chance that the recession regime begins within a year, if there is one."""
    if risks is None or risks.empty:
        return Section("Risks", ())
    stated = risks["kind"] == "stated"
    standard = [rows for _, rows in risks[~stated].groupby("event", sort=False)]
    blocks: list[Block] = []
    if standard:
        rows = tuple(Row(cells(each["label"].iloc[0], *map(_cell, each.itertuples()))) for each in standard)
        note = (
            "Shares of the simulated paths. An event counts if it happens at any time by the date shown. A "
            "fall in GDP in the last published quarter counts as the first of two. "
            + (_SLUMPS.format(chance(slump)) if slump else _NORMAL)
            + " They take the staff's assumptions as certain." * assumed
        )
        header = cells("", "Year 1", "Year 2", "Year 3")
        blocks += [_charts(standard), Table("Probabilities", header, rows, note, details_beside=True)]
    if stated.any():
        rows = tuple(
            Row(cells(row.label, period_words(row.period), chance(row.probability)))
            for row in risks[stated].itertuples()
        )
        blocks.append(Table("Other events", cells("", "When", "Probability"), rows, text_columns=2))
    return Section("Risks", tuple(blocks))


def period_words(period: str) -> str:
    first, _, last = period.partition(":")
    return f"at any time from {first} to {last}" if last else f"in {first}"


def _end(period: str) -> str:
    return f"by {period.partition(':')[2]}" if ":" in period else f"in {period}"


def _cell(row: pd.Series) -> Cell:
    return Cell(chance(row.probability), _end(row.period))


def _panel(rows: pd.DataFrame) -> Panel:
    figure, axes = canvas.bare_chart(canvas.QUARTER, left=0.04)
    draw_probabilities(
        axes, [period.rpartition(":")[2] for period in rows["period"]], list(rows["probability"])
    )
    event = rows["event"].iloc[0]  # such as "inflation > 3" or "unemployment up by a point"
    rise = event.partition(" ")[2].replace(" by ", " ")
    return Panel(_TITLES[rows["kind"].iloc[0]].format(last=event.split()[-1], rise=rise), figure)


def _charts(events: list[pd.DataFrame]) -> Charts:
    """One row of panels: if it has no room for all, the least likely event is left to the table."""
    drawn = [each for each in events if each["kind"].iloc[0] in _TITLES]
    while len(drawn) > 4:
        del drawn[min(range(len(drawn)), key=lambda i: drawn[i]["probability"].max())]
    return Charts("", tuple(map(_panel, drawn)), columns=4)
