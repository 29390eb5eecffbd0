"""The data, the store and the job queue that every page works on."""

import os
import threading
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from dashboard.jobs import workers
from dashboard.jobs.caching import CachingRunner
from dashboard.jobs.process import run_locally
from dashboard.jobs.queue import Jobs
from dashboard.jobs.request import JobRequest, Runner, open_data
from dashboard.jobs.subscriptions import Subscriptions
from engine import Dataset, EurolensError, models
from engine.data.folder import data_files
from engine.result import Result
from engine.settings import ModelSettings
from engine.storage.home import default_data_folder
from engine.storage.store import Store, result_key

RECHECK_SECONDS = 1.0
RETRY_SECONDS = 60


class Pending(EurolensError):
    """A result is being estimated. The text says what is happening."""

    def __init__(self, message: str, fraction: float) -> None:
        super().__init__(message)
        self.fraction = fraction


class Workspace:
    """One data folder. With none named, the default one, or the demo economy while it is empty.

    A named folder that is empty is an error, unless it is `fillable` from the Data page.
    """

    def __init__(self, folder: Path | None = None, *, fillable: bool = False) -> None:
        self.folder = (folder or default_data_folder()).absolute()
        self._required = folder is not None and not (fillable and folder.is_dir())
        self._guard = threading.Lock()
        self._stamp = self._look()
        self._looked = time.monotonic()
        self._data = open_data(self._source())

    @cached_property
    def store(self) -> Store:
        """Finished results."""
        return Store()

    @cached_property
    def jobs(self) -> Jobs:
        """Running and waiting estimations."""
        runner: Runner = run_locally
        if workers.configured():
            from dashboard.jobs.workers.dispatch import Dispatcher  # Celery is an extra

            runner = Dispatcher()
        return Jobs(CachingRunner(self.store, runner))

    @cached_property
    def subscriptions(self) -> Subscriptions:
        """What each browser tab is waiting for."""
        return Subscriptions(self.jobs)

    @property
    def data(self) -> Dataset:
        """The data as it is now: files that change on disk are picked up within a second."""
        if time.monotonic() - self._looked > RECHECK_SECONDS:
            self.refresh()
        return self._data

    def refresh(self) -> None:
        """Read the folder again if any file has changed."""
        with self._guard:
            if (stamp := self._look()) != self._stamp:
                self._data = open_data(self._source())
                self._stamp = stamp
            self._looked = time.monotonic()

    def job_request(self, model: str, settings: ModelSettings | None = None) -> JobRequest:
        """Describe a run on the current data; without settings, the default run."""
        data, package = self.data, models.load(model)
        settings = settings or package.Settings()
        return JobRequest(
            key=result_key(model, data, settings),
            model=model,
            settings=settings.model_dump(mode="json"),
            folder=None if data.simulated else str(self.folder),
            fingerprint=data.fingerprint(package.Result.inputs),
        )

    def obtain(self, model: str, settings: ModelSettings | None = None) -> Result[Any]:
        """The stored result. If there is none, queue its run and raise `Pending`; never wait.

        A failure is raised for a minute, so that polling does not rerun a failing model at once.
        """
        request = self.job_request(model, settings)
        if (result := self.store.get(request.key)) is not None:
            return result
        job = self.jobs.get(request.key)
        if job and job.state == "failed" and time.monotonic() - job.ended < RETRY_SECONDS:
            raise EurolensError(job.message)
        job = self.jobs.submit(request)
        raise Pending(job.message or "Starting", job.fraction)

    def prepare_defaults(self) -> None:
        """Queue each model's default run that is not stored yet, unless `EUROLENS_PREPARE` is 0."""
        if os.environ.get("EUROLENS_PREPARE") == "0":
            return
        for model in models.NAMES:
            with suppress(EurolensError):  # the model's page will say why
                if (request := self.job_request(model)).key not in self.store:
                    self.jobs.submit(request)

    def _source(self) -> Path | None:
        return self.folder if self._required or data_files(self.folder) else None

    def _look(self) -> list[tuple[str, int, int]]:
        stamps = []
        for path in data_files(self.folder):
            try:
                status = path.stat()
            except FileNotFoundError:
                continue
            stamps.append((str(path), status.st_size, status.st_mtime_ns))
        return stamps
