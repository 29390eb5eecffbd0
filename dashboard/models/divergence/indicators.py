"""The indicators over time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Axis, Chart, Panel
from dashboard.charts.colours import SECONDARY
from dashboard.charts.marks import Band, Columns, Line, Mark
from dashboard.charts.wording import capital, dated, sample_of
from dashboard.models.divergence import words
from dashboard.models.divergence.words import level_unit, subject
from engine import countries, periods
from engine.divergence import Result
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.divergence.measures import MEASURE_NAMES
from engine.divergence.membership import first_years
from engine.episodes import Kind
from engine.findings import Finding
from engine.wording import listing

FROM_ZERO = Axis(include=(0,))


def path_of(result: Result, indicator: str, base_year: int | None = None) -> pd.Series:
    """One indicator over the months that it covers."""
    last = words.reading(result, indicator).period
    return result.paths(base_year=base_year).loc[:last, indicator].dropna()


def over_time(
    result: Result, indicator: str, base_year: int | None, shade: Sequence[Kind]
) -> Chart:
    """One indicator with its average, and the overall index with its provisional tail."""
    path, name = path_of(result, indicator, base_year), capital(subject(indicator))
    variable = "each variable" if indicator == OVERALL else words.VARIABLES[indicator].in_sentence
    what = f"{MEASURE_NAMES[result.settings.measure]} of {variable} across countries"
    if indicator == OVERALL:
        what += ", scaled and averaged"
    unit = f"{base_year} = 100" if base_year else level_unit(result, indicator)
    marks: list[Mark] = [Line(path, name, weight="thick"), _average(path)]
    caveats = []
    if indicator == OVERALL and (tail := result.findings.get("provisional_divergence")):
        marks += _tail(result, path)
        lacking = tail.caveats[0].partition(":")[2].split(",")
        caveats.append(f"{words.provisional(tail)}; it lacks these data: {listing(lacking)}.")
    counted = list(result.contributions(indicator))
    due = first_years(result.settings.countries, result.settings.benchmark)
    absent = [
        geo for geo, year in due.items() if geo not in counted and year <= path.index[-1].year
    ]
    return Chart(
        f"{name} across {len(counted)} countries",
        f"{what}; {unit}",
        [*marks, *common.episodes(shade)],
        y=FROM_ZERO,
        height=320,
        message=words.latest(result, indicator),
        findings=[words.reading(result, indicator)],
        caveats=tuple(caveats),
        note=f"Too few data for {countries.names(absent)}." if absent else "",
        sample=sample_of(path.index),
        inputs=words.inputs(result, indicator),
    )


def _average(path: pd.Series) -> Line:
    level = pd.Series(path.mean(), path.dropna().index)
    return Line(level, "Average", SECONDARY, weight="thin", dashed=True, labelled=False)


def months_of(result: Result, indicator: str) -> pd.PeriodIndex:
    """Those of an indicator, with the overall index's provisional ones."""
    months = path_of(result, indicator).index
    tail = len(result.tables["provisional"]) if indicator == OVERALL else 0
    return months.append(pd.period_range(months[-1] + 1, periods=tail))


def _tail(result: Result, path: pd.Series) -> list[Mark]:
    """It starts from the last complete month of `path`, and takes its scale."""
    rows = result.tables["provisional"]
    rows = rows.set_axis(periods.index(rows["period"]))
    tail = rows[["value", "low", "high"]] * path.mean() / path_of(result, OVERALL).mean()
    tail = pd.concat([pd.DataFrame(dict.fromkeys(tail, path.iloc[-1:])), tail])
    ends = "Provisional range (90%), low", "Provisional range (90%), high"
    return [
        Line(tail["value"], "Provisional", dashed=True),
        Band(tail["low"], tail["high"], "Provisional range (90%)", of="Provisional", headings=ends),
        Columns(rows["indicators"].to_frame("Provisional, indicators")),
    ]


def all_indicators(result: Result, base_year: int | None, shade: Sequence[Kind]) -> Chart:
    """A panel for each indicator."""
    paths = result.paths(base_year=base_year)
    units = {"fd": "hundredths", OVERALL: "index"}
    panels = [
        Panel(
            INDICATOR_NAMES[code],
            [Line(path.dropna(), INDICATOR_NAMES[code]), _average(path), *common.episodes(shade)],
            unit="" if base_year else units.get(code, "points"),
        )
        for code, path in paths.items()
    ]
    readings = {code: words.reading(result, code) for code in result.dimensions}
    doubted = [words.dimension(code) for code, each in readings.items() if each.caveats]
    caveat = f"For {listing(doubted)}, the answer depends on which countries are counted."
    return Chart(
        "Divergence along each dimension",
        f"{MEASURE_NAMES[result.settings.measure]} across countries"
        + (f"; {base_year} = 100" if base_year else ""),
        panels=panels,
        columns=4,
        order=("Month", *INDICATOR_NAMES.values()),
        y=FROM_ZERO,
        height=430,
        message=_above_average(readings),
        findings=[replace(each, caveats=()) for each in readings.values()],
        caveats=(caveat,) if doubted else (),
        sample=sample_of(paths.index),
        inputs=words.inputs(result),
    )


def _above_average(readings: Mapping[str, Finding]) -> str:
    """Each dimension as of its own last month."""
    months = periods.index(sorted({each.period for each in readings.values()}))
    opening = f"At its latest readings ({sample_of(months)})"
    if len(months) == 1:
        opening = f"In {dated(months[0])}"
    ranked = sorted(readings, key=lambda code: -readings[code].value)
    above = [words.dimension(code) for code in ranked if round(readings[code].value) > 0]
    where = f"above its average in {listing(above)}" if above else "nowhere above its average"
    return f"{opening}, divergence was {where}."
