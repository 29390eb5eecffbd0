"""The Drivers page."""

from functools import lru_cache
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from dashboard.components import model_page
from dashboard.components.card import Card
from dashboard.components.controls import (
    AnyControl,
    Choice,
    MultiSelect,
    Presets,
    Remark,
    Select,
    Slider,
)
from dashboard.components.model_page import ModelPage, Tab
from dashboard.figures.chart import Chart
from dashboard.figures.drivers import anatomy, history, responses, shocks, variance, words
from engine import periods
from engine.divergence.inputs import OVERALL
from engine.drivers import Result
from engine.drivers.decompositions import HORIZON
from engine.episodes import EPISODES
from engine.settings import PeriodText, option

LARGEST_SHOCK = 3
MIXED_PATHS = (OVERALL, "rd", "nd", "bd", "g", "u", "pi", "fb")
REPLAYS = {
    "The inflation surge": "2022-09",
    "The pandemic": "2021-02",
    "The 2008 crisis": "2009-06",
}
"""The last of the twelve months whose shocks a preset repeats."""

Size = Annotated[float, Field(ge=-LARGEST_SHOCK, le=LARGEST_SHOCK)]


class View(model_page.View):
    """What is looked at."""

    variable: str = option(OVERALL, "Variable")
    since: PeriodText | None = option(None, "From")
    until: PeriodText | None = option(None, "To")
    by: Literal["shock", "variable"] = option(
        "shock", "Arrange by", labels={"shock": "Shock", "variable": "Variable"}
    )
    shock: str = option("", "Shock")
    group: Literal["divergence", "economy", "macro", "factor"] = option(
        "divergence",
        "Show",
        labels={
            "divergence": "Divergence",
            "economy": "Main variables",
            "macro": "All variables",
            "factor": "Factors",
        },
    )
    horizon: int = option(HORIZON, "Horizon", ge=3, le=HORIZON)
    size: Literal["sd", "unit"] = option(
        "sd", "Size of the shock", labels={"sd": "One standard deviation", "unit": "Unit"}
    )
    within: Literal["all", "mlt", "st"] = option(
        "all", "Shares of", labels={"all": "The total", "mlt": "The trend", "st": "The cycle"}
    )
    mix: tuple[Size, ...] = option((), "Shocks")
    months: int = option(12, "Repeated for", ge=1, le=24)
    paths: tuple[str, ...] = option(MIXED_PATHS, "Paths", max_length=36)
    series: str = option("", "Variable")
    factors: Literal["components", "identified"] = option(
        "components",
        "Show",
        labels={"components": "Principal components", "identified": "One for each shock"},
    )


Scene = model_page.Scene[Result, View]


def headline(scene: Scene) -> str:
    """What has driven the chosen variable over the window."""
    return history.account(scene.result, scene.view.variable, _window(scene))


def _window(scene: Scene) -> history.Window:
    return history.window(scene.result, scene.view.since, scene.view.until)


def _reported(scene: Scene) -> dict[str, str]:
    kinds = words.cast(scene.result).variables
    return words.names([*kinds["divergence"], *kinds["macro"]])


def _variable(scene: Scene) -> Select:
    return Select("variable", _reported(scene), width=220)


@lru_cache(maxsize=2)
def _months(result: Result) -> dict[str, str]:
    months = result.history(OVERALL).index[::-1]
    return dict(zip(periods.labels(months), months.strftime("%b %Y"), strict=True))


def _window_controls(scene: Scene) -> list[AnyControl]:
    months, view = _months(scene.result), scene.view
    latest, earliest = periods.parse(next(iter(months))), next(reversed(months))
    windows: dict[str, tuple[str | None, str | None]] = {
        "1 year": (periods.label(latest - 12), None),
        "3 years": (None, None),
        "10 years": (periods.label(latest - 120), None),
        "All": (earliest, None),
    }
    for episode in EPISODES:
        if episode.kind == "recession" and {episode.start, episode.end} <= months.keys():
            before = periods.label(periods.parse(episode.start) - 1)
            windows[f"{episode.start[:4]} recession"] = (before, episode.end)
    chosen = next(
        (name for name, ends in windows.items() if ends == (view.since, view.until)), None
    )
    last = periods.parse(view.until).asfreq("M", "end") if view.until else latest
    first = periods.parse(view.since).asfreq("M", "start") if view.since else None
    first = first or min(last, latest) - history.USUAL_WINDOW
    return [
        _variable(scene),
        Select("since", months, 120, value=max(periods.label(first), earliest)),
        Select("until", months, 120, value=periods.label(min(last, latest))),
        Presets("Window", {n: {"since": a, "until": b} for n, (a, b) in windows.items()}, chosen),
    ]


