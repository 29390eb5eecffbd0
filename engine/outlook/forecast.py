"""The forecast from the latest origin, and what lies behind it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from engine import periods
from engine.data.transforms import grid, percent
from engine.numerics import skew_t
from engine.numerics.jit import Booleans, Floats
from engine.outlook.forecaster import Forecaster, densities
from engine.outlook.indicators import INDICATORS, indicators
from engine.outlook.sample import Sample
from engine.outlook.window import LEADS, SPANS, TARGETS, Window, targets

QUANTILE_COLUMNS = ("gar", "q25", "median", "q75", "q95")


@dataclass(frozen=True)
class Forecast:
    """The model fitted to a whole sample."""

    sample: Sample
    window: Window
    forecaster: Forecaster
    indicators: Floats
    """Places x indicators, at the origin."""

    @classmethod
    def of(cls, sample: Sample) -> Self:
        """Clean GDP, work out the indicators, and fit."""
        window = Window.of(sample.growth, sample.quarters, sample.geos)
        values = indicators(sample.monthly, sample.months)
        return cls(sample, window, Forecaster.fit(window, values, sample.months), values[-1])

    @cached_property
    def outcomes(self) -> Floats:
        """Targets x places: growth after the origin, where it is published already."""
        row = len(self.sample.quarters) - 1
        return np.asarray(targets(self.sample.published)[:, row] * SPANS[:, None])

    @property
    def used(self) -> Booleans:
        """Places x indicators."""
        return self.forecaster.used(self.indicators)

    def table(self) -> pd.DataFrame:
        """The table `forecasts`. An outcome that is published stands in for every quantile."""
        published = np.isfinite(self.outcomes)
        quantiles = np.where(published[..., None], percent(self.outcomes)[..., None], self._levels)
        contraction = np.where(published, self.outcomes < 0, self._densities.probability(0.0))
        columns = {
            **dict(zip(QUANTILE_COLUMNS, np.moveaxis(quantiles, -1, 0), strict=True)),
            "contraction": contraction,
            "published": published,
            "fit_error": skew_t.fit_error(self._quantiles, self._densities),
        }
        quarters = [periods.label(self.sample.quarters[-1] + lead) for lead in LEADS]
        table = grid(geo=self.sample.geos, horizon=list(TARGETS))
        table.insert(1, "period", np.tile(quarters, len(self.sample.geos)))
        table = table.assign(**{name: values.T.ravel() for name, values in columns.items()})
        return table[self.forecaster.covered.repeat(len(TARGETS))]

    def contributions(self) -> pd.DataFrame:
        """What adds up to each median. `usual` is what the indicators leave unexplained."""
        effects = self.forecaster.effects(self.indicators)
        usual = self._levels[..., QUANTILE_COLUMNS.index("median")] - effects.sum(axis=-1)
        effects = np.dstack([usual, effects])
        effects[np.isfinite(self.outcomes)] = np.nan
        causes = ("usual", "recent_growth", *INDICATORS)
        table = grid(geo=self.sample.geos, horizon=list(TARGETS), indicator=causes)
        return table.assign(effect=effects.swapaxes(0, 1).ravel()).dropna(subset="effect")

    def indicator_table(self) -> pd.DataFrame:
        """Each indicator at the origin, beside its mean in the past."""
        return grid(geo=self.sample.geos, indicator=list(INDICATORS)).assign(
            value=self.indicators.ravel(),
            usual=self.forecaster.centres.ravel(),
            used=self.used.ravel(),
        )

    def growth_table(self) -> pd.DataFrame:
        """Published growth, and the quarters that the regressions do not see."""
        sample = self.sample
        quarters = pd.period_range(sample.quarters[0], periods=len(sample.published))
        replaced = np.zeros(sample.published.shape, dtype=bool)
        replaced[: len(sample.quarters)] = self.window.replaced
        table = grid(geo=sample.geos, period=periods.labels(quarters)).assign(
            actual=percent(sample.published).T.ravel(), replaced=replaced.T.ravel()
        )
        return table.dropna(subset="actual")

    @cached_property
    def _quantiles(self) -> Floats:
        return self.forecaster.quantiles(self.indicators)

    @cached_property
    def _densities(self) -> skew_t.SkewT:
        return densities(self._quantiles)

    @cached_property
    def _levels(self) -> Floats:
        return percent(skew_t.quantiles(self._densities, skew_t.FITTED_LEVELS))
