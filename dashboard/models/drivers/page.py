"""The Drivers page."""

from dashboard.components.card import Card
from dashboard.components.controls import Choice, Select
from dashboard.components.model_page import Basis, ModelPage, Tab
from dashboard.components.page import APART
from dashboard.models.drivers import factors, history, responses, shocks, variance, words
from dashboard.models.drivers.account import account
from dashboard.models.drivers.view import (
    Context,
    View,
    chosen_group,
    chosen_mix,
    chosen_paths,
    chosen_series,
    chosen_window,
    horizon_slider,
    mixer_controls,
    mixer_sliders,
    response_chart,
    response_controls,
    variable_control,
    window_controls,
)
from engine.drivers import Result


def headline(context: Context) -> str:
    """What drove the chosen variable over the window."""
    said = account(context.result, context.view.variable, chosen_window(context))
    return f"{said.message} {said.figures}".strip()


_CONTRIBUTIONS = (
    "A contribution is the effect of a kind of shock, good or bad, new or fading. Own shocks are "
    "those that no common factor explains."
)

PAGE = ModelPage[Result, View](
    name="drivers",
    title="Drivers",
    question="Which common shocks drive divergence?",
    view=View,
    headline=headline,
    topic=APART,
    caveats=words.CAVEATS,
    basis=lambda result: Basis(words.contents(result).sample),
    main=[
        Card(
            "lately",
            lambda s: history.lately(
                s.result, s.view.variable, chosen_window(s), s.view.causes == "all"
            ),
            "The line is the change since the window's first month, and the bars add up to it. "
            f"{_CONTRIBUTIONS} These are central estimates without bands: large bars that cancel "
            "out are the least certain.",
            controls=window_controls,
        )
    ],
    tabs=[
        Tab(
            "history",
            "History",
            [
                Card(
                    "dimensions",
                    lambda s: history.by_dimension(s.result, chosen_window(s)),
                    "Red cells pulled the countries apart over the window chosen above; blue "
                    f"cells drew them together. {_CONTRIBUTIONS} Spillovers come from the other "
                    "indicators' own shocks.",
                ),
                Card(
                    "contributions",
                    lambda s: history.whole_sample(s.result, s.view.variable),
                    "The closer a coloured line follows the grey one, the more of the variable's "
                    f"history that shock explains. {_CONTRIBUTIONS}",
                ),
            ],
        ),
        Tab(
            "responses",
            "Responses",
            [
                Card(
                    "responses",
                    response_chart,
                    "The path after one shock, against the path without it. Where the band "
                    "includes zero, the data cannot tell the direction. Bands allow for the "
                    "estimates' uncertainty, the order of the factors and the lag length. A unit "
                    "shock, which the paper reports, moves its own factor by one: for a trend "
                    "shock that is years of ordinary drift at once.",
                    controls=response_controls,
                )
            ],
        ),
        Tab(
            "variance",
            "What matters most",
            [
                Card(
                    "variance",
                    lambda s: variance.by_horizon(
                        s.result, s.view.variable, s.view.within, s.view.horizon
                    ),
                    "The thicker an area, the more of the uncertainty about the variable, that "
                    "many months ahead, comes from that shock. Trend shocks move too slowly to "
                    "matter much within five years, so compare them within the trend.",
                    controls=lambda s: [variable_control(s), Choice("within"), horizon_slider()],
                ),
                Card(
                    "shares",
                    lambda s: variance.as_table(
                        s.result, chosen_group(s), s.view.within, s.view.horizon
                    ),
                    "Each row adds up to 100, at the horizon chosen above.",
                    controls=lambda s: [Choice("group")],
                ),
            ],
        ),
        Tab(
            "scenario",
            "Scenario mixer",
            [
                Card(
                    "mixer",
                    lambda s: responses.mixed(
                        s.result, chosen_mix(s), s.view.months, chosen_paths(s)
                    ),
                    "Each slider sets one shock, in standard deviations a month; the last tab "
                    "says which way is positive. Red paths are divergence, blue ones the economy. "
                    "They are departures from what would otherwise happen, not forecasts. A "
                    "preset repeats the average shocks of twelve past months. The model is "
                    "linear, so a large mix can lower divergence by more than there is.",
                    controls=mixer_controls,
                    panel=mixer_sliders,
                )
            ],
        ),
        Tab(
            "names",
            "Names and checks",
            [
                Card(
                    "names",
                    lambda s: shocks.verdicts(s.result),
                    "A name is earned when its first variable rises in nine draws out of ten, the "
                    "other required signs hold in two out of three, and the shock accounts for a "
                    "quarter of what its block explains of that first variable. It must also hold "
                    "in half of the re-runs. It is tentative if it holds in fewer than nine in ten "
                    "of them, if a required sign is that uncertain, or if another of the paper's "
                    "signs is clearly reversed.",
                ),
                Card(
                    "evidence",
                    lambda s: shocks.evidence(s.result),
                    "Green: the shock raises the variable. Brown: it lowers it. Near 50%, the data "
                    "cannot tell.",
                ),
                Card(
                    "shocks",
                    lambda s: shocks.over_time(s.result),
                    "What the factors' own persistence did not predict. Trends are smooth by "
                    "construction, and so are their shocks.",
                ),
                Card(
                    "trend",
                    lambda s: factors.trend_and_cycle(s.result, chosen_series(s)),
                    "The trend holds the swings that last longer than the cut-off, ten years "
                    "unless the settings say otherwise. It is fitted to the whole sample, so its "
                    "last years will be revised.",
                    controls=lambda s: [
                        Select(
                            "series",
                            words.names(words.contents(s.result).observed),
                            220,
                            value=chosen_series(s),
                        )
                    ],
                ),
                Card(
                    "stationarity",
                    lambda s: factors.stationarity(s.result),
                    "The first three tests ask whether the variable keeps returning to a constant, "
                    "to a straight line, or to two slow waves. The split needs the last to pass: "
                    "no star.",
                ),
                Card(
                    "factors",
                    lambda s: factors.over_time(s.result, s.view.factors == "identified"),
                    "The movements that the variables' trends, and their cycles, have in common.",
                    controls=lambda s: [Choice("factors")],
                ),
                Card(
                    "scree",
                    lambda s: factors.scree(s.result),
                    "A component is worth keeping while its bar stands clear of those after it.",
                ),
                Card(
                    "dynamics",
                    lambda s: factors.dynamics(s.result),
                    "The period is the length of a typical swing. Persistence is the part of a "
                    "factor that carries over to the next month. With noise near zero, the factor "
                    "can be treated as observed. A factor that correlates under 0.7 with that of "
                    "the reference window earns no name.",
                ),
                Card(
                    "loadings",
                    lambda s: factors.loadings(s.result),
                    "Green variables rise with the factor, and brown ones fall.",
                ),
            ],
            also=("trends", "factors"),
        ),
    ],
    method=(
        "Up to 28 euro-area variables are each split into a trend and a cycle. The surprises in "
        "their common factors are the shocks, on the assumption that cycle shocks do not move "
        "trends. Two factor-augmented autoregressions trace them to the economy and to the "
        "divergence indicators, following Bagliano and Morana (2024), sections 3 to 5. The factors "
        "are anchored to that paper's sample, so that they keep their meaning as months are added."
    ),
)
