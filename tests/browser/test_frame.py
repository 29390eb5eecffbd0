"""The address, the controls and the chart card, tried on the Divergence page."""

from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from PIL import Image

from benchmarks.driving import choose, download, settle

MAIN = '[data-card="indicator"]'


def title(page):
    return page.inner_text(f"{MAIN} h2")


def test_the_address_holds_the_view(demo_server, visit):
    page = visit(demo_server, "divergence")
    choose(page, "indicator", "Inflation")
    choose(page, "base", "2010 = 100")
    assert page.url.endswith("/divergence?indicator=nd&base=2010")
    page.reload()
    settle(page)
    assert "inflation" in title(page)
    assert "2010 = 100" in page.inner_text(f"{MAIN} .unit")
    page.go_back()
    page.go_back()
    settle(page)
    assert "Overall" in title(page)
    assert page.input_value('[data-control="indicator"] input:not([type=hidden])') == "Overall"


def test_a_click_shows_the_countries_behind_a_point(demo_server, visit):
    page = visit(demo_server, "divergence?indicator=nd")
    page.locator(f"{MAIN} .nsewdrag").click(force=True)
    page.wait_for_url("**month=201*")
    settle(page)
    month = pd.Period(page.url[-7:]).strftime("%B %Y")
    assert month in page.inner_text('[data-card="month"] h2')


def test_the_drawer_changes_settings_and_restores_them(demo_server, visit):
    page = visit(demo_server, "divergence")
    page.get_by_role("button", name="Settings").click()
    page.get_by_label("From", exact=True).fill("2005")
    page.get_by_role("button", name="Re-estimate").click()
    page.wait_for_url("**?start=2005")
    settle(page)
    assert "Sample: January 2005" in page.inner_text(f"{MAIN} .source")
    page.get_by_role("button", name="Settings").click()
    page.get_by_role("button", name="Restore defaults").click()
    page.wait_for_url("**/divergence")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("indicator=%3Cb%3Ezz&colour=red&tab=none", ["'<b>zz'", "'colour'", "no tab 'none'"]),
        ("start=2020&end=2010&base=%ff", ["after the end", "(base)"]),
    ],
)
def test_a_mangled_address_is_named_and_the_rest_is_drawn(demo_server, visit, query, words):
    page = visit(demo_server, f"divergence?{query}")
    assert [word for word in words if word not in page.inner_text("#notices")] == []
    assert page.locator(f"{MAIN} .main-svg").count()


def test_what_cannot_be_drawn_is_explained(demo_server, visit):
    assert "too short" in visit(demo_server, "divergence?start=2010&end=2010").inner_text("#page")
    assert "no page 'weather'" in visit(demo_server, "weather").inner_text("#page")


def test_table_view_and_downloads_carry_the_same_marked_numbers(demo_server, visit):
    page = visit(demo_server, "divergence?indicator=nd")
    drawn = page.eval_on_selector(f"{MAIN} .js-plotly-plot", "plot => plot.data[0].y")
    table = pd.read_csv(download(page, "indicator", "csv"))
    assert table.iloc[:, 1].tolist() == pytest.approx(drawn, abs=1e-4)
    assert set(table["Status"]) == {"Simulated data"}
    with download(page, "indicator", "xlsx").open("rb") as file:
        rows = list(openpyxl.load_workbook(file).active.values)
    assert rows[2][0] == "Simulated data"
    assert rows[-1][1] == pytest.approx(drawn[-1], abs=1e-4)
    words = " ".join(ElementTree.parse(download(page, "indicator", "svg")).getroot().itertext())
    for expected in ("Divergence in inflation", "percentage points", "Source:", "Simulated data"):
        assert expected in words
    picture = Image.open(download(page, "indicator", "png"))
    assert picture.width >= 1920
    assert picture.width / picture.height == pytest.approx(16 / 9, abs=0.1)
    page.locator(MAIN).get_by_role("button", name="Table").click()
    assert page.locator(f"{MAIN} .ag-cell").first.inner_text() == table.iloc[0, 0]
