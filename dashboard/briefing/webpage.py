"""A briefing as one HTML file that needs nothing else, and prints on A4."""

import base64
from importlib.resources import files

from jinja2 import Environment

from dashboard.briefing.contents import Contents, qualification
from dashboard.charts.colours import RED
from dashboard.render.office import grids
from dashboard.render.office.workbook import printable
from dashboard.render.table import is_table
from engine import EurolensError


def to_html(contents: Contents) -> bytes:
    """Pictures are embedded as SVG images, and every word is escaped."""
    tables = {}
    for figure in contents.figures:
        with contents.attempt(figure):
            if is_table(figure.chart):
                tables[figure] = grids.table_cells(figure.chart)
            elif not figure.item.snapshot.svg:
                raise EurolensError("It came without its picture. Refresh it.")
    if contents.failures:
        return b""
    source = (files("dashboard.briefing") / "webpage.html").read_text(encoding="utf-8")
    page = Environment(autoescape=True, trim_blocks=True).from_string(source)
    text = page.render(
        contents=contents,
        briefing=contents.briefing,
        style=contents.style,
        tables=tables,
        worry=contents.style.colour(RED),
        qualification=qualification,
        encode=lambda content: base64.b64encode(content).decode(),
    )
    return printable(text).encode()
