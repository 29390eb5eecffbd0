"""What the analyst sees while a model is estimated in the background."""

import pytest
from playwright.sync_api import expect

from benchmarks.driving import settle
from tests.server.rig import Rig, alive, until

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("rig"))
    rig.open("slow-0")
    return rig


@pytest.fixture(scope="module")
def server(rig):
    with rig.serve() as server:
        yield server


def reestimate(page, seed):
    page.get_by_role("button", name="Settings", exact=True).click()
    page.get_by_label("Seed", exact=True).and_(page.locator("input")).fill(str(seed))
    page.get_by_role("button", name="Re-estimate").click()


def shows(page, seed):
    expect(page.locator("#result.current #headline")).to_have_text(f"Estimated with seed {seed}.")
    settle(page)
    assert page.locator(".notice.problem").all_inner_texts() == []


def test_run_cancel_rerun_and_change_of_page(rig, server, visit):
    page = visit(server, "slow")
    shows(page, 0)
    reestimate(page, 1)
    expect(page.locator("#message-slow")).to_have_text("Waiting at the gate")
    assert page.get_attribute("#progress-slow", "value") == "0.50"
    assert page.inner_text("#result.outdated #headline") == "Estimated with seed 0."
    assert page.locator("#result.outdated .main-svg").count() > 0

    page.click("#cancel-slow")
    expect(page.locator(".notice.problem")).to_contain_text("cancelled")
    until(lambda: not alive(rig.reached("slow-1")))
    assert page.inner_text("#result.outdated #headline") == "Estimated with seed 0."
    assert not page.is_visible("#status-slow")

    page.get_by_role("button", name="Try again").click()
    rig.reached("slow-1", 2)
    page.get_by_role("link", name="Slower").click()
    expect(page.locator("#message-slower")).to_have_text("Waiting at the gate")
    assert not page.is_visible("#status-slow")
    rig.open("slower-0")
    shows(page, 0)
    page.go_back()
    expect(page.locator("#status-slow")).to_be_visible()
    rig.open("slow-1")
    shows(page, 1)
    assert len(rig.runs("slow-1")) == 2


def test_a_failure_is_said_plainly_and_can_be_retried(rig, server, page):
    rig.open("slow-2", "refuse")
    page.goto(server.url + "slow?seed=2")
    expect(page.locator(".notice.problem")).to_contain_text("The sample is too short")
    rig.open("slow-2")
    page.get_by_role("button", name="Try again").click()
    shows(page, 2)
