"""How far an estimate made with the data of its own quarter is later revised.

The parameters, the outliers and the seasonal adjustment are those of the whole sample, and the
data is today's. An analyst at the time would have seen larger revisions.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import sem

from engine import periods
from engine.numerics.jit import Booleans, Floats
from engine.parallel import map_threads
from engine.stance import priors
from engine.stance.common import Common
from engine.stance.groups import AREA
from engine.stance.inputs import FEWEST_QUARTERS, Sample
from engine.stance.outliers import Outliers
from engine.stance.rule import Rule
from engine.stance.sampler import Draws
from engine.stance.settings import Settings
from engine.stance.states import StateSampler
from engine.stance.system import System

VARIABLES = ("stance", "output_gap")
HINDSIGHT = 8
"""The later quarters that an estimate needs before its revision counts."""
_BATCHES = 8
"""Over all the chains. Each costs one more pass through the years."""


class _Means(NamedTuple):
    """The parameters and the outliers at which the states are estimated."""

    values: Floats
    common: Common
    shifted: Booleans


def one_sided(sample: Sample, settings: Settings, draws: Draws) -> pd.DataFrame:
    """For one quarter a year: the estimate with the data until then, and with all of it."""
    return _tables(sample, settings, [_means(draws, slice(None), slice(None))])[0]


def sizes(table: pd.DataFrame) -> pd.Series:
    """The root mean square of the revisions, by variable and place."""
    squares = (table["final"] - table["first"]) ** 2
    return squares.groupby([table["variable"], table["geo"]], sort=False).mean() ** 0.5


def noise(sample: Sample, settings: Settings, draws: Draws) -> Floats:
    """The standard deviation of each of the `sizes` from seed to seed.

    The sizes are worked out again for batches of each chain's draws. As in `seed_noise`, the
    larger of the batches' and the whole chains' standard errors counts. So few of either can
    agree by chance, so no place's noise is a smaller share of its size than is usual among them.
    """
    chains, count = draws.values.shape[:2]
    edges = np.linspace(0, count, math.ceil(_BATCHES / chains) + 1, dtype=int)
    batches = [
        _means(draws, slice(chain, chain + 1), slice(*span))
        for chain in range(chains)
        for span in pairwise(edges)
    ]
    by_batch = np.array([sizes(table) for table in _tables(sample, settings, batches)])
    if not by_batch.size:
        return np.zeros(0)
    by_chain = np.mean(np.split(by_batch, chains), axis=1)
    error, size = np.maximum(sem(by_batch), sem(by_chain)), by_batch.mean(axis=0)
    shares = (error / size).reshape(len(VARIABLES), -1)
    usual = np.sqrt((shares**2).mean(axis=1, keepdims=True))
    return np.asarray(np.maximum(shares, usual).ravel() * size, float)


def _means(draws: Draws, chains: slice, span: slice) -> _Means:
    """Outliers are counted over whole chains, whatever the span of their draws."""
    values = draws.values[chains, span].mean(axis=(0, 1), dtype=float)
    common = dict(zip(priors.COMMON, draws.common[chains, span].mean(axis=(0, 1)), strict=True))
    shifted = draws.outliers[chains, 0].sum(axis=0) > draws.rate[chains, :, 0].size / 2
    return _Means(values, common, shifted)


def _tables(sample: Sample, settings: Settings, means: Sequence[_Means]) -> list[pd.DataFrame]:
    """The table of `one_sided` at each of these means."""

    def estimate(last: int) -> Floats:
        """`means` x `VARIABLES` x quarters x the countries and the area."""
        known = sample.until(last)
        system = System(known)
        outliers = Outliers(known, system, settings)
        states = StateSampler(known, system, Rule(known))
        found = []
        for values, common, shifted in means:
            outliers.impose(shifted[:, : last + 1])
            rate = states.draw(values, common, None)["rate"]
            stance = rate[:, None] - system.state("r_star") - system.state("pi_star")
            found.append(np.stack([stance, system.state("gap")]))
        both = np.array(found)
        return np.concatenate([both, (both * known.weights).sum(axis=3, keepdims=True)], axis=3)

    last = len(sample.quarters) - 1
    enough = sample.ruled.cumsum() >= FEWEST_QUARTERS
    ends = [end for end in range(last % 4, last - HINDSIGHT + 1, 4) if enough[end]]
    final, *earlier = map_threads(estimate, [last, *ends])
    rows = pd.MultiIndex.from_product(
        [periods.labels(sample.quarters[ends]), VARIABLES, [*sample.geos, AREA]],
        names=["period", "variable", "geo"],
    ).to_frame(index=False)
    return [
        rows[["geo", "period", "variable"]].assign(
            first=np.ravel([estimates[number, :, -1] for estimates in earlier]),
            final=np.ravel([final[number, :, end] for end in ends]),
            converged=True,
        )
        for number in range(len(means))
    ]
