"""`WIDTH` symmetric positive definite band matrices at once, one in each vector lane.

A band has the shape (n, bandwidth + 1, WIDTH), with K[j + a, j] at [j, a]. Vectors are (n, WIDTH).
"""

import numpy as np

from engine.numerics.jit import Floats, Integers, kernel
from engine.numerics.simd import WIDTH, load, spread, store


def aligned(*shape: int) -> Floats:
    """Zeros of the shape (*shape, WIDTH) that start on a cache line, so that no load spans two."""
    size = int(np.prod(shape)) * WIDTH
    memory = np.zeros(size + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + size].reshape(*shape, WIDTH)


@kernel()
def factorise(band: Floats) -> None:
    """Overwrite K = L D L' with 1 / D at [j, 0] and the unit triangle L below it."""
    n, height = band.shape[:2]
    for j in range(n):
        reach = min(height, n - j)
        pivot = spread(1.0) / load(band, (j, 0))
        store(band, (j, 0), pivot)
        for a in range(1, reach):
            ratio = load(band, (j, a)) * pivot
            for b in range(a, reach):
                store(band, (j + a, b - a), load(band, (j + a, b - a)) - ratio * load(band, (j, b)))
            store(band, (j, a), ratio)


@kernel()
def forward(factor: Floats, x: Floats) -> None:
    """Overwrite x with D⁻¹ L⁻¹ x."""
    n, height = factor.shape[:2]
    for j in range(n):
        value = load(x, j)
        for a in range(1, min(height, n - j)):
            store(x, j + a, load(x, j + a) - load(factor, (j, a)) * value)
        store(x, j, value * load(factor, (j, 0)))


@kernel()
def backward(factor: Floats, x: Floats) -> None:
    """Overwrite x with L'⁻¹ x. After `forward`, that leaves K⁻¹ x."""
    n, height = factor.shape[:2]
    for j in range(n - 1, -1, -1):
        value = load(x, j)
        for a in range(min(height, n - j) - 1, 0, -1):
            value = value - load(factor, (j, a)) * load(x, j + a)
        store(x, j, value)


@kernel()
def invert(factor: Floats, inverse: Floats) -> None:
    """Fill `inverse` with the entries of K⁻¹ that lie within the band (Takahashi's recursion)."""
    n, height = factor.shape[:2]
    for j in range(n - 1, -1, -1):
        reach = min(height, n - j)
        for a in range(1, reach):
            value = spread(0.0)
            for b in range(1, reach):
                value = value - load(factor, (j, b)) * load(inverse, (j + min(a, b), abs(a - b)))
            store(inverse, (j, a), value)
        value = load(factor, (j, 0))
        for a in range(1, reach):
            value = value - load(factor, (j, a)) * load(inverse, (j, a))
        store(inverse, (j, 0), value)


@kernel()
def schur_complement(
    factors: Floats,
    inverse: Floats,
    starts: Integers,
    rows: Integers,
    values: Floats,
    places: Integers,
    out: Floats,
) -> None:
    """Write the upper triangle of −Σᵢ Bᵢ' Kᵢ⁻¹ Bᵢ, for sparse Bᵢ that share one pattern.

    `factors` is (matrices, n, bandwidth + 1) and `inverse` comes from `invert`. Column c of Bᵢ has
    `values[i, starts[c]:starts[c + 1]]` in those `rows`, and is row and column `places[c]` of
    `out`. Columns should be sorted by their rows. Here the vector lanes hold neighbouring columns:
    their solve is short, since the band of K⁻¹ stands in for all that lies below them.
    """
    count, n, height = factors.shape
    x = np.empty((n + height, WIDTH))
    tail = np.empty((height, WIDTH))
    sums = np.empty((len(places), WIDTH))
    end = 0
    for first in range(0, len(places), WIDTH):
        last = min(first + WIDTH, len(places))
        top = n
        for entry in range(starts[first], starts[last]):
            top, end = min(top, rows[entry]), max(end, rows[entry] + 1)
        top, below = min(top, end), min(height - 1, n - end)
        for c in range(last):
            store(sums, c, spread(0.0))
        for i in range(count):
            for j in range(top, end + height):
                store(x, j, spread(0.0))
            for c in range(first, last):
                for entry in range(starts[c], starts[c + 1]):
                    x[rows[entry], c - first] = values[i, entry]
            for j in range(top, end):
                value = load(x, j)
                for a in range(1, min(height, n - j)):
                    store(x, j + a, load(x, j + a) - spread(factors[i, j, a]) * value)
                store(x, j, value * spread(factors[i, j, 0]))
            for a in range(below):
                value = spread(0.0)
                for b in range(below):
                    known = inverse[end + min(a, b), abs(a - b), i]
                    value = value + spread(known) * load(x, end + b)
                store(tail, a, value)
            for a in range(below):
                store(x, end + a, load(tail, a))
            for j in range(end - 1, -1, -1):
                value = load(x, j) if j >= top else spread(0.0)
                for a in range(min(height, n - j) - 1, 0, -1):
                    value = value - spread(factors[i, j, np.uintp(a)]) * load(x, j + a)
                store(x, j, value)
            for c in range(last):
                value = load(sums, c)
                for entry in range(starts[c], starts[c + 1]):
                    at = np.uintp(entry)
                    value = value - spread(values[i, at]) * load(x, rows[at])
                store(sums, c, value)
        for c in range(last):
            for d in range(max(c, first), last):
                out[min(places[c], places[d]), max(places[c], places[d])] = sums[c, d - first]
