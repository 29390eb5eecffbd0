"""One country's large panel of indicators, as EA-MD-QD publishes it."""

import hashlib
import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from engine.data.isolation import isolated
from engine.data.transforms import tidy
from engine.errors import DataError


class Sheets(NamedTuple):
    """`data` has a monthly PeriodIndex and a column a series; `info` is indexed by their names."""

    data: pd.DataFrame
    info: pd.DataFrame


@dataclass(frozen=True)
class Panel:
    """A workbook that is parsed only when a model asks for it."""

    digest: str
    load: Callable[[], Sheets]

    @classmethod
    def from_file(cls, path: Path) -> Self:
        """Hold the file's bytes, so that a later change to it cannot slip past the digest."""
        content = path.read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        return cls(digest, lambda: isolated(path.name, read_sheets, content, path.name))

    @cached_property
    def sheets(self) -> Sheets:
        """The untransformed series and their descriptions."""
        return self.load()

    def cells(self) -> pd.DataFrame:
        """The values as rows: series (the column's name), period (a month) and value."""
        return tidy(self.sheets.data, "series")


def read_sheets(content: bytes, name: str) -> Sheets:
    """Parse an EA-MD-QD workbook of either layout."""
    try:
        sheets = pd.read_excel(io.BytesIO(content), ["data", "info"], engine="calamine")
    except Exception as error:
        raise DataError(
            f"{name} is not an EA-MD-QD workbook with sheets 'data' and 'info' ({error})."
        ) from None
    for sheet, column in (("data", "Time"), ("info", "Name")):
        headings = [str(heading).strip() for heading in sheets[sheet]]
        sheets[sheet].columns = [column if h.title() == column else h for h in headings]
        if len(set(sheets[sheet])) < len(headings):
            raise DataError(f"{name}: two columns of the sheet '{sheet}' have the same heading.")
        if column not in sheets[sheet]:
            raise DataError(f"{name}: the sheet '{sheet}' has no column '{column}'.")
    cells = sheets["data"].dropna(how="all")
    dates = pd.to_datetime(cells.pop("Time").astype(str), errors="coerce", format="ISO8601")
    if (bad := dates.isna() | dates.dt.to_period("M").duplicated()).any():
        raise DataError(
            f"{name}, row {bad.idxmax() + 2}: 'Time' is not a date (such as 2024-03-01), or "
            "repeats a month."
        )
    values = cells.apply(pd.to_numeric, errors="coerce").astype(float)
    if (unread := values.isna() & cells.notna()).any(axis=None):
        column = unread.any().idxmax()
        row = unread[column].idxmax()
        raise DataError(
            f"{name}, row {row + 2}: {cells.loc[row, column]!r} in {column} is not a number."
        )
    values.index = pd.PeriodIndex(dates, freq="M")
    return Sheets(values.sort_index(), sheets["info"].dropna(subset="Name").set_index("Name"))
