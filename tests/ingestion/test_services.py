"""The Board's release archive, BLS's key, FRED-MD's file names, and a damaged record of a download."""

import json
import logging
from contextlib import closing
from datetime import date

import pandas as pd
import pytest

from prism.db.database import reading, writing
from prism.db.scheduler_state import read_state, write_state
from prism.ingestion.fetch import fetch_all
from prism.ingestion.fetch_panels import COLLECTIONS, Panels
from prism.ingestion.files import read_newest, read_path
from prism.ingestion.sources.client import Client
from prism.ingestion.view import View
from tests.ingestion import agencies
from tests.ingestion.publishers import KEY, reply, zipped
from tests.ingestion.support import read

RATES = "FEDFUNDS", "GS2"


def newest(publishers, names):
    return {name: publishers.vintages[name][max(publishers.vintages[name])] for name in names}


def from_release(publishers):
    return publishers.settings(routes="publishers", h15_url=f"{publishers.url}/FRB_h15_xml.zip")


def test_the_release_archive_gives_the_rates_whether_fetched_or_saved(engine, replay):
    rates = newest(replay, RATES)
    archive = agencies.h15_release(rates)
    replay.faults["FRB_h15_xml.zip"] = [reply(archive[:-500])]
    (failure,) = fetch_all(engine, from_release(replay), only=RATES).failures
    assert "cut short" in failure.reason
    assert not fetch_all(engine, from_release(replay), only=RATES).failures
    assert {name: one.values for name, one in View(engine).read(RATES).items()} == rates
    assert read(archive, "FRB_h15_xml.zip") == rates


@pytest.mark.parametrize("damage", ["{", "[]", '{"conditions": 1, "checksums": {}}', '{"conditions": {}}'])
def test_a_damaged_record_of_a_download_costs_one_download(engine, replay, damage):
    fetch_all(engine, from_release(replay), only=RATES)
    with writing(engine) as connection:
        (name,) = (name for name in read_state(connection) if name.startswith("download"))
        write_state(connection, name, damage)
    once = replay.bytes_sent
    assert not fetch_all(engine, from_release(replay), only=RATES).failures
    assert replay.bytes_sent == 2 * once


def test_a_bls_key_halves_the_requests_and_is_told_to_nobody_else(engine, replay, caplog):
    caplog.set_level(logging.DEBUG)
    settings = replay.settings(routes="publishers", bls_api_key=KEY, bls_api_url=f"{replay.url}/v1/bls-api")
    refusal = {"status": "REQUEST_NOT_PROCESSED", "message": [f"The key:{KEY} provided is invalid."]}
    replay.faults["bls-api"] = [reply(json.dumps(refusal).encode())]
    (failure,) = fetch_all(engine, settings, date(2026, 6, 1), only=["UNRATE"]).failures
    assert "key:*** provided" in failure.reason and "Check bls_api_key" in failure.reason
    assert not fetch_all(engine, settings, date(2026, 6, 1), only=["UNRATE"]).failures
    assert replay.requests == ["/v2/bls-api"] * 5 and {one["registrationkey"] for one in replay.posted} == {
        KEY
    }
    assert View(engine).read(["UNRATE"])["UNRATE"].values == newest(replay, ["UNRATE"])["UNRATE"]
    with reading(engine) as connection:
        store = "".join(connection.connection.iterdump())
    assert KEY not in caplog.text + store + repr(settings)


def panel(value):
    return f"sasdate,PAYEMS\nTransform:,5\n3/1/2025,1\n4/1/2025,{value}\n".encode()


@pytest.mark.parametrize(
    ("files", "members"),
    [
        ({}, {"vintages/FRED-MD-2025m04.csv": panel(1), "vintages/FRED-MD-2025m05.csv": panel(2)}),
        ({}, {"FRED-MD-2025m05.csv": panel(1), "2025-rev-05-md.csv": panel(2)}),
        ({"2025-05-md.csv": panel(1), "2025-rev-05-md.csv": panel(2)}, {}),
    ],
)
def test_fred_md_is_found_by_its_month_and_a_corrected_file_is_preferred(publishers, files, members):
    publishers.files |= files | {"historical-vintages-of-fred-md-2015-01-to-2025-12.zip": zipped(members)}
    with closing(Client(publishers.settings().sources)) as client:
        (found,) = Panels(client, publishers.url, date(2026, 9, 1)).read(COLLECTIONS[0], pd.Period("2025-05"))
    assert found.values[date(2025, 4, 1)] == 2


def test_a_corrected_file_is_preferred_in_a_folder(tmp_path):
    for name, value in ("2025-05-md.csv", 1), ("2025-rev-05-md.csv", 2), ("FRED-MD-2025m05.csv", 1):
        (tmp_path / name).write_bytes(panel(value))
    for (found,) in read_path(tmp_path), read_newest(tmp_path, ["FRED-MD:PAYEMS"]):
        assert found.values[date(2025, 4, 1)] == 2
