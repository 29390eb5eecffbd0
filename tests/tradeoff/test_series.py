"""Output gaps, inflation and the shadow rate."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.ar_model import AutoReg

from engine.tradeoff import series


def prepare(data, settings):
    notes = []
    return series.country_series(data, settings.countries, settings, notes), " ".join(notes)


def test_hamiltons_filter_equals_statsmodels_autoregression():
    level = pd.Series(np.random.default_rng(0).normal(0.5, 1, 120).cumsum() + 900)
    np.testing.assert_allclose(
        series.hamilton_gap(level), AutoReg(level, [8, 9, 10, 11]).fit().resid, atol=1e-7
    )


def test_the_hp_gap_solves_its_penalised_problem():
    level = pd.Series(np.random.default_rng(0).normal(0.5, 1, 60).cumsum())
    bend = np.diff(np.eye(60), 2, axis=0)
    trend = np.linalg.solve(np.eye(60) + 1600 * bend.T @ bend, level)
    np.testing.assert_allclose(series.hp_gap(level), level - trend, atol=1e-8)


def test_the_sample_has_its_lags_and_inflation_is_annual(simulate, small):
    data = simulate()
    germany = prepare(data, small)[0]["DE"]
    assert (str(germany.index[0]), str(germany.index[-1])) == ("1984Q1", "2019Q4")
    prices = data.series("oecd_cpi", "DE")
    expected = 100 * np.log(prices["2005Q2"] / prices["2004Q2"]) - 2
    assert germany.at["2005Q2", "inflation"] == pytest.approx(expected)


def test_the_euro_areas_shadow_rate_stands_in_for_members_at_the_bound(europe, small):
    found, notes = prepare(europe, small.replace(countries="DE,FR,IT,DK,UK,US"))
    shadow = europe.wide("shadow_rate_krippner", frequency="Q")
    short = europe.wide("oecd_short_rate")
    assert found["IT"].at["2016Q1", "interest_rate"] == shadow.at["2016Q1", "EA"] < -1
    assert found["IT"].at["2005Q1", "interest_rate"] == short.at["2005Q1", "IT"]
    assert found["US"].at["2012Q1", "interest_rate"] == shadow.at["2012Q1", "US"]
    assert found["DK"].at["2016Q1", "interest_rate"] == short.at["2016Q1", "DK"]
    assert "does not cover Denmark" in notes


def test_a_shadow_rate_that_ends_at_the_bound_ends_the_sample(simulate, small):
    def until_2015(rows):
        return rows[rows["period"] < "2016"].assign(value=-3.0)

    def zero_from_2010(rows):
        return rows.assign(value=rows["value"].where(rows["period"] < "2010", 0.0))

    found, _ = prepare(
        simulate(shadow_rate_krippner=until_2015, oecd_short_rate=zero_from_2010), small
    )
    assert str(found["DE"].index[-1]) == "2015Q4"


def test_short_gaps_are_bridged_and_long_ones_cut_the_sample(simulate, small):
    def holed(rows):
        short = (rows["geo"] == "FR") & (rows["period"] == "2001-Q4")
        return rows[~short & ~((rows["geo"] == "IT") & rows["period"].str.startswith("1987"))]

    found, notes = prepare(simulate(oecd_short_rate=holed), small)
    assert len(found["FR"]) == 144
    assert "France: 1 of oecd_short_rate's quarters" in notes
    assert str(found["IT"].index[0]) == "1988Q1"
