"""A file's observations, found but not yet interpreted."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

# In capitals, because the file's own columns are named in lower case.
GEO, PERIOD, VALUE, FLAG = "GEO", "PERIOD", "VALUE", "FLAG"
TYPED, LINE, RAGGED = "TYPED", "LINE", "RAGGED"
HEADING = "HEADING"
"""The heading of a column, where the place was read from the headings."""
_OURS = {GEO, PERIOD, VALUE, FLAG, TYPED, LINE, RAGGED, HEADING}


@dataclass(frozen=True)
class Table:
    """One row of `cells` an observation: PERIOD, VALUE, TYPED, LINE, and any others it has."""

    name: str
    cells: pd.DataFrame
    decimal: str = ""
    """The decimal sign that this kind of file implies, if any."""
    line_word: str = "line"
    titles: list[str] = field(default_factory=list)
    """What stands above the observations, headings included: a text a row."""
    notes: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    """Those of the titles that are about the whole table, not about single columns."""

    @property
    def dimensions(self) -> list[str]:
        """The file's own columns that may tell series apart, such as unit."""
        return [column for column in self.cells if column not in _OURS]

    def only(self, kept: pd.Series | np.ndarray) -> Self:
        """The table with fewer observations."""
        return self if kept.all() else replace(self, cells=self.cells[kept])

    def where(self, observation: int) -> str:
        """'prices.csv, line 12'."""
        return f"{self.name}, {self.line_word} {self.cells.at[observation, LINE]}"

    def distinct(self, column: str) -> list[str]:
        """A column's different texts, in the file's order."""
        return list(self.cells[column].unique().tolist()) if column in self.cells else []


def spread(texts: list[str], positions: np.ndarray) -> pd.Categorical:
    """`texts[position]` for each position, without a copy of each."""
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(
        codes[positions], pd.Index(distinct, dtype=str), validate=False
    )


def recoded(column: pd.Series, changes: dict[str, str]) -> pd.Categorical:
    """A categorical column with its texts replaced; those not named become empty."""
    texts = [changes.get(text, "") for text in column.cat.categories.tolist()]
    return spread(texts, column.cat.codes.to_numpy())
