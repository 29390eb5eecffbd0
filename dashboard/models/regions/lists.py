"""Regions in order: a place's closest partners, the main conduits, and what was left out."""

import pandas as pd

from dashboard.charts.chart import Chart, Index
from dashboard.charts.marks import (
    Bars,
    Columns,
    Mark,
    Table,
)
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
    table = pd.DataFrame({"Average synchronisation": means, "Years": paths.count()[means.index]})
    return Chart(
        f"The regions most in step with {name}",
        f"Average synchronisation; {words.SCALE}",
        _ranking(result, table),
        x=Index("Region", labels=words.short_labels(result, means.index[:SHOWN])),
        order=("Region", *table),
        decimals=2,
        sample=words.sample(paths.dropna(how="all").index),
        height=430,
        note="Among the regions with data for at least three quarters of these years.",
        message=(
            f"On average, {words.label(result, means.index[0])} is the region most in step with "
            f"{name}, at {number(means.iloc[0], 2)}."
        ),
    )


def conduits(result: Result) -> Chart:
    """The regions with the strongest size-weighted links."""
    rows = result.tables["conduits"].set_index("geo")
    leader, *next_ = rows["name"].head(3)
    table = pd.DataFrame(
        {
            "Sum of links": rows["link_strength"],
            "Links from 0.25 up": rows["strong_links"],
            "Share of GDP, %": 100 * rows["weight"],
        }
    )
    return Chart(
        "The main conduits of Europe's cycle",
        "Sum of a region's size-weighted links, on average over the years",
        _ranking(result, table),
        x=Index("Region", labels=words.short_labels(result, rows.index[:SHOWN])),
        order=("Region", *table),
        decimals=1,
        sample=words.sample(result.years),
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
        [Table(table)],
        sample=words.sample(result.years),
        height=420,
        message=summary,
    )


def _ranking(result: Result, table: pd.DataFrame) -> list[Mark]:
    """Bars for the first rows of a table's first column. The export has all of it."""
    codes = table.index.to_series([words.label(result, code) for code in table.index])
    table, drawn = table.set_axis(codes.index), table.columns[0]
    # The first column that is named sets the order of the rows, so the drawn one comes last.
    return [Columns(table.iloc[:, ::-1]), Bars(table[drawn][:SHOWN], drawn, ids=codes[:SHOWN])]
