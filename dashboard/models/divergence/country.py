"""The countries' own figures, as they are published."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import MAIN, SECONDARY, Scale, place
from dashboard.charts.marks import Band, Bars, Columns, Heatmap, Line, Mark, Rule
from dashboard.charts.wording import capital, dated, sample_of
from dashboard.models.divergence import words
from dashboard.models.divergence.indicators import months_of
from dashboard.models.divergence.words import VARIABLES
from engine import DataError, SettingsError, countries, periods
from engine.divergence import Result
from engine.divergence.findings import RECENT_MONTHS
from engine.divergence.inputs import INDICATORS, OVERALL
from engine.findings import Finding
from engine.numerics.jit import Floats
from engine.wording import listing

CLOSE = 0.5
"""Standard deviations from the members' mean within which nothing sets a country apart."""


def in_month(result: Result, indicator: str, month: str | None, chosen: Sequence[str]) -> Chart:
    """The countries' values behind one point of an indicator."""
    when = _month_of(result, indicator, month)
    code = _widest(result, when) if indicator == OVERALL else indicator
    variable, values = VARIABLES[code], result.country_series(code, published=True).loc[when]
    named = values.dropna().rename(countries.name).sort_values(ascending=False)
    if indicator == OVERALL:
        unit, marks = (
            "Colours show the distance from the countries' mean",
            _all_values(result, when),
        )
    else:
        unit = f"{variable.title}; {variable.unit}"
        marks = [Bars(named, variable.title, MAIN, heading=INDICATORS[code].name)]
    return Chart(
        f"The countries in {periods.in_words(when)}",
        unit,
        marks,
        x=Index("Country", strong=tuple(map(countries.name, chosen))),
        decimals=2 if indicator == OVERALL else variable.decimals,
        order=("Country", *(entry.name for entry in INDICATORS.values())),
        height=500 if indicator == OVERALL else 440,
        message=_values_in_words(code, values, when, chosen),
        inputs=words.inputs(result, indicator),
    )


def _all_values(result: Result, when: pd.Period) -> list[Mark]:
    """Drawn under headings with units. The export has them under the dimensions' names too."""
    known = result.paths().loc[when, result.dimensions].dropna().index
    rows = {code: result.country_series(code, published=True).loc[when] for code in known}
    values = pd.DataFrame(rows).dropna(how="all").rename(countries.name).sort_index()
    cells = values.rename(columns=lambda code: f"{VARIABLES[code].title}, {VARIABLES[code].unit}")
    distances = (cells - cells.mean()) / cells.std()
    return [
        Heatmap(cells, Scale(worry=0), colours=distances, labelled=True),
        Columns(values.rename(columns=lambda code: INDICATORS[code].name)),
    ]


def all_series(result: Result, indicator: str, month: str | None, chosen: Sequence[str]) -> Chart:
    """Every country's series in grey, with a few picked out."""
    when, note = _month_of(result, indicator, month), ""
    if indicator == OVERALL:
        indicator = _widest(result, when)
        note = f"Shown: the dimension widest against its average in {periods.in_words(when)}."
    variable, frame = VARIABLES[indicator], result.country_series(indicator, published=True)
    picked = chosen or list(result.contributions(indicator).loc[when].nsmallest(3).index)
    return Chart(
        f"{variable.title} in each country",
        capital(variable.unit),
        [*common.picked_out(frame, picked), Rule(at=when)],
        y=Axis(suffix=variable.suffix),
        decimals=variable.decimals,
        order=("Month", *map(countries.name, frame)),
        message=_values_in_words(indicator, frame.loc[when], when, picked),
        note=note,
        sample=sample_of(frame.index),
        inputs=(INDICATORS[indicator].series,),
    )


def _month_of(result: Result, indicator: str, month: str | None) -> pd.Period:
    """The chosen month, or the indicator's last complete one."""
    index, latest = months_of(result, indicator), words.reading(result, indicator).period
    chosen = periods.parse(month or latest).asfreq("M", "end")
    if chosen not in index:
        raise SettingsError(
            f"{periods.in_words(chosen)} is outside this indicator's sample, {sample_of(index)}."
        )
    return chosen


