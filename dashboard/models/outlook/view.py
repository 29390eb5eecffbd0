"""What the Outlook page's address holds."""

from functools import lru_cache
from typing import Annotated, Literal

import pandas as pd

from dashboard.components import model_page
from dashboard.components.controls import AnyControl, Choice
from dashboard.components.places import MemberOrArea
from dashboard.components.scenarios import scenarios_of
from dashboard.models.outlook import words
from engine import DataError, countries
from engine.findings import Finding
from engine.outlook import Result
from engine.outlook.findings import forecast_findings, next_horizons
from engine.outlook.sample import AREA
from engine.outlook.scenarios import LARGEST_SENTIMENT_MOVE, LARGEST_SHARES_MOVE
from engine.settings import Options, option


class Scenario(Options):
    """Steady moves, unless a replay takes their place. A named scenario keeps these fields."""

    sentiment: float = option(
        -10.0, "Economic sentiment", ge=-LARGEST_SENTIMENT_MOVE, le=LARGEST_SENTIMENT_MOVE
    )
    shares: float = option(0.0, "Share prices", ge=-LARGEST_SHARES_MOVE, le=LARGEST_SHARES_MOVE)
    member: MemberOrArea = option(AREA, "Where")
    replay: Literal["2008", "2011", "2022"] | None = option(None, "Replay")


class View(model_page.View, Scenario):
    """What is looked at."""

    geo: MemberOrArea = option(AREA, "Place")
    horizon: Literal["1", "2", "3", "4", "year"] | None = option(
        None, "Quarters ahead", labels=words.HORIZONS
    )
    measure: Literal["contraction", "median", "gar"] = option(
        "contraction", "Ranked by", labels=words.MEASURES
    )
    change: Literal["median", "gar"] = option(
        "median", "Change in", labels={name: words.MEASURES[name] for name in ("median", "gar")}
    )
    compare: Annotated[tuple[str, ...], scenarios_of(Scenario)] = option((), "Scenarios compared")


Context = model_page.Context[Result, View]


def place(context: Context) -> str:
    """The place in view. Without the area's own GDP, the default is the first member."""
    geo, covered = context.view.geo, context.result.diagnostics["places"]
    if geo in covered:
        return geo
    if geo == AREA:
        return str(covered[0])
    reason = "it has too little GDP" if geo in context.result.settings.countries else "see Settings"
    raise DataError(f"This outlook does not cover {countries.in_sentence(geo)}: {reason}.")


def own_horizon(context: Context) -> str:
    """As chosen, or that of the first quarter that is not out for the place in view."""
    return context.view.horizon or _next_horizons(context.result).get(place(context), "year")


def common_horizon(result: Result) -> str:
    """That of the first quarter that is not out for most members."""
    return str(pd.Series(_next_horizons(result)).mode()[0])


def horizon_choice(horizon: str) -> AnyControl:
    """The control, showing the horizon in force."""
    return Choice("horizon", value=horizon)


@lru_cache(maxsize=16)
def figures(result: Result, horizon: str) -> dict[str, dict[str, Finding]]:
    """By place and measure, the findings at a horizon. A place whose outcome is out has none."""
    found: dict[str, dict[str, Finding]] = {}
    for each in forecast_findings(result, horizon):
        found.setdefault(each.geo, {})[each.name.removeprefix("year_")] = each
    return found


def rows(result: Result, table: str, **equal: object) -> pd.DataFrame:
    """A table's rows with these values."""
    frame = result.tables[table]
    for column, value in equal.items():
        frame = frame[frame[column] == value]
    return frame


_next_horizons = lru_cache(maxsize=4)(next_horizons)
