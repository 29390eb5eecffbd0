"""Find wild values in a panel, and put ordinary ones in their place."""

import numpy as np

from engine.numerics.jit import Booleans, Floats

OUTLIER_RANGES = 10
NEIGHBOURS = 10


def outliers(values: Floats) -> Booleans:
    """Values over ten interquartile ranges from their column's median."""
    ordered = np.sort(values, axis=0)  # nanquantile would take each column on its own
    places = np.outer([0.25, 0.5, 0.75], np.isfinite(values).sum(axis=0) - 1)
    below, above = (
        np.take_along_axis(ordered, whole(places).astype(int), axis=0)
        for whole in (np.floor, np.ceil)
    )
    low, median, high = below + places % 1 * (above - below)
    return np.asarray((np.abs(values - median) > OUTLIER_RANGES * (high - low)) & (high > low))


def local_medians(values: Floats, replaced: Booleans) -> Floats:
    """Put the median of the ten nearest sound observations in place of each marked one."""
    mended = values.copy()
    for row, column in np.argwhere(replaced):
        sound = np.flatnonzero(~replaced[:, column] & np.isfinite(values[:, column]))
        nearest = sound[np.argsort(np.abs(sound - row), kind="stable")[:NEIGHBOURS]]
        mended[row, column] = np.median(values[nearest, column])
    return mended
