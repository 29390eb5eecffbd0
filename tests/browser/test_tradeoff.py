"""The Tradeoff page's sliders and clicks."""

from benchmarks.driving import choose, settle
from engine.tradeoff import Theory

PLOTTED = """(name) => document.querySelector('[data-card="frontier"] .js-plotly-plot')
    .data.find((trace) => trace.name === name).y[0]"""
STEPS = {
    "supply_variance": 1.05,
    "demand_variance": 1.05,
    "output_weight": 0.52,
    "phillips_slope": 0.52,
    "inflation_response": 1.55,
}


def test_each_slider_moves_the_theory(demo_server, visit):
    page, theory = visit(demo_server, "tradeoff?tab=theory"), Theory()
    for name, value in STEPS.items():
        page.locator(f'[data-control="{name}"] [role=slider]').press("ArrowRight")
        page.wait_for_url(f"**{name}={value}")
        settle(page)
        theory = theory.replace(**{name: value})
        for label, point in (
            ("Taylor rule", theory.taylor_rule()),
            ("Best policy", theory.optimum()),
        ):
            page.wait_for_function(
                f"([name, y]) => ({PLOTTED})(name) === y", arg=[label, point.output_variance]
            )
    assert "response to inflation 1.55" in page.inner_text('[data-card="frontier"] .source')


def test_a_country_is_chosen_from_the_list_or_by_its_dot(demo_server, visit):
    page = visit(demo_server, "tradeoff?tab=shocks")
    choose(page, "country", "Spain")
    assert "Spain" in page.inner_text('[data-card="responses"] h2')
    plot = page.locator('[data-card="curve"] .js-plotly-plot')
    place, geo = plot.evaluate(
        """(plot) => {
            const {x, hovertext} = plot.data[0];
            const place = x.indexOf(Math.min(...x.filter((_, i) => hovertext[i] !== "ES")));
            return [place, hovertext[place]];
        }"""
    )
    plot.locator(".scatterlayer .point").nth(place).click(force=True)
    page.wait_for_url(f"**country={geo}")
    settle(page)
    assert "Spain" not in page.inner_text('[data-card="responses"] h2')
