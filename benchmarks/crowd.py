"""Simulated users, who send what a browser sends but draw nothing."""

import http.client
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import urlsplit

import orjson

PAINT_SECONDS = 0.05
"""Between an answer and the next step of a drag."""
STEPS = 5
READING_SECONDS = (1, 3)
_WIDTHS = count(1366)
"""Each drag has a window of its own, so that it finds no cards in memory from another."""


@dataclass(frozen=True)
class Slider:
    """A page, a card, and the query string at each position from 0 to 20."""

    page: str
    card: str
    query: Callable[[int], str]
    in_tab: bool = False


class User:
    """One connection. `waits` has the seconds that each step took, and `errors` what went wrong."""

    def __init__(self, url: str, seed: int) -> None:
        self._connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
        self._random = random.Random(seed)
        self._width = next(_WIDTHS)
        self._drawn: dict[str, Any] = {}
        self.waits: list[float] = []
        self.errors: list[str] = []

    def call(self, output: str, source: str, value: object) -> Any:
        """Fire the Dash callback from one store to another."""
        body = {
            "output": f"{output}.data",
            "outputs": {"id": output, "property": "data"},
            "inputs": [{"id": source, "property": "data", "value": value}],
            "changedPropIds": [f"{source}.data"],
        }
        return orjson.loads(self._post("/_dash-update-component", body))

    def _post(self, path: str, body: object) -> bytes:
        headers = {"Content-Type": "application/json"}
        self._connection.request("POST", path, orjson.dumps(body), headers)
        reply = self._connection.getresponse()
        content = reply.read()
        if reply.status != 200:
            raise http.client.HTTPException(f"{reply.status} {reply.reason}")
        return content

    def look(
        self, page: str, search: str, *, details: bool, main: bool = True, card: str = ""
    ) -> None:
        """Ask for a page, as assets/address.js does."""
        asked = {"page": page, "search": search, "details": details, "main": main, "card": card}
        asked |= {"drawn": self._drawn, "width": self._width}
        try:
            text = self._post("/_frame", {**asked, "halted": {}, "shown": ""})
        except (OSError, http.client.HTTPException) as error:
            self.errors.append(repr(error))
            self._connection.close()
            return
        frame = orjson.loads(text)
        self._drawn = frame["drawn"]
        if b"notice problem" in text or "wanted" in frame:
            self.errors.append(f"{page}?{search} was not drawn")

    def slide(self, slider: Slider, seconds: float) -> None:
        """Drag a few steps, let the tabs catch up, read, and so on."""
        end = time.monotonic() + seconds
        while True:
            time.sleep(self._random.uniform(*READING_SECONDS))
            if time.monotonic() > end:
                return
            start = self._random.randrange(21 - STEPS)
            self._width = next(_WIDTHS)
            for position in range(start, start + STEPS):
                started = time.perf_counter()
                self.look(
                    slider.page,
                    slider.query(position),
                    details=slider.in_tab,
                    main=not slider.in_tab,
                    card=slider.card,
                )
                self.waits.append(time.perf_counter() - started)
                time.sleep(PAINT_SECONDS)
            self.look(slider.page, slider.query(position), details=True)
