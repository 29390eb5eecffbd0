"""The simulation study of the paper's section 2.4, for the tests and the benchmark."""

import numpy as np

from engine.numerics.jit import Booleans, Floats
from engine.regions.sampler import sample_block

PRIOR = np.array([-1.0, 2, -1, 2])


def simulate(
    count: int, years: int, gap: float, variance: float, rng: np.random.Generator
) -> tuple[Floats, Booleans]:
    """Growth (count x 2 x years), and when each pair was on one cycle (count x years).

    The errors are uncorrelated, because the covariance as printed is singular.
    """

    def chain(stay_off: float, stay_on: float) -> Booleans:
        on = np.empty((count, years), bool)
        on[:, 0] = rng.random(count) < (1 - stay_off) / (2 - stay_off - stay_on)
        for t in range(1, years):
            on[:, t] = rng.random(count) < np.where(on[:, t - 1], stay_on, 1 - stay_off)
        return on

    a, b, together = chain(0.8, 0.9), chain(0.8, 0.9), chain(1 - 2 / years, 1 - 2 / years)
    high = np.stack([a, np.where(together, a, b)], axis=1)
    return gap * (high - 0.5) + np.sqrt(variance) * rng.standard_normal(high.shape), together


def score(years: int, gap: float, variance: float, count: int, sweeps: tuple[int, int]) -> float:
    """The quadratic probability score over `count` replications: 0 is perfect, 0.25 no better
    than always answering one half."""
    growth, together = simulate(count, years, gap, variance, np.random.default_rng(years))
    block = {
        "growth": growth,
        "prior": np.tile(PRIOR, (count, 1)),
        "sweeps": np.array(sweeps),
        "seed": np.array([years]),
    }
    return float(((sample_block(block)["mean"].astype(float) - together) ** 2).mean())
