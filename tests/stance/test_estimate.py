"""Tables, scenarios, missing data and bad input, on a small simulated economy."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.stance_coverage import as_data
from engine import DataError, Dataset, SettingsError, stance
from engine.stance import convergence, sampler
from engine.stance.equations import first_premium
from engine.stance.inputs import prepare
from engine.storage import packing

QUICK = stance.Settings(countries="DE,EE,EL,SK", chains=2, draws=20)


@pytest.fixture
def series(small_economy):
    return {name: frame.copy() for name, frame in small_economy.series.items()}


def test_promised_table(short_run):
    paths = short_run.tables["paths"]
    assert list(paths)[:6] == ["geo", "period", "variable", "median", "lower", "upper"]
    assert set(paths["geo"]) == {"DE", "EE", "EL", "SK", "EA"}
    promised = {"stance", "r_star", "pi_star", "output_gap", "yield_cycle", "shadow_rate"}
    assert promised <= set(paths["variable"])
    assert paths.eval("lower <= median <= upper").all()
    assert not paths.duplicated(["geo", "period", "variable"]).any()


def test_the_stance_is_the_rate_less_the_neutral_rate(short_run):
    rate, neutral = short_run.path("policy_rate"), short_run.path("neutral_rate", "SK")
    free = rate["median"] > 0
    expected = (rate["median"] - neutral["lower"])[free]
    np.testing.assert_allclose(short_run.path("stance", "SK")["upper"][free], expected, atol=1e-5)


def test_a_group_counts_a_country_from_its_entry(short_run):
    group, slovakia = (short_run.path("r_star", place)["median"] for place in ("newcomers", "SK"))
    assert group.index[0] == pd.Period("2009Q1")
    np.testing.assert_allclose(group[:"2010Q4"], slovakia["2009":"2010"], atol=1e-6)
    assert not np.allclose(group["2011":], slovakia["2011":], atol=1e-3)


def test_the_same_seed_gives_the_same_result_on_one_thread(short_run, series, monkeypatch):
    monkeypatch.setenv("EUROLENS_THREADS", "1")
    again = stance.estimate(as_data(series), QUICK)
    for name, table in short_run.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_exact=True)


def test_scenarios_work_on_a_stored_result(short_run):
    stored = packing.unpack(packing.pack(short_run))
    neutral = stored.tables["latest"]["neutral_rate"]
    np.testing.assert_allclose(stored.at_rate(3)["median"], 3 - neutral, atol=1e-5)
    assert stored.at_rate(neutral[0])["probability_tight"][0] == pytest.approx(0.5, abs=0.03)
    assert (stored.at_rate(20)["probability_tight"] == 1).all()
    up, down = stored.rate_shock(1, 4), stored.rate_shock(-2, 4)
    np.testing.assert_allclose(down[["median", "lower"]], -2 * up[["median", "upper"]])
    early = up["horizon"] <= 4
    np.testing.assert_allclose(stored.rate_shock(1, 9)["median"][early], up["median"][early])
    assert not np.allclose(stored.rate_shock(1, 9)["median"], up["median"])
    assert sorted(set(stored.clusters(3)["cluster"])) == [1, 2, 3]


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda r: r.at_rate(float("nan")), SettingsError, "finite"),
        (lambda r: r.rate_shock(1, 13), SettingsError, "from 1 to 12 quarters"),
        (lambda r: r.clusters(5), SettingsError, "from 1 to 4 clusters"),
        (lambda r: r.path("rstar"), SettingsError, "no variable 'rstar'"),
        (lambda r: r.path("r_star", "FR"), DataError, "no r_star for France"),
        (lambda r: r.parameter_draws("kappa", "FR"), DataError, "no kappa for France"),
    ],
)
def test_bad_questions(short_run, ask, error, message):
    with pytest.raises(error, match=message):
        ask(short_run)


def test_chains_that_have_not_converged_say_so_in_every_table(short_run):
    assert not short_run.converged
    assert "have not converged" in short_run.notes[0]
    tables = dict(short_run.tables)
    quotable = tables.pop("findings").query("standing != 'unreliable'")
    assert list(quotable["name"]) == ["policy_rate"]
    assert not any(table["converged"].any() for table in tables.values())


def test_chains_run_on_until_they_agree_or_time_is_up(series, monkeypatch):
    monkeypatch.setitem(sampler.LENGTHS, "draft", sampler.Lengths(10, 10))
    monkeypatch.setattr(convergence, "in_different_modes", lambda loadings: False)
    settings = QUICK.replace(draws=None)
    assert stance.estimate(as_data(series), settings).diagnostics["draws"] == 19
    monkeypatch.setattr(convergence, "is_enough", lambda *tables: True)
    assert stance.estimate(as_data(series), settings).diagnostics["draws"] == 10


@pytest.mark.parametrize(
    ("apart_for", "warm_up"), [(0, 40), (2, 40 + 40 + 40), (99, 40 + 100 + 40)]
)
def test_the_warm_up_lasts_while_the_chains_are_in_different_modes(
    series, monkeypatch, apart_for, warm_up
):
    answers = iter([True] * apart_for + [False])
    monkeypatch.setattr(convergence, "in_different_modes", lambda loadings: next(answers))
    assert stance.estimate(as_data(series), QUICK).diagnostics["warm_up"] == warm_up


def test_members_share_one_trend_inflation_unless_it_is_to_be_estimated(short_run, series):
    assert (short_run.parameter_draws("delta_pi", "SK") == 1).all()
    estimated = stance.estimate(as_data(series), QUICK.replace(estimate_delta_pi=True))
    assert estimated.parameter_draws("delta_pi", "SK").std() > 0.01
    assert estimated.parameter_draws("sd_trend_inflation", "SK").std() > 0.001


def test_the_term_premium_is_centred_on_the_usual_spread_above_the_bound(series):
    early = series["policy_rate"].index.year < 2014
    series["policy_rate"]["EA"] = np.where(early, 2.0, 0.0)
    series["yield_10y"]["DE"] = np.where(early, 3.25, 0.1)
    series["yield_10y"].loc["2011":"2012", "DE"] = 20
    series["yield_10y"].loc[:"2008", "EE"] = np.nan
    means, sds = first_premium(prepare(as_data(series), QUICK)[0])
    assert (means[0], sds[0]) == (1.25, 0.5)
    assert (means[1], sds[1]) == (1.5, 10)


def test_a_country_that_lacks_a_series_is_estimated_from_the_rest(series):
    del series["yield_10y"]["EE"], series["core_hicp"]["EL"], series["nominal_gdp"]["SK"]
    del series["unemployment_rate"]["SK"], series["inflation_expectations"]
    series["policy_rate"].loc["2010"] = np.nan
    result = stance.estimate(as_data(series), QUICK.replace(countries="DE,EE,EL,SK,FR,SE"))
    assert result.geos == ("DE", "EE", "EL", "SK")
    notes = " ".join(result.notes)
    for words in (
        "without bond yields: Estonia",
        "without core inflation: Greece",
        "without unemployment: Slovakia",
        "for want of nominal GDP: Slovakia",
        "no survey of expectations",
        "France (no GDP to weight it by)",
        "Sweden (not a member of the euro area)",
    ):
        assert words in notes
    assert "no_core_hicp" in result.findings.get("stance", "EL").caveats
    assert result.findings.get("stance", "EE").standing == "unreliable"
    width = result.tables["latest"].set_index("geo").eval("upper - lower")
    assert width.idxmax() == "EE"
    assert result.path("shadow_rate").eval("upper > lower")["2010"].all()


def test_inflation_is_seasonally_adjusted(series):
    raw = 400 * np.log(series["core_hicp"]["DE"].groupby(lambda m: m.asfreq("Q")).mean()).diff()
    sample, _ = prepare(as_data(series), QUICK)
    adjusted = pd.Series(sample.inflation[:, 0], sample.quarters)
    assert np.ptp(raw.groupby(raw.index.quarter).mean()) > 6
    assert np.ptp(adjusted.groupby(adjusted.index.quarter).mean()) < 0.5
    assert adjusted.mean() == pytest.approx(raw.mean(), abs=0.1)


def without(*names):
    return lambda series: {name: frame for name, frame in series.items() if name not in names}


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (without("policy_rate"), {}, "no series .*policy_rate"),
        (without("core_hicp"), {}, "needs the members' core consumer prices"),
        (without("real_gdp", "unemployment_rate", "yield_10y"), {}, "fewer than two of"),
        (without("real_gdp", "unemployment_rate", "yield_10y", "core_hicp"), {}, "for any member"),
        (without("real_gdp", "nominal_gdp"), {}, "no GDP to weight it by"),
        (without(), {"start": "2014"}, "needs 24 quarters .* has 12"),
        (without(), {"start": "2030"}, "has 0"),
        (without(), {"countries": "US,UK,JP"}, "has 0"),
        (without(), {"countries": "DE,EL,FR"}, "needs 3 countries, but has to leave out France"),
        (lambda s: s | {"policy_rate": 0 * s["policy_rate"]}, {}, "above its lower bound"),
        (lambda s: s | {"yield_10y": 100 * s["yield_10y"]}, {}, "yield_10y.*Germany.*percent"),
        (lambda s: s | {"unemployment_rate": 1e3 * s["unemployment_rate"]}, {}, "percent"),
    ],
)
def test_bad_data_is_refused_with_the_reason(series, change, settings, message):
    with pytest.raises(DataError, match=message):
        stance.estimate(as_data(change(series)), QUICK.replace(**settings))


def test_the_demo_has_every_series_for_every_member(economy: Dataset):
    sample, notes = prepare(economy, stance.Settings())
    assert (len(sample.geos), notes) == (21, [])
    assert sample.latent_rate.sum() > 8
    assert np.nanmin(sample.unemployment) > 1
