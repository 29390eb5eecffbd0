"""The pages, in the order of the menu. The first is the home page."""

from importlib import import_module
from typing import Any

from dashboard.components.model_page import ModelPage
from dashboard.components.page import AHEAD, APART, POLICY, Page
from dashboard.pages.briefing import BriefingPage
from dashboard.pages.changes.page import ChangesPage
from dashboard.pages.country.page import CountryPage
from dashboard.pages.data import DataPage
from dashboard.pages.explore.page import ExplorePage
from dashboard.pages.glossary import GlossaryPage
from dashboard.pages.overview.page import OverviewPage
from engine import models

TOPICS = (AHEAD, POLICY, APART, "")

_MODELS: dict[str, ModelPage[Any, Any]] = {
    name: import_module(f"dashboard.models.{name}.page").PAGE for name in models.NAMES
}
PAGES: dict[str, Page] = {}
PAGES |= {
    page.name: page
    for page in (
        OverviewPage(),
        CountryPage(),
        ChangesPage(PAGES),
        ExplorePage(),
        *sorted(_MODELS.values(), key=lambda page: TOPICS.index(page.topic)),
        BriefingPage(PAGES),
        DataPage(PAGES),
        GlossaryPage(),
    )
}
