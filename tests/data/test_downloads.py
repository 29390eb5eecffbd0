"""The real client against a loopback server that plays the providers and their faults."""

import gzip
import json
import ssl
import threading

import pytest

from engine import DataError, Dataset, SettingsError, countries
from engine.data import layers
from engine.data.catalogue import CATALOGUE
from engine.data.providers.client import Cancelled, Timeouts
from engine.data.providers.sources import load_sources
from engine.data.providers.updating import check, last_update, update
from tests.certificates import self_signed
from tests.data.replay import QUEUED, QUICK, Replay, address_of, assert_holds, recent

PLACES = [*countries.GROUPS["EA"], "EA"]
SERIES = {
    "hicp_inflation": recent(PLACES),
    "real_gdp": recent(PLACES, "Q"),
    "m3": recent(["EA"]),
    "eur_usd": recent(["EA"]),
    "share_prices": recent([geo for geo in PLACES if geo not in ("EA", "CY")]),
    "wages": recent(["EA"], "Q"),
    "regional_gdp": recent(["AT13", "DE11"], "Y", 5, lag=3),
    "gscpi": recent(["EA"]),
}


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path: path.read_bytes() for path in files}


def test_each_reply_gives_its_values_and_its_source(providers, fetch, folder):
    providers(SERIES, names=SERIES)
    assert {outcome.state for outcome in fetch().values()} == {"ok"}
    for name, rows in SERIES.items():
        assert_holds(folder, name, rows)  # so no forecast years, other levels or retired areas
    sources = Dataset.open(folder).sources.set_index(["series", "geo"])
    assert sources.loc[("real_gdp", ""), "provider"] == "Eurostat"
    assert sources.loc[("real_gdp", "EA"), "note"] == "Euro area: EA21"
    assert len(last_update(folder)[1]) == len(SERIES)
    layer = folder / "downloads" / "0001"
    for digest in layers.read_record(layer)["replies"].values():
        assert gzip.decompress((layer / "replies" / f"{digest}.gz").read_bytes())


def test_only_series_without_an_open_source_are_upload_only():
    assert CATALOGUE.keys() - load_sources().series.keys() == {
        *("vstoxx", "financial_stress_index"),
        *("shadow_rate_wu_xia", "shadow_rate_krippner"),
    }


def test_rates_are_joined_across_their_gaps(providers, fetch, folder):
    rates = {name: recent(["EA"], length=420) for name in ("policy_rate", "overnight_rate")}
    providers(rates, names=rates)
    fetch()
    for name, rows in rates.items():
        assert_holds(folder, name, rows)


@pytest.mark.parametrize(
    ("fault", "state", "words", "tries"),
    [
        (404, "empty", "nothing under this key", 1),
        (b"", "empty", "empty reply", 1),
        (b"KEY,TIME_PERIOD,OBS_VALUE\nM3,2024-01,\n", "empty", "no values", 1),
        (400, "refused", "HTTP 400", 1),
        (413, "too large", "too large", 1),
        ((200, b"x", {"Content-Length": 300_000_000}), "too large", "200 MB", 1),
        (501, "unavailable", "HTTP 501", 1),
        (503, "unavailable", "HTTP 503", 3),
        (lambda request: None, "unavailable", "broke off", 3),
        (
            (200, b"TIME_PERIOD,OBS_VALUE\n2024-01,1", {"Content-Length": 99}),
            "unavailable",
            "broke",
            3,
        ),
        ((429, b"", {"Retry-After": 600}), "throttled", "in 10 min", 1),
        ((429, b"", {"Retry-After": 0}), "throttled", "in 1 min", 1),
        ((403, b"", {"cf-mitigated": "challenge"}), "throttled", "for a robot's", 1),
        (b"<html><title>Access denied</title></html>", "wrong format", "Access denied", 1),
        (b"\x1f\x8b\x08cut short", "wrong format", "cannot be unpacked", 1),
        (b"TIME_PERIOD,OBS_VALUE\n2024-01,1\n2024-01,2\n", "wrong format", "given twice", 1),
        (b"TIME_PERIOD,OBS_VALUE\n2023,1\n2024,2\n", "wrong format", "not monthly", 1),
        ((302, b"", {"Location": "/BSI/again"}), "unavailable", "circles", 5),
    ],
)
def test_a_failing_source_loses_only_its_series(
    providers, fetch, folder, fault, state, words, tries
):
    server = providers(SERIES, names=["m3", "wages"])
    server.faults["BSI"] = fault
    outcome = fetch()["m3"]
    assert (outcome.state, server.count("BSI")) == (state, tries)
    assert words in outcome.detail
    assert Dataset.open(folder).names == ("wages",)


def test_a_passing_fault_is_tried_again(providers, fetch, folder):
    providers(SERIES, names=["m3"]).faults["BSI"] = [503, lambda request: None]
    assert fetch()["m3"].state == "ok"
    assert_holds(folder, "m3", SERIES["m3"])


def test_silence_times_out_and_a_silent_host_is_given_up(providers, fetch):
    server = providers(SERIES, names=["m3", "ciss", "sovciss", "clifs"])
    server.faults["ecb"] = server.hang
    outcomes = fetch(Timeouts(silence=0.3, retries=()))
    assert all("did not answer in time" in outcome.detail for outcome in outcomes.values())
    assert server.count("ecb") == 2


