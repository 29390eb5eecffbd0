"""Which estimations run, which wait, and who is waiting for them."""

import json
import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from dashboard.jobs.request import JobControl, JobRequest
from engine import EurolensError
from engine.progress import Progress
from engine.storage.home import whole_number

log = logging.getLogger(__name__)

MOST_RUNNING = 2
MOST_WAITING = 12
FINISHED_KEPT = 200
SERVER = "server"
"""Watches the runs that nobody can cancel: the defaults, and those of overviews and briefings."""

State = Literal["waiting", "running", "done", "failed", "cancelled"]


@dataclass(eq=False)
class Job:
    """One run, shared by everyone who asked for it."""

    request: JobRequest
    watchers: set[str] = field(default_factory=set)
    looking: set[str] = field(default_factory=set)
    """The watchers who have not asked for anything else since."""
    state: State = "waiting"
    fraction: float = 0
    message: str = ""
    """What it is doing, or why it failed."""
    asked: float = field(default_factory=time.monotonic)
    ended: float = 0
    control: JobControl = field(default_factory=JobControl)
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def live(self) -> bool:
        """Whether it may still produce a result."""
        return self.state in ("waiting", "running") and not self.control.stop.is_set()

    @property
    def default(self) -> bool:
        """Whether the server itself wants it."""
        return SERVER in self.watchers


class Jobs:
    """A bounded queue in which the page that someone is looking at goes first.

    Default runs take no place from a person's run, and pause while someone waits for a draft.
    """

    def __init__(self, work: Callable[[JobRequest, Progress, JobControl], None]) -> None:
        self._work = work
        self._most_running = whole_number("EUROLENS_JOBS", MOST_RUNNING)
        self._jobs: dict[str, Job] = {}
        self._guard = threading.Lock()

    def get(self, key: str) -> Job | None:
        """The latest job for a result's key, finished or not."""
        return self._jobs.get(key)

    def submit(self, request: JobRequest, watcher: str = SERVER) -> Job:
        """Queue a run, or join the identical one that is under way."""
        with self._guard:
            job = self._jobs.get(request.key)
            if job is None or not job.live:
                alike = [other.default == (watcher == SERVER) for other in self._in("waiting")]
                if sum(alike) >= MOST_WAITING:
                    log.warning("Refused %s for %s: the queue is full.", request.key, watcher)
                    raise EurolensError(
                        f"The server is busy: {MOST_WAITING} estimations are already waiting. "
                        "Try again in a few minutes."
                    )
                log.info(
                    "%s asked for by %s: %s", request.key, watcher, json.dumps(request.settings)
                )
                self._jobs.pop(request.key, None)
                job = self._jobs[request.key] = Job(request)
            job.watchers.add(watcher)
            if watcher != SERVER:
                for other in self._jobs.values():
                    other.looking.discard(watcher)
                job.looking.add(watcher)
            self._advance()
        return job

    def leave(self, job: Job, watcher: str) -> None:
        """Stop waiting for a job. It is cancelled once nobody else waits for it."""
        with self._guard:
            job.watchers.discard(watcher)
            job.looking.discard(watcher)
            if job.live and not job.watchers:
                job.control.stop.set()
                if job.state == "waiting":
                    self._finish(job, "cancelled", "")
            self._advance()

    def _in(self, *states: State) -> list[Job]:
        return [job for job in self._jobs.values() if job.state in states]

    def _advance(self) -> None:
        place = 0
        for job in sorted(self._in("waiting"), key=lambda job: (not job.looking, job.default)):
            rivals = [other for other in self._in("running") if job.default or not other.default]
            if len(rivals) < self._most_running or (job.default and job.looking):
                job.state, job.message = "running", "Starting"
                threading.Thread(target=self._run, args=(job,), daemon=True).start()
            else:
                place += 1
                job.message = f"Waiting for other estimations: number {place} in the queue"
        running = self._in("running")
        hurry = any(job.looking and job.request.settings.get("effort") != "full" for job in running)
        for job in running:
            job.control.paused = hurry and job.default and not job.looking
        for job in self._in("done", "failed", "cancelled")[:-FINISHED_KEPT]:
            del self._jobs[job.request.key]

    def _run(self, job: Job) -> None:
        def progress(fraction: float, message: str) -> None:
            job.fraction, job.message = fraction, message

        state: State = "failed"
        try:
            self._work(job.request, progress, job.control)
            state, message = "cancelled" if job.control.stop.is_set() else "done", ""
        except EurolensError as error:
            message = str(error)
        except Exception as error:
            log.exception("Could not run %s", job.request.key)
            message = f"The server could not run the estimation ({error})."
        with self._guard:
            self._finish(job, state, message)
            self._advance()

    def _finish(self, job: Job, state: State, message: str) -> None:
        job.message, job.ended, job.state = message, time.monotonic(), state
        job.finished.set()
        level = logging.WARNING if state == "failed" else logging.INFO
        seconds = job.ended - job.asked
        log.log(level, "%s %s after %.1f s. %s", job.request.key, state, seconds, message)
