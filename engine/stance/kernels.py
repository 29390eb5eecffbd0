"""The countries' equations as least squares, with a country in each vector lane.

Shapes leave out the last axis, of lanes. With T quarters: `coefficients` (terms), `known`
(series, T), `weight` and `shock` (equations, T), `states` (5 T). `active` (equations, T, no lanes)
says where any country has the equation. `terms` is (terms, 3): series, lag and gate.
"""

import numpy as np

from engine.numerics.jit import Booleans, Floats, Integers, kernel
from engine.numerics.simd import WIDTH, load, spread, store


@kernel()
def assemble(
    bounds: Integers,
    terms: Integers,
    active: Booleans,
    coefficients: Floats,
    variance: Floats,
    extra: Floats,
    known: Floats,
    weight: Floats,
    shock: Floats,
    band: Floats,
    pull: Floats,
) -> None:
    """Fill the weights, the shocks at states of zero, the precision K, and K times the mean."""
    quarters = active.shape[1]
    each = len(band) // quarters
    now, place = np.empty((len(terms), WIDTH)), np.empty(len(terms), np.intp)
    for t in range(quarters):
        for j in range(t * each, (t + 1) * each):
            store(pull, j, spread(0.0))
            for a in range(band.shape[1]):
                store(band, (j, a), spread(0.0))
        for e in range(len(bounds)):
            if not active[e, t]:
                continue
            w = spread(1.0) / (load(variance, e) + load(extra, (e, t)))
            rest = spread(0.0)
            for a in range(bounds[e, 0], bounds[e, 2]):
                when = t - terms[a, 1]
                value = load(coefficients, a) * load(known, (terms[a, 2], when))
                if a < bounds[e, 1]:
                    store(now, a, value)
                    place[a] = when * each + terms[a, 0]
                else:
                    rest = rest + value * load(known, (terms[a, 0], when))
            store(weight, (e, t), w)
            store(shock, (e, t), rest)
            for a in range(bounds[e, 0], bounds[e, 1]):
                j, value = place[a], w * load(now, a)
                store(pull, j, load(pull, j) - value * rest)
                for b in range(bounds[e, 0], bounds[e, 1]):
                    apart = place[np.uintp(b)] - j
                    if apart >= 0:
                        store(band, (j, apart), load(band, (j, apart)) + value * load(now, b))


@kernel()
def add_states(
    bounds: Integers,
    terms: Integers,
    active: Booleans,
    coefficients: Floats,
    known: Floats,
    states: Floats,
    shock: Floats,
) -> None:
    """Complete the shocks that `assemble` left."""
    quarters = active.shape[1]
    each = len(states) // quarters
    for e in range(len(bounds)):
        for t in range(quarters):
            if active[e, t]:
                total = load(shock, (e, t))
                for a in range(bounds[e, 0], bounds[e, 1]):
                    when = t - terms[a, 1]
                    value = load(coefficients, a) * load(known, (terms[a, 2], when))
                    total = total + value * load(states, when * each + terms[a, 0])
                store(shock, (e, t), total)


@kernel()
def differentiate(
    bounds: Integers,
    terms: Integers,
    active: Booleans,
    coefficients: Floats,
    known: Floats,
    weight: Floats,
    shock: Floats,
    states: Floats,
    covariance: Floats,
    by_term: Floats,
    by_variance: Floats,
) -> None:
    """Add the log likelihood's slopes in each coefficient, and twice those in each variance.

    By Fisher's identity they are expectations over the states, whose mean and band of
    `covariance` are given.
    """
    quarters = active.shape[1]
    each = len(states) // quarters
    now, place = np.empty((len(terms), WIDTH)), np.empty(len(terms), np.intp)
    for t in range(quarters):
        for e in range(len(bounds)):
            if not active[e, t]:
                continue
            w, mean = load(weight, (e, t)), load(shock, (e, t))
            square = mean * mean
            for a in range(bounds[e, 0], bounds[e, 1]):
                when = t - terms[a, 1]
                store(now, a, load(coefficients, a) * load(known, (terms[a, 2], when)))
                place[a] = when * each + terms[a, 0]
            for a in range(bounds[e, 0], bounds[e, 2]):
                when = t - terms[a, 1]
                if a < bounds[e, 1]:
                    j, moment = place[a], spread(0.0)
                    for b in range(bounds[e, 0], bounds[e, 1]):
                        k = place[np.uintp(b)]
                        moment = moment + load(now, b) * load(covariance, (min(j, k), abs(j - k)))
                    square = square + load(now, a) * moment
                    moment = moment + mean * load(states, j)
                else:
                    moment = mean * load(known, (terms[a, 0], when))
                store(by_term, a, load(by_term, a) - w * moment * load(known, (terms[a, 2], when)))
            store(by_variance, e, load(by_variance, e) + w * (w * square - spread(1.0)))


@kernel()
def add_products(
    pairs: Integers,
    terms: Integers,
    coefficients: Floats,
    known: Floats,
    weight: Floats,
    out: Floats,
) -> None:
    """For each row (entry, equation, quarter, term, term) of `pairs`, add to that entry of `out`
    what the two terms give the precision matrix."""
    for row in range(len(pairs)):
        t = pairs[row, 2]
        value = load(weight, (pairs[row, 1], t))
        for side in range(3, 5):
            a = pairs[row, side]
            value = value * load(coefficients, a) * load(known, (terms[a, 2], t - terms[a, 1]))
        store(out, pairs[row, 0], load(out, pairs[row, 0]) + value)
