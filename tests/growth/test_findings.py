"""What the model says it found, and the standing that it gives to it."""

import numpy as np
import pytest

from engine import Dataset, growth
from engine.findings import leaders
from engine.growth.findings import stress_findings
from engine.growth.result import model_of


@pytest.fixture(scope="module")
def seeds(europe):
    return [growth.estimate(europe, growth.Settings(seed=s, backtest=False)) for s in range(3)]


def test_findings_are_the_risk_table_as_published_percentages(simulated):
    row = simulated.tables["risk"].query("geo == 'DE' and horizon == 1").iloc[-1]
    for name in ("gar", "gis", "median"):
        found = simulated.findings.get(name, "DE")
        assert found.period == row["period"]
        assert found.value == pytest.approx(100 * np.expm1(row[name] / 100))
    scores = simulated.tables["backtest"].query("geo == 'DE' and horizon == 1 and quantile == 0.05")
    rate = scores.set_index("model").loc["factors", "hit_rate"]
    assert simulated.findings.get("breach_rate", "DE").value == pytest.approx(100 * rate)


def test_crossed_or_overconfident_forecasts_are_unreliable(seeds):
    result = seeds[0]
    quotable = {geo for geo, found in result.findings.named("gar").items() if found.quotable}
    assert quotable == {"DE", "FR"}
    spain = model_of(result, "ES")
    found = stress_findings(result, spain, spain.origin(None), 4, 0.05, np.zeros(5))
    assert {"crossed", "overconfident:18%"} <= set(found.get("contraction", "ES").caveats)


def test_no_seed_changes_who_is_named(seeds):
    changes = [result.findings.named("stress_change") for result in seeds]
    named = {each.geo for found in changes for each in leaders(found.values(), lowest=True)}
    assert len(named) <= 1
    assert not any(changes[0][geo].differs_from(changes[1][geo]) for geo in changes[0])
    assert all(0 < found.noise < 0.1 for found in changes[0].values())


def test_a_quarter_whose_gdp_is_in_the_workbook_is_not_forecast(reference):
    data = Dataset.open(reference / "data" / "vintages" / "2026-02")
    result = growth.estimate(data, growth.Settings(backtest=False))
    outcome = result.findings.get("outcome", "DE")
    assert (outcome.period, round(outcome.value, 1)) == ("2025-Q4", 0.3)
    assert result.findings.get("gar", "DE").period == "2026-Q1"


def test_factors_are_named_for_what_loads_on_them(seeds):
    themes = seeds[0].tables["themes"].query("geo == 'DE'")
    assert list(themes["group"]) == [
        "Industry",
        "Markets",
        "Prices",
        "Confidence",
        "Balance sheets",
    ]
    assert list(themes["factor"][themes["inverted"]]) == ["country_macro_1"]
