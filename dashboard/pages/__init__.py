"""The pages, in the order of the menu. The first is the home page."""

from dashboard.components.page import TOPICS, Page
from dashboard.models.registry import MODELS
from dashboard.pages.briefing import BriefingPage
from dashboard.pages.changes.page import ChangesPage
from dashboard.pages.country.page import CountryPage
from dashboard.pages.data import DataPage
from dashboard.pages.explore.page import ExplorePage
from dashboard.pages.glossary import GlossaryPage
from dashboard.pages.overview.page import OverviewPage

_BY_TOPIC = sorted(
    MODELS.values(), key=lambda model: (TOPICS.index(model.page.topic), bool(model.stands_in_for))
)
PAGES: dict[str, Page] = {}
PAGES |= {
    page.name: page
    for page in (
        OverviewPage(),
        CountryPage(),
        ChangesPage(PAGES),
        ExplorePage(),
        *(model.page for model in _BY_TOPIC),
        BriefingPage(PAGES),
        DataPage(PAGES),
        GlossaryPage(),
    )
}
