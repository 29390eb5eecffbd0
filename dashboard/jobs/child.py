"""The process that carries out one order: JSON in on stdin, JSON lines out on stdout."""

import json
import os
import sys
import threading
import time
from contextlib import suppress

import psutil


def main() -> None:
    """Run the order, reporting progress and any error that the user can act on."""
    threading.Thread(target=_die_with, args=(int(sys.argv[1]),), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    channel, sys.stdout = sys.stdout, sys.stderr

    def tell(**news: object) -> None:
        channel.write(json.dumps(news) + "\n")
        channel.flush()

    # Imported late, so that loading the libraries too yields to the server.
    from dashboard.jobs.order import Order
    from engine import EurolensError

    order = Order(**json.load(sys.stdin))
    try:
        order.carry_out(lambda fraction, message: tell(fraction=float(fraction), message=message))
    except EurolensError as error:
        tell(error=str(error))
    except Exception as error:
        tell(error=f"The estimation failed unexpectedly ({error!r}). The server's log has more.")
        raise


def _die_with(pid: int) -> None:
    with suppress(psutil.Error):
        server = psutil.Process(pid)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    main()
