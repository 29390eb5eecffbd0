"""Suspected breaks: planted ones, and those that the reference data is known to have."""

import numpy as np
import pandas as pd
import pytest

from engine.data.breaks import suspected_breaks


def test_a_lasting_jump_is_found_but_no_spike_and_no_pandemic():
    months = pd.period_range("2010-01", "2024-12", freq="M")
    steps = np.random.default_rng(0).normal(0.002, 0.004, (len(months), 4))
    frame = pd.DataFrame(np.exp(steps.cumsum(axis=0)), months, ["AT", "BE", "DE", "FR"])
    frame.loc["2015-01":, "AT"] *= 0.8
    frame.loc["2015-01", "BE"] *= 1.3
    frame.loc["2020-04":, "DE"] *= 0.8
    ((geo, period, change),) = suspected_breaks("industrial_production", frame)
    assert (geo, period, change) == ("AT", "2015-01", pytest.approx(-20, abs=1))


def test_known_breaks_in_regional_gdp(europe):
    found = {each[:2] for each in suspected_breaks("regional_gdp", europe.wide("regional_gdp"))}
    assert {("DE", "1991"), ("UK", "1995"), ("ES64", "2000")} <= found
