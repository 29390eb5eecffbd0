"""The pages, in the order of the menu. The first is the home page."""

from typing import Any

from dashboard.components.model_page import ModelPage
from dashboard.components.page import Page
from dashboard.pages import divergence, drivers, growth, regions, stance, tradeoff
from dashboard.pages.briefing import BriefingPage
from dashboard.pages.country import CountryPage
from dashboard.pages.data import DataPage
from dashboard.pages.glossary import GlossaryPage
from dashboard.pages.overview import OverviewPage

_MODELS: dict[str, ModelPage[Any, Any]] = {
    module.PAGE.name: module.PAGE
    for module in (divergence, drivers, growth, stance, regions, tradeoff)
}
PAGES: dict[str, Page] = {}
PAGES |= {
    page.name: page
    for page in (
        OverviewPage(_MODELS),
        *_MODELS.values(),
        CountryPage(_MODELS),
        DataPage(PAGES),
        BriefingPage(PAGES),
        GlossaryPage(),
    )
}
