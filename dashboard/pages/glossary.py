"""The Glossary page."""

from typing import Any

from dash import html

from dashboard.components.page import REFERENCE, Page, PageRequest, link
from dashboard.models.registry import MODELS

GENERAL = {
    "Bands": "The range that holds the true value with the stated probability, if the model is "
    "right. They leave out the chance that it is not.",
    "Draft": "A run with fewer random draws than the paper's. It is quick, and its bands are "
    "rougher. Choose the full effort in Settings before a figure goes to print.",
    "Factor": "A common movement distilled from many series, such as the business cycle or "
    "financial conditions. A loading says how much one series follows it.",
    "Provisional": "A figure that can be quoted with its caveat: it rests on old or incomplete "
    "data, or on a weak record. Among other figures, it has a dagger (†).",
    "Seed": "The number that fixes a run's random draws. The same data, settings and seed give "
    "the same result.",
    "Simulated data": "The demo economy: numbers that Eurolens generates itself. They describe "
    "no real country.",
    "Unreliable": "A figure that should not be quoted. It stays out of headlines and ready-made "
    "briefings, and is marked wherever else it shows.",
}


class GlossaryPage(Page):
    """The terms that the charts use, each with the page that it belongs to."""

    name = "glossary"
    title = "Glossary"
    topic = REFERENCE

    def render(self, request: PageRequest) -> list[Any]:
        """An alphabetical list."""
        meanings: dict[str, list[Any]] = {term: [meaning] for term, meaning in GENERAL.items()}
        for model in MODELS.values():
            see = [" See ", link(model.page.title, model.name), "."]
            for term, meaning in model.glossary.items():
                meanings.setdefault(term, [meaning, *see])
        entries = [
            html.Div([html.Dt(term), html.Dd(meanings[term])])
            for term in sorted(meanings, key=str.lower)
        ]
        return [html.H1("Glossary"), html.Dl(entries, className="glossary")]
