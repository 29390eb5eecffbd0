"""The paper's figures on the real data, 1999-Q1 to 2025-Q1."""

import pandas as pd
import pytest

from engine import countries, stance


@pytest.fixture(scope="module")
def result(europe):
    return stance.estimate(europe, stance.Settings(end="2025-Q1", chains=2, draws=200))


def median(result, variable, geo="EA"):
    return result.path(variable, geo)["median"]


@pytest.mark.parametrize(
    ("quarter", "least", "most"),
    [("2008Q3", 0.8, 3), ("2021Q1", -9, 0), ("2023Q4", 2, 4), ("2025Q1", 0.5, 2.7)],
)
def test_the_euro_areas_stance(result, quarter, least, most):
    assert least < median(result, "stance")[quarter] < most


def test_policy_was_tighter_for_slovakia_than_for_greece(result):
    assert median(result, "stance", "SK")["2023Q4"] > median(result, "stance", "EL")["2023Q4"]


def test_the_natural_rate_fell(result):
    natural = median(result, "r_star")
    assert 2 < natural["2001"].mean() - natural["2021"].mean() < 7


@pytest.mark.parametrize(("geo", "least"), [("EL", 12), ("PT", 4), ("IE", 4)])
def test_the_debt_crisis_is_in_the_yield_cycle(result, geo, least):
    assert median(result, "yield_cycle", geo)["2010":"2013"].max() > least


def test_the_rule_is_inertial(result):
    assert 0.75 < result.parameter_draws("rho_rule").mean() < 0.95


def test_noise_ranks_the_countries_as_in_the_paper(result, reference):
    file = reference / "papers" / "gonzalez-astudillo-vilan-2025-posterior-means.csv"
    ours = result.tables["parameters"].pivot(index="geo", columns="parameter", values="mean")
    agreement = pd.read_csv(file, index_col=0).T.corrwith(ours)
    assert (agreement[["sd_inflation", "sd_trend_output", "sd_yield_cycle"]] > 0.7).all()


def test_every_member_is_estimated_and_thin_data_is_flagged(result):
    assert set(result.geos) == set(countries.GROUPS["EA"])
    latest = result.tables["latest"].set_index("geo")
    assert list(latest.index[latest["unreliable"]]) == ["EE"]
    assert latest.loc["FI", "caveat"] == "core inflation only to 2022 Q4"
    assert "not yet a member" in latest.loc["BG", "caveat"]
    assert latest.loc["DE", "caveat"] == ""
    assert "The GDP weights of 2024 Q1 are carried forward." in result.notes
    assert result.path("stance", "HR")["member"].idxmax() == pd.Period("2023Q1")


def test_the_chains_end_in_the_mode_that_has_the_mass(result):
    """The other has 0.85 and 0.8."""
    assert result.parameter_draws("delta_y", "IT").mean() < 0.45
    assert result.parameter_draws("delta_u", "ES").mean() < 0.35


def test_estonia_has_no_stance_and_no_probability_to_quote(result):
    for name in ("stance", "probability_tight", "neutral_rate"):
        found = result.findings.named(name)
        assert [geo for geo, each in found.items() if "few_yields" in each.caveats] == ["EE"]
        assert not found["EE"].quotable
