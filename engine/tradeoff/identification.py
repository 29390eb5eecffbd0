"""Rotations that turn a Cholesky factor into supply, demand and monetary shocks."""

import numpy as np

from engine.numerics.jit import Booleans, Floats, kernel

SHOCKS = ("supply", "demand", "monetary")
SIGNS = np.array([[-1.0, 1.0, 0.0], [1.0, 1.0, 1.0], [-1.0, -1.0, 1.0]])
"""Shocks x (output gap, inflation, interest rate). The supply shock is a cost push."""
MOST_TRIES = 1000
"""Rotations tried on one posterior draw before it is given up."""


def by_signs(responses: Floats, rng: np.random.Generator) -> tuple[Floats, Booleans]:
    """For each draw, a uniform rotation among those that meet the signs, and whether one did.

    `responses` is draws x restricted quarters x variables x Cholesky shocks. A fourth variable
    (financial stress) keeps its own shock, which reaches the other three with a lag.
    """
    draws, n = len(responses), responses.shape[-1]
    rotations, found = np.tile(np.eye(n), (draws, 1, 1)), np.zeros(draws, dtype=np.bool_)
    _search(np.ascontiguousarray(responses), rng, rotations, found)
    return rotations, found


def by_ordering(draws: int, n: int) -> Floats:
    """Cholesky's shocks in our order: the gap's own is demand, and inflation's is supply."""
    return np.tile(np.eye(n)[:, [1, 0, *range(2, n)]], (draws, 1, 1))


@kernel()
def _search(
    responses: Floats, rng: np.random.Generator, rotations: Floats, found: Booleans
) -> None:
    # The three patterns exclude each other, so a column fits at most one, and assigning columns
    # to shocks (in place of rejecting a wrong order or sign) leaves the distribution uniform.
    q = np.zeros((3, 3))
    for draw in range(len(responses)):
        for _ in range(MOST_TRIES):
            taken = 0
            for column in range(3):
                _next_direction(q, column, rng)
                shock, sign = _pattern(responses[draw], q[column])
                if shock < 0 or taken & (1 << shock):
                    break
                taken |= 1 << shock
                for i in range(3):
                    rotations[draw, i, shock] = sign * q[column, i]
            if taken == 7:
                found[draw] = True
                break


@kernel()
def _next_direction(q: Floats, row: int, rng: np.random.Generator) -> None:
    """A uniform unit vector at right angles to the earlier rows (Gram-Schmidt)."""
    for i in range(3):
        q[row, i] = rng.standard_normal()
    for earlier in range(row):
        overlap = q[row, 0] * q[earlier, 0] + q[row, 1] * q[earlier, 1] + q[row, 2] * q[earlier, 2]
        for i in range(3):
            q[row, i] -= overlap * q[earlier, i]
    length = np.sqrt(q[row, 0] ** 2 + q[row, 1] ** 2 + q[row, 2] ** 2)
    for i in range(3):
        q[row, i] /= length


@kernel()
def _pattern(responses: Floats, q: Floats) -> tuple[int, float]:
    """The shock whose signs this direction (or its opposite) has in every quarter, or -1."""
    for shock in range(3):
        agree = disagree = True
        for h in range(len(responses)):
            for i in range(3):
                r = (
                    responses[h, i, 0] * q[0]
                    + responses[h, i, 1] * q[1]
                    + responses[h, i, 2] * q[2]
                )
                if SIGNS[shock, i] != 0:
                    agree &= SIGNS[shock, i] * r > 0
                    disagree &= SIGNS[shock, i] * r < 0
            if not (agree or disagree):
                break
        if agree or disagree:
            return shock, 1.0 if agree else -1.0
    return -1, 0.0
