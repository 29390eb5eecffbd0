"""How the Outlook page names things."""

import pandas as pd

from dashboard.charts import forecasts, wording
from engine import periods
from engine.outlook import Result
from engine.outlook.window import TARGETS

HORIZONS = {**{horizon: horizon for horizon in TARGETS}, "year": "The year"}
AHEAD = {
    "1": "one quarter ahead",
    "2": "two quarters ahead",
    "3": "three quarters ahead",
    "4": "four quarters ahead",
    "year": "for the year ahead",
}
MEASURES = {"contraction": "Chance of a contraction", "median": "Median", "gar": "Growth-at-risk"}
SUBJECTS = {
    "contraction": "the chance of a contraction",
    "median": "median growth",
    "gar": "growth-at-risk",
}
"""The measures within a sentence."""
BENCHMARKS = {
    "ar": "Past growth alone",
    "survey": "Past growth and sentiment",
    "unconditional": "Growth's past range",
}
CAVEATS = {
    **forecasts.CAVEATS,
    "no_sentiment": "made without a current survey of the country's own",
    "old_sentiment": "surveys end in {}",
    "lacks": "made without current {}",
    "old_gdp": "GDP is known only to {}",
    "often_breached": "the backtest shows that growth-at-risk understates the risk",
    "past_growth_flatters": "the median returns to long-run average growth, which may flatter it",
    "replay_misranks": "the ranking is unlike that of the real episode",
    "replay_understates": "the replay gives under half of the real shortfall",
}


def unit(horizon: str) -> str:
    """Of growth at a horizon."""
    return "GDP growth, % on a year earlier" if horizon == "year" else forecasts.QUARTERLY


def target(result: Result, horizon: str) -> pd.Period:
    """The quarter forecast; for the year, its last."""
    return periods.parse(result.diagnostics["origin"]) + max(TARGETS[horizon])


def when(result: Result, horizon: str, *, dated: bool = False) -> str:
    """'2026 Q1' or 'the year to 2026 Q4'; `dated` says so if that is long ago."""
    quarter = (wording.dated if dated else periods.in_words)(target(result, horizon))
    return f"the year to {quarter}" if horizon == "year" else quarter


def last_survey(result: Result) -> pd.Period:
    """The last month that the forecast knows of."""
    origin = periods.parse(result.diagnostics["origin"])
    return origin.asfreq("M", "end") + result.diagnostics["months"]


def basis(result: Result) -> str:
    """What the forecast knows."""
    origin, month = map(periods.in_words, (result.diagnostics["origin"], last_survey(result)))
    return f"From GDP to {origin} and monthly data to {month} at the latest."


def timing(result: Result, horizon: str) -> tuple[str, ...]:
    """A caveat for a forecast of a period that is over."""
    return forecasts.overtaken(periods.label(target(result, horizon)))
