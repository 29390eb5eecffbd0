"""The quantile regressions, and the distributions that they are measured against."""

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, sample_of
from dashboard.models.growth import words
from engine import countries
from engine.growth import Result
from engine.growth.country import CountryModel
from engine.numerics.skew_t import SkewT
from engine.wording import number

_ACROSS = {"tickvals": [5, 25, 50, 75, 95], "ticksuffix": "%"}


def coefficients(result: Result, model: CountryModel, horizon: int) -> Chart:
    """The paper's Figure 5 for one country."""
    factors = words.factor_words(model.factor_names)
    terms = {"constant": "Constant", "growth": "Latest growth", **factors}
    rows = result.tables["coefficients"]
    rows = rows[(rows["geo"] == model.geo) & (rows["horizon"] == horizon)]
    estimates, errors = (
        _by_percent(rows, "term", value)[list(terms)].rename(columns=terms)
        for value in ("estimate", "std_error")
    )
    colour, banded = theme.country_colour(model.geo), errors.notna().any(axis=None)
    panels = {}
    for term, path in estimates.items():
        band = marks.band(
            path - 1.96 * errors[term], path + 1.96 * errors[term], "95% band", colour
        )
        panels[term] = [band] * int(banded) + [marks.line(path, "Coefficient", colour)]
    tail = estimates.iloc[0][list(factors.values())]
    strongest = tail.abs().idxmax()
    return Chart(
        f"{countries.name(model.geo)}: how each quantile responds",
        f"Points of growth {words.HORIZON_WORDS[horizon]} ahead for one standard deviation of a "
        "factor, by quantile",
        marks.small_multiples(panels, 4, xaxis=_ACROSS, yaxis={"rangemode": "tozero"}),
        lambda: estimates.join(errors.add_suffix(": standard error")).reset_index(),
        sample_of(model.quarters),
        height=70 + 180 * -(-len(terms) // 4),
        note="Bands assume independent errors, which overlapping horizons do not have."
        if banded and horizon > 1
        else "Regularised coefficients have no bands." * (not banded),
        message=f"At the 5% quantile the {words.in_sentence(strongest)} factor matters most, with "
        f"a coefficient of {number(tail[strongest], 2)}.",
    )


def fit(result: Result, model: CountryModel, horizon: int) -> Chart:
    """R¹ across quantiles."""
    rows = result.tables["fit"]
    frame = _by_percent(rows[rows["horizon"] == horizon], "geo", "r1")
    traces = [
        marks.line(path, countries.name(geo), theme.country_colour(geo), **_weight(geo, model))
        for geo, path in frame.items()
    ]
    own = frame[model.geo]
    return Chart(
        "How much the regressions explain",
        f"R¹, {words.HORIZON_WORDS[horizon]} ahead, by quantile",
        marks.figure(traces, xaxis=_ACROSS, yaxis={"rangemode": "tozero"}),
        lambda: frame.rename(columns=countries.name).reset_index(),
        sample_of(model.quarters),
        height=320,
        note="In-sample: with few quarters in the tails, the fit flatters.",
        message=f"For {countries.in_sentence(model.geo)} the regressions remove "
        f"{own[5]:.0%} of the loss at the 5% quantile and {own[50]:.0%} at the median.",
    )


def unconditional(result: Result, model: CountryModel) -> Chart:
    """The paper's Figure 2 and Table 1."""
    rows = result.tables["unconditional"].set_index("geo")
    fitted = SkewT(*rows[["location", "scale", "slant", "degrees_of_freedom"]].to_numpy().T)
    floors = pd.Series(fitted.quantile(0.05), rows.index)
    x = np.linspace(floors.min() - 1, fitted.quantile(0.95).max() + 0.7, 200).round(3)
    traces = [
        marks.line(
            pd.Series(heights, x),
            countries.name(geo),
            theme.country_colour(geo),
            **_weight(geo, model),
        )
        for geo, heights in zip(rows.index, fitted[:, None].density(x), strict=True)
    ]
    table = rows.rename(index=countries.name, columns=lambda c: c.replace("_", " ").capitalize())
    return Chart(
        "Growth's distribution over the whole sample",
        "Probability density",
        marks.figure(traces, xaxis={"title": {"text": words.UNIT}}),
        lambda: table.reset_index(names="Country"),
        sample_of(model.quarters),
        height=320,
        message=f"{countries.name(floors.idxmin())} has the lowest unconditional 5% quantile, "
        f"{words.growth(floors.min())}.",
    )


def _weight(geo: str, model: CountryModel) -> marks.Trace:
    return {"width": 3 if geo == model.geo else 1.4}


def _by_percent(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    frame = rows.pivot(index="quantile", columns=column, values=value).rename_axis(columns=None)
    return frame.set_axis(pd.Index((100 * frame.index).round().astype(int), name="Quantile, %"))
