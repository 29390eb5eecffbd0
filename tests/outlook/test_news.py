"""Why the outlook changed."""

import pytest

from engine import outlook
from engine.outlook.forecast import Forecast
from engine.outlook.news import news
from engine.outlook.sample import cut, read_frames


def until(last):
    return lambda frame: frame.loc[:last]


def causes(table):
    return set(table["cause"][table["effect"].abs() > 1e-6])


def revised(frame):
    frame.loc["2025Q3":, "DE"] *= 1.01
    return frame


def test_the_causes_add_up_to_the_change_in_each_median(changed):
    before = changed(
        real_gdp=until("2025Q3"),
        economic_sentiment=until("2025-11"),
        share_prices=until("2025-09"),
        industrial_production=until("2025-08"),
    )
    after = changed(real_gdp=revised)
    table = news(before, after)
    old, new = (
        Forecast.of(cut(read_frames(data, []), outlook.Settings()))
        .table()
        .query("horizon != 'year'")
        .set_index(["geo", "period"])["median"]
        for data in (before, after)
    )
    sums = table.groupby(["geo", "period"])["effect"].sum()
    assert set(table["period"]) == {"2026-Q1", "2026-Q2", "2026-Q3"}
    assert sums.to_numpy() == pytest.approx((new - old)[sums.index].to_numpy())
    assert causes(table) == {"revisions", "surveys", "shares", "production", "gdp"}


@pytest.mark.parametrize(
    ("earlier", "expected"),
    [
        ({}, set()),
        ({"economic_sentiment": until("2026-01")}, {"surveys"}),
        ({"share_prices": until("2025-11")}, {"shares"}),
        ({"industrial_production": None}, {"production"}),
        ({"real_gdp": until("2025Q3")}, {"gdp"}),
        ({"real_gdp": revised}, {"revisions"}),
        ({"share_prices": lambda frame: 3 * frame.loc[:"2025-11"]}, {"shares"}),
    ],
)
def test_one_release_is_the_only_cause(changed, earlier, expected):
    assert causes(news(changed(**earlier), changed())) == expected
