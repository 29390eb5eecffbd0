"""A factor as a stochastic cycle seen through noise (Harvey 1989), by Kalman maximum likelihood.

At frequency zero the cycle is the first-order autoregression of equation A5.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from engine.numerics.jit import Floats, kernel

_STEEPEST = 7.0
"""Bound on the inverse hyperbolic tangent of the persistence, which keeps it below 0.999999."""
_NOISE_STARTS = (0.0, 1.0)
_GRID = np.linspace(-_STEEPEST, _STEEPEST, 561)


class Dynamics(NamedTuple):
    """`noise` is the variance of the noise over that of the cycle's innovation."""

    persistence: float
    frequency: float
    noise: float


def autoregression(factor: Floats) -> Dynamics:
    """The likeliest stationary autoregression plus noise."""
    return _maximise(factor, np.zeros(1), (0.0, 0.0))


def refitted(factor: Floats, fitted: Dynamics) -> Dynamics:
    """The likeliest persistence of a factor with the same noise as another: a quick search."""
    best = minimize_scalar(
        lambda z: -log_likelihood(factor, np.tanh(z), 0.0, fitted.noise),
        bounds=(-_STEEPEST, _STEEPEST),
    )
    return fitted._replace(persistence=float(np.tanh(best.x)))


def cycle(factor: Floats) -> Dynamics:
    """The likeliest stochastic cycle plus noise, no longer than four times the sample."""
    slowest = np.pi / 2 / len(factor)
    return _maximise(factor, np.geomspace(slowest, 1, 30), (slowest, np.pi))


def persistence_quantiles(factor: Floats, fitted: Dynamics, levels: Floats) -> Floats:
    """Quantiles of the persistence under its likelihood, with a flat prior on stationary values."""
    heights = np.array([log_likelihood(factor, c, 0.0, fitted.noise) for c in np.tanh(_GRID)])
    density = np.exp(heights - heights.max()) / np.cosh(_GRID) ** 2
    mass = np.cumsum(density) - density / 2
    return np.asarray(np.tanh(np.interp(levels, mass / density.sum(), _GRID)))


def _maximise(factor: Floats, frequencies: Floats, bounds: tuple[float, float]) -> Dynamics:
    """Climb from the best point of a grid, with and without noise: there can be several peaks."""

    def loss(point: Floats) -> float:
        return -log_likelihood(factor, np.tanh(point[0]), point[1] / len(factor), point[2])

    # Frequencies are in radians a sample, so that the three directions have like scales.
    limits = [(-_STEEPEST, _STEEPEST), tuple(np.multiply(bounds, len(factor))), (0.0, 1e3)]
    climbs = []
    for noise in _NOISE_STARTS:
        grid = [np.array([z, f * len(factor), noise]) for z in (1, 2.5, 4) for f in frequencies]
        climbs.append(minimize(loss, min(grid, key=loss), method="L-BFGS-B", bounds=limits))
    best = min(climbs, key=lambda climb: climb.fun).x
    return Dynamics(float(np.tanh(best[0])), float(best[1] / len(factor)), float(best[2]))


@kernel()
def log_likelihood(values: Floats, persistence: float, frequency: float, noise: float) -> float:
    """The exact likelihood from a stationary start, at the innovation variance that is best."""
    c, s = persistence * np.cos(frequency), persistence * np.sin(frequency)
    a1 = a2 = p12 = squares = log_variances = 0.0
    p11 = p22 = 1 / (1 - persistence**2)
    for value in values:
        error, variance = value - a1, p11 + noise
        squares += error**2 / variance
        log_variances += np.log(variance)
        a1, a2 = a1 + p11 / variance * error, a2 + p12 / variance * error
        p11, p12, p22 = p11 * noise / variance, p12 * noise / variance, p22 - p12**2 / variance
        a1, a2 = c * a1 + s * a2, c * a2 - s * a1
        p11, p12, p22 = (
            c * c * p11 + 2 * c * s * p12 + s * s * p22 + 1,
            c * s * (p22 - p11) + (c * c - s * s) * p12,
            s * s * p11 - 2 * c * s * p12 + c * c * p22 + 1,
        )
    n = len(values)
    return float(-0.5 * (n * np.log(2 * np.pi * squares / n) + n + log_variances))
