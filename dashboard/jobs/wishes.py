"""What each browser tab wants of each model."""

import threading

from dashboard.jobs.order import Order
from dashboard.jobs.queue import Job, Jobs

REMEMBERED = 5000


class Wishes:
    """A tab has one wish a model: a run, or none. The next wish, Cancel included, replaces it.

    Wishes are numbered by the browser, because a Cancel can overtake the request that it cancels.
    """

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._latest: dict[tuple[str, str], tuple[int, Job | None]] = {}
        self._guard = threading.Lock()

    def make(self, user: str, model: str, ticket: int, order: Order | None) -> Job | None:
        """The job for this wish; None for a wish for nothing, or one that is already outdated."""
        with self._guard:
            latest, job = self._latest.get((user, model), (0, None))
            if ticket <= latest:
                return None
            if job and (order is None or order.key != job.order.key):
                self._jobs.leave(job, user)
            self._latest.pop((user, model), None)
            job = self._jobs.submit(order, user) if order else None
            self._latest[user, model] = (ticket, job)
            if len(self._latest) > REMEMBERED:
                del self._latest[next(iter(self._latest))]
            return job

    def stands(self, user: str, model: str, ticket: int) -> bool:
        """Whether no later wish has replaced this one."""
        return self._latest.get((user, model), (ticket, None))[0] == ticket
