"""From charts to a finished deck."""

import base64
import json
from pathlib import Path

import lxml.html
import pytest
from playwright.sync_api import expect

from benchmarks.driving import add_to_briefing, export_briefing, settle
from tests.briefing.reading import sheets, slides, words

FORMAT_1 = Path(__file__).parents[1] / "briefing" / "format-1.json"
FIGURES = "#briefing-figures > li"


def titles(page):
    return page.eval_on_selector_all("[name=title]", "all => all.map(field => field.value)")


def open_file(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open…").click()
    chooser.value.set_files(path)


def told(page, text):
    expect(page.locator("#briefing-news")).to_contain_text(text, timeout=60_000)


def test_three_charts_go_out_in_three_formats(demo_server, visit):
    page = visit(demo_server, "growth")
    before = page.url
    page.locator('[data-control="severity"] [role=slider]').first.press("ArrowRight")
    page.wait_for_url(lambda url: url != before)
    settle(page)
    moved = page.url.partition("?")[2]
    unit = page.locator("[data-card] .unit").first.inner_text()
    add_to_briefing(page, page.locator("[data-card]").first.get_attribute("data-card"))
    visit(demo_server, "divergence?tab=who&indicator=nd")
    drawn = page.eval_on_selector('[data-card="map"] .js-plotly-plot', "plot => plot.data[1].z")
    add_to_briefing(page, "map")
    add_to_briefing(page, "indicator")

    visit(demo_server, "briefing")
    page.locator(FIGURES).nth(2).get_by_role("button", name="Move up").click()
    expect(page.locator("[name=title]").nth(2)).to_have_value(
        "Where divergence in inflation came from"
    )
    typed = "=1+1 <img src=x onerror=alert(1)>"
    page.locator("[name=title]").nth(1).fill(typed)
    page.locator("[name=note]").nth(1).fill("For the minister")
    files = {kind: export_briefing(page, kind).read_bytes() for kind in ("pptx", "html", "xlsx")}
    for kind, content in files.items():
        text = words(kind, content)
        for expected in (
            typed,
            "For the minister",
            moved,
            unit,
            "Draft",
            "Simulated data",
            "Seed 0",
        ):
            assert expected in text, kind

    figures = slides(files["pptx"])[1:4]
    assert [slide.shapes.title.text for slide in figures] == titles(page)
    for slide in figures:
        assert next(s for s in slide.shapes if s.name == "Figure").image.size[0] > 2000
    sources = lxml.html.fromstring(files["html"]).xpath("//@src | //@href")
    assert [source[:18] for source in sources] == ["data:image/svg+xml"] * 3
    assert base64.b64decode(sources[2].partition(",")[2]).count(b"choroplethlocation") >= len(drawn)
    numbers = [row[1] for row in sheets(files["xlsx"])[3].values][-len(drawn) :]
    assert numbers == pytest.approx(drawn, abs=1e-4)


def test_a_briefing_is_opened_edited_kept_refreshed_and_saved(
    demo_server, visit, errors, faults, tmp_path
):
    page = visit(demo_server, "briefing")
    open_file(page, FORMAT_1)
    expect(page.locator(FIGURES)).to_have_count(2)
    assert faults() == []
    assert "The data has changed" in page.locator(FIGURES).first.inner_text()
    assert json.loads(export_briefing(page, "save").read_text()) == json.loads(FORMAT_1.read_text())

    page.locator(FIGURES).first.get_by_role("button", name="Remove").click()
    expect(page.locator(FIGURES)).to_have_count(1)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(FIGURES)).to_have_count(2)

    (tmp_path / "cut.json").write_text(FORMAT_1.read_text()[:300])
    open_file(page, tmp_path / "cut.json")
    told(page, "not a whole Eurolens briefing")
    errors.clear()  # the browser logs the refusal

    page.get_by_role("button", name="Refresh").click()
    told(page, "Refreshed")
    assert page.locator("#briefing-news .problem").count() == 0
    page.reload()
    expect(page.locator(FIGURES)).to_have_count(2)
    assert titles(page)[0] == "Prices drift apart"
    assert "The data has changed" not in page.locator(FIGURES).first.inner_text()


def test_a_damaged_figure_is_named_and_the_rest_exports(demo_server, visit, tmp_path):
    (tmp_path / "damaged.json").write_text(FORMAT_1.read_text().replace("</svg>", ""))
    page = visit(demo_server, "briefing")
    open_file(page, tmp_path / "damaged.json")
    told(page, "Opened")
    text = words("pptx", export_briefing(page, "pptx").read_bytes())
    assert "Prices drift apart: Its picture is damaged" in text
    assert "Crises matter." in text
    told(page, "Prices drift apart")


def test_another_browser_sees_nothing_of_it(demo_server, visit, browser):
    add_to_briefing(visit(demo_server, "divergence"), "indicator")
    with browser.new_context() as colleague:
        page = colleague.new_page()
        page.goto(demo_server.url + "briefing")
        expect(page.locator("#briefing")).to_have_attribute("data-figures", "0", timeout=60_000)
