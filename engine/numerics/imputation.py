"""Fill gaps in a panel from its principal components (McCracken and Ng 2016)."""

from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Floats
from engine.numerics.principal import explained, leading_components


class Imputation(NamedTuple):
    """The panel without gaps, in its own units."""

    values: Floats
    converged: bool


def impute(
    values: Floats, components: int, tolerance: float = 1e-3, most_iterations: int = 200
) -> Imputation:
    """Replace the NaNs of periods x series by EM. Every series must vary where it is observed.

    Gaps start at the series' mean. Each round standardises the panel and refills them with the
    common component, until they move by less than `tolerance` standard deviations on average.
    """
    missing = np.isnan(values)
    gappy = missing.any(axis=0)
    if not gappy.any():
        return Imputation(values.copy(), True)
    complete = values[:, ~gappy]
    complete = (complete - complete.mean(axis=0)) / complete.std(axis=0)
    if complete.shape[1] > len(values):
        # Only their cross-products matter, and a square root of those has fewer columns.
        complete = np.transpose(np.linalg.qr(complete.T, mode="r"))
    holes = missing[:, gappy]
    part = np.where(holes, np.nanmean(values[:, gappy], axis=0), values[:, gappy])
    count = min(components, min(values.shape) - 1)
    converged = False
    for _ in range(most_iterations):
        mean, deviation = part.mean(axis=0), part.std(axis=0)
        standard = (part - mean) / deviation
        common = explained(standard, leading_components(np.hstack([complete, standard]), count))
        part = np.where(holes, mean + deviation * common, part)
        if converged := bool(np.sqrt(np.mean((common - standard)[holes] ** 2)) < tolerance):
            break
    filled = values.copy()
    filled[:, gappy] = part
    return Imputation(filled, converged)
