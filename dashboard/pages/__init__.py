"""The pages, in the order of the menu. The first is the home page."""

from dashboard.components.page import Page
from dashboard.pages import divergence, drivers, growth, regions, stance, tradeoff
from dashboard.pages.briefing import BriefingPage
from dashboard.pages.glossary import GlossaryPage

_ORDER: tuple[Page, ...] = (
    divergence.PAGE,
    drivers.PAGE,
    growth.PAGE,
    stance.PAGE,
    regions.PAGE,
    tradeoff.PAGE,
)
PAGES = {page.name: page for page in _ORDER}
PAGES |= {page.name: page for page in (BriefingPage(PAGES), GlossaryPage())}
