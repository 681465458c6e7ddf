"""What the Fed's four rules prescribe, beside the actual rate and its forecast."""

import pandas as pd

from prism.reports.blocks import Cell, Charts, Panel, Paragraph, Row, RowStyle, Section, Table, cells
from prism.reports.charts.prescriptions import prescription_chart, prescription_legend
from prism.reports.wording import fixed
from prism.scenarios.prescriptions import FED_RULES, Prescriptions

RATE = "Federal funds rate"
HISTORY_QUARTERS, RECENT_QUARTERS, YEARS = 100, 8, 3
_LABELS = {name: label for name, (label, _) in FED_RULES.items()}


def prescriptions_section(found: Prescriptions | None) -> Section:
    title = "What policy rules prescribe"
    if found is None:
        return Section(title, ())
    last = found.last_quarter
    rates = pd.concat([found.inputs["rate"].rename(RATE), found.rates.rename(columns=_LABELS)], axis=1)
    keys, panels = prescription_legend(RATE, list(_LABELS.values())), []
    for name, shown in (
        ("Over history", rates.loc[last - HISTORY_QUARTERS + 1 : last]),
        ("Along the forecast", rates.loc[last - RECENT_QUARTERS + 1 :]),
    ):
        figure, note = prescription_chart(shown, keys, last)
        panels.append(Panel(name, figure, "percent", note))
    meaning = (
        "Each rule is applied to the data and then to the mean forecast, as they stand. No model is used, so "
        "the economy does not respond to the rule, and the lower bound is not imposed."
    )
    blocks = (
        Paragraph(_opening(rates, last)),
        Charts("", tuple(panels), keys, meaning),
        _table(found),
        Paragraph(_assumptions(found), small=True),
    )
    return Section(title, blocks, new_page=True)


def _opening(rates: pd.DataFrame, last: pd.Period) -> str:
    said = ["These are the four simple rules that the Federal Reserve reports."]
    for quarter, rate_is, rules_do in (
        (last, "was", "prescribed"),
        (last + 4, "is forecast at", "prescribe"),
    ):
        if quarter in rates.index and (row := rates.loc[quarter]).notna().all():
            low, high = (f"{fixed(value, 1)}%" for value in (row.iloc[1:].min(), row.iloc[1:].max()))
            span = low if low == high else f"from {low} to {high}"
            said.append(
                f"In {quarter} the funds rate {rate_is} {fixed(row[RATE], 1)}%, and they {rules_do} {span}."
            )
    return " ".join(said)


def _table(found: Prescriptions) -> Table:
    last, inputs = found.last_quarter, found.inputs
    quarters = [last, *[q for q in inputs.index if q > last and q.quarter == 4][:YEARS]]

    def row(name: Cell | str, values: pd.Series, style: RowStyle = "plain") -> Row:
        return Row(cells(name, *(fixed(values[quarter], 1) for quarter in quarters)), style)

    rows = (
        row(RATE, inputs["rate"], "shaded"),
        *(row(Cell(*FED_RULES[name]), found.rates[name]) for name in FED_RULES),
        row(Cell("Core PCE inflation", "π, over four quarters"), inputs["inflation"], "shaded"),
        row(Cell("Unemployment gap", "g = u* − u"), inputs["gap"], "shaded"),
    )
    return Table("Prescriptions, in percent", cells("", *map(str, quarters)), rows)


def _assumptions(found: Prescriptions) -> str:
    source = (
        "CBO's noncyclical rate (NROU)"
        if found.from_cbo
        else "a slow trend of unemployment, which stands in for CBO's estimate"
    )
    target, neutral = found.standards.inflation_target, found.standards.neutral_real_rate
    natural = fixed(found.inputs["natural"][found.last_quarter], 1)
    r_star = f"is assumed to be {neutral:g}% throughout"
    if found.estimated_neutral:
        r_star = (
            f"is the model's neutral rate, {fixed(found.inputs['neutral'][found.last_quarter + 1], 1)}% now"
        )
    return (
        f"The inflation target π* is {target:g}%. The natural rate of unemployment u* is {source}: "
        f"{natural}% in {found.last_quarter}. The long-run real rate r* {r_star}; "
        "a point more adds a point to the first three rules. The past is "
        "today's revised data, which policymakers did not have at the time."
    )
