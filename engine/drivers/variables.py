"""The 28 euro-area variables, made monthly from the catalogue's series (online appendix A1.1)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from engine import periods
from engine.data.transforms import log_growth, percent


class Variable(NamedTuple):
    """`make` takes the monthly form of each of `series`, in order."""

    name: str
    unit: str
    series: tuple[str, ...]
    make: Callable[..., pd.Series]
    drifts: bool = False
    """Its trend is differenced before the principal components are taken (appendix A2)."""


SUMMED_OVER_A_YEAR = ("fiscal_balance_to_gdp", "nominal_gdp")
"""Series that the paper takes over the last four quarters."""


def monthly(values: pd.Series) -> pd.Series:
    """A named series at any frequency as a monthly one, by natural cubic splines.

    A quarter is placed in its last month, as in the paper. A year is placed in June, unless the
    paper's series is itself a sum over the past year. No spline bridges a missing period.
    """
    per_year = periods.PER_YEAR[values.index.freqstr[0]]
    if summed := values.name in SUMMED_OVER_A_YEAR:
        values = values.rolling(per_year).mean()
    if per_year == 12:
        return values
    knots = values.index.asfreq("M", "end") - (6 if per_year == 1 and not summed else 0)
    spaced = values.set_axis(knots)
    filled = spaced.reindex(pd.period_range(knots[0], knots[-1]))
    for _, run in spaced.dropna().groupby(spaced.isna().cumsum()):
        if len(run) > 1:
            months = pd.period_range(run.index[0], run.index[-1])
            filled[months] = CubicSpline(run.index.asi8, run, bc_type="natural")(months.asi8)
    return filled


def _growth(levels: pd.Series) -> pd.Series:
    return log_growth(levels, 12)


def _inflation(rate: pd.Series) -> pd.Series:
    return 100 * np.log1p(rate.where(rate > -100) / 100)


def _as_given(values: pd.Series) -> pd.Series:
    return values


def _year_mean(values: pd.Series) -> pd.Series:
    return values.rolling(12).mean()


def _real_rate(rate: pd.Series, prices: pd.Series) -> pd.Series:
    return rate - _inflation(prices)


def _real_growth(levels: pd.Series, prices: pd.Series) -> pd.Series:
    return _growth(levels) - _inflation(prices)


def _real_growth_in_euro(dollars: pd.Series, rate: pd.Series, prices: pd.Series) -> pd.Series:
    return _real_growth(dollars / rate.where(rate > 0), prices)


def _spread(rate: pd.Series, overnight: pd.Series) -> pd.Series:
    return rate - overnight


_YEARLY, _RATE, _POINTS = "% on a year earlier", "% a year", "percentage points"
_RETURN, _STRESS, _OF_GDP = "% a month, over the past year", "index, 0 to 1", "% of GDP"
_PRICES, _OVERNIGHT = "hicp_inflation", "overnight_rate"

VARIABLES = {
    "g": Variable("Underlying GDP growth", _RATE, ("eurocoin",), lambda quarterly: 4 * quarterly),
    "u": Variable("Unemployment growth", _YEARLY, ("unemployment_rate",), _growth),
    "pi": Variable("Inflation", _YEARLY, (_PRICES,), _inflation),
    "rw": Variable("Real wage growth", _YEARLY, ("wages", _PRICES), _real_growth),
    "ro": Variable("Real overnight rate", _RATE, (_OVERNIGHT, _PRICES), _real_rate, True),
    "rs": Variable("Real three-month rate", _RATE, ("euribor_3m", _PRICES), _real_rate, True),
    "rl": Variable("Real ten-year yield", _RATE, ("yield_10y", _PRICES), _real_rate, True),
    "rm": Variable("Real money growth", _YEARLY, ("m3", _PRICES), _real_growth),
    "em": Variable(
        "Excess money growth", _POINTS, ("m3", "eurocoin"), lambda m3, g: _growth(m3) - 4 * g
    ),
    "cg": Variable("Credit-to-GDP growth", _YEARLY, ("credit_to_gdp",), _growth, True),
    "rx": Variable("Real appreciation", _YEARLY, ("reer",), _growth),
    "ca": Variable("Current account", _OF_GDP, ("current_account_to_gdp",), _as_given),
    "fb": Variable("Budget balance", _OF_GDP, ("fiscal_balance_to_gdp",), _as_given),
    "hg": Variable(
        "House prices to GDP",
        _YEARLY,
        ("house_prices", "nominal_gdp"),
        lambda prices, gdp: _growth(prices) - _growth(gdp),
    ),
    "hi": Variable("House prices to income", _YEARLY, ("house_price_to_income",), _growth),
    "hr": Variable("House prices to rents", _YEARLY, ("house_price_to_rent",), _growth),
    "mk": Variable("Stock returns", _RETURN, ("ff_market",), _year_mean),
    "sb": Variable("Size premium", _RETURN, ("ff_size",), _year_mean),
    "hl": Variable("Value premium", _RETURN, ("ff_value",), _year_mean),
    "mm": Variable("Momentum premium", _RETURN, ("ff_momentum",), _year_mean),
    "rg": Variable(
        "Real gold return", _YEARLY, ("gold_price", "eur_usd", _PRICES), _real_growth_in_euro
    ),
    "re": Variable(
        "Real energy inflation",
        _YEARLY,
        ("energy_prices", "eur_usd", _PRICES),
        _real_growth_in_euro,
    ),
    "gs": Variable("Supply chain pressure", "index, over the past year", ("gscpi",), _year_mean),
    "so": Variable("Interbank spread", _POINTS, ("euribor_3m", _OVERNIGHT), _spread),
    "lo": Variable("Term spread", _POINTS, ("yield_10y", _OVERNIGHT), _spread),
    "vx": Variable("Stock volatility", "points", ("vstoxx",), _as_given),
    "sc": Variable("Sovereign stress", _STRESS, ("sovciss",), _as_given),
    "nc": Variable("Systemic stress", _STRESS, ("ciss",), _as_given),
}
THEMES = {
    "growth": ("g",),
    "unemployment": ("u",),
    "inflation": ("pi",),
    "wages": ("rw",),
    "interest rates": ("ro", "rs", "rl", "lo"),
    "money and credit": ("rm", "em", "cg"),
    "trade": ("rx", "ca"),
    "the budget": ("fb",),
    "house prices": ("hg", "hi", "hr"),
    "stock markets": ("mk", "sb", "hl", "mm"),
    "gold": ("rg",),
    "energy": ("re",),
    "supply chains": ("gs",),
    "financial stress": ("so", "vx", "sc", "nc"),
}
"""The words by which a factor is described."""
VARIABLE_NAMES = {code: variable.name for code, variable in VARIABLES.items()}
SERIES = tuple(dict.fromkeys(name for variable in VARIABLES.values() for name in variable.series))
LOGGED = {code for code, variable in VARIABLES.items() if variable.unit == _YEARLY}
"""The variables that are changes in logarithms, which nobody publishes."""


def published(code: str, values: pd.Series) -> pd.Series:
    """A variable as it is usually quoted."""
    return pd.Series(percent(values), values.index) if code in LOGGED else values


def in_sentence(code: str) -> str:
    """'underlying GDP growth', 'inflation', 'the budget balance'."""
    name = VARIABLE_NAMES[code]
    counted = name.endswith(("rate", "yield", "account", "balance", "premium", "return", "spread"))
    lower = name[0].lower() + name[1:]
    return f"the {lower}" if counted else lower
