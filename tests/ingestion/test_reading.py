"""Files as people save them."""

import time
import zipfile
from datetime import date

import pytest

from prism import limits
from prism.errors import DataError
from prism.ingestion.files import read_path
from prism.ingestion.reading.tables import read_tables
from tests.ingestion.support import CLEAN, DAYS, GDP, read, workbook


def dates_of(spelt):
    return list(read("date;X\n" + "".join(f"{day};1\n" for day in spelt.split("|")))["X"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert read(f"Produit intérieur brut\n{CLEAN}".encode(encoding)) == {"GDP": GDP}


@pytest.mark.parametrize(
    "spelt",
    [
        "2023Q3|2023Q4|2024Q1|2024Q2",
        "2023:3|2023:4|2024:1|2024:2",
        "2023:03|2023:04|2024:01|2024:02",
        "2023.3|2023.4|2024.1|2024.2",
        "2023.5|2023.75|2024|2024.25",
        "Q3 2023|4Q23|2024-q1|2024:II",
        "20233|20234|20241|20242",
        "7/1/2023|10/1/2023|1/1/2024|4/1/2024",
        "1/7/2023|1/10/2023|1/1/2024|1/4/2024",
        "9/1/23|12/1/23|3/1/24|6/1/24",
        "30.09.2023|31.12.2023|31.03.2024|30.06.2024",
        "2023-07|2023-10|2024-01|2024-04",
        "Jul-23|1 October 2023|Jan 1, 2024|2024M04",
        "20230701|20231001|20240101|20240401",
        "45108|45200|45292|45383",
        "2023-07-01 00:00:00|2023-10-01T00:00:00Z|2024/01/01|2024-4-1",
    ],
)
def test_spellings_of_quarters(spelt):
    assert dates_of(spelt) == DAYS


@pytest.mark.parametrize(
    "spelt",
    [
        "1959:11|1959:12|1960:1",
        "1959.83|1959.92|1960.00",
        "1959.11|1959.12|1960.01",
        "11/30/59|12/31/59|1/31/60",
    ],
)
def test_spellings_of_months(spelt):
    assert dates_of(spelt) == [date(1959, 11, 1), date(1959, 12, 1), date(1960, 1, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Table 1\nDownloaded,2024-08-01\n\n"
        + CLEAN.replace("\n", "\r\n\r\n")
        + "Source: BEA\nTotal,113905.5",
        CLEAN.replace("date,value\n", ""),
        CLEAN.replace("value", "Billions of dollars"),
        CLEAN.replace("value\n", "value\n,Bil. $\n"),
        CLEAN + CLEAN,
        CLEAN.replace(",", "   "),
        CLEAN.replace(",2", ";2").replace(".", ",").replace("date,value", "Datum;Wert"),
        'date,GDP\n2024Q2,"29,016.7"\n2024Q1,"$28,624.10"\n2023Q4,"28,297"\n2023Q3,27 967.7\n2023Q2,.\n',
        "date\tGDP\n2023Q3\t27.967,7\n2023Q4\t28.297\n2024Q1\t28\xa0624,1\n2024Q2\t2,90167e4\n",
        ",year,quarter,gdp\n0,2023.0,3,27967.7\n1,2023,4,28297\n2,2024,1,28624.1\n3,2024,2,29016.7\n",
        "YEAR,QUARTER,GDP\n2023.0000,3.0000,27967.7\n2023,4,28297\n2024,1,28624.1\n2024,2,29016.7\n",
        "series,2023Q3,2023Q4,2024Q1,2024Q2\nGDP,27967.7,28297,28624.1,29016.7\n",
    ],
)
def test_layouts_and_numbers(text):
    assert read(text) == {"GDP": GDP}


def test_several_series_side_by_side_or_stacked():
    expected = {"A": {DAYS[0]: 1.0, DAYS[1]: -2.0}, "B": {DAYS[1]: 4.5}}
    assert read("a,date,note,b\n1,2023Q3,first,#N/A\n(2),2023Q4,,4.5%\n") == expected
    assert read("series_id,year,period,value\nA,2023,Q03,1\nB,2023,Q04,4.5\nA,2023,Q04,−2\n") == expected


def test_values_with_four_decimals_are_not_months():
    found = read("Zeit,A,B,C,D\n07.2023,1.2024,2.9851,3.0000,4.5000\n")
    assert [values[DAYS[0]] for values in found.values()] == [1.2024, 2.9851, 3.0, 4.5]


def test_a_workbook_with_a_page_of_notes_and_a_title():
    rows = [["Gross domestic product"], [], ["observation_date", "GDP"], *GDP.items()]
    assert read(workbook(Notes=[["From FRED"], ["Updated", date(2024, 8, 1)]], Data=rows)) == {"GDP": GDP}


def test_the_size_of_a_known_series_tells_thousands_from_decimals():
    text = "date;{}\n2024-01;107.811\n2024-02;107.909\n"
    assert read(text.format("CLF16OV"))["CLF16OV"][date(2024, 1, 1)] == 107_811
    assert read(text.format("PCEPILFE"))["PCEPILFE"][date(2024, 1, 1)] == 107.811


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,GDP\n", "no rows with a date"),
        ("date,GDP\n2024Q1,.\n", "no values for GDP.*fred.stlouisfed.org/series/GDP"),
        ("<!DOCTYPE html><html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 3, "neither text nor a workbook"),
        (workbook(Data=list(GDP.items()))[:900], "cannot be opened as a workbook"),
        (CLEAN + "2024-01-01,5\n", "line 6: duplicate date 2024-01-01, with 5 here and 28624.1 at 4"),
        (CLEAN + "2024-13-01,5\n", "line 6: '2024-13-01' is not a date"),
        (CLEAN + ",5\n", "line 6: these numbers have no date"),
        (CLEAN.replace("2023-07-01", "2O23-07-01"), "line 2: '2O23-07-01' is not a date"),
        (CLEAN + "2024-07-01,1e999\n", "line 6: '1e999' is not a number"),
        (CLEAN + "2024-07-01,29,374.9\n", "line 6: '374.9' is in a column without a heading"),
        (CLEAN + '2024-07-01,"29374,9"\n', "line 6: .* another decimal mark"),
        (CLEAN + "2024-07-01", "line 6: the file stops in mid-row"),
        (CLEAN + "date,PCEC\n2020-01-01,3\n", "line 6: a second table"),
        ("date,X\n02/03/2024,1\n05/06/2024,2\n", "line 2: '02/03/2024' may be day first or month first"),
        ("date;X\n2024Q1;1.234\n2024Q2;1.250\n", "line 2: '1.234' may have a decimal mark or a thousands"),
        ("2024Q1,1,2\n2024Q2,3,4\n", "several columns of numbers and no header"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "binary",
)
def test_a_refusal_names_the_file_and_the_cause(content, message):
    with pytest.raises(DataError, match=f"^GDP.csv.*{message}"):
        read(content)


@pytest.mark.slow
def test_input_past_a_limit_is_refused_quickly(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with (
        zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(201):
            member.write(b" " * limits.MEGABYTE)
    (tmp_path / "far.xlsx").write_bytes(workbook(Data={0: ["date"], 1_000_000: [None] * 16_000 + [1]}))
    (tmp_path / "wide.csv").write_text(CLEAN + "," * limits.CELLS)
    started = time.process_time()
    for name, limit in [
        ("big.csv", "50 MB"),
        ("packed.xlsx", "200 MB"),
        ("far.xlsx", "5,0"),
        ("wide.csv", "5,0"),
    ]:
        with pytest.raises(DataError, match=f"over the limit of {limit}"):
            read_path(tmp_path / name)
    assert time.process_time() - started < 3


def test_dates_in_the_last_of_many_columns_under_a_foreign_heading():
    header = ",".join(f"s{column}" for column in range(20))
    rows = [",".join(["1.5"] * 20) + f",2024Q{quarter}" for quarter in (1, 2, 3)]
    (table,) = read_tables("\n".join([f"{header},Kvartal", *rows]).encode(), "wide.csv")
    assert len(table.columns) == 20
    assert table.columns[0].dates == (date(2024, 1, 1), date(2024, 4, 1), date(2024, 7, 1))
