"""Sectoral similarity, and how synchronisation varies with it."""

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, Role, Scale, category
from dashboard.charts.marks import Columns, Heatmap, Line, Mark
from dashboard.models.regions import words
from engine import DataError
from engine.findings import leaders
from engine.regions import Result, findings
from engine.regions.inputs import GDP
from engine.regions.sectors import EMPLOYMENT, NO_REGRESSIONS, NO_SECTORS, OVERALL, SECTORS
from engine.wording import number

SECTOR_NAMES = {OVERALL: "All sectors", **SECTORS}
ESTIMATOR_NAMES = {"local_constant": "Local averages", "local_linear": "Local lines"}

_SIMILARITY = "0 = nothing in common, 1 = the same employment shares"
_SMOOTHED = "The curves are smoothed, and cover the middle 98% of the pairs."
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
        "How the pairs of regions are spread: the higher the curve, the more pairs",
        [Columns(frame), *lines],
        x=_ALONG,
        y=Axis(include=(0,)),
        sample=words.sample(means.index),
        message=(
            f"The average pair's similarity went from {number(means.iloc[0], 2)} in "
            f"{means.index[0]} to {number(means.iloc[-1], 2)} in {wording.dated(means.index[-1])}."
        ),
        inputs=EMPLOYMENT,
    )


def kernel_curves(result: Result, sector: str, estimator: str) -> Chart:
    """Expected synchronisation at each similarity, less that year's average."""
    rows = _curves(result, estimator)
    rows = rows[rows["sector"] == sector]
    frame = rows.pivot(index="similarity", columns="period", values="difference")
    rise = _rises(rows)
    year = rise.index[-1]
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
        note=_SMOOTHED,
        message=(
            f"The most alike pairs scored {_above(rise[year])} the least alike in "
            f"{wording.dated(year)}, and {_above(rise.mean())} them on average."
        ),
        caveats=(f"{wording.capital(words.CAVEATS['association'])}.",),
        inputs=(GDP, *EMPLOYMENT),
    )


def kernel_grid(result: Result, estimator: str) -> Chart:
    """The same for each sector and every year (the paper's figure 10)."""
    rows = _curves(result, estimator)
    rows = rows[rows["sector"] != OVERALL]
    limit = float(rows["difference"].abs().quantile(0.99))
    scale, panels = Scale(-limit, limit, worry=0), []
    for sector, name in SECTORS.items():
        own = rows[rows["sector"] == sector]
        cells = words.by_year(own, "similarity", "difference")
        heatmap = Heatmap(cells, scale, headings=("Similarity", "Difference"))
        panels.append(Panel(name, [heatmap], keys={"Sector": name}))
    gaps = findings.sector_gaps(result, estimator)
    if quoted := leaders(gaps):
        message = (
            f"Being alike in {SECTORS[quoted[0].name].lower()} went most with being in step: the "
            f"most alike pairs scored {_above(quoted[0].value)} the least alike."
        )
    else:
        message = "No one sector stands out as that in which being alike went with being in step."
    return Chart(
        "Which sectors' similarity goes with synchronisation",
        "Expected synchronisation less the year's average, by year and similarity; green = higher",
        panels=panels,
        decimals=3,
        signed=True,
        sample=words.sample(rows["period"]),
        height=440,
        note=_SMOOTHED,
        message=message,
        findings=quoted,
        inputs=(GDP, *EMPLOYMENT),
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


def _above(gap: float) -> str:
    if round(gap, 2) == 0:
        return "the same as"
    return f"{words.score(abs(gap))} {'above' if gap > 0 else 'below'}"


def _some_years(frame: pd.DataFrame) -> dict[str, Role]:
    """The first and last years, and those around the Great Recession. The last stands out."""
    years = list(frame.columns)
    middle = [year for year in ("2007", "2009", "2014") if year in years[1:-1]]
    earlier = [years[0], *(middle or [years[len(years) // 2]])]
    return {year: category(place) for place, year in enumerate(earlier)} | {years[-1]: ACTUAL}
