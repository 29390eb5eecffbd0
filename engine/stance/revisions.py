"""How far an estimate made with the data of its own quarter is later revised.

The parameters, the outliers and the seasonal adjustment are those of the whole sample, and the
data is today's. An analyst at the time would have seen larger revisions.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine import periods
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.stance import priors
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


def one_sided(sample: Sample, settings: Settings, draws: Draws) -> pd.DataFrame:
    """For one quarter a year: the estimate with the data until then, and with all of it."""
    values = draws.values.mean(axis=(0, 1), dtype=float)
    common = dict(zip(priors.COMMON, draws.common.mean(axis=(0, 1)), strict=True))
    shifted = draws.outliers[:, 0].sum(axis=0) > draws.rate[..., 0].size / 2

    def estimate(last: int) -> Floats:
        """`VARIABLES` x quarters x the countries and the area."""
        known = sample.until(last)
        system = System(known)
        Outliers(known, system, settings).impose(shifted[:, : last + 1])
        rate = StateSampler(known, system, Rule(known)).draw(values, common, None)["rate"]
        stance = rate[:, None] - system.state("r_star") - system.state("pi_star")
        both = np.stack([stance, system.state("gap")])
        return np.concatenate([both, (both * known.weights).sum(axis=2, keepdims=True)], axis=2)

    last = len(sample.quarters) - 1
    enough = sample.ruled.cumsum() >= FEWEST_QUARTERS
    ends = [end for end in range(last % 4, last - HINDSIGHT + 1, 4) if enough[end]]
    final, *earlier = map_threads(estimate, [last, *ends])
    rows = pd.MultiIndex.from_product(
        [periods.labels(sample.quarters[ends]), VARIABLES, [*sample.geos, AREA]],
        names=["period", "variable", "geo"],
    ).to_frame(index=False)
    return rows[["geo", "period", "variable"]].assign(
        first=np.ravel([estimates[:, -1] for estimates in earlier]),
        final=np.ravel([final[:, end] for end in ends]),
        converged=True,
    )


def sizes(table: pd.DataFrame) -> pd.Series:
    """The root mean square of the revisions, by variable and place."""
    squares = (table["final"] - table["first"]) ** 2
    return squares.groupby([table["variable"], table["geo"]], sort=False).mean() ** 0.5


def noise(sample: Sample, settings: Settings, draws: Draws, table: pd.DataFrame) -> Floats:
    """For each of `VARIABLES`: the share by which another seed would move a place's size.

    Half the chains differ from all of them by as much as all of them do from the truth.
    """
    kept = settings.chains // 2
    half = replace(draws, values=draws.values[:kept], common=draws.common[:kept])
    shares = sizes(one_sided(sample, settings, half)) / sizes(table) - 1
    squares = (shares**2).groupby("variable").mean()
    return np.asarray(squares.reindex(VARIABLES).fillna(0) ** 0.5, float)
