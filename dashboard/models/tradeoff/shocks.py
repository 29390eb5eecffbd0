"""One country's shocks: what they do, how much they explain, and when they were large."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from dashboard.charts.chart import PROVISIONAL, Axis, Chart, Index, Panel
from dashboard.charts.colours import Role, category
from dashboard.charts.common import episodes
from dashboard.charts.marks import Area, Band, Line, Mark
from dashboard.charts.wording import sample_of
from dashboard.models.tradeoff.curve import country_of
from engine import countries, periods
from engine.data.transforms import percent
from engine.tradeoff import Result
from engine.tradeoff.findings import HIGHEST_R_HAT
from engine.wording import listing, number, spans

VARIABLES = {
    "output_gap": "Output gap",
    "inflation": "Inflation",
    "interest_rate": "Interest rate",
    "financial_stress": "Financial stress",
}
SHOCKS = {
    "supply": ("Adverse supply", category(0)),
    "demand": ("Demand", category(1)),
    "monetary": ("Monetary tightening", category(2)),
    "financial": ("Financial stress", category(3)),
}
_BAND = "Bands hold 68% of the plausible values."
_UNSETTLED = "The random draws had not settled for this country, so another run could differ."
NEAR_THE_PEAK = 0.93
CLEAR_LEAD = 5
"""Percentage points. A smaller lead of one shock over the next varies from seed to seed."""
_HEADINGS = ("Median", "16th percentile", "84th percentile")
_SHADED = "Shaded: the euro area's recessions since 1999."


def responses(result: Result, country: str | None) -> Chart:
    """Each variable's response to each shock."""
    rows, name, shared = _of_country(result, "irf", country)
    panels = []
    for variable, own in rows.groupby("variable", sort=False):
        axis = Axis(include=(0, own["lower"].min(), own["upper"].max()))
        for shock, part in own.groupby("shock", sort=False):
            label, role = SHOCKS[shock]
            title = f"{label} → {VARIABLES[variable].lower()}"
            marks = _banded(part.set_index("horizon"), title, role, _HEADINGS)
            keys = {"Variable": VARIABLES[variable], "Shock": label}
            panels.append(Panel(title, marks, y=axis, keys=keys))
    columns = rows["shock"].nunique()
    impact = rows[(rows["horizon"] == 0) & (rows["shock"] == "supply")].set_index("variable")
    moves = impact["median"].map(lambda value: number(value, 2, signed=True))
    return Chart(
        f"How {name} responds to shocks",
        "Percentage points, by quarters after a shock of one standard deviation",
        panels=panels,
        columns=columns,
        x=Index("Quarters"),
        decimals=2,
        **shared,
        height=180 * columns,
        note=_BAND,
        message=(
            f"In {name}, a typical supply shock moves inflation by {moves['inflation']} and the "
            f"output gap by {moves['output_gap']} points on impact."
        ),
    )


def decomposition(result: Result, country: str | None) -> Chart:
    """Each shock's share in the forecast error variance."""
    rows, name, shared = _of_country(result, "fevd", country)
    rows = rows.assign(share=100 * rows["share"])
    panels = []
    for variable, own in rows.groupby("variable", sort=False):
        areas = [
            Area(
                part.set_index("horizon")["share"],
                *SHOCKS[shock],
                heading="Share, %",
                keys={"Shock": SHOCKS[shock][0]},
            )
            for shock, part in own.groupby("shock", sort=False)
        ]
        panels.append(Panel(VARIABLES[variable], areas, keys={"Variable": VARIABLES[variable]}))
    last = rows[(rows["horizon"] == rows["horizon"].max()) & (rows["variable"] == "inflation")]
    first, second = last.set_index("shock")["share"].nlargest(2).items()
    if first[1] - second[1] < CLEAR_LEAD:
        verdict = "no single kind of shock dominates inflation's surprises"
    else:
        shock, share = first
        verdict = f"{shock} shocks explain the largest part ({share:.0f}%) of inflation's surprises"
    return Chart(
        f"Which shocks move {name}",
        "Each shock's share in the surprises, by quarters ahead",
        panels=panels,
        columns=len(panels),
        x=Index("Quarters"),
        y=Axis(suffix="%"),
        decimals=0,
        **shared,
        height=270,
        note="Shares of the variance of forecast errors. Only a country's own shocks count.",
        message=f"In {name}, {verdict} five years ahead.",
    )


