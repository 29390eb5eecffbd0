"""What the paper's model offers to the shared pages, where the Outlook cannot be estimated."""

import pandas as pd

from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import WORRY
from dashboard.charts.forecasts import overtaken
from dashboard.charts.marks import Bars
from dashboard.components.declaration import Model, ModelPath, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.growth.fan import record
from dashboard.models.growth.page import PAGE
from engine import countries, periods
from engine.data.transforms import percent
from engine.growth import Result
from engine.growth.settings import COVERED


def tile(result: Result) -> Tile:
    """Each of the paper's countries' bad case for the next quarter."""
    found = result.findings
    every = [each for geo, each in found.named("gar").items() if geo in result.settings.countries]
    reliable = sorted((each for each in every if each.quotable), key=lambda each: each.value)
    worst = (reliable or every)[0]
    names = [countries.name(each.geo) for each in reliable]
    stressed = [found.named("gis")[each.geo].value for each in reliable]
    when, place = periods.in_words(worst.period), countries.in_sentence(worst.geo)
    message = f"The paper's model has no reliable forecast for {when}."
    if len(reliable) == 1:
        message = f"The paper's model has a reliable forecast for {when} only for {place}."
    elif reliable:
        kept = " with a reliable forecast" if len(reliable) < len(every) else ""
        message = (
            f"Of {len(reliable)} countries{kept}, growth-at-risk for {when} is lowest in {place}."
        )
    caveats = [*record(found.get("breach_rate", each.geo) for each in every)]
    if unreliable := countries.names(each.geo for each in every if not each.quotable):
        caveats.append(f"Left out as unreliable: {unreliable}.")
    chart = Chart(
        "Growth-at-risk (the paper's)",
        "Quarterly GDP growth undershot one time in twenty, %",
        [
            Bars(pd.Series([each.value for each in reliable], names, float), "Growth-at-risk"),
            Bars(pd.Series(stressed, names, float), "In stress", WORRY),
        ],
        x=Index("Country", across=True),
        decimals=1,
        message=message,
        findings=[worst],
        caveats=(*caveats, *overtaken(worst.period)),
    )
    return Tile(chart, countries.name(worst.geo))


def _profile(geo: str) -> dict[str, CardAddress]:
    if geo not in COVERED:
        return {}
    return {
        "Growth-at-risk": CardAddress("growth", "fan", f"geo={geo}"),
        "Growth-at-risk over time": CardAddress("growth", "history", f"geo={geo}"),
        "Growth-at-risk's record": CardAddress("growth", "backtest", f"geo={geo}&tab=backtest"),
    }


def _growth_at_risk(result: Result) -> pd.DataFrame:
    rows = result.tables["risk"]
    frame = rows[rows["horizon"] == 1].pivot(index="period", columns="geo", values="gar")
    return pd.DataFrame(percent(frame), periods.index(frame.index), frame.columns)


_RATE = "% a quarter"
MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        "gar": Quantity(
            "Growth-at-risk (the paper's)", _RATE, 1, -1, "%", noun="the paper's growth-at-risk"
        ),
        "gis": Quantity("Growth-in-stress", _RATE, 1, -1, "%"),
        "stress_change": Quantity("Effect of stress on growth-at-risk", "points", 1, -1),
        "median": Quantity("Median growth (the paper's)", _RATE, 1, -1, "%"),
        "contraction": Quantity(
            "Chance of a contraction (the paper's)", "%", 0, suffix="%", chance=True
        ),
        "stressed_contraction": Quantity(
            "Chance of a contraction in stress", "%", 0, suffix="%", chance=True
        ),
        "breach_rate": Quantity(
            "Growth-at-risk breached",
            "% of the backtest",
            0,
            suffix="%",
            noun="the share of breaches in the backtest",
        ),
        "outcome": Quantity("GDP growth in the workbooks", _RATE, 1, -1, "%"),
    },
    columns={"gar": "gar", "gis": "gis", "breached": "breach_rate"},
    glossary={
        "Expected shortfall": "Average growth in the outcomes that are worse than growth-at-risk.",
        "Growth-in-stress (GiS)": "Growth-at-risk if the factors were as adverse as the chosen "
        "severity allows.",
        "Quantile": "The value below which a given share of outcomes falls. The median is the 50% "
        "quantile.",
        "Reverse stress": "The mildest scenario that would make a chosen growth rate the "
        "growth-at-risk.",
    },
    briefing={"Growth-at-risk": CardAddress("growth", "countries", "tab=countries")},
    questions={
        "What if confidence collapses as in 2008?": CardAddress(
            "growth", "countries", "tab=countries&replay=2008-Q4"
        )
    },
    profile=_profile,
    paths={
        "paper_growth_at_risk": ModelPath(
            "Growth-at-risk (the paper's), fitted with hindsight", _RATE, _growth_at_risk, "gar"
        )
    },
)