def test_a_host_that_throttles_is_not_asked_again(providers, fetch):
    server = providers(SERIES, names=["share_prices", "oecd_cpi", "oecd_real_gdp"])
    server.faults["oecd"] = 429
    assert {outcome.state for outcome in fetch().values()} == {"throttled"}
    assert server.count("oecd") == 2, "once more after the wait"


@pytest.mark.parametrize(
    ("name", "broken", "provider"),
    [
        ("hicp_inflation", "sdmx/2.1", "Eurostat"),
        ("hicp_inflation", "eurostat", "ECB"),
        ("eur_usd", "ecb", "FRED"),
        ("regional_gdp", "MIO_EUR2015", "European Commission (ARDECO)"),
        ("gscpi", "xlsx", "Federal Reserve Bank of New York"),
    ],
)
def test_fallbacks_give_the_same_values(providers, fetch, folder, name, broken, provider):
    providers(SERIES, names=[name]).faults[broken] = 500
    assert fetch()[name][1:3] == (provider, "ok")
    assert_holds(folder, name, SERIES[name])


def test_recorded_replies_without_data_are_told_apart(providers, fetch, reference):
    server = providers(SERIES, names=["real_gdp"])
    for file, state in [
        ("eurostat_jsonstat_empty_200.json", "empty"),
        ("eurostat_legacy_queued_footer_2015.xml", "wrong format"),
    ]:
        server.faults["namq"] = (reference / "data" / "formats" / file).read_bytes()
        assert fetch()["real_gdp"].state == state
    assert server.count("diss-web") == 0


def test_eurostats_queue_is_waited_for(providers, fetch, folder):
    server = providers(SERIES, names=["real_gdp"])
    statuses = ["SUBMITTED", "EXPIRED", "PROCESSING", "AVAILABLE"]
    server.faults = {
        "namq": QUEUED,
        "async/status/6e3f-41aa": [
            f"<a:status><a:status>{s}</a:status></a:status>" for s in statuses
        ],
        "async/data/6e3f-41aa": gzip.compress(server.reply(address_of("real_gdp"))),
    }
    assert fetch()["real_gdp"].state == "ok"
    assert server.count("namq") == 2
    assert_holds(folder, "real_gdp", SERIES["real_gdp"])


def test_json_stat_is_asked_again_when_it_says_so(providers, fetch):
    later = json.dumps({"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Try later"}})
    providers(SERIES, names=["real_gdp"]).faults = {"sdmx": 500, "statistics": [later, later]}
    assert fetch()["real_gdp"].state == "ok"


@pytest.mark.parametrize(("status", "words"), [("PROCESSING", "still queued"), ("ERROR", "ERROR")])
def test_a_queue_that_never_delivers_is_left(providers, fetch, status, words):
    server = providers(SERIES, names=["real_gdp"])
    server.faults = {"async": f"<status>{status}</status>", "sdmx": QUEUED, "statistics": 404}
    outcome = fetch(Timeouts(poll=0.05, queue=0.5))["real_gdp"]
    assert outcome.state == "queued"
    assert words in outcome.detail


def test_a_frozen_dataset_gives_way_to_a_fresh_fallback(providers, fetch, folder):
    server = providers({"eur_usd": recent(["EA"], lag=14)}, names=["eur_usd"])
    assert fetch()["eur_usd"].state == "stale"
    frozen = server.reply(address_of("eur_usd"))
    server.series, server.faults = SERIES, {"EXR": frozen}
    assert fetch()["eur_usd"][1:3] == ("FRED", "ok")


def test_a_country_that_drops_out_is_named_and_keeps_its_values(providers, fetch, folder):
    server = providers(SERIES, names=["real_gdp"])
    fetch()
    new = SERIES["real_gdp"].assign(value=lambda rows: rows["value"] * (1 + (rows["geo"] < "FR")))
    cut = (new["geo"] == "IT") | ((new["geo"] == "PT") & (new["period"] == new["period"].max()))
    server.series = {"real_gdp": new[~cut]}
    outcome = fetch()["real_gdp"]
    assert outcome.state == "incomplete"
    assert "Nothing for Italy" in outcome.detail
    assert "more for Italy and Portugal" in outcome.detail
    assert_holds(folder, "real_gdp", new)


def test_zeros_for_unpublished_index_values_are_dropped(providers, fetch, folder):
    rows = SERIES["wages"]
    providers({"wages": rows.assign(value=[0, *rows["value"][1:]])}, names=["wages"])
    fetch()
    assert_holds(folder, "wages", rows[1:])


def test_a_failure_keeps_the_earlier_download(providers, fetch, folder):
    server = providers(SERIES, names=["m3", "wages"])
    fetch()
    server.faults["BSI"] = 500
    for _ in range(2):
        assert "earlier download is kept" in fetch()["m3"].detail
    assert_holds(folder, "m3", SERIES["m3"])
    assert [layer.name for layer in layers.numbered(folder, "downloads")] == ["0002", "0003"]
    before, server.faults[""] = snapshot(folder), 500
    fetch()
    assert snapshot(folder) == before


