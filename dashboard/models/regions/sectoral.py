"""Sectoral similarity, and the regressions that relate it to synchronisation."""

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart
from dashboard.models.regions import words
from engine import DataError
from engine.regions import Result
from engine.regions.sectors import NO_REGRESSIONS, NO_SECTORS, OVERALL, SECTORS, TERMS
from engine.wording import listing, number

SECTOR_NAMES = {OVERALL: "All sectors", **SECTORS}
ESTIMATOR_NAMES = {"local_constant": "Local constant", "local_linear": "Local linear"}

_SIMILARITY = "0 = nothing in common, 1 = the same employment shares"
_ERRORS = "Standard errors allow for pairs that share a region."
_YEAR_COLOURS = (theme.PALETTE[6], theme.PALETTE[2], theme.RED, theme.PALETTE[3], theme.BLUE)


def similarity_density(result: Result, sector: str) -> Chart:
    """How the pairs' similarities are spread, in a few years."""
    rows = _table(result, "similarity_density")
    frame = rows[rows["sector"] == sector].pivot(
        index="similarity", columns="period", values="density"
    )
    means = _means(result)[sector].dropna()
    lines = _some_years(frame, "%{fullData.name}, at %{x}: %{y:.2f}")
    start = frame.index[(frame > 0.01 * frame.max()).any(axis=1)][0]
    return Chart(
        f"How alike the regions' economies are: {SECTOR_NAMES[sector].lower()}",
        "Density of the pairs of regions",
        marks.figure(
            lines, xaxis={"title": {"text": f"Similarity: {_SIMILARITY}"}, "range": [start, 1]}
        ),
        lambda: frame.rename_axis(index="Similarity", columns=None).reset_index(),
        words.sample(means.index),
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
    lines = _some_years(frame, "%{fullData.name}, at %{x}: %{y:+.3f}")
    rise = _rises(rows)
    year = rise.abs().idxmax()
    headings = {
        "period": "Year",
        "similarity": "Similarity",
        "expected": "Expected synchronisation",
        "difference": "Less the year's average",
        "bandwidth": "Bandwidth",
    }
    return Chart(
        f"Do similar regions move together? {SECTOR_NAMES[sector]}",
        "Expected synchronisation, less the year's average",
        marks.figure(lines, xaxis={"title": {"text": f"Similarity: {_SIMILARITY}"}}),
        lambda: rows[list(headings)].rename(columns=headings),
        words.sample(frame.columns),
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
    panels: dict[str, list[marks.Trace]] = {}
    rises = {}
    for sector, name in SECTORS.items():
        own = rows[rows["sector"] == sector]
        cells = marks.heatmap(
            words.by_year(own, "similarity", "difference"),
            limit=limit,
            reversescale=True,
            ygap=0,
            showscale=not panels,
            hovertemplate="%{x}, similarity %{y}: %{z:+.3f}<extra></extra>",
        )
        panels[name], rises[name] = cells["data"], _rises(own).mean()
    leader = max(rises, key=lambda name: abs(rises[name]))
    headings = {"sector": "Sector", "period": "Year", "similarity": "Similarity"}
    return Chart(
        "Which sectors' similarity goes with synchronisation",
        "Expected synchronisation less the year's average, by year and similarity; blue = higher",
        marks.small_multiples(
            panels,
            3,
            xaxis={"tickformat": "d"},
            yaxis={"showgrid": False, "zeroline": False},
            showlegend=False,
        ),
        lambda: (
            rows[[*headings, "difference"]]
            .assign(sector=rows["sector"].map(SECTORS))
            .rename(columns={**headings, "difference": "Difference"})
        ),
        words.sample(rows["period"]),
        height=440,
        note=f"{ESTIMATOR_NAMES[estimator]} kernel regressions, over the middle 98% of the pairs.",
        message=(
            f"The gap between the most and the least alike pairs is widest for {leader.lower()}: "
            f"{number(rises[leader], 2, signed=True)} on average."
        ),
    )


def panel(result: Result) -> Chart:
    """The regression over all years (the paper's table 2)."""
    rows = _table(result, "regression").set_index("term")
    table = pd.DataFrame(
        {
            "Term": [TERMS.get(term, "Constant") for term in rows.index],
            "Coefficient": rows["estimate"].map(lambda value: number(value, 3)),
            "Standard error": rows["std_error"].map(_three_places),
            "95% from": rows["lower"].map(_three_places),
            "95% to": rows["upper"].map(_three_places),
        }
    ).reset_index(drop=True)
    slopes = rows.drop("constant")
    clauses = [
        f"{direction} with {listing([f'“{TERMS[term].lower()}”' for term in slopes.index[clear]])}"
        for direction, clear in (("rises", slopes["lower"] > 0), ("falls", slopes["upper"] < 0))
        if clear.any()
    ]
    return Chart(
        "What goes with a pair's synchronisation",
        f"Least squares with an effect for each year; {rows['observations'].iloc[0]:,} pair-years",
        None,
        lambda: table,
        words.sample(result.tables["yearly_regressions"]["period"]),
        note=f"{_ERRORS} Sizes are shares of GDP. These are associations, not causes.",
        message=(
            f"At the 5% level, synchronisation {', and '.join(clauses)}."
            if clauses
            else "No term differs from zero at the 5% level."
        ),
    )


def yearly(result: Result) -> Chart:
    """The same regression year by year (the paper's figure 8)."""
    rows = _table(result, "yearly_regressions")
    pooled = result.tables["regression"].set_index("term")["estimate"].drop("constant")
    if pooled.empty:
        raise DataError("None of the regression's terms varies across these pairs.")
    frames = {part: words.by_year(rows, "term", part) for part in ("estimate", "lower", "upper")}
    estimate, lower, upper = frames.values()
    panels = {
        TERMS[term]: [
            marks.band(lower[term], upper[term], "95% interval"),
            marks.line(estimate[term], "That year", hovertemplate="%{x}: %{y:.3f}<extra></extra>"),
            marks.line(
                pd.Series(value, estimate.index), "All years", theme.RED, width=1.2, dash="dash"
            ),
        ]
        for term, value in pooled.items()
    }
    term = pooled.index[-1]
    headings = {
        "period": "Year",
        "term": "Term",
        "estimate": "Coefficient",
        "std_error": "Standard error",
    }
    return Chart(
        "The same regression, year by year",
        "Coefficients",
        marks.small_multiples(panels, 3, xaxis={"tickformat": "d"}),
        lambda: (
            rows[list(headings)]
            .assign(term=rows["term"].map(TERMS).fillna("Constant"))
            .rename(columns=headings)
        ),
        words.sample(estimate.index),
        height=440,
        note=_ERRORS,
        message=(
            f"The coefficient of “{TERMS[term].lower()}” was highest in {estimate[term].idxmax()}, "
            f"at {number(estimate[term].max(), 2)}, against {number(pooled[term], 2)} overall."
        ),
    )


def _table(result: Result, name: str) -> pd.DataFrame:
    if name not in result.tables:
        reasons = (note for note in result.notes if note.startswith((NO_SECTORS, NO_REGRESSIONS)))
        raise DataError(" ".join(reasons))
    return result.tables[name]


def _curves(result: Result, estimator: str) -> pd.DataFrame:
    rows = _table(result, "kernel_regressions")
    return rows[rows["estimator"] == estimator]


def _means(result: Result) -> pd.DataFrame:
    return words.by_year(_table(result, "similarity"), "sector", "similarity")


def _rises(curves: pd.DataFrame) -> pd.Series:
    """By year: a curve's end less its start."""
    by_year = curves.groupby("period")["difference"]
    return by_year.last() - by_year.first()


def _three_places(value: float) -> str:
    return "–" if np.isnan(value) else number(value, 3)


def _some_years(frame: pd.DataFrame, hover: str) -> list[marks.Trace]:
    """Lines for the first and last years, and for those around the Great Recession."""
    years = list(frame.columns)
    middle = [year for year in ("2007", "2009", "2014") if year in years[1:-1]]
    chosen = dict.fromkeys([years[0], *(middle or [years[len(years) // 2]]), years[-1]])
    colours = [*_YEAR_COLOURS[: len(chosen) - 1], _YEAR_COLOURS[-1]]
    return [
        marks.line(frame[year].dropna(), year, colour, hovertemplate=f"{hover}<extra></extra>")
        for year, colour in zip(chosen, colours, strict=True)
    ]
