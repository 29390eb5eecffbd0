"""The Outlook page's sliders, replays and named scenarios."""

from playwright.sync_api import expect

from benchmarks.driving import choose
from tests.browser.scenarios import FORMAT_1, click, keep, press, store, stored, trace


def test_a_scenario_is_set_ranked_kept_and_compared(visit, demo_server):
    page = visit(demo_server, "outlook?tab=scenario")
    store(page, FORMAT_1.read_text("utf-8"))
    message = page.locator("#scenario-message")
    worst = trace(page, "scenario", "Change")[0]
    press(page, "sentiment", "ArrowLeft")
    expect(message).to_contain_text("A fall of 11 points in sentiment lowers")
    assert trace(page, "scenario", "Change")[0] < worst < 0
    choose(page, "member", "Portugal")
    expect(message).to_contain_text("most in Portugal")
    keep(page, "Lisbon")

    click(page, "2008")
    assert len(trace(page, "scenario", "What happened")) == 22
    keep(page, "Lehman")
    expect(page.locator("#scenarios-message")).to_contain_text("“Lehman”, the harshest")
    click(page, "Show Lisbon")
    expect(message).to_contain_text("11 points in sentiment in Portugal")
    assert page.locator(".shelf li").count() == 2
    assert stored(page) == FORMAT_1.read_text("utf-8"), "the Growth page's are kept apart"
