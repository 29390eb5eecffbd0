"""What each browser tab wants of each model."""

import threading

from dashboard.jobs.queue import Job, Jobs
from dashboard.jobs.request import JobRequest

REMEMBERED = 5000


class Subscriptions:
    """A tab subscribes to one run of a model, or to none. Each replaces the one before.

    The browser numbers them, because a Cancel can overtake the request that it cancels.
    """

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._latest: dict[tuple[str, str], tuple[int, Job | None]] = {}
        self._guard = threading.Lock()

    def update(self, user: str, model: str, ticket: int, request: JobRequest | None) -> Job | None:
        """The job subscribed to; None for a Cancel, or if a later subscription came first."""
        with self._guard:
            latest, job = self._latest.get((user, model), (0, None))
            if ticket <= latest:
                return None
            if job and (request is None or request.key != job.request.key):
                self._jobs.leave(job, user)
            self._latest.pop((user, model), None)
            job = self._jobs.submit(request, user) if request else None
            self._latest[user, model] = (ticket, job)
            if len(self._latest) > REMEMBERED:
                del self._latest[next(iter(self._latest))]
            return job

    def is_current(self, user: str, model: str, ticket: int) -> bool:
        """Whether no later subscription has replaced this one."""
        return self._latest.get((user, model), (ticket, None))[0] == ticket
