"""What an analyst does and sees on a gated model's page."""

from playwright.sync_api import expect

from benchmarks.driving import settle

expect.set_options(timeout=60_000)


def reestimate(page, seed):
    page.get_by_role("button", name="Settings", exact=True).click()
    page.get_by_label("Seed", exact=True).and_(page.locator("input")).fill(str(seed))
    page.get_by_role("button", name="Re-estimate").click()


def shows(page, seed):
    expect(page.locator("#result.current #headline")).to_have_text(f"Estimated with seed {seed}.")
    settle(page)
    assert page.locator(".notice.problem").all_inner_texts() == []


def says(page, text):
    """A problem is shown, and no progress bar."""
    expect(page.locator(".notice.problem")).to_contain_text(text)
    expect(page.locator(".status:visible")).to_have_count(0)


def retry(page):
    page.get_by_role("button", name="Try again").click()
