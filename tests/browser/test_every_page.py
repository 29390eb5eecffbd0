"""Each model's page, tab by tab, on the demo economy and on real data."""

import pytest
from playwright.sync_api import expect

from benchmarks.driving import settle
from engine import models


@pytest.mark.parametrize("data", ["demo", "real"])
@pytest.mark.parametrize("model", models.NAMES)
def test_every_tab_draws_its_charts(model, data, visit, request):
    # Only the later folder has the surveys that the Outlook needs.
    server = "later" if (model, data) == ("outlook", "real") else data
    page = visit(request.getfixturevalue(f"{server}_server"), model)
    assert len(page.inner_text("#headline")) > 40
    assert page.locator(".simulated").count() == (data == "demo")
    picture = page.locator("[role=img]").first.bounding_box()
    assert picture["y"] + picture["height"] <= 768, "the main chart is below the fold"
    for tab in page.locator(".tab").all():
        tab.click()
        settle(page)
        assert page.locator(".notice.problem").all_inner_texts() == []
        cards = page.locator("[data-card]")
        assert cards.count() > 1
        drawn = cards.filter(has=page.locator(".main-svg, table, .ag-root"))
        expect(drawn).to_have_count(cards.count(), timeout=60_000)  # the grid's script loads late
        marked = cards.filter(has=page.locator(".badge", has_text="Simulated data"))
        assert marked.count() == (cards.count() if data == "demo" else 0)
