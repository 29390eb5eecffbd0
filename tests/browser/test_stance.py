"""The Stance page's sliders and choices, on the demo economy."""

from playwright.sync_api import expect

from benchmarks.driving import choose, settle


def press(page, card, control, key, times=1):
    thumb = page.locator(f'[data-card="{card}"] [data-control="{control}"] [role=slider]')
    for _ in range(times):
        before = page.url
        thumb.press(key)
        expect(page).not_to_have_url(before, timeout=60_000)
        settle(page)


def title(page, card):
    return page.inner_text(f"#{card}-head h2")


def test_another_policy_rate_changes_for_whom_it_is_tight(demo_server, visit):
    page = visit(demo_server, "stance?rate=0")
    ranking = page.locator("#ranking-picture")
    low = ranking.text_content().count("over 99%")
    press(page, "ranking", "rate", "End")
    assert "6.00%" in title(page, "ranking")
    assert "6.00%" in title(page, "map")
    assert ranking.text_content().count("over 99%") > low
    page.get_by_role("button", name="The actual rate").click()
    settle(page)
    assert "rate=" not in page.url
    assert "the ECB's main refinancing rate (" in title(page, "ranking")


def test_shocks_follow_their_sliders(demo_server, visit):
    page = visit(demo_server, "stance?tab=shocks&highlight=ES")
    press(page, "effects", "rate_shock", "ArrowRight", 2)
    press(page, "rate_shock", "duration", "ArrowLeft")
    assert "raises its rate by 1.5 points for 3 quarters" in title(page, "effects")
    assert "in Spain" in page.inner_text("#effects-message")
    assert "1.5 points for 3 quarters" in title(page, "rate_shock")
    press(page, "yield_shock", "yield_shock", "Home")
    assert "a fall of 3 points" in title(page, "yield_shock")
    assert "Spain" in page.locator("#yield_shock-picture").text_content()


def test_a_country_and_the_number_of_clusters_can_be_chosen(demo_server, visit):
    page = visit(demo_server, "stance?tab=clusters")
    press(page, "clusters", "clusters", "ArrowLeft", 2)
    assert "in 3 clusters" in title(page, "clusters")
    visit(demo_server, "stance?tab=neutral")
    choose(page, "geo", "Greece")
    assert "of Greece" in title(page, "stars")
