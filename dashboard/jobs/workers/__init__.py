"""Estimations on other machines. Celery hands out the work; Redis carries data and results."""

import os
from importlib.util import find_spec

from engine import EurolensError

VARIABLE = "EUROLENS_REDIS_URL"


def configured() -> bool:
    """Whether estimations go to workers. The package's modules can be imported if so."""
    if not (url := os.environ.get(VARIABLE)):
        return False
    if not url.startswith(("redis://", "rediss://")):
        raise EurolensError(f"{VARIABLE} must be like redis://:password@host:6379/0.")
    if not (find_spec("celery") and find_spec("redis")):
        raise EurolensError(f"{VARIABLE} needs Celery: install Eurolens with its `workers` extra.")
    return True
