"""How far the estimates can be trusted: revisions, outliers, and whether the chains agree."""

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.colours import DISTINCT, MAIN, category
from dashboard.charts.marks import Bespoke, Line, Table
from dashboard.models.stance import words
from dashboard.models.stance.words import name
from dashboard.render.plotly import style
from engine import DataError, countries, periods
from engine.stance import Result, convergence
from engine.wording import number

OUTLIERS = {
    "growth": "GDP growth",
    "inflation": "Core inflation",
    "unemployment": "Change in unemployment",
}
_REVISED = {"stance": ("Stance", "percentage points"), "output_gap": ("Model's cycle", "%")}
_OUTLIER_HEADINGS = {
    "geo": "Country", "period": "Quarter", "probability": "Probability", "shift": "Shift",
}  # fmt: skip


def revisions(result: Result, geo: str) -> Chart:
    """Estimates from the data of their own quarter, against those from all of it."""
    words.covered(result, [geo])
    rows = result.tables["revisions"].query("geo == @geo")
    if rows.empty:
        raise DataError("Revisions need a sample with at least eight years of the policy rate.")
    panels = []
    for variable, (title, unit) in _REVISED.items():
        own = rows[rows["variable"] == variable]
        own = own.set_axis(periods.index(own["period"]))
        first = Line(own["first"], "With the data until then", category(1), points=True)
        panels.append(Panel(title, [first, Line(own["final"], "With hindsight", MAIN)], unit=unit))
    stance, cycle = (words.finding(result, f"{each}_revision", geo) for each in ("stance", "cycle"))
    message = (
        f"Later data has typically revised the stance of {countries.in_sentence(geo)} by "
        f"{number(stance.value)} points, and its cycle by {number(cycle.value)}."
    )
    return Chart(
        f"How far estimates for {countries.in_sentence(geo)} are later revised",
        "One quarter a year",
        panels=panels,
        columns=2,
        decimals=1,
        signed=True,
        height=300,
        message=message if stance.quotable else words.withheld(result, "the stance", geo),
        findings=[stance, cycle],
        note="A typical revision is the root mean square.",
    )


def outliers(result: Result, variable: str) -> Chart:
    """The one-off shifts that the model set aside."""
    rows = result.tables["outliers"].query("variable == @variable and probability >= 0.5")
    index, series = result.path("r_star").index, wording.lower(OUTLIERS[variable])
    moved = series.removeprefix("change in ")
    shifts, order = rows["shift"].to_numpy(), sorted(map(name, result.geos))
    sizes = 6 + 16 * np.sqrt(np.abs(shifts) / np.abs(shifts).max(initial=1e-9))
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": label,
            "x": style.dates(pd.PeriodIndex(rows["period"][side], freq="Q")),
            "y": rows["geo"][side].map(name).tolist(),
            "customdata": style.rounded(shifts[side]),
            "marker": {"size": sizes[side].round(1), "color": tint, "symbol": symbol},
            "opacity": 0.7,
            "hovertemplate": "%{y}, %{x|%Y Q%q}: %{customdata:+.1f} points<extra></extra>",
        }
        for label, tint, symbol, side in (
            ("Upward shift", DISTINCT[0], "triangle-up", shifts > 0),
            ("Downward shift", DISTINCT[1], "triangle-down", shifts <= 0),
        )
    ]
    figure = style.styled(
        traces,
        xaxis={"type": "date", "range": style.dates(index[[0, -1]])},
        yaxis={
            "type": "category",
            "categoryarray": order,
            "range": [len(order) - 0.3, -0.7],
            "dtick": 1,
        },
        showlegend=True,
    )
    message = f"The model finds no outliers in {moved}."
    if len(rows):
        message = (
            f"The model sets aside {wording.counted(len(rows), 'move')} in {moved} as one-off "
            f"shifts, of up to {number(np.abs(shifts).max(), 0)} points."
        )
    table = rows.assign(geo=rows["geo"].map(name))[list(_OUTLIER_HEADINGS)]
    forced = variable == "growth" and result.settings.lockdowns
    return Chart(
        f"Outliers: {series}",
        "Quarters more likely than not to carry a one-off shift; larger marks are larger shifts",
        [Bespoke(figure, table.rename(columns=_OUTLIER_HEADINGS))],
        height=480,
        message=message if result.converged else words.UNSETTLED,
        note="Every quarter from 2020 Q1 to 2021 Q3 is given a shift." if forced else "",
        sample=wording.sample_of(index),
    )


def agreement(result: Result) -> Chart:
    """R-hat and effective draws of each latest stance."""
    latest, run = result.tables["latest"], result.diagnostics
    parameters = result.tables["parameters"]
    unsettled = (parameters["r_hat"] >= convergence.LARGEST_OF_MANY).groupby(parameters["geo"])
    table = pd.DataFrame(
        {
            "Country": latest["geo"].map(name),
            "Latest stance": np.where(latest["converged"], "Chains agree", "Not converged"),
            "R-hat": latest["r_hat"],
            "Effective draws": latest["effective_draws"].round(),
            "Parameters on which chains disagree": latest["geo"].map(unsettled.sum()),
            "Caveat": latest["caveat"],
        }
    ).sort_values("Country", ignore_index=True)
    return Chart(
        "Do the chains agree?",
        f"{run['chains']} chains from dispersed starts, each with {run['draws']:,} draws after "
        f"{run['warm_up']:,} of warm-up",
        [Table(table, decimals={"R-hat": 3, "Effective draws": 0})],
        height=600,
        message=convergence.verdict(latest),
    )
