"""The nowcast's tables of GDP's components and of inflation."""

import pandas as pd

from prism.recipes.us.components import LABELS
from prism.recipes.us.prices import INDEXES
from prism.reports.blocks import Cell, Row, Table, cells
from prism.reports.wording import fixed, short_month


def contributions_table(contributions: pd.DataFrame, quarter: pd.Period, label: str, growth: float) -> Table:
    """`label` and `growth` are GDP's."""
    rows = [
        Row(
            cells(
                LABELS.get(one.component, one.component),
                *("" if pd.isna(one.growth) else fixed(number, 1) for number in (one.share, one.growth)),
                fixed(one.contribution, 2, signed=True),
            ),
            "plain" if one.kind == "component" else "minor",
        )
        for one in contributions[contributions["quarter"] == quarter].itertuples()
    ]
    total = Row(cells(label, "", fixed(growth, 1), fixed(growth, 2, signed=True)), "total")
    rows.insert(sum(row.style == "plain" for row in rows), total)
    header = Cell(""), Cell("Share", "percent"), Cell("Growth", "annual rate"), Cell("Contribution", "points")
    note = "Final sales to private domestic purchasers are consumption and fixed investment."
    return Table(f"What makes up growth in {quarter}", header, tuple(rows), note)


def inflation_table(inflation: pd.DataFrame, quarter: pd.Period) -> Table:
    values = inflation.set_index(["variable", "measure", "period"])
    months = pd.period_range(end=quarter.asfreq("M"), periods=3)
    wanted = [
        *(("month", month, 2) for month in months),
        ("quarter", quarter, 1),
        ("twelve_months", months[-1], 1),
    ]

    def cell(name: str, measure: str, period: pd.Period, decimals: int) -> Cell:
        mean, low, high = values.loc[(name, measure, str(period)), ["mean", "p05", "p95"]]
        return Cell(fixed(mean, decimals) + "*" * bool(low == high))

    rows = [Row(cells(v.label, *(cell(v.name, *one) for one in wanted))) for v in INDEXES.values()]
    header = (
        Cell(""),
        *(Cell(short_month(month.start_time), "on the month") for month in months),
        Cell(str(quarter), "annual rate"),
        Cell(short_month(months[-1].start_time), "on the year"),
    )
    return Table("Inflation, in percent", header, tuple(rows), "* Published.")
