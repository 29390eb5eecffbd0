"""The page's charts and sentences, without a browser."""

import numpy as np
import pytest

from dashboard.charts.marks import Bars, Line
from dashboard.components.model_page import Context
from dashboard.models.drivers.page import PAGE
from dashboard.models.drivers.view import View
from engine import SettingsError


def test_the_bars_add_up_to_the_change_that_the_headline_gives(on_europe):
    context = Context(on_europe, View(variable="pi", since="2021-01", until="2022-10"), None)
    chart = PAGE.cards["lately"].chart(context)
    inflation = on_europe.tables["series"].query("variable == 'pi'").set_index("period")["value"]
    change = inflation["2021-01":"2022-10"] - inflation["2021-01"]
    assert np.allclose(sum(bar.values for bar in chart.every(Bars)), change, atol=1e-3)
    assert np.allclose(chart.every(Line)[0].values, change, atol=1e-3)
    assert PAGE.headline(context).startswith(
        f"From January 2021 to October 2022, inflation rose by {change.iloc[-1]:.1f} percentage"
    )


def test_a_shock_without_a_name_is_called_unnamed(on_europe):
    shock = on_europe.tables["shocks"].query("standing == 'unnamed'").iloc[0]
    context = Context(on_europe, View(shock=shock["shock"]), None)
    assert f"the unnamed {shock['name'].lower()}" in PAGE.cards["responses"].chart(context).message
    assert "none of the paper's names" in PAGE.cards["lately"].chart(context).note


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
