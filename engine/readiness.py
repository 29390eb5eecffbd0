"""Which models a dataset is enough for, found by starting them."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from engine import models
from engine.data.dataset import Dataset
from engine.data.inventory import survey
from engine.errors import EurolensError


class Readiness(NamedTuple):
    """A model on some data."""

    lacking: tuple[str, ...]
    """Its inputs that a whole download would have brought, and that the data lacks."""
    problem: str
    """Why it cannot run. Empty if it can."""


class _InputsSuffice(Exception):
    pass


def readiness(data: Dataset) -> dict[str, Readiness]:
    """By model. One that lacks an input is run until it has read and accepted the rest."""
    sources, holdings = survey(data, date.today())
    found = {}
    for name in models.NAMES:
        downloaded = [each for each in models.load(name).Result.inputs if each in sources.series]
        lacking = tuple(each for each in downloaded if not holdings[each].present)
        found[name] = Readiness(lacking, problem(name, data) if lacking else "")
    return found


@lru_cache(maxsize=2 * len(models.NAMES))
def problem(name: str, data: Dataset) -> str:
    """Why a model's default run cannot even start on this data. Empty if it can."""
    model = models.load(name)

    def stop_once_started(fraction: float, message: str) -> None:
        if fraction > 0:
            raise _InputsSuffice

    try:
        model.estimate(data, model.Settings(), stop_once_started)
    except _InputsSuffice:
        pass
    except EurolensError as error:
        return str(error)
    return ""
