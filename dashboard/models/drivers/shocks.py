"""Why each shock has its name, or has none."""

import math

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Heatmap, Line, Table
from dashboard.charts.wording import capital
from dashboard.models.drivers import words
from engine import DataError, periods
from engine.drivers import Result
from engine.drivers.patterns import PATTERNS
from engine.wording import listing


def verdicts(result: Result) -> Chart:
    """A sentence on each shock."""
    shocks = result.tables["shocks"]
    named = shocks["standing"] != "unnamed"
    effects = shocks["effects"].map(capital).replace("", "No clear effect")
    table = pd.DataFrame({"Shock": shocks["name"], "Above all": effects, "Why": shocks["reason"]})
    reruns = result.tables["reruns"].groupby("shock", sort=False)["held"]
    table["Re-runs passed"] = reruns.sum().where(named.to_numpy()).to_numpy(float)
    total = reruns.size().iloc[0]
    counts = shocks["standing"].value_counts()
    kinds = {"firm": "a firm name", "tentative": "a tentative name", "unnamed": "no name"}
    clauses = [
        f"{counts[kind]} {'has' if counts[kind] == 1 else 'have'} {text}"
        for kind, text in kinds.items()
        if kind in counts
    ]
    return Chart(
        "Why each shock has its name",
        f"Its responses against the paper's patterns, and in how many of {total} re-runs they hold",
        [Table(table, decimals={"Re-runs passed": 0})],
        message=f"Of the {len(shocks)} shocks, {listing(clauses)}.",
        note="A re-run leaves out one variable, or ends the sample up to a year earlier.",
    )


def evidence(result: Result) -> Chart:
    """How surely each shock raises each variable, and what its pattern expects."""
    rows, shocks = result.tables["evidence"], result.tables["shocks"]
    if rows.empty:
        raise DataError("None of the variables by which shocks are named is in this estimate.")
    agrees = (rows["rises"] - 0.5) * rows["expected"] > 0
    cells = (rows["expected"].ne(0) & ~agrees).map({True: "%*", False: "%"})

    def grid(values: pd.Series) -> pd.DataFrame:
        array = values.to_numpy().reshape(len(shocks), -1)
        return pd.DataFrame(
            array.T, list(map(words.heading, rows["variable"].unique())), shocks["name"]
        )

    labels = {
        s.name: f"{s.name} (tried as {PATTERNS[s.pattern].name.lower()})"
        for s in shocks[shocks["standing"] == "unnamed"].itertuples()
    }
    chance = grid(100 * rows["rises"])
    expected = rows["expected"] != 0
    return Chart(
        "The evidence: does the shock raise the variable?",
        "The chance that it does: in the first year for cycle shocks, after it for trend shocks",
        [Heatmap(chance.T, Scale(0, 100, 50, worry=0), labelled=True, suffixes=grid(cells).T)],
        x=Index("Shock", labels=labels),
        decimals=0,
        height=90 + 44 * len(shocks),
        note="* The name's pattern expects the opposite.",
        message=f"The responses go the expected way in {agrees.sum()} of {expected.sum()} cases.",
    )


def paths(result: Result) -> pd.DataFrame:
    """Months x common shocks, in standard deviations."""
    rows = result.tables["shock_paths"]
    values = rows["value"].to_numpy().reshape(len(result.shocks), -1).T
    return pd.DataFrame(values, periods.index(rows["period"][: len(values)]), list(result.shocks))


def over_time(result: Result) -> Chart:
    """The estimated shocks themselves."""
    frame, contents = paths(result).rename(columns=result.shocks), words.contents(result)
    panels = [
        Panel(name, [Line(path, name, contents.roles[name], weight="thin"), *common.episodes()])
        for name, path in frame.items()
    ]
    largest = frame.abs().max().idxmax()
    shocks = result.tables["shocks"]
    smooth = list(shocks.loc[shocks["autocorrelation"] > 0.9, "name"])
    return Chart(
        "The shocks, month by month",
        "Standard deviations",
        panels=panels,
        height=60 + 160 * math.ceil(len(panels) / 3),
        note=f"Slow drifts rather than surprises: {listing(smooth)}." if smooth else "",
        message=f"The largest single shock was {contents.mentions[largest]}, in "
        f"{periods.in_words(frame[largest].abs().idxmax())}.",
    )
