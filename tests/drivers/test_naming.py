"""Names come from responses, never from positions."""

import zlib

import numpy as np
import pandas as pd
import pytest

from engine.demo import drivers as demo
from engine.drivers.evidence import Evidence
from engine.drivers.naming import name_shocks
from engine.drivers.patterns import PATTERNS

PLACES = [("mlt", 1), ("mlt", 2), ("mlt", 3), ("st", 1), ("st", 2), ("st", 3)]
ORDER = ["cost_push", "trend_budget", "productivity", "cycle_budget", "demand", "supply"]
SIGNS = np.array([1, -1, -1, 1, -1, 1])


@pytest.fixture
def evidence():
    """The paper's patterns, shuffled, and some upside down."""
    patterns = [PATTERNS[code] for code in ORDER]
    signs = pd.DataFrame([{**p.required, **p.supporting} for p in patterns]).mul(SIGNS, axis=0)
    shares = pd.DataFrame([{p.lead: 0.8} for p in patterns]).reindex(columns=signs.columns)
    signs, shares = signs.fillna(0), shares.fillna(0.1)
    return Evidence(signs, 0.5 + 0.49 * signs, shares, shares / 2 - 0.05)


def reruns():
    """Fourteen variables left out and six ends moved, with every name holding."""
    keys = [("left_out", k) for k in range(14)] + [("end", k) for k in range(6)]
    return pd.DataFrame([ORDER] * 20, pd.MultiIndex.from_tuples(keys, names=["kind", "change"]))


def test_shuffled_and_inverted_shocks_find_their_names(evidence):
    naming = name_shocks(evidence, PLACES, reruns())
    assert list(naming.shocks["shock"]) == ORDER
    assert (naming.signs == SIGNS).all()
    assert set(naming.shocks["standing"]) == {"firm"}
    assert ((naming.evidence["rises"] - 0.5) * naming.evidence["expected"] >= 0).all()


@pytest.mark.parametrize(
    ("frame", "variable", "value", "name", "reason"),
    [
        ("rises", "g", 0.8, "Trend shock 1", "GDP growth rises in 80% of the draws"),
        ("rises", "g", 0.4, "Trend shock 1", "GDP growth falls in only 60% of the draws"),
        ("rises", "pi", 0.8, "Trend shock 1", "inflation rises in only 80% of the draws"),
        ("share", "pi", 0.2, "Trend shock 1", "only 20% of what the trend shocks explain"),
        ("rises", "g", 0.2, "Cost push (tentative)", "GDP growth falls in only 80%"),
        ("rises", "rm", 0.95, "Cost push (tentative)", "real money growth rises in 95%"),
    ],
)
def test_a_name_that_is_not_earned_is_withheld(evidence, frame, variable, value, name, reason):
    getattr(evidence, frame).loc[0, variable] = value
    first = name_shocks(evidence, PLACES, reruns()).shocks.iloc[0]
    assert first["name"] == name
    assert reason in first["reason"]


def test_no_name_is_given_twice_or_without_its_variable(evidence):
    twins = Evidence(*(f.iloc[[0, 0, 2, 3, 4, 5]].reset_index(drop=True) for f in evidence))
    twins.share.loc[3, "u"] = twins.share_of_total.loc[3, "u"] = 0.4
    earned = reruns().replace("cycle_budget", "output_and_jobs")
    shocks = name_shocks(Evidence(*(f.drop(columns="fb") for f in twins)), PLACES, earned).shocks
    assert list(shocks["shock"][:4]) == ["cost_push", "trend_2", "productivity", "output_and_jobs"]


@pytest.mark.parametrize(
    ("lost", "likeness", "standing", "reason"),
    [
        (slice(2), 0.7, "firm", "It raises inflation"),
        (slice(3), 1, "tentative", "holds in only 17 of the 20 re-runs"),
        (slice(11), 1, "unnamed", "holds in only 9 of the 20 re-runs"),
        (slice(16, 20), 1, "unnamed", "fails at 4 of 6 earlier end dates"),
        (slice(0), 0.69, "unnamed", "correlates only 0.69 with that of the reference"),
    ],
)
def test_the_reruns_and_the_reference_set_the_standing(evidence, lost, likeness, standing, reason):
    earned = reruns()
    earned.iloc[lost, 0] = "productivity"
    shocks = name_shocks(evidence, PLACES, earned, [likeness, 1, 1, 1, 1, 1]).shocks
    assert list(shocks["standing"]) == [standing] + ["firm"] * 5
    assert reason in shocks["reason"][0]


def test_shocks_are_named_for_what_they_move(on_europe, on_demo):
    assert on_europe.shocks["demand"] == "Demand and energy"
    assert not any("budget" in name.lower() for name in on_europe.shocks.values())
    assert on_europe.variance_decomposition("fb").loc[12, "output_and_jobs"] < 0.05
    assert on_demo.variance_decomposition("fb").loc[12, "cycle_budget"] > 0.25


def test_the_papers_sixth_shock_answers_to_both_its_codes(on_europe):
    old, new = "cycle_budget", "output_and_jobs"
    assert on_europe.responses("u", old).equals(on_europe.responses("u", new))
    assert on_europe.scenario({old: 1})["u"].equals(on_europe.scenario({new: 1})["u"])


def test_the_demo_economys_factors_are_recovered_under_their_true_names(on_demo):
    truth = demo.simulate(np.random.default_rng([0, zlib.crc32(demo.__name__.encode())])).factors
    found = on_demo.tables["factors"].pivot(index="period", columns="factor", values="identified")
    assert set(on_demo.shocks) == set(truth)
    for shock in on_demo.tables["shocks"].itertuples():
        correlation = np.corrcoef(found[shock.factor], truth[shock.shock]["1999":])[0, 1]
        assert correlation > (0.9 if shock.block == "st" else 0.7), shock.shock
