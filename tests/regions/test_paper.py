"""The paper's figures on real data, at draft effort."""

import numpy as np
import pytest

from engine import Dataset
from engine.regions import Settings, estimate
from engine.regions.inputs import prepare
from engine.regions.pairs import estimate_pairs, prior_means
from engine.regions.settings import PAPER_COUNTRIES
from tests.regions.direct import direct_mean


@pytest.fixture(scope="module")
def paper(europe):
    return estimate(europe, Settings(countries=PAPER_COUNTRIES, end="2014"))


def test_cohesion_and_its_peak(paper):
    cohesion = paper.tables["cohesion"].query("geo == 'Europe'").set_index("period")["cohesion"]
    assert list(cohesion[["1981", "2007", "2009"]]) == pytest.approx([0.47, 0.52, 0.69], abs=0.05)
    assert cohesion.idxmax() == "2009"


def test_the_main_conduit_is_ile_de_france(paper):
    assert list(paper.tables["conduits"]["geo"][:2]) == ["FR10", "ITC4"]


def test_similar_regions_are_more_in_step_and_more_so_after_2008(paper):
    terms = paper.tables["regression"].set_index("term")
    assert terms.loc["sectoral", "lower"] > 0
    yearly = paper.tables["yearly_regressions"].query("term == 'sectoral'").set_index("period")
    assert yearly.loc["2009":, "estimate"].mean() > yearly.loc[:"2007", "estimate"].mean()


def test_the_border_effect_of_the_1990s_needs_the_breaks_and_a_long_memory(paper, europe):
    def nineties(result):
        rows = result.tables["yearly_border_regressions"].query("term == 'country'")
        return rows.set_index("period").loc["1992":"1999", ["estimate", "lower"]].mean()

    kept = estimate(europe, paper.settings.replace(breaks="keep", forgetting_factor=0.99))
    assert nineties(paper)["lower"] < 0 < nineties(kept)["lower"]
    assert nineties(kept)["estimate"] == pytest.approx(0.063, abs=0.02)
    cohesion = kept.tables["cohesion"].query("geo == 'Europe'").set_index("period")["cohesion"]
    assert cohesion["2014"] > cohesion["2007"]


@pytest.mark.parametrize("folder", ["europe", "later"])
def test_no_region_that_closely_follows_its_country_scores_below_one_half(folder, request):
    growth = prepare(request.getfixturevalue(folder), Settings()).growth
    regions = [code for code in growth if len(code) == 4 and code[:2] in growth]
    close = [code for code in regions if growth[code].corr(growth[code[:2]]) >= 0.95]
    assert {"EL30", "ES51", "PT11"} < set(close)
    a, b = (growth.columns.get_indexer(codes) for codes in (close, [c[:2] for c in close]))
    for seed in range(3):
        assert np.nanmin(estimate_pairs(growth.to_numpy(), a, b, Settings(seed=seed)).mean) > 0.5


@pytest.mark.parametrize("region", ["EL30", "PT11"])
def test_the_gibbs_sampler_is_near_the_exact_posterior(europe, region):
    growth = prepare(europe, Settings(countries=region[:2])).growth[[region, region[:2]]]
    y = np.ascontiguousarray(growth)
    ours = estimate_pairs(y, np.array([0]), np.array([1]), Settings(effort="full")).mean[:, 0]
    prior = prior_means(y.T[None])[0].astype(float)
    exact = direct_mean(y, prior, 40_000, np.random.default_rng(0))
    assert np.abs(ours - exact).mean() < 0.06


def test_economies_grew_more_alike_since_1980(reference):
    result = estimate(Dataset.open(reference / "data" / "vintages" / "regions-1980-2015"))
    overall = result.tables["similarity"].query("sector == 'all'").set_index("period")["similarity"]
    assert overall["1981"] < overall["1999"] < overall["2014"]


def test_the_known_faults_of_the_data_are_left_out(europe):
    inputs = prepare(europe, Settings())
    years = inputs.left_out.groupby("geo")["years"].first()
    assert years[["DE11", "DEG0", "UKI3", "NO08", "TR10", "CH04", "AL01", "NO0B"]].tolist() == [
        "1991", "1992–1993", "1995", "2009–2022", "1981–2004", "1981–2008, 2022", "1997–2007",
        "all",
    ]  # fmt: skip
    assert len(inputs.gdp.columns) == 332
    assert inputs.growth.index[-1] == 2022
