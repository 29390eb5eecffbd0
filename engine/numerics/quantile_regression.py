"""Quantile regressions at the optimum of their linear programme (Koenker and Bassett 1978)."""

import numpy as np
from scipy import special

from engine.errors import EstimationError
from engine.numerics import simplex
from engine.numerics.jit import Floats


def fit(design: Floats, outcome: Floats, levels: Floats) -> Floats:
    """Coefficients (levels x columns) of `outcome` on `design` (rows x columns).

    Each quantile starts from the one before, so rising levels are quickest.
    """
    rows, size = design.shape
    coefficients = np.empty((len(levels), size))
    columns, targets = np.eye(size, rows + size, rows), np.zeros(rows + size)
    columns[:, :rows], targets[:rows] = design.T, outcome
    _check(simplex.fit_each(columns, targets, np.array(levels, float), coefficients))
    return coefficients


def fit_non_crossing(
    design: Floats, outcome: Floats, levels: Floats, penalty: float, ordered_at: Floats
) -> Floats:
    """Lasso quantile regressions that do not cross at any row of `ordered_at`, or between them.

    The first column is the constant, and `levels` rise. The middle quantile's slopes are shrunk
    towards zero. The others follow outwards one by one, each shrunk towards its inner neighbour
    and kept on its own side of it. `penalty` counts standard deviations of a slope's score: a
    slope leaves its neighbour's only where the evidence is stronger than that.
    """
    size = design.shape[1]
    coefficients = np.empty((len(levels), size))
    columns = np.ascontiguousarray(np.vstack([design, ordered_at, np.eye(size)]).T)
    weights = penalty * np.sqrt(len(design)) * design.std(axis=0)
    outcome, levels = np.array(outcome, float), np.array(levels, float)
    _check(simplex.fit_outwards(columns, outcome, levels, weights, coefficients))
    return coefficients


def pinball(errors: Floats, levels: Floats | float) -> Floats:
    """The check loss of outcomes less quantiles."""
    return np.asarray(errors * (levels - (errors < 0)))


def goodness_of_fit(
    design: Floats, outcome: Floats, levels: Floats, coefficients: Floats
) -> Floats:
    """Koenker and Machado's R¹: the share of the unconditional quantile's loss that is saved."""
    constant = np.quantile(outcome, levels, method="inverted_cdf")
    ours = pinball(outcome[:, None] - design @ coefficients.T, levels).sum(axis=0)
    return np.asarray(1 - ours / pinball(outcome[:, None] - constant, levels).sum(axis=0))


def standard_errors(
    design: Floats, outcome: Floats, levels: Floats, coefficients: Floats
) -> Floats:
    """Standard errors (levels x columns) for independent, identically distributed errors.

    The sparsity is the slope of the residuals' quantile function over Hall and Sheather's
    bandwidth. The residuals that are zero by construction are left out, or it would be too small.
    """
    rows, size = design.shape
    score = special.ndtri(levels)
    density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
    bandwidth = np.cbrt(special.ndtri(0.975) ** 2 * 1.5 * density**2 / (2 * score**2 + 1) / rows)
    sparsity = np.empty(len(levels))
    for place, residuals in enumerate(outcome - coefficients @ design.T):
        free = residuals[np.argsort(np.abs(residuals))[size:]]
        ends = np.clip(levels[place] + bandwidth[place] * np.array([-1, 1]), 0, 1)
        sparsity[place] = (np.diff(np.quantile(free, ends)) / np.diff(ends))[0]
    spread = np.sqrt(np.diag(np.linalg.pinv(design.T @ design)))
    return np.outer(sparsity * np.sqrt(levels * (1 - levels)), spread)


def _check(solved: bool) -> None:
    if not solved:
        raise EstimationError("A quantile regression has no solution: its data are degenerate.")
