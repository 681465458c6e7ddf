"""Folders, archives, the publishers' layouts and ready-made observables."""

import gzip
import shutil
import tarfile
from datetime import date
from math import nan

import pandas as pd
import pytest

from prism.errors import DataError
from prism.ingestion.files import read_path
from prism.ingestion.observables_file import read_observables
from tests.ingestion.support import CLEAN, GDP, read, workbook

FRED_QD = "sasdate,GDPC1,S&P 500\nfactors,0,1\ntransform,5,5\n3/1/2020,10,1\n6/1/2020,11,\n,,\n"


def values_in(path, only=()):
    return {one.series_id: one.values for one in read_path(path, only)}


def test_every_real_file_is_read_as_it_is(us_data):
    found = values_in(us_data)
    for path in set(us_data.glob("*.csv")) - {us_data / "CompositeHWI.csv"}:
        table = pd.read_csv(path, index_col=0, dtype=str).iloc[:, 0].dropna()
        assert found.pop(path.stem) == {date.fromisoformat(day): float(value) for day, value in table.items()}
    firsts = {name: min(values) for name, values in found.items()}
    assert firsts == {
        "HWI": date(1951, 1, 1),
        "PTR": date(1968, 1, 1),
        "BLUECHIP": date(1979, 10, 1),
        "LIVINGSTON": date(1990, 4, 1),
        "CPI10": date(1991, 10, 1),
        "PCE10": date(2007, 1, 1),
    }


def test_a_folder_skips_notes_and_lock_files_and_joins_copies_that_agree(tmp_path):
    for name, text in {"GDP.csv": CLEAN, "README.txt": "Hello", "~$GDP.xlsx": "", "chart.png": ""}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "GDP (1).csv.gz").write_bytes(gzip.compress(f"{CLEAN}2024-07-01,29374.9\n".encode()))
    assert values_in(tmp_path) == {"GDP": GDP | {date(2024, 7, 1): 29374.9}}
    (tmp_path / "other.csv").write_text("date,GDP\n2024-01-01,1\n")
    with pytest.raises(DataError, match=r"GDP is in both .* other.csv, and the two disagree on 2024-01-01"):
        read_path(tmp_path)


def test_a_path_without_data_is_explained(tmp_path):
    with pytest.raises(DataError, match="has no CSV or Excel files"):
        read_path(tmp_path)
    with pytest.raises(DataError, match=r"Cannot read .*GDP.csv: No such file"):
        read_path(tmp_path / "GDP.csv")


def test_vintage_files_keep_to_their_own_names_and_stand_from_the_end_of_their_month(tmp_path):
    (tmp_path / "qd").mkdir()
    (tmp_path / "qd/2020-07.csv").write_text(FRED_QD)
    (tmp_path / "qd/2020-08.csv").write_text(FRED_QD.replace("11,", "12,").replace("3/1", "sasdate,a,b\n3/1"))
    archive = shutil.make_archive("qd", "xztar", tmp_path, "qd")
    q1, q2 = date(2020, 1, 1), date(2020, 4, 1)
    assert [(one.series_id, one.vintage, one.values) for one in read_path(archive, ["gdpc1"])] == [
        ("FRED-QD:GDPC1", date(2020, 7, 31), {q1: 10, q2: 11}),
        ("FRED-QD:GDPC1", date(2020, 8, 31), {q1: 10, q2: 12}),
    ]
    with pytest.raises(DataError, match="no series named GDP"):
        read_path(archive, ["GDP"])


def test_a_real_fred_md_vintage(us_data, tmp_path):
    with tarfile.open(us_data.parent / "vintages/fred_md.tar.xz") as archive:
        member = next(member for member in archive if member.isfile())
        (path := tmp_path / member.name.rpartition("/")[2]).write_bytes(archive.extractfile(member).read())
    table = pd.read_csv(path, skiprows=[1], dtype=str)
    found = values_in(path)
    assert len(found) == table.shape[1] - 1
    assert list(found["FRED-MD:INDPRO"].values()) == [float(text) for text in table["INDPRO"].dropna()]


def test_a_cut_archive_is_refused(tmp_path):
    (tmp_path / "GDP.csv.gz").write_bytes(gzip.compress(CLEAN.encode())[:-20])
    with pytest.raises(DataError, match="cannot be unpacked"):
        read_path(tmp_path)


def test_alfred_columns_are_vintages(tmp_path):
    (tmp_path / "GDP.csv").write_text("observation_date,GDP_20240425,GDP_20240530\n2024-01-01,1,2\n")
    found = [(one.series_id, one.vintage, *one.values.values()) for one in read_path(tmp_path)]
    assert found == [("GDP", date(2024, 4, 25), 1), ("GDP", date(2024, 5, 30), 2)]


def test_survey_means_and_forecasts_are_not_taken_for_the_recipes_series():
    book = workbook(A=[["YEAR", "QUARTER", "PCE10", "UNRATE"], [2024, 1, 2.1, 4]])
    assert set(read(book, "medianLevel.xlsx")) == {"PCE10", "SPF:UNRATE"}
    assert set(read(book, "meanLevel.xlsx")) == {"SPF-MEAN:PCE10", "SPF-MEAN:UNRATE"}
    assert set(read('"OBS","PTR","UNRATE"\n"2024Q1",2,4\n', "HISTDATA.TXT")) == {"PTR"}


def test_observables_keep_their_names_and_holes_become_missing(tmp_path):
    (tmp_path / "data.csv").write_text(
        "quarter;dY;Funds rate;empty\n2001:1;0,5;;\n2000:3;-1,25;2;\n2000:2;1;;\n"
    )
    quarters = pd.period_range("2000Q2", "2001Q1", freq="Q", name="quarter")
    expected = pd.DataFrame(
        {"dY": [1, -1.25, nan, 0.5], "funds_rate": [nan, 2, nan, nan], "empty": nan}, quarters
    )
    pd.testing.assert_frame_equal(read_observables("data.csv", ["funds_rate"]), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,y\n2000-01,1\n2000-02,2\n", "is monthly"),
        ("year,y\n2000,1\n2001,2\n", "one row a year"),
        ("2000Q1,1\n2000Q2,2\n", "no header"),
        ("date,y,y\n2000Q1,1,2\n", "two different columns headed 'y'"),
        ("date,y\n2000Q1,NA\n", "no values"),
    ],
)
def test_unusable_observables_are_explained(tmp_path, text, message):
    (tmp_path / "data.csv").write_text(text)
    with pytest.raises(DataError, match=message):
        read_observables("data.csv")
