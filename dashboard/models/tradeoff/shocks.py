"""One country's shocks: what they do, how much they explain, and when they were large."""

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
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
    "supply": ("Adverse supply", theme.PALETTE[3]),
    "demand": ("Demand", theme.BLUE),
    "monetary": ("Monetary tightening", theme.PALETTE[2]),
    "financial": ("Financial stress", theme.PALETTE[4]),
}
_BAND = "Lines are medians; bands hold 68% of the posterior."
_SHADED = "Shaded: the euro area's recessions since 1999."
_BAND_HEADINGS = {"median": "Median", "lower": "16th percentile", "upper": "84th percentile"}


def responses(result: Result, country: str | None) -> Chart:
    """Each variable's response to each shock."""
    rows, name, sample = _of_country(result, "irf", country)
    panels = {}
    for (variable, shock), part in rows.groupby(["variable", "shock"], sort=False):
        title = f"{SHOCKS[shock][0]} → {VARIABLES[variable].lower()}"
        panels[title] = _banded(part.set_index("horizon"), title, SHOCKS[shock][1])
    columns = rows["shock"].nunique()
    figure = marks.small_multiples(panels, columns, showlegend=False)
    for place in range(len(panels)):
        first = place - place % columns
        if place != first:
            figure["layout"][f"yaxis{place + 1}"]["matches"] = f"y{first + 1}" if first else "y"
    impact = rows[(rows["horizon"] == 0) & (rows["shock"] == "supply")].set_index("variable")
    moves = impact["median"].map(lambda value: number(value, 2, signed=True))
    return Chart(
        f"How {name} responds to shocks",
        "Percentage points, by quarters after a shock of one standard deviation",
        figure,
        lambda: _table(rows),
        sample,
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
    panels: dict[str, list[marks.Trace]] = {}
    for (variable, shock), part in rows.groupby(["variable", "shock"], sort=False):
        label, colour = SHOCKS[shock]
        panels.setdefault(VARIABLES[variable], []).append(
            marks.line(
                part.set_index("horizon")["share"],
                label,
                colour,
                width=0,
                stackgroup=variable,
                fillcolor=theme.translucent(colour, 0.85),
                hovertemplate="%{fullData.name}, %{x} quarters: %{y:.0f}%<extra></extra>",
            )
        )
    last = rows[(rows["horizon"] == rows["horizon"].max()) & (rows["variable"] == "inflation")]
    top = last.loc[last["share"].idxmax()]
    return Chart(
        f"Which shocks move {name}",
        "% of the forecast error variance, by quarters ahead",
        marks.small_multiples(panels, len(panels), yaxis={"range": [0, 100], "dtick": 25}),
        lambda: _table(rows),
        sample,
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
    titles = {shock: shock.capitalize() for shock in parts}
    panels = {titles[s]: _banded(part, titles[s], SHOCKS[s][1]) for s, part in parts.items()}
    wildest = medians.max().idxmax()
    wide = {
        f"{titles[shock]}, {heading.lower()}": part[column]
        for shock, part in parts.items()
        for column, heading in _BAND_HEADINGS.items()
    }
    return Chart(
        f"When shocks were large in {name}",
        "Standard deviation of each shock; its average variance is 1",
        marks.small_multiples(
            panels,
            len(panels),
            xaxis=marks.time_axis(medians.index),
            yaxis={"rangemode": "tozero"},
            share_y=True,
            shade=(medians.index, ("recession",)),
        ),
        lambda: by_period(pd.DataFrame(wide), "Quarter"),
        sample,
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
    panels = {title: [marks.line(frame[title], title, showlegend=False)] for title in frame}
    spread = frame.std().map(number)
    return Chart(
        f"The series of {name}",
        "Output gap in % of trend; inflation and interest rate in % a year",
        marks.small_multiples(
            panels, 3, xaxis=marks.time_axis(frame.index), shade=(frame.index, ("recession",))
        ),
        lambda: by_period(frame, "Quarter"),
        sample,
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


def _banded(part: pd.DataFrame, name: str, colour: str) -> list[marks.Trace]:
    return [
        marks.band(part["lower"], part["upper"], name, colour, showlegend=False),
        marks.line(part["median"], name, colour, showlegend=False),
    ]


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    names = {shock: name for shock, (name, _) in SHOCKS.items()}
    headings = {
        "variable": "Variable",
        "shock": "Shock",
        "horizon": "Quarters",
        "share": "Share, %",
    }
    table = rows.replace({"variable": VARIABLES, "shock": names})
    return table.rename(columns=headings | _BAND_HEADINGS)
