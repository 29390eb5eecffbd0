"""The overall index after its last complete month, chained on from the indicators that run on."""

import numpy as np
import pandas as pd

from engine import periods
from engine.divergence.inputs import INDICATORS

FEWEST_INDICATORS = len(INDICATORS) // 2 + 1
"""An index of fewer than most of the seven is no overall index."""
FEWEST_REPLAYS = 24
_TYPES = {
    "period": str,
    "value": float,
    "indicators": int,
    "missing": str,
    "low": float,
    "high": float,
}


def tail(scaled: pd.DataFrame) -> pd.DataFrame:
    """The `provisional` table, from months x indicators that are each divided by their base.

    Each month the index grows as the mean of the indicators observed in it and the month before,
    so an indicator that drops out causes no step. The band holds 90% of the errors that the same
    chain makes when it is started from each month of the past.
    """
    complete = scaled.dropna()
    past, overall = complete.to_numpy(), complete.mean(axis=1).to_numpy()
    later = scaled.loc[complete.index[-1] :]
    value, replays, rows = overall[-1], overall, []
    for step in range(1, len(later)):
        pair = later.iloc[step - 1 : step + 1].to_numpy()
        present = np.isfinite(pair).all(axis=0)
        if present.sum() < FEWEST_INDICATORS or not pair[0, present].any():
            break
        value *= pair[1, present].sum() / pair[0, present].sum()
        totals = past[step - 1 :, present].sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):  # countries may be identical
            replays = replays[:-1] * totals[1:] / totals[:-1]
            errors = overall[step:] / replays
        errors = errors[np.isfinite(errors)]
        enough = len(errors) >= FEWEST_REPLAYS
        band = value * np.quantile(errors, [0.05, 0.95]) if enough else (np.nan, np.nan)
        missing = ",".join(INDICATORS[code].series for code in later.columns[~present])
        rows.append((periods.label(later.index[step]), value, present.sum(), missing, *band))
    return pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)
