"""What the Drivers page's address holds, and the controls that write to it."""

from functools import lru_cache
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from dashboard.charts.chart import Chart
from dashboard.components import model_page
from dashboard.components.controls import (
    AnyControl,
    Choice,
    MultiSelect,
    Presets,
    Remark,
    Select,
    Slider,
)
from dashboard.models.drivers import history, responses, shocks, words
from engine import periods
from engine.divergence.findings import RECENT_MONTHS
from engine.divergence.inputs import OVERALL
from engine.drivers import Result
from engine.drivers.decompositions import HORIZON
from engine.drivers.findings import Window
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
    causes: Literal["all", "named"] = option(
        "all", "Shocks", labels={"all": "All", "named": "Named"}
    )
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
        labels={"components": "The common factors", "identified": "One for each shock"},
    )


Context = model_page.Context[Result, View]


def chosen_window(context: Context) -> Window:
    return history.window(context.result, context.view.since, context.view.until)


def _reported(context: Context) -> dict[str, str]:
    kinds = words.contents(context.result).variables
    return words.names([*kinds["divergence"], *kinds["macro"]])


def variable_control(context: Context) -> Select:
    return Select("variable", _reported(context), width=220)


@lru_cache(maxsize=2)
def _months(result: Result) -> dict[str, str]:
    months = result.history(OVERALL).index[::-1]
    return dict(zip(periods.labels(months), months.strftime("%b %Y"), strict=True))


def window_controls(context: Context) -> list[AnyControl]:
    months, view = _months(context.result), context.view
    latest, earliest = periods.parse(next(iter(months))), next(reversed(months))
    windows: dict[str, tuple[str | None, str | None]] = {
        "1 year": (None, None),
        "3 years": (periods.label(latest - 36), None),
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
    first = first or min(last, latest) - RECENT_MONTHS
    return [
        variable_control(context),
        Select("since", months, 120, value=max(periods.label(first), earliest)),
        Select("until", months, 120, value=periods.label(min(last, latest))),
        Presets("Window", {n: {"since": a, "until": b} for n, (a, b) in windows.items()}, chosen),
        Select("causes", width=110),
    ]


def chosen_group(context: Context) -> list[str]:
    kinds = words.contents(context.result).variables
    main = [code for code in words.MAIN_VARIABLES if code in kinds["macro"]]
    return kinds.get(context.view.group) or main or kinds["macro"]


def _shock(context: Context) -> str:
    """Unless one is chosen, the common shock that matters most for overall divergence."""
    shares = context.result.variance_decomposition(OVERALL).iloc[-1]
    usual = str(shares[list(context.result.shocks)].idxmax())
    return context.result.shock_code(context.view.shock or usual)


def response_chart(context: Context) -> Chart:
    result, view, unit = context.result, context.view, context.view.size == "unit"
    if view.by == "variable":
        return responses.of_variable(result, view.variable, view.horizon, unit)
    # The indicators' own shocks reach nothing but the indicators.
    own = view.shock in responses.own_shocks(result)
    variables = words.contents(result).variables["divergence"] if own else chosen_group(context)
    return responses.to_shock(result, _shock(context), variables, view.horizon, unit)


def horizon_slider() -> Slider:
    return Slider("horizon", 3, HORIZON, 3, " months")


def response_controls(context: Context) -> list[AnyControl]:
    result, own = context.result, responses.own_shocks(context.result)
    subject: list[AnyControl] = [variable_control(context)]
    if context.view.by == "shock":
        options = {shock: words.shock_name(result, shock) for shock in [*result.shocks, *own]}
        subject = [Select("shock", options, 240, value=_shock(context))]
        if context.view.shock not in own:
            subject.append(Select("group", width=140))
    return [Choice("by"), *subject, Choice("size"), horizon_slider()]


@lru_cache(maxsize=2)
def _mixes(result: Result) -> dict[str, tuple[float, ...]]:
    """Presets: the average shocks of some twelve months. The first is the default."""
    yearly = shocks.paths(result).rolling(12).mean().dropna().clip(-LARGEST_SHOCK, LARGEST_SHOCK)
    ends = {n: pd.Period(e) for n, e in REPLAYS.items()} | {
        f"The year to {yearly.index[-1].strftime('%b %Y')}": yearly.index[-1]
    }
    mixes = {
        n: tuple(yearly.loc[end].round(1) + 0) for n, end in ends.items() if end in yearly.index
    }
    return mixes | {"No shock": (0.0,) * len(result.shocks)}


def chosen_mix(context: Context) -> tuple[float, ...]:
    return context.view.mix or next(iter(_mixes(context.result).values()))


def chosen_paths(context: Context) -> list[str]:
    if context.view.paths != MIXED_PATHS:
        return list(context.view.paths)
    reported = _reported(context)
    return [code for code in MIXED_PATHS if code in reported]


def mixer_sliders(context: Context) -> list[AnyControl]:
    mix = chosen_mix(context)
    sliders = [
        Slider("mix", -LARGEST_SHOCK, LARGEST_SHOCK, 0.1, "", 1, item, label=name, value=mix)
        for item, name in enumerate(context.result.shocks.values())
    ]
    unit = " month" if context.view.months == 1 else " months"
    unnamed = [
        f"{shock.name} {shock.effects}."
        for shock in context.result.tables["shocks"].itertuples()
        if shock.standing == "unnamed" and shock.effects
    ]
    return [*sliders, Slider("months", 1, 24, 1, unit), Remark("unnamed", " ".join(unnamed))]


def mixer_controls(context: Context) -> list[AnyControl]:
    mixes, now = _mixes(context.result), (chosen_mix(context), context.view.months)
    chosen = next((name for name, mix in mixes.items() if (mix, 12) == now), None)
    return [
        Presets(
            "Repeat", {name: {"mix": mix, "months": None} for name, mix in mixes.items()}, chosen
        ),
        MultiSelect("paths", _reported(context), 880, value=chosen_paths(context)),
    ]


def chosen_series(context: Context) -> str:
    return context.view.series or words.contents(context.result).observed[0]
