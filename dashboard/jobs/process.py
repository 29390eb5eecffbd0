"""Work in a fresh process, which can be paused and killed. Nothing is ever forked."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import IO

from dashboard.jobs.request import JobControl, JobRequest
from engine import EurolensError
from engine.progress import Progress

LONGEST_HOURS = 6


def run_locally(request: JobRequest, progress: Progress, control: JobControl) -> bytes | None:
    """The runner of a server that has no workers."""
    return run_child({"request": asdict(request)}, progress, control)


def run_child(task: Mapping[str, object], progress: Progress, control: JobControl) -> bytes | None:
    """What the child process makes of a task, or None once stopped. The child is gone after."""
    root = str(Path(__file__).parents[2])
    path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    deadline = time.monotonic() + 3600 * LONGEST_HOURS
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "dashboard.jobs.child", str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": path},
        # Its own group keeps Ctrl-C from it. Its own session would undo its low priority on Linux,
        # and the system would not wake it to die if its parent were killed while it is paused.
        process_group=0 if os.name == "posix" else None,
    ) as child:
        assert child.stdin and child.stdout
        try:
            threading.Thread(target=_steer, args=(child, control, deadline), daemon=True).start()
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.write(json.dumps(task).encode())
            packed = _listen(child.stdout, progress)
        except BaseException:
            with suppress(subprocess.TimeoutExpired):
                child.wait(2)  # for its traceback to reach the log
            child.kill()
            raise
    if packed is not None or control.stop.is_set():
        return packed
    if time.monotonic() > deadline:
        raise EurolensError(f"The estimation was stopped at the limit of {LONGEST_HOURS} hours.")
    raise EurolensError(
        f"The estimation's process ended before it finished (exit code {child.returncode}), "
        "perhaps for lack of memory. Your data and finished results are safe."
    )


def _listen(channel: IO[bytes], progress: Progress) -> bytes | None:
    while (line := channel.readline()).endswith(b"\n"):  # a kill may cut a line short
        try:
            news = json.loads(line)
        except ValueError:
            continue  # printed while Python started
        if "error" in news:
            raise EurolensError(news["error"])
        if "size" in news:
            packed = channel.read(news["size"])
            return packed if len(packed) == news["size"] else None
        progress(news["fraction"], news["message"])
    return None


def _steer(child: subprocess.Popen[bytes], control: JobControl, deadline: float) -> None:
    paused = False
    while child.poll() is None:
        if control.stop.wait(0.1) or time.monotonic() > deadline:
            child.kill()
            return
        if control.paused != paused and sys.platform != "win32":
            paused = not paused
            child.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)
