"""One country's estimated model, and the scenarios that can be put to it.

A scenario is a shock: what is added to each factor, in its standard deviations.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from engine import periods
from engine.errors import SettingsError
from engine.growth.regressions import FITTED, HORIZONS
from engine.numerics import skew_t
from engine.numerics.jit import Booleans, Floats
from engine.wording import listing

UTMOST_LEVEL = 1 - 1e-6
"""Reverse stress searches no further: beyond it, linear quantiles are mere arithmetic."""


class Rarity(NamedTuple):
    """How far some conditions lie from the factors' average, measured on their own history."""

    as_unusual: int
    """How many quarters of the sample were at least as far out."""
    probability: float
    """The chance of a quarter as far out, were the factors normally distributed."""


class Reversal(NamedTuple):
    """The mildest shock that reaches an outcome or, if none does, the one that comes closest."""

    shock: Floats
    level: float
    reached: bool


@dataclass(frozen=True, eq=False)
class CountryModel:
    """Forecasts are made from an origin: a position in `quarters`."""

    geo: str
    quarters: pd.PeriodIndex
    factor_names: tuple[str, ...]
    actual: Floats
    later: Floats
    """Growth in the four quarters after the last, where it is out already."""
    design: Floats
    """Quarters x terms: the constant, cleaned growth, the factors."""
    coefficients: Floats
    """Horizons x levels x terms."""
    contour: Floats
    contour_noise: Floats

    @cached_property
    def published(self) -> pd.Series:
        """Actual growth as far as it is known, with gaps to four quarters past the sample."""
        values = np.append(self.actual, self.later)
        return pd.Series(values, pd.period_range(self.quarters[0], periods=len(values)))

    @property
    def factors(self) -> Floats:
        """Quarters x factors."""
        return self.design[:, 2:]

    @cached_property
    def normal(self) -> skew_t.SkewT:
        """Horizons x origins: the densities without a shock."""
        return skew_t.fit(np.stack([self.quantiles(horizon) for horizon in HORIZONS]))

    def origin(self, period: str | None) -> int:
        """The position of a quarter; the last by default."""
        if period is None:
            return len(self.quarters) - 1
        try:
            quarter = periods.parse(periods.normalise(period)).asfreq("Q", "end")
        except ValueError as error:
            raise SettingsError(f"{error}.") from None
        if quarter not in self.quarters:
            raise SettingsError(
                f"{periods.in_words(quarter)} is outside the sample, which runs from "
                f"{periods.in_words(self.quarters[0])} to {periods.in_words(self.quarters[-1])}."
            )
        return int(self.quarters.get_loc(quarter))

    def quantiles(
        self, horizon: int, origin: int | slice = slice(None), shock: Floats | None = None
    ) -> Floats:
        """The regressions' quantiles that a density is fitted to. Origins and shocks broadcast."""
        coefficients = self._fitted(horizon)
        quantiles = self.design[origin] @ coefficients.T
        return quantiles if shock is None else quantiles + shock @ coefficients[:, 2:].T

    def fan(self, origin: int, shock: Floats) -> skew_t.SkewT:
        """The density at each horizon after one shock."""
        return skew_t.fit(np.stack([self.quantiles(h, origin, shock) for h in HORIZONS]))

    def slopes(self, horizon: int, quantile: float) -> Floats:
        """The factors' effects on a quantile, interpolated between those of the fitted levels."""
        if not 0.01 <= quantile <= 0.5:
            raise SettingsError(f"The quantile at risk must be from 0.01 to 0.5, not {quantile}.")
        scores, score = special.ndtri(skew_t.FITTED_LEVELS), special.ndtri(quantile)
        return np.array([np.interp(score, scores, each) for each in self._fitted(horizon).T[2:]])

    def worst_case(self, level: float, factors: str, horizon: int, quantile: float) -> Floats:
        """The shock on the `level` contour that lowers a quantile most (the paper's equation 2)."""
        if not 0 <= level < 1:
            raise SettingsError(f"The level of stress must be from 0 to below 1, not {level}.")
        return self._radius(level, factors) * self._direction(factors, horizon, quantile)

    def noise(self, shock: Floats, horizon: int, quantile: float) -> float:
        """The standard deviation, from seed to seed, of the harm that a worst case does."""
        slopes = self.slopes(horizon, quantile) * (shock != 0)
        if not slopes.any():
            return 0.0
        # The harm is in proportion to the root of this quadratic form.
        relative = slopes @ self.contour_noise @ slopes / (2 * slopes @ self.contour @ slopes)
        return float(abs(shock @ slopes) * np.linalg.norm(relative))

    def first_unknown(self) -> int:
        """The first horizon from the last quarter whose growth is not yet published."""
        return next((h for h in HORIZONS if np.isnan(self.later[h - 1])), HORIZONS[-1])

    def reverse(
        self, outcome: float, factors: str, origin: int, horizon: int, quantile: float
    ) -> Reversal:
        """Go along the worst case until the quantile first falls to `outcome`."""
        if not np.isfinite(outcome):
            raise SettingsError(f"The growth outcome must be a number, not {outcome}.")
        direction = self._direction(factors, horizon, quantile)
        low, high = 0.0, self._radius(UTMOST_LEVEL, factors)
        for _ in range(3):
            radii = np.linspace(low, high, 25)
            shocked = self.quantiles(horizon, origin, np.outer(radii, direction))
            at_risk = skew_t.fit(shocked).quantile(quantile)
            reached = bool(at_risk.min() <= outcome)
            place = int(np.argmax(at_risk <= outcome) if reached else at_risk.argmin())
            low, high = radii[max(place - 1, 0)], radii[place]
            if not reached or place == 0:
                break
        return Reversal(high * direction, self._level(high, factors), reached)

    def replay(self, period: str, origin: int) -> Floats:
        """The shock that turns the origin's factors into those of another quarter."""
        return np.asarray(self.factors[self.origin(period)] - self.factors[origin])

    def severity(self, shock: Floats) -> float:
        """The level of the joint contour on which a shock lies."""
        return self._level(float(np.sqrt(shock @ np.linalg.solve(self.contour, shock))), "joint")

    def rarity(self, origin: int, shock: Floats) -> Rarity:
        """How unusual the origin's conditions are once the shock is added."""
        points = np.vstack([self.factors, self.factors[origin] + shock]) - self.factors.mean(axis=0)
        distances = (points @ np.linalg.pinv(np.cov(self.factors.T)) * points).sum(axis=1)
        return Rarity(
            int((distances[:-1] >= distances[-1] - 1e-9).sum()),
            float(special.chdtrc(len(shock), distances[-1])),
        )

    def _fitted(self, horizon: int) -> Floats:
        if horizon not in HORIZONS:
            raise SettingsError(f"The horizon must be from 1 to {HORIZONS[-1]}, not {horizon}.")
        return np.asarray(self.coefficients[HORIZONS.index(horizon), FITTED])

    def _stressed(self, factors: str) -> Booleans:
        if factors in ("macro", "financial"):
            return np.array([factors in name for name in self.factor_names])
        if factors not in ("joint", *self.factor_names):
            choices = listing(["joint", "macro", "financial", *self.factor_names], "or")
            raise SettingsError(f"There is no stress {factors[:40]!r}. Choose {choices}.")
        return np.array([factors in ("joint", name) for name in self.factor_names])

    def _direction(self, factors: str, horizon: int, quantile: float) -> Floats:
        """The worst shock at radius one. The quantile is linear, so this is exact."""
        stressed = self._stressed(factors)
        slopes = self.slopes(horizon, quantile) * stressed
        push = self.contour @ slopes * stressed
        harm = slopes @ push
        return np.asarray(-push / np.sqrt(harm) if harm > 1e-18 else np.zeros(len(push)))

    def _radius(self, level: float, factors: str) -> float:
        """A factor on its own goes to its marginal quantile, as in the paper's section 4.3."""
        if factors in self.factor_names:
            return max(float(special.ndtri(level)), 0.0)
        return float(np.sqrt(special.chdtri(self._stressed(factors).sum(), 1 - level)))

    def _level(self, radius: float, factors: str) -> float:
        if factors in self.factor_names:
            return float(special.ndtr(radius))
        return float(special.chdtr(self._stressed(factors).sum(), radius**2))
