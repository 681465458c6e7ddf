"""Small files to read, and ways to look at what came of them."""

import io
from datetime import date

import xlsxwriter
from sqlalchemy import select

from prism.db import schema
from prism.db.database import reading
from prism.db.vintages import read_values
from prism.ingestion.files import read_content

DAYS = [date(2023, 7, 1), date(2023, 10, 1), date(2024, 1, 1), date(2024, 4, 1)]
GDP = dict(zip(DAYS, [27967.7, 28297.0, 28624.1, 29016.7], strict=True))
CLEAN = "date,value\n" + "".join(f"{day},{value}\n" for day, value in GDP.items())


def read(content, name="GDP.csv"):
    content = content.encode() if isinstance(content, str) else content
    return {one.series_id: one.values for one in read_content(content, name)}


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "d-mmm-yy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 1, row)
    return buffer.getvalue()


def dump(engine):
    tables = schema.series, schema.vintages, schema.observations, schema.set_aside
    with reading(engine) as connection:
        return [sorted(connection.execute(select(table))) for table in tables]


def stored(engine, as_of=None):
    with reading(engine) as connection:
        return read_values(connection, "GDP", as_of)


def notes(dataset, kind):
    return " ".join(note.text for note in dataset.notes if note.kind == kind)
