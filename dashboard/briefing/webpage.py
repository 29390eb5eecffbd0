"""A briefing as one HTML file that needs nothing else, and prints on A4."""

import base64
from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment

from dashboard.briefing.document import Briefing
from dashboard.render.table import as_words, figure_columns


def to_html(briefing: Briefing, missing: Sequence[str] = ()) -> bytes:
    """Pictures are embedded as SVG images, and every word is escaped."""
    source = (files("dashboard.briefing") / "webpage.html").read_text(encoding="utf-8")
    page = Environment(autoescape=True, trim_blocks=True).from_string(source)
    return page.render(
        briefing=briefing,
        missing=missing,
        as_words=as_words,
        figure_columns=figure_columns,
        encode=lambda svg: base64.b64encode(svg.encode()).decode(),
    ).encode()
