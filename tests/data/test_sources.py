"""Our list of sources against what the providers publish, and the choice among their answers."""

import gzip
import json
import re
import time
from dataclasses import replace

import pandas as pd
import pytest

from engine import Dataset, countries
from engine.data.catalogue import CATALOGUE
from engine.data.providers.sources import load_sources
from tests.data.replay import QUICK, Replay, address_of, assert_holds, recent, zipped

PLACES = [*countries.GROUPS["EA"], "EA"]
SOURCES = load_sources()
REQUESTS = {
    f"{name} {number} {request.dataset}": (SOURCES.providers[attempt.provider], request)
    for name, source in SOURCES.series.items()
    for number, attempt in enumerate(source.attempts)
    for request in filter(None, [attempt, attempt.gaps, attempt.levels])
}
THIS_YEAR = pd.Timestamp.today().year
REGIONS = recent(["AT13", "DE11"], "Y", THIS_YEAR - 1997, lag=3)


@pytest.fixture(scope="module")
def everything():
    """A server, not started, with a value of every series in each era of its keys."""
    years = {"Y": ["2020"], "Q": ["2005-Q1", "2020-Q1"], "M": ["2005-01", "2020-01", "2020-02"]}
    series = {
        name: pd.DataFrame(
            [(geo, period, 1.0) for geo in ("DE", "EA") for period in years[entry.frequency]],
            columns=["geo", "period", "value"],
        )
        for name, entry in CATALOGUE.items()
    }
    server = Replay(series, {"nuts0.geojson": b"{}", "nuts2.geojson": b"{}"})
    yield server
    server.server_close()


def has_values(server, url):
    reply = server.reply(url.removeprefix("https://"))
    if isinstance(reply, tuple):
        return reply[0] == 302
    return not (reply.startswith(b'{"class"') and json.loads(reply)["value"] == {})


def slips(request):
    """The request with one thing wrong: its dataset, a code, or the number of positions."""
    positions = request.key.split(".") if request.key else []
    for at, position in enumerate(positions):
        wrong = [
            *positions[:at],
            re.sub("[^=]*$", "NONSENSE", position, count=1),
            *positions[at + 1 :],
        ]
        yield request.model_copy(update={"key": ".".join(wrong)})
    if not re.search(r"\.(csv|xlsx)$", request.key):  # there the dataset is only a title
        yield request.model_copy(update={"dataset": "NONSENSE"})
    if positions:
        yield request.model_copy(update={"key": f"{request.key}.x=1"})


@pytest.mark.parametrize("name", REQUESTS)
def test_every_request_is_one_that_its_provider_knows_and_a_slip_is_refused(name, everything):
    provider, request = REQUESTS[name]
    for url in (*provider.urls(request), *provider.urls(request, probing=True)):
        assert has_values(everything, url), url
        assert "?" not in url or not has_values(everything, f"{url}&colour=red")
    if "AMECO" not in name:  # whose address names no series
        assert [
            u for s in slips(request) for u in provider.urls(s) if has_values(everything, u)
        ] == []


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("regional_gdp", "versions=", "version="),
        ("regional_gdp", "territorial.", "urban.jrc."),
        ("share_prices", "SHARE.IX.....", "SHARE......."),
        ("hicp_inflation", "TOTAL", "CP00"),
        ("ciss", "SS_CIN", "SS_CI"),
    ],
)
def test_known_mistakes_are_refused(name, right, wrong, everything):
    assert not has_values(everything, address_of(name).replace(right, wrong))


@pytest.mark.parametrize(
    ("name", "file", "period", "value"),
    [
        ("unemployment_rate", "replies/eurostat_une_rt_m.csv", "2026-08", 6.4),
        ("oecd_short_rate", "replies/oecd_finmark_ir3tib.csv", "2026-Q3", 2.5245),
        ("ciss", "replies/ecb_ciss_new_daily.csv.gz", "2020-03", 0.524759),
        ("ff_momentum", "replies/french_Europe_MOM_Factor_2020.csv", "1990-11", 2.45),
        ("gold_price", "replies/datasets_gold_monthly.csv", "2026-06", 4228),
        ("eurocoin", "bancaditalia_ecoin_realtime.xlsx", "2008-12", None),
    ],
)
def test_recorded_replies_give_their_values(
    name, file, period, value, providers, fetch, folder, reference, europe
):
    content = (reference / "data" / "formats" / file).read_bytes()
    content = zipped({"Europe_MOM_Factor.csv": content}) if "french" in file else content
    providers({}, names=[name]).faults[re.escape(address_of(name))] = content
    assert fetch()[name].answered
    expected = value or europe.rows(name).set_index("period")["value"][period]
    found = Dataset.open(folder).rows(name).set_index(["geo", "period"])["value"]
    assert found["EA", period] == pytest.approx(expected, abs=1e-4)


def test_the_everyday_series_arrive_with_the_euro_area_and_without_forecasts(
    providers, fetch, folder
):
    annual = ("government_debt", "government_balance", "current_account_balance")
    series = {
        **{name: recent(PLACES, "Y", 8, level=n) for n, name in enumerate(annual)},
        "official_output_gap": recent(PLACES, "Y", 8, level=-10),
        "economic_sentiment": recent(PLACES, level=90),
        "deposit_rate": recent(["EA"]),
    }
    server = providers(series, names=series)
    assert {outcome.state for outcome in fetch().values()} == {"ok"}
    for name, rows in series.items():
        assert_holds(folder, name, rows)
    server.faults["ameco"] = [zipped({"AMECO6.CSV": "a,b\n1,2\n"}), gzip.compress(b"CODE")]
    for words in ("not a table with a column CODE", "not a zip that holds AMECO6.CSV"):
        assert words in fetch()["official_output_gap"].detail


