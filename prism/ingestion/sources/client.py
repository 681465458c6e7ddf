"""HTTP with time-outs, retries and a rate limit, and with errors and logs that never quote a secret."""

import logging
import re
import time
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import HTTPError, ReadTimeoutError

from prism.errors import DataError
from prism.ingestion.reading import limits
from prism.settings import SourceSettings
from prism.version import VERSION

_PASSING = frozenset({408, 423, 429, 500, 502, 503, 504})
_LONGEST_WAIT = 120.0
_TIMEOUTS_PER_REPLY = 10  # a reply that trickles in gets this many time-outs' worth of time in all
_FAILURES_UNTIL_DOWN = 3
_KEY = re.compile(r"(api_key=)[^&\s\"']+")
_ERROR_MESSAGE = re.compile(rb"""error_message"\s*:\s*"((?:[^"\\]|\\.)*)|<error [^>]*message="([^"]*)""")


def _hide_key(record: logging.LogRecord) -> bool:
    record.msg, record.args = _KEY.sub(r"\1***", record.getMessage()), ()
    return True


class Client:
    """The requests to one publisher. After a few failures in a row it is taken to be down."""

    def __init__(self, sources: SourceSettings, sleep: Callable[[float], None] = time.sleep) -> None:
        self._sources, self._sleep = sources, sleep
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"prism-dsge/{VERSION}"
        self._next_request = 0.0
        self._failures: list[str] = []
        # FRED takes the key only in the query, and urllib3 logs queries.
        for name in ("connectionpool", "connection", "poolmanager", "util.retry"):
            logging.getLogger(f"urllib3.{name}").addFilter(_hide_key)

    def close(self) -> None:
        self._session.close()

    def get(self, url: str, query: Mapping[str, str | int] | None = None) -> bytes:
        """The whole body. The loop is ours because urllib3's neither covers bodies nor keeps to a rate."""
        host = urlsplit(url).hostname
        if len(self._failures) >= _FAILURES_UNTIL_DOWN:
            raise DataError(self._failures[-1])
        for attempt in range(self._sources.retries + 1):
            self._keep_to_rate()
            wait = self._sources.backoff * 2**attempt
            try:
                status, retry_after, body = self._request(url, query)
            except (requests.RequestException, HTTPError, TimeoutError) as error:
                problem = self._describe(error)  # not its text, which quotes the query
            else:
                if status == 200:
                    self._failures.clear()
                    return body
                problem = f"answered {status}{_explanation(body, query)}"
                if status not in _PASSING:
                    raise DataError(f"{host} {problem}. Check the address and the key under [sources].")
                wait = max(wait, float(retry_after)) if retry_after.isdecimal() else wait
            if attempt < self._sources.retries:
                self._sleep(min(wait, _LONGEST_WAIT))
        self._failures.append(
            f"{host} {problem} (attempts: {attempt + 1}). Try again later, or check the network."
        )
        raise DataError(self._failures[-1])

    def _keep_to_rate(self) -> None:
        if (wait := self._next_request - time.monotonic()) > 0:
            self._sleep(wait)
        self._next_request = time.monotonic() + 60 / self._sources.requests_per_minute

    def _request(self, url: str, query: Mapping[str, str | int] | None) -> tuple[int, str, bytes]:
        proxy, timeout = self._sources.proxy, self._sources.timeout
        proxies = dict.fromkeys(("http", "https"), proxy.get_secret_value()) if proxy else None
        deadline = time.monotonic() + _TIMEOUTS_PER_REPLY * timeout
        body = bytearray()
        with self._session.get(url, params=query, timeout=timeout, proxies=proxies, stream=True) as reply:
            while chunk := reply.raw.read1(2**16, decode_content=True):
                body += chunk
                limits.check_bytes(len(body), limits.FILE_BYTES, f"The reply from {urlsplit(url).hostname}")
                if time.monotonic() > deadline:
                    raise TimeoutError
            return reply.status_code, reply.headers.get("Retry-After", ""), bytes(body)

    def _describe(self, error: Exception) -> str:
        if isinstance(error, requests.exceptions.ProxyError):
            return "cannot be reached through the proxy"
        if isinstance(error, requests.exceptions.SSLError):
            return "failed the TLS check (REQUESTS_CA_BUNDLE can name your network's certificates)"
        if isinstance(error, requests.Timeout | ReadTimeoutError | TimeoutError):
            return f"timed out after {self._sources.timeout:g} seconds"
        return "broke off in mid-reply" if isinstance(error, HTTPError) else "cannot be reached"


def _explanation(body: bytes, query: Mapping[str, str | int] | None) -> str:
    """FRED's own words, whatever content type it claims."""
    match = _ERROR_MESSAGE.search(body)
    if match is None:
        return ""
    text = (match[1] or match[2] or b"").decode(errors="replace")
    if key := (query or {}).get("api_key"):
        text = text.replace(str(key), "***")
    return f" ({' '.join(text.split())[:300].rstrip('.')})"
