"""axe-core finds nothing serious, and a phone needs no sideways scrolling."""

import pytest

from benchmarks.driving import settle
from dashboard.pages import PAGES

OVERFLOWING = """() => document.documentElement.scrollWidth > innerWidth
    ? [...document.querySelectorAll("main *")].filter((each) => !each.closest(".table, svg")
        && each.getBoundingClientRect().right > innerWidth).map((each) => each.className)
        .concat("the page")
    : []"""


@pytest.mark.parametrize("name", PAGES)
def test_page_on_a_phone(name, demo_server, visit, page, faults):
    page.set_viewport_size({"width": 390, "height": 844})
    visit(demo_server, name)
    assert page.evaluate(OVERFLOWING) == []
    assert faults() == []
    for tab in page.locator(".tab").all()[1:]:
        tab.click()
        settle(page)
        assert page.evaluate(OVERFLOWING) == [], tab.inner_text()


def test_the_menu_and_a_chart_work_by_keyboard(demo_server, visit, faults):
    page = visit(demo_server, "explore")

    def reach(words):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == words:
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reaches {words}")

    reach("Who drifts apart")
    reach("Divergence")
    page.wait_for_selector("#page-divergence")
    settle(page)
    reach("Since 2019")
    page.wait_for_url("**/divergence?from=2019")
    settle(page)
    reach("Pin a note")
    assert faults() == []
    page.keyboard.press("Tab")
    page.keyboard.type("Latest")
    page.keyboard.press("Enter")
    page.wait_for_selector(".annotation-text:text('Latest')")


def test_the_drawer_and_a_long_table(demo_server, visit, faults):
    page = visit(demo_server, "divergence?table=indicator")
    page.wait_for_selector(".ag-cell")
    assert faults() == []
    page.get_by_role("button", name="Settings").click()
    page.get_by_role("button", name="Re-estimate").hover()
    settle(page)
    assert faults() == []
