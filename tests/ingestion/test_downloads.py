"""Invented files after publishers' standard downloads, and others of each kind."""

import csv
import io
import zipfile
from datetime import date
from pathlib import Path

import pytest

from prism.errors import DataError
from prism.ingestion.files import read_newest, read_path
from tests.commands import prism
from tests.ingestion.publishers import zipped
from tests.ingestion.support import CLEAN, GDP, read, workbook

FOLDER = Path(__file__).parent / "downloads"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
ALSO_HAS = {
    "dates-across-twice.csv": {"MEN.UNEMPLOYMENT", "WOMEN.EMPLOYMENT"},
    "label-written-once.csv": {"EMPLOYMENT.ADJUSTED"},
    "long-heading.csv": {"ACCOUNTS_OF_THE_NATION_SPENDING_SIDE_F_758A483B"},
    "scale-code-column.csv": {"SDL"},
    "updated-row.csv": {"ZZ.M.YIELD5", "ZZ.M.YIELD9"},
}
Q1, Q2, FEBRUARY, LAST_YEAR = date(2022, 1, 1), date(2022, 4, 1), date(2022, 2, 1), date(2021, 1, 1)
A, B, MONTHS, YEARS = {Q1: 1, Q2: 2}, {Q1: 3, Q2: 4}, {Q1: 5, FEBRUARY: 6}, {LAST_YEAR: 8, Q1: 9}
WORDS = "word " * 40
KINDS = {
    "each column at its own finest": (
        "Title,An a,A b,A c\nCDID,A,B,C\nRelease Date,14-02-2023,14-02-2023,14-02-2023\nImportant Notes,,,\n"
        "2021,7,7,8\n2022,7,7,9\n2022 Q1,1,7,\n2022 Q2,2,7,\n2022 JAN,,5,\n2022 FEB,,6,",
        {"A": A, "B": MONTHS, "C": YEARS},
    ),
    "each row at its own finest": (
        "Name,2021,2022,2022Q1,2022Q2,2022M1,2022M2,Base Year\nA,7,7,1,2,,,2010\nB,7,7,7,7,5,6,\nC,8,9,,,,,",
        {"A": A, "B": MONTHS, "C": YEARS},
    ),
    "frequencies and half-years in a stack": (
        "series,date,value\nA,2022,7\nA,2022-S1,7\nA,2022-Q1,1\nA,2022-Q2,2\nC,2021,8\nC,2022,9",
        {"A": A, "C": YEARS},
    ),
    "one frequency in two spellings": ("date,A\n2022Q1,1\n2022-04-01,2", {"A": A}),
    "decimal years": ("date,A\n2022,1\n2022.25,2", {"A": A}),
    "codes beside a value": (
        "REF_DATE,GEO,UOM,UOM_ID,SCALAR_ID,COORDINATE,VALUE,DECIMALS\n2022-01,X,Persons,249,3,1.1,5,1\n"
        "2022-02,X,Persons,249,3,1.1,6,1",
        {"X": MONTHS},
    ),
    "a constant of each member": (
        "country,date,value,weight\nA,2022Q1,1,7\nA,2022Q2,2,7\nB,2022Q1,3,8\nB,2022Q2,4,8",
        {"A": A, "B": B},
    ),
    "series with the names of descriptions": (
        "date,units,multiplier,obs\n2022Q1,1,3,1\n2022Q2,2,4,2",
        {"UNITS": A, "MULTIPLIER": B, "OBS": A},
    ),
    "a member written once": (
        "country,date,value\nA,2022Q1,1\n,2022Q2,2\nB,2022Q1,3\n,2022Q2,4",
        {"A": A, "B": B},
    ),
    "notes that are no labels": (
        "note,date,A\nfirst,2021Q3,\n,2021Q4,\nbreak,2022Q1,1\n,2022Q2,2",
        {"A": A},
    ),
    "sections": (
        ",2022Q1,2022Q2\nYoung men,,\nJobs,1,2\nOld men,,\nJobs,3,4",
        {"YOUNG_MEN.JOBS": A, "OLD_MEN.JOBS": B},
    ),
    "years across twice": (
        ",Men,,Women,\nMeasure,2021,2022,2021,2022\nJobs,8,9,1,2",
        {"MEN.JOBS": YEARS, "WOMEN.JOBS": {LAST_YEAR: 1, Q1: 2}},
    ),
    "a header block in German": (
        ";B.M.X;B.M.X_FLAGS\n;Kredite p.a.;\nEinheit;Prozent;\nStand vom;2023-05-02;\nDezimalstellen;1;\n"
        "2022-01;5,0;\n2022-02;6,0;Vorläufig",
        {"B.M.X": MONTHS},
    ),
    "long labels": (
        f"ISO,Code,About,2021,2022\nX,P,{WORDS},8,9\nX,Q,{WORDS}too,,2\nY,P,{WORDS},,1",
        {"X.P": YEARS, "X.Q": {Q1: 2}, "Y.P": {Q1: 1}},
    ),
    "a long heading with its key": (f"date,{WORDS}(ICP.M.U2)\n2022Q1,1\n2022Q2,2", {"ICP.M.U2": A}),
}