def test_euribor_falls_back_on_the_oecd(providers, fetch, folder):
    rates = recent(["EA", "US"])
    providers({"oecd_short_rate": rates}, names=["euribor_3m"])
    assert fetch()["euribor_3m"][1:3] == ("OECD", "ok")
    assert_holds(folder, "euribor_3m", rates[rates["geo"] == "EA"])


def test_of_two_short_series_the_longer_is_taken(providers, fetch, folder):
    server = providers({"yield_10y": recent(["HR"], length=30)}, names=["yield_10y"])
    server.faults["IRS"] = server.reply(address_of("yield_10y"))
    longer = server.series["yield_10y"] = recent(["HR"], length=200)
    fetch()
    assert_holds(folder, "yield_10y", longer)


def test_a_frozen_long_series_is_kept_for_its_history_but_called_overdue(providers, fetch, folder):
    server = providers({"oecd_cpi": recent(["DE"], "Q", 8)}, names=["oecd_cpi"])
    server.faults["C2018"] = server.reply(address_of("oecd_cpi"))
    frozen = server.series["oecd_cpi"] = recent(["DE"], "Q", 260, lag=6)
    assert fetch()["oecd_cpi"].state == "stale"
    assert_holds(folder, "oecd_cpi", frozen)


def test_a_failed_request_for_the_gaps_costs_only_the_gaps(providers, fetch, folder):
    rates = recent(["EA"], length=240)
    server = providers({"overnight_rate": rates[:-1]}, names=["overnight_rate"])
    server.faults["EON/"] = [504, 504, 504, None, 504, 504, 504]
    outcome = fetch()["overnight_rate"]
    assert (outcome.state, "earlier periods did not come" in outcome.detail) == ("incomplete", True)
    assert_holds(folder, "overnight_rate", rates[:-1].query("period >= '2019-10'"))
    fetch()
    server.series["overnight_rate"] = rates
    fetch()
    assert_holds(folder, "overnight_rate", rates)


def test_the_oecd_is_asked_slowly_and_waited_for_once(providers, fetch):
    series = {"wages": recent(["EA"], "Q"), "share_prices": recent(PLACES)}
    server, times = providers(series, names=series), []
    usual = [429, server.reply(address_of("share_prices")), server.reply(address_of("wages"))]
    server.faults["oecd"] = lambda request: (times.append(time.monotonic()), usual.pop(0))[1]
    outcomes = fetch(replace(QUICK, spacing=0.2, cooldown=0.4))
    assert [outcome[1:3] for outcome in outcomes.values()] == [("OECD", "ok")] * 2
    assert (times[1] - times[0] >= 0.4, times[2] - times[1] >= 0.2) == (True, True)


def test_eurolens_names_itself_except_to_fred(providers, fetch):
    server, agents = providers({}, names=["ea-md-qd", "energy_prices"]), {}
    server.faults[""] = lambda request: agents.update({request.path[1:5]: request.headers}) or 404
    fetch()
    names = {host: headers["User-Agent"].partition("/")[0] for host, headers in agents.items()}
    assert names == {"zeno": "Eurolens", "fred": "python-httpx"}


def shapes(*codes):
    square = {"type": "Polygon", "coordinates": [[[9, 48], [9, 49], [10, 49], [9, 48]]]}
    features = [
        {"type": "Feature", "properties": {"NUTS_ID": c}, "geometry": square} for c in codes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def test_when_nuts_2021_is_withdrawn_everything_moves_to_2024(providers, fetch, folder):
    names = ["regional_gdp", "employment_industry"]
    files = {
        "nuts2-2021.geojson": shapes("AT13", "DE11"),
        "nuts2-2024.geojson": shapes("AT13", "DE12"),
    }
    server = providers(dict.fromkeys(names, REGIONS), files, names=[*names, "nuts2"])

    def regions():
        fetch()
        data = Dataset.open(folder)
        drawn = [shape["properties"]["NUTS_ID"] for shape in data.boundaries("nuts2")["features"]]
        return {tuple(drawn), *(tuple(data.rows(name)["geo"].unique()) for name in names)}

    assert regions() == {("AT13", "DE11")}
    server.nuts_versions = ("2024", "2027")
    server.series = dict.fromkeys(names, REGIONS.replace("DE11", "DE12"))
    assert regions() == {("AT13", "DE12")}
    server.faults["ardeco"] = 404
    assert regions() == {("AT13", "DE12")}


def test_eurostat_stands_in_for_ardeco_in_money_but_never_displaces_it(providers, fetch, folder):
    server = providers({"regional_gdp": REGIONS}, names=["regional_gdp"])
    server.faults["ardeco"] = 404
    assert fetch()["regional_gdp"][1:3] == ("Eurostat", "ok")
    assert_holds(folder, "regional_gdp", REGIONS[REGIONS["period"] >= "2000"])
    for faults in ({}, {"ardeco": 404}):
        server.faults = faults
        fetch()
        assert_holds(folder, "regional_gdp", REGIONS)