def _widest(result: Result, when: pd.Period) -> str:
    paths = result.paths()[result.dimensions]
    return str((paths.loc[when].dropna() / paths.mean().replace(0, 1)).idxmax())


def _values_in_words(code: str, values: pd.Series, when: pd.Period, geos: Sequence[str]) -> str:
    """Those of some countries or, without any, the two extremes."""
    variable, values = VARIABLES[code], values.dropna()

    def there(geo: str) -> str:
        return f"{variable.text(values[geo])} in {countries.in_sentence(geo)}"

    opening = f"In {periods.in_words(when)}, {variable.in_sentence}"
    if known := [there(geo) for geo in geos if geo in values]:
        middle = variable.text(values.median())
        sentence = f"{opening} was {listing(known)}, against {middle} in the median country."
    else:
        sentence = f"{opening} ranged from {there(values.idxmin())} to {there(values.idxmax())}."
    if absent := [geo for geo in geos if geo not in values]:
        sentence += f" The indicator has no figure for {countries.names(absent)}."
    return sentence


def against_others(result: Result, geo: str, rivals: Sequence[str] = ()) -> Chart:
    """A panel for each variable: the country, and where the middle half of all countries lay."""
    frames = {code: result.country_series(code, published=True) for code in result.dimensions}
    frames = {code: frame for code, frame in frames.items() if geo in frame}
    name = countries.in_sentence(geo)
    if not frames:
        raise DataError(f"The divergence indicators{words.among(result)} do not cover {name}.")
    panels, order = [], ["Month"]
    for code, frame in frames.items():
        heading, variable = INDICATORS[code].variable.capitalize(), VARIABLES[code]
        low, middle, high = (pd.Series(q, frame.index) for q in _quartiles(frame))
        others = [other for other in rivals if other != geo and other in frame]
        marks: list[Mark] = [
            Line(frame[geo], countries.name(geo), place(geo), heading=heading),
            *(Line(frame[other], countries.name(other), place(other)) for other in others),
            Line(
                middle,
                "Median country",
                SECONDARY,
                heading=f"{heading}, median",
                weight="thin",
                labelled=False,
            ),
            Band(low, high, "Middle half of the countries", role=SECONDARY, opacity=0.25),
        ]
        panels.append(Panel(variable.title, marks, unit=variable.unit.partition(" on ")[0]))
        order += [heading, f"{heading}, median"]
    finding = result.findings.get("stands_out", geo)
    return Chart(
        f"{capital(name)} against the other members",
        "Changes are on a year earlier",
        panels=panels,
        order=tuple(order),
        height=170 * math.ceil(len(panels) / 3) + 50,
        message=_stands_out(result, finding)
        if finding
        else f"There are too few recent figures to say what sets {name} apart.",
        findings=[finding] if finding else [],
        sample=sample_of(pd.concat(frames, axis=1).index),
        inputs=tuple(INDICATORS[code].series for code in frames),
    )


def _stands_out(result: Result, finding: Finding) -> str:
    opening = f"In the twelve months to {dated(finding.period)}"
    name = countries.in_sentence(finding.geo)
    if abs(finding.value) < CLOSE:
        return f"{opening}, {name} was close to the average member in every dimension measured."
    code = next(code for code, entry in INDICATORS.items() if entry.variable == finding.against)
    recent = result.country_series(code, published=True).loc[: finding.period].iloc[-RECENT_MONTHS:]
    variable, means = VARIABLES[code], recent.mean()
    return (
        f"{opening}, what most set {name} apart was {variable.in_sentence}: "
        f"{variable.text(means[finding.geo])}, against {variable.text(means.mean())} in the "
        "average member."
    )


def _quartiles(frame: pd.DataFrame) -> Floats:
    """Across each row's known values; pandas and NumPy would both go row by row."""
    ordered, count = np.sort(frame.to_numpy(), axis=1), frame.count(axis=1).to_numpy()
    ranks, rows = np.outer([0.25, 0.5, 0.75], count - 1), np.arange(len(frame))
    below, above = (ordered[rows, side(ranks).astype(int)] for side in (np.floor, np.ceil))
    return np.asarray(below + ranks % 1 * (above - below))
