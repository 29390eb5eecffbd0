"""The series that the models know, with their names in words."""

import csv
from importlib.resources import files
from typing import Any, NamedTuple

from engine.periods import Frequency


class Entry(NamedTuple):
    """One series of the catalogue. Its frequency is the finest that its publisher offers."""

    series: str
    label: str
    frequency: Frequency
    unit: str
    covers: str


_LINES = (files("engine.data") / "catalogue.csv").read_text("utf-8").splitlines()
_ROWS: list[dict[str, Any]] = list(csv.DictReader(_LINES))
CATALOGUE = {row["series"]: Entry(**row) for row in _ROWS}


def describe(series: str) -> str:
    """'Share prices (share_prices)', for a message that must also name the series in the file."""
    return f"{CATALOGUE[series].label} ({series})" if series in CATALOGUE else series
