"""The tables behind a briefing, laid out for the CSV files and the workbook."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from prism.checks.review import check_table
from prism.forecasts.equation_terms import EquationTerms
from prism.forecasts.results import PERCENTILES
from prism.reports.blocks import Document
from prism.reports.content import BriefingContent
from prism.reports.formats.spreadsheets import Sheet
from prism.rounds.judging import AppliedRound
from prism.scenarios.results import ScenarioPaths
from prism.signals.nowcast.results import NowcastPage

_STATISTICS = ["mean", *PERCENTILES]


def csv_tables(content: BriefingContent) -> dict[str, pd.DataFrame]:
    changes = content.previous.changes if content.previous else None
    return {
        "forecast.csv": content.forecast.quarterly[["variable", "quarter", *_STATISTICS]],
        "decomposition.csv": content.decomposition.parts[["variable", "quarter", "component", "value"]],
        "posterior.csv": content.posterior.summary.rename_axis("parameter").reset_index(),
        **({} if content.risks is None else {"risks.csv": content.risks[["event", "period", "probability"]]}),
        **({} if content.sources is None else {"signals.csv": content.sources}),
        **({"checks.csv": check_table(content.checks)} if content.checks else {}),
        **({"changes.csv": changes.long()} if changes else {}),
        **({"nowcast.csv": page.nowcast.table} if isinstance(page := content.nowcast, NowcastPage) else {}),
        **({"alternatives.csv": _alternatives(content.alternatives)} if content.alternatives else {}),
        **({"trends.csv": content.trends.table} if content.trends else {}),
        **({"equations.csv": _equations(content.equations)} if content.equations else {}),
        **(_round_tables(content.round) if content.round else {}),
    }


def _alternatives(results: Sequence[ScenarioPaths]) -> pd.DataFrame:
    each = (result.table(bands=True).assign(name=result.scenario.name) for result in results)
    return pd.concat(each, ignore_index=True)


def _equations(equations: Sequence[EquationTerms]) -> pd.DataFrame:
    each = (
        one.terms.parts.assign(equation=one.name).rename(columns={"component": "term"}) for one in equations
    )
    return pd.concat(each, ignore_index=True)[["equation", "variable", "quarter", "term", "value"]]


def _round_tables(applied: AppliedRound) -> dict[str, pd.DataFrame]:
    tables = {}
    if judgement := applied.baseline.judgement:
        rows = [
            (item.kind, item.name, period, value, item.reason, item.source)
            for item in judgement.items
            for period, value in zip(item.periods, item.values, strict=True)
        ]
        tables["judgement.csv"] = pd.DataFrame(
            rows, columns=["kind", "name", "period", "value", "reason", "source"]
        )
        tables["forecast_without_judgement.csv"] = applied.unjudged.quarterly
    return tables


def workbook_sheets(content: BriefingContent, document: Document) -> dict[str, Sheet]:
    data, tables = content.data, csv_tables(content)
    # The notices go with the numbers, since a workbook is soon parted from its briefing.
    about = [
        ("Title", document.title),
        ("Model", content.model_title),
        *((notice.title, notice.text) for notice in document.notices),
        *document.facts,
        ("Run", content.run_id),
        *([("Note", content.note)] if content.note else []),
        ("Annual figures", "Q4/Q4 for growth rates, and the Q4 value for levels."),
        ("Percentiles", "p16 to p84 is the 68% range, and p05 to p95 the 90% range."),
        *((f"Data: {note.kind.replace('_', '-')}", note.text) for note in data.notes),
    ]
    variables = [(variable.name, variable.label, variable.unit) for variable in data.reported]
    history = pd.DataFrame({variable.name: variable.history for variable in data.reported}).sort_index()
    sheets = {
        "About": Sheet(pd.DataFrame(about, columns=["item", "value"])),
        "Forecast": Sheet(tables["forecast.csv"], 2),
        "Annual": Sheet(content.forecast.annual[["variable", "year", *_STATISTICS]], 2),
        "History": Sheet(history.rename_axis("quarter").reset_index(allow_duplicates=True)),
        "Decomposition": Sheet(_wide(tables["decomposition.csv"]), 2),
        "Trends and gaps": Sheet(tables.get("trends.csv", pd.DataFrame()), 2),
        "Equations": Sheet(tables.get("equations.csv", pd.DataFrame()), 4),
        "Risks": Sheet(tables.get("risks.csv", pd.DataFrame()), 2),
        "Judgement": Sheet(tables.get("judgement.csv", pd.DataFrame()), 3),
        "Without judgement": Sheet(tables.get("forecast_without_judgement.csv", pd.DataFrame()), 2),
        "Alternatives": Sheet(tables.get("alternatives.csv", pd.DataFrame()), 2),
        "Changes": Sheet(tables.get("changes.csv", pd.DataFrame()), 4),
        "Nowcast": Sheet(tables.get("nowcast.csv", pd.DataFrame()), 2),
        "Signals": Sheet(tables.get("signals.csv", pd.DataFrame()), 3),
        "Responses": Sheet(content.responses, 3),
        "Posterior": Sheet(tables["posterior.csv"]),
        "Variables": Sheet(pd.DataFrame(variables, columns=["variable", "label", "unit"])),
        "Series": Sheet(pd.DataFrame([asdict(series) for series in data.series])),
    }
    return {name: sheet for name, sheet in sheets.items() if not sheet.table.empty}


def _wide(parts: pd.DataFrame) -> pd.DataFrame:
    """A column a component, ready for a stacked chart, with everything in its original order."""
    keys = ["variable", "quarter"]
    wide = parts.pivot(index=keys, columns="component", values="value")
    rows = pd.MultiIndex.from_frame(parts[keys].drop_duplicates())
    return wide.reindex(index=rows, columns=parts["component"].unique()).reset_index(allow_duplicates=True)
