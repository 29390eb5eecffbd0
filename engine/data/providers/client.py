"""HTTP with bounded waits: one request at a time to a host, and plain reasons for failure."""

import math
import os
import ssl
import threading
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from importlib.metadata import version
from typing import Literal

import httpx

from engine.data.providers.sources import Provider
from engine.data.readers.packing import LARGEST
from engine.errors import EurolensError, SettingsError

Fault = Literal[
    "empty", "queued", "too large", "throttled", "unavailable", "refused", "wrong format"
]
_MOST_REDIRECTS = 5
_MOST_SILENCES = 2
"""Addresses in a row that get no answer before their host is given up."""


class Failure(EurolensError):
    """A request gave no data."""

    def __init__(self, fault: Fault, message: str) -> None:
        super().__init__(message)
        self.fault = fault


class Cancelled(EurolensError):
    """The user stopped the update."""

    def __init__(self) -> None:
        super().__init__("The update was cancelled. The data is unchanged.")


@dataclass(frozen=True)
class Timeouts:
    """How long to wait, in seconds."""

    connect: float = 15
    silence: float = 120
    download: float = 900
    retries: tuple[float, ...] = (2, 8)
    """The pause before each further try."""
    poll: float = 5
    queue: float = 600
    spacing: float = 4
    """Between two requests to a paced provider."""
    cooldown: float = 75
    """The one wait, at most, after a paced provider has said that there are too many."""


class Client:
    """Honours the usual proxy and certificate variables, and `EUROLENS_MIRROR`."""

    def __init__(self, timeouts: Timeouts, stop: threading.Event) -> None:
        self.timeouts, self._stop = timeouts, stop
        self._mirror = os.environ.get("EUROLENS_MIRROR", "").rstrip("/")
        if self._mirror and not self._mirror.startswith(("http://", "https://")):
            raise SettingsError(
                f"Downloads are switched off: EUROLENS_MIRROR is {self._mirror!r}, not an address."
            )
        try:
            self._http = httpx.Client(
                verify=_certificates(),
                timeout=httpx.Timeout(timeouts.silence, connect=timeouts.connect),
            )
        except (ValueError, ImportError, httpx.InvalidURL) as error:
            raise SettingsError(f"The proxy settings cannot be used: {error}") from None
        self._turns: dict[str, threading.RLock] = defaultdict(threading.RLock)
        self._guard = threading.Lock()
        self._closed: dict[str, Failure] = {}
        self._silences: Counter[str] = Counter()
        self._last_asked: dict[str, float] = {}
        self._cooled: set[str] = set()

    def close(self) -> None:
        """Drop every connection."""
        self._http.close()

    def turn(self, url: str) -> threading.RLock:
        """Held while a host is being asked. Concurrent requests push Eurostat into its queue."""
        with self._guard:
            return self._turns[_host(url)]

    def pause(self, seconds: float) -> None:
        """Wait, unless the user cancels."""
        if self._stop.wait(seconds):
            raise Cancelled

    def get(self, url: str, provider: Provider) -> bytes:
        """The body of a successful reply. Only silence and server errors are tried again."""
        host = _host(url)
        with self.turn(url):
            if host in self._closed:
                raise self._closed[host]
            for pause in (0, *self.timeouts.retries):
                self.pause(pause)
                try:
                    status, headers, body = self._ask(url, provider)
                except (httpx.HTTPError, httpx.InvalidURL) as error:
                    failure, silent = Failure("unavailable", _in_words(host, error)), True
                    if "CERTIFICATE_VERIFY_FAILED" in str(error):
                        break
                    continue
                self._silences[host] = 0
                if status == 200:
                    return body
                failure, silent = _refusal(host, status, headers, body), False
                if status < 500 or status == 501:
                    break
            self._silences[host] += silent
            # Asking again after 429 can lengthen a ban.
            if failure.fault == "throttled" or self._silences[host] >= _MOST_SILENCES:
                self._closed[host] = failure
            raise failure

    def _ask(self, url: str, provider: Provider) -> tuple[int, httpx.Headers, bytes]:
        """A paced provider's limit on bursts clears within a minute, so it is waited out once."""
        host, sent = _host(url), {"Accept": provider.accept}
        if not provider.anonymous:
            sent["User-Agent"] = f"Eurolens/{version('eurolens')}"
        if provider.paced and host in self._last_asked:
            self.pause(max(0, self._last_asked[host] + self.timeouts.spacing - time.monotonic()))
        status, headers, body = self._follow(url, sent)
        if status == 429 and provider.paced and host not in self._cooled:
            self._cooled.add(host)
            if (wait := _retry_after(headers) or self.timeouts.cooldown) <= self.timeouts.cooldown:
                self.pause(wait)
                status, headers, body = self._follow(url, sent)
        self._last_asked[host] = time.monotonic()
        return status, headers, body

    def _follow(self, url: str, headers: dict[str, str]) -> tuple[int, httpx.Headers, bytes]:
        deadline = time.monotonic() + self.timeouts.download
        for _ in range(_MOST_REDIRECTS):
            with self._http.stream("GET", self._routed(url), headers=headers) as reply:
                if not reply.has_redirect_location:
                    return reply.status_code, reply.headers, self._body(url, reply, deadline)
                url = str(httpx.URL(url).join(reply.headers["location"]))
        raise Failure("unavailable", f"{_host(url)} redirects in circles.")

    def _routed(self, url: str) -> str:
        """With a mirror, every address goes to it: also those that a reply names."""
        if not self._mirror or url.startswith(f"{self._mirror}/"):
            return url
        return f"{self._mirror}/{url.partition('://')[2]}"

    def _body(self, url: str, reply: httpx.Response, deadline: float) -> bytes:
        declared = reply.headers.get("content-length", "")
        too_large = Failure("too large", f"{_host(url)} sent more than {LARGEST // 10**6} MB.")
        if declared.isdecimal() and int(declared) > LARGEST:
            raise too_large
        body = bytearray()
        for piece in reply.iter_bytes():
            body += piece
            self.pause(0)
            if len(body) > LARGEST:
                raise too_large
            if time.monotonic() > deadline:
                raise Failure("unavailable", f"{_host(url)} sends too slowly.")
        return bytes(body)


