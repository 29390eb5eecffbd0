"""Forecast from each past quarter with nothing but the data up to it.

Cleaning, imputation, scaling, factors, regressions and the choice of penalty are all done afresh
in each window. The data are today's revised figures, not those that were published at the time.
"""

from dataclasses import dataclass

import numpy as np

from engine import periods
from engine.errors import DataError, EstimationError
from engine.growth.cleaning import clean
from engine.growth.factors import by_country, extract
from engine.growth.regressions import FITTED, HORIZONS, PENALTIES, predictors, regress
from engine.growth.sample import Sample
from engine.growth.settings import Settings
from engine.numerics import skew_t
from engine.numerics.jit import Floats
from engine.numerics.quantile_regression import pinball
from engine.parallel import map_threads
from engine.progress import Progress, silent

MODELS = ("factors", "regularised", "ar", "unconditional")
FEWEST_FORECASTS = 8
"""Fewer than this are no record: neither to report, nor to choose a penalty on."""


@dataclass(frozen=True)
class Backtest:
    """Forecasts from the quarter at `first_window - 1` to the sample's last."""

    densities: skew_t.SkewT
    """Countries x horizons x models x origins."""
    penalties: Floats
    """Countries x horizons x origins: the regularised estimator's choice."""


def why_not(sample: Sample, settings: Settings) -> str:
    """Why there can be no backtest, or nothing if there can."""
    if not settings.backtest:
        return "There is no backtest: it is switched off in the settings."
    if settings.first_window < settings.fewest_quarters:
        return (
            f"There is no backtest: a first window of {settings.first_window} quarters is too "
            f"short to estimate the model, which needs {settings.fewest_quarters}."
        )
    needed = settings.first_window + FEWEST_FORECASTS + max(HORIZONS) - 1
    if len(sample.quarters) < needed:
        return (
            f"There is no backtest: the sample of {len(sample.quarters)} quarters is too short. "
            f"With a first window of {settings.first_window} it needs {needed}."
        )
    return ""


def run_backtest(sample: Sample, settings: Settings, progress: Progress = silent) -> Backtest:
    """Re-estimate on every expanding window."""
    lengths = range(settings.first_window, len(sample.quarters) + 1)
    windows = map_threads(
        lambda length: _forecast(sample.first(length), settings),
        lengths,
        progress,
        "Backtesting, quarter by quarter",
    )
    quantiles = np.stack([forecasts for forecasts, _ in windows], axis=-2)
    plain, candidates = quantiles[:, :, :3], quantiles[:, :, 3:]
    choices = np.stack(
        [
            _best_so_far(candidates[..., :origin, :], growth[settings.first_window :])
            for origin, (_, growth) in enumerate(windows)
        ],
        axis=-1,
    )
    chosen = np.take_along_axis(candidates, choices[:, :, None, :, None], axis=2)
    ordered = np.concatenate([plain[:, :, :1], chosen, plain[:, :, 1:]], axis=2)
    return Backtest(skew_t.fit(ordered), np.array(PENALTIES)[choices])


def _forecast(window: Sample, settings: Settings) -> tuple[Floats, Floats]:
    """Countries x horizons x (factors, ar, unconditional, each penalty) x levels; and growth."""
    try:
        cleaned = clean(window, settings)
        factors = by_country(extract(cleaned, window.geos, settings))
    except (DataError, EstimationError) as error:
        raise EstimationError(
            f"There is no backtest: the window that ends in "
            f"{periods.in_words(window.quarters[-1])} cannot be estimated. {error}"
        ) from None
    forecasts = np.empty((len(window.geos), len(HORIZONS), 3 + len(PENALTIES), len(FITTED)))
    for growth, own, out in zip(cleaned.growth.T, factors, forecasts, strict=True):
        design = predictors(growth, own)
        out[:, 2] = np.quantile(growth, skew_t.FITTED_LEVELS, method="inverted_cdf")
        for horizon, row in zip(HORIZONS, out, strict=True):
            row[0] = regress(design, growth, horizon)[FITTED] @ design[-1]
            row[1] = regress(design[:, :2], growth, horizon)[FITTED] @ design[-1, :2]
            for place, penalty in enumerate(PENALTIES, 3):
                row[place] = regress(design, growth, horizon, penalty)[FITTED] @ design[-1]
    return forecasts, cleaned.growth


def _best_so_far(candidates: Floats, growth: Floats) -> np.ndarray:
    """Countries x horizons: the penalty whose earlier forecasts of `growth` lost least."""
    best = np.zeros(candidates.shape[:2], dtype=int)
    for place, horizon in enumerate(HORIZONS):
        outcomes = growth[horizon - 1 :].T
        if (count := outcomes.shape[1]) >= FEWEST_FORECASTS:
            errors = outcomes[:, None, :, None] - candidates[:, place, :, :count]
            best[:, place] = pinball(errors, skew_t.FITTED_LEVELS).sum(axis=(2, 3)).argmin(axis=1)
    return best
