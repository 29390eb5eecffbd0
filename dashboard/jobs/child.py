"""The process that does one piece of work.

JSON comes in on stdin. Lines of JSON go out on stdout, and after the last, the packed result.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

NICENESS = 10


def main() -> None:
    """Do the work, reporting progress and any error that the user can act on."""
    threading.Thread(target=_die_with, args=(int(sys.argv[1]),), daemon=True).start()
    with suppress(psutil.Error):  # pages come first
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", NICENESS))
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints goes to the log

    def tell(**news: object) -> None:
        channel.write(json.dumps(news).encode() + b"\n")
        channel.flush()

    # Our modules are imported late, so that loading the libraries too yields to the server.
    from engine import EurolensError

    try:
        packed = _work(
            json.load(sys.stdin), lambda done, message: tell(fraction=float(done), message=message)
        )
    except EurolensError as error:
        tell(error=str(error))
    except MemoryError:
        tell(error="The estimation ran out of memory. Try fewer countries, or a draft.")
    except Exception as error:
        tell(error=f"The estimation failed unexpectedly ({error!r}). The log has more.")
        raise
    else:
        tell(size=len(packed))
        channel.write(packed)
        channel.flush()
    os._exit(0)  # tidying up the libraries would only make the user wait


def _work(task: dict[str, Any], progress: Callable[[float, str], None]) -> bytes:
    from dashboard.jobs.request import JobRequest

    if "run" not in task:
        return JobRequest(**task["request"]).estimate(progress)

    from dashboard.jobs.workers import blocks

    if "batch" in task:
        blocks.assist(task["run"], task["batch"])
        return b""
    with blocks.shared(task["run"], task["worker"]):
        return JobRequest(**task["request"]).estimate(progress)


def _die_with(pid: int) -> None:
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    main()
