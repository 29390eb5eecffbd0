"""What a reader can do to any chart, tried on the Explore page."""

from xml.etree import ElementTree

import pandas as pd
from playwright.sync_api import expect

from benchmarks.driving import add_to_briefing, download, export_briefing, follow, settle
from dashboard.briefing.document import read_briefing

THREE = "explore?series=hicp_inflation&geo=DE,FR,IT"


def axis(page, name):
    return page.eval_on_selector(".js-plotly-plot", f"plot => plot._fullLayout.{name}axis.range")


def press(page, words):
    before = page.url
    page.get_by_role("button", name=words, exact=True).first.click()
    page.wait_for_url(lambda url: url != before)
    settle(page)


def test_a_drag_sets_the_range_and_refits_the_values(real_server, visit):
    page = visit(real_server, THREE)
    assert axis(page, "y")[1] > 12
    box = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 60, steps=5)
    page.mouse.up()
    page.wait_for_url("**&from=2002-*&to=2014-*")
    expect(page.locator("#chart-message")).to_contain_text(" 2002 to ")
    settle(page)
    assert axis(page, "y")[1] < 5
    press(page, "All")
    page.wait_for_function("document.querySelector('.js-plotly-plot').layout.yaxis.range[1] > 12")
    assert axis(page, "x")[0].startswith("1997")


def test_one_hover_names_every_series(real_server, visit):
    page = visit(real_server, f"{THREE}&from=2022-09&to=2022-11")
    page.locator(".nsewdrag").hover(force=True)
    expect(page.locator(".hoverlayer")).to_contain_text("October 2022")
    assert page.locator(".hoverlayer .legendtext").all_text_contents() == [
        "Germany : 11.6%",
        "France : 7.1%",
        "Italy : 12.6%",
    ]


def test_a_cut_chart_arrives_so_in_its_table_its_picture_and_a_briefing(real_server, visit):
    page = visit(real_server, THREE)
    press(page, "Since 2019")
    press(page, "France")
    page.get_by_role("button", name="Pin a note").click()
    page.get_by_label("Date", exact=True).fill("2022-02")
    page.get_by_label("Note", exact=True).fill("<b>War</b> & gas")
    press(page, "Pin")
    expect(page.locator(".annotation-text", has_text="<b>War</b> & gas")).to_have_count(1)
    page.reload()
    settle(page)
    sentence = page.inner_text("#chart-message")
    assert sentence.startswith("From January 2019 to March 2026, Germany went from 1.7% to")
    assert "France" not in sentence

    table = pd.read_csv(download(page, "chart", "csv")).set_index("Month")
    assert list(table) == ["Germany", "Italy", "Note"]
    assert (table.index[0], table.loc["2022-02", "Note"]) == ("2019-01", "<b>War</b> & gas")
    words = " ".join(ElementTree.parse(download(page, "chart", "svg")).getroot().itertext())
    assert "<b>War</b> & gas" in words
    assert "France" not in words and "2015" not in words

    add_to_briefing(page, "chart")
    follow(page, "briefing")
    (kept,) = read_briefing(export_briefing(page, "save").read_bytes()).items
    assert kept.chart().message == sentence
    assert kept.chart().table().set_index("Month")["Italy"].equals(table["Italy"])


def test_a_range_without_data_can_be_left_again(real_server, visit):
    page = visit(real_server, f"{THREE}&from=2040")
    assert "no data from 2040" in page.inner_text("#chart-body")
    press(page, "All")
    expect(page.locator("#chart-body .main-svg").first).to_be_visible()


def test_the_chosen_country_follows_the_reader(demo_server, visit):
    page = visit(demo_server, "country?geo=PT")
    for name in ("stance", "glossary", "explore", "outlook"):
        follow(page, name)
        settle(page)
        assert ("=PT" in page.url) == (name != "glossary")
    assert "Portugal" in page.inner_text("#headline")


def test_the_other_charts_follow_the_one_whose_range_was_set(demo_server, visit):
    page = visit(demo_server, "country?geo=PT")
    press(page, "Since 2019")
    for card in ("gdp", "compared", "stance-stance"):
        chip = page.locator(f"#{card}-tools").get_by_role("button", name="Since 2019")
        expect(chip).to_have_attribute("aria-pressed", "true")


def test_charts_follow_the_width_of_the_window(demo_server, visit):
    page = visit(demo_server, "explore")
    width = "document.querySelector('.js-plotly-plot')._fullLayout.width"
    before = page.evaluate(width)
    page.set_viewport_size({"width": 700, "height": 768})
    page.wait_for_function(f"() => {width} < 700")
    assert before > 1000
