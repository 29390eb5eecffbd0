"""The Monte Carlo's inner loops. Arrays have the draws last, so that they vectorise."""

import numpy as np
from numpy.typing import NDArray

from engine.numerics.jit import kernel

Singles = NDArray[np.float32]


@kernel()
def respond(
    loadings: Singles, lags: Singles, impact: Singles, persistence: Singles, horizon: int
) -> Singles:
    """y_0 = impact; y_h = loadings * persistence^(h-1) + the sum of lags_l y_(h-l)."""
    n, columns, draws = impact.shape
    paths = np.zeros((n, horizon + 1, columns, draws), np.float32)
    for k in range(columns):
        factor = np.ones(draws, np.float32)
        for h in range(horizon + 1):
            for i in range(n):
                now = paths[i, h, k]
                if h == 0:
                    _add_product(now, impact[i, k], factor)
                elif k < len(persistence):
                    _add_product(now, loadings[i, k], factor)
                for lag in range(min(h, len(lags))):
                    for j in range(n):
                        _add_product(now, lags[lag, i, j], paths[j, h - 1 - lag, k])
            if h > 0 and k < len(persistence):
                factor *= persistence[k]
    return paths


@kernel()
def apply_orderings(paths: Singles, impacts: Singles, responses: Singles) -> None:
    """Add to `responses` the paths times each ordering's impact matrix."""
    shocks, orderings, factors, _ = impacts.shape
    for shock in range(shocks):
        for ordering in range(orderings):
            for h in range(len(paths)):
                for k in range(factors):
                    _add_product(
                        responses[h, shock, ordering], paths[h, k], impacts[shock, ordering, k]
                    )


@kernel(inline="always")
def _add_product(total: Singles, first: Singles, second: Singles) -> None:
    for draw in range(len(total)):
        total[draw] += first[draw] * second[draw]
