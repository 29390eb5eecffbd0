"""Transformations of frames with a PeriodIndex and a column for each place."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from engine import periods


def average_to(frame: pd.DataFrame, frequency: periods.Frequency) -> pd.DataFrame:
    """Average to a coarser frequency. A period with a missing part is missing."""
    parts = periods.PER_YEAR[frame.index.freqstr[0]] // periods.PER_YEAR[frequency]
    if parts == 1:
        return frame
    return frame.groupby(frame.index.asfreq(frequency)).sum(min_count=parts) / parts


def log_growth(frame: pd.DataFrame, lag: int) -> pd.DataFrame:
    """100 times the log difference over `lag` periods. Values that are not positive give none."""
    return 100 * np.log(frame.where(frame > 0)).diff(lag)


def percent(log_change: ArrayLike) -> NDArray[np.float64]:
    """100 times a change in logarithms, as the percentage that a statistical office publishes."""
    return np.asarray(100 * np.expm1(np.asarray(log_change) / 100))


def grid(**axes: object) -> pd.DataFrame:
    """A row for every combination, in the order in which an array with these axes is raveled."""
    return pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)


def tidy(frame: pd.DataFrame, column: str = "geo", value: str = "value") -> pd.DataFrame:
    """The long form of a frame: `column`, period (as text) and `value`, without missing values."""
    long = pd.DataFrame(
        {
            column: np.repeat(frame.columns, len(frame)),
            "period": np.tile(periods.labels(frame.index), frame.shape[1]),
            value: frame.to_numpy(float).ravel(order="F"),
        }
    )
    return long.dropna(subset=value).reset_index(drop=True)
