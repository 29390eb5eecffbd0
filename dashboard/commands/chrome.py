"""Draw figures with no user's browser at hand: the page's own script, in a headless Chrome."""

import base64
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

from playwright.sync_api import Browser, Error, sync_playwright

from dashboard.render.json import to_json
from dashboard.server.application import ASSETS
from engine import EurolensError

Draw = Callable[[dict[str, Any]], tuple[str, bytes]]

_DRAW = """async (drawing) => {
    const svg = await Eurolens.toSvg(JSON.parse(drawing));
    return [svg, (await Eurolens.toCanvas(svg)).toDataURL().split(",")[1]];
}"""


def find_chromium() -> str | None:
    """`EUROLENS_CHROME`, or a Chromium on the path."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("EUROLENS_CHROME") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A headless browser: the one that `find_chromium` names, or else Chrome or Edge."""
    path = find_chromium()
    ways: list[dict[str, Any]] = [{"channel": "chrome"}, {"channel": "msedge"}]
    with sync_playwright() as playwright:
        for way in [{"executable_path": path}] if path else ways:
            try:
                browser = playwright.chromium.launch(args=["--disable-gpu"], **way)
            except Error:
                continue
            yield browser
            return
    tried = f"{path} could not" if path else "none could"
    raise EurolensError(
        f"Drawing pictures needs Chrome, Chromium or Edge, and {tried} be started. Install one, or "
        "name it in EUROLENS_CHROME. Native charts, and exports from the Briefing page, need none."
    )


@contextmanager
def painter() -> Iterator[Draw]:
    """A function from a drawing to its SVG and PNG."""
    with chromium() as browser:
        page = browser.new_page(offline=True)
        page.add_script_tag(path=str(files("plotly") / "package_data" / "plotly.min.js"))
        page.add_script_tag(path=ASSETS / "picture.js")

        def draw(drawing: dict[str, Any]) -> tuple[str, bytes]:
            svg, png = page.evaluate(_DRAW, to_json(drawing).decode())
            return svg, base64.b64decode(png)

        yield draw
