"""The benchmarks, the provisional tail, and what the findings say of them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import SettingsError, countries, divergence
from engine.divergence import Settings, provisional
from engine.divergence.inputs import INDICATORS


def test_published_values_are_the_published_ones(on_europe, europe):
    inflation = on_europe.country_series("nd", published=True)
    assert inflation.loc["2022-10", "DE"] == 11.6
    assert_allclose(
        inflation, europe.wide("hicp_inflation").loc[inflation.index, inflation.columns]
    )
    assert on_europe.country_series("sd", published=True).min(axis=None) > -100
    assert on_europe.country_series("sd").min(axis=None) < -100


def test_the_answer_for_december_2023_depends_on_the_benchmark(on_europe):
    gaps = on_europe.benchmarks("od").loc["2023-12"].round().to_dict()
    assert gaps == {"today": -15, "of_the_time": 3, "founders": 2}
    overall = on_europe.findings.get("overall_divergence")
    assert (overall.period, round(overall.value)) == ("2023-12", -15)
    assert overall.caveats == ("founders_above:2", "of_the_time_above:3")
    assert on_europe.findings.get("bond_yield_divergence").caveats == ()


def test_members_of_the_time_count_from_their_entry(europe, on_europe):
    found = divergence.estimate(europe, Settings(benchmark="of_the_time"))
    inflation = europe.wide("hicp_inflation")
    for month, count in (("2000-12", 11), ("2001-01", 12), ("2022-12", 19), ("2026-01", 21)):
        members = [geo for geo, year in countries.ENTRY_YEAR.items() if year <= int(month[:4])]
        spread = (100 * np.log1p(inflation.loc[month, members] / 100)).std()
        assert len(members) == count
        assert found.paths().loc[month, "nd"] == pytest.approx(spread)
    assert found.benchmarks("od").equals(on_europe.benchmarks("od"))
    assert "Croatia" not in " ".join(found.notes)


def test_a_benchmark_without_enough_countries(economy):
    late = Settings(countries="DE,HR,SK")
    assert "founders" not in divergence.estimate(economy, late).benchmarks("od")
    with pytest.raises(SettingsError, match="The founders include 1 of the countries chosen"):
        divergence.estimate(economy, late.replace(benchmark="founders"))


def test_the_tail_names_what_is_missing_and_stops_with_most_indicators_gone(on_europe):
    tail = on_europe.tables["provisional"]
    assert list(tail.iloc[0][["period", "indicators", "missing"]]) == ["2024-01", 6, "reer"]
    assert list(tail.iloc[-1][["period", "indicators"]]) == ["2025-05", 4]
    assert on_europe.findings.get("provisional_divergence").standing == "provisional"
    assert "(reer)" in on_europe.notes[0]


def test_the_tail_foretells_the_index_that_later_data_gave(on_europe, on_later):
    tail = on_europe.tables["provisional"].set_index("period").loc[:"2025-04"]
    then, now = on_europe.paths()["od"], on_later.paths()["od"]
    outcome = (now * then["2023-12"] / now["2023-12"])["2024-01":"2025-04"].to_numpy()
    unchanged = np.abs(then["2023-12"] - outcome).mean()
    assert np.abs(tail["value"] - outcome).mean() < unchanged / 2


def test_an_indicator_that_drops_out_causes_no_step():
    months = pd.period_range("2000-01", periods=60, freq="M")
    scaled = pd.DataFrame(
        np.outer(1.01 ** np.arange(60), np.arange(1, 8)), months, list(INDICATORS)
    )
    whole = scaled.mean(axis=1).to_numpy()
    scaled.iloc[50:, -1] = scaled.iloc[55:, 0] = np.nan
    tail = provisional.tail(scaled)
    assert list(tail["indicators"]) == [6] * 5 + [5] * 5
    for column in ("value", "low", "high"):
        assert_allclose(tail[column], whole[50:])


def test_complete_data_has_no_tail(on_demo):
    assert on_demo.tables["provisional"].empty
    assert on_demo.findings.get("provisional_divergence") is None


def test_an_overall_index_of_three_indicators_is_unreliable(europe):
    found = divergence.estimate(europe, Settings(start="2024")).findings
    assert not found.get("overall_divergence").quotable
    assert "dimensions:3" in found.get("overall_divergence").caveats
    assert not found.get("added_divergence", "DE").quotable
    assert found.get("inflation_divergence").quotable
