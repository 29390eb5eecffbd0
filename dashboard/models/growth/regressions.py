"""The quantile regressions, and the distributions that they are measured against."""

import math

import pandas as pd

from dashboard.charts import colours, wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.forecasts import growth
from dashboard.charts.marks import Band, Columns, Line, Mark, Table
from dashboard.models.growth import words
from engine import countries
from engine.data.transforms import percent
from engine.growth import Result
from engine.growth.country import CountryModel
from engine.numerics.skew_t import SkewT
from engine.wording import number

_ACROSS = Index("Quantile, %", title="Quantile, %")


def coefficients(result: Result, model: CountryModel, horizon: int) -> Chart:
    """The paper's Figure 5 for one country."""
    others = {"constant": "Constant", "growth": "Latest growth"}
    factors = words.factor_words(result, model.geo)
    terms, headings = others | factors, others | words.factor_headings(model.factor_names)
    rows = result.tables["coefficients"]
    rows = rows[(rows["geo"] == model.geo) & (rows["horizon"] == horizon)]
    estimates, errors = (
        _by_percent(rows, "term", value)[list(terms)] for value in ("estimate", "std_error")
    )
    banded = errors.notna().any(axis=None)
    spreads = {term: f"{heading}: standard error" for term, heading in headings.items()}
    panels = []
    for term, label in terms.items():
        path, margin = estimates[term], 1.96 * errors[term]
        marks: list[Mark] = [Line(path, label, heading=headings[term], labelled=False)]
        if banded:
            low, high = (f"{headings[term]}: 95% band, {end}" for end in ("low", "high"))
            ends = path - margin, path + margin
            marks.append(Band(*ends, "95% band", of=label, headings=(low, high)))
        panels.append(Panel(label, [*marks, Columns(errors[[term]].rename(columns=spreads))]))
    tail = estimates.iloc[0][list(factors)].rename(factors)
    strongest = tail.abs().idxmax()
    note = "Regularised coefficients have no bands."
    if banded:
        note = "Bands assume independent errors, which holds at best one quarter ahead."
    return Chart(
        f"{countries.name(model.geo)}: how each quantile responds",
        f"Points of growth {words.HORIZON_WORDS[horizon]} ahead for one standard deviation of a "
        "factor, by quantile",
        panels=panels,
        columns=4,
        x=Index("Quantile, %"),
        y=Axis(include=(0,)),
        order=("Quantile, %", *headings.values(), *spreads.values()),
        decimals=2,
        height=70 + 180 * math.ceil(len(terms) / 4),
        note=note,
        message=f"At the 5% quantile the factor that matters most is {wording.lower(strongest)}, "
        f"with a coefficient of {number(tail[strongest], 2)}.",
    )


def fit(result: Result, model: CountryModel, horizon: int) -> Chart:
    """R¹ across quantiles."""
    rows = result.tables["fit"]
    frame = _by_percent(rows[rows["horizon"] == horizon], "geo", "r1")
    own = frame[model.geo]
    return Chart(
        "How much the regressions explain",
        f"R¹, {words.HORIZON_WORDS[horizon]} ahead, by quantile",
        _by_country(frame, model.geo),
        x=_ACROSS,
        y=Axis(include=(0,)),
        decimals=2,
        height=320,
        note="In-sample: with few quarters in the tails, the fit flatters.",
        message=f"For {countries.in_sentence(model.geo)} the regressions cut the errors "
        f"by {own[5]:.0%} at the 5% quantile and by {own[50]:.0%} at the median.",
    )


def unconditional(result: Result, model: CountryModel) -> Chart:
    """The paper's Figure 2 and Table 1."""
    rows = result.tables["unconditional"].set_index("geo")
    fitted = SkewT(*rows[["location", "scale", "slant", "degrees_of_freedom"]].to_numpy().T)
    floors = pd.Series(percent(fitted.quantile(0.05)), rows.index)
    table = rows.rename(index=countries.name, columns=lambda c: c.replace("_", " ").capitalize())
    return Chart(
        "Growth's distribution over the whole sample",
        "The skew-t fitted to its quantiles",
        [Table(table.reset_index(names="Country"))],
        decimals=2,
        height=320,
        message=f"Over the whole sample, the 5% quantile of growth is lowest in "
        f"{countries.in_sentence(floors.idxmin())}, at {growth(floors.min())}.",
    )


def _by_country(frame: pd.DataFrame, chosen: str) -> list[Line]:
    return [
        Line(
            path,
            countries.name(geo),
            colours.place(geo),
            weight="thick" if geo == chosen else "thin",
            labelled=False,
        )
        for geo, path in frame.items()
    ]


def _by_percent(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    frame = rows.pivot(index="quantile", columns=column, values=value).rename_axis(columns=None)
    return frame.set_axis(pd.Index((100 * frame.index).round().astype(int), name="Quantile, %"))
