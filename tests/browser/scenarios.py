"""What the tests of the pages with scenarios do in the browser."""

from pathlib import Path

from benchmarks.driving import settle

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
    script = """(plot, name) => {
        const found = plot.data.find((each) => each.name === name);
        return [...(found.orientation === "h" ? found.x : found.y)];
    }"""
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