@pytest.mark.parametrize("name", sorted({row["file"] for row in EXPECTED}))
def test_a_download_is_stored_with_the_right_values_and_no_other_series(name):
    expected = [row for row in EXPECTED if row["file"] == name]
    assert prism("ingest", "--from", FOLDER / name).code == 0
    for row in expected:
        values = dict(csv.reader(prism("data", "series", row["series"], "--csv").out.splitlines()))
        assert float(values[row["date"]]) == float(row["value"])
    names = {row["series"] for row in expected} | ALSO_HAS.get(name, set())
    assert {one.series_id for one in read_path(FOLDER / name)} == names


@pytest.mark.parametrize("kind", KINDS)
def test_others_of_each_kind(kind):
    text, expected = KINDS[kind]
    assert read(f"{text}\n", "X.csv") == expected


@pytest.mark.parametrize(
    ("name", "frequency"),
    [
        ("frequencies-stacked.csv", "quarterly"),
        ("years-among-months.csv", "monthly"),
        ("annual-and-quarterly-sheets.xlsx", "quarterly"),
    ],
)
def test_the_frequency_that_is_taken_is_said(name, frequency, capsys):
    read_path(FOLDER / name)
    assert capsys.readouterr().err.count(f"The finest is taken: {frequency}.") == 1


@pytest.mark.parametrize(
    "text",
    [
        (FOLDER / "unit-changes-midway.csv").read_text(),
        "REF_AREA,UNIT_MULT,TIME_PERIOD,OBS_VALUE\nDE,6,2023-Q1,1500\nDE,9,2023-Q2,1.6\n",
        "date,GDP,Unit\n2023Q1,1500,Millions\n2023Q2,1.6,Billions\n",
        "series,date,value,PowerCode Code\nA,2023Q1,1500,6\nA,2023Q2,1.6,9\n",
    ],
)
def test_a_unit_that_changes_within_a_series_is_refused(text):
    with pytest.raises(DataError, match="line 3: the unit changes within a series"):
        read(text)


def test_an_unreadable_member_is_named_and_stops_no_other(capsys):
    content = zipped(
        {"typo.csv": "date,A\n2022Q1,1\n2022Q2,x\n", "cut.csv": "date,B\n2022Q1,7\n", "GDP.csv": CLEAN}
    )
    assert read(content.replace(b"2022Q1,7", b"2022Q1,8"), "all.zip") == {"GDP": GDP}
    said = capsys.readouterr().err
    assert "all.zip/typo.csv, line 3: 'x' is not a number" in said and "cut.csv cannot be unpacked" in said
    Path("all.zip").write_bytes(content)
    assert {one.series_id for one in read_newest("all.zip", ())} == {"B", "GDP"}
    with pytest.raises(DataError, match=r"typo\.csv, line 2"):
        read(zipped({"typo.csv": "date,A\n2022Q7,1\n"}), "all.zip")


def test_an_unreadable_sheet_is_named_and_stops_no_other(capsys):
    good, typo = (
        [["date", "A"], ["2022Q1", 1], ["2022Q2", 2]],
        [["date", "B"], ["2022Q1", 1], ["2022Q2", "x"]],
    )
    with zipfile.ZipFile(io.BytesIO(workbook(Cut=typo, Typo=typo, Notes=[["Words"]], Good=good))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].partition(b"</row>")[0]
    assert read(zipped(parts), "book.xlsx") == {"A": A}
    said = capsys.readouterr().err
    assert "sheet 'Cut' cannot be opened" in said and "sheet 'Typo', row 3" in said and "Notes" not in said
