"""The paper's figures on real data, at draft effort."""

import pytest

from engine import Dataset
from engine.regions import Settings, estimate
from engine.regions.inputs import prepare
from engine.regions.settings import PAPER_COUNTRIES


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
