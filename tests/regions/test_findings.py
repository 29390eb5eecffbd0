"""The findings are the tables' numbers, and their noise is what another seed does."""

import numpy as np
import pytest

from engine.findings import leaders
from engine.regions import estimate, findings
from engine.regions.inputs import prepare


def test_the_stored_findings_are_the_latest_years(some_countries):
    stored, latest = some_countries.findings, some_countries.synchronisation().loc[2024]
    cohesion = some_countries.tables["cohesion"].set_index(["geo", "period"])["cohesion"]
    assert {geo: each.value for geo, each in stored.named("cohesion").items()} == {
        geo: cohesion[geo, "2024"] for geo in ("Europe", "AT", "ES", "NL", "SK")
    }
    assert stored.get("with_europe", "SK").value == pytest.approx(latest.filter(like="SK").mean())
    assert stored.get("with_europe", "LU").value == latest["LU00"]


def test_a_country_whose_data_ends_early_keeps_its_own_year(levels, dataset):
    levels.loc["2011":, "BE10":] = np.nan
    stored = estimate(dataset(levels.drop(columns="AT13"))).findings
    assert stored.get("cohesion", "BE").period == stored.get("with_europe", "BE").period == "2010"
    assert stored.get("cohesion", "AT").period == "2014"
    assert stored.get("cohesion", "AT").standing == "provisional"
    assert stored.get("cohesion", "BE").standing == "sound"


def test_a_copy_scores_above_one_half_but_below_one_and_noise_below_one_half(some_countries):
    scale = some_countries.tables["scale"]
    assert scale["own_copy"].between(0.5, 0.95).all()
    assert 0.3 < scale["unrelated"].mean() < 0.5


def test_the_correlation_is_that_of_the_growth_rates(some_countries, economy):
    growth = prepare(economy, some_countries.settings).growth
    found = some_countries.correlation("ES")
    np.testing.assert_allclose(found, growth[found.index].corrwith(growth["ES"]), atol=6e-4)


def test_three_seeds_name_the_same_places_or_none(three_seeds):
    for ranking in (
        findings.conduits,
        findings.average_cohesions,
        lambda result: findings.partners(result, "ES30"),
        lambda result: findings.partners(result, "AT"),
        lambda result: result.findings.named("with_europe").values(),
    ):
        named = {each.geo for result in three_seeds for each in leaders(ranking(result))}
        assert len(named) <= 1
    assert leaders(findings.conduits(three_seeds[0]))


def test_the_noise_covers_what_another_seed_does(three_seeds):
    pairs = zip(three_seeds[0].findings, three_seeds[1].findings, strict=True)
    gaps = [(a.value - b.value) / np.hypot(a.noise, b.noise) for a, b in pairs if a.noise]
    assert 0.1 < np.sqrt(np.mean(np.square(gaps))) < 1.3
