"""The Data page: downloads from a loopback server, uploads, and undo."""

import io
import os
import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect

from benchmarks.driving import choose, serve, settle
from engine import countries
from tests.data.replay import Replay, only, recent

PATIENT = {"timeout": 60_000}
SERIES = {"hicp_inflation": recent([*countries.GROUPS["EA"], "EA"]), "m3": recent(["EA"])}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home = tmp_path_factory.mktemp("data-page")
    with Replay(SERIES) as providers:
        env = {name: "" for name in os.environ if name.lower().endswith("_proxy")} | {
            "EUROLENS_PREPARE": "0",
            "EUROLENS_MIRROR": providers.url,
            "EUROLENS_SOURCES": str(only([*SERIES, "clifs"], home)),
        }
        with serve(home, env=env) as server:
            yield server, providers


@pytest.fixture
def server(site):
    """On the demo economy, with an empty data folder."""
    shutil.rmtree(site[0].home / "data", ignore_errors=True)
    return site[0]


def upload(page, name, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Import a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    expect(page.locator("#preview h2")).to_have_text(f"Import {name}", **PATIENT)
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@pytest.mark.parametrize("data", ["demo", "real"])
def test_every_tab_and_the_chart(data, visit, request):
    page = visit(request.getfixturevalue(f"{data}_server"), "data")
    picture = page.locator("[role=img]").bounding_box()
    assert picture["y"] + picture["height"] <= 768
    assert page.locator("#series-card .badge").count() == (data == "demo")
    assert "Divergence, Drivers" in page.locator("tr", has_text="Share prices").inner_text()
    page.get_by_role("link", name="Regional real GDP").click()
    expect(page.locator("#series-card h2")).to_contain_text("Regional real GDP", **PATIENT)
    seen = ""
    for tab in page.locator(".tab").all():
        tab.click()
        settle(page)
        assert page.locator(".notice.problem").all_inner_texts() == []
        seen += page.inner_text("#tab")
    assert "CC BY-NC" in seen
    assert ("Share prices for Cyprus" in seen) == (data == "real")
    assert ("United Kingdom (all regions), 1995" in seen) == (data == "real")


def test_a_mangled_address_is_explained(visit, demo_server):
    page = visit(demo_server, "data?series=nothing&tab=odd&upload=../x")
    problems = " ".join(page.locator(".notice.problem").all_inner_texts())
    assert all(words in problems for words in ("no series nothing", "no tab 'odd'", "(upload)"))


def test_one_button_leads_from_the_demo_to_official_data(site, server, visit):
    page, providers = visit(server, "data"), site[1]
    assert providers.asked == []
    providers.faults["BSI"] = [providers.hang]
    press(page, "Download official data")
    expect(page.locator("#update")).to_contain_text("2 of 3 sources; asking ECB", **PATIENT)
    press(page, "Cancel")
    expect(page.locator("#update")).to_contain_text("cancelled. The data is unchanged", **PATIENT)
    assert page.locator(".simulated").count() == 1
    press(page, "Download official data")
    expect(page.locator("#update")).to_contain_text("2 of 3 sources answered", **PATIENT)
    expect(page.locator(".simulated")).to_have_count(0, **PATIENT)
    assert "Source: Eurostat, prc_hicp_minr" in page.inner_text("#series-source")
    assert "2 of the" in page.inner_text("#headline")
    assert "Divergence works, but without: Country index of" in page.inner_text("#shortfall")
    assert "/CLIFS/" in page.locator("#shortfall a").get_attribute("href")


def test_an_upload_is_previewed_asked_about_imported_and_undone(server, visit):
    page = visit(server, "data")
    upload(page, "rates.csv", "Datum;Deutschland\n01/02/2024;5,5\n01/03/2024;5,75")
    choose(page, "target", "Unemployment rate")
    expect(page.locator("#preview")).to_contain_text("the day or the month first", **PATIENT)
    press(page, "day-first")
    expect(page.locator("#preview")).to_contain_text("Germany, 2024-02 to 2024-03", **PATIENT)
    assert all(words in page.inner_text("#preview") for words in ("5.75", "ends the demo"))
    assert not (server.home / "data").exists()
    press(page, "Import")
    expect(page.locator("#series-card h2")).to_have_text("Unemployment rate", **PATIENT)
    assert page.locator(".simulated").count() == 0
    press(page, "Undo the import of rates.csv")
    expect(page.locator(".simulated")).to_have_count(1, **PATIENT)


def test_a_warning_is_shown_and_can_be_overruled(server, visit):
    page = visit(server, "data")
    upload(page, "hicp_inflation.csv", "date,DE\n2024-01,121\n2024-02,122")
    expect(page.locator("#preview .notice")).to_contain_text("not expected above 60", **PATIENT)
    assert page.get_by_role("button", name="Import", exact=True).count() == 0
    press(page, "Import anyway")
    expect(page.locator("#series-card")).to_contain_text("Accepted despite a warning", **PATIENT)


def test_new_data_puts_a_result_out_of_date(server, visit):
    folder = server.home / "data"
    folder.mkdir()
    rows = recent(["DE", "FR", "IT", "ES"], length=120).assign(series="yield_10y")
    rows.to_csv(folder / "own.csv", index=False)
    page = visit(server, "data")
    expect(page.locator(".simulated")).to_have_count(0, **PATIENT)
    visit(server, "divergence")
    state = visit(server, "data?tab=needs").get_by_role("row", name=re.compile("^Divergence"))
    assert state.locator(".tag").inner_text() == "estimated"
    upload(page, "yield_10y.csv", f"date,DE\n{rows['period'].max()},9")
    page.get_by_text("Keep present values").click()
    expect(page.locator("#preview")).to_contain_text("(yield_10y): 120 values", **PATIENT)
    press(page, "Import")
    expect(page.locator("#tab")).to_contain_text("yield_10y.csv", **PATIENT)
    press(page, "What is missing")
    expect(state).to_contain_text("not estimated on this data", **PATIENT)


def test_names_from_a_file_stay_text(server, visit):
    page, name = visit(server, "data"), "m3.<img src=x>.csv"
    upload(page, name, 'date,unit,value\n2024-01,"=1+1<b>x</b>",5e6\n2024-02,"=1+1<b>x</b>",6e6')
    press(page, "Import")
    expect(page.locator("#series-card .unit")).to_have_text("1+1<b>x</b>", **PATIENT)
    expect(page.locator("#tab")).to_contain_text(name, **PATIENT)
    assert page.locator("#page img, #page b").count() == 0
    content = page.request.get(f"{server.url}export/data/series.xlsx?series=m3").body()
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(content)).active for cell in row]
    assert "1+1<b>x</b>" in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}


def test_a_file_over_the_limit_is_not_even_sent(server, visit, tmp_path):
    page, posts = visit(server, "data"), []
    page.on("request", lambda request: "data/upload" in request.url and posts.append(request))
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    with page.expect_file_chooser() as chooser:
        press(page, "Import a file")
    chooser.value.set_files(tmp_path / "large.csv")
    expect(page.locator("#trouble")).to_contain_text("larger than 200 MB", **PATIENT)
    assert posts == []
