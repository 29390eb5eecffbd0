"""Twenty small open economies from a VAR with stochastic volatility, and a known cost of the euro.

A member loses the policy that damped its cycle, so from 1999 its shocks build up for longer:
the same shocks leave more variance behind.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data.folder import Contents
from engine.demo.history import add_series, bump, persistent
from engine.numerics.jit import Floats

QUARTERS = pd.period_range("1975Q1", "2025Q4", freq="Q")
CORE = ("AT", "BE", "DE", "FI", "FR", "NL")
PERIPHERY = ("ES", "IE", "IT", "PT")
GEOS = (*CORE, *PERIPHERY, "AU", "CA", "CH", "DK", "JP", "NO", "NZ", "SE", "UK", "US")

IMPACT = np.array([[-0.35, 0.45, -0.25], [0.3, 0.16, -0.12], [0.03, 0.16, 0.24]])
"""Output gap, inflation and interest rate x supply, demand and monetary shocks."""
DYNAMICS = np.array([[0.72, 0.0, -0.08], [0.04, 0.66, 0.0], [0.05, 0.1, 0.85]])
MOMENTUM = {"core": 0.33, "periphery": 0.52}
"""With the euro, this much of a quarter's change in the gap and inflation carries on."""
SPILLOVER = 0.12
FLOOR = 0.05


class Paths(NamedTuple):
    """Quarters x countries x 3: the true cycles, and the shocks' standard deviations."""

    cycles: Floats
    volatility: Floats


def simulate(rng: np.random.Generator, cost: float = 1.0) -> Paths:
    """Draw every country's cycles; with a `cost` of zero, the euro changes nothing."""
    shape = (len(QUARTERS), len(GEOS), 3)
    crisis, lockdown = bump(QUARTERS, "2008-12", 5), bump(QUARTERS, "2020-05", 1.5)
    turbulence = 0.7 * crisis + 0.4 * bump(QUARTERS, "1992-10", 9) + 0.5 * _before(1990)
    size = rng.normal(0, 0.15, (len(GEOS), 1)) + 0.2 * np.isin(GEOS, PERIPHERY)[:, None]
    volatility = np.exp(0.3 * persistent(rng, shape, 0.9) + turbulence[:, None, None] - 0.15)
    shocks = volatility * rng.standard_normal(shape)
    shocks[:, :, 1] -= (2.0 * crisis + 5 * lockdown)[:, None]
    shocks[:, :, 0] += 3 * bump(QUARTERS, "2022-05", 5)[:, None]
    impulses = np.exp(size) * shocks @ IMPACT.T

    momentum = np.zeros(shape[1:])
    momentum[: len(CORE), :2] = cost * MOMENTUM["core"]
    momentum[len(CORE) : len(CORE + PERIPHERY), :2] = cost * MOMENTUM["periphery"]
    euro = QUARTERS.year >= 1999
    cycles = np.zeros(shape)
    for t in range(2, len(QUARTERS)):
        carried = euro[t] * momentum * (cycles[t - 1] - cycles[t - 2])
        cycles[t] = cycles[t - 1] @ DYNAMICS.T + carried + impulses[t]
        cycles[t, :-1] += SPILLOVER * cycles[t, -1] * (1, 1, 0.3)
    return Paths(cycles, volatility)


def add_to(rng: np.random.Generator, contents: Contents, cost: float = 1.0) -> None:
    """Simulate output, prices, interest and shadow rates, and financial stress."""
    gap, inflation, rate = (
        pd.DataFrame(cycle, QUARTERS, GEOS)
        for cycle in simulate(rng, cost).cycles.transpose(2, 0, 1)
    )
    years = np.arange(len(QUARTERS)) / 4
    trend = np.outer(years, rng.normal(2.1, 0.3, len(GEOS)))
    drift = rng.normal(0, 0.15, gap.shape).cumsum(axis=0)
    add_series(contents, "oecd_real_gdp", 100 * np.exp((trend + drift + gap) / 100))
    inflation = inflation.add(2 + 4 * _before(1984), axis=0)
    log_prices = inflation.groupby(QUARTERS.quarter).cumsum().add(1.5 * QUARTERS.quarter, axis=0)
    add_series(contents, "oecd_cpi", 20 * np.exp(log_prices / 100))

    neutral = 3.5 + 5 * _before(1993) - 4.3 * (1 - _before(2010)) + 3.5 * (1 - _before(2023, 0.5))
    wanted = rate.add(neutral, axis=0)
    add_series(contents, "oecd_short_rate", wanted.clip(lower=FLOOR))
    months = pd.period_range("1995-01", "2025-12", freq="M")
    for name, depth in (("shadow_rate_krippner", 1.0), ("shadow_rate_wu_xia", 1.3)):
        shadow = wanted.where(wanted > 0, depth * wanted).loc[months.asfreq("Q")]
        add_series(contents, name, shadow.set_axis(months))
    strain = 0.2 * persistent(rng, gap.shape, 0.7) + 2 * bump(QUARTERS, "2008-12", 7)[:, None]
    add_series(contents, "financial_stress_index", 0.1 * np.exp(strain - 0.05 * gap))


def _before(year: float, speed: float = 1.5) -> Floats:
    """A smooth step from one to zero around a year."""
    return np.asarray(1 / (1 + np.exp((QUARTERS.year + QUARTERS.quarter / 4 - year) / speed)))
