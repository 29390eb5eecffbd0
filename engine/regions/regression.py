"""Least squares on pairs of regions, with errors that allow for pairs sharing a region.

The covariance is the dyadic-robust one (Fafchamps and Gubert; Aronow, Samii and Assenova): any
two observations may be correlated if they have a region in common, in whichever years.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from engine.numerics.jit import Floats, Integers

FEWEST_REGIONS = 10
"""Regions are the clusters; with fewer, the standard errors mean little."""


class CrossSection(NamedTuple):
    """One year's pairs: their regions' numbers, the outcome, and pairs x regressors."""

    a: Integers
    b: Integers
    y: Floats
    x: Floats


def regress(sections: Callable[[], Iterable[CrossSection]], terms: list[str]) -> pd.DataFrame:
    """Regress with an effect for each section: term, estimate, std_error, lower, upper (95%).

    `sections` is read twice, so that a panel is never in memory at once. The constant is the mean
    of the effects. A term that the earlier ones or the effects explain is left out.
    """
    count, size = 0, 0
    sums, moments = np.zeros(len(terms) + 1), np.zeros((len(terms) + 1, len(terms) + 1))
    for section in sections():
        data = np.column_stack([section.x, section.y])
        count, size = count + len(data), max(size, section.b.max() + 1)
        sums += data.sum(axis=0)
        data -= data.mean(axis=0)
        moments += data.T @ data
    kept = _independent(moments[:-1, :-1], count)
    inverse = np.linalg.inv(moments[np.ix_(kept, kept)])
    slopes, means = inverse @ moments[kept, -1], sums[kept] / count

    # Each pair's share of the error in the outcome's mean and in the slopes, over all its years.
    by_pair = np.zeros((size * size, len(kept) + 1))
    present = np.zeros(size, bool)
    for section in sections():
        x = section.x[:, kept] - section.x[:, kept].mean(axis=0)
        residual = (section.y - section.y.mean() - x @ slopes)[:, None]
        by_pair[section.a * size + section.b] += np.hstack(
            [residual / count, residual * (x @ inverse)]
        )
        present[section.a] = present[section.b] = True
    by_pair[:, 0] -= by_pair[:, 1:] @ means
    square = by_pair.reshape(size, size, -1)
    by_region = square.sum(axis=0) + square.sum(axis=1)
    # Summing by region counts a pair's own square twice.
    variance = (by_region**2).sum(axis=0) - (by_pair**2).sum(axis=0)
    clusters = present.sum()
    error = np.sqrt(np.where(variance > 0, variance, np.nan) * clusters / (clusters - 1))

    estimate = np.array([sums[-1] / count - means @ slopes, *slopes])
    margin = special.stdtrit(clusters - 1, 0.975) * error
    return pd.DataFrame(
        {
            "term": ["constant", *(terms[place] for place in kept)],
            "estimate": estimate,
            "std_error": error,
            "lower": estimate - margin,
            "upper": estimate + margin,
            "observations": count,
        }
    )


def _independent(moments: Floats, count: int) -> list[int]:
    kept: list[int] = []
    for place in range(len(moments)):
        cross = moments[kept, place]
        own = moments[place, place] - cross @ np.linalg.solve(moments[np.ix_(kept, kept)], cross)
        if own > max(1e-9 * moments[place, place], 1e-18 * count):
            kept.append(place)
    return kept
