"""The Overview and the country profiles."""

import shutil

import pandas as pd
import pytest

from benchmarks.driving import choose, download, serve, settle
from engine import models


def column(page, place):
    return page.locator(f".scorecard tbody td:nth-child({place})").all_inner_texts()


@pytest.mark.parametrize("data", ["demo", "real"])
def test_every_model_has_a_tile_on_the_first_screen(data, visit, request):
    page = visit(request.getfixturevalue(f"{data}_server"), "")
    assert page.locator(".tile .main-svg:first-child").count() == len(models.NAMES)
    for tile in page.locator(".tile").all():
        box = tile.bounding_box()
        assert box["y"] + box["height"] <= 768
        assert len(tile.locator(".sentence").inner_text()) > 30
        assert "20" in tile.locator(".reading-now span").inner_text()
        assert ("Simulated data" in tile.inner_text()) == (data == "demo")
    sentence = page.inner_text("#divergence-tile .sentence")
    page.click("#divergence-tile h2 a")
    assert page.inner_text("#headline").startswith(sentence)


def test_the_scorecard_sorts_exports_and_leads_to_a_profile(real_server, visit):
    page = visit(real_server, "overview")
    assert len(column(page, 1)) == 21
    page.get_by_role("button", name="Monetary stance").click()
    page.wait_for_selector("[aria-sort=descending]")
    stances = [float(text.replace("−", "-")) for text in column(page, 3) if text != "–"]
    assert stances == sorted(stances, reverse=True)
    table = pd.read_csv(download(page, "scorecard", "csv"))
    assert table["Country"].tolist() == column(page, 1)
    assert table.iloc[:, 2].dropna().tolist() == pytest.approx(stances, abs=0.051)
    choose(page, "measure", "Growth-at-risk")
    assert page.inner_text('[data-card="map"] h2').startswith("Growth-at-risk")

    page.get_by_role("link", name="Italy").click()
    page.wait_for_selector("#findings")
    settle(page)
    findings = page.locator("#findings dd").all_inner_texts()
    assert len(findings) >= 5
    assert [line for line in findings if "Italy" not in line] == []
    assert page.locator(".notice.problem, .absent").count() == 0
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
        assert page.locator(".tile .absent").count() == len(models.NAMES) - 1
        assert page.locator(".scorecard th").count() == 2
        page.goto("about:blank")
