"""Regions in order: a place's closest partners, the main conduits, and what was left out."""

from functools import lru_cache

import pandas as pd

from dashboard.figures import marks
from dashboard.figures.chart import Chart, Figure
from dashboard.models.regions import words
from engine import DataError
from engine.regions import Result
from engine.wording import listing, number

SHOWN = 15


def partners(result: Result, place: str) -> Chart:
    """The regions most in step with a place, on average over their common years."""
    paths = result.synchronisation(place)
    # A short record that holds only the pandemic would otherwise lead every list.
    long = paths.count() >= 0.75 * paths.count().max()
    means = paths.loc[:, long].mean().dropna().sort_values(ascending=False)
    name = words.name(result, place)
    if means.empty:
        raise DataError(f"No region has enough years in common with {name}.")
    return Chart(
        f"The regions most in step with {name}",
        f"Average synchronisation; {words.SCALE}",
        _bars(result, means.head(SHOWN), 2),
        lambda: pd.DataFrame(
            {
                "Region": [words.label(result, code) for code in means.index],
                "Average synchronisation": means.to_numpy(),
                "Years": paths.count()[means.index].to_numpy(),
            }
        ),
        words.sample(paths.dropna(how="all").index),
        height=430,
        note="Among the regions with data for at least three quarters of these years.",
        message=(
            f"On average, {words.label(result, means.index[0])} is the region most in step with "
            f"{name}, at {number(means.iloc[0], 2)}."
        ),
    )


@lru_cache(maxsize=1)
def conduits(result: Result) -> Chart:
    """The regions with the strongest size-weighted links."""
    rows = result.tables["conduits"].set_index("geo")
    leader, *next_ = rows["name"].head(3)
    return Chart(
        "The main conduits of Europe's cycle",
        "Sum of a region's size-weighted links, on average over the years",
        _bars(result, rows["link_strength"].head(SHOWN), 1),
        lambda: pd.DataFrame(
            {
                "Region": [words.label(result, code) for code in rows.index],
                "Sum of links": rows["link_strength"].to_numpy(),
                "Links from 0.25 up": rows["strong_links"].to_numpy(),
                "Share of GDP, %": 100 * rows["weight"].to_numpy(),
            }
        ),
        words.sample(result.years),
        height=540,
        note="The order mostly reflects size. It does not show where shocks start.",
        message=f"{leader} is the main conduit, followed by {listing(next_)}.",
    )


def left_out(result: Result) -> Chart:
    """Every region and year that was not used, and why."""
    rows = result.tables["left_out"]
    whole = int((rows["years"] == "all").sum())
    table = rows.set_axis(["Code", "Region", "Years", "Reason"], axis=1)
    table = table[["Region", "Code", "Years", "Reason"]]
    if table.empty:
        table = pd.DataFrame({"Reason": ["Nothing was left out."]})
    summary = (
        f"{result.diagnostics['regions']} regions and {result.diagnostics['pairs']:,} pairs are "
        f"estimated. Regions left out altogether: {whole}; in some years: "
        f"{rows['geo'].nunique() - whole}."
    )
    return Chart(
        "What was left out",
        summary,
        None,
        lambda: table,
        words.sample(result.years),
        height=420,
        message=summary,
    )


def _bars(result: Result, values: pd.Series, decimals: int) -> Figure:
    labels = [marks.plain(text) for text in words.short_labels(result, values.index)]
    figure = marks.ranking(values.set_axis(labels), decimals=decimals)
    figure["data"][0]["customdata"] = values.index.tolist()
    return figure
