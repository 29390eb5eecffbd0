"""Carry out an order in a fresh process, which Cancel can kill. Nothing is ever forked."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from dashboard.jobs.order import Order
from engine import EurolensError
from engine.progress import Progress


def run_in_process(order: Order, progress: Progress, stop: threading.Event) -> None:
    """Return once the result is stored or `stop` is set; raise if the run fails."""
    root = str(Path(__file__).parents[2])
    path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "dashboard.jobs.child", str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "PYTHONPATH": path},
        start_new_session=True,  # Ctrl-C stops the server, and the child then follows it quietly
    ) as child:
        assert child.stdin and child.stdout
        threading.Thread(target=_kill_on, args=(stop, child), daemon=True).start()
        with suppress(BrokenPipeError), child.stdin:
            json.dump(asdict(order), child.stdin)
        error = None
        for line in child.stdout:
            with suppress(json.JSONDecodeError):  # a line cut short by a kill
                news = json.loads(line)
                if "error" in news:
                    error = news["error"]
                else:
                    progress(news["fraction"], news["message"])
    if error:
        raise EurolensError(error)
    if child.returncode and not stop.is_set():
        raise EurolensError(
            f"The estimation's process ended before it finished (exit code {child.returncode}), "
            "perhaps for lack of memory. Nothing was lost."
        )


def _kill_on(stop: threading.Event, child: subprocess.Popen[str]) -> None:
    while child.poll() is None:
        if stop.wait(0.2):
            child.kill()
            return
