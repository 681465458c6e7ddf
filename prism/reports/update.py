"""The one-page update: what each release did to the nowcast and to the forecast."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from prism.errors import in_sentence
from prism.forecasts.changes.releases import EARLIER, LATER, SIMULATION, Impacts
from prism.reports.blocks import Document, Paragraph, Section, Table
from prism.reports.briefing import write_document
from prism.reports.content import BriefingContent
from prism.reports.formats.spreadsheets import csv_text
from prism.reports.message.course import opening
from prism.reports.paths import VariablePath, variable_paths
from prism.reports.rendering import as_files
from prism.reports.sections.notices import notices
from prism.reports.sections.outlook import contribution_row, variable_header
from prism.reports.wording import fixed, long_date
from prism.version import VERSION

QUARTERS_AHEAD = 4
_SLIGHT = 0.5  # of the last digit that a forecast shows
_ENDS = {EARLIER: ("Earlier", "shaded"), LATER: ("Now", "total")}


def render_update(
    briefing: Mapping[str, bytes], content: BriefingContent, impacts: Impacts
) -> dict[str, bytes]:
    """The briefing's files with the update's. The update takes the briefing's place in the mail."""

    def write(folder: Path) -> None:
        write_document(_document(content, impacts), folder)

    own = {name.replace("briefing.", "update."): each for name, each in as_files(write).items()}
    kept = {name: each for name, each in briefing.items() if not name.startswith("mail/")}
    return kept | own | {"updates.csv": csv_text(impacts.table).encode()}


def update_sentence(content: BriefingContent, impacts: Impacts) -> str:
    """The first headline variable's nowcast, and the forecast that has moved most."""
    clauses = []
    for of, quarter, table, paths in _tables(content, impacts):
        moves = {p: abs(table.at[LATER, p.variable.name] - table.at[EARLIER, p.variable.name]) for p in paths}
        path = paths[0] if of == "nowcast" else max(paths, key=lambda p: moves[p] * 10**p.style.decimals)
        if of == "forecast" and moves[path] * 10**path.style.decimals < _SLIGHT:
            clauses.append("the forecast for a year ahead has hardly changed")
        else:
            move = _move(table[path.variable.name], path)
            clauses.append(f"the {of} of {path.variable.plain_name} in {quarter} {move}")
    return " ".join(
        [f"Since {long_date(impacts.since)}, {clauses[0]}.", *(f"{opening(c)}." for c in clauses[1:])]
    )


def update_summary(content: BriefingContent, impacts: Impacts) -> pd.DataFrame:
    columns = {
        f"{path.variable.name} {quarter}": table[path.variable.name]
        for of, quarter, table, paths in _tables(content, impacts)
        for path in paths[: 1 if of == "nowcast" else None]
    }
    return (
        pd.DataFrame(columns, list(columns.values())[-1].index)
        .fillna(0.0)
        .rename({EARLIER: "Earlier", LATER: "Now"})
    )


def _move(steps: pd.Series, path: VariablePath) -> str:
    old, new = steps[EARLIER], steps[LATER]
    if path.style.amount(old) == path.style.amount(new):
        return f"is unchanged at {path.style.amount(new)}"
    parts = steps.drop([EARLIER, LATER, SIMULATION], errors="ignore")
    chief = str((parts * (new - old)).idxmax())
    size = f" ({fixed(parts[chief], path.style.decimals + 1, signed=True)})" * (len(parts) > 1)
    return (
        f"is {'up' if new > old else 'down'} from {path.style.amount(old)} to {path.style.amount(new)}, "
        f"{'chiefly ' * (len(parts) > 1)}because of {in_sentence(chief)}{size}"
    )


def _tables(
    content: BriefingContent, impacts: Impacts
) -> list[tuple[str, pd.Period, pd.DataFrame, list[VariablePath]]]:
    """The nowcast of the first quarter that is still open, and the forecast a year after it."""
    paths = variable_paths(content.data.reported, content.forecast)[: content.data.headline]
    origin, found = content.data.last_quarter + 1, []
    for of, wanted in (("nowcast", origin), ("forecast", origin + QUARTERS_AHEAD)):
        if quarters := impacts.quarters(of):
            table = impacts.wide(of, quarter := min(wanted, max(quarters)))
            if shown := [path for path in paths if path.variable.name in table]:
                found.append((of, quarter, table, shown))
    return found


def _document(content: BriefingContent, impacts: Impacts) -> Document:
    tables = []
    for of, quarter, table, paths in _tables(content, impacts):
        rows = (
            contribution_row(label, values, paths, style)  # type: ignore[arg-type]
            for release, values in table.iterrows()
            for label, style in [_ENDS.get(str(release), (str(release), "plain"))]
        )
        note = "Means. Each release is added in turn, with its revisions." * (of == "forecast")
        tables.append(Table(f"The {of} of {quarter}", variable_header(paths), tuple(rows), note))
    return Document(
        title=f"Update: {content.title}",
        subtitle="",
        facts=(
            ("Issued", long_date(content.issued)),
            ("Data as of", long_date(impacts.day)),
            ("Compared with", long_date(impacts.since)),
        ),
        notices=notices(content.data, content.posterior, content.quick, content.checks),
        sections=(
            Section("What changed", (Paragraph(update_sentence(content, impacts)), *tables), in_mail=True),
        ),
        footer=f"The model was not estimated again. Run {content.run_id}, prism {VERSION}.",
    )
