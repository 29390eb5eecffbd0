"""Which estimations run, which wait, and who is waiting for them."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from dashboard.jobs.order import Order
from engine import EurolensError
from engine.progress import Progress

log = logging.getLogger(__name__)

MOST_RUNNING = 2
MOST_WAITING = 12
FINISHED_KEPT = 200
SERVER = "server"
"""Watches the default runs, so that they go on whoever else leaves."""

Runner = Callable[[Order, Progress, threading.Event], None]
State = Literal["waiting", "running", "done", "failed", "cancelled"]


@dataclass
class Job:
    """One run, shared by everyone who asked for it."""

    order: Order
    watchers: set[str] = field(default_factory=set)
    state: State = "waiting"
    fraction: float = 0
    message: str = "Waiting for other estimations to finish"
    stop: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def live(self) -> bool:
        """Whether it may still produce a result."""
        return self.state in ("waiting", "running") and not self.stop.is_set()

    @property
    def awaited(self) -> bool:
        """Whether a person is waiting for it."""
        return bool(self.watchers - {SERVER})


class Jobs:
    """A bounded queue. A run that a person waits for never waits behind a default run."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._jobs: dict[str, Job] = {}
        self._guard = threading.Lock()

    def get(self, key: str) -> Job | None:
        """The latest job for a result's key, finished or not."""
        return self._jobs.get(key)

    def submit(self, order: Order, watcher: str = SERVER) -> Job:
        """Queue a run, or join the identical one that is under way."""
        with self._guard:
            job = self._jobs.get(order.key)
            if job is None or not job.live:
                if len(self._in("waiting")) >= MOST_WAITING:
                    raise EurolensError(
                        f"The server is busy: {MOST_WAITING} estimations are already waiting. "
                        "Try again in a few minutes."
                    )
                self._jobs.pop(order.key, None)
                job = self._jobs[order.key] = Job(order)
            job.watchers.add(watcher)
            self._advance()
        return job

    def leave(self, job: Job, watcher: str) -> None:
        """Stop waiting for a job. It is cancelled once nobody else waits for it."""
        with self._guard:
            job.watchers.discard(watcher)
            if job.live and not job.watchers:
                job.stop.set()
                if job.state == "waiting":
                    job.state = "cancelled"
                    job.finished.set()
            self._advance()

    def _in(self, *states: State) -> list[Job]:
        return [job for job in self._jobs.values() if job.state in states]

    def _advance(self) -> None:
        for job in sorted(self._in("waiting"), key=lambda job: not job.awaited):
            rivals = [other for other in self._in("running") if other.awaited or not job.awaited]
            if len(rivals) < MOST_RUNNING:
                job.state, job.message = "running", "Starting"
                threading.Thread(target=self._run, args=(job,), daemon=True).start()
        for job in self._in("done", "failed", "cancelled")[:-FINISHED_KEPT]:
            del self._jobs[job.order.key]

    def _run(self, job: Job) -> None:
        def progress(fraction: float, message: str) -> None:
            job.fraction, job.message = fraction, message

        started = time.monotonic()
        state: State = "failed"
        try:
            self._runner(job.order, progress, job.stop)
            state, job.message = "cancelled" if job.stop.is_set() else "done", ""
        except EurolensError as error:
            job.message = str(error)
        except Exception as error:
            log.exception("Could not run %s", job.order.key)
            job.message = f"The estimation could not be started ({error})."
        log.info(
            "%s %s after %.1f s. %s", job.order.key, state, time.monotonic() - started, job.message
        )
        with self._guard:
            job.state = state
            job.finished.set()
            self._advance()
