"""From charts to finished files."""

import base64
import re

import lxml.html
import pytest
from playwright.sync_api import expect

from benchmarks.driving import add_to_briefing, download, export_briefing
from dashboard.briefing.document import read_briefing
from tests.briefing.reading import slides, words
from tests.browser.briefings import FIGURES, FORMAT_1, choices, open_file, press, titles, told


def kinds_of_figure(path):
    """Whether a deck has editable charts, and whether it has pictures."""
    shapes = [shape for slide in slides(path.read_bytes()) for shape in slide.shapes]
    return any(getattr(s, "has_chart", False) for s in shapes), any(
        hasattr(s, "image") for s in shapes
    )


def test_three_charts_go_out_in_four_formats(demo_server, visit):
    page = visit(demo_server, "explore?series=hicp_inflation&geo=DE,FR&from=2019")
    unit = page.locator("[data-card] .unit").first.inner_text()
    add_to_briefing(page, "chart")
    visit(demo_server, "divergence?tab=who&indicator=nd")
    add_to_briefing(page, "map")
    add_to_briefing(page, "indicator")

    visit(demo_server, "briefing")
    expect(page.locator(FIGURES)).to_have_count(3)
    first, second, third = titles(page)
    page.locator(FIGURES).nth(2).get_by_role("button", name="Move up").click()
    expect(page.locator(f"{FIGURES} [name=title]").nth(2)).to_have_value(second)
    assert titles(page) == [first, third, second]
    typed = "=1+1 <img src=x onerror=alert(1)>"
    page.locator(f"{FIGURES} [name=title]").nth(1).fill(typed)
    page.locator("[name=note]").nth(1).fill("For the minister")
    files = {kind: export_briefing(page, kind) for kind in ("pptx", "docx", "html", "xlsx")}
    for kind, path in files.items():
        text = words(kind, path.read_bytes(), notes=True)
        for expected in (typed, "For the minister", unit, "Simulated data"):
            assert expected in text, kind
    assert kinds_of_figure(files["pptx"]) == (True, False)
    sources = lxml.html.fromstring(files["html"].read_bytes()).xpath("//@src")
    assert [source[:18] for source in sources] == ["data:image/svg+xml"] * 3
    assert base64.b64decode(sources[2].partition(",")[2]).count(b"<path") > 21

    page.click(".house-style summary")
    press(page, "Charts as pictures")
    expect(page.locator("#briefing-house")).to_have_text("pictures")
    assert kinds_of_figure(export_briefing(page, "pptx")) == (False, True)


def test_one_card_is_saved_as_a_slide_in_the_house_style(demo_server, visit, errors, tmp_path):
    page = visit(demo_server, "divergence")
    add_to_briefing(page, "indicator")
    visit(demo_server, "briefing").click(".house-style summary")
    for text, name in (
        ("footer = 7 7", "broken.toml"),
        ('footer = "Ministry of Plenty"', "ours.toml"),
    ):
        (tmp_path / name).write_text(text)
        with page.expect_file_chooser() as chooser:
            press(page, "Choose the style")
        chooser.value.set_files(tmp_path / name)
        expect(page.locator("#briefing-house")).to_have_text(name)
        if name == "broken.toml":
            press(page, "PowerPoint")
            told(page, "style file")
            errors.clear()  # the browser logs the refusal
    slide = download(visit(demo_server, "divergence"), "indicator", "pptx")
    assert (len(slides(slide.read_bytes())), kinds_of_figure(slide)) == (1, (True, False))
    assert "Ministry of Plenty" in words("pptx", slide.read_bytes())


@pytest.fixture
def small_order(page):
    """Stands in for a ready-made briefing, with figures that need no long estimation.

    Gives the queries asked, and the requests for the second figure, which wait to be let through.
    """
    asked, held = [], []
    cards = {"Overall": "indicator", "Dimensions": "dimensions", "Gone": "no-such-card"}
    places = {
        name: {"page": "divergence", "card": card, "query": ""} for name, card in cards.items()
    }

    def ready(route):
        asked.append(route.request.url.partition("?")[2])
        route.fulfill(json={"title": "Portugal today", "places": places, "remarks": ["No map."]})

    def figure(route):
        wait = b"dimensions" in route.request.post_data_buffer and not held
        held.append(route) if wait else route.continue_()

    page.route("**/briefing/ready?*", ready)
    page.route("**/briefing/figure", figure)
    return asked, held


