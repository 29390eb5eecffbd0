"""The Drivers page's window, horizon slider and scenario mixer."""

from benchmarks.driving import choose, settle


def medians(card):
    """Script for the drawn [month, value] pairs of the first panel, then of those after it."""
    plot = f"""document.querySelector('[data-card="{card}"] .js-plotly-plot')"""
    return f"{plot}.data.find((trace) => trace.customdata).customdata"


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
    page.wait_for_function(f"() => {medians('responses')}.indexOf(null) === 58")
    settle(page)
    assert page.url.endswith("horizon=57")


def test_each_of_the_six_sliders_moves_the_paths(demo_server, visit):
    page = visit(demo_server, "drivers?tab=scenario")
    page.get_by_role("button", name="No shock").click()
    page.wait_for_function(f"() => {medians('mixer')}.every((pair) => !pair?.[1])")
    settle(page)
    sliders = page.locator('[data-control="mix"] [role=slider]')
    assert sliders.count() == 6
    for slider in sliders.all():
        before = page.evaluate(f"{medians('mixer')}[12][1]")
        slider.press("ArrowRight")
        page.wait_for_function(f"(before) => {medians('mixer')}[12][1] !== before", arg=before)
        settle(page)
    assert "mix=0.1,0.1,0.1,0.1,0.1,0.1" in page.url
