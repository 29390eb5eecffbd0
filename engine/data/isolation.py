"""Parse users' files in a child process, with a cap on its memory and time.

A parser written in C or Rust can abort its process, or ask for any amount of memory. Here the worst
outcome is a refusal. Starting a child takes half a second, so it is kept for the next file.
"""

import atexit
import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

import psutil

from engine.errors import DataError, EurolensError

MOST_BYTES = 2 * 10**9
MOST_SECONDS = 120.0
IDLE_SECONDS = 120.0
"""A child ends by itself after so long without work. It is reused for the first half of that."""
_KEPT_BYTES = 4 * 10**8
_AT_ONCE = threading.BoundedSemaphore(2)
_idle: list["_Child"] = []

P = ParamSpec("P")
T = TypeVar("T")


def isolated(name: str, parse: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
    """`parse(*arguments)`, run in a child. `name` is the file's, for messages."""
    with _AT_ONCE:
        child = _rested_child() or _Child()
        try:
            result, error = child.call(name, (parse, arguments, keywords))
        except BaseException:
            child.stop()
            raise
        if child.memory() > _KEPT_BYTES:
            child.stop()
        else:
            _idle.append(child)
    if error is not None:
        raise error
    parsed: T = result
    return parsed


def prepare() -> None:
    """Have a child start now, for a file that is still arriving."""
    _idle.append(_rested_child() or _Child())


class _Child:
    def __init__(self) -> None:
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(path or os.curdir for path in sys.path),
            # Both would reserve far more memory than they use, and that counts against the cap.
            "ARROW_DEFAULT_MEMORY_POOL": "system",
            "OPENBLAS_NUM_THREADS": "1",
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as child; child.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self.parent, self.used = os.getpid(), time.time()

    def call(self, name: str, work: tuple[Any, ...]) -> tuple[Any, EurolensError | None]:
        assert self.process.stdin and self.process.stdout
        deadline, done = time.monotonic() + MOST_SECONDS, threading.Event()
        threading.Thread(target=self._watch, args=(deadline, done), daemon=True).start()
        try:
            pickle.dump((name, MOST_BYTES, MOST_SECONDS, *work), self.process.stdin, protocol=5)
            self.process.stdin.flush()
            reply: tuple[Any, EurolensError | None] = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            cause = (
                f"takes more than {MOST_SECONDS:g} seconds"
                if time.monotonic() > deadline
                else f"needs more than {MOST_BYTES / 1e9:g} GB of memory, or the file is damaged"
            )
            raise DataError(
                f"{name} cannot be read: that {cause}. Save only the table that you need, without "
                "stray cells, as CSV."
            ) from None
        finally:
            done.set()
        self.used = time.time()
        return reply

    def _watch(self, deadline: float, done: threading.Event) -> None:
        """Only Linux enforces a limit on memory by itself."""
        while not done.wait(0.05):
            if time.monotonic() > deadline or self.memory() > MOST_BYTES:
                self._kill()

    def _family(self) -> list[psutil.Process]:
        """On Windows, a virtual environment's python starts the real one."""
        if self.process.poll() is not None:
            return []
        process = psutil.Process(self.process.pid)
        return [*process.children(), process] if os.name == "nt" else [process]

    def memory(self) -> int:
        try:
            return sum(process.memory_info().rss for process in self._family())
        except psutil.Error:
            return 0

    def _kill(self) -> None:
        with suppress(psutil.Error):
            for process in self._family():
                process.kill()

    def stop(self) -> None:
        self._kill()
        with suppress(OSError), self.process:  # closes the pipes, and waits
            pass


def _rested_child() -> _Child | None:
    with suppress(IndexError):
        while True:
            child = _idle.pop()
            if child.parent != os.getpid():
                continue  # inherited through a fork
            if time.time() - child.used < IDLE_SECONDS / 2 and child.process.poll() is None:
                return child
            child.stop()
    return None


@atexit.register
def dismiss() -> None:
    """End the children that are waiting for a file, and so free their memory."""
    while child := _rested_child():
        child.stop()


def serve() -> None:
    """The child's loop. It ends with its parent, when its input closes."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints is taken for a reply
    gc.set_threshold(100_000)  # a table is a great many objects, none of them garbage
    while True:
        faulthandler.dump_traceback_later(IDLE_SECONDS, exit=True)
        pickle.dump(_reply(*pickle.load(sys.stdin.buffer)), replies, protocol=5)
        replies.flush()


def _reply(
    name: str,
    most_bytes: int,
    most_seconds: float,
    parse: Callable[..., Any],
    arguments: tuple[Any, ...],
    keywords: dict[str, Any],
) -> tuple[Any, EurolensError | None]:
    faulthandler.dump_traceback_later(most_seconds + 5, exit=True)  # should the parent be killed
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the system's own limit is lower
            limits = most_bytes, resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, limits)
    try:
        return parse(*arguments, **keywords), None
    except EurolensError as error:
        return None, error
    except MemoryError:
        raise
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        return None, DataError(f"{name} cannot be read ({reason}).")
