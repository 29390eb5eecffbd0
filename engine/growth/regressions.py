"""Quantiles of future growth, given growth and the factors (the paper's equation 1)."""

import numpy as np

from engine.numerics import quantile_regression, skew_t
from engine.numerics.jit import Floats

LEVELS = np.arange(1, 20) / 20
FITTED = np.searchsorted(LEVELS, skew_t.FITTED_LEVELS)
"""The levels that a density is fitted to."""
HORIZONS = (1, 2, 3, 4)
PENALTIES = (1.0, 0.5, 2.0, 0.25)
"""The regularised estimator's candidates. The first serves until there is a record to go on."""


def predictors(growth: Floats, factors: Floats) -> Floats:
    """Quarters x terms: a constant, that quarter's growth and its factors."""
    return np.column_stack([np.ones(len(growth)), growth, factors])


def regress(design: Floats, growth: Floats, horizon: int, penalty: float | None = None) -> Floats:
    """Levels x terms. With a penalty, the quantiles cross in no quarter, not even the last."""
    known, ahead = design[:-horizon], growth[horizon:]
    if penalty is None:
        return quantile_regression.fit(known, ahead, LEVELS)
    return quantile_regression.fit_non_crossing(known, ahead, LEVELS, penalty, design)
