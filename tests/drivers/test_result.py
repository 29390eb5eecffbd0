"""What a result promises, and what bad input gets."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import DataError, EstimationError, SettingsError, divergence, drivers
from engine.drivers import Settings
from engine.storage import packing


def test_variance_shares_sum_to_one(on_europe):
    fevd = on_europe.tables["fevd"]
    assert fevd["variable"].nunique() == 8 + 28 + 6
    assert (fevd["share"] >= 0).all()
    assert_allclose(fevd.groupby(["variable", "horizon"])["share"].sum(), 1)
    blocks = fevd.dropna().groupby(["variable", "horizon", "block"])["share_of_block"]
    assert_allclose(blocks.sum(), 1)


def test_contributions_sum_to_the_series(on_europe, europe):
    indicators = divergence.estimate(europe, divergence.Settings(countries="EA20", end="2023-11"))
    macro = on_europe.tables["series"].pivot(index="period", columns="variable", values="value")
    for code, series in [*indicators.paths().items(), *macro.items()]:
        assert_allclose(on_europe.history(code).sum(axis=1), series.iloc[6:], atol=1e-6)


def test_the_common_shocks_are_orthogonal_with_unit_variance(on_europe):
    shocks = on_europe.tables["shock_paths"].pivot(index="period", columns="shock", values="value")
    assert_allclose(shocks.T @ shocks / len(shocks), np.eye(6), atol=1e-10)


def test_a_unit_shock_raises_its_own_factor_or_indicator_by_one(on_demo):
    pairs = on_demo.tables["shocks"][["factor", "shock"]].to_numpy()
    for variable, shock in [*pairs, ("bd", "own_bd")]:
        assert on_demo.responses(variable, shock, unit=True)["median"][0] == pytest.approx(1, 0.06)
    assert on_demo.responses("nd", "own_fd")["upper"][0] == 0


def test_a_scenario_adds_up_the_responses(on_demo):
    demand, supply = (on_demo.responses("pi", shock) for shock in ("demand", "supply"))
    alone = on_demo.scenario({"demand": 1})["pi"]
    assert_allclose(alone, demand, atol=0.15 * (demand["upper"] - demand["lower"]).max())
    mixed = on_demo.scenario({"demand": 2, "supply": -1}, 3, ["pi"])["pi"]
    expected = (2 * demand - supply)["median"].rolling(3, 1).sum()
    assert_allclose(mixed["median"], expected, atol=1e-6)
    assert (mixed["lower"] < mixed["median"]).all()
    assert (mixed["median"] < mixed["upper"]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"oil": 1},), "no common shock 'oil'"),
        (({"demand": np.nan},), "must be a number"),
        (({}, 0), "from 1 to 60 months"),
        (({}, 1, ["gdp"]), "no variable 'gdp'"),
    ],
)
def test_a_bad_scenario_is_explained(on_demo, arguments, message):
    with pytest.raises(SettingsError, match=message):
        on_demo.scenario(*arguments)


def test_a_stored_result_does_all_that_a_fresh_one_does(on_demo):
    stored = packing.unpack(packing.pack(on_demo))
    assert stored.scenario({"supply": 1})["od"].equals(on_demo.scenario({"supply": 1})["od"])
    assert stored.history("g").equals(on_demo.history("g"))


def test_the_seed_alone_moves_the_bands_and_never_the_names(on_demo, economy, monkeypatch):
    monkeypatch.setenv("EUROLENS_THREADS", "3")
    again, other = drivers.estimate(economy), drivers.estimate(economy, Settings(seed=1))
    for name, table in on_demo.tables.items():
        assert again.tables[name].equals(table)
        assert other.tables[name].equals(table) == (name not in ("irf", "irf_unit"))


def test_missing_and_patchy_series_are_left_out_or_filled_with_a_note(altered):
    data = altered(
        eurocoin=None,
        vstoxx=None,
        clifs=None,
        sovciss=lambda rows: rows[rows["period"] > "2020"],
        gscpi=lambda rows: rows.assign(value=0.0),
        wages=lambda rows: rows[rows["period"] != "2010-Q2"],
    )
    result = drivers.estimate(data, Settings(leave_out="mm", trend_factors=2, cycle_factors=4))
    notes = " ".join(result.notes)
    assert "Stock volatility is left out: the data has no Stock market volatility" in notes
    assert "Sovereign stress is left out: it is observed in only 72 of the 324 months" in notes
    assert "Supply chain pressure is left out: it never changes" in notes
    assert "GDP growth is that of real GDP" in notes
    assert "no indicator for financial stress" in notes
    assert "real wage growth (10)" in notes
    assert len(result.tables["stationarity"]) == 24
    assert list(result.tables["shocks"]["block"]) == ["mlt"] * 2 + ["st"] * 4
    with pytest.raises(SettingsError, match=r"Momentum premium \(mm\) has no responses"):
        result.history("mm")


def test_the_sample_ends_before_a_quarter_of_the_variables_are_missing(altered):
    def until_june(rows):
        return rows[(rows["geo"] != "EA") | (rows["period"] <= "2025-06")]

    data, notes = altered(hicp_inflation=until_june, real_gdp=None), []
    assert drivers.sample.prepare(data, Settings(), notes).macro.index[-1] == pd.Period("2025-06")
    assert "ends in June 2025" in notes[0]
    assert "not the GDP clock" in notes[-1]
    asked = drivers.sample.prepare(data, Settings(end="2025-10"), [])
    assert asked.filled.loc["2025-07":, "pi"].tolist() == [True] * 4


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"start": "2017"}, DataError, "108 months .* needs 120. Widen the dates, or shorten"),
        ({"trend_factors": 6}, EstimationError, "carry only 5 trend factors, not 6"),
        ({"start": "2015", "divergence_lags": 12}, DataError, "too short for 12 lags"),
        ({"leave_out": "gdp"}, SettingsError, "'gdp' is not a variable; choose from g, u"),
        ({"cycle_factors": 0}, SettingsError, "Cycle factors"),
    ],
)
def test_impossible_settings_are_explained(economy, settings, error, message):
    with pytest.raises(error, match=message):
        drivers.estimate(economy, Settings(**settings))


def test_data_without_euro_area_series_is_explained(altered):
    def countries_only(rows):
        return rows[rows["geo"] != "EA"]

    data = altered(**dict.fromkeys(drivers.Result.inputs, countries_only))
    with pytest.raises(DataError, match=r"Only 0 of the 28 .* no eurocoin, unemployment_rate"):
        drivers.estimate(data)
