"""axe-core finds nothing serious, and a tablet needs no sideways scrolling."""

import pytest

from benchmarks.driving import settle
from dashboard.pages import PAGES


@pytest.mark.parametrize("name", PAGES)
def test_page_on_a_tablet(name, demo_server, visit, page, faults):
    page.set_viewport_size({"width": 820, "height": 1180})
    visit(demo_server, name)
    assert page.evaluate("document.documentElement.scrollWidth") <= 820
    assert faults() == []


def test_the_drawer_and_a_long_table(demo_server, visit, faults):
    page = visit(demo_server, "divergence?table=indicator")
    page.wait_for_selector(".ag-cell")
    assert faults() == []
    page.get_by_role("button", name="Settings").click()
    page.get_by_role("button", name="Re-estimate").hover()
    settle(page)
    assert faults() == []
