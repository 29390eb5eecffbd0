"""GDP growth up to one origin: cleaned, and arranged as the targets of the regressions."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from engine.episodes import IRISH_BREAK, LOCKDOWN
from engine.numerics.jit import Booleans, Floats
from engine.numerics.outliers import local_medians, outliers

TARGETS = {"1": (1,), "2": (2,), "3": (3,), "4": (4,), "year": (1, 2, 3, 4)}
"""Each horizon, and the quarters ahead whose mean growth it forecasts."""
LEADS = np.array([max(ahead) for ahead in TARGETS.values()])
SPANS = np.array([len(ahead) for ahead in TARGETS.values()])
FEWEST_ROWS = 12


@dataclass(frozen=True)
class Window:
    """Arrays are quarters x places. A place with too little GDP has all of it replaced."""

    actual: Floats
    growth: Floats
    """With the median of nearby quarters wherever `replaced`."""
    replaced: Booleans

    @classmethod
    def of(cls, actual: Floats, quarters: pd.PeriodIndex, geos: tuple[str, ...]) -> Self:
        """Replace gaps, outliers, the lockdown and the break in Irish GDP."""
        replaced = np.isnan(actual) | outliers(actual) | quarters.isin(LOCKDOWN)[:, None]
        replaced |= np.outer(quarters == IRISH_BREAK, np.array(geos) == "IE")
        enough = (~replaced).sum(axis=0) >= FEWEST_ROWS
        growth = np.zeros(actual.shape)
        growth[:, enough] = local_medians(actual[:, enough], replaced[:, enough])
        varies = np.ptp(growth, axis=0) > 1e-9
        return cls(actual, growth, replaced | ~varies)

    def training(self, months: int) -> Booleans:
        """Targets x quarters x places: the rows with a target, and nothing replaced on the way.

        A place has none unless it has enough for every target.
        """
        count = len(self.growth)
        rows = np.arange(count)
        replaced_before = np.vstack([np.zeros(self.growth.shape[1]), self.replaced.cumsum(axis=0)])
        trains = np.empty((len(TARGETS), *self.growth.shape), dtype=bool)
        for target, lead in enumerate(LEADS):
            ends = np.minimum(rows + max(lead, math.ceil(months / 3)) + 1, count)
            trains[target] = replaced_before[ends] == replaced_before[rows]
            trains[target, count - lead :] = False
        return np.asarray(trains & (trains.sum(axis=1) >= FEWEST_ROWS).all(axis=0))


def targets(growth: Floats) -> Floats:
    """Targets x quarters x places: mean growth over the quarters ahead, where it is known."""
    count = len(growth)
    padded = np.vstack([growth, np.full((LEADS.max(), growth.shape[1]), np.nan)])
    return np.array(
        [np.mean([padded[h : h + count] for h in ahead], axis=0) for ahead in TARGETS.values()]
    )
