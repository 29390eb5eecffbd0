"""What the scale means in practice: the scores of a perfect partner and of an unrelated one."""

import numpy as np
import pandas as pd

from engine.regions.pairs import estimate_pairs
from engine.regions.settings import Settings

NO_EVIDENCE = 0.5
"""Even odds, where every pair starts and to which it fades."""


def scale_table(growth: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """By year: the regions' mean score against their own copy, and against random numbers.

    `growth` is years x regions. The random numbers have each region's mean and spread.
    """
    rng = np.random.default_rng(settings.seed)
    random = rng.normal(growth.mean(), growth.std(), growth.shape)
    count = growth.shape[1]
    partners = np.arange(2 * count)
    pairs = estimate_pairs(np.hstack([growth, random]), partners % count, partners, settings)
    scores = pd.DataFrame(pairs.mean.astype(float), growth.index.astype(str))
    means = {
        "own_copy": scores.iloc[:, :count].mean(axis=1),
        "unrelated": scores.iloc[:, count:].mean(axis=1),
    }
    return pd.DataFrame(means).rename_axis("period").reset_index()
