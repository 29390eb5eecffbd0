"""An EA-MD-QD panel as stationary quarterly series. Every step looks only backwards."""

from typing import Literal

import numpy as np
import pandas as pd

from engine.data.panel import Sheets
from engine.data.panel_series import GROUP_OF_CLASS, GROUPS, INDICATORS
from engine.errors import DataError

Transformation = Literal["paper", "light", "heavy"]

_CODES = {1: (True, 0), 2: (True, 1), 3: (True, 2), 4: (False, 0), 5: (False, 1), 6: (False, 2)}
"""The workbooks' codes (not the paper's): whether to take logarithms, and how many differences."""
_PAPER = {"level": 4, "difference": 5, "growth": 2}
_SUMMED = 2


def stationary(sheets: Sheets, transformation: Transformation, name: str) -> Sheets:
    """Quarters x series, named without their country, and a description of each.

    The description has the columns words, group, financial, monthly and unlogged (how many values
    were lost because they have no logarithm). `name` is the workbook's, for messages.
    """
    info = _checked(sheets, name)
    short = [str(column).rsplit("_", 1)[0] for column in info.index]
    known = [INDICATORS.get(code) for code in short]
    codes = _workbook_codes(info, transformation == "heavy", name)
    if transformation == "paper":
        codes = [_PAPER[it.change] if it else code for it, code in zip(known, codes, strict=True)]
    logged, differences = np.array([_CODES[code] for code in codes]).T

    monthly = (info["Frequency"] == "M").to_numpy()
    by_quarter = sheets.data.groupby(sheets.data.index.asfreq("Q"))
    sums = by_quarter.sum(min_count=3) / np.where(info["Aggregation"] == _SUMMED, 1, 3)
    levels = pd.DataFrame(np.where(monthly, sums, by_quarter.last()), sums.index)
    levels = levels.reindex(pd.period_range(sums.index[0], sums.index[-1]))
    values = levels.to_numpy(copy=True)
    values[np.isinf(values)] = np.nan
    unlogged = (values <= 0) & (logged == 1)
    values[unlogged] = np.nan
    values[:, logged == 1] = 100 * np.log(values[:, logged == 1])
    for order in (1, 2):
        chosen = differences >= order
        values[:, chosen] = np.diff(values[:, chosen], axis=0, prepend=np.nan)

    described = pd.DataFrame(
        {
            "words": [it.words if it else code for it, code in zip(known, short, strict=True)],
            "group": [
                it.group if it else GROUP_OF_CLASS[kind]
                for it, kind in zip(known, info["Class"], strict=True)
            ],
            "financial": (info["Class"] == "F").to_numpy(),
            "monthly": monthly,
            "unlogged": unlogged.sum(axis=0),
        },
        index=short,
    )
    order_of_groups = np.argsort(described["group"].map(GROUPS.index).to_numpy(), kind="stable")
    frame = pd.DataFrame(values, levels.index, short)
    return Sheets(frame.iloc[:, order_of_groups], described.iloc[order_of_groups])


def _checked(sheets: Sheets, name: str) -> pd.DataFrame:
    """The descriptions, in the order of the data's columns."""
    if sheets.data.empty:
        raise DataError(f"{name}: the sheet 'data' is empty.")
    for column in ("Frequency", "Aggregation", "Class"):
        if column not in sheets.info:
            raise DataError(f"{name}: the sheet 'info' has no column '{column}'.")
    if sheets.info.index.has_duplicates:
        twice = sheets.info.index[sheets.info.index.duplicated()][0]
        raise DataError(f"{name}: the sheet 'info' describes {twice} twice.")
    if unknown := [column for column in sheets.data if column not in sheets.info.index]:
        raise DataError(f"{name}: the sheet 'info' does not describe {unknown[0]}.")
    info = sheets.info.loc[sheets.data.columns]
    for column, allowed in (("Frequency", ["M", "Q"]), ("Class", list(GROUP_OF_CLASS))):
        if (wrong := ~info[column].isin(allowed)).any():
            raise DataError(
                f"{name}: the {column} of {wrong.idxmax()} must be one of {', '.join(allowed)}."
            )
    return info


def _workbook_codes(info: pd.DataFrame, heavy: bool, name: str) -> list[int]:
    """Until November 2025 one column held both: a half code is rounded up for heavy, else down."""
    column = "TR" if "TR" in info else "TR1" if heavy else "TR2"
    if column not in info:
        raise DataError(f"{name}: the sheet 'info' has no column of codes ('TR' or '{column}').")
    codes = (np.ceil if heavy else np.floor)(pd.to_numeric(info[column], errors="coerce"))
    if (wrong := ~codes.isin(list(_CODES))).any():
        raise DataError(f"{name}: the {column} code of {wrong.idxmax()} is not from 1 to 6.")
    return [int(code) for code in codes]
