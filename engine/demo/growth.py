"""EA-MD-QD panels drawn from the multi-level factor model, with known quantiles of growth."""

import zlib
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from engine.data import panel_series
from engine.data.folder import Contents
from engine.data.panel import Panel, Sheets
from engine.demo.history import bump, persistent
from engine.numerics.jit import Floats

QUARTERS = pd.period_range("2000Q1", "2025Q4", freq="Q")
_DEGREES = 6

# Mean growth, its volatility, its persistence, and the fall in 2020 Q2.
COUNTRIES = {
    "AT": (0.35, 0.40, 0.15, 11), "BE": (0.40, 0.25, 0.15, 12), "DE": (0.30, 0.50, 0.00, 9),
    "EL": (0.25, 0.95, 0.15, 14), "ES": (0.45, 0.30, 0.40, 19), "FR": (0.32, 0.28, 0.05, 13),
    "IE": (1.20, 2.00, -0.1, 4), "IT": (0.12, 0.35, 0.30, 13), "NL": (0.40, 0.38, 0.15, 8),
    "PT": (0.28, 0.50, 0.15, 16),
}  # fmt: skip

# How each group loads on the common and own macro, and the common and own financial factors.
_LOADINGS = {
    panel_series.OUTPUT: (0.65, 0.20, 0.05, 0, 0),
    panel_series.LABOUR: (0.45, 0.45, 0.05, 0, 0),
    panel_series.INDUSTRY: (0.80, -0.10, 0.05, 0, 0),
    panel_series.PRICES: (0.20, 0.00, 0.75, 0, 0),
    panel_series.CONFIDENCE: (0.45, 0.75, -0.10, 0, 0),
    panel_series.MARKETS: (0, 0, 0, 0.80, -0.20),
    panel_series.BALANCES: (0, 0, 0, 0.55, 0.40),
}
_CLASSES = dict(zip(panel_series.GROUPS, "RRRNCFF", strict=True))
_MONTHLY = (panel_series.INDUSTRY, panel_series.CONFIDENCE, panel_series.MARKETS)
_CODES = {"growth": 2, "level": 4, "difference": 5}


@dataclass(frozen=True)
class Truth:
    """What a country's panel is drawn from."""

    factors: Floats
    """Quarters x (common macro, two own macro, common financial, own financial)."""
    growth: Floats
    """Without the pandemic."""
    centre: Floats
    spread: Floats

    def quantile(self, level: float) -> Floats:
        """Each quarter's true quantile of growth, given the quarter before."""
        return np.asarray(self.centre + self.spread * special.stdtrit(_DEGREES, level))


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Add a panel for each country. It is simulated when it is first read."""
    contents.panels.update(panels(int(rng.integers(2**32))))


def panels(seed: int, quarters: pd.PeriodIndex = QUARTERS, copies: int = 1) -> dict[str, Panel]:
    """The ten panels, with `copies` independent versions of each series."""
    digest = f"demo {seed} {quarters[0]} {len(quarters)} {copies}"
    return {geo: Panel(digest, partial(_sheets, seed, geo, quarters, copies)) for geo in COUNTRIES}


def truth(seed: int, geo: str, quarters: pd.PeriodIndex = QUARTERS) -> Truth:
    """Weak finance lowers growth and widens its distribution, so the left tail moves most."""
    common = persistent(np.random.default_rng(seed), (len(quarters), 2), 0.55)
    crash, debts = bump(quarters, "2008-12", 4), bump(quarters, "2012-03", 7)
    macro = 0.75 * common[:, 0] - 3.8 * crash - 1.2 * debts - 3.5 * bump(quarters, "2020-05", 1.5)
    financial = 0.8 * common[:, 1] - 3 * bump(quarters, "2008-08", 4) - 1.2 * debts
    rng = np.random.default_rng([seed, zlib.crc32(geo.encode())])
    own = persistent(rng, (len(quarters), 3), 0.7)
    own[:, 1] = 0.8 * own[:, 1] - 2.5 * bump(quarters, "2022-07", 5)
    factors = np.column_stack([macro, own[:, :2], financial, own[:, 2]])
    factors = (factors - factors.mean(axis=0)) / factors.std(axis=0)

    mean, volatility, persistence, _ = COUNTRIES[geo]
    before = np.vstack([np.zeros(5), factors[:-1]])
    push = np.sqrt(volatility) * before @ [0.32, 0.2, 0.08, 0.25, 0.06]
    spread = volatility * np.maximum(0.85 - 0.22 * before[:, 3], 0.2)
    surprises = spread * rng.standard_t(_DEGREES, len(quarters))
    growth = mean + push + surprises
    for t in range(1, len(quarters)):
        growth[t] += persistence * (growth[t - 1] - mean)
    return Truth(factors, growth, growth - surprises, spread)


def _sheets(seed: int, geo: str, quarters: pd.PeriodIndex, copies: int) -> Sheets:
    true = truth(seed, geo, quarters)
    rng = np.random.default_rng([seed, zlib.crc32(geo.encode()), 1])
    codes = [*panel_series.INDICATORS] * copies
    kinds = [panel_series.INDICATORS[code] for code in codes]
    loadings = np.array([_LOADINGS[kind.group] for kind in kinds])
    loadings += 0.22 * rng.standard_normal(loadings.shape) * (loadings != 0)
    changes = true.factors @ loadings.T + 0.7 * rng.standard_normal((len(quarters), len(codes)))
    lockdown = pd.Series({"2020Q2": -1.0, "2020Q3": 0.9}).reindex(quarters.astype(str)).fillna(0)
    changes[:, codes.index("GDP")] = true.growth + COUNTRIES[geo][-1] * lockdown.to_numpy()
    change = np.array([kind.change for kind in kinds])
    levels = np.where(change == "growth", 100 * np.exp(changes.cumsum(axis=0) / 100), changes)
    levels = np.where(change == "difference", 3 + 0.2 * changes.cumsum(axis=0), levels)

    months = pd.period_range(quarters[0].asfreq("M", "start"), periods=3 * len(quarters))
    monthly = np.array([kind.group in _MONTHLY for kind in kinds])
    values = np.where(monthly | (months.month % 3 == 0)[:, None], levels.repeat(3, axis=0), np.nan)
    values[:12, 5::20] = values[-3:, 11::25] = np.nan  # ragged edges, as in the real workbooks
    names = [
        f"{code}{place // len(panel_series.INDICATORS) or ''}_{geo}"
        for place, code in enumerate(codes)
    ]
    info = pd.DataFrame(
        {
            "Frequency": np.where(monthly, "M", "Q"),
            "Aggregation": 1,
            "TR": [_CODES[kind.change] for kind in kinds],
            "Class": [_CLASSES[kind.group] for kind in kinds],
        },
        index=pd.Index(names, name="Name"),
    )
    return Sheets(pd.DataFrame(values, months, names), info)