def test_cancelling_or_a_full_disk_changes_nothing(providers, fetch, folder, monkeypatch):
    server = providers(SERIES, names=["m3", "wages"])
    fetch()
    before, stop = snapshot(folder), threading.Event()
    server.faults["BSI"] = [lambda request: (stop.set(), server.hang(request))[1]]
    with pytest.raises(Cancelled):
        update(folder, stop=stop, timeouts=QUICK)
    assert snapshot(folder) == before

    def full(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", full)
        with pytest.raises(DataError, match=r"No space left on device\. Its data is unchanged"):
            fetch()
    assert snapshot(folder) == before
    assert fetch()["m3"].state == "ok"


def test_two_updates_do_not_run_at_once(providers, fetch, folder):
    providers(SERIES, names=["m3"])
    with layers.writing(folder, "downloads"), pytest.raises(DataError, match="under way"):
        fetch()


def test_own_files_are_untouched_and_take_precedence(providers, fetch, folder):
    folder.mkdir()
    (folder / "series.csv").write_text("series,geo,period,value\nreal_gdp,DE,2020-Q1,7\n")
    before = snapshot(folder)
    providers(SERIES, names=["real_gdp"])
    fetch()
    assert before.items() <= snapshot(folder).items()
    data = Dataset.open(folder)
    assert data.series("real_gdp", "DE").dropna().tolist() == [7]
    assert data.wide("real_gdp").shape[1] == len(PLACES)
    assert data.providers(["real_gdp"]) == ("Eurostat", "Own data")


def test_a_release_that_fails_its_checksum_is_refused(providers, fetch):
    providers({}, names=["ea-md-qd"]).faults["/content"] = b"PK\x03\x04 tampered"
    assert "checksum" in fetch()["ea-md-qd"].detail


def test_check_asks_for_little_and_writes_nothing(providers, eurolens, folder):
    server = providers(
        {**SERIES, "ciss": recent(["EA"])}, names=["m3", "ciss", "clifs", "ea-md-qd"]
    )
    ran = eurolens("fetch", "--check", "--data", folder)
    assert ran.code == 0
    states = dict(line.split()[1::-1] for line in ran.out.splitlines()[:4])
    assert states == {"m3": "ok", "ciss": "ok", "clifs": "empty", "ea-md-qd": "ok"}
    assert "3 of 4 sources answered" in ran.out
    assert server.count("lastNObservations=1") == 3
    assert server.count("/content") == 0
    assert not folder.exists()


def test_when_nothing_answers_the_command_fails_in_one_line(providers, eurolens, folder):
    providers({}, names=["m3"])
    ran = eurolens("fetch", "--data", folder)
    assert ran.code == 2
    assert ran.err.count("\n") == 1
    assert "None of 1 sources answered" in ran.err


def test_requests_go_through_the_proxy(providers, fetch, monkeypatch):
    server = providers(SERIES, names=["m3"])
    with Replay(SERIES) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        assert fetch()["m3"].state == "ok"
        proxy.faults[""] = 407
        assert "proxy wants a login" in fetch()["m3"].detail
    assert (len(proxy.asked), len(server.asked)) == (2, 0)


def test_a_company_certificate_must_be_named_to_be_trusted(providers, monkeypatch, tmp_path):
    certificate, key = self_signed(tmp_path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    providers(SERIES, names=["m3"])
    secure = Replay(SERIES)
    secure.socket = context.wrap_socket(secure.socket, server_side=True)
    with secure:
        monkeypatch.setenv("EUROLENS_MIRROR", secure.url.replace("http", "https"))
        assert "set SSL_CERT_FILE" in check(timeouts=QUICK)[0].detail
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert check(timeouts=QUICK)[0].state == "ok"
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "absent.pem"))
        with pytest.raises(SettingsError, match="not a file of certificates"):
            check(timeouts=QUICK)


def test_a_user_can_correct_an_address_or_a_key(providers, fetch, tmp_path):
    server = providers(SERIES, names=["m3"])
    path = tmp_path / "sources.toml"
    others = path.read_text()
    server.faults["new/BSI/M.NEW"] = server.reply(address_of("m3"))
    path.write_text(
        f"{others}[providers.ecb]\n"
        f'addresses = ["{server.url}/data-api.ecb/new/{{dataset}}/{{key}}"]\n'
        '[m3]\nfrom = [{ provider = "ecb", dataset = "BSI", key = "M.NEW" }]\n'
    )
    assert fetch()["m3"].state == "ok"
    assert server.asked == ["data-api.ecb/new/BSI/M.NEW"]
    path.write_text(f'{others}[m3]\nfrom = [{{ provider = "ecb" }}]\n')
    with pytest.raises(SettingsError, match=r"EUROLENS_SOURCES .* from\.0\.dataset"):
        fetch()


def test_downloads_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("EUROLENS_MIRROR", "off")
    monkeypatch.setattr("httpx.Client", lambda **options: pytest.fail("a client was made"))
    with pytest.raises(SettingsError, match="switched off"):
        check()
