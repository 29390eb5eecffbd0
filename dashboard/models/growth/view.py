"""What the Growth page's address holds, and the controls that change it."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from dashboard.charts.forecasts import growth
from dashboard.components import model_page, places
from dashboard.components.controls import AnyControl, Choice, Presets, Remark, Select, Slider
from dashboard.components.scenarios import UNNAMED, in_view, read_named, scenarios_of
from dashboard.models.growth import backtest, words
from dashboard.models.growth.scenario import OVERRIDES, STRESSES, Scenario, StressTest, stress_test
from engine import EurolensError, SettingsError, periods
from engine.growth import Result
from engine.growth.country import CountryModel
from engine.growth.result import country_models, model_of
from engine.growth.settings import COVERED, PAPER_COUNTRIES
from engine.settings import PeriodText, option
from engine.wording import number

REPLAYS = ("2008-Q4", "2012-Q2", "2020-Q2")
_PLAIN = dict.fromkeys(OVERRIDES)
"""Clears whatever has taken the place of the worst case."""


class View(model_page.View, Scenario):
    """What is looked at."""

    geo: Annotated[str, AfterValidator(places.one_country)] | None = option(None, "Country")
    origin: PeriodText | None = option(None, "Starting from")
    horizon: int | None = option(
        None, "Quarters ahead", labels={n: str(n) for n in range(1, 5)}, ge=1, le=4
    )
    quantile: float = option(5.0, "Chance of worse", ge=1, le=50)
    compare: Annotated[tuple[str, ...], scenarios_of(Scenario)] = option((), "Scenarios compared")
    score_pandemic: bool = option(True, "2020 Q1 to Q3", labels={True: "Scored", False: "Left out"})
    all_countries: bool = option(
        False, "Series", labels={False: "This country", True: "All countries"}
    )


Context = model_page.Context[Result, View]


def model(context: Context) -> CountryModel:
    """The model of the country in view."""
    return model_of(context.result, _geo(context))


def horizon(context: Context) -> int:
    """As chosen or, by default, that of the first quarter whose GDP is not out yet."""
    if context.view.horizon:
        return context.view.horizon
    chosen = model(context)
    latest = chosen.origin(context.view.origin) == chosen.origin(None)
    return chosen.first_unknown() if latest else 1


def case(context: Context, scenario: Scenario | None = None, geo: str = "") -> StressTest:
    """The scenario in view, or another, for the country in view, or another."""
    view = context.view
    return _stress_test(
        scenario or in_view(view, Scenario),
        context.result,
        geo or _geo(context),
        view.origin,
        horizon(context),
        view.quantile / 100,
    )


_stress_test = lru_cache(maxsize=32)(stress_test)
"""The headline, the controls and several charts all ask for the same one."""


def every_case(context: Context) -> list[StressTest]:
    """The scenario in view for each country."""
    return [case(context, geo=geo) for geo in country_models(context.result)]


def compared(context: Context) -> dict[str, StressTest]:
    """The scenarios that the address names or, if none, the one in view."""
    named = read_named(context.view.compare, Scenario)
    tests = {name: case(context, scenario) for name, scenario in named.items()}
    return tests or {UNNAMED: case(context)}


def track_record(context: Context, whole: bool = False) -> backtest.TrackRecord:
    """The backtest in view."""
    quantile, scored = context.view.quantile / 100, whole or context.view.score_pandemic
    return _track_record(context.result, _geo(context), horizon(context), quantile, scored)


_track_record = lru_cache(maxsize=4)(backtest.TrackRecord)


def focus_controls(context: Context) -> list[AnyControl]:
    """Country, quarter, horizon and quantile; and what the backtest says of them."""
    known = country_models(context.result)
    offered = set(known)
    if context.result.settings.countries == PAPER_COUNTRIES:
        offered |= set(COVERED) & set(context.data.panels)
    quarters = periods.labels(next(iter(known.values())).quarters[::-1])
    try:
        ahead, record = horizon(context), context.result.diagnostics["no_backtest"]
        record = record or backtest.breaches(track_record(context, whole=True))
    except EurolensError:  # the chart says what is wrong; the controls must offer a way out
        ahead, record = 1, ""
    return [
        Select("geo", places.options(offered), 130, value=_geo(context)),
        Select(
            "origin",
            {quarter: quarter.replace("-", " ") for quarter in quarters},
            110,
            value=context.view.origin or quarters[0],
        ),
        Choice("horizon", value=ahead),
        Slider("quantile", 1, 50, 1, "%"),
        Remark("record", f"{record} This page is for stress tests; the Outlook has the forecast."),
    ]


def scenario_controls(context: Context) -> list[AnyControl]:
    """Every slider shows the scenario in force, whichever control set it."""
    view = context.view
    try:
        shown = case(context)
    except SettingsError:  # the chart says what is wrong; the controls must offer a way out
        shown = case(context, Scenario())
    names = shown.factor_words
    worst_case = not (view.shocks or view.replay)
    outcome = shown.at_risk[1] if view.outcome is None else view.outcome
    replays = {
        periods.in_words(quarter): {**_PLAIN, "replay": quarter}
        for quarter in REPLAYS
        if periods.parse(quarter) in shown.model.quarters
    }
    level = shown.model.severity(shown.shock) if shown.level is None else shown.level
    alone = view.stress if worst_case and view.stress in names else "joint"
    return [
        Presets(
            "Stress",
            {label: {**_PLAIN, "stress": name} for name, label in STRESSES.items()},
            STRESSES.get(view.stress) if worst_case else None,
        ),
        Select(
            "stress",
            {"joint": "No: together", **names},
            label="One factor at a time",
            value=alone,
            also=_PLAIN,
        ),
        Slider(
            "severity",
            0,
            99.5,
            0.5,
            value=round(min(100 * level, 99.5), 1),
            reading="not in use" if shown.level is None else words.severity(level),
            also=_PLAIN,
        ),
        Slider(
            "outcome",
            -12,
            2,
            0.1,
            label="What would it take to reach…",
            value=round(float(np.clip(outcome, -12, 2)), 1),
            reading=growth(outcome),
            also={"shocks": None, "replay": None},
        ),
        Presets("Replay", replays, view.replay and periods.in_words(view.replay)),
        *(
            Slider(
                "shocks",
                -8,
                8,
                0.1,
                label=label,
                item=place,
                value=round(float(shock), 2),
                reading=f"{number(shock, signed=True)} s.d.",
                also={"outcome": None, "replay": None},
            )
            for place, (label, shock) in enumerate(zip(names.values(), shown.shock, strict=True))
        ),
        Remark("rarity", shown.rarity()),
    ]


def _geo(context: Context) -> str:
    known = country_models(context.result)
    return context.view.geo or ("DE" if "DE" in known else next(iter(known)))
