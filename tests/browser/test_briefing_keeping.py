"""Nothing in a briefing is lost or changed unseen: by an upgrade, another tab, Clear or Refresh."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.driving import add_to_briefing, export_briefing
from dashboard.briefing.document import read_briefing
from tests.briefing.reading import words
from tests.browser.briefings import FIGURES, FORMAT_1, choices, open_file, press, told

STORE_AS_FORMAT_1_DID = """(briefing) => new Promise((resolve) => {
    const opening = indexedDB.open("eurolens", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("briefings");
    opening.onsuccess = () => {
        const transaction = opening.result.transaction("briefings", "readwrite");
        briefing.items.forEach((item, place) => (item.id = `17-${place}`));
        transaction.objectStore("briefings").put(briefing, "current");
        transaction.oncomplete = () => resolve();
    };
})"""
SPRING = read_briefing(FORMAT_1.read_bytes())


def saved(page):
    return read_briefing(export_briefing(page, "save").read_bytes())


@pytest.fixture
def spring(demo_server, visit, page):
    """The Briefing page, in a browser that holds a briefing of format 1."""
    page.goto(demo_server.url + "health")
    page.evaluate(STORE_AS_FORMAT_1_DID, json.loads(FORMAT_1.read_text()))
    visit(demo_server, "briefing")
    expect(page.locator(FIGURES)).to_have_count(2)
    return page


def test_format_1_opens_whole_from_the_browsers_storage_once(spring, faults):
    assert faults() == []
    assert "The data has changed" in spring.locator(FIGURES).first.inner_text()
    spring.reload()
    expect(spring.locator(FIGURES)).to_have_count(2, timeout=60_000)
    assert (choices(spring), saved(spring)) == (["Spring briefing"], SPRING)
    assert "Second line." in words("pptx", export_briefing(spring, "pptx").read_bytes())


def test_open_clear_and_remove_can_be_undone_after_a_reload(spring, errors, tmp_path):
    def reloaded(count):
        expect(spring.locator(FIGURES)).to_have_count(count)
        spring.reload()
        expect(spring.locator("#briefing")).to_have_attribute(
            "data-figures", str(count), timeout=60_000
        )

    text = FORMAT_1.read_text()
    files = {
        "cut.json": (text[:300], "not a whole Eurolens briefing"),
        "misspelt.json": (text.replace('"items"', '"itmes"'), "That did not work"),
        "autumn.json": (json.dumps({**json.loads(text), "title": "Autumn", "items": []}), "Opened"),
    }
    for name, (content, said) in files.items():
        (tmp_path / name).write_text(content)
        open_file(spring, tmp_path / name)
        told(spring, said)
    errors.clear()  # the browser logs the refusals
    reloaded(0)
    assert choices(spring) == ["Autumn", "Spring briefing"]
    spring.select_option("#briefing-choice", index=1)

    press(spring, "Remove")
    expect(spring.locator(FIGURES)).to_have_count(1)
    spring.get_by_role("button", name="Clear", exact=True).click()
    reloaded(0)
    assert choices(spring) == ["Untitled", "Autumn"]
    spring.click(".cleared summary")
    press(spring, "Bring back")
    press(spring, "Put back")
    expect(spring.locator(FIGURES)).to_have_count(2)
    assert (choices(spring), saved(spring)) == (["Autumn", "Spring briefing"], SPRING)

    spring.get_by_role("button", name="Clear", exact=True).click()
    spring.once("dialog", lambda dialog: dialog.accept())
    press(spring, "Delete for good")
    expect(spring.locator(".cleared")).to_be_hidden()


def test_long_words_are_kept_whole(spring):
    fields = {
        "[name=note]": "n" * 5000,
        "[name=message]": "m" * 900,
        "#briefing-title input": "t" * 300,
    }
    for field, text in fields.items():
        spring.locator(field).first.select_text()
        spring.keyboard.insert_text(text)
    briefing = saved(spring)
    assert [briefing.items[0].note, briefing.items[0].message, briefing.title] == [*fields.values()]


@pytest.mark.parametrize("hears", [True, False])
def test_two_tabs_keep_each_others_words(hears, spring, demo_server):
    note = spring.locator("[name=note]").nth(1)
    note.press_sequentially("One.")
    other = spring.context.new_page()
    if not hears:  # as when the first tab is asleep
        other.add_init_script("BroadcastChannel.prototype.postMessage = () => {}")
    other.goto(demo_server.url + "briefing")
    theirs = other.locator("[name=note]").nth(1)
    expect(theirs).to_have_value("One.", timeout=60_000)
    theirs.fill("Zero. One.")
    assert saved(other).items[1].note == "Zero. One."
    expect(note).to_have_value("Zero. One." if hears else "One.")
    spring.keyboard.type(" Two.")
    for field in (note, theirs):
        expect(field).to_have_value("Zero. One. Two.")


def test_a_refresh_shows_before_and_after_flags_typed_words_and_can_be_undone(
    demo_server, visit, faults, tmp_path
):
    page = visit(demo_server, "divergence")
    add_to_briefing(page, "indicator")
    add_to_briefing(page, "dimensions")
    today = json.loads(export_briefing(visit(demo_server, "briefing"), "save").read_text())
    earlier = json.loads(json.dumps(today))
    first, second = earlier["items"]
    first["snapshot"]["rows"].pop()
    first["snapshot"]["message"] = "Divergence was 493% below its average."
    first |= {"message": "It is 493% below, and 7 members agree.", "note": "Reassuring."}
    second["note"] = "Still true."
    (tmp_path / "earlier.json").write_text(json.dumps(earlier))
    open_file(page, tmp_path / "earlier.json")
    told(page, "Opened")

    for _ in range(2):  # the second must not hide what the first moved
        press(page, "Refresh on")
        told(page, "Refreshed")
    page.reload()
    expect(page.locator("#briefing-state")).to_contain_text("changed 1 of 2", timeout=60_000)
    assert "493% below its average" in page.inner_text(".before")
    assert today["items"][0]["snapshot"]["message"] in page.inner_text(".after")
    assert page.locator(".compared img").count() == 2
    assert "Unchanged by the refresh" in page.locator(FIGURES).nth(1).inner_text()
    assert page.locator(".flag:not(:empty)").all_inner_texts() == [
        "Check this: the figure no longer says 493%.",
        "Check this: the numbers have moved since you wrote it.",
    ]
    assert faults() == []
    export_briefing(page, "html")
    told(page, "You have not checked your words")

    press(page, "Undo the refresh")
    expect(page.locator(".compared")).to_have_count(0)
    assert saved(page).model_dump() == read_briefing(json.dumps(earlier).encode()).model_dump()
    press(page, "Refresh on")
    told(page, "Refreshed")
    press(page, "Accept all")
    expect(page.locator(".flag:not(:empty), .compared")).to_have_count(0)
    kept = saved(page).items[0]
    assert (kept.note, kept.snapshot.message) == (
        "Reassuring.",
        today["items"][0]["snapshot"]["message"],
    )
