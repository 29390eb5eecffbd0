"""Five measures of how far apart countries are.

Each takes values (months x countries, NaN where a country does not report) and returns one
number a month.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Measure = Literal["sd", "wsd", "gmd", "dsd", "mad"]

MEASURE_NAMES: dict[Measure, str] = {
    "sd": "Standard deviation",
    "wsd": "GDP-weighted standard deviation",
    "gmd": "Gini mean difference",
    "dsd": "Distance standard deviation",
    "mad": "Median absolute deviation",
}
NORMAL_MAD = 1.4826


def dispersion(measure: Measure, values: Floats, gdp: Floats | None = None) -> Floats:
    """One measure, month by month. Every month needs two countries; `wsd` needs `gdp` too."""
    count = np.isfinite(values).sum(axis=1)
    if measure == "mad":
        return NORMAL_MAD * _median(np.abs(values - _median(values)[:, None]))
    if measure in ("gmd", "dsd"):
        distances = np.nan_to_num(np.abs(values[:, :, None] - values[:, None, :]), copy=False)
        totals = distances.sum(axis=2)
        if measure == "gmd":
            return np.asarray(totals.sum(axis=1) / (count * (count - 1)))
        # The mean square of the double-centred distances (Székely, Rizzo and Bakirov 2007).
        variance = (
            np.einsum("tij,tij->t", distances, distances) / count**2
            - 2 * (totals**2).sum(axis=1) / count**3
            + totals.sum(axis=1) ** 2 / count**4
        )
        return np.asarray(np.sqrt(np.maximum(variance, 0)))
    # Equations 1 and 3: both centre on the unweighted mean.
    squares = (values - np.nanmean(values, axis=1, keepdims=True)) ** 2
    if measure == "wsd":
        sizes = np.where(np.isfinite(values), np.asarray(gdp, dtype=float), 0)
        squares = squares * count[:, None] * sizes / sizes.sum(axis=1, keepdims=True)
    return np.asarray(np.sqrt(np.nansum(squares, axis=1) / (count - 1)))


def net_contributions(measure: Measure, values: Floats, gdp: Floats | None = None) -> Floats:
    """The measure without each country, less the measure with it (equation 2).

    Negative means that the country pulls the others apart. The equation is printed for variances,
    but the paper's Table 3 is computed on the measure itself, and so is this.
    """
    without = np.empty_like(values)
    for country in range(values.shape[1]):
        others = values.copy()
        others[:, country] = np.nan
        without[:, country] = dispersion(measure, others, gdp)
    change = without - dispersion(measure, values, gdp)[:, None]
    return np.where(np.isfinite(values), change, np.nan)


def _median(values: Floats) -> Floats:
    """Row medians that skip NaN; NumPy's `nanmedian` is far slower on short rows."""
    ordered = np.sort(values, axis=1)
    count = np.isfinite(values).sum(axis=1)
    rows = np.arange(len(values))
    return np.asarray((ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2)
