"""One country's VARX: its regressors, its Minnesota prior and its chain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Floats
from engine.tradeoff.sampler import sweeps

DRAWS = {"draft": (1250, 250), "full": (5000, 1000)}
"""In all, and how many of them are burn-in."""
OWN_LAG_MEAN = 0.8
CROSS_TIGHTNESS = 0.5
EXOGENOUS_LOOSENESS = 100.0
_BATCH = 250


@dataclass(frozen=True)
class Varx:
    """Equation B.1. The k regressors are the lags (latest first), a constant and the US block."""

    y: Floats
    """n x T."""
    x: Floats
    """k x T."""
    lags: int
    prior_mean: Floats
    prior_precision: Floats
    scale: Floats
    """The appendix's known scaling terms: least-squares variances of the orthogonalised errors."""
    persistence: float


class Chain(NamedTuple):
    """Draws, on the first axis."""

    coefficients: Floats
    """n x k."""
    unmixing: Floats
    """F⁻¹, n x n."""
    log_volatility: Floats
    """λ, n x T."""
    phi: Floats


def specify(
    endogenous: Floats, exogenous: Floats, lags: int, tightness: float, persistence: float
) -> Varx:
    """Set up the model from quarters x variables; the first `lags` quarters only serve as lags.

    Raises `LinAlgError` if some variable is predicted without error.
    """
    n = endogenous.shape[1]
    y = endogenous[lags:]
    past = np.hstack([endogenous[lags - lag : -lag] for lag in range(1, lags + 1)])
    constant = np.ones((len(y), 1))
    x = np.hstack([past, constant, exogenous[lags:]])
    own = np.array([_residuals(np.hstack([past[:, i::n], constant]), y[:, i]) for i in range(n)])
    spread = own.std(axis=1)
    errors = _residuals(x, y)
    scale = np.diag(np.linalg.cholesky(errors.T @ errors / (len(y) - x.shape[1]))) ** 2
    if (scale < 1e-10 * y.var(axis=0)).any():
        raise np.linalg.LinAlgError

    first_lag = np.where(np.eye(n), 1, CROSS_TIGHTNESS) * spread[:, None] / spread
    outside = np.outer(EXOGENOUS_LOOSENESS * spread, np.ones(x.shape[1] - n * lags))
    deviation = tightness * np.hstack([*(first_lag / lag for lag in range(1, lags + 1)), outside])
    mean = OWN_LAG_MEAN * np.eye(n, x.shape[1])
    precision = np.ascontiguousarray(deviation**-2)
    return Varx(y.T.copy(), x.T.copy(), lags, mean, precision, scale, float(persistence))


def sample(model: Varx, draws: int, burn_in: int, rng: np.random.Generator) -> Chain:
    """Run the Gibbs sampler from constant volatility, and keep the draws after the burn-in."""
    (n, quarters), k = model.y.shape, len(model.x)
    chain = Chain(*(np.zeros((draws + 1, n, *rest)) for rest in ((k,), (n,), (quarters,), ())))
    chain.unmixing[0], chain.phi[0] = np.eye(n), 0.1
    for done in range(0, draws, _BATCH):
        size = min(_BATCH, draws - done)
        sweeps(
            model.y,
            model.x,
            model.prior_mean,
            model.prior_precision,
            model.scale,
            model.persistence,
            rng.standard_normal((size, n, k + n + quarters + 1)),
            rng.random((size, n, quarters + 1)),
            rng.standard_gamma((quarters - 1) / 2, (size, n)),
            *(part[done:] for part in chain),
        )
    return Chain(*(part[burn_in + 1 :] for part in chain))


def _residuals(x: Floats, y: Floats) -> Floats:
    return np.asarray(y - x @ np.linalg.lstsq(x, y)[0])
