"""Euro-area series from a FAVAR with three trend and three cycle factors of known meaning."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data.folder import Contents
from engine.demo.history import MONTHS, QUARTERS, add_series, bump, persistent
from engine.numerics.jit import Floats

TRENDS = ("productivity", "cost_push", "trend_budget")
CYCLES = ("demand", "supply", "cycle_budget")

# The mean, loadings on the six factors and on a steady decline, and the size of the variable's own
# noise. Signs are those of the paper's section 4.1, and magnitudes near its Tables A6 and A8.
LOADINGS = pd.DataFrame.from_dict({
    "g":  (1.4,   0.70, -0.45,  0.15,  0.35,  1.30,  0.40,  0.0, 0.45),
    "u":  (-1.5, -3.00,  0.30, -2.80, -1.00, -1.50, -5.50,  0.0, 1.6),
    "pi": (2.1,  -0.25,  0.90, -0.10,  1.20, -0.20,  0.00,  0.0, 0.15),
    "rw": (0.5,   0.35, -0.55,  0.10, -0.90,  0.05,  0.00,  0.0, 0.3),
    "ro": (-0.5,  0.35, -0.30,  0.20, -0.90,  0.15,  0.15,  1.1, 0.15),
    "so": (0.27, -0.09,  0.00, -0.02,  0.00, -0.10,  0.00,  0.0, 0.05),
    "lo": (1.5,  -0.40, -0.05, -0.10,  0.00,  0.15, -0.45,  0.0, 0.2),
    "rm": (3.2,   1.30, -1.30, -0.20, -1.70,  0.10, -0.20,  0.0, 0.6),
    "cg": (1.2,   0.30, -0.60,  0.00, -1.40, -0.20,  0.00,  0.8, 0.7),
    "rx": (0.0,   0.30, -1.50,  0.00, -3.00,  0.00,  0.00,  0.0, 2.5),
    "ca": (1.0,   0.00, -0.15,  0.80, -0.50,  0.00,  0.00,  0.0, 0.3),
    "fb": (-2.8,  0.35,  0.00,  0.80,  0.00,  0.00,  1.20,  0.0, 0.2),
    "hg": (0.3,   1.50,  0.00, -0.10,  0.00, -0.30,  1.50,  0.0, 0.8),
    "hi": (0.9,   1.60,  0.10,  0.00,  0.00, -0.30,  1.40,  0.0, 0.7),
    "hr": (1.9,   2.00,  0.20,  0.00,  0.20,  0.00,  1.60,  0.0, 0.7),
    "mk": (0.45,  0.25,  0.00,  0.00,  0.00,  1.50,  0.00,  0.0, 2.5),
    "sb": (0.15,  0.25,  0.00,  0.00,  0.00,  0.35, -0.30,  0.0, 1.0),
    "hl": (0.25,  0.00,  0.10, -0.70,  0.60,  0.00,  0.00,  0.0, 1.5),
    "mm": (0.8,   0.00,  0.00,  0.50,  0.60, -0.40,  0.00,  0.0, 2.2),
    "rg": (5.0,  -1.00,  1.00, -5.00,  5.00, -5.00,  0.00,  0.0, 6.0),
    "re": (2.0,   0.00,  7.00,  0.00, 20.00,  7.00,  0.00,  0.0, 9.0),
    "gs": (0.05, -0.10,  0.50, -0.10,  0.50,  0.00,  0.00,  0.0, 0.35),
    "vx": (23.5, -2.40,  0.00,  0.00,  0.00, -5.50,  0.00,  0.0, 2.2),
    "sc": (0.19, -0.07,  0.00, -0.02,  0.00, -0.05,  0.00,  0.0, 0.025),
    "nc": (0.22, -0.07,  0.01, -0.01,  0.00, -0.09,  0.00,  0.0, 0.025),
}, "index", columns=["mean", *TRENDS, *CYCLES, "decline", "own"])  # fmt: skip

_RETURNS = {
    "mk": "ff_market",
    "sb": "ff_size",
    "hl": "ff_value",
    "mm": "ff_momentum",
    "gs": "gscpi",
}
"""Series that the model averages over twelve months."""


class Truth(NamedTuple):
    """Months x factors, and months x variables."""

    factors: pd.DataFrame
    variables: pd.DataFrame


def simulate(rng: np.random.Generator) -> Truth:
    """Smooth trends, and autoregressive cycles that are pushed about by Europe's crises."""
    clock = (MONTHS.asi8 - pd.Period("1999-01").ordinal + 1) / np.sum(MONTHS >= "1999-01")
    turn = 2 * np.pi * clock
    waves = [np.cos(turn / 2), np.sin(turn), np.cos(turn), np.sin(2 * turn), np.cos(2 * turn)]
    trends = np.array(
        [[0.2, 0.0, 0.7, 0.0, -1.0], [-1.0, 0.7, 0.8, -0.3, 0.4], [0.3, -0.8, -0.2, 1.0, 0.0]]
    ) @ np.array(waves)

    def event(peak: str, months: float) -> pd.Series:
        return pd.Series(bump(MONTHS, peak, months))

    crises = [
        4 * event("2022-10", 6) + 1.5 * event("2008-05", 4) - 2 * event("2009-07", 4),
        -4 * event("2008-12", 4) - 1.5 * event("2012-01", 5) - 3 * event("2020-05", 2),
        -2.5 * event("2009-10", 6) - 1.2 * event("2013-01", 6) - 3 * event("2020-10", 4),
    ]
    cycles = np.column_stack(crises) + 0.6 * persistent(rng, (len(MONTHS), 3), 0.93)
    slow = np.column_stack([np.ones(len(MONTHS)), *waves])
    cycles -= slow @ np.linalg.lstsq(slow, cycles)[0]
    factors = pd.DataFrame(
        np.hstack([_uncorrelated(trends.T), _uncorrelated(cycles)]), MONTHS, [*TRENDS, *CYCLES]
    )

    common = (
        factors.assign(mean=1.0, decline=np.sqrt(2) * waves[0]) @ LOADINGS.drop(columns="own").T
    )
    own = pd.DataFrame(persistent(rng, common.shape, 0.85), MONTHS, common.columns)
    returns = list(_RETURNS)
    own[returns] = rng.standard_normal((len(MONTHS), len(returns)))
    return Truth(factors, common + own * LOADINGS["own"])


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Work back from the model's variables to the series that a statistical office publishes."""
    y = simulate(rng).variables
    overnight = y["ro"] + y["pi"]
    dollar = _level(y["rx"], 1.15)
    monthly = {
        "eurocoin": y["g"] / 4,
        "unemployment_rate": _level(y["u"], 11),
        "hicp_inflation": 100 * np.expm1(y["pi"] / 100),
        "overnight_rate": overnight,
        "euribor_3m": overnight + y["so"],
        "yield_10y": overnight + y["lo"],
        "m3": _level(y["rm"] + y["pi"], 4.2e6),
        "reer": _level(y["rx"], 100),
        "eur_usd": dollar,
        "gold_price": _level(y["rg"] + y["pi"], 290) * dollar,
        "energy_prices": _level(y["re"] + y["pi"], 50) * dollar,
        "vstoxx": y["vx"].clip(lower=9),
        "sovciss": y["sc"].clip(0.01, 1),
        "ciss": y["nc"].clip(0.01, 1),
        **{name: y[code] for code, name in _RETURNS.items()},
    }
    nominal = 1.6e6 * np.exp((y["g"] + y["pi"]).cumsum() / 1200)
    quarterly = {
        "real_gdp": 2e6 * np.exp(y["g"].cumsum() / 1200),
        "nominal_gdp": nominal,
        "wages": _level(y["rw"] + y["pi"], 90),
        "credit_to_gdp": _level(y["cg"], 120),
        "house_prices": _level(y["hg"], 55 / 1.6e6) * nominal.rolling(12, 1).mean(),
        "house_price_to_income": _level(y["hi"], 90),
        "house_price_to_rent": _level(y["hr"], 80),
        "current_account_to_gdp": y["ca"],
        "fiscal_balance_to_gdp": y["fb"],
    }
    for name, values in monthly.items():
        add_series(contents, name, values.to_frame("EA"))
    for name, values in quarterly.items():
        add_series(contents, name, values.iloc[2::3].set_axis(QUARTERS).to_frame("EA"))


def _uncorrelated(columns: Floats) -> Floats:
    """The standardised, uncorrelated columns nearest to these."""
    left, _, right = np.linalg.svd(columns - columns.mean(axis=0), full_matrices=False)
    return np.asarray(left @ right * np.sqrt(len(columns)))


def _level(growth: pd.Series, start: float) -> pd.Series:
    """A level whose twelve-month log growth is `growth`."""
    return start * np.exp(growth.groupby(growth.index.month).cumsum() / 100)
