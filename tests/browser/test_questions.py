"""A minister's questions, each answered within five actions from the Overview."""

from playwright.sync_api import expect

from benchmarks.driving import choose, settle


def ask(page, question):
    page.get_by_role("link", name=question).click()
    page.wait_for_selector("#page-overview", state="detached")
    settle(page)


def test_how_is_portugal_doing_against_spain_and_the_euro_area(demo_server, visit):
    page = visit(demo_server, "")
    ask(page, "How is a country doing?")  # one action
    choose(page, "geo", "Portugal")  # two more
    choose(page, "versus", "Spain")  # two more
    headline = page.inner_text("#headline")
    assert "GDP growth in Portugal was" in headline
    assert headline.count("% in Spain and ") == headline.count("% in the euro area") == 2
    table = page.locator('[data-card="published"] table')
    assert table.locator("th").all_inner_texts()[-3:] == ["Portugal", "Spain", "Euro area"]
    expect(table).to_be_in_viewport(ratio=1)
    lines = page.locator("#findings dd").all_inner_texts()
    assert len(lines) >= 5
    assert [line for line in lines if "Portugal" not in line] == []


def ranking(page, card):
    """The places of a card's chart from the top, once it is in view."""
    expect(page.locator(f"#{card}-picture")).to_be_in_viewport(ratio=0.5)
    plot = page.locator(f"#{card}-picture .js-plotly-plot")
    return plot.evaluate("plot => plot.layout.yaxis.ticktext")


def test_who_is_hurt_most_if_confidence_collapses(demo_server, visit):
    page = visit(demo_server, "")
    ask(page, "What if confidence collapses as in 2008?")
    places = ranking(page, "scenario")
    assert len(places) == 22
    assert f"most in {places[0].removesuffix(' †')}" in page.inner_text(
        "#scenario-message"
    ).replace("in the ", "in ")


def test_who_is_hurt_most_if_the_ecb_raises_by_a_point(demo_server, visit):
    page = visit(demo_server, "")
    ask(page, "What if the ECB raises by a point?")
    assert len(ranking(page, "effects")) == 22
    assert page.inner_text("#effects-message").startswith("An ECB rate rise of 1 point")
    assert page.locator("#effects-picture .errorbar").count() >= 19
