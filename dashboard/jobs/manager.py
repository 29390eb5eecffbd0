"""Dash's background callbacks, run as threads that watch our own queue.

Dash's manager forks a process for every request, has no cap, and lets Cancel kill a run that a
colleague also waits for. Here it keeps its diskcache for progress and outcomes, while the callback
only watches a job; the queue owns the processes.
"""

import secrets
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from dashboard.jobs.mailbox import Mailbox
from engine.storage.home import home

dismissed: ContextVar[threading.Event] = ContextVar("dismissed")
"""Within a background callback: set once the user cancels it or asks for something else."""


class ThreadedManager(DiskcacheManager):
    """Runs each background callback on a thread, and asks it to stop instead of killing it."""

    def __init__(self) -> None:
        self.handle, self.expire = Mailbox(home() / "callbacks"), None
        BaseBackgroundCallbackManager.__init__(self, None)
        self._threads: dict[str, tuple[threading.Thread, threading.Event]] = {}
        self._secret = secrets.token_bytes(32)

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """What signs the handles. They name threads, so it need not outlive the process."""
        return self._secret

    def call_job_fn(self, key: str, job_fn: Callable[..., None], args: Any, context: Any) -> str:
        """Start the callback and return its handle."""
        handle, stop = secrets.token_hex(8), threading.Event()
        progress_key = self._make_progress_key(key)  # type: ignore[no-untyped-call]

        def run() -> None:
            dismissed.set(stop)
            try:
                job_fn(key, progress_key, args, context, expire=3600)
                # Dash takes "no result, then not running" for a cancel, so stay until it collects.
                stop.wait(60)
            finally:
                del self._threads[handle]

        thread = threading.Thread(target=run, daemon=True)
        self._threads[handle] = (thread, stop)
        thread.start()
        return handle

    def job_running(self, job: str) -> bool:
        """Whether the callback is still watching."""
        return job in self._threads

    def terminate_job(self, job: str | None) -> None:
        """Dismiss the callback, and wait for it to let go of its job."""
        if running := self._threads.get(job or ""):
            thread, stop = running
            stop.set()
            thread.join(5)

    def terminate_unhealthy_job(self, job: str) -> bool:
        """A thread cannot be left half dead."""
        return False
