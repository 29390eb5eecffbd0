"""Normal draws that stay at or below a bound."""

import numpy as np

from engine.numerics.jit import Floats, kernel


def draw_below(
    mean: Floats,
    precision: Floats,
    bounds: Floats,
    current: Floats,
    rng: np.random.Generator,
    tries: int = 32,
    sweeps: int = 60,
) -> Floats:
    """A draw from N(mean, precision⁻¹) given that it is at most `bounds`.

    It is independent of `current` if one of `tries` unrestricted draws obeys the bounds.
    Otherwise Gibbs sweeps move on from `current`; either way the distribution is kept.
    """
    root = np.linalg.cholesky(precision)
    free = mean + np.linalg.solve(root.T, rng.standard_normal((len(mean), tries))).T
    if (inside := (free <= bounds).all(axis=1)).any():
        return np.asarray(free[inside.argmax()])
    gaps = current - mean
    _sweep(np.ascontiguousarray(precision), bounds - mean, gaps, sweeps, int(rng.integers(2**32)))
    return np.minimum(mean + gaps, bounds)


@kernel()
def _sweep(precision: Floats, bounds: Floats, x: Floats, sweeps: int, seed: int) -> None:
    np.random.seed(seed)  # numba keeps a generator for each thread
    for _ in range(sweeps):
        for i in range(len(x)):
            pull = 0.0
            for j in range(len(x)):
                pull += precision[i, j] * x[j]
            centre, scale = x[i] - pull / precision[i, i], precision[i, i] ** -0.5
            least = (centre - bounds[i]) / scale
            if least > 0:  # the far tail, by Robert's (1995) exponential proposal
                rate = (least + (least * least + 4) ** 0.5) / 2
                z = least - np.log(1 - np.random.random()) / rate
                while np.log(np.random.random()) > -((z - rate) ** 2) / 2:
                    z = least - np.log(1 - np.random.random()) / rate
            else:
                z = np.random.standard_normal()
                while z < least:
                    z = np.random.standard_normal()
            x[i] = centre - scale * z
