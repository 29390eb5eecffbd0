"""The two FAVARs (equations A4 and A12): series on their own lags and on last month's factors.

A *group* is a set of series that depend on each other's lags. Each macro variable is a group of
one, which makes that FAVAR diagonal; the divergence indicators are one group.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from engine.numerics import var
from engine.numerics.jit import Floats

_RIDGE = 1e-8
"""Some variables are sums of others, which can make their residuals' correlations singular."""


class Drivers(NamedTuple):
    """The factors (months, q) under f_t = persistence * f_{t-1} + v_t, used from month `first`."""

    factors: Floats
    persistence: Floats
    first: int

    @property
    def previous(self) -> Floats:
        """Last month's factors."""
        return self.factors[self.first - 1 : -1]

    @property
    def innovations(self) -> Floats:
        """The v_t."""
        return self.factors[self.first :] - self.persistence * self.previous

    @property
    def covariance(self) -> Floats:
        """Of the innovations, about their mean in the model, which is zero."""
        return np.asarray(self.innovations.T @ self.innovations / len(self.innovations))


class Group(NamedTuple):
    """y_t = c + loadings f_{t-1} + lags of y + passthrough v_t + own_t, for n series."""

    estimates: Floats
    """(n, 1 + q + lags * n): the constant, the loadings, then the lags."""
    spread: Floats
    """A square root of the covariance of the flattened estimates."""
    passthrough: Floats
    own: Floats
    """(months, n): the residuals that the factors' innovations leave unexplained."""

    @property
    def own_covariance(self) -> Floats:
        """(n, n)."""
        return np.asarray(self.own.T @ self.own / len(self.own))

    def unpack(self, estimates: Floats | None = None) -> tuple[Floats, Floats]:
        """The (..., n, q) loadings and (..., lags, n, n) lags in the estimates, or in draws."""
        estimates = self.estimates if estimates is None else estimates
        n, q = self.passthrough.shape
        lags = estimates[..., 1 + q :].reshape(*estimates.shape[:-1], -1, n)
        return estimates[..., 1 : 1 + q], np.swapaxes(lags, -3, -2)


def fit(values: Floats, drivers: Drivers, lags: int, size: int) -> list[Group]:
    """Estimate (months, series) in groups of `size`, as seemingly unrelated regressions.

    The factors' equations are part of the system, with their coefficients imposed. Generalised
    least squares on the whole then amounts to first taking out of each series what its
    least-squares residual shares with the factors' innovations.
    """
    targets, innovations = values[drivers.first :], drivers.innovations
    # In orthonormal bases, because the lags of an interpolated series are nearly collinear.
    bases, triangles = np.linalg.qr(_designs(values, drivers, lags, size))
    series, months, width = bases.shape
    residuals = _residuals(targets, bases)
    shared = innovations @ np.linalg.lstsq(innovations, residuals)[0]
    scale = residuals.std(axis=0)
    own = (residuals - shared) / scale
    weights = np.linalg.inv(own.T @ own / months + _RIDGE * np.eye(series))

    stacked = bases.transpose(1, 0, 2).reshape(months, -1)
    covariance = np.linalg.inv(stacked.T @ stacked * np.kron(weights, np.ones((width, width))))
    scores = np.einsum("itk,ti->ik", bases, (targets - shared) / scale @ weights)
    coordinates = (covariance @ scores.ravel()).reshape(series, width)
    residuals = targets - scale * np.einsum("itk,ik->ti", bases, coordinates)
    passthrough = np.linalg.lstsq(innovations, residuals)[0].T
    own = residuals - innovations @ passthrough.T

    back = scale[:, None, None] * np.linalg.inv(triangles)
    estimates = np.einsum("ijk,ik->ij", back, coordinates)
    groups = []
    for start in range(0, series, size):
        rows, cells = slice(start, start + size), slice(start * width, (start + size) * width)
        spread = block_diag(*back[rows]) @ np.linalg.cholesky(covariance[cells, cells])
        groups.append(Group(estimates[rows], spread, passthrough[rows], own[:, rows]))
    return groups


def best_lag(values: Floats, drivers: Drivers, longest: int, size: int) -> int:
    """The lag length with the lowest Akaike criterion over the groups, on a common sample."""
    drivers = drivers._replace(first=longest)

    def criterion(lags: int) -> float:
        bases = np.linalg.qr(_designs(values, drivers, lags, size))[0]
        residuals = _residuals(values[longest:], bases).T.reshape(-1, size, bases.shape[1])
        misfit = np.linalg.slogdet(residuals @ residuals.transpose(0, 2, 1))[1].sum()
        return float(misfit + 2 * bases[:, 0].size / bases.shape[1])

    return min(range(1, longest + 1), key=criterion)


def structural_form(group: Group, drivers: Drivers, impact: Floats) -> tuple[Floats, Floats]:
    """The factors and a group as one VAR (A7), and its impact matrix (A10): own shocks last."""
    loadings, lags = group.unpack()
    n, q = loadings.shape
    coefficients = np.zeros((len(lags), q + n, q + n))
    coefficients[0, :, :q] = np.vstack([np.diag(drivers.persistence), loadings])
    coefficients[:, q:, q:] = lags
    whole = block_diag(impact, np.linalg.cholesky(group.own_covariance))
    whole[q:, :q] = group.passthrough @ impact
    return coefficients, whole


def _designs(values: Floats, drivers: Drivers, lags: int, size: int) -> Floats:
    """(series, months, regressors)."""
    past = var.lagged(values, lags)[drivers.first - lags :]
    common = np.column_stack([np.ones(len(past)), drivers.previous])
    by_group = [
        np.column_stack([common, past[:, :, start : start + size].reshape(len(past), -1)])
        for start in range(0, values.shape[1], size)
    ]
    return np.repeat(by_group, size, axis=0)


def _residuals(targets: Floats, bases: Floats) -> Floats:
    """Of least squares, equation by equation, on orthonormal regressors."""
    coordinates = np.einsum("itk,ti->ik", bases, targets)
    return np.asarray(targets - np.einsum("itk,ik->ti", bases, coordinates))
