"""What the Growth page's address holds, and the controls that change it."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from dash import html
from dash.development.base_component import Component
from pydantic import AfterValidator

from dashboard.components import model_page
from dashboard.components.controls import AnyControl, Choice, Presets, Remark, Select, Slider
from dashboard.models.growth import backtest, words
from dashboard.models.growth.scenario import (
    MOST_COMPARED,
    OVERRIDES,
    STRESSES,
    Scenario,
    StressTest,
    put,
    read_named,
)
from engine import EurolensError, SettingsError, countries, periods
from engine.growth import Result
from engine.growth.country import CountryModel
from engine.growth.result import country_models, model_of
from engine.settings import PeriodText, option
from engine.wording import number

REPLAYS = ("2008-Q4", "2012-Q2", "2020-Q2")
_PLAIN = dict.fromkeys(OVERRIDES)
"""Clears whatever has taken the place of the worst case."""


def _one_country(code: str) -> str:
    if len(codes := countries.resolve([code])) > 1:
        raise ValueError(f"{code!r} is a group; choose one country")
    return codes[0]


def _named(items: tuple[str, ...]) -> tuple[str, ...]:
    if len(items) > MOST_COMPARED:
        raise ValueError(f"at most {MOST_COMPARED} can be compared, not {len(items)}")
    if len({read_named(item)[0] for item in items}) < len(items):
        raise ValueError("two of them have the same name")
    return items


class View(model_page.View, Scenario):
    """What is looked at."""

    geo: Annotated[str, AfterValidator(_one_country)] | None = option(None, "Country")
    origin: PeriodText | None = option(None, "Starting from")
    horizon: int = option(1, "Quarters ahead", labels={n: str(n) for n in range(1, 5)}, ge=1, le=4)
    quantile: float = option(5.0, "Quantile at risk", ge=1, le=50)
    compare: Annotated[tuple[str, ...], AfterValidator(_named)] = option((), "Scenarios compared")
    score_pandemic: bool = option(True, "2020 Q1 to Q3", labels={True: "Scored", False: "Left out"})
    all_countries: bool = option(
        False, "Series", labels={False: "This country", True: "All countries"}
    )


Context = model_page.Context[Result, View]


def model(context: Context) -> CountryModel:
    """The model of the country in view."""
    return model_of(context.result, _geo(context))


def case(
    context: Context, scenario: Scenario | None = None, of: CountryModel | None = None
) -> StressTest:
    """The scenario in view, or another, for the country in view, or another."""
    view, chosen = context.view, of or model(context)
    scenario = scenario or Scenario(**view.model_dump(include=set(Scenario.model_fields)))
    return _put(scenario, chosen, chosen.origin(view.origin), view.horizon, view.quantile / 100)


_put = lru_cache(maxsize=32)(put)
"""The headline, the controls and several charts all ask for the same case."""


def every_case(context: Context) -> list[StressTest]:
    """The scenario in view for each country."""
    return [case(context, of=each) for each in country_models(context.result).values()]


def compared(context: Context) -> dict[str, StressTest]:
    """The scenarios that the address names or, if none, the one in view."""
    named = {
        name: case(context, scenario) for name, scenario in map(read_named, context.view.compare)
    }
    return named or {"Scenario above": case(context)}


def trial(context: Context, whole: bool = False) -> backtest.TrackRecord:
    """The backtest in view."""
    view = context.view
    scored = whole or view.score_pandemic
    return _trial(context.result, _geo(context), view.horizon, view.quantile / 100, scored)


_trial = lru_cache(maxsize=4)(backtest.TrackRecord)


def focus_controls(context: Context) -> list[AnyControl]:
    """Country, quarter, horizon and quantile; and what the backtest says of them."""
    known = country_models(context.result)
    quarters = periods.labels(next(iter(known.values())).quarters[::-1])
    try:
        record = trial(context, whole=True)
        finding = f"{backtest.breaches(record)} {backtest.against_past_growth(record)}"
    except EurolensError:
        finding = context.result.diagnostics["no_backtest"]
    return [
        Select(
            "geo",
            {geo: countries.name(geo) for geo in countries.by_name(known)},
            130,
            value=_geo(context),
        ),
        Select(
            "origin",
            {quarter: quarter.replace("-", " ") for quarter in quarters},
            110,
            value=context.view.origin or quarters[0],
        ),
        Choice("horizon"),
        Slider("quantile", 1, 50, 1, "%"),
        Remark("record", finding),
    ]


def scenario_controls(context: Context) -> list[AnyControl]:
    """Every slider shows the scenario in force, whichever control set it."""
    view = context.view
    try:
        shown = case(context)
    except SettingsError:  # the chart says what is wrong; the controls must offer a way out
        shown = case(context, Scenario())
    names = words.factor_words(shown.model.factor_names)
    worst_case = not (view.shocks or view.replay)
    outcome = shown.at_risk[1] if view.outcome is None else view.outcome
    replays = {
        periods.in_words(quarter): {**_PLAIN, "replay": quarter}
        for quarter in REPLAYS
        if periods.parse(quarter) in shown.model.quarters
    }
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
            value=round(min(100 * shown.level, 99.5), 1),
            reading=words.severity(shown.level),
            also=_PLAIN,
        ),
        Slider(
            "outcome",
            -12,
            2,
            0.1,
            label="What would it take to reach…",
            value=round(float(np.clip(outcome, -12, 2)), 1),
            reading=words.growth(outcome),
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


class Shelf(Remark):
    """The place that assets/scenarios.js fills with the scenarios kept in this browser."""

    def render(self, card: str, owners: object) -> Component:
        """An empty element."""
        return html.Div(id="scenario-shelf", className="shelf")


def _geo(context: Context) -> str:
    known = country_models(context.result)
    return context.view.geo or ("DE" if "DE" in known else next(iter(known)))
