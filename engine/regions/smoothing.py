"""Kernel regressions and densities on [0, 1], for many samples at once.

Similarities are rounded to steps of 0.002, so the cost does not grow with the square of the pairs.
"""

from typing import Literal, NamedTuple

import numpy as np

from engine.numerics.jit import Floats

Estimator = Literal["local_constant", "local_linear"]
ESTIMATORS: tuple[Estimator, ...] = ("local_constant", "local_linear")

STEPS = 500
GRID = np.linspace(0, 1, STEPS + 1)
BANDWIDTHS = np.geomspace(0.005, 0.5, 21)
"""The Gaussian bandwidths that cross-validation chooses from."""
QUARTIC_PER_GAUSSIAN = 35**0.2 * (4 * np.pi) ** 0.1
"""The ratio of the two kernels' canonical bandwidths, at which they smooth alike."""

_DISTANCE = GRID[:, None] - GRID


class Binned(NamedTuple):
    """At each step of `GRID` (the last axis): the count, and the sums of y and of its square."""

    counts: Floats
    sums: Floats
    squares: Floats


def bin_sample(x: Floats, y: Floats) -> Binned:
    """Round x to the grid."""
    steps = np.rint(x * STEPS).astype(int)
    return Binned(*(np.bincount(steps, w, STEPS + 1).astype(float) for w in (None, y, y * y)))


def choose_bandwidths(samples: Binned, estimator: Estimator) -> Floats:
    """Each sample's Gaussian bandwidth, by leave-one-out errors under the quartic kernel."""
    errors = [leave_one_out(samples, h * QUARTIC_PER_GAUSSIAN, estimator) for h in BANDWIDTHS]
    return np.asarray(BANDWIDTHS[np.argmin(errors, axis=0)])


def leave_one_out(samples: Binned, width: float, estimator: Estimator) -> Floats:
    """The sum of squared errors. A point with no neighbours is predicted by the overall mean."""
    weights = (1 - (_DISTANCE / width) ** 2).clip(0) ** 2
    fit, own = _fit(samples, weights, estimator)
    alone = own > 1 - 1e-6
    mean = samples.sums.sum(axis=-1, keepdims=True) / samples.counts.sum(axis=-1, keepdims=True)
    fit, own = np.where(alone, mean, fit), np.where(alone, 0, own)
    squared = samples.squares - 2 * fit * samples.sums + samples.counts * fit**2
    return np.asarray((squared / (1 - own) ** 2).sum(axis=-1))


def expectations(samples: Binned, bandwidths: Floats, estimator: Estimator) -> Floats:
    """Samples x `GRID`: the Gaussian kernel regression, each sample at its own bandwidth."""
    curves = np.empty_like(samples.sums)
    for bandwidth in np.unique(bandwidths):
        rows = bandwidths == bandwidth
        chosen = Binned(*(part[rows] for part in samples))
        curves[rows] = _fit(chosen, _gaussian(_DISTANCE / bandwidth), estimator)[0]
    return curves


def density(counts: Floats) -> Floats:
    """A Gaussian kernel density on `GRID`, with Silverman's bandwidth, reflected at 0 and 1."""
    shares = counts / counts.sum()
    deviation = np.sqrt(shares @ (GRID - shares @ GRID) ** 2)
    bandwidth = max(1.06 * deviation * counts.sum() ** -0.2, 1 / STEPS)
    mirrored = np.concatenate([shares[:0:-1], shares, shares[-2::-1]])
    mirrored[[STEPS, 2 * STEPS]] *= 2
    kernel = _gaussian(np.arange(-STEPS, STEPS + 1) / STEPS / bandwidth)
    return np.asarray(np.convolve(mirrored, kernel, "valid") / (bandwidth * np.sqrt(2 * np.pi)))


def _gaussian(z: Floats) -> Floats:
    # The cut keeps subnormal numbers, which are slow, out of the matrix products.
    return np.asarray(np.exp(-0.5 * np.minimum(z * z, 200)))


def _fit(samples: Binned, weights: Floats, estimator: Estimator) -> tuple[Floats, Floats]:
    """The fit at each step, and the weight in it of one observation at that step."""
    s0, t0 = np.maximum(samples.counts @ weights, 1e-300), samples.sums @ weights
    if estimator == "local_constant":
        return t0 / s0, 1 / s0
    tilted = weights * _DISTANCE
    centre, t1 = samples.counts @ tilted / s0, samples.sums @ tilted
    variance = samples.counts @ (tilted * _DISTANCE) / s0 - centre**2
    # Where all the weight is on one step there is no slope, and the fit is the local mean.
    lever = np.divide(centre, variance, out=np.zeros_like(centre), where=variance > 1e-12)
    return (t0 - lever * (t1 - centre * t0)) / s0, (1 + lever * centre) / s0
