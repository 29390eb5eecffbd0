"""From a request to a stored result."""

from contextlib import suppress

from filelock import Timeout

from dashboard.jobs.request import JobControl, JobRequest, Runner
from engine.progress import Progress
from engine.storage.store import Store


class CachingRunner:
    """Has a runner estimate what the store lacks.

    Only the server writes to the store, so a run can be paused or killed at any moment.
    """

    def __init__(self, store: Store, runner: Runner) -> None:
        self._store, self._runner = store, runner
        self._unstored: dict[str, bytes] = {}
        """The last result that found no room, so that trying again need not estimate it again."""

    def __call__(self, request: JobRequest, progress: Progress, control: JobControl) -> None:
        """Return once the result is stored or the run is stopped; raise if it fails."""
        lock = self._store.lock(request.key)
        while not control.stop.is_set():
            with suppress(Timeout), lock.acquire(timeout=0.5):
                if self._store.get(request.key) is None:
                    self._estimate(request, progress, control)
                return
            progress(0, "Waiting for the same estimation in another process")

    def _estimate(self, request: JobRequest, progress: Progress, control: JobControl) -> None:
        packed = self._unstored.pop(request.key, None) or self._runner(request, progress, control)
        if packed is not None:
            try:
                self._store.put_packed(request.key, packed)
            except Exception:
                self._unstored = {request.key: packed}
                raise
