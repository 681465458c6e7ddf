"""A loopback server that behaves as FRED and the other publishers are documented to."""

import io
import json
import threading
import zipfile
import zlib
from contextlib import suppress
from datetime import date, timedelta
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from prism.settings import Settings, SourceSettings
from tests.ingestion import agencies
from tests.ingestion.economy import economy
from tests.ingestion.support import workbook

KEY = "0123456789abcdef0123456789abcdef"
ADDRESSES = [name for name in SourceSettings.model_fields if name.endswith("_url")]
PATHS = {
    "fred_csv_url": "fredgraph.csv",
    "fred_api_url": "fred",
    "alfred_csv_url": "alfredgraph.csv",
    "fred_md_url": "fred-md",
    "spf_url": "spf",
    "realtime_url": "realtime",
    "frbus_url": "data_only_package.zip",
    "bea_url": "bea",
    "bls_url": "bls",
    "bls_api_url": "bls-api",
    "h15_url": "Output.aspx?rel=H15",
}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def as_csv(name, values):
    return (f"observation_date,{name}\n" + "".join(f"{d},{v}\n" for d, v in values.items())).encode()


def reply(body=b"", status=200, **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


def conditional(body, with_tag):
    """As a file server answers. The date changes with the content."""
    stamp = zlib.crc32(body) // 4
    name, condition, value = ("ETag", "If-None-Match", f'"{stamp}"')
    if not with_tag:
        name, condition, value = "Last_Modified", "If-Modified-Since", formatdate(stamp, usegmt=True)

    def send(handler):
        unchanged = handler.headers.get(condition) == value
        handler.server.bytes_sent += 0 if unchanged else len(body)
        (reply(status=304) if unchanged else reply(body, **{name: value}))(handler)

    return send


def _files(values):
    def survey(heading, name):
        rows = [[day.year, day.month // 3 + 1, value] for day, value in values[name].items()]
        return workbook(Sheet=[["YEAR", "QUARTER", heading], *rows])

    both = values["LIVINGSTON"], values["BLUECHIP"]
    rows = [
        [f"{d.year}:{d.month // 3 + 1}", *(one.get(d) for one in both)] for d in sorted(both[0] | both[1])
    ]
    history = "OBS,PTR\n" + "".join(f"{d.year}Q{d.month // 3 + 1},{v}\n" for d, v in values["PTR"].items())
    package = {
        "data_only_package/HISTDATA.TXT": history,
        "data_only_package/LONGBASE.TXT": "OBS,PTR\n1970Q1,9",
    }
    return {
        "Inflation.xlsx": survey("INFCPI10YR", "CPI10"),
        "Median_PCE10_Level.xlsx": survey("PCE10", "PCE10"),
        "Additional-CPIE10.xlsx": workbook(Sheet=[["Survey Date", "Livingston", "Blue Chip"], *rows]),
        "data_only_package.zip": zipped(package),
    }


FILES = _files(economy())


class Publishers(ThreadingHTTPServer):
    """`faults[name]` lists the replies that come, in turn, before the right one for a series or a file."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.vintages = {name: {date(2026, 1, 1): values} for name, values in economy().items()}
        self.files, self.faults, self.requests, self.page_size = dict(FILES), {}, [], 100_000
        self.closing, self.agents, self.bytes_sent = threading.Event(), {}, 0
        self.posted = []

    def settings(self, **changes):
        """Every address leads here. The route is FRED's, unless `routes` is given."""
        sources = {name: f"{self.url}/{PATHS[name]}" for name in ADDRESSES}
        sources |= {"fred_api_key": None, "retries": 1, "backoff": 0, "requests_per_minute": 1e6}
        return Settings(sources=SourceSettings(**sources | {"routes": "fred"} | changes))

    def use_in_commands(self, monkeypatch, **changes):
        sources = self.settings(**changes).sources.model_dump(exclude_unset=True, exclude_none=True)
        for name, value in sources.items():
            text = ",".join(value) if isinstance(value, tuple) else str(value)
            monkeypatch.setenv(f"PRISM_SOURCES__{name.upper()}", text)

    def asked(self, text):
        return sum(text in path for path in self.requests)

    def hang(self, _handler):
        self.closing.wait(5)

    def answer(self, path, query, agent):
        name = query.get("id") or query.get("series_id") or path.rpartition("/")[2]
        if self.faults.get(name) and (fault := self.faults[name].pop(0)):
            return fault
        if path.startswith("/bls/") and "@" not in agent:
            return reply(b"<html>Access Denied</html>", 403)
        if name in self.files:
            return conditional(self.files[name], with_tag=name.endswith(".zip"))
        if name in agencies.FILES or name == "bls-api":
            newest = {series: history[max(history)] for series, history in self.vintages.items()}
            if name == "bls-api":
                return reply(agencies.bls_api(newest, query))
            return conditional(agencies.FILES[name](newest), with_tag=False)
        if name not in self.vintages:
            return reply(b"<!DOCTYPE html><html>Page not found</html>")
        history = self.vintages[name]
        if path.endswith("/fredgraph.csv"):
            return reply(as_csv(name, history[max(history)]))
        if path.endswith("alfredgraph.csv"):
            day = date.fromisoformat(query["vintage_date"])
            if not (earlier := [vintage for vintage in history if vintage <= day]):
                return reply(status=404)
            return reply(as_csv(f"{name}_{day:%Y%m%d}", history[max(earlier)]))
        if query.get("api_key") != KEY:
            message = f"Bad Request. The value {query.get('api_key')} for api_key is not registered."
            return reply(json.dumps({"error_message": message}).encode(), 400, Content_Type="text/xml")
        start, end = query.get("realtime_start", str(max(history))), query.get("realtime_end", "9999-12-31")
        if path.endswith("vintagedates"):
            field, rows = "vintage_dates", [str(day) for day in history]
        elif sum(start <= str(day) <= end for day in history) > 2000:
            return reply(b'{"error_message": "Too many vintage dates."}', 400)
        else:
            field, rows = "observations", _clipped_rows(history, start, end)
        offset = int(query["offset"])
        page = {"realtime_start": start, "realtime_end": end, "count": len(rows), "offset": offset}
        return reply(json.dumps(page | {field: rows[offset : offset + self.page_size]}).encode())


def _clipped_rows(history, start, end):
    lasts = [str(day - timedelta(1)) for day in list(history)[1:]] + ["9999-12-31"]
    return [
        {
            "realtime_start": max(str(first), start),
            "realtime_end": min(last, end),
            "date": str(d),
            "value": str(v),
        }
        for (first, values), last in zip(history.items(), lasts, strict=True)
        for d, v in values.items()
        if str(first) <= end and last >= start
    ]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.answer(dict(parse_qsl(urlsplit(self.path).query)))

    def do_POST(self):
        self.server.posted.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.answer(self.server.posted[-1])

    def answer(self, query):
        path, agent = urlsplit(self.path).path, self.headers["User-Agent"]
        self.server.requests.append(self.path)
        self.server.agents[path.rpartition("/")[2]] = agent
        with suppress(ConnectionError):
            self.server.answer(path, query, agent)(self)

    def log_message(self, *_):
        pass
