"""The worker's side: Celery tasks that each watch over one child process."""

import io
import logging
import secrets
import socket
import tempfile
import threading
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery.signals import setup_logging, worker_ready, worker_shutting_down

from dashboard.jobs.process import run_child
from dashboard.jobs.request import JobControl
from dashboard.jobs.workers import broker
from engine import EurolensError

log = logging.getLogger(__name__)

MOST_TASKS = 64
"""Never reached: it is the server's queue that limits the runs."""


class Worker:
    """Takes tasks until it is stopped. It keeps nothing, and needs no data of its own."""

    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}-{secrets.token_hex(3)}"
        self._closing, self._left = threading.Event(), threading.Event()

    def serve(self) -> None:
        """Work until Ctrl-C or SIGTERM."""
        app = broker.celery()

        def estimate(run: str, request: dict[str, Any]) -> None:
            self._estimate(broker.RemoteRun(run), request)

        def assist(run: str, batch: str) -> None:
            with suppress(EurolensError):  # the run's own worker does what is left undone
                self._supervise(broker.RemoteRun(run), {"batch": batch}, report=False)

        beating = threading.Thread(target=self._beat, daemon=True)
        app.task(estimate, name=broker.ESTIMATE)
        app.task(assist, name=broker.HELP)
        setup_logging.connect(lambda **_: None, weak=False)  # so that Celery leaves ours alone
        worker_ready.connect(lambda **_: beating.start(), weak=False)
        worker_shutting_down.connect(lambda **_: self._closing.set(), weak=False)
        try:
            app.Worker(
                hostname=self.name,
                queues=[broker.queue_of(self.name)],
                pool="threads",
                concurrency=MOST_TASKS,
                quiet=True,
                without_gossip=True,
                without_mingle=True,
                without_heartbeat=True,
            ).start()
        finally:
            self._closing.set()
            if beating.is_alive():
                beating.join()

    def _beat(self) -> None:
        log.info("The worker %s takes work from Redis at %s.", self.name, broker.place())
        while not self._closing.is_set():
            with suppress(EurolensError), broker.explained():  # Celery logs it, and reconnects
                broker.announce(self.name)
            self._closing.wait(1)
        with suppress(EurolensError), broker.explained():
            broker.withdraw(self.name)
        self._left.set()  # only now are its runs given up, so that a retry goes elsewhere

    def _estimate(self, run: broker.RemoteRun, request: dict[str, Any]) -> None:
        log.info("%s taken up.", request["key"])
        try:
            with broker.explained(), tempfile.TemporaryDirectory(prefix="eurolens-") as folder:
                if self._deliver(run, request, folder):
                    log.info("%s done.", request["key"])
                else:
                    run.clear()  # the server may be dead, and cannot
                    log.info("%s is no longer wanted.", request["key"])
        except (EurolensError, OSError) as error:
            ours = isinstance(error, EurolensError)
            problem = str(error) if ours else f"The worker {self.name} failed ({error})."
            log.warning("%s failed. %s", request["key"], problem)
            with suppress(EurolensError), broker.explained():
                run.tell({"error": problem})

    def _deliver(self, run: broker.RemoteRun, request: dict[str, Any], folder: str) -> bool:
        """Fetch the data, estimate, and send the result. False once the server has let go."""

        def wanted(fraction: float, message: str) -> bool:
            run.tell({"fraction": fraction, "message": message})  # a silent worker counts as dead
            return run.paused() is not None

        zipped = run.take("data", lambda: wanted(0, "The worker is receiving the data"))
        if zipped is None:
            return False
        _write_files(zipped, Path(folder))
        here = {**request, "folder": request["folder"] and folder}
        packed = self._supervise(run, {"request": here, "worker": self.name}, report=True)
        if packed is None or not run.put("result", packed, lambda: wanted(1, "Sending the result")):
            return False
        run.tell({"ready": True})
        return True

    def _supervise(
        self, run: broker.RemoteRun, task: dict[str, Any], *, report: bool
    ) -> bytes | None:
        """Run a child for as long as the server holds the run's lease."""
        control, news = JobControl(), {"fraction": 0, "message": "Starting"}
        faults: list[EurolensError] = []

        def relay() -> None:
            try:
                with broker.explained():
                    while (paused := run.paused()) is not None:
                        if self._left.is_set():
                            raise EurolensError(f"The worker {self.name} was stopped. Try again.")
                        control.paused = paused
                        if report:
                            run.tell(news)
                        if control.stop.wait(broker.POLL_SECONDS):
                            return
            except EurolensError as error:
                faults.append(error)
            finally:
                control.stop.set()

        relaying = threading.Thread(target=relay, daemon=True)
        relaying.start()
        try:
            packed = run_child(
                {**task, "run": run.name},
                lambda fraction, message: news.update(fraction=fraction, message=message),
                control,
            )
        finally:
            control.stop.set()
            relaying.join()
        if packed is None and faults:
            raise faults[0]
        with broker.explained():
            if run.paused() is None:
                run.clear()  # the server may be dead, and cannot
                return None
        return packed


def _write_files(zipped: bytes, folder: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(zipped)) as archive:
        for name in archive.namelist():
            if not (folder / name).resolve().is_relative_to(folder.resolve()):
                raise EurolensError(f"The data file {name!r} lies outside its folder.")
        archive.extractall(folder)