def volatility(result: Result, country: str | None) -> Chart:
    """The shocks' standard deviations through time."""
    rows, name, shared = _of_country(result, "volatility", country)
    parts = {
        shock: part.set_axis(periods.index(part["period"]))
        for shock, part in rows.groupby("shock", sort=False)
    }
    medians = pd.DataFrame({shock: part["median"] for shock, part in parts.items()})
    panels = []
    for shock, part in parts.items():
        title = shock.capitalize()
        headings = [f"{title}, {heading.lower()}" for heading in _HEADINGS]
        panels.append(
            Panel(title, [*_banded(part, title, SHOCKS[shock][1], headings), *episodes()])
        )
    by_year = medians.mean(axis=1).groupby(medians.index.year).max()
    # Years within a few per cent of the highest could change places with another seed.
    peaks = by_year.index[by_year > NEAR_THE_PEAK * by_year.max()]
    when = listing(spans(peaks))
    return Chart(
        f"When shocks were large in {name}",
        "Size of each kind of shock; 1 = its usual size",
        panels=panels,
        columns=len(panels),
        share_y=True,
        y=Axis(include=(0,)),
        decimals=1,
        **shared,
        height=280,
        note=f"{_BAND} {_SHADED}",
        message=(
            f"In {name}, shocks were largest in {when}, at up to {number(by_year.max())} times "
            "their usual size."
        ),
    )


def series(result: Result, country: str | None) -> Chart:
    """What the VAR was given."""
    rows, name, shared = _of_country(result, "series", country)
    frame = rows.set_axis(periods.index(rows["period"]))[list(VARIABLES)[:3]]
    frame = frame.assign(inflation=percent(frame["inflation"] + result.settings.inflation_target))
    frame = frame.rename(columns=VARIABLES)
    spread = frame.std().map(number)
    return Chart(
        f"The series of {name}",
        "Output gap in % of trend; inflation and interest rate in % a year",
        panels=[Panel(title, [Line(path, title), *episodes()]) for title, path in frame.items()],
        decimals=1,
        **shared,
        height=280,
        note="The output gap is GDP's distance from a statistical trend, not the Commission's "
        "estimate. Inflation is the national index's, not the harmonised one. Near zero, the "
        f"interest rate is a shadow rate where one is used. {_SHADED}",
        message=(
            f"In {name}, the output gap typically strayed {spread['Output gap']} points from its "
            f"average, and inflation {spread['Inflation']} points."
        ),
    )


def _of_country(
    result: Result, table: str, country: str | None
) -> tuple[pd.DataFrame, str, dict[str, Any]]:
    """A country's rows, its name, and the fields that all its charts share."""
    geo = country_of(result, country)
    rows, quarters = result.tables[table], result.tables["series"]
    sample = sample_of(periods.index(quarters["period"][quarters["geo"] == geo]))
    shared: dict[str, Any] = {"sample": sample}
    r_hat = result.tables["chains"].set_index("geo").at[geo, "r_hat"]
    if table != "series" and r_hat > HIGHEST_R_HAT:
        shared |= {"badges": (PROVISIONAL,), "caveats": (_UNSETTLED,)}
    return rows[rows["geo"] == geo].drop(columns="geo"), countries.in_sentence(geo), shared


def _banded(part: pd.DataFrame, name: str, role: Role, headings: Sequence[str]) -> list[Mark]:
    median, low, high = headings
    return [
        Line(part["median"], name, role, heading=median),
        Band(part["lower"], part["upper"], of=name, headings=(low, high)),
    ]
