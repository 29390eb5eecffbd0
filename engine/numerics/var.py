"""Vector autoregressions: y_t = c + A_1 y_{t-1} + ... + A_p y_{t-p} + impact @ shock_t.

`coefficients` is (..., lags, n, n), with A_1 first and an equation in each row. Leading axes, such
as draws, are carried through.
"""

from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Booleans, Floats

_SQUARINGS = 24


class Fit(NamedTuple):
    """Least-squares estimates. `covariance` is corrected for the degrees of freedom."""

    intercept: Floats
    coefficients: Floats
    residuals: Floats
    covariance: Floats


def lagged(values: Floats, lags: int) -> Floats:
    """(periods - lags, lags, n): the past of each row of `values[lags:]`, the latest first."""
    return np.stack([values[lags - lag : len(values) - lag] for lag in range(1, lags + 1)], axis=1)


def least_squares(values: Floats, lags: int) -> Fit:
    """Fit a VAR with a constant to (periods, n) values."""
    rows, n = len(values) - lags, values.shape[1]
    design = np.column_stack([np.ones(rows), lagged(values, lags).reshape(rows, -1)])
    estimates = np.asarray(np.linalg.lstsq(design, values[lags:])[0], dtype=np.float64)
    residuals = values[lags:] - design @ estimates
    coefficients = estimates[1:].reshape(lags, n, n).transpose(0, 2, 1)
    covariance = residuals.T @ residuals / (rows - design.shape[1])
    return Fit(estimates[0], coefficients, residuals, covariance)


def companion(coefficients: Floats) -> Floats:
    """(..., lags * n, lags * n): the same system with one lag."""
    *batch, lags, n, _ = coefficients.shape
    matrix = np.zeros((*batch, lags * n, lags * n))
    matrix[..., :n, :] = np.swapaxes(coefficients, -3, -2).reshape(*batch, n, lags * n)
    matrix[..., n:, : (lags - 1) * n] = np.eye((lags - 1) * n)
    return matrix


def largest_root(coefficients: Floats) -> Floats:
    """The largest modulus among the companion's eigenvalues. Below one, shocks die out."""
    return np.asarray(np.abs(np.linalg.eigvals(companion(coefficients))).max(axis=-1))


def is_stable(coefficients: Floats) -> Booleans:
    """Whether `largest_root` is below one (to about 1e-6), many times faster over many draws.

    A power of the companion has a norm below one only if the system is stable, and repeated
    squaring reaches a high power in few steps.
    """
    powers = companion(coefficients)
    batch, powers = powers.shape[:-2], powers.reshape(-1, *powers.shape[-2:])
    stable, undecided = np.zeros(len(powers), dtype=bool), np.arange(len(powers))
    for _ in range(_SQUARINGS // 2):
        powers = powers @ powers
        powers = powers @ powers
        norms = np.einsum("dij,dij->d", powers, powers)
        stable[undecided[norms < 1]] = True
        still = (norms >= 1) & (norms < 1e60)
        powers, undecided = powers[still], undecided[still]
        if not len(undecided):
            break
    return stable.reshape(batch)


def propagate(coefficients: Floats, impulses: Floats) -> Floats:
    """Run (..., periods, n, k) impulses through the lags from rest, each of the k on its own."""
    lags, (periods, n, k) = coefficients.shape[-3], impulses.shape[-3:]
    batch = np.broadcast_shapes(coefficients.shape[:-3], impulses.shape[:-3])
    # With the oldest lag first, a step is one product with the rows just before it.
    oldest_first = np.swapaxes(coefficients[..., ::-1, :, :], -3, -2)
    oldest_first = oldest_first.reshape(*coefficients.shape[:-3], n, lags * n)
    paths = np.zeros((*batch, lags + periods, n, k))
    paths[..., lags:, :, :] = impulses
    rows = paths.reshape(*batch, (lags + periods) * n, k)
    for t in range(1, periods):
        paths[..., lags + t, :, :] += oldest_first @ rows[..., t * n : (t + lags) * n, :]
    return paths[..., lags:, :, :]


def impulse_responses(coefficients: Floats, impact: Floats, horizon: int) -> Floats:
    """(..., horizon + 1, n, shocks): responses to the columns of `impact`, from the impact on."""
    impulses = np.zeros((*impact.shape[:-2], horizon + 1, *impact.shape[-2:]))
    impulses[..., 0, :, :] = impact
    return propagate(coefficients, impulses)


def forecast_variances(responses: Floats) -> Floats:
    """What each orthogonal unit shock adds to the forecast variance; row h is h + 1 steps ahead."""
    return np.cumsum(responses**2, axis=-3)


def variance_shares(responses: Floats) -> Floats:
    """`forecast_variances` as shares, which sum to one over the shocks."""
    variances = forecast_variances(responses)
    return np.asarray(variances / variances.sum(axis=-1, keepdims=True))


def contributions(coefficients: Floats, impact: Floats, shocks: Floats) -> Floats:
    """(..., periods, n, k): what the (..., periods, k) shocks so far have added to each series.

    The series less their sum is the path from the constant and the initial values alone.
    """
    return propagate(coefficients, impact[..., None, :, :] * shocks[..., None, :])
