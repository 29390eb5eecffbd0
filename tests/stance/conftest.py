from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.stance_coverage import as_data
from engine import stance
from engine.demo.stance import simulate
from engine.stance.chain import dispersed_start
from engine.stance.inputs import prepare


@pytest.fixture(scope="session")
def small_economy():
    """Two founders and two late entrants, over twelve years."""
    quarters = pd.period_range("2005Q1", "2016Q4", freq="Q")
    return simulate(np.random.default_rng(1), ("DE", "EE", "EL", "SK"), quarters, crises=False)


@pytest.fixture(scope="session")
def short_run(small_economy):
    """Far too few draws to converge."""
    settings = stance.Settings(countries="DE,EE,EL,SK", chains=2, draws=20)
    return stance.estimate(as_data(small_economy.series), settings)


@pytest.fixture(scope="session")
def small(small_economy):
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
