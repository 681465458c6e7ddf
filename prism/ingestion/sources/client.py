"""HTTP with time-outs, retries and a rate limit, and with errors and logs that never quote a secret."""

import logging
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import HTTPError, ReadTimeoutError

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.sdmx_messages import is_sdmx
from prism.ingestion.reading.text import is_web_page
from prism.ingestion.sources.sites import FRED, Site
from prism.settings import SourceSettings

_PASSING = frozenset({408, 423, 429, 500, 502, 503, 504})
_LONGEST_WAIT = 120.0
_TIMEOUTS_PER_REPLY = 10  # a reply that trickles in gets this many time-outs' worth of time in all
_FAILURES_UNTIL_DOWN = 3
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_KEY = re.compile(r"(api_key=)[^&\s\"']+")
_ERROR_MESSAGE = re.compile(rb"""error_message"\s*:\s*"((?:[^"\\]|\\.)*)|<error [^>]*message="([^"]*)""")


def _hide_key(record: logging.LogRecord) -> bool:
    record.msg, record.args = _KEY.sub(r"\1***", record.getMessage()), ()
    return True


class NotFound(DataError):
    """The site answered, and does not have it."""


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    retry_after: str
    conditions: dict[str, str]  # the headers that ask for it only if it has changed since

    @property
    def unchanged(self) -> bool:
        return self.status == 304


class Client:
    """The requests to one publisher. After a few failures in a row it is taken to be down."""

    def __init__(
        self, sources: SourceSettings, sleep: Callable[[float], None] = time.sleep, site: Site = FRED
    ) -> None:
        self._sources, self._sleep, self._site = sources, sleep, site
        self._session = requests.Session()
        self._session.headers["User-Agent"] = site.user_agent(sources)
        self._session.headers["Accept"] = site.accept
        self._next_request = 0.0
        self._failures: list[str] = []
        # FRED takes the key only in the query, and urllib3 logs queries.
        for name in ("connectionpool", "connection", "poolmanager", "util.retry"):
            logging.getLogger(f"urllib3.{name}").addFilter(_hide_key)

    def close(self) -> None:
        self._session.close()

    def get(self, url: str, query: Mapping[str, str | int] | None = None) -> bytes:
        return self.request(url, query).body

    def request(
        self,
        url: str,
        query: Mapping[str, str | int] | None = None,
        conditions: Mapping[str, str] | None = None,
        json: Any = None,
    ) -> Reply:
        """A GET, or with `json` a POST. urllib3's own retries neither cover bodies nor keep to a rate."""
        host = urlsplit(url).hostname
        if len(self._failures) >= _FAILURES_UNTIL_DOWN:
            raise DataError(self._failures[-1])
        for attempt in range(self._sources.retries + 1):
            self._keep_to_rate()
            wait = self._sources.backoff * 2**attempt
            try:
                reply = self._send(url, query, conditions, json)
            except (requests.RequestException, HTTPError, TimeoutError) as error:
                problem = self._describe(error)  # not its text, which quotes the query
            else:
                if reply.status == 200 or (reply.unchanged and conditions):
                    self._failures.clear()
                    return reply if reply.unchanged else self._with_data(reply, host)
                problem = f"answered {reply.status}{_explanation(reply.body, query, json)}"
                if reply.status not in _PASSING:
                    kind = NotFound if reply.status == 404 else DataError
                    raise kind(f"{host} {problem}. {self._site.advice(reply.status)}")
                wait = max(wait, float(reply.retry_after)) if reply.retry_after.isdecimal() else wait
            if attempt < self._sources.retries:
                self._sleep(min(wait, _LONGEST_WAIT))
        advice = f"Try again later, or check the network, and {self._site.addresses} under [sources]."
        if problem.startswith("timed out"):
            advice += (
                f" Some sites ignore a client that they dislike: try another user_agents.{self._site.key}."
            )
        self._failures.append(f"{host} {problem} (attempts: {attempt + 1}). {advice}")
        raise DataError(self._failures[-1])

    def _with_data(self, reply: Reply, host: str | None) -> Reply:
        """Some sites answer a wrong name with a page and status 200, and so does a proxy that blocks them."""
        top = reply.body[:1000].decode("utf-8-sig", errors="replace")
        if top.strip() and (not is_web_page(top) or is_sdmx(reply.body)):
            return reply
        raise DataError(
            f"{host} answered with {'a web page' if top.strip() else 'an empty body'}, not data. Try again "
            f"later, or check {self._site.addresses} under [sources], and that no proxy blocks the site."
        )

    def _keep_to_rate(self) -> None:
        if (wait := self._next_request - time.monotonic()) > 0:
            self._sleep(wait)
        self._next_request = time.monotonic() + 60 / self._sources.requests_per_minute

    def _send(
        self,
        url: str,
        query: Mapping[str, str | int] | None,
        conditions: Mapping[str, str] | None,
        json: Any,
    ) -> Reply:
        proxy, timeout = self._sources.proxy, self._sources.timeout
        proxies = dict.fromkeys(("http", "https"), proxy.get_secret_value()) if proxy else None
        deadline = time.monotonic() + _TIMEOUTS_PER_REPLY * timeout
        body = bytearray()
        with self._session.request(
            "GET" if json is None else "POST",
            url,
            params=query,
            headers=conditions,
            json=json,
            timeout=timeout,
            proxies=proxies,
            stream=True,
        ) as reply:
            while chunk := reply.raw.read1(2**16, decode_content=True):
                body += chunk
                limits.check_bytes(len(body), limits.REPLY_BYTES, f"The reply from {urlsplit(url).hostname}")
                if time.monotonic() > deadline:
                    raise TimeoutError
            since = {ask: reply.headers[name] for name, ask in _CONDITIONS.items() if name in reply.headers}
            return Reply(reply.status_code, bytes(body), reply.headers.get("Retry-After", ""), since)

    def _describe(self, error: Exception) -> str:
        if isinstance(error, requests.exceptions.ProxyError):
            return "cannot be reached through the proxy"
        if isinstance(error, requests.exceptions.SSLError):
            return "failed the TLS check (REQUESTS_CA_BUNDLE can name your network's certificates)"
        if isinstance(error, requests.Timeout | ReadTimeoutError | TimeoutError):
            return f"timed out after {self._sources.timeout:g} seconds"
        return "broke off in mid-reply" if isinstance(error, HTTPError) else "cannot be reached"


def _explanation(body: bytes, query: Mapping[str, str | int] | None, json: Any) -> str:
    """FRED's own words, whatever content type it claims."""
    match = _ERROR_MESSAGE.search(body)
    if match is None:
        return ""
    text = (match[1] or match[2] or b"").decode(errors="replace")
    if key := (query or {}).get("api_key") or (json or {}).get("registrationkey"):
        text = text.replace(str(key), "***")
    return f" ({' '.join(text.split())[:300].rstrip('.')})"
