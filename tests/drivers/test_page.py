"""The page's charts and sentences, without a browser."""

import re

import numpy as np
import pytest

from dashboard.charts.marks import Bars, Line
from dashboard.components.model_page import Context
from dashboard.models.drivers.declaration import MODEL
from dashboard.models.drivers.page import PAGE
from dashboard.models.drivers.view import View
from engine import SettingsError, divergence
from tests.reader import faults_in, words_of

VIEWS = [
    {"variable": "pi", "by": "variable", "within": "st", "group": "macro", "series": "sc"},
    {"variable": "bd", "shock": "own_nd", "size": "unit", "horizon": 3, "since": "1990"},
    {"variable": "fd", "shock": "cycle_budget", "group": "factor", "within": "mlt", "mix": "0,0"},
    {"group": "economy", "factors": "identified", "until": "2009", "months": 1, "paths": "rx"},
]


def test_the_bars_add_up_to_the_change_that_the_headline_gives(on_europe):
    context = Context(on_europe, View(variable="pi", since="2021-01", until="2022-10"), None)
    chart = PAGE.cards["lately"].chart(context)
    inflation = on_europe.tables["series"].query("variable == 'pi'").set_index("period")["value"]
    inflation = 100 * np.expm1(inflation / 100)
    change = inflation["2021-01":"2022-10"] - inflation["2021-01"]
    assert np.allclose(sum(bar.values for bar in chart.every(Bars)), change, atol=1e-3)
    assert np.allclose(chart.every(Line)[0].values, change, atol=1e-3)
    assert PAGE.headline(context).startswith(
        f"From January 2021 to October 2022, inflation rose by {change.iloc[-1]:.1f} percentage"
    )


@pytest.mark.parametrize("until", ["2009-06", "2015", "2020-09", None])
def test_the_parts_that_the_headline_lists_add_up(on_later, until):
    said = PAGE.headline(Context(on_later, View(until=until), None)).replace("−", "-")
    total, *parts = map(float, re.findall(r"[-+]\d\.\d+", said))
    assert sum(parts) == pytest.approx(total, abs=0.005 * (len(parts) + 1) + 0.05 * abs(total))


def test_inflation_is_the_published_rate_on_every_card(on_europe, europe):
    context = Context(on_europe, View(variable="pi", series="pi"), None)
    published = europe.series("hicp_inflation")["2022-10"]
    for card, column in (("trend", "Inflation"), ("contributions", "Actual")):
        table = PAGE.cards[card].chart(context).table().set_index("Month")
        assert table.loc["2022-10", column] == pytest.approx(published)


def test_energy_prices_are_not_put_down_to_demand_alone(on_europe):
    said = PAGE.headline(
        Context(on_europe, View(variable="re", since="2020-03", until="2022-03"), None)
    )
    assert "the demand and energy shock" in said
    slump = PAGE.headline(
        Context(on_europe, View(variable="g", since="2020-01", until="2020-06"), None)
    )
    assert "output and jobs" in slump and "budget" not in slump


@pytest.mark.parametrize("data", ["on_europe", "on_later"])
def test_no_headline_or_briefing_names_a_numbered_shock(data, request):
    result = request.getfixturevalue(data)
    for variable in ("od", "nd", "bd", "g", "pi", "fb", "re"):
        for until in ("2009-06", "2015", "2020-09", None):
            context = Context(result, View(variable=variable, until=until, causes="named"), None)
            said, chart = PAGE.headline(context), PAGE.cards["lately"].chart(context)
            assert faults_in(said) == []
            assert not re.search(r"shock \d", " ".join([said, *chart.table()]))
            assert all(finding.quotable for finding in chart.findings)
    assert not result.findings.get("trend_2_push").quotable


def test_the_tile_gives_the_change_that_the_divergence_tile_gives(on_europe, europe):
    settings = divergence.Settings(countries="EA20", end="2023-11")
    change = divergence.estimate(europe, settings).findings.get("divergence_change")
    chart = MODEL.tile(on_europe).chart
    assert chart.findings[0] == on_europe.findings.get("change")
    assert chart.findings[0].period == change.period
    assert f"overall divergence fell by {-change.value:.0f}%" in chart.message
    assert chart.table()["Contribution"].sum() == pytest.approx(chart.findings[0].value)


@pytest.mark.parametrize("view", VIEWS)
def test_every_card_reads_well_on_real_data(on_later, later, view):
    context = Context(on_later, View(**view), None)
    for card in PAGE.cards.values():
        chart = PAGE.stamp(card.chart(context), on_later, later)
        assert [fault for text in words_of(chart) for fault in faults_in(text)] == []
        assert chart.message.endswith(".") and len(chart.table()) > 1


def test_a_shock_without_a_name_is_called_unnamed(on_europe):
    shock = on_europe.tables["shocks"].query("standing == 'unnamed'").iloc[0]
    context = Context(on_europe, View(shock=shock["shock"]), None)
    assert f"the unnamed {shock['name'].lower()}" in PAGE.cards["responses"].chart(context).message
    assert "has earned no name" in PAGE.cards["lately"].chart(context).note


@pytest.mark.parametrize(
    ("card", "view", "message"),
    [
        ("lately", {"since": "2020", "until": "2010"}, "must end after it starts"),
        ("lately", {"variable": "gdp"}, "no variable 'gdp'"),
        ("responses", {"shock": "oil"}, "no shock 'oil'"),
        ("mixer", {"mix": "1,1,1,1,1,1,1"}, "only 6 shocks"),
        ("mixer", {"paths": ""}, "at least one path"),
        ("trend", {"series": "od"}, "no euro-area variable"),
    ],
)
def test_a_faulty_address_is_explained(on_demo, card, view, message):
    with pytest.raises(SettingsError, match=message):
        PAGE.cards[card].chart(Context(on_demo, View(**view), None))
