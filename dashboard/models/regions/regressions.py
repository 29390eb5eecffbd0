"""The regressions of a pair's synchronisation on what its regions have in common."""

import pandas as pd

from dashboard.charts.chart import Axis, Chart, Panel
from dashboard.charts.colours import ACTUAL
from dashboard.charts.marks import Band, Columns, Line, Table
from dashboard.models.regions import words
from dashboard.models.regions.sectors import table_of
from engine import DataError
from engine.regions import Result
from engine.regions.inputs import GDP
from engine.regions.network import EUROPE
from engine.regions.sectors import EMPLOYMENT, TERMS
from engine.wording import listing, number

_ENDS = "95% from", "95% to"
_ERRORS = "Standard errors allow for pairs that share a region."


def border(result: Result) -> Chart:
    """What sharing a country adds to a pair's score, year by year."""
    rows = table_of(result, "yearly_border_regressions")
    if not (overall := result.findings.get("border_effect", EUROPE)) or not overall.band:
        raise DataError(
            "The border effect needs pairs of regions both within and across countries."
        )
    estimate, lower, upper = (
        words.by_year(rows, "term", part)["country"] for part in ("estimate", "lower", "upper")
    )
    size, years = number(abs(overall.value), 3), words.sample(estimate.index)
    if overall.band[0] <= 0 <= overall.band[1]:
        verdict = "could not be told from comparable pairs"
    else:
        verdict = f"scored {size} {'more' if overall.value > 0 else 'less'} than comparable pairs"
    if clear := (lower > 0).sum():
        verdict += f"; they clearly scored more in {clear} of the {estimate.count()} years"
    name = "Gain from sharing a country"
    return Chart(
        "Do borders matter?",
        "What lying in the same country adds to a pair's score, other things equal",
        [Line(estimate, name), Band(lower, upper, "95% interval", of=name, headings=_ENDS)],
        y=Axis(include=(0,)),
        decimals=3,
        signed=True,
        height=300,
        message=f"From {years}, two regions of one country {verdict}.",
        findings=[overall],
        note="Held equal: the size of the regions and of their countries, sharing the euro, and "
        "lying in the same part of Europe. Sectors are not, since their data starts late.",
        sample=years,
    )


def panel(result: Result) -> Chart:
    """The regression over all years (the paper's table 2)."""
    rows = table_of(result, "regression").set_index("term")
    table = pd.DataFrame(
        {
            "Term": [TERMS.get(term, "Constant") for term in rows.index],
            "Coefficient": rows["estimate"],
            "Standard error": rows["std_error"],
            "95% from": rows["lower"],
            "95% to": rows["upper"],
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
        [Table(table)],
        decimals=3,
        inputs=(GDP, *EMPLOYMENT),
        sample=words.sample(result.tables["yearly_regressions"]["period"]),
        note=f"{_ERRORS} Sizes are shares of GDP. These are associations, not causes.",
        message=(
            f"Beyond what chance would give, synchronisation {', and '.join(clauses)}."
            if clauses
            else "No term can be told from zero."
        ),
    )


def yearly(result: Result) -> Chart:
    """The same regression year by year (the paper's figure 8)."""
    rows = table_of(result, "yearly_regressions")
    pooled = result.tables["regression"].set_index("term")["estimate"].drop("constant")
    if pooled.empty:
        raise DataError("None of the regression's terms varies across these pairs.")
    parts = ("estimate", "lower", "upper", "std_error")
    estimate, lower, upper, error = (words.by_year(rows, "term", part) for part in parts)
    constant = {"Coefficient": estimate["constant"], "Standard error": error["constant"]}
    panels = [
        Panel(
            TERMS[term],
            [
                Line(estimate[term], "That year", heading="Coefficient"),
                Columns(error[term].to_frame("Standard error")),
                Band(lower[term], upper[term], "95% interval", of="That year", headings=_ENDS),
                Line(
                    pd.Series(value, estimate.index),
                    "All years",
                    ACTUAL,
                    weight="thin",
                    dashed=True,
                    labelled=False,
                ),
                Columns(pd.DataFrame(constant), keys={"Term": "Constant"}),
            ],
            keys={"Term": TERMS[term]},
        )
        for term, value in pooled.items()
    ]
    term = pooled.index[-1]
    return Chart(
        "The same regression, year by year",
        "Coefficients",
        panels=panels,
        order=("Year", "Term"),
        decimals=3,
        inputs=(GDP, *EMPLOYMENT),
        sample=words.sample(estimate.index),
        height=440,
        note=_ERRORS,
        message=(
            f"The coefficient of “{TERMS[term].lower()}” was highest in {estimate[term].idxmax()}, "
            f"at {number(estimate[term].max(), 2)}, against {number(pooled[term], 2)} overall."
        ),
    )