def test_make_a_briefing_starts_a_new_one_and_an_export_waits_for_its_figures(
    demo_server, visit, small_order, errors
):
    asked, held = small_order
    page = visit(demo_server, "briefing")
    open_file(page, FORMAT_1)
    expect(page.locator(FIGURES)).to_have_count(2)
    page.goto(f"{demo_server.url}country?geo=PT&versus=ES")
    page.click("#make-briefing")
    expect(page.locator("#briefing-progress")).to_contain_text("figure 2 of 3", timeout=60_000)
    with page.expect_download() as saved:
        press(page, "HTML for print")
        expect(page.locator("#briefing-progress")).to_contain_text("Next: making the file")
        held[0].continue_()
    text = words("html", saved.value.path().read_bytes())
    assert len(titles(page)) == 2
    assert all(each in text for each in (*titles(page), "Portugal today", "Gone: ", "No map."))
    assert asked == ["geo=PT&versus=ES"]
    assert choices(page) == ["Portugal today", "Spring briefing"]
    errors.clear()  # the browser logs the figure that was refused


def test_a_reload_while_figures_are_made_loses_none(demo_server, visit, small_order, errors):
    page = visit(demo_server, "briefing")
    press(page, "Make a briefing")
    expect(page.locator("#briefing-progress")).to_contain_text("figure 2 of 3", timeout=60_000)
    page.reload()
    small_order[1][0].abort()
    expect(page.locator("#briefing-state")).to_contain_text("lacks 2 ready-made", timeout=60_000)
    press(page, "Carry on")
    told(page, "The briefing is ready")
    assert "Gone: " in page.inner_text("#briefing-state")
    press(page, "Do without")
    expect(page.locator("#briefing-state")).to_be_empty()
    saved = read_briefing(export_briefing(page, "save").read_bytes())
    assert [item.card for item in saved.items] == ["indicator", "dimensions"]
    errors.clear()


def test_the_ready_made_briefing_on_the_euro_area_goes_out_whole(demo_server, visit):
    page = visit(demo_server, "briefing")
    press(page, "Make a briefing")
    told(page, "The briefing is ready", timeout=900_000)
    assert page.inner_text("#briefing-state") == ""
    assert len(titles(page)) >= 6
    assert len(slides(export_briefing(page, "pptx").read_bytes())) > len(titles(page))


def test_a_damaged_figure_is_named_and_the_rest_exports(demo_server, visit, tmp_path):
    (tmp_path / "damaged.json").write_text(FORMAT_1.read_text().replace("</svg>", ""))
    page = visit(demo_server, "briefing")
    open_file(page, tmp_path / "damaged.json")
    expect(page.locator(FIGURES)).to_have_count(2)
    text = words("pptx", export_briefing(page, "pptx").read_bytes())
    assert "Prices drift apart: Its picture is damaged" in text
    assert "Crises matter" in text
    told(page, "Prices drift apart")


def test_an_export_that_does_not_reach_the_server_says_so(demo_server, visit, errors):
    page = visit(demo_server, "divergence")
    add_to_briefing(page, "indicator")
    page.route(re.compile("/export[./]"), lambda route: route.abort())
    page.click('[data-card="indicator"] [data-export=csv]')
    expect(page.locator("#trouble")).to_contain_text("server does not answer. Nothing is lost")
    press(visit(demo_server, "briefing"), "PowerPoint")
    told(page, "server does not answer. Nothing is lost")
    for status, said in {413: "more than the server, or a proxy", 502: "does not answer"}.items():
        proxy = {"status": status, "content_type": "text/html", "body": "<h1>nginx</h1>"}
        page.route("**/export.*", lambda route, _, proxy=proxy: route.fulfill(**proxy))
        press(page, "PowerPoint")
        told(page, said)
    errors.clear()


def test_another_browser_sees_nothing_of_it(demo_server, visit, browser):
    add_to_briefing(visit(demo_server, "divergence"), "indicator")
    with browser.new_context() as colleague:
        page = colleague.new_page()
        page.goto(demo_server.url + "briefing")
        expect(page.locator("#briefing")).to_have_attribute("data-figures", "0", timeout=60_000)
