"""The backtest and the scenarios on real data, against the limits that were set beforehand."""

import pytest

from engine.growth.settings import COVERED

GROUPS = ["ten", "eleven", "area"]


def group(geo):
    return "area" if geo == "EA" else "ten" if geo in COVERED else "eleven"


@pytest.fixture(scope="module")
def worse(real):
    """By horizon and group: means of places' figures, at the worse of two and four months."""
    rows = real.tables["backtest"].set_index(["model", "horizon", "months", "geo"])
    ours, losses = rows.loc["outlook"], ["pinball", "crps"]
    table = ours.assign(**(ours[losses] / rows.loc["ar", losses])).reset_index()
    assert set(table["months"]) == {2, 4}
    means = table.groupby(["horizon", table["geo"].map(group), "months"]).mean(numeric_only=True)
    return means.groupby(level=[0, 1]).max()


def test_one_quarter_ahead_it_beats_the_autoregression(worse):
    first = worse.loc["1"].loc[GROUPS]
    assert (first["pinball"] <= [0.87, 0.80, 0.75]).all()
    assert (first["crps"] <= [0.88, 0.85, 0.83]).all()
    assert first["hit_rate"].max() <= 0.10
    assert first["hit_rate_without_pandemic"].max() <= 0.075


def test_at_no_horizon_is_it_much_worse(worse):
    assert len(worse) == 15
    assert worse["pinball"].max() <= 1.02
    assert worse["crps"].max() <= 1.05


def test_the_year(worse):
    assert (worse.loc["year", ["pinball", "crps", "hit_rate"]].max() <= [0.97, 0.99, 0.145]).all()


def test_ratios_have_intervals_and_agree_with_the_losses(real):
    keys = ["geo", "months", "horizon", "benchmark", "sample", "score"]
    ratios = real.tables["ratios"].set_index(keys).sort_index()
    assert list(ratios.loc["all", 2, "1", "ar", "whole", "pinball"]) == pytest.approx(
        [0.76, 0.69, 0.89], abs=0.02
    )
    assert ratios.loc["all", 2, "year", "ar", "whole", "pinball"]["high"] > 1
    losses = real.tables["backtest"].set_index([*keys[:3], "model"])["pinball"]
    ratio = losses["PT", 4, "2", "outlook"] / losses["PT", 4, "2", "survey"]
    assert ratios.loc["PT", 4, "2", "survey", "whole", "pinball"]["ratio"] == pytest.approx(ratio)


def test_the_record_is_that_of_forecasts_that_lack_what_todays_lacks(real):
    rows = real.tables["record"].query("horizon == '1'")
    ratios = rows.groupby(rows["geo"].map(group))["ratio"].mean()
    assert ratios["eleven"] > 1
    assert 0.85 < ratios["ten"] < 0.95
    assert real.findings.get("gar", "FI").standing == "provisional"
    assert real.findings.get("gar", "PT").standing == "sound"


def test_a_quarter_that_is_out_is_not_forecast(real, later):
    gdp = later.series("real_gdp")
    outcome = real.findings.get("outcome")
    assert outcome.period == "2026-Q1"
    assert outcome.value == pytest.approx(100 * (gdp["2026Q1"] / gdp["2025Q4"] - 1))
    assert real.findings.get("gar").period == "2026-Q2"
    assert real.findings.get("gar", "DE").period == "2026-Q1"


def test_a_place_whose_sentiment_has_ended_is_not_made_to_look_safe(real):
    changes = real.tables["scenarios"].dropna()
    assert set(changes["geo"]) == {*COVERED, "EA"}
    assert real.diagnostics["movable"]["shares"] == []
    assert real.diagnostics["complete"] == {"end": "2025-Q2", "months": "2"}


def test_scenarios_from_the_last_origin_with_every_indicator(complete):
    area = "geo == 'EA' and horizon == 'year'"
    assert -2.0 <= complete.scenario(sentiment=-10).query(area)["median_change"].item() <= -1.2
    replay = complete.tables["scenarios"].query(f"{area} and scenario == '2008'")
    assert -2.8 <= replay["median_change"].item() <= -1.9
    assert len(complete.tables["scenarios"].dropna()) == 22 * 3 * 5
