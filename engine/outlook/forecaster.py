"""The pooled bridge and each place's quantile regression, fitted at one origin and averaged."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.errors import DataError
from engine.numerics import quantile_regression, skew_t
from engine.numerics.jit import Booleans, Floats
from engine.outlook import bridge
from engine.outlook.indicators import SENTIMENT_CHANGE
from engine.outlook.window import FEWEST_ROWS, SPANS, TARGETS, Window, targets

MEDIAN = 2
"""Its place among the fitted levels."""


@dataclass(frozen=True)
class Forecaster:
    """Turns the origin's indicators (places x indicators, with gaps) into quantiles of growth.

    Quantiles are targets x places x levels, in log growth over the target's whole span.
    """

    mean: Floats
    """Of each place's growth."""
    spread: Floats
    recent: Floats
    """Places x 2: standardised growth in the latest quarter, and in the latest four."""
    centres: Floats
    """Places x indicators, as are the scales."""
    scales: Floats
    """Not a number for an indicator with too short a history."""
    slopes: Floats
    margins: Floats
    coefficients: Floats
    """Targets x places x levels x (a constant, the latest growth, the change in sentiment)."""

    @classmethod
    def fit(cls, window: Window, indicators: Floats, months: int) -> Self:
        """`indicators` are quarters x places x indicators."""
        growth, trains = window.growth, window.training(months)
        if not trains.any():
            raise DataError("No member has enough quarters of GDP growth for the outlook.")
        mean = growth.mean(axis=0)
        spread = np.abs(growth - np.median(growth, axis=0)).mean(axis=0)
        spread[~trains.any(axis=(0, 1))] = np.nan
        recent = np.nan_to_num(_recent((growth - mean) / spread))
        centres, scales = _moments(indicators, trains[0])
        predictors = np.concatenate([recent, np.nan_to_num((indicators - centres) / scales)], -1)
        pooled = bridge.fit(predictors, targets((window.actual - mean) / spread), trains)
        own = np.stack([np.ones(growth.shape), growth, _change(indicators, scales)], axis=-1)
        coefficients = regressions(own, targets(growth), trains)
        return cls(mean, spread, recent[-1], centres, scales, *pooled, coefficients)

    @property
    def covered(self) -> Booleans:
        """The places with enough GDP to be forecast."""
        return np.isfinite(self.spread)

    def used(self, indicators: Floats) -> Booleans:
        """Which of the indicators count: they are there, and have a history."""
        return np.isfinite(indicators) & np.isfinite(self.scales)

    def pooled(self, indicators: Floats) -> Floats:
        """The bridge's quantiles."""
        fitted = (self.slopes @ self._predictors(indicators).T)[..., None]
        quantiles = self.mean[:, None] + self.spread[:, None] * (fitted + self.margins)
        return np.asarray(np.sort(quantiles) * SPANS[:, None, None])

    def own(self, indicators: Floats) -> Floats:
        """Those of each place's own regression."""
        latest = self.mean + self.spread * self.recent[:, 0]
        design = np.column_stack([np.ones(len(latest)), latest, _change(indicators, self.scales)])
        return predict(self.coefficients, design)

    def quantiles(self, indicators: Floats) -> Floats:
        """The mean of the two."""
        return (self.pooled(indicators) + self.own(indicators)) / 2

    def effects(self, indicators: Floats) -> Floats:
        """Targets x places x (recent growth, each indicator): what each adds to the median."""
        pooled = self.spread[:, None] * self._predictors(indicators) * self.slopes[:, None]
        effects = np.concatenate([pooled[..., :2].sum(axis=-1, keepdims=True), pooled[..., 2:]], -1)
        _, on_growth, on_change = np.moveaxis(self.coefficients[:, :, MEDIAN], -1, 0)
        effects[..., 0] += on_growth * self.spread * self.recent[:, 0]
        effects[..., 1 + SENTIMENT_CHANGE] += on_change * _change(indicators, self.scales)
        return np.asarray(effects / 2 * SPANS[:, None, None])

    def _predictors(self, indicators: Floats) -> Floats:
        return np.hstack([self.recent, np.nan_to_num((indicators - self.centres) / self.scales)])


def regressions(design: Floats, outcomes: Floats, trains: Booleans) -> Floats:
    """Targets x places x levels x terms, from a design of quarters x places x terms."""
    _, places, terms = design.shape
    coefficients = np.full((len(TARGETS), places, len(skew_t.FITTED_LEVELS), terms), np.nan)
    for target, place in np.argwhere(trains.any(axis=1)):
        rows = trains[target, :, place]
        coefficients[target, place] = quantile_regression.fit(
            design[rows, place], outcomes[target, rows, place], skew_t.FITTED_LEVELS
        )
    return coefficients


def predict(coefficients: Floats, design: Floats) -> Floats:
    """The regressions' sorted quantiles, at a design of places x terms."""
    return np.asarray(np.sort((coefficients * design[:, None]).sum(axis=-1)) * SPANS[:, None, None])


def densities(quantiles: Floats) -> skew_t.SkewT:
    """The skew-t nearest to each set of quantiles, and gaps where they are missing."""
    known = np.isfinite(quantiles).all(axis=-1)
    parameters = np.full((4, *known.shape), np.nan)
    parameters[:, known] = skew_t.fit(quantiles[known]).parameters
    return skew_t.SkewT(*parameters)


def _recent(standardised: Floats) -> Floats:
    sums = standardised.cumsum(axis=0)
    sums[4:] = sums[4:] - sums[:-4]
    counts = np.minimum(np.arange(1, len(sums) + 1), 4)
    return np.stack([standardised, sums / counts[:, None]], axis=-1)


def _moments(indicators: Floats, trains: Booleans) -> tuple[Floats, Floats]:
    present = np.isfinite(indicators) & trains[..., None]
    counts = present.sum(axis=0)
    counts = np.where(counts >= FEWEST_ROWS, counts, np.nan)
    centres = np.where(present, indicators, 0).sum(axis=0) / counts
    scales = np.sqrt((np.where(present, indicators - centres, 0) ** 2).sum(axis=0) / counts)
    return centres, np.where(scales > 1e-9, scales, np.nan)


def _change(indicators: Floats, scales: Floats) -> Floats:
    """The change in sentiment, in points; zero where it is missing or has no history."""
    has_history = np.isfinite(scales[:, SENTIMENT_CHANGE])
    return np.where(has_history, np.nan_to_num(indicators[..., SENTIMENT_CHANGE]), 0)
