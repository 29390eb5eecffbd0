"""A shared server as its users see it: behind a password, and when its parts die."""

from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.driving import download
from tests.server.analyst import reestimate, retry, says, shows
from tests.server.rig import Rig, alive, hurry_leases, until


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path)
    rig.open("slow-0")
    before = (rig.data / "prices.csv").read_bytes()
    yield rig
    own = [path for path in rig.data.iterdir() if path.name not in ("history", ".history.lock")]
    assert [path.read_bytes() for path in own] == [before]


def test_everything_works_under_a_prefix_behind_a_password(rig, browser):
    with (
        rig.serve("--prefix", "/tools/lens", EUROLENS_PASSWORD="open sesame") as server,
        browser.new_context(http_credentials={"username": "a", "password": "open sesame"}) as tab,
    ):
        page, replies, errors = tab.new_page(), [], []
        page.on("response", lambda reply: replies.append((reply.url, reply.ok)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.goto(server.url + "slower", timeout=60_000)
        page.get_by_role("link", name="Slow", exact=True).click(timeout=60_000)
        shows(page, 0)
        assert urlsplit(page.url).path == "/tools/lens/slow"
        assert download(page, "seed", "png").read_bytes().startswith(b"\x89PNG")
        assert b"Seed" in download(page, "seed", "csv").read_bytes()
        assert [url for url, ok in replies if not (ok and url.startswith(server.url))] == []
        assert errors == []


def test_a_server_killed_mid_run_carries_on_when_it_is_back(rig, page, errors):
    for gate in ("slow-0", "slow-1"):
        rig.open(gate)
    with rig.serve() as server:
        page.goto(server.url + "slow?seed=1&megabytes=1")
        shows(page, 1)
        page.goto(server.url + "slow")
        shows(page, 0)
        reestimate(page, 2)
        run = rig.reached("slow-2")
    says(page, "The Eurolens server does not answer")
    until(lambda: not alive(run))
    (stored,) = (server.home / "store").rglob("*.val")
    stored.write_bytes(stored.read_bytes()[:-100])
    (rig.gates / "slow-1").unlink()
    rig.open("slow-2")
    with rig.serve("--port", str(urlsplit(server.url).port)):
        shows(page, 2)
        errors.clear()  # the requests that found nobody
        page.goto(server.url + "slow")
        shows(page, 0)
        assert len(rig.runs("slow-0")) == 1, "a finished result survives"

        page.goto(server.url + "slow?seed=1&megabytes=1")
        expect(page.locator("#message-slow")).to_contain_text("The stored result was damaged")
        rig.open("slow-1")
        shows(page, 1)


def test_a_killed_worker_and_a_lost_redis_are_reported_and_retries_work(rig, page):
    with rig.team(2) as team, rig.serve(EUROLENS_REDIS_URL=team.url) as server:
        page.goto(server.url + "slow?seed=1")
        run = rig.reached("slow-1")
        psutil.Process(run).parent().kill()
        hurry_leases(team)
        says(page, "stopped answering")
        until(lambda: not alive(run))
        rig.open("slow-1")
        retry(page)
        shows(page, 1)

        reestimate(page, 2)
        run = rig.reached("slow-2")
        team.kill_redis()
        says(page, "Redis at 127.0.0.1")
        assert team.password not in page.content() + (server.home / "server.log").read_text()
        until(lambda: not alive(run))
        page.go_back()
        shows(page, 1)
        team.start_redis()
        rig.open("slow-2")
        page.go_forward()
        retry(page)
        shows(page, 2)