def _host(url: str) -> str:
    return url.partition("://")[2].partition("/")[0]


def _certificates() -> ssl.SSLContext:
    """The usual authorities, the operating system's, and a company's own."""
    context = httpx.create_ssl_context(trust_env=False)
    context.load_default_certs()
    for name in ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"):
        try:
            if path := os.environ.get(name):
                context.load_verify_locations(path)
        except OSError as error:
            raise SettingsError(f"{name} ({path}) is not a file of certificates: {error}") from None
    return context


def _in_words(host: str, error: Exception) -> str:
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return (
            f"The certificate of {host} is not trusted. If your company inspects traffic, set "
            "SSL_CERT_FILE to its certificate."
        )
    if isinstance(error, httpx.ProxyError):
        return f"The proxy would not connect to {host} ({error}). Check HTTPS_PROXY."
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout):
        return f"{host} cannot be reached. Behind a proxy, set HTTPS_PROXY."
    if isinstance(error, httpx.TimeoutException):
        return f"{host} did not answer in time."
    return f"The connection to {host} broke off ({error})."


def _retry_after(headers: httpx.Headers) -> int | None:
    seconds = headers.get("retry-after", "")
    return int(seconds) if seconds.isdecimal() else None


def _refusal(host: str, status: int, headers: httpx.Headers, body: bytes) -> Failure:
    if status == 429:
        seconds = _retry_after(headers)
        when = "an hour" if seconds is None else f"{max(1, math.ceil(seconds / 60))} min"
        return Failure("throttled", f"{host} has had too many requests. Try again in {when}.")
    if status == 403 and "cf-mitigated" in headers:
        return Failure(
            "throttled",
            f"{host} took the request for a robot's, as it may after many requests or through a "
            "VPN. Try again in an hour, or open the link in a browser.",
        )
    if status == 413 or b"EXTRACTION_TOO_BIG" in body[:5000]:
        return Failure("too large", f"{host} finds the request too large.")
    if status in (204, 404) or b"<faultcode>100<" in body[:5000]:
        return Failure("empty", f"{host} has nothing under this key; it may have been retired.")
    if status == 407:
        return Failure("refused", "The proxy wants a login. Put it into HTTPS_PROXY.")
    if status >= 500:
        return Failure("unavailable", f"{host} has a fault of its own (HTTP {status}).")
    return Failure("refused", f"{host} refused the request (HTTP {status}).")
