from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import Dataset, stance
from engine.data.folder import Contents
from engine.demo.history import add_series
from engine.demo.stance import simulate
from engine.stance.chain import dispersed_start
from engine.stance.inputs import prepare


@pytest.fixture(scope="session")
def as_data():
    def build(series):
        contents = Contents()
        for name, frame in series.items():
            add_series(contents, name, frame)
        return Dataset(contents, simulated=True)

    return build


@pytest.fixture(scope="session")
def small_economy():
    """Two founders and two late entrants, over twelve years."""
    quarters = pd.period_range("2005Q1", "2016Q4", freq="Q")
    return simulate(np.random.default_rng(1), ("DE", "EE", "EL", "SK"), quarters, crises=False)


@pytest.fixture(scope="session")
def small(small_economy, as_data):
    """A ragged sample with a spell at the lower bound, and parameters for it."""
    settings = stance.Settings(countries="DE,EE,EL,SK", lower_bound=-1)
    sample, _ = prepare(as_data(small_economy.series), settings)
    growth, inflation, yields = (
        sample.growth.copy(),
        sample.inflation.copy(),
        sample.yields.copy(),
    )
    unemployment, rate = sample.unemployment.copy(), sample.policy_rate + 0.01
    growth[-2:, 0] = inflation[-9:, 2] = yields[:30, 1] = unemployment[20:23, 3] = np.nan
    rate[:6], rate[30:36] = np.nan, -1
    sample = replace(
        sample,
        growth=growth,
        inflation=inflation,
        yields=yields,
        unemployment=unemployment,
        policy_rate=rate,
    )
    return sample, *dispersed_start(4, np.random.default_rng(2))