def _group(scene: Scene) -> list[str]:
    kinds = words.cast(scene.result).variables
    main = [code for code in words.MAIN_VARIABLES if code in kinds["macro"]]
    return kinds.get(scene.view.group) or main or kinds["macro"]


def _shock(scene: Scene) -> str:
    """Unless one is chosen, the common shock that matters most for overall divergence."""
    shares = scene.result.variance_decomposition(OVERALL).iloc[-1]
    return scene.view.shock or str(shares[list(scene.result.shocks)].idxmax())


def _responses(scene: Scene) -> Chart:
    result, view, unit = scene.result, scene.view, scene.view.size == "unit"
    if view.by == "variable":
        return responses.of_variable(result, view.variable, view.horizon, unit)
    # The indicators' own shocks reach nothing but the indicators.
    own = view.shock in responses.own_shocks(result)
    variables = words.cast(result).variables["divergence"] if own else _group(scene)
    return responses.to_shock(result, _shock(scene), variables, view.horizon, unit)


def _horizon() -> Slider:
    return Slider("horizon", 3, HORIZON, 3, " months")


def _response_controls(scene: Scene) -> list[AnyControl]:
    result, own = scene.result, responses.own_shocks(scene.result)
    subject: list[AnyControl] = [_variable(scene)]
    if scene.view.by == "shock":
        options = {shock: words.shock_name(result, shock) for shock in [*result.shocks, *own]}
        subject = [Select("shock", options, 240, value=_shock(scene))]
        subject += [Select("group", width=140)] * (scene.view.shock not in own)
    return [Choice("by"), *subject, Choice("size"), _horizon()]


@lru_cache(maxsize=2)
def _mixes(result: Result) -> dict[str, tuple[float, ...]]:
    """Presets: the average shocks of some twelve months. The first is the default."""
    yearly = shocks.paths(result).rolling(12).mean().dropna().clip(-LARGEST_SHOCK, LARGEST_SHOCK)
    ends = {n: pd.Period(e) for n, e in REPLAYS.items()} | {"The last year": yearly.index[-1]}
    mixes = {
        n: tuple(yearly.loc[end].round(1) + 0) for n, end in ends.items() if end in yearly.index
    }
    return mixes | {"No shock": (0.0,) * len(result.shocks)}


def _mix(scene: Scene) -> tuple[float, ...]:
    return scene.view.mix or next(iter(_mixes(scene.result).values()))


def _paths(scene: Scene) -> list[str]:
    if scene.view.paths != MIXED_PATHS:
        return list(scene.view.paths)
    reported = _reported(scene)
    return [code for code in MIXED_PATHS if code in reported]


def _mixer(scene: Scene) -> list[AnyControl]:
    mix = _mix(scene)
    sliders = [
        Slider("mix", -LARGEST_SHOCK, LARGEST_SHOCK, 0.1, "", 1, item, label=name, value=mix)
        for item, name in enumerate(scene.result.shocks.values())
    ]
    unit = " month" if scene.view.months == 1 else " months"
    unnamed = [
        f"{shock.name} {shock.effects}."
        for shock in scene.result.tables["shocks"].itertuples()
        if shock.standing == "unnamed" and shock.effects
    ]
    return [*sliders, Slider("months", 1, 24, 1, unit), Remark("unnamed", " ".join(unnamed))]


def _mixer_controls(scene: Scene) -> list[AnyControl]:
    mixes, now = _mixes(scene.result), (_mix(scene), scene.view.months)
    chosen = next((name for name, mix in mixes.items() if (mix, 12) == now), None)
    return [
        Presets(
            "Repeat", {name: {"mix": mix, "months": None} for name, mix in mixes.items()}, chosen
        ),
        MultiSelect("paths", _reported(scene), 880, value=_paths(scene)),
    ]


