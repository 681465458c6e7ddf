"""SDMX's messages and services, vintages in a column, and to whom other countries' series are credited."""

import json
import sys
from datetime import date

import pandas as pd
import pytest

from prism.errors import DataError
from prism.ingestion.fetch import fetch_all
from prism.ingestion.files import read_content, read_path
from prism.ingestion.ingest import decide, ingest
from prism.ingestion.sample import sample_series
from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from prism.recipes.recipe import Recipe
from prism.scheduler.tick import refresh
from prism.settings import SourceSettings, load_settings
from tests.commands import prism
from tests.ingestion.publishers import reply
from tests.ingestion.support import read, workbook

Q1, Q2, Q3 = date(2022, 1, 1), date(2022, 4, 1), date(2022, 7, 1)
DE, FR = {Q1: 1.125, Q2: 2.25}, {Q1: 3, Q2: 4}
BOTH = {"Q.DE": DE, "Q.FR": FR}
SCHEMAS = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"


def period(day):
    return f"{day.year}-Q{day.month // 3 + 1}"


def message(root, data):
    return (
        f'<?xml version="1.0"?><m:{root} xmlns:m="{SCHEMAS}/message" xmlns:g="{SCHEMAS}/data/generic" '
        f'xmlns:c="{SCHEMAS}/common"><m:Header><m:ID>1</m:ID><m:Test>false</m:Test>'
        '<m:Prepared>2022-09-01T00:00:00</m:Prepared><m:Sender id="X"/>'
        '<m:Structure structureID="S" dimensionAtObservation="TIME_PERIOD"><c:Structure>'
        '<Ref agencyID="X" id="S" version="1.0"/></c:Structure></m:Structure></m:Header>'
        f'<m:DataSet structureRef="S">{data}</m:DataSet></m:{root}>'
    ).encode()


def generic(**areas):
    def series(area, values):
        key = f'<g:SeriesKey><g:Value id="FREQ" value="Q"/><g:Value id="AREA" value="{area}"/></g:SeriesKey>'
        about = '<g:Attributes><g:Value id="UNIT_MULT" value="6"/></g:Attributes>'
        points = "".join(
            f'<g:Obs><g:ObsDimension value="{period(d)}"/><g:ObsValue value="{v}"/></g:Obs>'
            for d, v in (values | {Q3: "NaN"}).items()
        )
        return f"<g:Series>{key}{about}{points}</g:Series>"

    return message("GenericData", "".join(map(series, areas, areas.values())))


def specific(**areas):
    def series(area, values):
        points = "".join(f'<Obs TIME_PERIOD="{period(d)}" OBS_VALUE="{v}"/>' for d, v in values.items())
        return f'<Series FREQ="Q" AREA="{area}" UNIT_MULT="6" TITLE="In {area}">{points}</Series>'

    return message("StructureSpecificData", "".join(map(series, areas, areas.values())))


def as_json(flat):
    def dimension(name, *codes):
        return {"id": name, "values": [{"id": code} for code in codes]}

    key = [dimension("FREQ", "Q"), dimension("AREA", "DE", "FR")]
    time = [dimension("TIME_PERIOD", "2022-Q1", "2022-Q2")]
    points = {f"0:{n}": {str(t): [v] for t, v in enumerate(one.values())} for n, one in enumerate((DE, FR))}
    if flat:
        data = {"observations": {f"{k}:{t}": v for k, own in points.items() for t, v in own.items()}}
        return json.dumps(
            {"data": {"dataSets": [data], "structures": [{"dimensions": {"observation": key + time}}]}}
        )
    data = {"series": {k: {"observations": own} for k, own in points.items()}}
    return json.dumps({"dataSets": [data], "structure": {"dimensions": {"series": key, "observation": time}}})


@pytest.mark.parametrize(
    "content", [generic(DE=DE, FR=FR), specific(DE=DE, FR=FR), as_json(True), as_json(False)], ids=range(4)
)
def test_each_form_of_message_gives_the_same_series_and_half_of_one_is_refused(content):
    assert read(content, "data.xml") == BOTH
    with pytest.raises(DataError, match="is not whole SDMX"):
        read(content[:-30], "data.xml")


def test_a_unit_that_changes_in_a_message_is_refused():
    with pytest.raises(DataError, match="the unit changes"):
        read(specific(DE=DE).replace(b'OBS_VALUE="2.25"', b'OBS_VALUE="2.25" UNIT_MULT="9"'), "data.xml")


