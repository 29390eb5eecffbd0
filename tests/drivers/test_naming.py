"""Names come from responses, never from positions."""

import zlib

import numpy as np
import pandas as pd
import pytest

from engine.demo import drivers as demo
from engine.drivers.naming import PATTERNS, Evidence, name_shocks

PLACES = [("mlt", 1), ("mlt", 2), ("mlt", 3), ("st", 1), ("st", 2), ("st", 3)]
ORDER = ["cost_push", "trend_budget", "productivity", "cycle_budget", "demand", "supply"]
SIGNS = np.array([1, -1, -1, 1, -1, 1])


@pytest.fixture
def evidence():
    """The paper's patterns, shuffled, and some upside down."""
    patterns = [PATTERNS[code] for code in ORDER]
    signs = pd.DataFrame([{**p.required, **p.supporting} for p in patterns]).mul(SIGNS, axis=0)
    shares = pd.DataFrame([{p.lead: 0.8} for p in patterns]).reindex(columns=signs.columns)
    return Evidence(signs.fillna(0), 0.5 + 0.49 * signs.fillna(0), shares.fillna(0.1))


def test_shuffled_and_inverted_shocks_find_their_names(evidence):
    naming = name_shocks(evidence, PLACES)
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
    first = name_shocks(evidence, PLACES).shocks.iloc[0]
    assert first["name"] == name
    assert reason in first["reason"]


def test_no_name_is_given_twice_or_without_its_variable(evidence):
    twins = Evidence(*(f.iloc[[0, 0, 2, 3, 4, 5]].reset_index(drop=True) for f in evidence))
    shocks = name_shocks(Evidence(*(f.drop(columns="fb") for f in twins)), PLACES).shocks
    assert list(shocks["shock"][:4]) == ["cost_push", "trend_2", "productivity", "cycle_1"]


def test_the_demo_economys_factors_are_recovered_under_their_true_names(on_demo):
    truth = demo.simulate(np.random.default_rng([0, zlib.crc32(demo.__name__.encode())])).factors
    found = on_demo.tables["factors"].pivot(index="period", columns="factor", values="identified")
    assert set(on_demo.shocks) == set(truth)
    for shock in on_demo.tables["shocks"].itertuples():
        correlation = np.corrcoef(found[shock.factor], truth[shock.shock]["1999":])[0, 1]
        assert correlation > (0.9 if shock.block == "st" else 0.7), shock.shock
