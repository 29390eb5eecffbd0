"""Least squares with few clusters: clustered errors and the restricted wild-cluster bootstrap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from engine.numerics.jit import Floats, Integers

LEVEL = 0.95
REPLICATIONS = {"draft": 1999, "full": 9999}
_WEBB = np.sqrt([0.5, 1.0, 1.5])


class Estimate(NamedTuple):
    """One linear combination of coefficients. The interval is the bootstrap test's, inverted."""

    estimate: float
    std_error: float
    p_value: float
    p_bootstrap: float
    lower: float
    upper: float


class Test(NamedTuple):
    """A joint test that some linear combinations are zero."""

    statistic: float
    restrictions: int
    p_value: float
    p_bootstrap: float


def webb_weights(clusters: int, replications: int, rng: np.random.Generator) -> Floats:
    """Clusters x replications. Six values, since two give too few samples with few clusters."""
    return rng.choice(np.concatenate([-_WEBB, _WEBB]), (clusters, replications))


class Regression:
    """A fitted regression of N rows in G clusters on k regressors of full rank."""

    def __init__(self, y: Floats, x: Floats, clusters: Integers, weights: Floats) -> None:
        """`clusters` numbers each row's cluster from 0; `weights` has at least G rows."""
        self._y, self._x, self._clusters = y, x, clusters
        self._members = np.eye(clusters.max() + 1)[clusters].T
        self.clusters, (self.rows, k) = len(self._members), x.shape
        self._weights = weights[: self.clusters]
        self._solver = np.linalg.pinv(x)
        self.coefficients = self._solver @ y
        self.residuals = y - x @ self.coefficients
        self.r2 = float(1 - self.residuals.var() / y.var())
        self._correction = self.clusters / (self.clusters - 1) * (self.rows - 1) / (self.rows - k)

    def estimate(self, combination: Floats) -> Estimate:
        """The estimate of `combination` (k) times the coefficients."""
        influence = combination @ self._solver
        value = float(influence @ self._y)
        spread = float(np.linalg.norm(self._members @ (influence * self.residuals)))
        # Residuals under the null "value - d" are ours plus d times a fixed direction, so each
        # replication's numerator is linear in d, and its squared error quadratic.
        top, scores = self._replicate(influence[None], self.residuals)
        top_d, scores_d = self._replicate(influence[None], influence / (influence @ influence))
        square, cross, square_d = (
            (a * b).sum(axis=(0, 1))
            for a, b in ((scores, scores), (scores, scores_d), (scores_d, scores_d))
        )

        def p_at(d: float) -> float:
            variance = square + 2 * d * cross + d * d * square_d
            return _share((top[0] + d * top_d[0]) ** 2 >= (d / spread) ** 2 * variance)

        error = spread * np.sqrt(self._correction)
        p_value = float(fdtrc(1, self.clusters - 1, (value / error) ** 2))
        lower, upper = (value - _edge(p_at, side * error) for side in (1, -1))
        return Estimate(value, error, p_value, p_at(value), lower, upper)

    def test(self, combinations: Floats) -> Test:
        """The Wald test of q x k restrictions. With too few clusters for them, it is missing."""
        q = len(combinations)
        influence = combinations @ self._solver
        values = influence @ self._y
        own = (influence * self.residuals) @ self._members.T
        if q >= self.clusters - 1 or np.linalg.matrix_rank(own, rtol=1e-7) < q:
            return Test(np.nan, q, np.nan, np.nan)
        wald = float(values @ np.linalg.solve(own @ own.T, values))
        under_null = self.residuals + influence.T @ np.linalg.solve(influence @ influence.T, values)
        top, scores = self._replicate(influence, under_null)
        scores = np.ascontiguousarray(scores.transpose(2, 0, 1))
        solved = np.linalg.solve(scores @ scores.transpose(0, 2, 1), top.T[:, :, None])
        replicated = (top.T * solved[:, :, 0]).sum(axis=1)
        statistic = wald / self._correction / q
        p_value = float(fdtrc(q, self.clusters - 1, statistic))
        return Test(statistic, q, p_value, _share(replicated >= wald))

    def reset(self) -> Test:
        """Ramsey's test: do the second to fourth powers of the fitted values add anything?"""
        fitted = self._y - self.residuals
        fitted = (fitted - fitted.mean()) / fitted.std()
        x = np.column_stack([self._x, fitted**2, fitted**3, fitted**4])
        if len(x) <= x.shape[1]:
            return Test(np.nan, 3, np.nan, np.nan)
        return Regression(self._y, x, self._clusters, self._weights).test(np.eye(x.shape[1])[-3:])

    def _replicate(self, influence: Floats, residuals: Floats) -> tuple[Floats, Floats]:
        """Each replication's estimates (q x B) and cluster scores (q x G x B), without refitting.

        Both are linear in the G weights that multiply the clusters' residuals.
        """
        by_cluster = (self._members * residuals).T
        left_over = by_cluster - self._x @ (self._solver @ by_cluster)
        scores = (influence[:, None, :] * self._members) @ left_over
        return influence @ by_cluster @ self._weights, scores @ self._weights


def _share(as_extreme: np.ndarray) -> float:
    return (1 + int(np.count_nonzero(as_extreme))) / (1 + len(as_extreme))


def _edge(p_at: Callable[[float], float], step: float) -> float:
    """How far from the estimate, in the direction of `step`, the test first rejects."""
    inside, outside = 0.0, step
    while p_at(outside) > 1 - LEVEL:
        inside, outside = outside, 1.5 * outside
        if abs(outside) > 1000 * abs(step):
            return float(np.copysign(np.inf, step))
    for _ in range(14):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if p_at(middle) > 1 - LEVEL else (inside, middle)
    return outside
