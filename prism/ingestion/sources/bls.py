"""BLS: its flat files, and its API, with a key or without."""

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from prism.errors import DataError
from prism.ingestion.series import RawSeries
from prism.ingestion.sources.rows import Code, Row, as_series, check_file, lines_of_download

if TYPE_CHECKING:  # reading a saved file must not import requests, which is slow
    from prism.ingestion.sources.client import Client

FILES = {
    "pr/pr.data.1.AllData": {
        "PRS85006153": Code("COMPRNFB"),
        "PRS85006033": Code("HOANBS"),
        "PRS85006013": Code("PRS85006013"),
    },
    "jt/jt.data.2.JobOpenings": {"JTS000000000000000JOL": Code("JTSJOL")},
}
# The household survey's one flat file is of hundreds of megabytes, so these always come by the API.
_HOUSEHOLDS = {"LNS14000000": Code("UNRATE"), "LNU00000000": Code("CNP16OV"), "LNS11000000": Code("CLF16OV")}
CODES = _HOUSEHOLDS | {code: one for codes in FILES.values() for code, one in codes.items()}
FIRST_YEAR = 1947
_YEARS_PER_REQUEST, _YEARS_WITH_KEY = 10, 20
_ANNUAL_MEANS = ("M13", "Q05", "A01")
_API = "BLS's reply"


def read_flat_file(path: str, body: bytes) -> list[RawSeries]:
    name, rows = path.rpartition("/")[2], []
    check_file(body, name, b"series_id", "bls_url")
    for line in lines_of_download(body, FILES[path], name):
        if len(cells := [cell.strip() for cell in line.split("\t")]) < 4:
            raise DataError(f"{name} has the row '{line[:60]}', which lacks a value. Try again later.")
        if cells[2] not in _ANNUAL_MEANS:
            rows.append((cells[0], cells[1] + cells[2], cells[3]))
    return as_series(rows, FILES[path], name)


def download(client: "Client", url: str, first_year: int, last_year: int, key: str = "") -> list[RawSeries]:
    """Every series, some years at a time. BLS allows an address 25 requests a day, and a key 500."""
    span = _YEARS_WITH_KEY if key else _YEARS_PER_REQUEST
    url = url.replace("/v1/", "/v2/") if key else url  # only that version takes a key
    rows: list[Row] = []
    # Counted back from the last year, so that no span lies wholly beyond the data.
    for end in range(last_year, first_year - 1, -span):
        start = max(first_year, end - span + 1)
        question = {"seriesid": list(CODES), "startyear": str(start), "endyear": str(end)}
        body = client.request(url, json=question | ({"registrationkey": key} if key else {})).body
        try:
            rows += _rows(body, range(start, end + 1), key)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise DataError(
                f"{_API} is not its usual JSON: it may be cut short. Try again later, or check "
                "bls_api_url under [sources]."
            ) from None
    found = as_series(rows, CODES, _API)
    for one in found:
        # A span that BLS could not serve comes back empty, and is called a success.
        years = {day.year for day in one.dates}
        begins = max(first_year, 2000 if one.series_id == "JTSJOL" else 1959)
        if lacking := set(range(begins, max(*years, last_year - 2) + 1)) - years:
            raise DataError(f"{_API} has nothing for {one.series_id} in {min(lacking)}. Try again later.")
    return found


def _rows(body: bytes, years: range, key: str) -> Iterator[Row]:
    reply = json.loads(body)
    if reply["status"] != "REQUEST_SUCCEEDED":
        said = " ".join(" ".join(map(str, reply.get("message", ()))).split())
        fix = "Check bls_api_key under [sources], or try again tomorrow."
        if key:
            said = re.sub(
                re.escape(key), "***", said, flags=re.IGNORECASE
            )  # BLS quotes a key that it refuses
        else:
            fix = (
                "It allows 25 a day from one address, and a fetch takes about 8. Try again tomorrow, or set "
                "bls_api_key under [sources]."
            )
        raise DataError(f"BLS turned the request down ({said[:300].rstrip('.')}). {fix}")
    for series in reply["Results"]["series"]:
        for point in series["data"] if series["seriesID"] in CODES else ():
            if int(point["year"]) not in years:
                raise DataError("BLS answered for other years than those asked for. Try again later.")
            if point["period"] not in _ANNUAL_MEANS:
                yield series["seriesID"], f"{point['year']}{point['period']}", str(point["value"]).strip()
