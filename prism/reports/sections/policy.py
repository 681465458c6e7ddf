"""For policymakers: the forecast under other rules; the output gap and the natural rate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from prism.errors import listed
from prism.forecasts.longer_run import NEUTRAL
from prism.forecasts.results import Forecast
from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, Section, Table, cells
from prism.reports.charts.comparisons import CBO, ESTIMATE_LEGEND, comparison_charts, estimate_chart
from prism.reports.paths import VariablePath
from prism.reports.wording import fixed
from prism.scenarios.prescriptions import FED_RULES, SHORTFALLS, TAYLOR
from prism.scenarios.rule_comparison import (
    ESTIMATED,
    FLEXIBLE_GAP,
    OUTPUT_GAP,
    RuleComparison,
    rule_label,
)
from prism.scenarios.rules import OPTIMAL, RULES

YEARS = 3
HISTORY_QUARTERS = 100
_UNOBSERVED = {
    OUTPUT_GAP: ("Output gap", "percent of flexible-price GDP"),
    FLEXIBLE_GAP: ("Flexible-price gap", "percent of flexible-price GDP"),
    "natural_rate": ("Natural rate of interest", "real, percent a year"),
    NEUTRAL: ("Neutral rate", "real, percent a year"),
    "natural_unemployment": ("Natural rate of unemployment", "percent"),
}
_FLEXIBLE_PRICES = (
    "The {} and the natural rate compare the economy with a flexible one, which meets the same real shocks "
    "but adjusts its prices at once. The gap is GDP against that economy's, and the natural rate is its real "
    "interest rate. That is a short-run rate, which moves far more than estimates of the long-run "
    "neutral rate."
)
_NEUTRAL = (
    "The neutral rate is the real rate at which the economy settles in the long run. It is estimated as a "
    "slow trend in short and long interest rates, and how slowly it moves is an assumption."
)
_CBO = "CBO's gap is real GDP against CBO's estimate of potential GDP, as 100 log(GDPC1 / GDPPOT)."
_FLEXIBLE_WAGES = (
    "The gap is GDP against that of an economy with flexible prices and wages and constant markups. The "
    "natural rate is the unemployment that flexible wages would leave, and moves with workers' market power."
)


def rules_section(comparison: RuleComparison | None, paths: Sequence[VariablePath]) -> Section:
    title = "The economy under other rules"
    if comparison is None:
        return Section(title, ())
    notes = tuple(Paragraph(note, small=True) for note in comparison.notes)
    if not comparison.forecasts:
        return Section(title, notes)
    others = {rule_label(name): forecast for name, forecast in comparison.forecasts.items()}
    opening = (
        f"The forecast if policy followed another rule from {comparison.start}, and everyone knew it. The "
        "past is still read under the estimated rule, and "
    )
    bounded = any(path.variable.floor is not None for path in paths)
    opening += "every rule respects the lower bound." if bounded else "the rate has no lower bound."
    if comparison.optimal is not None:
        others[OPTIMAL] = comparison.optimal
        opening += (
            " Optimal policy is the path with the least loss, if policymakers could commit to it today and "
            "were believed. That belief does much of the work, so the rate itself may move little."
        )
    if any(_jumps(path, forecast) for path in paths for forecast in others.values()):
        opening += (
            " Some paths jump at the start, because the model lets spending and prices answer to a new "
            "rule at once. Give the first year less weight than the later ones."
        )
    method = (
        f"Means. Each rule's difference from the estimated one comes from {comparison.draws} posterior "
        "draws. The ranges are the estimated rule's."
    )
    blocks = (
        Paragraph(opening),
        comparison_charts(paths, ESTIMATED, others, method),
        *_rule_tables(paths, others, comparison.losses),
        Paragraph(f"{comparison.loss_words} {_meanings(comparison, paths)}", small=True),
        *notes,
    )
    return Section(title, blocks, new_page=True)


def _meanings(comparison: RuleComparison, paths: Sequence[VariablePath]) -> str:
    if not comparison.in_unemployment:
        return " ".join(f"{RULES[name].label}: {RULES[name].meaning}." for name in comparison.forecasts)
    text = (
        "Here r*, π* and g are the model's, and the economy responds, so the rates differ from what the "
        "rules prescribe along the forecast."
    )
    if SHORTFALLS in comparison.forecasts:
        text += (
            " The shortfalls rule ignores the gap in the quarters in which the model's own central path has "
            "unemployment below its natural rate, and is the balanced approach in the others."
        )
    if TAYLOR in comparison.forecasts and _raises_inflation(comparison.forecasts[TAYLOR], paths):
        text += (
            " Taylor 1993 raises inflation though it starts by raising the rate: it answers lasting "
            "pressures less firmly than the estimated rule does, and firms set prices knowing that."
        )
    if set(comparison.forecasts) - set(FED_RULES):
        text += (
            " The inertial rule moves 15% of the way each quarter to the neutral rate plus 1.5 times "
            "inflation's gap and the whole output gap, which the next section shows."
        )
    return text


def _raises_inflation(other: Forecast, paths: Sequence[VariablePath]) -> bool:
    """Whether both inflation and the policy rate are notably higher over the first year."""
    pair = [path for path in paths if path.variable.role in ("inflation", "policy_rate")]
    changes = [(other.table()[path.variable.name] - path.quarterly["mean"]).iloc[:4].mean() for path in pair]
    return len(pair) == 2 and min(changes) > 0.05


def _jumps(path: VariablePath, other: Forecast) -> bool:
    """Whether the other forecast leaves the 90% range within a year."""
    bands, means = path.quarterly[:4], other.table()[path.variable.name][:4]
    return not means.between(bands["p05"] - 1e-6, bands["p95"] + 1e-6).all()


def _rule_tables(
    paths: Sequence[VariablePath], others: Mapping[str, Forecast], losses: Mapping[str, float]
) -> list[Block]:
    years = list(paths[0].annual.index[:YEARS])

    def row(label: str, own: Sequence[VariablePath]) -> Row:
        means = (", ".join(p.style.number(p.annual.loc[year, "mean"]) for year in years) for p in own)
        return Row(cells(label, *means, fixed(losses[label], 1)), "shaded" if own is paths else "plain")

    def under(forecast: Forecast) -> list[VariablePath]:
        tables = dict(iter(forecast.annual.set_index("year").groupby("variable")))
        return [replace(path, annual=tables[path.variable.name]) for path in paths]

    header = (
        Cell("Rule"),
        *(Cell(p.variable.label, "Q4/Q4" if p.is_growth else "Q4") for p in paths),
        Cell("Loss"),
    )
    rows = (row(ESTIMATED, paths), *(row(label, under(forecast)) for label, forecast in others.items()))
    return [Table(f"In {listed([str(year) for year in years])}", header, rows)]


def slack_section(
    estimates: pd.DataFrame | None, last_quarter: pd.Period, cbo: pd.Series | None = None
) -> Section:
    """`estimates` is as `gap_and_natural_rate` gives it, and `cbo` is CBO's output gap."""
    if estimates is None:
        return Section("Output gap", ())
    series = {name: rows.set_index("quarter") for name, rows in estimates.groupby("variable", sort=False)}
    names = {name: _UNOBSERVED[name] for name in series}
    # A gap that the rule's tag names, in place of the flexible-price one, is whatever the model says it is.
    own_gap = OUTPUT_GAP in series and (first := series[OUTPUT_GAP].iloc[0])["name"] != OUTPUT_GAP
    if own_gap:
        names[OUTPUT_GAP] = (
            "Output gap" if first["label"] == first["name"] else first["label"],
            "percent of GDP",
        )
    if cbo is not None:
        cbo = cbo.loc[last_quarter - HISTORY_QUARTERS + 1 : last_quarter]
        cbo = cbo if len(cbo) and OUTPUT_GAP in series else None
    panels, sentences, rows = [], [], []
    years = range(last_quarter.year - 2, estimates["quarter"].max().year)

    def yearly(label: str, unit: str, values: pd.Series) -> Row:
        by_year = values.groupby(values.index.year)
        means = by_year.mean()[by_year.count() == 4].reindex(years)
        return Row((Cell(label, unit), *(Cell("" if pd.isna(mean) else fixed(mean, 1)) for mean in means)))

    for name, bands in series.items():
        (label, unit), now = names[name], bands.loc[last_quarter]
        shown, beside = (
            bands[bands.index > last_quarter - HISTORY_QUARTERS],
            cbo if name == OUTPUT_GAP else None,
        )
        panels.append(Panel(label, estimate_chart(shown, last_quarter, beside), unit))
        rows.append(yearly(label, unit, bands["mean"]))
        if name == OUTPUT_GAP or not own_gap:
            low, high = fixed(now["p16"], 1), fixed(now["p84"], 1)
            spread = f" (68% range {low} to {high})" * (low != high)
            noun = _UNOBSERVED[name][0].lower()
            sentences.append(f"The {noun} was {fixed(now['mean'], 1)}% in {last_quarter}{spread}.")
        if beside is not None:
            sentences.append(f"CBO's was {fixed(beside.iloc[-1], 1)}% in {beside.index[-1]}.")
            rows.append(yearly(CBO.label, "percent of potential GDP", beside))
    meanings = [_CBO] * (cbo is not None)
    if "natural_rate" in series and (flexible := FLEXIBLE_GAP if own_gap else OUTPUT_GAP) in series:
        meanings.append(_FLEXIBLE_PRICES.format(_UNOBSERVED[flexible][0].lower()))
    meanings += [_NEUTRAL] * (NEUTRAL in series) + [_FLEXIBLE_WAGES] * ("natural_unemployment" in series)
    note = "Left of the dotted line are estimates from all the data; right of it, the model's own forecasts."
    blocks: tuple[Block, ...] = (
        Paragraph(" ".join(sentences)),
        Charts("", tuple(panels), ESTIMATE_LEGEND + (CBO,) * (cbo is not None), note),
        Table("Averages by year", cells("", *map(str, years)), tuple(rows)),
        *([Paragraph(" ".join(meanings), small=True)] if meanings else []),
    )
    title = listed([_UNOBSERVED[name][0].lower() for name in series if name != FLEXIBLE_GAP])
    # More than one row of charts would be split between two pages.
    return Section(title.capitalize(), blocks, new_page=len(panels) > 2)
