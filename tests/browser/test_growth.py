"""The Growth page's sliders, presets and named scenarios."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.driving import choose, settle

KEY = "eurolens.scenarios"
FORMAT_1 = Path(__file__).parents[1] / "growth" / "scenarios-format-1.json"


def press(page, control, key, place=0):
    page.locator(f'[data-control="{control}"] [role=slider]').nth(place).press(key)
    page.wait_for_url(f"**{control}=**")
    settle(page)


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def trace(page, card, name):
    script = "(plot, name) => [...plot.data.find((each) => each.name === name).y]"
    return page.locator(f'[data-card="{card}"] .js-plotly-plot').evaluate(script, name)


def keep(page, name):
    page.get_by_label("Name of the scenario").fill(name)
    page.keyboard.press("Enter")
    settle(page)


def stored(page):
    return page.evaluate("(key) => localStorage.getItem(key)", KEY)


def store(page, text):
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [KEY, text])
    page.reload()
    settle(page)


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
    choose(page, "stress", "Euro-area macro")
    expect(headline).to_contain_text("euro-area macro stress")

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
    assert said.startswith("Spain has a 6% chance")
    page.reload()
    settle(page)
    assert headline.inner_text() == said


def test_a_click_on_the_history_moves_the_fan(visit, demo_server):
    page = visit(demo_server, "growth")
    plot = page.locator('[data-card="history"] .js-plotly-plot')
    plot.scroll_into_view_if_needed()
    x, y = plot.evaluate(
        """(plot) => {
            const {xaxis, yaxis} = plot._fullLayout, line = plot.data[2];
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
    assert trace(page, "scenarios", "Lehman") == trace(page, "fan", "In stress (5%)")
    severe = trace(page, "scenarios", "Severe, 99%")
    assert json.loads(stored(page))["scenarios"][0] == {
        "name": "Severe, 99%",
        "parameters": {"severity": "99"},
    }

    store(page, '{"format": 1, "scenarios": []}')  # as a colleague's browser would be
    assert trace(page, "scenarios", "Severe, 99%") == severe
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
        "One factor": "national macro 2 stress at 90% severity",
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
    assert len(trace(page, "scenarios", "By hand ~ é")) == 4
    assert stored(page) == FORMAT_1.read_text("utf-8")


def test_scenarios_that_cannot_be_read_are_not_overwritten(visit, demo_server):
    page = visit(demo_server, "growth?tab=compare")
    for text, said in (('{"format": 2}', "later Eurolens"), ("{oops", "damaged")):
        store(page, text)
        keep(page, "New")
        expect(page.locator(".shelf .problem")).to_contain_text(said)
        assert stored(page) == text
