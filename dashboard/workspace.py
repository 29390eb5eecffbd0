"""The data, the store and the job queue that every page works on."""

import math
import os
import threading
import time
from contextlib import suppress
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from dashboard.charts.outlines import national_borders
from dashboard.jobs import workers
from dashboard.jobs.caching import CachingRunner
from dashboard.jobs.process import run_locally
from dashboard.jobs.queue import SERVER, Jobs
from dashboard.jobs.request import JobRequest, Runner, open_data
from dashboard.jobs.subscriptions import Subscriptions
from engine import DataError, Dataset, EurolensError, models
from engine.data import layers
from engine.data.folder import check_folder, data_files, unread_files
from engine.data.history import History, Vintage, moment_of, record, vintage_at
from engine.data.inventory import survey
from engine.readiness import problem
from engine.result import Result
from engine.settings import ModelSettings
from engine.storage.home import default_data_folder
from engine.storage.store import Store, result_key

RECHECK_SECONDS = 1.0
RETRY_SECONDS = 60
VINTAGES_IN_MEMORY = 3
WARM_AFTER_SECONDS = 3
"""By then the page that the user is waiting for is drawn."""


class Pending(EurolensError):
    """A result is being estimated. The text says what is happening."""

    def __init__(self, message: str, fraction: float) -> None:
        super().__init__(message)
        self.fraction = fraction


