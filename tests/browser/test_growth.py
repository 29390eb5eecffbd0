"""The Growth page's sliders, presets and named scenarios."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.driving import choose, settle
from tests.browser.scenarios import FORMAT_1, click, keep, press, store, stored, trace


def test_sliders_and_presets_redraw_the_fan(visit, demo_server):
    page = visit(demo_server, "growth")
    headline = page.locator("#headline")

    def stressed():
        return trace(page, "fan", "In stress (5%)")[0]

    joint = stressed()
    press(page, "severity", "ArrowRight")
    assert stressed() < joint
    expect(headline).to_contain_text("joint stress at 95.5% severity")
    click(page, "Financial only")
    assert stressed() > joint
    choose(page, "stress", "Euro-area industry")
    expect(headline).to_contain_text("stress on euro-area industry")

    alone = stressed()
    press(page, "shocks", "ArrowLeft", place=1)
    expect(headline).to_contain_text("set by hand")
    assert alone - 0.2 < stressed() < alone, "the other factors stay where the preset put them"
    click(page, "Joint")
    press(page, "outcome", "ArrowLeft")
    assert stressed() == pytest.approx(float(page.url.split("outcome=")[1]), abs=0.02)
    assert "shocks" not in page.url
    click(page, "2008 Q4")
    expect(headline).to_contain_text("the conditions of 2008 Q4")
    expect(page.locator("#fan-remark-rarity")).to_contain_text("of 103 past quarters")

    press(page, "quantile", "ArrowRight")
    choose(page, "geo", "Spain")
    said = headline.inner_text()
    assert said.startswith("For Spain in 2026 Q1") and "a 6% chance" in said
    page.reload()
    settle(page)
    assert headline.inner_text() == said


def test_a_click_on_the_history_moves_the_fan(visit, demo_server):
    page = visit(demo_server, "growth")
    plot = page.locator('[data-card="history"] .js-plotly-plot')
    plot.scroll_into_view_if_needed()
    x, y = plot.evaluate(
        """(plot) => {
            const {xaxis, yaxis} = plot._fullLayout;
            const line = plot.data.find((each) => each.name === "Growth-in-stress");
            const place = line.x.indexOf("2009-01");
            return [xaxis._offset + xaxis.d2p("2009-01"), yaxis._offset + yaxis.d2p(line.y[place])];
        }"""
    )
    plot.click(position={"x": x, "y": y}, delay=100)
    expect(page.locator("#headline")).to_contain_text("in 2009 Q1")


def test_scenarios_are_kept_compared_and_travel_in_the_address(visit, demo_server):
    page = visit(demo_server, "growth?tab=compare&severity=99")
    problem = page.locator(".shelf .problem")
    keep(page, "")
    expect(problem).to_have_text("Give the scenario a name.")
    keep(page, "Severe, 99%")
    click(page, "2008 Q4")
    keep(page, "Severe, 99%")
    expect(problem).to_contain_text("already")
    keep(page, "Lehman")
    _, severe, lehman = trace(page, "scenarios", "2026 Q1")
    assert lehman == trace(page, "fan", "In stress (5%)")[0] != severe
    assert json.loads(stored(page))["scenarios"][0] == {
        "name": "Severe, 99%",
        "parameters": {"severity": "99"},
    }

    store(page, '{"format": 1, "scenarios": []}')  # as a colleague's browser would be
    assert trace(page, "scenarios", "2026 Q1")[1] == severe
    click(page, "Keep Lehman")
    assert [each["name"] for each in json.loads(stored(page))["scenarios"]] == ["Lehman"]
    page.once("dialog", lambda dialog: dialog.accept())
    click(page, "Delete Lehman")
    assert json.loads(stored(page))["scenarios"] == []
    assert "Lehman" not in page.url


def test_scenarios_of_format_1_open_whole(visit, demo_server):
    page = visit(demo_server, "growth?tab=compare")
    store(page, FORMAT_1.read_text("utf-8"))
    expected = {
        "Default": "joint stress at 95% severity",
        "Banks, 99%": "financial stress at 99% severity",
        "One factor": "stress on national prices at 90% severity",
        "By hand ~ é": "the factors set by hand",
        "Minus three": "that figure to −3.0%",
        "Lehman": "the conditions of 2008 Q4",
    }
    for name, said in expected.items():
        click(page, f"Show {name}")
        expect(page.locator("#headline")).to_contain_text(said)
    for name in list(expected)[1:5]:
        page.get_by_label(f"Compare {name}").click()
        settle(page)
    expect(page.locator(".shelf .problem")).to_contain_text("Three can be compared")
    assert page.locator(".shelf :checked").count() == 3
    assert len(trace(page, "scenarios", "2026 Q1")) == 4
    assert stored(page) == FORMAT_1.read_text("utf-8")


def test_scenarios_that_cannot_be_read_are_not_overwritten(visit, demo_server):
    page = visit(demo_server, "growth?tab=compare")
    for text, said in (('{"format": 2}', "later Eurolens"), ("{oops", "damaged")):
        store(page, text)
        keep(page, "New")
        expect(page.locator(".shelf .problem")).to_contain_text(said)
        assert stored(page) == text
