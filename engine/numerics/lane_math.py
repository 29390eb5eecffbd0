"""Elementary functions and random draws in lanes, good to single precision."""

import math

from engine.numerics.lanes import (
    Lanes,
    Streams,
    compiled,
    everywhere,
    exponent,
    inlined,
    power_of_two,
    random_integer,
    spread,
    sqrt,
    where,
)

LOG_2 = math.log(2)
ROOT_2 = math.sqrt(2)
FLOOR = -40.0
"""`exp` stops here, so that a product of two of its values is still a normal number."""
_ROUNDER = 1.5 * 2**23
"""Adding this leaves no bits for a fraction."""


@inlined
def larger(a: Lanes, b: Lanes) -> Lanes:
    """The larger of two numbers."""
    return where(a > b, a, b)


@inlined
def smaller(a: Lanes, b: Lanes) -> Lanes:
    """The smaller of two numbers."""
    return where(a < b, a, b)


@inlined
def exp(x: Lanes) -> Lanes:
    """eˣ for x up to 88, as 2ⁿ times a Taylor series; below `FLOOR`, its value there."""
    x = larger(x, FLOOR)
    n = (x * (1 / LOG_2) + _ROUNDER) - _ROUNDER
    r = x - n * LOG_2
    r2 = r * r
    tail = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720)
    return ((1.0 + r) + r2 * ((0.5 + r * (1 / 6)) + r2 * tail)) * power_of_two(n)


@inlined
def log(x: Lanes) -> Lanes:
    """ln x for positive x, as n ln 2 plus the series of 2 artanh."""
    n = exponent(x * ROOT_2)
    nearest = power_of_two(n)
    s = (x - nearest) / (x + nearest)
    s2 = s * s
    return n * LOG_2 + s * ((2.0 + s2 * (2 / 3)) + s2 * s2 * (2 / 5 + s2 * (2 / 7)))


@inlined
def uniform(streams: Streams) -> Lanes:
    """Strictly between 0 and 1."""
    return (random_integer(streams) + 0.5) * (1 / 8388608)


@compiled
def normal(streams: Streams) -> Lanes:
    """Standard normal, by Box and Muller. Half a turn gives the sine all its values."""
    radius = sqrt(-2.0 * log(uniform(streams)))
    x = (uniform(streams) - 0.5) * math.pi
    x2 = x * x
    tail = -1 / 5040 + x2 * (1 / 362880 - x2 * (1 / 39916800))
    return radius * x * (1.0 + x2 * (-1 / 6 + x2 * (1 / 120 + x2 * tail)))


@compiled
def gamma(shape: Lanes, streams: Streams) -> Lanes:
    """Gamma of unit scale and a shape from 1, by Marsaglia and Tsang's rejection method."""
    d = shape - 1 / 3
    c = 1.0 / sqrt(9.0 * d)
    drawn = spread(0.0)
    while not everywhere(drawn > 0.0):
        z = normal(streams)
        root = larger(1.0 + c * z, 1e-10)
        v = root * root * root
        accepted = log(uniform(streams)) < 0.5 * z * z + d * (1.0 - v + log(v))
        drawn = where(drawn > 0.0, drawn, where(accepted, d * v, 0.0))
    return drawn


@compiled
def beta(a: Lanes, b: Lanes, streams: Streams) -> Lanes:
    """Beta with both parameters from 1."""
    first = gamma(a, streams)
    return first / (first + gamma(b, streams))
