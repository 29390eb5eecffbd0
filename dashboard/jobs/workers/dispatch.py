"""The server's side: hand an order and its data to a worker, and follow it."""

import logging
import secrets
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from dashboard.jobs.order import Order, Reins
from dashboard.jobs.workers import board
from engine import EurolensError
from engine.data.folder import data_files
from engine.progress import Progress

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 60
"""For a worker to appear, and again for it to take up its task."""


class Dispatcher:
    """The runner of a server with workers. The least busy one gets each order."""

    def __init__(self) -> None:
        board.client()  # a malformed address fails now; an absent Redis only fails runs
        self._load: Counter[str] = Counter()
        self._guard = threading.Lock()

    def __call__(self, order: Order, progress: Progress, reins: Reins) -> bytes | None:
        """The packed result, or None once stopped."""
        run = board.Run(secrets.token_hex(12))
        with board.explained():
            worker = self._choose(progress, reins)
            if worker is None:
                return None
            try:
                log.info("%s goes to the worker %s.", order.key, worker)
                run.put("data", _files(order))
                run.hold(reins.paused, renew=False)
                board.send(worker, board.ESTIMATE, run.name, asdict(order))
                return _follow(run, worker, progress, reins)
            finally:
                with self._guard:
                    self._load[worker] -= 1
                with suppress(EurolensError), board.explained():
                    run.clear()

    def _choose(self, progress: Progress, reins: Reins) -> str | None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            workers = board.workers()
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
            if reins.stop.wait(board.POLL_SECONDS):
                return None


def _files(order: Order) -> dict[str, bytes]:
    if order.folder is None:
        return {}
    folder = Path(order.folder)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in data_files(folder)}


def _follow(run: board.Run, worker: str, progress: Progress, reins: Reins) -> bytes | None:
    progress(0, "Handing the estimation to a worker")
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not reins.stop.wait(board.POLL_SECONDS):
        if not run.hold(reins.paused):
            raise EurolensError("Redis lost this run, perhaps by a restart. Try again.")
        news = run.news()
        if "error" in news:
            raise EurolensError(news["error"])
        if "ready" in news:
            return run.take("result")["packed"]
        if news:
            progress(news["fraction"], news["message"])
            deadline = 0
        elif time.monotonic() > deadline or worker not in board.workers():
            board.withdraw(worker)  # so that a retry goes elsewhere; if alive, it soon says so
            raise EurolensError(
                f"The worker {worker} stopped answering. Finished results are safe. Try again."
            )
    return None
