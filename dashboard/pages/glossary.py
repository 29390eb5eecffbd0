"""The Glossary page."""

import csv
from importlib.resources import files
from typing import Any

from dash import html

from dashboard.components.page import REFERENCE, Page, PageRequest, link


class GlossaryPage(Page):
    """The terms that the charts use, each with the page that it belongs to."""

    name = "glossary"
    title = "Glossary"
    topic = REFERENCE

    def render(self, request: PageRequest) -> list[Any]:
        """An alphabetical list."""
        text = (files("dashboard.pages") / "glossary.csv").read_text(encoding="utf-8")
        entries = []
        for row in csv.DictReader(text.splitlines()):
            page = row["page"]
            see: list[Any] = [" See ", link(page.capitalize(), page), "."] if page else []
            entries.append(html.Div([html.Dt(row["term"]), html.Dd([row["meaning"], *see])]))
        return [html.H1("Glossary"), html.Dl(entries, className="glossary")]
