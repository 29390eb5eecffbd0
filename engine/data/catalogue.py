"""The series that the models know, with their names in words."""

import csv
from importlib.resources import files
from typing import NamedTuple


class Entry(NamedTuple):
    """One series of the catalogue. Its frequency is the finest that its publisher offers."""

    series: str
    label: str
    frequency: str
    unit: str
    covers: str


_ROWS = csv.DictReader((files("engine.data") / "catalogue.csv").read_text("utf-8").splitlines())
CATALOGUE = {row["series"]: Entry(**row) for row in _ROWS}


def describe(series: str) -> str:
    """'Share prices (share_prices)', for a message that must also name the series in the file."""
    return f"{CATALOGUE[series].label} ({series})" if series in CATALOGUE else series
