"""What the Outlook offers to the pages that span models."""

from dataclasses import replace

import pandas as pd

from dashboard.charts.forecasts import chance, growth
from dashboard.charts.marks import Band, Line
from dashboard.components.declaration import Model, ModelPath, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.outlook import forecast, words
from dashboard.models.outlook.page import PAGE
from dashboard.models.outlook.view import figures, rows
from engine import countries, periods
from engine.outlook import Result
from engine.outlook.findings import next_horizons
from engine.outlook.sample import AREA
from engine.outlook.scenarios import REPLAYS

_COLLAPSE = CardAddress("outlook", "scenario", "tab=scenario&replay=2008")
_QUARTER, _YEAR = "% a quarter", "% on a year earlier"


def tile(result: Result) -> Tile:
    """The area's fan or, without its GDP, the first member's."""
    horizons = next_horizons(result)
    geo = AREA if AREA in horizons else next(iter(horizons))
    found = figures(result, horizons[geo])[geo]
    chart = forecast.fan(result, geo, horizons[geo], past=6)
    message = chart.message
    if found["median"].quotable:
        message = (
            f"The chance of a contraction in {words.when(result, horizons[geo])} is put at "
            f"{chance(found['contraction'])}, and growth-at-risk at {growth(found['gar'].value)}."
        )
    quoted = [found[name] for name in ("median", "gar", "contraction")]
    # A tile has no room for a long legend.
    lines = [line for line in chart.every(Line) if line.name != forecast.GAR]
    chart = replace(
        chart,
        title="The outlook for growth",
        unit=f"{chart.unit}; 50% and 90% ranges",
        marks=[*lines, *(replace(band, name="") for band in chart.every(Band))],
        message=message,
        findings=quoted,
    )
    return Tile(chart, f"median forecast for {countries.in_sentence(geo)}")


def _past_growth_at_risk(result: Result) -> pd.DataFrame:
    past = rows(result, "backtest_forecasts", horizon="1")
    latest = rows(result, "forecasts", horizon="1", published=False)
    frame = pd.concat([past, latest]).pivot(index="period", columns="geo", values="gar")
    return frame.set_axis(periods.index(frame.index))


MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        "median": Quantity("Growth expected", _QUARTER, 1, -1, "%", noun="expected growth"),
        "gar": Quantity("Growth-at-risk", _QUARTER, 1, -1, "%"),
        "contraction": Quantity("Chance of a contraction", "%", 0, suffix="%", chance=True),
        "year_median": Quantity("Growth expected over the year", _YEAR, 1, -1, "%"),
        "year_gar": Quantity("Growth-at-risk over the year", _YEAR, 1, -1, "%"),
        "year_contraction": Quantity(
            "Chance of a contraction over the year", "%", 0, suffix="%", chance=True
        ),
        "outcome": Quantity("Growth just published", _QUARTER, 1, -1, "%"),
        **{
            f"replay_{name}": Quantity(f"Effect of a replay of {name}", "points over a year", 1, -1)
            for name in REPLAYS
        },
        "breach_rate": Quantity("Growth-at-risk breached", "% of the backtest", 0, suffix="%"),
        "year_breach_rate": Quantity(
            "The year's growth-at-risk breached", "% of the backtest", 0, suffix="%"
        ),
    },
    columns={"expected": "median", "gar": "gar"},
    glossary={
        "Backtest": "Forecasts made again at each past date from the data up to that date, and "
        "compared with what happened. It uses today's revised figures.",
        "Breach": "A quarter or year in which growth fell below growth-at-risk. There should be "
        "one in twenty.",
        "Economic sentiment": "The European Commission's monthly survey of firms and households. "
        "It averages 100, with a standard deviation of 10.",
        "Fan chart": "A forecast drawn as bands. The darker the band, the more likely the outcome.",
        "Growth-at-risk (GaR)": "The growth rate that is undershot only with a small probability, "
        "usually one time in twenty, under the conditions observed.",
        "Pinball loss and CRPS": "The errors of a forecast quantile and of a whole forecast "
        "distribution. Lower is better.",
    },
    briefing={
        "The outlook for growth": CardAddress("outlook", "fan"),
        "Chance of a contraction by country": CardAddress("outlook", "ranking"),
        "If confidence collapses": _COLLAPSE,
    },
    profile=lambda geo: {"The outlook for growth": CardAddress("outlook", "fan", f"geo={geo}")},
    paths={
        "growth_at_risk": ModelPath(
            "Growth-at-risk, as forecast a quarter earlier", _QUARTER, _past_growth_at_risk, "gar"
        )
    },
    questions={"What if confidence collapses as in 2008?": _COLLAPSE},
)
