"""One country's shocks: what they do, how much they explain, and when they were large."""

from collections.abc import Sequence

import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import Role, category
from dashboard.charts.common import episodes
from dashboard.charts.marks import (
    Area,
    Band,
    Line,
    Mark,
)
from dashboard.charts.wording import sample_of
from dashboard.models.tradeoff.curve import country_of
from engine import countries, periods
from engine.tradeoff import Result
from engine.wording import number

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
_BAND = "Lines are medians; bands hold 68% of the posterior."
_HEADINGS = ("Median", "16th percentile", "84th percentile")
_SHADED = "Shaded: the euro area's recessions since 1999."


def responses(result: Result, country: str | None) -> Chart:
    """Each variable's response to each shock."""
    rows, name, sample = _of_country(result, "irf", country)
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
        sample=sample,
        height=180 * columns,
        note=_BAND,
        message=(
            f"In {name}, a typical supply shock moves inflation by {moves['inflation']} and the "
            f"output gap by {moves['output_gap']} points on impact."
        ),
    )


def decomposition(result: Result, country: str | None) -> Chart:
    """Each shock's share in the forecast error variance."""
    rows, name, sample = _of_country(result, "fevd", country)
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
    top = last.loc[last["share"].idxmax()]
    return Chart(
        f"Which shocks move {name}",
        "% of the forecast error variance, by quarters ahead",
        panels=panels,
        columns=len(panels),
        x=Index("Quarters"),
        y=Axis(suffix="%"),
        decimals=0,
        sample=sample,
        height=270,
        note="Posterior means. Domestic shocks only: the US variables are taken as given.",
        message=(
            f"In {name}, {top['shock']} shocks explain the largest part of inflation's variance "
            f"after five years: {number(top['share'], 0)}%."
        ),
    )


def volatility(result: Result, country: str | None) -> Chart:
    """The shocks' standard deviations through time."""
    rows, name, sample = _of_country(result, "volatility", country)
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
    wildest = medians.max().idxmax()
    return Chart(
        f"When shocks were large in {name}",
        "Standard deviation of each shock; its average variance is 1",
        panels=panels,
        columns=len(panels),
        share_y=True,
        y=Axis(include=(0,)),
        decimals=1,
        sample=sample,
        height=280,
        note=f"{_BAND} {_SHADED}",
        message=(
            f"In {name}, volatility peaked in {periods.in_words(medians[wildest].idxmax())}, when "
            f"{wildest} shocks were {number(medians[wildest].max())} times their usual size."
        ),
    )


def series(result: Result, country: str | None) -> Chart:
    """What the VAR was given."""
    rows, name, sample = _of_country(result, "series", country)
    frame = rows.set_axis(periods.index(rows["period"]))[list(VARIABLES)[:3]]
    frame = frame.assign(inflation=frame["inflation"] + result.settings.inflation_target)
    frame = frame.rename(columns=VARIABLES)
    spread = frame.std().map(number)
    return Chart(
        f"The series of {name}",
        "Output gap in % of trend; inflation and interest rate in % a year",
        panels=[Panel(title, [Line(path, title), *episodes()]) for title, path in frame.items()],
        decimals=1,
        sample=sample,
        height=280,
        note=f"A shadow rate, where one is used, stands in at the lower bound. {_SHADED}",
        message=(
            f"In {name}, the output gap has a standard deviation of {spread['Output gap']} points, "
            f"and inflation one of {spread['Inflation']}."
        ),
    )


def _of_country(result: Result, table: str, country: str | None) -> tuple[pd.DataFrame, str, str]:
    geo = country_of(result, country)
    rows, quarters = result.tables[table], result.tables["series"]
    sample = sample_of(periods.index(quarters["period"][quarters["geo"] == geo]))
    return rows[rows["geo"] == geo].drop(columns="geo"), countries.in_sentence(geo), sample


def _banded(part: pd.DataFrame, name: str, role: Role, headings: Sequence[str]) -> list[Mark]:
    median, low, high = headings
    return [
        Line(part["median"], name, role, heading=median),
        Band(part["lower"], part["upper"], of=name, headings=(low, high)),
    ]
