"""A loopback server that answers as the providers do, with replies built from a dataset."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pandas as pd

from engine import Dataset
from engine.data.providers.client import Timeouts
from engine.data.providers.sources import load_sources
from tests.data import services
from tests.data.services import zipped as zipped

QUICK = Timeouts(
    connect=5, silence=20, download=20, retries=(0, 0), poll=0, queue=20, spacing=0, cooldown=0
)
QUEUED = (
    '<env:Envelope xmlns:env="urn:e"><env:Body><ns0:syncResponse xmlns:ns0="urn:s"><queued>'
    "<id>6e3f-41aa</id><status>SUBMITTED</status></queued></ns0:syncResponse></env:Body>"
    "</env:Envelope>"
)


class Replay(ThreadingHTTPServer):
    """`faults` maps a pattern in an address to what happens in place of the reply.

    That is a status, a body, a tuple (status, body, headers), a function of the request, or a list
    of these that is used up in turn. None is the usual reply.
    """

    daemon_threads = True

    def __init__(self, series, files=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.series, self.files = series, files or {}
        self.faults, self.asked = {}, []
        self.nuts_versions = ("2021", "2024")
        self.released = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """A client that has given up is no news."""

    def count(self, pattern):
        return sum(bool(re.search(pattern, address)) for address in self.asked)

    def hang(self, request):
        self.released.wait(30)

    def reply(self, address, agent="a browser"):
        return services.answer(self, address, agent)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        # As a proxy, the server is sent whole addresses.
        address = unquote(re.sub(r"^(http://[^/]+)?/", "", self.path))
        self.server.asked.append(address)
        found = (fault for key, fault in self.server.faults.items() if re.search(key, address))
        reply = next(found, None)
        if isinstance(reply, list):
            reply = reply.pop(0) if reply else None
        if callable(reply):
            if (reply := reply(self)) is None:
                return
        elif reply is None:
            reply = self.server.reply(address, self.headers["User-Agent"])
            if reply is None:
                return
        if isinstance(reply, int):
            reply = reply, b"", {}
        status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
        body = body.encode() if isinstance(body, str) else body
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def recent(geos, frequency="M", length=30, lag=1, level=1.0):
    """Made-up rows that end `lag` periods ago, so that they are fresh whenever the test runs."""
    span = pd.period_range(end=pd.Period.now(frequency) - lag, periods=length)
    texts = span.astype(str).str.replace("Q", "-Q")
    return pd.DataFrame(
        [
            (geo, text, level + at + step / 8)
            for at, geo in enumerate(geos)
            for step, text in enumerate(texts)
        ],
        columns=["geo", "period", "value"],
    )


def address_of(name, attempt=0):
    """Where a series is asked for, as the server sees it."""
    sources = load_sources()
    chosen = sources.series[name].attempts[attempt]
    return sources.providers[chosen.provider].urls(chosen)[0].removeprefix("https://")


def assert_holds(folder, name, rows):
    found = Dataset.open(folder).rows(name)
    pd.testing.assert_frame_equal(found, rows.sort_values(["geo", "period"], ignore_index=True))


def only(names, folder):
    """A file for EUROLENS_SOURCES that switches off every source but these."""
    path = folder / "sources.toml"
    path.write_text("".join(f"[{n}]\nfrom = []\n" for n in load_sources().series if n not in names))
    return path
