"""What the generators share: the calendar, the countries' sizes and a persistent noise."""

import numpy as np
import pandas as pd

from engine import countries
from engine.data.folder import Contents
from engine.data.transforms import tidy
from engine.numerics.jit import Floats

MONTHS = pd.period_range("1997-01", "2025-12", freq="M")
QUARTERS = pd.period_range("1997Q1", "2025Q4", freq="Q")
MEMBERS = countries.GROUPS["EA"]

GDP_SHARES = pd.Series({
    "AT": 3.3, "BE": 4.0, "BG": 0.6, "CY": 0.2, "DE": 28.5, "EE": 0.25, "EL": 1.6, "ES": 10.2,
    "FI": 1.9, "FR": 19.5, "HR": 0.5, "IE": 3.4, "IT": 14.5, "LT": 0.5, "LU": 0.55, "LV": 0.3,
    "MT": 0.15, "NL": 7.2, "PT": 1.8, "SI": 0.45, "SK": 0.85,
}) / 100  # fmt: skip
"""Rough shares in the euro area's GDP."""


def persistent(rng: np.random.Generator, shape: tuple[int, ...], persistence: float) -> Floats:
    """Stationary first-order autoregressions of unit variance, with time on the first axis."""
    noise = rng.standard_normal(shape)
    for t in range(1, shape[0]):
        noise[t] = persistence * noise[t - 1] + np.sqrt(1 - persistence**2) * noise[t]
    return noise


def bump(index: pd.PeriodIndex, peak: str, months: float) -> Floats:
    """A bell of height one around the month `peak`, with a standard deviation of `months`."""
    middles = (index.asfreq("M", "start").asi8 + index.asfreq("M", "end").asi8) / 2
    return np.asarray(np.exp(-0.5 * ((middles - pd.Period(peak, "M").ordinal) / months) ** 2))


def add_series(contents: Contents, name: str, frame: pd.DataFrame) -> None:
    """Add periods x places to a series; two generators may not simulate the same place."""
    rows = tidy(frame)
    if name in contents.series:
        if set(frame) & set(contents.series[name]["geo"]):
            raise ValueError(f"{name} is simulated twice")
        rows = pd.concat([contents.series[name], rows], ignore_index=True)
    contents.series[name] = rows
