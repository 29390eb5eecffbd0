"""The waits that a user meets: the first start, a restart, and a deck."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from benchmarks.driving import TIMEOUT_MS, chromium, export_briefing, follow, serve, settle
from benchmarks.measuring import EUROPE, Measurement, need_chromium
from engine import models

PAGES = ("overview", *models.NAMES, "country", "explore", "changes", "data", "briefing")
_DRAWN = """() => document.title.includes("·") && !document.querySelector(".pending")
    && [...document.querySelectorAll("[role=img][id$=-picture]")].every(
        (picture) => picture.querySelector(".main-svg"))"""


def run() -> Iterator[Measurement]:
    """On the real data, from an empty store and with nothing compiled."""
    need_chromium()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        home, env = Path(folder), {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(TIMEOUT_MS)
        started = time.perf_counter()
        with serve(home, "--data", EUROPE, env=env) as server:
            yield from _first_start(page, server.url, started)
        with serve(home, "--data", EUROPE, env=env) as server:
            yield from _restart(page, server.url)
            yield _deck(page, server.url)


def _first_start(page: Page, url: str, started: float) -> Iterator[Measurement]:
    page.goto(url)
    page.wait_for_selector(".main-svg")
    yield Measurement("First start: a chart", time.perf_counter() - started, "s", at_most=15)
    waits = []
    while page.locator(".pending").count():
        asked = time.perf_counter()
        page.evaluate("Eurolens.refresh()")
        page.wait_for_selector("body[data-busy=false]")
        waits.append(time.perf_counter() - asked)
        page.wait_for_timeout(3000)
    for name in PAGES:
        page.goto(url + name)
        settle(page)
    yield Measurement("First start: every page", time.perf_counter() - started, "s", at_most=240)
    detail = f"slowest {max(waits):.2f} s"
    yield Measurement("Meanwhile, a redraw: median", float(np.median(waits)), "s", detail=detail)


def _restart(page: Page, url: str) -> Iterator[Measurement]:
    """The first visit to each page from the menu, once the dashboard is open; then a reload."""
    started = time.perf_counter()
    page.goto(url)
    page.wait_for_function(_DRAWN)
    yield Measurement("Restart: the home page, opened at once", time.perf_counter() - started, "s")
    for name in (*PAGES[1:], PAGES[0]):
        settle(page)
        started = time.perf_counter()
        follow(page, name)
        page.wait_for_function(_DRAWN)
        opened = time.perf_counter() - started
        settle(page)
        started = time.perf_counter()
        page.reload()
        page.wait_for_function(_DRAWN)
        detail = f"{time.perf_counter() - started:.2f} s as a pasted link"
        yield Measurement(f"Restart: {name} from the menu", opened, "s", at_most=1, detail=detail)


def _deck(page: Page, url: str) -> Measurement:
    page.goto(f"{url}briefing")
    settle(page)
    started = time.perf_counter()
    page.click("[data-briefing=ready]")
    page.wait_for_selector("#briefing-news:has-text('The briefing is ready.')")
    export_briefing(page, "pptx")
    what = f"A deck of {page.locator('#briefing-figures > li').count()} figures, drawn and exported"
    return Measurement(what, time.perf_counter() - started, "s", at_most=15)
