"""Bagliano and Morana's figures, on real data."""

import pytest

from engine import divergence


@pytest.fixture(scope="module")
def result(europe):
    settings = divergence.Settings(countries="EA20", end="2023-11", overall_base="first_year")
    return divergence.estimate(europe, settings)


def test_mean_standard_deviations_are_the_papers(result):
    paper = {"rd": 5.91, "ld": 12.53, "nd": 1.55, "cd": 2.07, "fd": 6.76}
    assert result.paths().mean()[list(paper)].to_dict() == pytest.approx(paper, rel=0.03)


def test_the_three_that_differ_from_the_paper_match_an_independent_computation(result):
    independent = {"bd": 1.30, "sd": 16.19, "od": 1.00}
    found = result.paths().mean()[list(independent)].to_dict()
    assert found == pytest.approx(independent, rel=0.03)


@pytest.mark.parametrize(("measure", "paper"), [("gmd", 1.64), ("wsd", 1.05)])
def test_other_measures_of_inflation(result, measure, paper):
    assert result.paths(measure)["nd"].mean() == pytest.approx(paper, rel=0.03)


def test_episode_regression_of_inflation(result):
    rows = result.tables["regression"].query("indicator == 'nd'").set_index("term")
    found = [*rows.loc[["constant", "recession", "bust"], "estimate"], rows["r2"].iloc[0]]
    assert found == pytest.approx([1.222, -0.240, 0.574, 0.417], abs=0.02)


@pytest.mark.parametrize(("indicator", "geo", "paper"), [("rd", "IE", -0.81), ("nd", "LV", -0.12)])
def test_who_diverges_most(result, indicator, geo, paper):
    means = result.contributions(indicator).mean()
    assert means.idxmin() == geo
    assert means[geo] == pytest.approx(paper, rel=0.15)
