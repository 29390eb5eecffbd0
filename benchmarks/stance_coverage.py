"""How often the stance model's bands hold the truth, in economies simulated from the model."""

import numpy as np
import pandas as pd

from engine import Dataset, stance
from engine.data.folder import Contents
from engine.demo.history import add_series
from engine.demo.stance import simulate

GEOS = ("DE", "ES", "FR", "IT", "NL")
QUARTERS = pd.period_range("1999Q1", "2012Q4", freq="Q")
VARIABLES = ("r_star", "stance", "output_gap", "pi_star")


def as_data(series: dict[str, pd.DataFrame]) -> Dataset:
    """Simulated series as a dataset."""
    contents = Contents()
    for name, frame in series.items():
        add_series(contents, name, frame)
    return Dataset(contents, simulated=True)


def coverage(economies: int, draws: int) -> pd.DataFrame:
    """Economies x variables: the share of country-quarters inside the 90% band."""
    shares = []
    for seed in range(economies):
        settings = stance.Settings(countries=GEOS, chains=2, draws=draws, seed=seed)
        rng = np.random.default_rng(seed)
        economy = simulate(rng, GEOS, QUARTERS, crises=False, fixed=settings.fixed)
        result = stance.estimate(as_data(economy.series), settings)
        shares.append(
            [
                np.mean([_inside(result.path(name, geo), economy.truth[name][geo]) for geo in GEOS])
                for name in VARIABLES
            ]
        )
    return pd.DataFrame(shares, columns=VARIABLES)


def _inside(path: pd.DataFrame, truth: pd.Series) -> float:
    return float(truth[path.index].between(path["lower"], path["upper"]).mean())
