"""What a forecast may know, what it does without, and what it refuses."""

import numpy as np
import pandas as pd
import pytest

from engine import DataError, SettingsError, outlook
from engine.outlook.backtest import run_backtest
from engine.outlook.forecast import Forecast
from engine.outlook.sample import cut, read_frames
from engine.progress import silent
from engine.storage import packing

MONTHLY = {"economic_sentiment": 0, "share_prices": 1, "industrial_production": 2}


def forecast(data, **settings):
    return Forecast.of(cut(read_frames(data, []), outlook.Settings(**settings)))


def medians(data, **settings):
    return forecast(data, **settings).table()[["gar", "median", "contraction"]].to_numpy()


def rewritten_after(last):
    def change(frame):
        noise = np.random.default_rng(0).uniform(0.7, 1.3, frame.shape)
        return frame.mask(
            np.broadcast_to((frame.index > last)[:, None], frame.shape), frame * noise
        )

    return change


@pytest.mark.parametrize("months", [0, 2, 4])
@pytest.mark.parametrize("series", [*MONTHLY, "real_gdp"])
def test_a_forecast_sees_the_last_published_value_and_none_after(changed, series, months):
    settings = {"end": "2015-Q2", "months": months}
    last = pd.Period("2015Q2")
    if series in MONTHLY:
        last = last.asfreq("M", "end") + months - MONTHLY[series]
    plain = medians(changed(), **settings)
    assert np.array_equal(medians(changed(**{series: rewritten_after(last)}), **settings), plain)
    if (series, months) != ("industrial_production", 0):  # one month has no change to show
        assert not np.allclose(
            medians(changed(**{series: rewritten_after(last - 1)}), **settings), plain
        )


@pytest.mark.parametrize("months", [1, 4])
def test_the_backtest_repeats_the_forecast_that_would_have_been_made(economy, months):
    sample = cut(read_frames(economy, []), outlook.Settings(end="2009-Q4", months=months))
    backtest = run_backtest(sample, np.zeros((22, 7), dtype=bool), silent)
    then = forecast(economy, end="2008-Q3", months=months)
    assert backtest.origins[2] == pd.Period("2008Q3")
    assert backtest.quantiles[months, "outlook"][2] == pytest.approx(
        then.forecaster.quantiles(then.indicators), abs=1e-9
    )


@pytest.mark.parametrize("series", MONTHLY)
def test_rebasing_an_index_changes_nothing(changed, series):
    def rebased(frame):
        return frame * np.linspace(0.4, 3, frame.shape[1])

    assert medians(changed(**{series: rebased})) == pytest.approx(medians(changed()), abs=1e-6)


def test_a_missing_indicator_costs_only_its_own_contribution(changed):
    def ended(frame):
        frame.loc["2025-07":, "PT"] = np.nan
        return frame

    whole = forecast(changed(), end="2025-Q3", months=2)
    lacking = whole.indicators.copy()
    lacking[whole.sample.geos.index("PT"), 3] = np.nan
    lost = whole.forecaster.effects(whole.indicators) - whole.forecaster.effects(lacking)
    assert {tuple(cell[1:]) for cell in np.argwhere(lost)} == {(whole.sample.geos.index("PT"), 4)}
    table = forecast(changed(share_prices=ended), end="2025-Q3", months=2).indicator_table()
    assert table.loc[~table["used"], ["geo", "indicator"]].values.tolist() == [
        ["PT", "shares_change"]
    ]


def test_it_does_without_shares_and_production_and_says_so(changed, early):
    result = outlook.estimate(changed(share_prices=None, industrial_production=None), early)
    assert sum("does without" in note for note in result.notes) == 2
    assert "lacks:share prices,industrial production" in result.findings.get("gar", "DE").caveats
    assert result.diagnostics["movable"]["shares"] == []


def test_a_member_with_little_gdp_is_left_out_or_marked(changed, early):
    def patchy(frame):
        frame.loc[:"2008Q4", "MT"] = frame.loc["2010Q4":, "EL"] = np.nan
        frame.loc["2009Q4":, "CY"] = np.nan
        return frame.drop(columns="LU").assign(SI=1.0)

    result = outlook.estimate(changed(real_gdp=patchy), early)
    assert "Left out for want of real GDP: Luxembourg, Malta and Slovenia." in result.notes
    standings = {geo: each.standing for geo, each in result.findings.named("gar").items()}
    assert [standings[geo] for geo in ("DE", "EL", "CY")] == ["sound", "provisional", "unreliable"]
    assert np.isfinite(result.tables["findings"]["value"]).all()


@pytest.mark.parametrize(
    ("changes", "settings", "error", "words"),
    [
        ({"economic_sentiment": None}, {}, DataError, "economic sentiment"),
        ({"real_gdp": None}, {}, DataError, "real_gdp"),
        ({}, {"end": "2007-Q4"}, SettingsError, "earliest quarter is 2008 Q1"),
        ({}, {"end": "2030"}, SettingsError, "GDP only to 2025 Q4"),
        ({}, {"start": "2020"}, DataError, "24 quarters"),
        ({}, {"countries": "DE,US"}, SettingsError, "not the United States"),
    ],
)
def test_a_refusal_names_its_cause(changed, changes, settings, error, words):
    with pytest.raises(error, match=words):
        outlook.estimate(changed(**changes), outlook.Settings(**settings))


def test_the_first_origin_has_a_forecast_and_no_record(economy):
    result = outlook.estimate(economy, outlook.Settings(end="2008-Q1", countries="PT"))
    assert set(result.tables["forecasts"]["geo"]) == {"PT", "EA"}
    assert result.diagnostics["months"] == 2
    assert result.tables["backtest"].empty and result.tables["scenarios"].empty
    assert result.findings.get("gar", "PT").caveats == ("no_record",)


def test_contributions_add_up_to_the_median(simulated):
    sums = simulated.tables["contributions"].groupby(["geo", "horizon"])["effect"].sum()
    expected = simulated.tables["forecasts"].set_index(["geo", "horizon"])["median"]
    assert sums[expected.index].to_numpy() == pytest.approx(expected.to_numpy())


def test_scenarios(simulated):
    def year(*moves, **where):
        table = simulated.scenario(*moves, **where)
        return table[table["horizon"] == "year"].set_index("geo")["median_change"]

    assert (year(0, 0) == 0).all()
    everywhere, alone = year(-10), year(-10, geo="PT")
    assert (everywhere < 0).all()
    assert everywhere["PT"] < alone["PT"] < 10 * alone["DE"] < 0
    with pytest.raises(SettingsError, match="up to 60 points"):
        simulated.scenario(float("nan"))
    with pytest.raises(SettingsError, match="not a member"):
        simulated.scenario(-1, geo="EA")


def test_a_stored_result_runs_the_same_scenario(simulated):
    stored = packing.unpack(packing.pack(simulated))
    pd.testing.assert_frame_equal(stored.scenario(-7, -20), simulated.scenario(-7, -20))


def test_the_seed_moves_only_the_intervals(economy, early, simulated):
    other = outlook.estimate(economy, early.replace(seed=1))
    assert other.findings == simulated.findings
    assert not other.tables["ratios"].equals(simulated.tables["ratios"])
