"""The whole model on simulated data, and on data and settings that are not up to it."""

import numpy as np
import pandas as pd
import pytest

from engine import DataError, SettingsError, tradeoff
from engine.tradeoff import groups, panel


def effect(result, group="all"):
    return (
        result.tables["effects"].set_index(["method", "group", "period"]).loc["did", group, "all"]
    )


def without(geo, before="9999"):
    return lambda rows: rows[(rows["geo"] != geo) | (rows["period"] >= before)]


def one_for_all(rows):
    return rows.assign(value=rows.groupby("period")["value"].transform("max"))


def test_the_demos_planted_cost_is_found_and_none_without_it(simulate):
    settings = tradeoff.Settings(robustness=False)
    costly, free = (tradeoff.estimate(simulate(cost), settings) for cost in (1, 0))
    assert effect(costly)["lower"] > 0
    assert effect(costly, "periphery")["percent"] > effect(costly, "core")["percent"]
    assert effect(free)["lower"] < 0 < effect(free)["upper"]


def test_the_seed_alone_decides_the_result(simulate, small, monkeypatch):
    def run(threads, seed):
        monkeypatch.setenv("EUROLENS_THREADS", threads)
        return tradeoff.estimate(simulate(), small.replace(seed=seed)).tables

    one, three, other = run("1", 0), run("3", 0), run("3", 1)
    for name, table in one.items():
        pd.testing.assert_frame_equal(table, three[name], check_exact=True)
    assert not one["irf"].equals(other["irf"])


def test_it_runs_without_shadow_rates_and_says_so(simulate, small):
    data = simulate(shadow_rate_krippner=None, shadow_rate_wu_xia=None, financial_stress_index=None)
    result = tradeoff.estimate(data, small.replace(robustness=True))
    notes = " ".join(result.notes)
    assert "no shadow rate (shadow_rate_krippner)" in notes
    assert "no lagged dependent variable regression" in notes
    assert "countries in the periphery, and has 1" in notes
    table = result.tables["robustness"].set_index("specification")
    assert not table.index.str.contains("shadow").any()
    direct = tradeoff.estimate(data, small.replace(output_gap="hp"))
    assert table.at["Hodrick-Prescott filter", "percent"] == effect(direct)["percent"]


def test_a_stress_index_that_is_mostly_zero_and_ends_early(simulate, small):
    def as_published(rows):
        rows = without("JP")(rows[rows["period"] < "2019"])
        return rows.assign(value=rows["value"].where(rows["value"] > 0.16, 0.0))

    result = tradeoff.estimate(
        simulate(financial_stress_index=as_published), small.replace(financial_stress=True)
    )
    irf = result.tables["irf"].query("geo == 'DE' and shock == 'financial' and horizon == 0")
    assert list(irf["median"] > 0) == [False, False, False, True]
    assert np.isfinite(effect(result)["percent"])
    assert result.tables["variances"].query("geo == 'DE'")["quarters"].iloc[-1] == 10
    assert "no financial stress index for Japan" in " ".join(result.notes)


def test_late_and_missing_series_cost_only_their_own_rows(simulate, small):
    data = simulate(oecd_short_rate=without("AT", "1989"), oecd_cpi=without("FI"))
    result = tradeoff.estimate(data, small.replace(countries="AT,DE,FI,FR,IT,CA,JP,UK,SE"))
    counts = result.tables["variances"]["geo"].value_counts()
    assert (counts["AT"], counts["DE"]) == (8, 10)
    assert not {"FI", "US"} & set(counts.index)
    assert "Left out: Finland, where there is no oecd_cpi." in result.notes
    assert "Some periods are missing for Austria." in result.notes


@pytest.mark.parametrize("group", ["EA", "EA20", "EA19"])
def test_a_euro_area_group_means_its_founders_and_the_papers_controls(group):
    notes = []
    assert set(groups.choose(tradeoff.Settings(countries=group).countries, notes)) == {
        *groups.PAPER,
        "LU",
    }
    assert "Greece" in notes[0]
    assert "Added as controls" in notes[1]


def test_periods_are_counted_from_the_euro_and_the_target_matters_only_around_it(small):
    quarters = pd.period_range("1985Q1", "2019Q4", freq="Q")
    values = np.random.default_rng(0).normal(1, 1, (len(quarters), 4))
    frame = pd.DataFrame(values, quarters, list(panel.VARIANCES))
    quarterly, notes = dict.fromkeys(small.countries, frame), []
    rows = panel.variances(quarterly, small.replace(period_length=15), notes).query("geo == 'DE'")
    assert list(rows["period"][:4]) == ["1987-Q4", "1991-Q3", "1995-Q2", "1999-Q1"]
    assert list(rows["euro"]) == [False] * 3 + [True] * 5
    assert "run from 1987 Q4 to 2017 Q3" in notes[0]
    assert rows["inflation_variance"][3] == pytest.approx(frame["inflation"]["1999":"2002Q3"].var())
    around = panel.variances(quarterly, small.replace(variability="target"), [])
    assert around["inflation_variance"][0] == pytest.approx((frame["inflation"][:14] ** 2).mean())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"countries": "DE,FR,IT,ES"}, "Too few controls outside the euro: .* has 0 and needs 3"),
        ({"countries": "DE,FR,IT,US,EL,SK"}, "Too few controls outside the euro: .* has 1"),
        ({"countries": "DE,JP,UK,US"}, "Too few founding members"),
        ({"start": "1997"}, "too short: it needs a whole period of 14 quarters before 1999 Q1"),
        ({"end": "2001"}, "too short: it needs a whole period of 14 quarters from 1999 Q1"),
        ({"period_length": 2}, "period_length"),
    ],
)
def test_impossible_settings_are_named(simulate, small, changes, message):
    with pytest.raises(SettingsError, match=message):
        tradeoff.estimate(simulate(), small.replace(**changes))


@pytest.mark.parametrize(
    ("edits", "changes", "message"),
    [
        ({"oecd_cpi": None}, {}, "no series.*oecd_cpi"),
        ({"oecd_cpi": without("US")}, {}, "needs the United States, where there is no oecd_cpi"),
        ({"oecd_cpi": without("UK")}, {}, "Too few controls.*United Kingdom, where there is no"),
        ({"oecd_real_gdp": without("JP", "2005")}, {}, "Japan, where the series are too short"),
        ({"oecd_real_gdp": lambda rows: rows[rows["period"] > "2020"]}, {}, "too short"),
        ({"oecd_short_rate": without("JP", "1997")}, {}, "too short: 3 members and 3 controls"),
        ({"oecd_cpi": lambda rows: rows.assign(value=100.0)}, {}, "inflation never varies"),
        ({"oecd_cpi": lambda rows: rows.assign(geo="XX")[:9]}, {}, "there is no oecd_cpi"),
        ({"oecd_short_rate": one_for_all}, {"shadow_rate": "none"}, "Germany is an exact function"),
        ({"financial_stress_index": None}, {"financial_stress": True}, "financial_stress_index"),
        ({}, {"start": "1995", "end": "2002"}, "too short: 36 usable quarters of 44"),
        ({}, {"start": "1993", "end": "2004"}, "too short for the regression: 12 country-periods"),
    ],
)  # fmt: skip
def test_inadequate_data_is_named(simulate, small, edits, changes, message):
    with pytest.raises(DataError, match=message):
        tradeoff.estimate(simulate(**edits), small.replace(**changes))
