"""A chart with everything that must travel with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson
import pandas as pd

from engine import periods
from engine.result import Result
from engine.wording import number

Figure = dict[str, Any]

SIMULATED = "Simulated data"
DRAFT = "Draft"


@dataclass(frozen=True)
class Chart:
    """What a card shows and an export carries. All of its words are plain text."""

    title: str
    unit: str
    figure: Figure | None
    """None for a chart that is a table."""
    table: Callable[[], pd.DataFrame]
    """The numbers drawn, with headings in words. Built only when someone asks for them."""
    sample: str = ""
    height: int = 360
    note: str = ""
    """A caveat or a credit that must stay with the figure."""
    message: str = ""
    """What the chart says, in a sentence computed from its numbers."""
    source: str = ""
    marks: tuple[str, ...] = ()
    """The card adds the result's sources, and its simulated and draft marks, to these."""
    results: tuple[Result[Any], ...] = ()
    """The estimations behind it, whose settings a briefing records."""

    @property
    def footer(self) -> str:
        """Note, sample and source."""
        parts = [self.note, self.sample and f"Sample: {self.sample}.", self.source]
        return " ".join(filter(None, parts))


def sample_of(index: pd.PeriodIndex) -> str:
    """'January 1999 to November 2023'."""
    return f"{periods.in_words(index.min())} to {periods.in_words(index.max())}"


def by_period(frame: pd.DataFrame, heading: str = "Period") -> pd.DataFrame:
    """A frame with a PeriodIndex as a chart's table."""
    table = frame.dropna(how="all").rename_axis(columns=None)
    return table.set_axis(periods.labels(table.index)).rename_axis(heading).reset_index()


def as_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table's cells as text for reading: two decimals, and a dash for no value."""

    def cell(value: object, decimals: int) -> str:
        if pd.isna(value):
            return "–"
        return number(value, decimals) if isinstance(value, float) else str(value)

    def column(values: pd.Series) -> pd.Series:
        # A gap turns whole numbers into floats when a briefing stores them.
        whole = values.hasnans and all(isinstance(v, float) and v % 1 == 0 for v in values.dropna())
        return values.map(lambda value: cell(value, 0 if whole else 2))

    return table.astype(object).apply(column)


def figure_columns(words: pd.DataFrame) -> list[bool]:
    """Which columns of a table in words hold figures, and so are set flush right."""
    return [
        bool(place) and all(re.match(r"[-−+(<>–]?\s?[\d.]|–?$", cell) for cell in cells)
        for place, (_, cells) in enumerate(words.items())
    ]


def to_json(value: object) -> bytes:
    """JSON of figures and components, with NumPy and pandas values as lists and NaN as null."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


def _plain(value: Any) -> Any:
    if hasattr(value, "to_plotly_json"):
        return value.to_plotly_json()
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, pd.Period):
        return periods.label(value)
    if isinstance(value, range | tuple):
        return list(value)
    raise TypeError(f"{type(value).__name__} cannot go into a figure")
