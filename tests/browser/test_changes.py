"""The Changes page: choosing what to compare with, and a page as of an earlier date."""

from playwright.sync_api import expect

from dashboard.briefing.capture import capture
from dashboard.briefing.document import Briefing, Item
from dashboard.components.page import PageRequest
from dashboard.pages import PAGES
from dashboard.workspace import Workspace

PATIENT = {"timeout": 60_000}


def test_from_the_ranking_to_a_series_and_to_the_past(visit, demo_server, faults):
    page = visit(demo_server, "changes")
    assert page.inner_text("#headline").startswith("Since 5 January 2026, the data has")
    assert faults() == []
    name = page.locator("#ranking-body td .link", has_text="bond yield").first
    name.click()
    expect(page.locator("#series-card h2")).to_contain_text("bond yield", **PATIENT)
    page.get_by_label("Or a date").fill("2020-01-01")
    page.keyboard.press("Enter")
    expect(page.locator(".notice.problem")).to_contain_text("history starts on", **PATIENT)
    page.get_by_role("link", name="See the dashboard as it was").last.click()
    expect(page.locator("#banner")).to_contain_text("5 January 2026", **PATIENT)


def test_an_uploaded_briefing_shows_its_findings_before_and_now(visit, demo_server):
    past = Workspace().as_of("2026-02-01")
    snapshot = capture(PAGES["overview"].chart(PageRequest(past, {}), "divergence"), past.data)
    snapshot.made = past.day
    briefing = Briefing(items=[Item(page="overview", card="divergence", snapshot=snapshot)])
    page = visit(demo_server, "changes")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Or a saved briefing").click()
    content = briefing.model_dump_json().encode()
    chooser.value.set_files({"name": "a.json", "mimeType": "application/json", "buffer": content})
    expect(page.locator("#headline")).to_contain_text("briefing of 1 February 2026", **PATIENT)
    expect(page.locator("#findings-body")).to_contain_text("New period", **PATIENT)
