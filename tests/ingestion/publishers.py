"""A loopback server that behaves as FRED, the Philadelphia Fed and the Board are documented to."""

import io
import json
import threading
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from prism.settings import Settings, SourceSettings
from tests.ingestion.economy import economy
from tests.ingestion.support import workbook

KEY = "0123456789abcdef0123456789abcdef"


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
        self.closing = threading.Event()

    def settings(self, **changes):
        addresses = {"fred_csv_url": "fredgraph.csv", "fred_api_url": "fred", "spf_url": "spf"}
        addresses |= {"frbus_url": "data_only_package.zip", "fred_md_url": "fred-md"}
        sources = {name: f"{self.url}/{path}" for name, path in addresses.items()}
        sources |= {"fred_api_key": None, "retries": 1, "backoff": 0, "requests_per_minute": 1e6}
        return Settings(sources=SourceSettings(**sources | changes))

    def hang(self, _handler):
        self.closing.wait(5)

    def answer(self, path, query):
        name = query.get("id") or query.get("series_id") or path.rpartition("/")[2]
        if self.faults.get(name) and (fault := self.faults[name].pop(0)):
            return fault
        if name in self.files:
            return reply(self.files[name])
        if name not in self.vintages:
            return reply(b"<!DOCTYPE html><html>Page not found</html>")
        history = self.vintages[name]
        if path.endswith("fredgraph.csv"):
            return reply(as_csv(name, history[max(history)]))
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
        self.server.requests.append(self.path)
        parts = urlsplit(self.path)
        with suppress(ConnectionError):
            self.server.answer(parts.path, dict(parse_qsl(parts.query)))(self)

    def log_message(self, *_):
        pass
