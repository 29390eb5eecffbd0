"""One sector's multi-level dynamic factor model, by EM (the paper's equation 3 and appendix B.2).

The states are the common factors, then each country's own. A series loads on the common factors
and on its country's, and each of these blocks follows its own VAR(1).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.numerics.jit import Booleans, Floats
from engine.numerics.kalman import Smoothed, StateSpace, smooth
from engine.numerics.principal import explained, leading_components

MOST_ITERATIONS = 500
_LEAST_NOISE = 1e-4
"""Keeps the likelihood bounded when a factor can copy one series exactly."""


@dataclass(frozen=True)
class Layout:
    """Each country's number of series (which stand together), and the numbers of factors."""

    sizes: tuple[int, ...]
    common: int
    own: int

    @cached_property
    def rows(self) -> list[slice]:
        """Each country's series."""
        ends = np.cumsum(self.sizes)
        return [slice(end - size, end) for size, end in zip(self.sizes, ends, strict=True)]

    @cached_property
    def blocks(self) -> list[tuple[slice, slice]]:
        """The series and the states of each block of factors, the common one first."""
        starts = self.common + self.own * np.arange(len(self.sizes))
        own = [(rows, slice(at, at + self.own)) for rows, at in zip(self.rows, starts, strict=True)]
        return [(slice(0, sum(self.sizes)), slice(0, self.common)), *(own if self.own else [])]

    @cached_property
    def states(self) -> np.ndarray:
        """Countries x factors: the states that each country's series load on."""
        own = np.arange(len(self.sizes) * self.own).reshape(len(self.sizes), self.own)
        return np.hstack([np.tile(np.arange(self.common), (len(own), 1)), self.common + own])

    @cached_property
    def same_block(self) -> Booleans:
        """States x states."""
        block = np.repeat(range(len(self.sizes) + 1), [self.common] + [self.own] * len(self.sizes))
        return np.asarray(block[:, None] == block)


@dataclass(frozen=True)
class FactorFit:
    """Within a block, factors are uncorrelated with variance one, and loadings orthogonal."""

    factors: Floats
    loadings: Floats
    noise: Floats
    log_likelihoods: list[float]
    converged: bool


def fit_factors(values: Floats, layout: Layout, tolerance: float) -> FactorFit:
    """Estimate the model on standardised quarters x series."""
    model = starting_values(values, layout)
    smoothed = smooth(values, model)
    path, converged = [smoothed.log_likelihood], False
    while not converged and len(path) <= MOST_ITERATIONS:
        model = maximise(values, layout, smoothed)
        smoothed = smooth(values, model)
        path.append(smoothed.log_likelihood)
        converged = abs(path[-1] - path[-2]) < tolerance * abs(path[-1] + path[-2]) / 2
    factors, loadings = _identified(smoothed.means, model.loadings, layout)
    return FactorFit(factors, loadings, model.noise, path, converged)


def starting_values(values: Floats, layout: Layout) -> StateSpace:
    """Top-down principal components (B.2.1), taken as if they were the true factors."""
    common = leading_components(values, layout.common)
    rest = values - explained(values, common)
    own = [leading_components(rest[:, rows], layout.own) for rows in layout.rows]
    factors = np.hstack([common, *own])
    certain = np.zeros((len(values), factors.shape[1], factors.shape[1]))
    return maximise(values, layout, Smoothed(factors, certain, certain[1:], np.nan))


def maximise(values: Floats, layout: Layout, smoothed: Smoothed) -> StateSpace:
    """The M-step. The paper regresses on each block apart, which can lower the likelihood."""
    f, v, periods = smoothed.means, smoothed.covariances, len(values)
    moments, products = f.T @ f + v.sum(axis=0), values.T @ f
    inverses = np.linalg.inv(moments[layout.states[:, :, None], layout.states[:, None, :]])
    loadings = np.zeros_like(products)
    for rows, states, inverse in zip(layout.rows, layout.states, inverses, strict=True):
        loadings[rows, states] = products[rows, states] @ inverse
    squares = np.einsum("ti,ti->i", values, values)
    noise = (squares - np.einsum("ik,ik->i", loadings, products)) / periods

    earlier = (moments - np.outer(f[-1], f[-1]) - v[-1]) * layout.same_block
    later = (moments - np.outer(f[0], f[0]) - v[0]) * layout.same_block
    lagged = (f[:-1].T @ f[1:] + smoothed.cross.sum(axis=0)) * layout.same_block
    transition = np.linalg.solve(earlier, lagged).T
    innovation = (later - transition @ lagged) / (periods - 1)
    return StateSpace(
        loadings, np.maximum(noise, _LEAST_NOISE), transition, (innovation + innovation.T) / 2
    )


def _identified(factors: Floats, loadings: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """Rotate each block, which leaves the common components as they are."""
    factors, loadings = factors.copy(), loadings.copy()
    for rows, states in layout.blocks:
        root = np.linalg.cholesky(factors[:, states].T @ factors[:, states] / len(factors))
        scaled = loadings[rows, states] @ root
        turn = np.linalg.eigh(scaled.T @ scaled)[1][:, ::-1]
        factors[:, states] = factors[:, states] @ np.linalg.inv(root).T @ turn
        loadings[rows, states] = scaled @ turn
    return factors, loadings
