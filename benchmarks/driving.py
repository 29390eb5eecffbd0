"""Start a real server and drive it in Chromium. The browser tests use this too."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page

from dashboard.commands.chrome import chromium as chromium
from dashboard.commands.chrome import find_chromium as find_chromium

ROOT = Path(__file__).parents[1]
TIMEOUT_MS = 300_000
"""Milliseconds to wait for a page whose model may still have to be compiled and estimated."""


@dataclass(frozen=True)
class Server:
    """A running `eurolens` on loopback."""

    url: str
    process: subprocess.Popen[str]
    home: Path


@contextmanager
def serve(
    home: Path, *arguments: str | Path, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Run the dashboard on a free port, with its store and its log (`server.log`) in `home`."""
    home.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "dashboard.cli", "--no-browser", "--port", "0", *arguments]
    with (
        (home / "server.log").open("a") as log,
        subprocess.Popen(
            command,
            cwd=ROOT,
            env={**os.environ, "EUROLENS_HOME": str(home), **(env or {})},
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as process,
    ):
        try:
            assert process.stdout
            if not (found := re.search(r"http://\S+/", process.stdout.readline())):
                raise RuntimeError((home / "server.log").read_text())
            yield Server(found.group(), process, home)
        finally:
            process.kill()


def forgetful_page(browser: Browser) -> Page:
    """A window that gives another width each time, so that no card comes ready from memory."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.add_init_script(
        "let n = 1366; Object.defineProperty(window, 'innerWidth', {get: () => n++})"
    )
    return page


def settle(page: Page) -> None:
    """Wait until nothing is being estimated or fetched, and every figure is drawn."""
    page.wait_for_function(
        """() => document.body.dataset.busy === "false"
            && !document.querySelector(".status:not([hidden]), .pending")
            && [...document.querySelectorAll("[role=img][id$=-picture]")].every(
                (picture) => picture.querySelector(".main-svg"))""",
        timeout=TIMEOUT_MS,
    )


def choose(page: Page, control: str, option: str) -> None:
    """Pick from a drop-down list, and wait for the page to follow."""
    before = page.url
    page.locator(f'[data-control="{control}"] input:not([type=hidden])').first.click()
    page.get_by_role("option", name=option, exact=True).click()
    page.wait_for_url(lambda url: url != before)
    settle(page)


def follow(page: Page, name: str) -> None:
    """Go to a page by the menu."""
    link = page.locator(f'#nav a[href="./{name}"], #nav a[href^="./{name}?"]')
    if not link.is_visible():
        link.locator("xpath=ancestor::details/summary").click()
    link.click()
    page.wait_for_selector(f"#page-{name}")


def download(page: Page, card: str, kind: str) -> Path:
    """Save a card as `png`, `svg`, `csv` or `xlsx`."""
    with page.expect_download() as saved:
        page.click(f'[data-card="{card}"] [data-export={kind}]')
    return saved.value.path()


def add_to_briefing(page: Page, card: str) -> None:
    """Keep a card's chart."""
    page.click(f'[data-card="{card}"] [data-keep]')
    page.wait_for_selector(f'[data-card="{card}"] [data-state=added]')


def export_briefing(page: Page, action: str) -> Path:
    """On the Briefing page: `pptx`, `html`, `xlsx` or `save`."""
    with page.expect_download() as saved:
        page.click(f"[data-briefing={action}]")
    return saved.value.path()
