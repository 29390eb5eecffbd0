"""The server's side: hand a request and its data to a worker, and follow it."""

import io
import logging
import secrets
import threading
import time
import zipfile
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from dashboard.jobs.request import JobControl, JobRequest, open_data
from dashboard.jobs.workers import broker
from engine import EurolensError
from engine.data.folder import data_files
from engine.data.history import snapshot
from engine.progress import Progress

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 60
"""For a worker to appear, and again for it to take up its task."""
LOST = "Redis lost this run, perhaps by a restart. Try again."


class Dispatcher:
    """The runner of a server with workers. The least busy one gets each request."""

    def __init__(self) -> None:
        broker.client()  # a malformed address fails now; an absent Redis only fails runs
        self._load: Counter[str] = Counter()
        self._guard = threading.Lock()

    def __call__(
        self, request: JobRequest, progress: Progress, control: JobControl
    ) -> bytes | None:
        """The packed result, or None once stopped."""
        run = broker.RemoteRun(secrets.token_hex(12))
        with broker.explained():
            worker = self._choose(progress, control)
            if worker is None:
                return None
            try:
                log.info("%s goes to the worker %s.", request.key, worker)
                progress(0, "Sending the data to a worker")
                if not run.put("data", _zipped_data(request), lambda: not control.stop.is_set()):
                    return None
                run.hold(control.paused, renew=False)
                broker.send(worker, broker.ESTIMATE, run.name, asdict(request))
                return _follow(run, worker, progress, control)
            finally:
                with self._guard:
                    self._load[worker] -= 1
                with suppress(EurolensError), broker.explained():
                    run.clear()

    def _choose(self, progress: Progress, control: JobControl) -> str | None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while True:
            workers = broker.workers()
            if suited := [name for name, same in workers.items() if same]:
                with self._guard:
                    chosen = min(suited, key=self._load.__getitem__)
                    self._load[chosen] += 1
                return chosen
            problem = (
                "The workers run another version of Eurolens than the server. Update them."
                if workers
                else "No worker is connected. Start one with `eurolens worker`."
            )
            if time.monotonic() > deadline:
                raise EurolensError(problem)
            progress(0, problem)
            if control.stop.wait(broker.POLL_SECONDS):
                return None


def _files(request: JobRequest) -> dict[str, bytes]:
    if request.folder is None:
        return {}
    folder = Path(request.folder)
    if request.as_of:
        return snapshot(open_data(folder, request.as_of).contents, request.as_of)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in data_files(folder)}


def _zipped_data(request: JobRequest) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in _files(request).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _follow(
    run: broker.RemoteRun, worker: str, progress: Progress, control: JobControl
) -> bytes | None:
    progress(0, "Handing the estimation to a worker")
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not control.stop.wait(broker.POLL_SECONDS):
        if not run.hold(control.paused):
            raise EurolensError(LOST)
        news = run.news()
        if "error" in news:
            raise EurolensError(news["error"])
        if "ready" in news:
            progress(1, "Receiving the result")
            packed = run.take("result", lambda: not control.stop.is_set())
            if packed is None and not control.stop.is_set():
                raise EurolensError(LOST)
            return packed
        if news:
            progress(news["fraction"], news["message"])
            deadline = 0
        elif time.monotonic() > deadline or worker not in broker.workers():
            broker.withdraw(worker)  # so that a retry goes elsewhere; if alive, it soon says so
            raise EurolensError(
                f"The worker {worker} stopped answering. Finished results are safe. Try again."
            )
    return None
