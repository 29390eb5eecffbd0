"""The log of a server or a worker."""

import logging


def start_logging() -> None:
    """Log to standard error: runs, refusals and faults, but not each request."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    for chatty in ("celery", "kombu", "httpx"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
