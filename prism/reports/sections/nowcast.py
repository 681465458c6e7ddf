"""What monthly data say about the quarter, how that has changed, and why."""

import pandas as pd

from prism.recipes.dataset import ReportedVariable, with_role
from prism.recipes.monthly import Indicators
from prism.recipes.us.components import COMPONENTS
from prism.recipes.us.indicators import US_INDICATORS
from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.nowcasts import PATH_LEGEND, RECORDED_KEY, draw_path
from prism.reports.sections.nowcast_detail import contributions_table, inflation_table
from prism.reports.wording import counted, fixed, long_date, short_month, without_advice
from prism.signals.nowcast.results import Nowcast, NowcastPage

TITLE = "Nowcast"
SHOWN_VARIABLES, SHOWN_RELEASES = 4, 6


def nowcast_section(
    page: NowcastPage | str | None, used: bool = True, indicators: Indicators = US_INDICATORS
) -> Section:
    """A text in place of the page says why there is none."""
    if not isinstance(page, NowcastPage):
        return Section(TITLE, (Paragraph(page),) if page else ())
    shown, quarter = page.nowcast.variables[:SHOWN_VARIABLES], page.nowcast.table["quarter"].min()
    introduction = (
        f"An estimate of {quarter} from monthly data, as of {long_date(page.day)}. It does not use the "
        "structural model. Its ranges come from its own errors on past quarters, those of the pandemic apart."
    )
    introduction += (
        " The forecast reads it as a noisy observation."
        if used
        else " The forecast is the model's own, and does not use this estimate."
    )
    blocks: list[Block] = [Paragraph(introduction), _estimates(page, shown)]
    blocks += _detail(page.nowcast, quarter)
    blocks += [_paths(page, shown, quarter)] if len(page.path) else []
    news = page.news.table
    rows = news[(news["variable"] == shown[0].name) & (news["quarter"] == quarter)]
    if len(rows):
        blocks.append(_news(page, shown[0], rows, indicators))
    blocks += [Paragraph(without_advice(note), small=True) for note in page.nowcast.notes]
    return Section(TITLE, tuple(blocks), new_page=True)


def _estimates(page: NowcastPage, shown: tuple[ReportedVariable, ...]) -> Table:
    rows = []
    for quarter, table in page.nowcast.table.groupby("quarter"):
        values = table.set_index("variable").reindex([variable.name for variable in shown])
        estimates = [_estimate(*numbers) for numbers in values[["mean", "p05", "p95"]].to_numpy(float)]
        rows.append(Row(cells(str(quarter), *estimates)))
    header = (Cell(""), *(Cell(variable.label, variable.unit) for variable in shown))
    return Table("Estimates, with 90% ranges", header, tuple(rows), details_beside=True)


def _detail(made: Nowcast, quarter: pd.Period) -> list[Block]:
    tables: list[Block] = []
    if made.contributions is not None and (output := with_role(made.variables, "output")):
        growth = made.table.set_index(["variable", "quarter"])["mean"].get((output.name, quarter))
        tables += (
            [] if growth is None else [contributions_table(made.contributions, quarter, output.label, growth)]
        )
    return tables if made.inflation is None else [*tables, inflation_table(made.inflation, quarter)]


def _estimate(mean: float, low: float, high: float) -> Cell:
    if high - low < 1e-9:
        return Cell(fixed(mean, 1), "published")
    return Cell(fixed(mean, 1), f"{fixed(low, 1)} to {fixed(high, 1)}" if high > low else "")


def _paths(page: NowcastPage, shown: tuple[ReportedVariable, ...], quarter: pd.Period) -> Charts:
    panels = []
    for variable in shown:
        path, recorded = (table[table["variable"] == variable.name] for table in (page.path, page.recorded))
        if len(path):
            figure, axes = canvas.bare_chart((canvas.HALF[0], 1.35))
            draw_path(axes, path, recorded)
            panels.append(Panel(variable.label, figure, variable.unit))
    legend = (*PATH_LEGEND, *([RECORDED_KEY] if len(page.recorded) else []))
    note = "The solid line lets in today's values on their usual days of release."
    return Charts(f"The estimate of {quarter} as the data came in", tuple(panels), legend, note)


def _news(page: NowcastPage, variable: ReportedVariable, news: pd.DataFrame, indicators: Indicators) -> Table:
    def line(label: str, impact: float, total: bool = False) -> Row:
        return Row(cells(label, *[""] * 4, fixed(impact, 2, signed=not total)), "total" if total else "plain")

    impacts = news.groupby("kind")["impact"].sum()
    releases = news[news["kind"] == "release"].sort_values("impact", key=abs, ascending=False)
    rows = [line(f"Estimate on {long_date(page.news.since)}", impacts["earlier"], total=True)]
    for one in releases[:SHOWN_RELEASES].itertuples():
        numbers = fixed(one.expected, 2), fixed(one.actual, 2), fixed(one.surprise, 2, True)
        last = fixed(one.weight, 3), fixed(one.impact, 2, True)
        rows.append(Row(cells(_release(page, one.series, one.period, indicators), *numbers, *last)))
    if len(others := releases[SHOWN_RELEASES:]):
        rows.append(line(counted(len(others), "other release"), others["impact"].sum()))
    if not page.news.reconstructed:
        rows.append(line("Revisions to earlier data", impacts.get("revision", 0.0)))
    rows.append(line("Estimate now", impacts["later"], total=True))
    note = "A release is the change from the period before: in percent, or in points for a rate"
    if not indicators.IS_OWN:
        note += " and in hours for overtime"
    if any(one.stationary for one in indicators.monthly):
        note += ". A survey's balance, or a series that is a change already, is shown as it is"
    note += ". Impact is surprise times weight."
    if page.news.reconstructed:
        note += " The earlier estimate is rebuilt from today's values, so revisions do not show."
    header = cells("", "Expected", "Actual", "Surprise", "Weight", "Impact")
    return Table(f"What moved the estimate: {variable.label}", header, tuple(rows), note, details_beside=True)


def _release(page: NowcastPage, series: str, period: str, indicators: Indicators) -> Cell:
    if series in indicators.known:
        return Cell(f"{indicators.known[series].label}, {short_month(pd.Period(period).start_time)}")
    labels = {variable.model_variable: variable.label for variable in page.nowcast.variables}
    labels |= {name: component.label for name, component in COMPONENTS.items()}
    return Cell(f"{labels.get(series, series)}, {period}")
