"""The pages, in the order of the menu. The first is the home page."""

from dashboard.components.page import Page
from dashboard.pages import divergence, tradeoff

_ORDER: tuple[Page, ...] = (divergence.PAGE, tradeoff.PAGE)
PAGES = {page.name: page for page in _ORDER}
