"""Ask the dashboard for its charts with no server, and read their words."""

import re
from dataclasses import replace

from dashboard.components.page import CardAddress, PageRequest
from dashboard.models.registry import MODELS
from dashboard.pages import PAGES
from dashboard.pages.changes.cards import CARDS as CHANGES
from dashboard.pages.country.page import HISTORY, LATEST
from dashboard.pages.overview.page import CARDS
from dashboard.render.table import in_words, is_table
from dashboard.workspace import Workspace, WorkspaceView
from engine import countries, models

FAULTS = {
    "a missing value": r"(?i)\b(nan|nat|inf|null)\b|\bNone\b(?! [a-z])|<NA>",
    "a raw code": r"\b[a-z]+\d*(_[a-z\d]+)+\b|\bGIIPS\b|\b\d{4}-?Q[1-4]\b|datasets/",
    "a country's code": rf"(?<![\w(=-])({'|'.join(countries.GROUPS['EA'])})(?![\w)-])",
    "a wrong plural": r"(?<![\d.,−+] )(?<![\d.,−+])(?<!of )(?<!to )\b1 (countries|members|months|quarters|years|regions|links|shocks|points)\b"  # noqa: E501
    r"|(?<![\d.Q])\b[02-9] (country|member|month|quarter|year|region|link|shock)\b(?! [a-z]+ing)",
    "an unfilled gap": r"\{\w*\}|\(\)|  | [,.;](?!\d)|\.\.(?!\.)",
    "a signed zero": r"[−+]0(\.0+)?(?![.\d])",
    "a hyphen for a minus": r"(?<![\w)])-\d",
    "markup": r"</?\w+>|&\w+;",
}


def faults_in(text):
    """What an editor would strike out of a sentence."""
    found = {kind: re.search(pattern, text) for kind, pattern in FAULTS.items()}
    return [f"{kind} ({match[0]!r}) in: {text}" for kind, match in found.items() if match]


def words_of(chart):
    """Its title, unit, message and footer, its panels' titles, and a table's cells."""
    words = [chart.title, chart.unit, chart.message, chart.footer]
    words += [panel.title for panel in chart.panels]
    if is_table(chart):
        table = in_words(chart)
        words += [*table.columns, *table.to_numpy().ravel()]
    return list(filter(None, words))


class Reader:
    """The dashboard on a dataset. What it needs is estimated on the spot, and stored."""

    def __init__(self, data, store):
        owner = Workspace()
        owner.store = store
        self.data = data
        self.workspace = WorkspaceView(owner, owner, data, owner.vintages)
        self.request = PageRequest(self.workspace, {}, obtain=self._obtain)

    @staticmethod
    def _obtain(workspace, model, settings):
        return workspace.store.estimate(model, workspace.data, settings)

    def result(self, model, **settings):
        return self._obtain(self.workspace, model, models.load(model).Settings(**settings))

    def chart(self, page, card, query=""):
        return CardAddress(page, card, query).chart(PAGES, self.request)

    def page(self, page, **query):
        """A page's components."""
        return PAGES[page].render(replace(self.request, query=query, reply={}))

    def profile(self, geo):
        """Every model's cards on a member, and the published figures."""
        addresses = [CardAddress("country", each.name, f"geo={geo}") for each in (LATEST, *HISTORY)]
        for model in MODELS.values():
            addresses += [] if model.stands_in_for else model.profile(geo).values()
        return {f"{each.page}/{each.card}": self.chart(*each) for each in addresses}

    def every_chart(self):
        cards = {name: list(model.page.cards) for name, model in MODELS.items()}
        cards["overview"] = [*MODELS, *CARDS]
        cards["country"] = [card.name for card in (LATEST, *HISTORY)]
        cards |= {"explore": ["chart"], "data": ["series"], "changes": list(CHANGES)}
        return {f"{page}/{card}": self.chart(page, card) for page in cards for card in cards[page]}
