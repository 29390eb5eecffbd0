"""The Kalman smoother of a factor model with many series and few states.

    x[t] = loadings @ f[t] + e[t],        e[t] ~ N(0, diag(noise))
    f[t] = transition @ f[t-1] + u[t],    u[t] ~ N(0, innovation),    f[0] ~ N(0, I)

It runs in information form. The series enter only through two sums, so no matrix larger than
states x states is inverted and the cost is proportional to the number of series.
"""

from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Floats, kernel

_STEADY = 1e-14
"""The relative change below which a covariance recursion has reached its fixed point."""


class StateSpace(NamedTuple):
    """`loadings` is series x states, `noise` has a variance a series, the others are square."""

    loadings: Floats
    noise: Floats
    transition: Floats
    innovation: Floats


class Smoothed(NamedTuple):
    """The states given all the data. `cross[t]` is the covariance of f[t] with f[t+1]."""

    means: Floats
    covariances: Floats
    cross: Floats
    log_likelihood: float


def smooth(values: Floats, model: StateSpace) -> Smoothed:
    """Smooth periods x series without gaps."""
    periods, states = len(values), len(model.transition)
    weighted = model.loadings / model.noise[:, None]
    evidence = values @ weighted
    precision = np.asarray(np.linalg.inv(model.innovation), float)
    link = precision @ model.transition
    means = evidence.copy()
    covariances = np.empty((periods, states, states))
    cross = np.empty((periods - 1, states, states))
    log_determinant = _sweep(
        model.loadings.T @ weighted,
        precision,
        link,
        model.transition.T @ link,
        means,
        covariances,
        cross,
    )
    deviance = (
        periods * np.log(2 * np.pi * model.noise).sum()
        + (periods - 1) * np.linalg.slogdet(model.innovation)[1]
        + log_determinant
        + np.einsum("ti,ti->i", values, values) @ (1 / model.noise)
        - np.vdot(evidence, means)
    )
    return Smoothed(means, covariances, cross, -0.5 * float(deviance))


@kernel()
def _sweep(
    seen: Floats, precision: Floats, link: Floats, ahead: Floats, m: Floats, v: Floats, c: Floats
) -> float:
    """Filter forwards, smooth backwards; return the log determinant of the states' precision.

    On the way out v[t] is the covariance of f[t] given f[t+1] and the past, and c[t] = v[t] link'
    is the smoother's gain. On the way back they become the smoothed moments.
    """
    periods, r = m.shape
    work, row = np.empty((r, r)), np.empty(r)
    total, log_determinant, steady_from = 0.0, 0.0, periods
    for t in range(periods):
        last = t == periods - 1
        if t > steady_from and not last:
            _copy(v[t - 1], v[t])
            _copy(c[t - 1], c[t])
        else:
            for i in range(r):
                for j in range(r):
                    entry = seen[i, j] + (0.0 if last else ahead[i, j])
                    if t == 0:
                        entry += 1.0 if i == j else 0.0
                    else:
                        entry += precision[i, j]
                        for k in range(r):
                            entry -= link[i, k] * c[t - 1, k, j]
                    v[t, i, j] = entry
            log_determinant = _invert(v[t])
            if not last:
                _times_transposed(v[t], link, c[t])
                if t > 0 and _same(v[t], v[t - 1]):
                    steady_from = t
        total += log_determinant
        for i in range(r):
            row[i] = m[t, i]
            if t > 0:
                for k in range(r):
                    row[i] += link[i, k] * m[t - 1, k]
        for i in range(r):
            m[t, i] = 0.0
            for k in range(r):
                m[t, i] += v[t, i, k] * row[k]

    gain, settled = np.empty((r, r)), False
    for t in range(periods - 2, -1, -1):
        for i in range(r):
            for k in range(r):
                m[t, i] += c[t, i, k] * m[t + 1, k]
        if settled and t >= steady_from:
            _copy(v[t + 1], v[t])
            _copy(c[t + 1], c[t])
            continue
        _copy(c[t], gain)
        _times_transposed(gain, v[t + 1], c[t])
        _times_transposed(c[t], gain, work)
        for i in range(r):
            for j in range(r):
                v[t, i, j] += work[i, j]
        settled = _same(v[t], v[t + 1])
    return total


@kernel()
def _invert(a: Floats) -> float:
    """Invert a positive definite matrix in place, and return its log determinant."""
    log_determinant = 0.0
    for k in range(len(a)):
        pivot = a[k, k]
        log_determinant += np.log(pivot)
        a[k, k] = 1.0
        for j in range(len(a)):
            a[k, j] /= pivot
        for i in range(len(a)):
            if i != k:
                factor, a[i, k] = a[i, k], 0.0
                for j in range(len(a)):
                    a[i, j] -= factor * a[k, j]
    return log_determinant


@kernel()
def _times_transposed(a: Floats, b: Floats, out: Floats) -> None:
    for i in range(len(a)):
        for j in range(len(a)):
            entry = 0.0
            for k in range(len(a)):
                entry += a[i, k] * b[j, k]
            out[i, j] = entry


@kernel()
def _copy(a: Floats, out: Floats) -> None:
    for i in range(len(a)):
        for j in range(len(a)):
            out[i, j] = a[i, j]


@kernel()
def _same(a: Floats, b: Floats) -> bool:
    for i in range(len(a)):
        for j in range(len(a)):
            if (a[i, j] - b[i, j]) ** 2 > _STEADY**2 * a[i, i] * a[j, j]:
                return False
    return True
