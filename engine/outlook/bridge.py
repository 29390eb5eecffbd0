"""One ridge regression for all places, and the spread of its errors out of sample."""

from itertools import product
from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Booleans, Floats
from engine.numerics.skew_t import FITTED_LEVELS
from engine.outlook.window import LEADS, TARGETS

PENALTIES = np.array([0.03, 0.1, 0.3, 1, 3, 10])
BLOCK = 4
LARGEST_TARGET, LARGEST_SURPRISE = 5, 6
REACTIONS, MEMORIES = np.array(
    [(a, b) for a, b in product((0, 0.1, 0.2, 0.3, 0.4), (0, 0.3, 0.5, 0.7, 0.8)) if a + b <= 0.95]
).T
"""The candidates for how volatility reacts to the last error, and how much of itself it keeps."""


class Bridge(NamedTuple):
    """In standardised growth."""

    slopes: Floats
    """Targets x predictors."""
    margins: Floats
    """Targets x places x levels: what each quantile adds to the regression's fit at the origin."""


def fit(predictors: Floats, targets: Floats, trains: Booleans) -> Bridge:
    """`predictors` are quarters x places x predictors; the others, targets x quarters x places."""
    fits = [_ridge(predictors, *each) for each in zip(targets, trains, LEADS, strict=True)]
    errors = targets - np.array([left_out for _, left_out in fits])
    rows = trains.sum(axis=1)
    usual = np.where(trains, np.abs(errors), 0).sum(axis=1) / np.where(rows > 0, rows, np.nan)
    volatility, persistence = _volatility(np.abs(errors[0]) / usual[0], trains[0])
    margins = []
    for target, ahead in enumerate(TARGETS.values()):
        weight = np.mean([persistence ** (h - 1) for h in ahead])
        scales = usual[target] * (1 + weight * (volatility - 1))
        scaled = (errors[target] / scales)[trains[target]]
        quantiles = np.quantile(scaled, FITTED_LEVELS, method="median_unbiased")
        margins.append(np.outer(scales[-1], quantiles))
    return Bridge(np.array([slopes for slopes, _ in fits]), np.array(margins))


def _ridge(
    predictors: Floats, target: Floats, trains: Booleans, lead: int
) -> tuple[Floats, Floats]:
    """The slopes at the best penalty, and each row's fit when its block of origins is left out."""
    count = len(target) - lead
    blocks = (count - 1 - np.arange(count)) // BLOCK
    x = predictors[:count] * trains[:count, :, None]
    y = np.where(trains, target, 0)[:count].clip(-LARGEST_TARGET, LARGEST_TARGET)
    outside = (np.arange(blocks[0] + 2)[:, None] != blocks).astype(float)  # the last leaves none
    grams = np.tensordot(outside, x.mT @ x, axes=1)
    moments = outside @ (x * y[..., None]).sum(axis=1)
    diagonals = np.diagonal(grams, axis1=1, axis2=2)
    # A predictor that is always zero gets a slope of zero from any positive penalty.
    ridges = np.where(diagonals > 1e-12, diagonals, 1)[..., None] * np.eye(x.shape[-1])
    systems = grams + PENALTIES[:, None, None, None] * ridges
    slopes = np.linalg.solve(systems, moments[..., None])[..., 0]
    fitted = np.full((*target.shape, len(PENALTIES)), np.nan)
    fitted[:count] = predictors[:count] @ slopes[:, blocks].transpose(1, 2, 0)
    best = np.abs(target[..., None] - fitted)[trains].mean(axis=0).argmin()
    return slopes[best, -1], fitted[..., best]


def _volatility(surprises: Floats, trains: Booleans) -> tuple[Floats, float]:
    """Quarters x places: the likeliest path of volatility, about one; and its persistence."""
    surprises = np.nan_to_num(surprises, nan=1.0)
    capped = np.minimum(surprises, LARGEST_SURPRISE)[..., None]
    pushes = 1 - REACTIONS - MEMORIES + REACTIONS * capped
    paths = np.ones(pushes.shape)
    for t in range(1, len(paths)):
        paths[t] = pushes[t - 1] + MEMORIES * paths[t - 1]
    best = (np.log(paths[trains]) + surprises[trains][:, None] / paths[trains]).sum(axis=0).argmin()
    return paths[..., best], float(REACTIONS[best] + MEMORIES[best])
