"""The Overview and the country profiles."""

import shutil

import pandas as pd
import pytest

from benchmarks.driving import choose, download, serve, settle
from engine import models

TILES = len(models.NAMES) - len(models.STAND_INS)


def column(page, place):
    return page.locator(f".scorecard tbody td:nth-child({place})").all_inner_texts()


@pytest.mark.parametrize("data", ["demo", "real"])
def test_every_question_has_a_tile_and_the_leading_ones_are_on_the_first_screen(
    data, visit, request
):
    page = visit(request.getfixturevalue(f"{data}_server"), "")
    assert page.locator(".tile .main-svg:first-child").count() == TILES
    # The real folder has no sentiment, so the paper's model stands in for the Outlook.
    assert page.locator("#outlook-tile" if data == "demo" else "#growth-tile").count() == 1
    assert ("In place of the Outlook" in page.inner_text(".tiles")) == (data == "real")
    for place, tile in enumerate(page.locator(".tile").all()):
        box = tile.bounding_box()
        assert place > 2 or box["y"] + box["height"] <= 768
        assert len(tile.locator(".sentence").inner_text()) > 30
        assert "20" in tile.locator(".reading-now span").inner_text()
        assert ("Simulated data" in tile.inner_text()) == (data == "demo")
    sentence = page.inner_text("#divergence-tile .sentence")
    page.click("#divergence-tile h2 a")
    assert page.inner_text("#headline").startswith(sentence)


def test_the_scorecard_sorts_exports_and_leads_to_a_profile(real_server, visit):
    page = visit(real_server, "overview")
    assert len(column(page, 1)) == 22
    page.get_by_role("button", name="Monetary stance").click()
    page.wait_for_selector("[aria-sort=descending]")
    headings = page.locator(".scorecard .sorter").all_inner_texts()
    place = next(n for n, text in enumerate(headings) if text.startswith("Monetary stance"))
    cells = [text.split()[0].replace("−", "-") for text in column(page, place + 1)[:-1]]
    stances = [float(text) for text in cells if text != "–"]
    assert stances == sorted(stances, reverse=True)
    table = pd.read_csv(download(page, "scorecard", "csv"))
    assert table["Country"].tolist() == column(page, 1)
    assert table.iloc[:-1, place].dropna().tolist() == pytest.approx(stances, abs=0.051)
    choose(page, "measure", "Growth-in-stress")
    assert page.inner_text('[data-card="map"] h2').startswith("Growth-in-stress")

    page.get_by_role("link", name="Italy").click()
    page.wait_for_selector("#findings")
    settle(page)
    findings = page.locator("#findings dd").all_inner_texts()
    assert len(findings) >= 6
    assert "sentiment" in findings.pop(0)
    assert [line for line in findings if "Italy" not in line] == []
    assert page.locator(".notice.problem").count() == 0
    assert "Ten-year yields, median" in pd.read_csv(download(page, "divergence-country", "csv"))


def test_with_one_series_it_shows_what_it_can_and_names_what_is_missing(reference, tmp_path, visit):
    folder = tmp_path / "data"
    folder.mkdir()
    rows = pd.concat(pd.read_csv(path) for path in (reference / "data" / "europe").glob("*.csv"))
    inflation = rows[rows["series"] == "hicp_inflation"][["series", "geo", "period", "value"]]
    inflation.to_csv(folder / "prices.csv", index=False)
    shutil.copy(reference / "data" / "europe" / "nuts0.geojson", folder)
    with serve(tmp_path / "home", "--data", folder) as server:
        page = visit(server, "")
        assert page.locator("#divergence-tile .main-svg").count()
        assert "EA-MD-QD" in page.inner_text("#growth-tile .absent")
        assert page.locator(".tile .absent").count() == TILES - 1
        assert page.locator(".scorecard th").count() == 2
        page.goto("about:blank")
