"""The Drivers page's window, horizon slider and scenario mixer."""

from benchmarks.driving import choose, settle


def first_line(card):
    plot = f"""document.querySelector('[data-card="{card}"] .js-plotly-plot')"""
    return f"{plot}.data[1].y"


def test_the_window_and_the_variable_change_the_headline(demo_server, visit):
    page = visit(demo_server, "drivers")
    page.get_by_role("button", name="2008 recession").click()
    page.wait_for_url("**until=2009-06")
    settle(page)
    choose(page, "variable", "Budget balance")
    assert "From February 2008 to June 2009, the budget balance fell" in page.inner_text(
        "#headline"
    )


def test_the_horizon_slider_shortens_the_responses(demo_server, visit):
    page = visit(demo_server, "drivers?tab=responses")
    page.locator('[data-control="horizon"] [role=slider]').press("ArrowLeft")
    page.wait_for_function(f"() => {first_line('responses')}.length === 58")
    assert page.url.endswith("horizon=57")


def test_each_of_the_six_sliders_moves_the_paths(demo_server, visit):
    page = visit(demo_server, "drivers?tab=scenario")
    page.get_by_role("button", name="No shock").click()
    page.wait_for_function(f"() => {first_line('mixer')}.every((y) => y === 0)")
    settle(page)
    sliders = page.locator('[data-control="mix"] [role=slider]')
    assert sliders.count() == 6
    for slider in sliders.all():
        before = page.evaluate(f"{first_line('mixer')}[12]")
        slider.press("ArrowRight")
        page.wait_for_function(f"(before) => {first_line('mixer')}[12] !== before", arg=before)
        settle(page)
    assert "mix=0.1,0.1,0.1,0.1,0.1,0.1" in page.url
