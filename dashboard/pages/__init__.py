"""The pages, in the order of the menu. The first is the home page."""

from importlib import import_module
from typing import Any

from dashboard.components.model_page import ModelPage
from dashboard.components.page import Page
from dashboard.pages.briefing import BriefingPage
from dashboard.pages.changes.page import ChangesPage
from dashboard.pages.country import CountryPage
from dashboard.pages.data import DataPage
from dashboard.pages.glossary import GlossaryPage
from dashboard.pages.overview.page import OverviewPage
from engine import models

_MODELS: dict[str, ModelPage[Any, Any]] = {
    name: import_module(f"dashboard.models.{name}.page").PAGE for name in models.NAMES
}
PAGES: dict[str, Page] = {}
PAGES |= {
    page.name: page
    for page in (
        OverviewPage(),
        ChangesPage(PAGES),
        *_MODELS.values(),
        CountryPage(_MODELS),
        DataPage(PAGES),
        BriefingPage(PAGES),
        GlossaryPage(),
    )
}
