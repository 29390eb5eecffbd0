"""The Regions page's map and sliders, and the frame of every map."""

import pytest

from benchmarks.driving import download, settle

MAP = '[data-card="map"]'
SMALL = "regions?countries=AT,ES,LU,NL,SK"

# By code: where each drawn shape lies, and the window that the map is cut to.
SHAPES = """(card) => {
    const plot = document.querySelector(`${card} .js-plotly-plot`);
    const shapes = [...plot.querySelectorAll("path.choroplethlocation")];
    const sides = ({x, y, width, height}) => [x, y, x + width, y + height];
    return {
        window: plot._fullLayout.geo._subplot.bounds.flat(),
        boxes: Object.fromEntries(shapes.map((s) => [s.__data__.loc, sides(s.getBBox())])),
    };
}"""


def title(page, card="map"):
    return page.inner_text(f'[data-card="{card}"] h2')


def test_a_click_a_search_and_the_year_change_the_map(visit, demo_server):
    page = visit(demo_server, f"{SMALL}&tab=pair")
    plot = page.locator(f"{MAP} .js-plotly-plot").bounding_box()
    left, top, right, bottom = page.evaluate(SHAPES, MAP)["boxes"]["ES24"]
    page.mouse.move(plot["x"] + (left + right) / 2, plot["y"] + (top + bottom) / 2)
    page.locator(f"{MAP} .hovertext", has_text="Aragon").wait_for()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url("**place=ES24*")
    settle(page)
    assert title(page).startswith("Synchronisation with Aragon in 2024")
    assert title(page, "pair").startswith("Aragon and ")

    page.locator(f'{MAP} [data-control="place"] input:not([type=hidden])').click()
    page.keyboard.type("castile and leon")
    page.get_by_role("option", name="Castile and León, Spain").click()
    page.locator(f'{MAP} [data-control="year"] [role=slider]').press("ArrowLeft")
    page.locator(f"{MAP} h2", has_text="with Castile and León in 2023").wait_for()
    page.get_by_text("Change between two").click()
    page.locator(f"{MAP} h2", has_text="León, 2007 to 2023").wait_for()


def test_a_region_is_found_by_its_wider_area_and_the_map_zooms_to_its_country(visit, real_server):
    page = visit(real_server, "regions?countries=AT,DE&start=2005")
    whole = page.evaluate(SHAPES, MAP)["boxes"]["DE27"]
    page.locator(f'{MAP} [data-control="place"] input:not([type=hidden])').click()
    page.keyboard.type("bavaria")
    page.get_by_role("option", name="Swabia (Schwaben, Bavaria), Germany").click()
    page.locator(f"{MAP} h2", has_text="with Swabia in").wait_for()
    page = visit(real_server, "regions?countries=AT,DE&start=2005&zoom.map=DE")
    left, _, right, _ = page.evaluate(SHAPES, MAP)["boxes"]["DE27"]
    assert right - left > 3 * (whole[2] - whole[0])


def test_the_released_coverage_tab_still_lists_what_was_left_out(visit, real_server):
    page = visit(real_server, "regions?countries=DE,UK&end=2002&tab=coverage")
    card = page.locator('[data-card="left-out"]')
    card.scroll_into_view_if_needed()
    card.get_by_role("gridcell", name="Upper Bavaria").wait_for()


def test_the_border_card_offers_the_papers_setting(visit, demo_server):
    page = visit(demo_server, f"{SMALL}&tab=sectors")
    card = page.locator('[data-card="border"]')
    before = card.locator(".message").inner_text()
    card.get_by_role("button", name="Long memory").click()
    card.get_by_role("button", name="Long memory", pressed=True).wait_for()
    settle(page)
    assert "breaks=keep" in page.url and "forgetting_factor=0.99" in page.url
    assert card.locator(".message").inner_text() != before


def test_play_runs_to_the_last_year(visit, demo_server):
    page = visit(demo_server, f"{SMALL}&year=2022")
    page.locator(MAP).get_by_role("button", name="Play").click()
    page.locator(f"{MAP} h2", has_text="in 2024").wait_for()
    settle(page)
    assert "year=2024" in page.url


def test_the_map_and_the_address_catch_up_with_a_slider_in_a_tab(visit, demo_server):
    page = visit(demo_server, f"{SMALL}&tab=links")
    slider = page.locator('[data-card="links"] [data-control="year"] [role=slider]')
    for _ in range(3):
        slider.press("ArrowLeft")
    page.locator(f"{MAP} h2", has_text="in 2021").wait_for()
    assert "2021" in title(page, "links")
    assert page.evaluate("location.search").endswith("&year=2021")


def test_the_threshold_removes_links(visit, demo_server):
    page = visit(demo_server, f"{SMALL}&tab=links")
    dots = page.locator('[data-card="links"] .scattergeo path.point')
    before = dots.count()
    page.locator('[data-control="threshold"] [role=slider]').press("End")
    page.locator('[data-card="links"] .unit', has_text="from 1 up").wait_for()
    settle(page)
    page.wait_for_function(
        "(n) => document.querySelectorAll('.scattergeo path.point').length < n", arg=before
    )
    assert before > 2


def test_an_exported_map_has_its_shapes_and_credit(visit, demo_server):
    svg = download(visit(demo_server, SMALL), "map", "svg").read_text()
    assert svg.count("choroplethlocation") > 280
    assert "Natural Earth" in svg and "Simulated data" in svg


@pytest.mark.parametrize(
    ("address", "codes"),
    [
        ("divergence?tab=who", ["FI", "CY", "MT", "PT", "IE", "NO"]),
        ("regions?countries=CY,FI,MT", ["FI1D", "CY00", "MT00", "PT17", "IS00", "TRB2", "NO07"]),
    ],
)
def test_the_frame_clips_no_country(visit, real_server, address, codes):
    drawn = visit(real_server, address).evaluate(SHAPES, MAP)
    west, north, east, south = drawn["window"]
    for code in codes:
        left, top, right, bottom = drawn["boxes"][code]
        assert west < left - 1 < right + 1 < east, code
        assert north < top - 1 < bottom + 1 < south, code
