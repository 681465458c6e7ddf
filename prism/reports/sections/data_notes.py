"""Where the data came from, and what was done to them."""

from prism.recipes.dataset import Dataset, SeriesUsed
from prism.reports.blocks import Block, Cell, Paragraph, Row, Section, Table, cells
from prism.reports.wording import counted, long_date, short_month, without_advice

# The most serious first.
_KINDS = {"held": "Held back", "stale": "Stale", "stand_in": "Stand-in", "gap": "Gap", "splice": "Splice"}
_KINDS |= {"method": "Method", "credit": "Source"}


def data_section(data: Dataset) -> Section:
    blocks: list[Block] = [Paragraph(_coverage(data))]
    for kind, lead in _KINDS.items():
        blocks += [
            Paragraph(without_advice(note.text), lead, small=True) for note in data.notes if note.kind == kind
        ]
    if data.series:
        rows = tuple(map(_series_row, data.series))
        header = cells("Series", "Publisher", "From", "To", "Vintage")
        note = "A quarter or a year is dated by its first month."
        blocks.append(Table("Series used", header, rows, note, text_columns=2, details_beside=True))
    return Section("Data notes", tuple(blocks))


def _series_row(series: SeriesUsed) -> Row:
    name = Cell(series.title or series.series_id, series.series_id if series.title else "")
    dates = short_month(series.first), short_month(series.last), series.vintage.isoformat()
    return Row(cells(name, series.publisher, *dates))


def _coverage(data: Dataset) -> str:
    table = data.observables
    text = (
        f"The model reads {counted(table.shape[1], 'observable')} from {table.index[0]} to {table.index[-1]}"
    )
    return text + (f", as known on {long_date(data.as_of)}." if data.as_of else ".")
