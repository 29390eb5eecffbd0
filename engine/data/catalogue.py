"""The series that the models know: their names in words, and what each one measures."""

import csv
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from engine.periods import Frequency

Kind = Literal["amount", "index", "price", "rate", "change", "score"]
"""Money or persons; a level whose base is arbitrary; a level in a fixed unit; a percentage; a
percentage change or return; a reading on a scale of its own. The first three are levels."""


class Entry(NamedTuple):
    """One series of the catalogue. Its frequency is the finest that its publisher offers."""

    series: str
    label: str
    frequency: Frequency
    unit: str
    covers: str
    kind: Kind
    low: float
    high: float
    """The plausible range, drawn wide: it is to catch another measure, not a bad year."""
    prices: Literal["real", "nominal", ""]
    adjusted: bool
    """Whether it must be seasonally adjusted."""
    days: Literal["mean", "last", "compounded"]
    """How days make a month."""
    power: int
    """Of an amount: 6 if it is in millions, 3 if in thousands."""

    @property
    def is_level(self) -> bool:
        """Whether it grows in proportion, so that percentage changes and rebasing make sense."""
        return self.kind in ("amount", "index", "price")


def _entry(row: dict[str, Any]) -> Entry:
    typed = {
        "low": float(row["low"] or "-inf"),
        "high": float(row["high"] or "inf"),
        "adjusted": row["adjusted"] == "yes",
        "power": int(row["power"] or 0),
    }
    return Entry(**row | typed)


_LINES = (files("engine.data") / "catalogue.csv").read_text("utf-8").splitlines()
CATALOGUE = {row["series"]: _entry(row) for row in csv.DictReader(_LINES)}


def describe(series: str) -> str:
    """'Share prices (share_prices)', for a message that must also name the series in the file."""
    return f"{CATALOGUE[series].label} ({series})" if series in CATALOGUE else series
