"""The queue's rules, with runs that last until the test ends them."""

import threading
from collections import Counter, defaultdict

import pytest

from dashboard.jobs.queue import MOST_RUNNING, MOST_WAITING, Jobs
from dashboard.jobs.request import JobRequest
from dashboard.jobs.subscriptions import Subscriptions
from engine import EurolensError


def request(key, effort="draft"):
    return JobRequest(key, "model", {"effort": effort}, None, "")


class Work:
    def __init__(self):
        self.started, self.gates, self.over = Counter(), defaultdict(threading.Event), False

    def __call__(self, request, progress, control):
        self.started[request.key] += 1
        while not (self.over or control.stop.is_set() or self.gates[request.key].wait(0.005)):
            pass

    def finish(self, job):
        self.gates[job.request.key].set()
        assert job.finished.wait(30)


@pytest.fixture
def work():
    work = Work()
    yield work
    work.over = True


@pytest.fixture
def jobs(work):
    return Jobs(work)


def test_one_user_cannot_cancel_what_another_waits_for(jobs, work):
    job = jobs.submit(request("a"), "ann")
    assert jobs.submit(request("a"), "bob") is job
    jobs.leave(job, "ann")
    jobs.leave(job, "eve")
    assert job.live
    work.finish(job)
    assert (job.state, work.started) == ("done", {"a": 1})


def test_a_run_stops_when_its_last_watcher_leaves_but_a_default_goes_on(jobs):
    default = jobs.submit(request("default"))
    jobs.leave(jobs.submit(request("default"), "ann"), "ann")
    jobs.leave(own := jobs.submit(request("own"), "ann"), "ann")
    assert own.finished.wait(30)
    assert (own.state, default.live) == ("cancelled", True)


def test_running_and_waiting_jobs_are_bounded(jobs, work):
    queued = [jobs.submit(request(f"{n}"), f"user {n}") for n in range(MOST_RUNNING + MOST_WAITING)]
    assert [job.state for job in queued] == ["running"] * 2 + ["waiting"] * 12
    assert "number 12 in the queue" in queued[-1].message
    with pytest.raises(EurolensError, match="busy: 12 estimations are already waiting"):
        jobs.submit(request("more"), "ann")
    assert jobs.submit(request("5"), "ann") is queued[5], "joining adds no work"
    jobs.leave(queued[2], "user 2")
    work.finish(queued[0])
    jobs.submit(request("more"), "ann")
    assert [job.state for job in queued[:5]] == [
        "done", "running", "cancelled", "running", "waiting",
    ]  # fmt: skip


def test_the_number_of_running_jobs_can_be_set(work, monkeypatch):
    monkeypatch.setenv("EUROLENS_JOBS", "3")
    jobs = Jobs(work)
    assert [jobs.submit(request(key), key).state for key in "abcd"].count("running") == 3
    monkeypatch.setenv("EUROLENS_JOBS", "none")
    with pytest.raises(EurolensError, match="EUROLENS_JOBS must be a whole number"):
        Jobs(work)


def test_the_page_being_looked_at_goes_before_the_other_defaults(jobs, work):
    a, b, c, d = (jobs.submit(request(key)) for key in "abcd")

    def working():
        return [job for job in (a, b, c, d) if job.state == "running" and not job.control.paused]

    assert working() == [a, b]
    jobs.submit(request("d"), "ann")
    assert working() == [d]
    jobs.submit(request("b"), "ann")
    assert working() == [b]
    work.finish(b)
    jobs.submit(request("a"))
    assert working() == [a, d]


def test_a_long_run_neither_waits_for_the_defaults_nor_holds_them_up(jobs):
    defaults = [jobs.submit(request(key)) for key in "ab"]
    assert jobs.submit(request("long", "full"), "ann").state == "running"
    assert not any(job.control.paused for job in defaults)


def test_a_subscription_replaces_the_last_one_of_its_tab_and_model(jobs):
    subscriptions = Subscriptions(jobs)
    first = subscriptions.update("ann", "growth", 1, request("a"))
    others = [
        subscriptions.update("ann", "stance", 2, request("b")),
        subscriptions.update("bob", "growth", 3, request("c")),
    ]
    assert subscriptions.update("ann", "growth", 4, request("a")) is first, (
        "asking again restarts nothing"
    )
    subscriptions.update("ann", "growth", 5, request("d"))
    assert not first.live
    assert all(job.live for job in others)
    assert [subscriptions.is_current("ann", "growth", ticket) for ticket in (4, 5)] == [False, True]


def test_a_cancel_that_overtakes_its_request_still_cancels_it(jobs):
    subscriptions = Subscriptions(jobs)
    subscriptions.update("ann", "growth", 2, None)
    assert subscriptions.update("ann", "growth", 1, request("a")) is None
    assert jobs.get("a") is None