def test_a_folder_takes_messages_and_ignores_other_xml_and_json(tmp_path):
    files = {"output.xml": generic(DE=DE), "manifest.json": b'{"run": 1}', "layout.xml": b"<page/>"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert {one.series_id: one.values for one in read_path(tmp_path)} == {"OUTPUT": DE}


def test_real_messages(abroad, capsys):
    found = {one.series_id: one.values for one in read_path(abroad / "sdmx")}
    assert "oecd_part2.json has no dimension of time" in capsys.readouterr().err
    assert len(found) == 33 + 4 + 1 + 1 and len(found["IMF_PCPS"]) == 1
    library = pytest.importorskip("sdmx")
    theirs = library.to_pandas(library.read_sdmx(abroad / "sdmx/ecb_exr_usd.xml"))
    assert list(found["ECB_EXR_USD"].values()) == theirs.tolist()
    points = (abroad / "sdmx/oecd_mei.xml").read_text().count("<ObsValue")
    assert sum(len(values) for name, values in found.items() if "PRMNTO01" in name) == points


def vintages(content, name="X.csv"):
    content = content.encode() if isinstance(content, str) else content
    return {(one.series_id, str(one.vintage)): one.values for one in read_content(content, name)}


def test_an_edition_is_whole_and_stands_from_the_end_of_its_month():
    rows = [
        ("202205", "2022-Q1", 1),
        ("202208", "2022-Q1", 2),
        ("202208", "2022-Q2", 3),
        ("202211", "2022-Q2", 9),
    ]
    text = "edition,time_period,value\n" + "".join(f"{e},{t},{v}\n" for e, t, v in rows)
    expected = {"2022-05-31": {Q1: 1}, "2022-08-31": {Q1: 2, Q2: 3}, "2022-11-30": {Q2: 9}}
    assert vintages(text) == {("X", day): values for day, values in expected.items()}
    assert vintages(text.replace(",2022-", ".0,2022-")) == vintages(text)  # as pandas may write it
    for header in "LOCATION,Edition,TIME,Value", "REF_AREA,EDITION,TIME_PERIOD,OBS_VALUE":
        text = header + "".join(f"\n{area},{e},{t},{v}" for area in ("DE", "FR") for e, t, v in rows)
        assert vintages(text) == {(a, day): values for a in ("DE", "FR") for day, values in expected.items()}


def test_the_ecbs_history_with_a_correction_within_a_day_and_a_deletion():
    text = """KEY,TIME_PERIOD,OBS_VALUE,ACTION,VALID_FROM,VALID_TO
R.Q,2022-Q1,1,Replace,2022-06-14T15:30:00+02:00,2022-09-13T09:00:00+02:00
R.Q,2022-Q1,7,Replace,2022-09-13T09:00:00+02:00,2022-09-13T15:30:00+02:00
R.Q,2022-Q1,2,Replace,2022-09-13T15:30:00+02:00,
R.Q,2022-Q2,3,Replace,2022-09-13T15:30:00+02:00,
R.Q,2022-Q1,,Delete,,2022-12-13T15:30:00+01:00
"""
    expected = {"2022-06-14": {Q1: 1}, "2022-09-13": {Q1: 2, Q2: 3}, "2022-12-13": {Q2: 3}}
    assert vintages(text) == {("X", day): values for day, values in expected.items()}


def test_a_sheet_of_vintages_takes_the_day_of_release_or_else_the_quarters_last():
    rows = [["Output"], ["", date(2022, 5, 25)], ["time", "2022q2", "2022q3"], [Q1, 1, 2], [Q2, "", 3]]
    expected = {("OUTPUT", "2022-05-25"): {Q1: 1}, ("OUTPUT", "2022-09-30"): {Q1: 2, Q2: 3}}
    assert vintages(workbook(Output=rows), "X.xlsx") == expected
    with pytest.raises(DataError, match="dates both down and across"):
        vintages("time,2021q3,2021q4\n2022Q1,1,2\n2022Q2,,3\n")  # forecasts


def test_the_swiss_workbook_agrees_with_its_reshaped_copies(abroad):
    book = read_path(abroad / "switzerland/realtime_database.xlsx", ["GDP", "CPI_SA"])
    for name in "GDP", "CPI_SA":
        ours = {one.vintage: one.values for one in book if one.series_id == name}
        theirs = {
            one.vintage: one.values for one in read_path(abroad / f"switzerland/reshaped/CH_{name}.csv")
        }
        assert ours.keys() == theirs.keys()
        assert all(ours[day] == pytest.approx(theirs[day], rel=1e-7) for day in ours)


def test_real_editions_and_iris_databanks(abroad):
    table = pd.read_csv(path := abroad / "slovakia/gdp_editions.csv")
    found = {int(f"{one.vintage:%Y%m}"): list(one.values.values()) for one in read_path(path)}
    assert found == {
        edition: own.sort_values("time_period")["value"].tolist() for edition, own in table.groupby("edition")
    }
    for path in abroad.glob("guatemala/2024-0?/*.csv"):
        table = pd.read_csv(path, skiprows=[1], index_col=0, encoding="cp1252")
        found = {one.series_id: list(one.values.values()) for one in read_path(path)}
        assert found == {name.upper(): column.dropna().tolist() for name, column in table.items()}


def test_a_common_name_is_credited_to_a_us_publisher_only_with_us_figures(engine):
    american = sample_series()["GDP"].values
    swiss = RawSeries.from_values("GDP", {day: 9 * value for day, value in american.items()}, "swiss.csv")
    assert View(files=[swiss]).read(["GDP"])["GDP"].publisher == ""
    ingest(engine, [swiss])
    assert View(engine).read(["GDP"])["GDP"].publisher == ""
    ingest(engine, [RawSeries.from_values("GDP", american, "GDP.csv")], accept=True)
    assert View(engine).read(["GDP"])["GDP"].publisher == "BEA"
    assert ingest(engine, [swiss]).held and decide(engine, "GDP", accept=True)
    assert View(engine).read(["GDP"])["GDP"].publisher == ""


@pytest.fixture
def agencies(publishers):
    """Settings in which every agency's address leads to the local server."""
    pytest.importorskip("sdmx")
    publishers.files |= {"Q.DE": generic(DE=DE), "Q.FR": specific(FR=FR), "Q.": generic(DE=DE, FR=FR)}
    urls = {name: f"{publishers.url}/{name}" for name in ("ECB", "Eurostat", "OECD", "IMF", "BIS", "OURS")}
    return lambda **changes: publishers.settings(sdmx_urls=urls, **changes)


def test_each_agencys_series_is_stored_under_its_name_and_no_us_publisher_is_called(
    engine, publishers, agencies
):
    names = "ECB", "Eurostat", "OECD", "IMF", "BIS", "OURS"
    also = [f"{name}_X={name}:A.B,DSD@DF,1.0/Q.DE" for name in names]
    report = fetch_all(engine, agencies(extra_series=["gdp=ECB:MNA/Q.FR"]), also=[*also, "GDP"], us=False)
    assert not report.failures and not report.lacking
    stored = View(engine).read(["GDP", *(f"{name.upper()}_X" for name in names)]).values()
    assert [(one.publisher, one.values) for one in stored] == [("ECB", FR), *((name, DE) for name in names)]
    assert publishers.requests == ["/ECB/data/MNA/Q.FR", *(f"/{n}/data/A.B,DSD@DF,1.0/Q.DE" for n in names)]


@pytest.mark.parametrize(
    ("source", "fault", "reason"),
    [
        ("ECB:MNA/Q.DE", reply(status=404), "has no data for MNA/Q.DE"),
        ("ECB:MNA/Q.DE", reply(generic(DE=DE)[:-80]), "is not whole SDMX"),
        ("ECB:MNA/Q.DE", reply(generic()), "has no observations"),
        ("ECB:MNA/Q.DE", reply(b"<html>Busy</html>"), "a web page"),
        ("ECB:MNA/Q.", None, "matches 2 series, such as Q.DE and Q.FR"),
        ("ECBB:MNA/Q.DE", None, "Did you mean 'ECB'"),
    ],
    ids=range(6),
)
def test_a_failure_is_explained_and_no_us_series_stands_in(
    engine, publishers, agencies, source, fault, reason
):
    publishers.faults["Q.DE"] = [fault]
    (failure,) = fetch_all(engine, agencies(), also=[f"GDP={source}"], only=["GDP"]).failures
    assert reason in failure.reason and not View(engine).read(["GDP"])


def test_a_missing_extra_or_a_misspelt_source_is_explained(engine, agencies, monkeypatch):
    with pytest.raises(DataError, match="Write NAME=AGENCY:FLOW/KEY"):
        fetch_all(engine, agencies(), also=["GDP=ECB/MNA"], us=False)
    monkeypatch.setitem(sys.modules, "sdmx", None)
    (failure,) = fetch_all(engine, agencies(), also=["GDP=ECB:MNA/Q.DE"], us=False).failures
    assert "prism-dsge[sdmx]" in failure.reason


def test_the_command_and_the_scheduler_fetch_only_what_a_foreign_recipe_reads(
    engine, publishers, agencies, monkeypatch
):
    monkeypatch.setattr(Recipe, "reads_us_data", False)
    monkeypatch.setattr("prism.scheduler.configured.to_fetch", lambda model, run: ["EA=ECB:MNA/Q.DE"])
    publishers.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_SOURCES__SDMX_URLS__ECB", f"{publishers.url}/ECB")
    assert list(load_settings().sources.sdmx_urls.values()) == [f"{publishers.url}/ECB"]
    assert prism("ingest", "--fetch").code == 0
    assert prism("data", "series", "EA", "--csv").out.split() == ["date,value", f"{Q1},1.125", f"{Q2},2.25"]
    assert refresh(engine, load_settings(), date.today()).changed
    assert publishers.requests == ["/ECB/data/MNA/Q.DE"] * 2


def test_a_list_in_a_variable_keeps_a_dataflows_commas():
    entries = "M2SL", "X=OECD:OECD.SDD,DSD@DF,1.0/Q.DE", "GS5"
    assert SourceSettings(extra_series=",".join(entries)).extra_series == entries
