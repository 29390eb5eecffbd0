"""The seven monthly indicators, as they stood some months after each quarter."""

from collections.abc import Iterable

import numpy as np

from engine.numerics.jit import Floats
from engine.outlook.sample import Monthly

INDICATORS = {
    "sentiment_change": "sentiment",
    "sentiment_next_quarter": "sentiment",
    "sentiment_level": "sentiment",
    "shares_change": "shares",
    "production_next_quarter": "production",
    "area_sentiment_change": "area_sentiment",
    "area_production_next_quarter": "area_production",
}
"""Each indicator, and the series that it comes from."""
SENTIMENT_CHANGE, SHARES_CHANGE = 0, 3


def indicators(monthly: Monthly, months: int, production_months: int | None = None) -> Floats:
    """Quarters x places x indicators, with gaps. Shares lag by a month and production by two."""
    count = len(monthly.weights)
    if production_months is None:
        production_months = months - 2
    change = _change(monthly.sentiment, count, months)
    shares = _with_area(_change(monthly.shares, count, months - 1), monthly.weights)
    production = _next_quarter(monthly.production, count, production_months)
    production = _with_area(production, monthly.weights)
    columns = (
        change,
        _next_quarter(monthly.sentiment, count, months),
        _month(monthly.sentiment, count, months),
        shares,
        production,
        change[:, -1:],
        production[:, -1:],
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def _month(series: Floats, count: int, month: int) -> Floats:
    """For each quarter, the value so many months after its last."""
    values = np.full((count, series.shape[1]), np.nan)
    known = series[2 + month :: 3][:count]
    values[: len(known)] = known
    return values


def _mean(series: Floats, count: int, months: Iterable[int]) -> Floats:
    return np.asarray(np.mean([_month(series, count, month) for month in months], axis=0))


def _change(series: Floats, count: int, month: int) -> Floats:
    """From the quarter's mean to one month, which stands in for any later month of it."""
    out_by_then = [min(each, month) for each in (-2, -1, 0)]
    return _month(series, count, month) - _mean(series, count, out_by_then)


def _next_quarter(series: Floats, count: int, month: int) -> Floats:
    """From the quarter's mean to that of the next, as far as it is known."""
    if month <= 0:
        return _change(series, count, month)
    return _mean(series, count, range(1, min(month, 3) + 1)) - _mean(series, count, range(-2, 1))


def _with_area(values: Floats, weights: Floats) -> Floats:
    """The area's is the members' mean, weighted by GDP, if half the weight is there."""
    present = (weights * np.isfinite(values)).sum(axis=1)
    enough = (present > 0) & (present >= weights.sum(axis=1) / 2)
    area = np.nansum(weights * values, axis=1) / np.where(enough, present, np.nan)
    return np.column_stack([values[:, :-1], area])
