"""Share every pair of places out in blocks, and collect their paths."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.numerics.jit import Floats, Integers
from engine.parallel import Block, map_blocks
from engine.progress import Progress, silent
from engine.regions.sampler import QUARTILES, sample_block
from engine.regions.settings import SWEEPS, Settings

BLOCK = 512


@dataclass(frozen=True)
class Pairs:
    """Estimated pairs. `a` and `b` number their places."""

    a: Integers
    b: Integers
    years: Integers
    """How many they have in common."""
    mean: NDArray[np.float16]
    """Years x pairs; NaN before a pair's first common year and after its last."""
    quartiles: NDArray[np.uint8]
    """Pairs x 3 x years, in the sampler's `PARTS`."""
    forgetting: Floats
    drift: Floats


def all_pairs(growth: Floats, regions: int, fewest_years: int) -> tuple[Integers, Integers]:
    """Each of the first `regions` columns of `growth` (years x places) with every later one."""
    seen = ~np.isnan(growth.T)
    a, b = np.triu_indices(regions, 1, len(seen))
    enough = (seen[a] & seen[b]).sum(axis=1) >= fewest_years
    return a[enough], b[enough]


def estimate_pairs(
    growth: Floats, a: Integers, b: Integers, settings: Settings, progress: Progress = silent
) -> Pairs:
    """Estimate the pairs of the columns `a` and `b` of `growth` (years x places).

    A block holds pairs with the same first and last common year, so no lane is padded in time.
    It is seeded by its position, so it gives the same result wherever it runs.
    """
    seen = ~np.isnan(growth.T)
    common = seen[a] & seen[b]
    starts, stops = common.argmax(axis=1), len(growth) - common[:, ::-1].argmax(axis=1)

    places: list[tuple[slice, Integers]] = []
    blocks: list[Block] = []
    span = starts * (len(growth) + 1) + stops
    for each in np.unique(span):
        members = np.flatnonzero(span == each)
        years = slice(starts[members[0]], stops[members[0]])
        for chosen in np.split(members, range(BLOCK, len(members), BLOCK)):
            pair = np.stack([growth[years].T[a[chosen]], growth[years].T[b[chosen]]], axis=1)
            both = np.where(common[chosen, None, years], pair, np.nan).astype(np.float32)
            blocks.append(
                {
                    "growth": both,
                    "prior": prior_means(both),
                    "sweeps": np.array(SWEEPS[settings.effort]),
                    "seed": np.array([settings.seed, len(blocks)]),
                    "forgetting": np.array(settings.forgetting_factor or np.nan),
                }
            )
            places.append((years, chosen))

    mean = np.full((len(growth), len(a)), np.nan, np.float16)
    quartiles = np.zeros((len(a), len(QUARTILES), len(growth)), np.uint8)
    forgetting, drift = np.empty(len(a)), np.empty(len(a))
    outcomes = map_blocks(sample_block, blocks, progress, f"Estimating {len(a):,} pairs")
    for (years, chosen), outcome in zip(places, outcomes, strict=True):
        mean[years, chosen], quartiles[chosen, :, years] = outcome["mean"].T, outcome["quartiles"]
        forgetting[chosen], drift[chosen] = outcome["forgetting"], outcome["drift"]
    return Pairs(a, b, common.sum(axis=1), mean, quartiles, forgetting, drift)


def prior_means(growth: NDArray[np.float32]) -> NDArray[np.float32]:
    """Pairs x 4, from pairs x 2 x years: footnote 32's regime levels, as a level and a gap.

    The levels are the means of the negative and of the positive years. A region that never
    shrank has its worst year for the first, and one that never grew its best for the second.
    """
    levels = []
    for side, extreme in ((growth < 0, np.nanmin), (growth > 0, np.nanmax)):
        mean = np.where(side, growth, 0).sum(axis=2) / side.sum(axis=2).clip(1)
        levels.append(np.where(side.any(axis=2), mean, extreme(growth, axis=2)))
    low, high = levels
    return np.stack([low, high - low], axis=2).reshape(-1, 4).astype(np.float32)
