"""Minimise a sum of kinked residuals exactly, by Barrodale and Roberts's simplex method.

Row i costs `up[i]` for each unit by which its residual is positive and `down[i]` for each unit by
which it is negative. That covers a quantile's check loss, a lasso penalty (a row of the identity)
and an inequality (free on one side, prohibitive on the other).

A vertex is a `basis` of rows that are fitted exactly, with the `inverse` of their matrix. The
last rows of every problem are the identity, so a search can always start from zero coefficients.
Kernels that call each other share this file, because numba's cache sees no change in another.
"""

import numpy as np

from engine.numerics.jit import Floats, Integers, kernel

_FLAT = 1e-10
_JITTER = 1e-11
_PROHIBITIVE = 1e7


@kernel()
def fit_each(columns: Floats, targets: Floats, levels: Floats, coefficients: Floats) -> bool:
    """Solve each level from the last one's vertex. False if one has no solution."""
    size, rows = columns.shape
    up, down, residuals, sides = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.ones(rows)
    basis, inverse = np.empty(size, np.int64), np.empty((size, size))
    _start(targets, residuals, sides, basis, inverse)
    for q in range(len(levels)):
        for i in range(rows - size):
            up[i], down[i] = levels[q], 1 - levels[q]
        if not _descend(columns, up, down, residuals, sides, basis, inverse):
            return False
        _read_off(targets, basis, inverse, coefficients[q])
    return True


@kernel()
def fit_outwards(
    columns: Floats, outcome: Floats, levels: Floats, weights: Floats, coefficients: Floats
) -> bool:
    """Solve each level for its difference from its inner neighbour.

    The rows are the observations, then the points at which order is kept, then the penalties.
    """
    size, rows = columns.shape
    up, down, residuals, sides = np.zeros(rows), np.zeros(rows), np.zeros(rows), np.ones(rows)
    basis, inverse, targets = np.empty(size, np.int64), np.empty((size, size)), np.zeros(rows)
    middle = len(levels) // 2
    for turn in range(len(levels)):
        q = middle - turn if turn <= middle else turn
        inner = q + 1 if q < middle else q - 1
        for i in range(len(outcome)):
            up[i], down[i], targets[i] = levels[q], 1 - levels[q], outcome[i]
            if q != middle:
                for k in range(size):
                    targets[i] -= columns[k, i] * coefficients[inner, k]
        for i in range(len(outcome), rows - size):
            up[i] = _PROHIBITIVE if q > middle else 0.0
            down[i] = _PROHIBITIVE if q < middle else 0.0
            sides[i] = -1.0 if q > middle else 1.0
        for k in range(size):
            i = rows - size + k
            up[i] = down[i] = weights[k] * np.sqrt(levels[q] * (1 - levels[q]))
        _start(targets, residuals, sides, basis, inverse)
        if not _descend(columns, up, down, residuals, sides, basis, inverse):
            return False
        _read_off(targets, basis, inverse, coefficients[q])
        if q != middle:
            for k in range(size):
                coefficients[q, k] += coefficients[inner, k]
    return True


@kernel()
def _start(
    targets: Floats, residuals: Floats, sides: Floats, basis: Integers, inverse: Floats
) -> None:
    """Stand at zero coefficients. A minute jitter breaks the ties that could make a search cycle.

    A residual of zero is jittered towards the side that `sides` holds on entry.
    """
    rows, size = len(targets), len(basis)
    scale = 1e-300
    for i in range(rows):
        scale = max(scale, abs(targets[i]))
    for i in range(rows - size):
        sides[i] = -1.0 if targets[i] < 0 or (targets[i] == 0 and sides[i] < 0) else 1.0
        residuals[i] = targets[i] + sides[i] * _JITTER * scale * (1 + np.sin(1.0 + i * i) ** 2)
    for j in range(size):
        basis[j] = rows - size + j
        residuals[basis[j]], sides[basis[j]] = 0.0, 0.0
        for k in range(size):
            inverse[j, k] = 1.0 if j == k else 0.0


@kernel(fastmath={"reassoc", "contract", "nsz"})
def _descend(
    columns: Floats,
    up: Floats,
    down: Floats,
    residuals: Floats,
    sides: Floats,
    basis: Integers,
    inverse: Floats,
) -> bool:
    """Move from a vertex to the best one. `columns` is coefficients x rows.

    `sides` is each residual's sign, or zero in the basis. `inverse[j]` is the edge that raises
    the fit of row `basis[j]` by one and leaves the rest of the basis alone.
    """
    size, rows = columns.shape
    pull, change, steps = np.empty(rows), np.empty(rows), np.empty(rows)
    gradient, kinks = np.empty(size), np.empty(rows, np.int64)
    for _ in range(50 * rows):
        for i in range(rows):
            pull[i] = sides[i] * (up[i] if sides[i] > 0 else down[i])
        for k in range(size):
            total = 0.0
            for i in range(rows):
                total += pull[i] * columns[k, i]
            gradient[k] = total
        slope, edge, way = -_FLAT, -1, 0.0
        for j in range(size):
            gain = 0.0
            for k in range(size):
                gain += gradient[k] * inverse[j, k]
            if down[basis[j]] - gain < slope:
                slope, edge, way = down[basis[j]] - gain, j, 1.0
            if up[basis[j]] + gain < slope:
                slope, edge, way = up[basis[j]] + gain, j, -1.0
        if edge < 0:
            return True

        for i in range(rows):
            change[i] = 0.0
        for k in range(size):
            weight = way * inverse[edge, k]
            for i in range(rows):
                change[i] += weight * columns[k, i]
        count = 0
        for i in range(rows):
            steps[count], kinks[count] = residuals[i] / change[i], i
            count += sides[i] * change[i] > _FLAT
        # Pass the kinks in order, for as long as the loss keeps falling.
        entering, step = -1, 0.0
        while slope < -_FLAT / 2:
            if count == 0:
                return False
            nearest, step = 0, steps[0]
            for n in range(1, count):
                if steps[n] < step:
                    nearest, step = n, steps[n]
            entering = kinks[nearest]
            count -= 1
            steps[nearest], kinks[nearest] = steps[count], kinks[count]
            slope += (up[entering] + down[entering]) * abs(change[entering])
            sides[entering] = -sides[entering]

        for i in range(rows):
            residuals[i] -= step * change[i]
        sides[basis[edge]], sides[entering], residuals[entering] = -way, 0.0, 0.0
        basis[edge] = entering
        for k in range(size):
            inverse[edge, k] *= way / change[entering]
        for j in range(size):
            if j != edge:
                overlap = 0.0
                for k in range(size):
                    overlap += columns[k, entering] * inverse[j, k]
                for k in range(size):
                    inverse[j, k] -= overlap * inverse[edge, k]
    return False


@kernel()
def _read_off(targets: Floats, basis: Integers, inverse: Floats, coefficients: Floats) -> None:
    """The coefficients that fit the basis's rows exactly, free of the jitter."""
    for k in range(len(basis)):
        coefficients[k] = 0.0
        for j in range(len(basis)):
            coefficients[k] += inverse[j, k] * targets[basis[j]]
