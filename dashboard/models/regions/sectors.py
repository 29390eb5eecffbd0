"""Sectoral similarity, and how synchronisation varies with it."""

import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, Role, Scale, category
from dashboard.charts.marks import (
    Columns,
    Heatmap,
    Line,
    Mark,
)
from dashboard.models.regions import words
from engine import DataError
from engine.regions import Result
from engine.regions.sectors import NO_REGRESSIONS, NO_SECTORS, OVERALL, SECTORS
from engine.wording import number

SECTOR_NAMES = {OVERALL: "All sectors", **SECTORS}
ESTIMATOR_NAMES = {"local_constant": "Local constant", "local_linear": "Local linear"}

_SIMILARITY = "0 = nothing in common, 1 = the same employment shares"
_ALONG = Index("Similarity", title=f"Similarity: {_SIMILARITY}")


def similarity_density(result: Result, sector: str) -> Chart:
    """How the pairs' similarities are spread, in a few years."""
    rows = table_of(result, "similarity_density")
    frame = rows[rows["sector"] == sector].pivot(
        index="similarity", columns="period", values="density"
    )
    means = _means(result)[sector].dropna()
    start = frame.index[(frame > 0.01 * frame.max()).any(axis=1)][0]
    lines = [Line(frame.loc[start:, year], year, role) for year, role in _some_years(frame).items()]
    return Chart(
        f"How alike the regions' economies are: {SECTOR_NAMES[sector].lower()}",
        "Density of the pairs of regions",
        [Columns(frame), *lines],
        x=_ALONG,
        y=Axis(include=(0,)),
        sample=words.sample(means.index),
        message=(
            f"The average pair's similarity went from {number(means.iloc[0], 2)} in "
            f"{means.index[0]} to {number(means.iloc[-1], 2)} in {means.index[-1]}."
        ),
    )


def kernel_curves(result: Result, sector: str, estimator: str) -> Chart:
    """Expected synchronisation at each similarity, less that year's average."""
    rows = _curves(result, estimator)
    rows = rows[rows["sector"] == sector]
    frame = rows.pivot(index="similarity", columns="period", values="difference")
    rise = _rises(rows)
    year = rise.abs().idxmax()
    drawn = "Less the year's average"
    headings = {
        "expected": "Expected synchronisation",
        "difference": drawn,
        "bandwidth": "Bandwidth",
    }
    marks: list[Mark] = [
        Columns(
            own.set_index("similarity")[list(headings)].rename(columns=headings),
            keys={"Year": period},
        )
        for period, own in rows.groupby("period")
    ]
    marks += [
        Line(frame[period].dropna(), period, role, heading=drawn, keys={"Year": period})
        for period, role in _some_years(frame).items()
    ]
    return Chart(
        f"Do similar regions move together? {SECTOR_NAMES[sector]}",
        "Expected synchronisation, less the year's average",
        marks,
        x=_ALONG,
        decimals=3,
        signed=True,
        sample=words.sample(frame.columns),
        note=f"{ESTIMATOR_NAMES[estimator]} kernel regression, over the middle 98% of the pairs.",
        message=(
            f"Similarity mattered most in {year}: the most alike pairs were "
            f"{number(abs(rise[year]), 2)} {'more' if rise[year] > 0 else 'less'} synchronised "
            "than the least alike."
        ),
    )


def kernel_grid(result: Result, estimator: str) -> Chart:
    """The same for each sector and every year (the paper's figure 10)."""
    rows = _curves(result, estimator)
    rows = rows[rows["sector"] != OVERALL]
    limit = float(rows["difference"].abs().quantile(0.99))
    scale, panels, rises = Scale(-limit, limit, worry=0), [], {}
    for sector, name in SECTORS.items():
        own = rows[rows["sector"] == sector]
        cells = words.by_year(own, "similarity", "difference")
        heatmap = Heatmap(cells, scale, headings=("Similarity", "Difference"))
        panels.append(Panel(name, [heatmap], keys={"Sector": name}))
        rises[name] = _rises(own).mean()
    leader = max(rises, key=lambda name: abs(rises[name]))
    return Chart(
        "Which sectors' similarity goes with synchronisation",
        "Expected synchronisation less the year's average, by year and similarity; green = higher",
        panels=panels,
        decimals=3,
        signed=True,
        sample=words.sample(rows["period"]),
        height=440,
        note=f"{ESTIMATOR_NAMES[estimator]} kernel regressions, over the middle 98% of the pairs.",
        message=(
            f"The gap between the most and the least alike pairs is widest for {leader.lower()}: "
            f"{number(rises[leader], 2, signed=True)} on average."
        ),
    )


def table_of(result: Result, name: str) -> pd.DataFrame:
    """A table that not every estimate has, or the reason for its absence."""
    if name not in result.tables:
        reasons = (note for note in result.notes if note.startswith((NO_SECTORS, NO_REGRESSIONS)))
        raise DataError(" ".join(reasons))
    return result.tables[name]


def _curves(result: Result, estimator: str) -> pd.DataFrame:
    rows = table_of(result, "kernel_regressions")
    return rows[rows["estimator"] == estimator]


def _means(result: Result) -> pd.DataFrame:
    return words.by_year(table_of(result, "similarity"), "sector", "similarity")


def _rises(curves: pd.DataFrame) -> pd.Series:
    """By year: a curve's end less its start."""
    by_year = curves.groupby("period")["difference"]
    return by_year.last() - by_year.first()


def _some_years(frame: pd.DataFrame) -> dict[str, Role]:
    """The first and last years, and those around the Great Recession. The last stands out."""
    years = list(frame.columns)
    middle = [year for year in ("2007", "2009", "2014") if year in years[1:-1]]
    earlier = [years[0], *(middle or [years[len(years) // 2]])]
    return {year: category(place) for place, year in enumerate(earlier)} | {years[-1]: ACTUAL}