def _series(scene: Scene) -> str:
    return scene.view.series or words.cast(scene.result).observed[0]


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
    main=[
        Card(
            "lately",
            lambda s: history.lately(s.result, s.view.variable, _window(s)),
            "The line is the change since the window's first month, and the bars add up to it. "
            f"Cool colours are trend shocks, warm ones cycle shocks. {_CONTRIBUTIONS} These are "
            "central estimates without bands: large bars that cancel out are the least certain.",
            controls=_window_controls,
        )
    ],
    tabs=[
        Tab(
            "history",
            "History",
            [
                Card(
                    "dimensions",
                    lambda s: history.by_dimension(s.result, _window(s)),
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
                    _responses,
                    "The path after one shock, against the path without it. Where the band "
                    "includes zero, the data cannot tell the direction. Bands allow for the "
                    "estimates' uncertainty, the order of the factors and the lag length. A unit "
                    "shock, which the paper reports, moves its own factor by one: for a trend "
                    "shock that is years of ordinary drift at once.",
                    controls=_response_controls,
                )
            ],
        ),
        Tab(
            "variance",
            "Variance",
            [
                Card(
                    "variance",
                    lambda s: variance.by_horizon(
                        s.result, s.view.variable, s.view.within, s.view.horizon
                    ),
                    "The thicker an area, the more of the uncertainty about the variable, that "
                    "many months ahead, comes from that shock. Trend shocks move too slowly to "
                    "matter much within five years, so compare them within the trend.",
                    controls=lambda s: [_variable(s), Choice("within"), _horizon()],
                ),
                Card(
                    "shares",
                    lambda s: variance.as_table(s.result, _group(s), s.view.within, s.view.horizon),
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
                    lambda s: responses.mixed(s.result, _mix(s), s.view.months, _paths(s)),
                    "Each slider sets one shock, in standard deviations a month; the tab on names "
                    "says which way is positive. Red paths are divergence, blue ones the economy. "
                    "They are departures from what would otherwise happen, not forecasts. A "
                    "preset repeats the average shocks of twelve past months. The model is "
                    "linear, so a large mix can lower divergence by more than there is.",
                    controls=_mixer_controls,
                    panel=_mixer,
                )
            ],
        ),
        Tab(
            "names",
            "The shocks' names",
            [
                Card(
                    "names",
                    lambda s: shocks.verdicts(s.result),
                    "A name is earned when its first variable rises in nine draws out of ten, the "
                    "other required signs hold in two out of three, and the shock accounts for a "
                    "quarter of what its block explains of that first variable. It is tentative "
                    "if a required sign holds in fewer than nine out of ten, or if another of the "
                    "paper's signs is clearly reversed.",
                ),
                Card(
                    "evidence",
                    lambda s: shocks.evidence(s.result),
                    "Red: the shock raises the variable. Blue: it lowers it. Near 50, the data "
                    "cannot tell.",
                ),
                Card(
                    "shocks",
                    lambda s: shocks.over_time(s.result),
                    "What the factors' own persistence did not predict. Trends are smooth by "
                    "construction, and so are their shocks.",
                ),
            ],
        ),
        Tab(
            "trends",
            "Trend and cycle",
            [
                Card(
                    "trend",
                    lambda s: anatomy.trend_and_cycle(s.result, _series(s)),
                    "The trend holds the swings that last longer than the cut-off, ten years "
                    "unless the settings say otherwise. It is fitted to the whole sample, so its "
                    "last years will be revised.",
                    controls=lambda s: [
                        Select(
                            "series",
                            words.names(words.cast(s.result).observed),
                            220,
                            value=_series(s),
                        )
                    ],
                ),
                Card(
                    "stationarity",
                    lambda s: anatomy.stationarity(s.result),
                    "The first three tests ask whether the variable keeps returning to a constant, "
                    "to a straight line, or to two slow waves. The split needs the last to pass: "
                    "no star.",
                ),
            ],
        ),
        Tab(
            "factors",
            "Factors",
            [
                Card(
                    "factors",
                    lambda s: anatomy.factors(s.result, s.view.factors == "identified"),
                    "The movements that the variables' trends, and their cycles, have in common.",
                    controls=lambda s: [Choice("factors")],
                ),
                Card(
                    "scree",
                    lambda s: anatomy.scree(s.result),
                    "A component is worth keeping while its bar stands clear of those after it.",
                    half=True,
                ),
                Card(
                    "dynamics",
                    lambda s: anatomy.dynamics(s.result),
                    "The period is the length of a typical swing. Persistence is the part of a "
                    "factor that carries over to the next month. With noise near zero, the factor "
                    "can be treated as observed.",
                    half=True,
                ),
                Card(
                    "loadings",
                    lambda s: anatomy.loadings(s.result),
                    "Red variables rise with the factor, and blue ones fall.",
                ),
            ],
        ),
    ],
    method=(
        "Up to 28 euro-area variables are each split into a trend and a cycle. The innovations to "
        "their common factors are the shocks, on the assumption that cycle shocks do not move "
        "trends. Two factor-augmented autoregressions trace them to the economy and to the "
        "divergence indicators, following Bagliano and Morana (2024), sections 3 to 5."
    ),
)
