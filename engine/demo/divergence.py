"""Monthly country series whose true dispersion follows the paper's episode regression."""

import numpy as np
import pandas as pd

from engine.data.folder import Contents
from engine.demo.history import GDP_SHARES, MEMBERS, MONTHS, add_series, bump, persistent
from engine.episodes import PANDEMIC_START, during
from engine.numerics.jit import Floats

# The paper's Table 2: constant, recession, bust, both, pandemic, its recession, war.
EPISODE_EFFECTS = {
    "rd": (5.11, 0.47, 0.98, -0.26, 3.41, 0.22, -1.14),
    "nd": (1.22, -0.24, 0.57, 0.27, 0.11, -0.10, 1.97),
    "cd": (1.86, -0.73, 0.68, 0.60, -0.58, 0.50, 1.66),
    "sd": (17.09, 10.05, 7.13, -8.09, -5.13, -8.34, 0.20),
    "fd": (4.77, 3.06, 3.78, -0.39, 0.07, -2.78, 5.67),
}


def true_dispersion(indicator: str) -> Floats:
    """The cross-country standard deviation that each month is drawn with."""
    recession, bust = during("recession", MONTHS), during("financial_stress", MONTHS)
    pandemic = MONTHS >= PANDEMIC_START
    dummies = [recession, bust, recession & bust, pandemic, pandemic & recession]
    design = np.column_stack([np.ones(len(MONTHS)), *dummies, during("war", MONTHS)])
    steps = pd.Series(design @ EPISODE_EFFECTS[indicator])
    return np.asarray(steps.rolling(5, center=True, min_periods=1).mean())


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Simulate five of the seven variables. Unemployment and yields come from `stance`."""
    slump = bump(MONTHS, "2009-03", 5) + 0.25 * bump(MONTHS, "2012-08", 7)
    lockdown = bump(MONTHS, "2020-05", 2) - bump(MONTHS, "2021-05", 2)
    surge, dotcom = bump(MONTHS, "2022-10", 7), bump(MONTHS, "2002-03", 10)
    # Small economies stray further.
    volatility = GDP_SHARES[list(MEMBERS)].to_numpy() ** -0.2
    volatility /= np.sqrt(np.mean(volatility**2))

    def draw(indicator: str, common: Floats, persistence: float) -> pd.DataFrame:
        own = persistent(rng, (len(MONTHS), len(MEMBERS)), persistence) * volatility
        values = common[:, None] + true_dispersion(indicator)[:, None] * own
        return pd.DataFrame(values, MONTHS, MEMBERS)

    cycle = persistent(rng, (len(MONTHS), 3), 0.95).T
    production = draw("rd", 2.5 + 2 * cycle[0] - 20 * slump - 20 * lockdown, 0.7)
    inflation = draw("nd", 2 + 0.5 * cycle[1] - 2 * slump + 8 * surge, 0.95)
    shares = draw("sd", 9 + 10 * cycle[2] - 60 * slump - 35 * dotcom - 25 * lockdown, 0.88)
    stress = draw("fd", 14 + 30 * slump + 12 * surge + 6 * dotcom, 0.8)
    add_series(contents, "industrial_production", _levels(production, 100))
    add_series(contents, "hicp_inflation", 100 * np.expm1(inflation / 100))
    add_series(contents, "reer", _levels(draw("cd", 2 * cycle[1], 0.9), 100))
    add_series(contents, "share_prices", _levels(shares, 100))
    add_series(contents, "clifs", stress.clip(0.5, 100) / 100)


def _levels(growth: pd.DataFrame, start: float) -> pd.DataFrame:
    """Levels whose twelve-month log growth is `growth`."""
    return start * np.exp(growth.groupby(growth.index.month).cumsum() / 100)
