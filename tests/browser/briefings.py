"""What the tests do on the Briefing page."""

from pathlib import Path

from playwright.sync_api import expect

FORMAT_1 = Path(__file__).parents[1] / "briefing" / "format-1.json"
FIGURES = "#briefing-figures > li"


def titles(page):
    return [field.input_value() for field in page.locator(f"{FIGURES} [name=title]").all()]


def choices(page):
    """The names in the list of briefings."""
    options = page.locator("#briefing-choice option").all_text_contents()
    return [option.rpartition(" (")[0] for option in options]


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def open_file(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Open a file")
    chooser.value.set_files(path)


def told(page, text, timeout=60_000):
    expect(page.locator("#briefing-news")).to_contain_text(text, timeout=timeout)
