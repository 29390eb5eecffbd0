"""Transformations of frames with a PeriodIndex and a column for each place."""

import numpy as np
import pandas as pd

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
