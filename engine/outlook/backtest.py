"""Forecast from each past quarter with nothing but what had come out by then.

Cleaning, scaling, the choice of penalty and every regression are done afresh at each origin. The
figures are today's revised ones, not those that were published at the time.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import DataError
from engine.numerics import skew_t
from engine.numerics.jit import Booleans, Floats
from engine.outlook.forecaster import Forecaster, predict, regressions
from engine.outlook.indicators import indicators
from engine.outlook.sample import FEWEST_QUARTERS, Sample
from engine.outlook.window import SPANS, TARGETS, Window, targets
from engine.progress import Progress

MODELS = ("outlook", "ar", "survey", "unconditional")
AS_TODAY = "as_today"
"""The outlook, denied at each origin the indicators that today's forecast lacks."""
STANDARD_MONTHS = (2, 4)


@dataclass(frozen=True)
class Backtest:
    """Arrays are origins x targets x places."""

    origins: pd.PeriodIndex
    actual: Floats
    quantiles: dict[tuple[int, str], Floats]
    """By months of surveys and model, with a last axis of levels. The months do not matter to
    `ar` and `unconditional`, whose arrays are shared."""


def run_backtest(sample: Sample, lacking: Booleans, progress: Progress) -> Backtest:
    """Re-estimate on every expanding window. `lacking` is places x indicators."""
    counts = range(FEWEST_QUARTERS, len(sample.quarters) + 1)
    shape = len(counts), len(TARGETS), len(sample.geos), len(skew_t.FITTED_LEVELS)
    monthly = {k: indicators(sample.monthly, k) for k in sorted({*STANDARD_MONTHS, sample.months})}
    plain = {model: np.full(shape, np.nan) for model in ("ar", "unconditional")}
    quantiles = {
        (months, model): plain[model] if model in plain else np.full(shape, np.nan)
        for months in monthly
        for model in MODELS
    }
    quantiles[sample.months, AS_TODAY] = np.full(shape, np.nan)

    for origin, count in enumerate(counts):
        progress(origin / len(counts), "Backtesting, quarter by quarter")
        window = Window.of(sample.growth[:count], sample.quarters[:count], sample.geos)
        plain["ar"][origin], plain["unconditional"][origin] = _without_surveys(window)
        for months, values in monthly.items():
            if months > sample.months + 3 * (len(sample.quarters) - count):
                continue  # those months are not out yet
            try:
                forecaster = Forecaster.fit(window, values[:count], months)
            except DataError:
                continue
            latest = values[count - 1]
            quantiles[months, "outlook"][origin] = forecaster.quantiles(latest)
            quantiles[months, "survey"][origin] = forecaster.own(latest)
            if months == sample.months:
                denied = np.where(lacking, np.nan, latest)
                quantiles[months, AS_TODAY][origin] = forecaster.quantiles(denied)

    rows = slice(FEWEST_QUARTERS - 1, len(sample.quarters))
    actual = targets(sample.published)[:, rows].swapaxes(0, 1) * SPANS[:, None]
    return Backtest(sample.quarters[rows], actual, quantiles)


def _without_surveys(window: Window) -> tuple[Floats, Floats]:
    """The quantile autoregression, and the target's own quantiles, on every row with a target."""
    outcomes = targets(window.growth)
    trains = np.isfinite(outcomes) & ~window.replaced.all(axis=0)
    design = np.stack([np.ones(window.growth.shape), window.growth], axis=-1)
    own = [
        np.quantile(each[np.isfinite(each[:, 0])], skew_t.FITTED_LEVELS, 0, method="inverted_cdf").T
        for each in outcomes
    ]
    ar = predict(regressions(design, outcomes, trains), design[-1])
    return ar, np.array(own) * SPANS[:, None, None]
