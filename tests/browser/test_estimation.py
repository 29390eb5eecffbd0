"""What the analyst sees while a model is estimated in the background."""

import pytest
from playwright.sync_api import expect

from tests.server.analyst import reestimate, retry, says, shows
from tests.server.rig import Rig, alive, children, full_disk, until


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("rig"))
    rig.open("slow-0")
    return rig


@pytest.fixture(scope="module")
def server(rig):
    with rig.serve() as server:
        yield server


def test_run_cancel_rerun_and_change_of_page(rig, server, visit):
    page = visit(server, "slow")
    shows(page, 0)
    reestimate(page, 1)
    expect(page.locator("#message-slow")).to_have_text("Waiting at the gate")
    assert page.get_attribute("#progress-slow", "value") == "0.50"
    assert page.inner_text("#result.outdated #headline") == "Estimated with seed 0."
    assert page.locator("#result.outdated .main-svg").count() > 0

    page.click("#cancel-slow")
    says(page, "cancelled")
    until(lambda: not alive(rig.reached("slow-1")))
    assert page.inner_text("#result.outdated #headline") == "Estimated with seed 0."
    assert not page.is_visible("#status-slow")

    retry(page)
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
    says(page, "The sample is too short")
    rig.open("slow-2")
    retry(page)
    shows(page, 2)


def test_two_people_share_a_run_and_neither_can_cancel_it_for_the_other(rig, server, page):
    colleague = page.context.new_page()
    for each in (page, colleague):
        each.goto(server.url + "slow?seed=3")
        expect(each.locator("#message-slow")).to_have_text("Waiting at the gate")
    page.click("#cancel-slow")
    says(page, "cancelled")
    before = colleague.inner_text("#clock-slow")
    expect(colleague.locator("#clock-slow")).not_to_have_text(before)
    rig.open("slow-3")
    shows(colleague, 3)
    assert len(rig.runs("slow-3")) == 1


def test_a_reloaded_page_rejoins_its_run_and_can_still_cancel_it(rig, server, page):
    page.goto(server.url + "slow?seed=4")
    run = rig.reached("slow-4")
    page.reload()
    expect(page.locator("#message-slow")).to_have_text("Waiting at the gate")
    page.click("#cancel-slow")
    until(lambda: not alive(run))
    assert rig.runs("slow-4") == [run]


def test_a_new_setting_replaces_the_run_of_the_old_one(rig, server, page):
    page.goto(server.url + "slow?seed=5")
    run = rig.reached("slow-5")
    rig.open("slow-6")
    reestimate(page, 6)
    shows(page, 6)
    until(lambda: not alive(run))


def test_twenty_cancels_in_a_row_leave_no_process_and_a_retry_works(rig, server, page):
    page.goto(server.url + "slow?seed=7")
    for attempt in range(20):
        if attempt % 10 == 9:  # some in full run, most before the server has even answered
            expect(page.locator("#message-slow")).to_have_text("Waiting at the gate")
        page.click("#cancel-slow")
        says(page, "cancelled")
        if attempt < 19:
            retry(page)
    until(lambda: not children(server.process))
    rig.open("slow-7")
    retry(page)
    shows(page, 7)
    assert children(server.process) == []


def test_a_killed_process_is_reported_and_a_retry_works(rig, server, page):
    rig.open("slow-8", "die")
    page.goto(server.url + "slow?seed=8")
    says(page, "process ended before it finished")
    rig.open("slow-8")
    retry(page)
    shows(page, 8)


def test_a_full_disk_is_reported_and_the_run_need_not_be_repeated(rig, server, visit):
    page = visit(server, "slow")
    reestimate(page, 9)
    rig.reached("slow-9")
    with full_disk(server.process.pid):
        rig.open("slow-9")
        says(page, "Free some disk space")
        assert page.inner_text("#result.outdated #headline") == "Estimated with seed 0."
    retry(page)
    shows(page, 9)
    assert len(rig.runs("slow-9")) == 1


def test_a_subscription_that_the_server_forgot_is_sent_again(rig, server, page):
    page.clock.install()
    page.route(lambda url: "cacheKey=" in url, lambda route: route.fulfill(status=204), times=1)
    with page.expect_response(lambda reply: "cacheKey=" in reply.url):
        page.goto(server.url + "slow?seed=10")
    rig.reached("slow-10")
    page.clock.run_for(10_000)
    rig.open("slow-10")
    shows(page, 10)
    assert len(rig.runs("slow-10")) == 1