class Workspace:
    """One data folder. With none named, the default one, or the demo economy while it is empty.

    A named folder that is empty is an error, unless it is `fillable` from the Data page. So is one
    that goes missing. Changes to the files are recorded in the folder's history.
    """

    day: date | None = None
    """The date that the data is seen as of; None for the data as it is."""
    shared = False
    """Whether other machines are served, whose users may not name a folder of this one."""
    _stamp_for_jobs: str | None = None

    def __init__(self, folder: Path | None = None, *, fillable: bool = False) -> None:
        self.folder = (folder or default_data_folder()).absolute()
        self._named = folder is not None
        self._may_be_empty = fillable or folder is None
        self._expects_data = False
        self._guard = threading.Lock()
        self._files: list[tuple[str, int, int]] | None = None
        self._past = lru_cache(maxsize=VINTAGES_IN_MEMORY)(self._read_vintage)
        self._others: dict[Path, Workspace] = {}
        self.refresh()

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

    @property
    def vintages(self) -> list[Vintage]:
        """Each state that the data has been in, oldest first. The last is `data`."""
        if self.data.simulated or self._history is None:
            from engine.demo.vintages import VINTAGES  # its generators import every model

            return list(VINTAGES)
        return self._history.vintages

    def refresh(self) -> None:
        """Read the folder again if any file has changed."""
        with self._guard:
            self._looked = -math.inf  # after a failure, the next request looks again
            if self._named:
                check_folder(self.folder)
            if (files := self._look()) != self._files:
                self._read()
                self._files = files
            self._looked = time.monotonic()

    def as_of(self, when: str | date) -> "Workspace":
        """This workspace with the data of the end of a day, or of a `Vintage.stamp`."""
        data, vintages = self.data, self.vintages
        vintage = vintage_at(vintages, when)
        known, day = vintages[: vintages.index(vintage) + 1], moment_of(when).date()
        if vintage == vintages[-1]:
            return WorkspaceView(self, self, data, known, day=day)
        return WorkspaceView(self, self, self._past(vintage), known, day=day, stamp=vintage.stamp)

    def beside(self, folder: Path) -> "Workspace":
        """Another data folder, on this workspace's store and queue. Nothing is written to it."""
        if folder not in self._others:
            self._others = {folder: _OtherFolder(folder)}
        other = self._others[folder]
        return WorkspaceView(self, other, other.data, other.vintages)

    def before_last_update(self) -> "Workspace | None":
        """The data before the latest day on which it changed; None if it never has."""
        *earlier, latest = self.vintages
        changed = latest
        while earlier and not self._differs(earlier[-1], latest):
            changed = earlier.pop()
        before_that_day = [each for each in earlier if each.time.date() < changed.time.date()]
        for vintage in [*reversed(before_that_day), *reversed(earlier)]:
            if self._differs(vintage, latest):
                return self.as_of(vintage.stamp)
        return None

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
            as_of=self._stamp_for_jobs,
        )

    def obtain(
        self, model: str, settings: ModelSettings | None = None, watcher: str = SERVER
    ) -> Result[Any]:
        """The stored result. If there is none, queue its run and raise `Pending`; never wait.

        A failure is raised for a minute, so that polling does not rerun a failing model at once.
        A run stops if its only `watcher` leaves the job; the server never does.
        """
        request = self.job_request(model, settings)
        if (result := self.store.get(request.key)) is not None:
            return result
        self.check_essentials(model)
        job = self.jobs.get(request.key)
        if job and job.state == "failed" and time.monotonic() - job.ended < RETRY_SECONDS:
            raise EurolensError(job.message)
        job = self.jobs.submit(request, watcher)
        raise Pending(job.message or "Starting", job.fraction)

    def prepare_defaults(self) -> None:
        """Queue each model's default run that is not stored yet, unless `EUROLENS_PREPARE` is 0."""
        if os.environ.get("EUROLENS_PREPARE") == "0":
            return
        for model in models.NAMES:
            with suppress(EurolensError):  # the model's page will say why
                if (request := self.job_request(model)).key not in self.store:
                    self.check_essentials(model)
                    self.jobs.submit(request)
        warming = threading.Timer(WARM_AFTER_SECONDS, self._warm)
        warming.daemon = True
        warming.start()

    def check_essentials(self, model: str) -> None:
        """Refuse a model that cannot run on this data, which a process would take seconds to do."""
        data = self.data
        lacking = not all(map(data.has, models.load(model).Result.essential))
        if lacking and (why := problem(model, data)):
            raise DataError(why)

    def _warm(self) -> None:
        """Work out what would hold up the first visit to the Data page, or to a map of regions."""
        with suppress(EurolensError):  # the page will say why
            survey(self._data, date.today())
            national_borders(self._data)

    def _read(self) -> None:
        # An empty folder without our mark may be the mount point of a share that has dropped.
        ours = (self.folder / layers.MARK).exists()
        if data_files(self.folder) or not self._may_be_empty or (self._expects_data and not ours):
            data = open_data(self.folder)
            self._history: History | None = self._history_of(data)
            self._expects_data = self._named
        else:
            data, self._history = open_data(None), None
        self._data = data
        self._past.cache_clear()

    def _history_of(self, data: Dataset) -> History:
        return record(self.folder, data.contents)

    def _read_vintage(self, vintage: Vintage) -> Dataset:
        if self._history is None:
            return open_data(None, vintage.stamp)
        return Dataset(self._history.contents(vintage))

    def _differs(self, earlier: Vintage, later: Vintage) -> bool:
        if self._history is None:
            return True
        return self._history.digests(earlier) not in ({}, self._history.digests(later))

    def _look(self) -> list[tuple[str, int, int]]:
        files = [(str(path), 0, 0) for path in unread_files(self.folder)]
        for path in data_files(self.folder):
            with suppress(FileNotFoundError):
                status = path.stat()
                files.append((str(path), status.st_size, status.st_mtime_ns))
        return files


class _OtherFolder(Workspace):
    def _history_of(self, data: Dataset) -> History:
        return History(self.folder, data.contents)


class WorkspaceView(Workspace):
    """Fixed data from `source`, on the store and the queue of `owner`."""

    def __init__(
        self,
        owner: Workspace,
        source: Workspace,
        data: Dataset,
        vintages: list[Vintage],
        *,
        day: date | None = None,
        stamp: str | None = None,
    ) -> None:
        self._owner, self._source, self._data, self._vintages = owner, source, data, vintages
        self.folder, self.day, self._stamp_for_jobs = source.folder, day, stamp
        self._history, self.shared = source._history, owner.shared

    @cached_property
    def store(self) -> Store:
        return self._owner.store

    @cached_property
    def jobs(self) -> Jobs:
        return self._owner.jobs

    @cached_property
    def subscriptions(self) -> Subscriptions:
        return self._owner.subscriptions

    @property
    def data(self) -> Dataset:
        return self._data

    @property
    def vintages(self) -> list[Vintage]:
        return self._vintages

    def refresh(self) -> None:
        """Its data never changes."""

    def as_of(self, when: str | date) -> Workspace:
        return self._source.as_of(when)

    def beside(self, folder: Path) -> Workspace:
        return self._owner.beside(folder)
