"""Leading principal components, at a cost proportional to the longer side of the data."""

import numpy as np
from scipy import linalg

from engine.numerics.jit import Floats


def leading_components(values: Floats, count: int) -> Floats:
    """The first components of centred `values` (periods x series), uncorrelated, of variance one.

    Their loadings are `values.T @ components / periods`.
    """
    periods, series = values.shape
    if count == 0:
        return np.empty((periods, 0))
    wide = series >= periods
    gram = values @ values.T if wide else values.T @ values
    last = len(gram) - 1
    _, vectors = linalg.eigh(gram, subset_by_index=(last - count + 1, last), check_finite=False)
    components = vectors[:, ::-1] if wide else np.linalg.qr(values @ vectors[:, ::-1])[0]
    return np.asarray(components * np.sqrt(periods))


def explained(values: Floats, components: Floats) -> Floats:
    """The part of `values` that uncorrelated components of variance one account for."""
    return components @ (components.T @ values / len(values))


def variance_shares(values: Floats) -> Floats:
    """The share of the variance of centred `values` in each component, largest first."""
    variances = linalg.svdvals(values) ** 2
    return np.asarray(variances / variances.sum())
