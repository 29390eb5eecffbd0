"""Azzalini's skew-t distribution, and its least-squares fit to five quantiles.

Given the slant and the degrees of freedom, location and scale are a regression. So the fit
compares the quantiles with every shape on a fine grid: it needs no starting value, cannot stick
near zero skew, and takes microseconds.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import integrate, interpolate, special

from engine.numerics.jit import Floats

FITTED_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
FEWEST_DEGREES, MOST_DEGREES = 2.0, 50.0
LARGEST_SLANT = 10.0
_LARGEST_SCORE = 3.2
"""Quantiles are tabulated to this normal score: from 0.07% to 99.93%."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class SkewT:
    """Distributions whose four parameters are arrays of one shape. Arguments broadcast on them."""

    location: Floats
    scale: Floats
    slant: Floats
    degrees: Floats

    def __getitem__(self, index: Any) -> "SkewT":
        return SkewT(*(np.asarray(parameter[index]) for parameter in self.parameters))

    @property
    def parameters(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Location, scale, slant and degrees of freedom."""
        return self.location, self.scale, self.slant, self.degrees

    def density(self, x: Floats | float) -> Floats:
        """The probability density."""
        return _density((x - self.location) / self.scale, self.slant, self.degrees) / self.scale

    def probability(self, x: Floats | float) -> Floats:
        """The probability of an outcome below `x`."""
        reach = np.arcsinh((x - self.location) / self.scale)[..., None]
        # Squaring the nodes crowds them near zero, where a strong slant turns sharply.
        root = (_NODES + 1) / 2
        u = reach * root**2
        heights = _density(np.sinh(u), self.slant[..., None], self.degrees[..., None]) * np.cosh(u)
        area = (heights * reach * root) @ _WEIGHTS
        return np.asarray(np.clip(_below_zero(self.slant) + area, 0, 1))

    def quantile(self, level: Floats | float) -> Floats:
        """The outcome below which the probability is `level`, between 0.001 and 0.999."""
        where = np.broadcast_arrays(np.arcsinh(self.slant), 1 / self.degrees, special.ndtri(level))
        standard = np.sinh(_quantile_table()(np.stack(where, axis=-1))).reshape(where[0].shape)
        return np.asarray(self.location + self.scale * standard)

    def shortfall(self, level: float) -> Floats:
        """The mean of the outcomes below the quantile at `level`, in closed form."""
        z, a, v = (self.quantile(level) - self.location) / self.scale, self.slant, self.degrees
        mean = a * np.sqrt(v / np.pi / (1 + a**2)) / special.poch((v - 1) / 2, 0.5)
        partial = mean * special.stdtr(v + 1, z * np.sqrt((1 + a**2) * (v + 1) / v))
        partial -= (v + z**2) / (v - 1) * _density(z, a, v)
        return np.asarray(self.location + self.scale * partial / level)


def fit(quantiles: Floats) -> SkewT:
    """The distributions nearest to quantiles at `FITTED_LEVELS` (the last axis), once sorted."""
    leans, tails, directions = _candidates()
    rows = np.sort(quantiles, axis=-1).reshape(-1, len(FITTED_LEVELS))
    centred = rows - rows.mean(axis=1, keepdims=True)
    flat = directions.reshape(len(FITTED_LEVELS), -1)
    best = np.zeros(len(rows), dtype=int)
    for first in range(0, len(rows), 8):  # few enough at a time to stay in the processor's cache
        best[first : first + 8] = (centred[first : first + 8] @ flat).argmax(axis=1)
    tail, lean = np.divmod(best, len(leans))
    # The top of a parabola through three neighbouring slants takes the steps out of the fit.
    middle = np.clip(lean, 1, len(leans) - 2)
    left, centre, right = (
        (centred.T * directions[:, tail, middle + step]).sum(axis=0) for step in (-1, 0, 1)
    )
    bend = np.maximum(2 * centre - left - right, 1e-300)
    place = middle + np.clip((right - left) / 2, -bend, bend) / bend
    slant, degrees = np.sinh(np.interp(place, np.arange(len(leans)), leans)), 1 / tails[tail]
    standard = _standard_quantiles(slant, degrees)
    scale = np.maximum((centred * standard).mean(axis=1) / standard.var(axis=1), 1e-6)
    parameters = (rows.mean(axis=1) - scale * standard.mean(axis=1), scale, slant, degrees)
    return SkewT(*(parameter.reshape(quantiles.shape[:-1]) for parameter in parameters))


def quantiles(fitted: SkewT, levels: Floats) -> Floats:
    """Many levels (a new last axis) of many distributions, far quicker than one by one."""
    table = _quantile_table()
    curves = interpolate.BSpline(table.t[2], table.c, 3, axis=2)(special.ndtri(levels))
    by_shape = interpolate.NdBSpline(table.t[:2], np.ascontiguousarray(curves), 3)
    standard = np.sinh(by_shape(np.stack([np.arcsinh(fitted.slant), 1 / fitted.degrees], axis=-1)))
    return np.asarray(fitted.location[..., None] + fitted.scale[..., None] * standard)


def fit_error(quantiles: Floats, fitted: SkewT) -> Floats:
    """The root mean square distance between the sorted quantiles and the fitted ones."""
    errors = np.sort(quantiles, axis=-1) - fitted[..., None].quantile(FITTED_LEVELS)
    return np.asarray(np.sqrt(np.mean(errors**2, axis=-1)))


def _density(z: Floats, a: Floats, v: Floats) -> Floats:
    student = special.poch(v / 2, 0.5) / np.sqrt(np.pi * v) * (1 + z**2 / v) ** (-(v + 1) / 2)
    return np.asarray(2 * student * special.stdtr(v + 1, a * z * np.sqrt((v + 1) / (v + z**2))))


def _below_zero(slant: Floats) -> Floats:
    return 0.5 - np.arctan(slant) / np.pi


def _shape_axes(slants: int, tails: int) -> tuple[Floats, Floats]:
    """Even steps in asinh(slant) and 1/degrees, in which the quantiles are smooth."""
    widest = np.arcsinh(LARGEST_SLANT)
    return (
        np.linspace(-widest, widest, slants),
        np.linspace(1 / MOST_DEGREES, 1 / FEWEST_DEGREES, tails),
    )


@cache
def _quantile_table() -> Any:
    """A cubic spline of asinh(quantile) over slant, tail weight and normal score."""
    leans, tails = _shape_axes(33, 8)
    scores = np.linspace(-_LARGEST_SCORE, _LARGEST_SCORE, 33)
    root = np.linspace(0, 2.3, 161)
    u, slant = root**2, np.sinh(leans)[:, None, None]
    heights = _density(np.sinh(u), slant, 1 / tails[:, None]) * np.cosh(u) * 2 * root
    above = _below_zero(slant) + integrate.cumulative_simpson(heights, x=root, initial=0)
    # Reversing the slant mirrors the distribution.
    levels = np.concatenate([1 - above[::-1, :, :0:-1], above], axis=-1)
    u = np.concatenate([-u[:0:-1], u])
    table = np.empty((len(leans), len(tails), len(scores)))
    for shape in np.ndindex(table.shape[:2]):
        inside = np.abs(levels[shape] - 0.5) < 0.49999
        table[shape] = np.interp(scores, special.ndtri(levels[shape][inside]), u[inside])
    knots = []
    for axis, points in enumerate((leans, tails, scores)):
        spline = interpolate.make_interp_spline(points, table, axis=axis)
        table = np.moveaxis(spline.c, 0, axis)
        knots.append(spline.t)
    return interpolate.NdBSpline(tuple(knots), np.ascontiguousarray(table), 3)


def _standard_quantiles(slant: Floats, degrees: Floats) -> Floats:
    return SkewT(np.zeros(1), np.ones(1), slant[..., None], degrees[..., None]).quantile(
        FITTED_LEVELS
    )


@cache
def _candidates() -> tuple[Floats, Floats, Floats]:
    """The grid's axes, and its quantiles (levels x tails x slants), centred and of length one."""
    leans, tails = _shape_axes(161, 61)
    standard = _standard_quantiles(np.sinh(leans), 1 / tails[:, None])
    centred = standard - standard.mean(axis=-1, keepdims=True)
    centred /= np.linalg.norm(centred, axis=-1, keepdims=True)
    return leans, tails, np.ascontiguousarray(np.moveaxis(centred, -1, 0))
