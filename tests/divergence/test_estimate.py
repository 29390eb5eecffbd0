"""The indicators on simulated data, whole and with parts missing."""

import numpy as np
import pandas as pd
import pytest

from engine import DataError, Dataset, SettingsError, divergence
from engine.demo.divergence import true_dispersion
from engine.demo.history import MONTHS
from engine.divergence.by_episode import regression
from engine.episodes import during


@pytest.fixture(scope="module")
def result(on_demo):
    return on_demo


@pytest.fixture
def altered(economy, tmp_path):
    """Some of the demo's series, less the rows that a query picks out."""

    def build(names, drop="series == ''"):
        rows = pd.concat(economy.rows(name).assign(series=name) for name in names)
        rows.query(f"not ({drop})").to_csv(tmp_path / "series.csv", index=False)
        return Dataset.open(tmp_path)

    return build


@pytest.mark.parametrize("indicator", ["rd", "nd", "cd", "sd"])
def test_the_true_dispersion_is_recovered(result, indicator):
    truth = pd.Series(true_dispersion(indicator), MONTHS)
    assert (result.paths()[indicator] / truth).mean() == pytest.approx(1, abs=0.1)


def test_promised_table(result):
    table = result.tables["indicators"]
    assert list(table) == ["period", "indicator", "measure", "value"]
    assert set(table["indicator"]) == {"rd", "ld", "nd", "cd", "bd", "sd", "fd", "od"}
    assert set(table["measure"]) == {"sd", "wsd", "gmd", "dsd", "mad"}


def test_overall_index_gives_each_dimension_the_same_weight(result):
    paths = result.paths().dropna()
    parts = paths.drop(columns="od")
    assert paths["od"].to_numpy() == pytest.approx((parts / parts.mean()).mean(axis=1))


def test_rebasing(result):
    assert result.paths(base_year=2010).loc["2010"].mean().to_numpy() == pytest.approx(100)
    with pytest.raises(SettingsError, match="Cannot rebase to 1950"):
        result.paths(base_year=1950)


def test_regression_finds_a_planted_step_and_allows_for_persistence():
    months = pd.period_range("1999-01", "2019-12", freq="M")
    noise = pd.Series(np.random.default_rng(0).normal(0, 0.3, len(months))).ewm(alpha=0.3).mean()
    path = pd.Series(2 + 1.5 * during("recession", months) + noise.to_numpy(), months)
    rows = regression(path).set_index("term")
    assert list(rows.index) == ["constant", "recession", "bust", "recession_bust"]
    assert rows["estimate"].to_numpy() == pytest.approx([2, 1.5, 0, 0], abs=0.2)
    calm = ~during("recession", months) & ~during("financial_stress", months)
    assert rows.loc["constant", "std_error"] > 1.3 * noise.std() / np.sqrt(calm.sum())


def test_a_country_that_stops_early_is_left_out_throughout(altered, result, economy):
    found = divergence.estimate(altered(["hicp_inflation"], "geo == 'LV' and period > '2015'"))
    others = [geo for geo in result.settings.countries if geo != "LV"]
    without = divergence.estimate(economy, divergence.Settings(countries=others))
    assert found.paths()["nd"].to_numpy() == pytest.approx(without.paths()["nd"].dropna())
    assert "Latvia is left out, as it stops in December 2014" in " ".join(found.notes)


def test_an_indicator_waits_for_a_late_reporter_and_the_index_for_every_indicator(altered, result):
    last = result.paths()["nd"].last_valid_index()
    late = f"series == 'hicp_inflation' and geo == 'LV' and period > '{last - 4}'"
    paths = divergence.estimate(altered(["hicp_inflation", "reer"], late)).paths()
    assert paths["nd"].last_valid_index() == paths["od"].last_valid_index() == last - 4
    assert paths["cd"].last_valid_index() > last - 4


def test_a_short_gap_is_filled_and_reported(altered):
    found = divergence.estimate(altered(["hicp_inflation"], "geo == 'LV' and period == '2010-05'"))
    assert found.country_series("nd").notna().all(axis=None)
    assert "Latvia is interpolated in May 2010" in " ".join(found.notes)


def test_missing_series_are_named_and_the_rest_runs(altered):
    data = altered(["hicp_inflation"])
    found = divergence.estimate(data)
    assert list(found.paths()) == ["nd", "od"]
    assert "share_prices" in " ".join(found.notes)
    with pytest.raises(DataError, match="nominal_gdp"):
        divergence.estimate(data, divergence.Settings(measure="wsd"))


def test_too_short_a_sample(economy):
    with pytest.raises(DataError, match="too short, with 6 months"):
        divergence.estimate(economy, divergence.Settings(start="2010-01", end="2010-06"))
