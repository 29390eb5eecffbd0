"""A subject as lines, ranked bars, a map or a table."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dashboard.charts import common, wording
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, DISTINCT, MAIN, Scale
from dashboard.charts.marks import Bars, Map
from dashboard.charts.outlines import national_borders, outlines
from dashboard.pages.explore.subject import Subject
from engine import DataError, Dataset, periods
from engine.wording import listing, number

MOST_QUOTED = 5
MOST_BARS = 40


def lines(subject: Subject, geos: Sequence[str]) -> Chart:
    """Over time. Places beyond the colours that can be told apart are faint."""
    frame = subject.frame[list(geos)]
    if not frame.notna().any(axis=None):
        raise DataError(f"{subject.title} has no values for these places.")
    frame = frame.loc[frame.first_valid_index() : frame.last_valid_index()]
    coloured = [geo for geo in geos if geo == "EA" or geos.index(geo) < len(DISTINCT)]
    quoted = [
        geo
        for geo in coloured
        if frame[geo].count() and (geo not in subject.findings or subject.findings[geo].quotable)
    ]
    latest: dict[pd.Period, list[str]] = {}
    for geo in quoted[:MOST_QUOTED]:
        last = frame[geo].last_valid_index()
        latest.setdefault(last, []).append(_reading(subject, geo, frame.loc[last, geo]))
    sentences = [f"In {wording.dated(when)}: {listing(each)}." for when, each in latest.items()]
    chart = _chart(subject, geos, quoted[:MOST_QUOTED])
    return replace(
        chart,
        marks=[*common.picked_out(frame, coloured, subject.names.__getitem__), *common.episodes()],
        height=400,
        message=" ".join(sentences),
        note=f"Only the first {len(DISTINCT)} are in colour." if len(geos) > len(coloured) else "",
    )


def ranked(subject: Subject, geos: Sequence[str], when: pd.Period) -> Chart:
    """The places in one period, from the highest down."""
    chart, values = _in_period(subject, geos, when)
    shown = values.iloc[:MOST_BARS]
    named = shown.rename(subject.names)
    roles = pd.Series([ACTUAL if geo == "EA" else MAIN for geo in shown.index], named.index)
    cut = f" Only the highest {MOST_BARS} are shown." if len(values) > MOST_BARS else ""
    return replace(
        chart,
        marks=[Bars(named, subject.title, roles=roles)],
        height=max(160, 50 + 21 * len(shown)),
        note=(chart.note + cut).strip(),
    )


def mapped(subject: Subject, when: pd.Period, data: Dataset) -> Chart:
    """Every place in one period."""
    shapes = outlines(data, "nuts2" if subject.regional else "nuts0")
    drawn = [geo for geo in subject.frame if geo in shapes.names]
    chart, values = _in_period(subject, drawn, when)
    scale = Scale(worry=0) if values.min() < 0 < values.max() else Scale(centre=None)
    borders = national_borders(data) if subject.regional else None
    return replace(
        chart,
        marks=[Map(values, subject.title, shapes, scale, borders=borders, names=subject.names)],
        height=500,
        note=f"Grey: no data. {shapes.credit}",
    )


def _in_period(subject: Subject, geos: Sequence[str], when: pd.Period) -> tuple[Chart, pd.Series]:
    values = subject.frame.loc[when, list(geos)].dropna().sort_values(ascending=False)
    if values.empty:
        raise DataError(
            f"{subject.title} has no values for these places in {periods.in_words(when)}."
        )
    ends = {"highest": values.index[0], "lowest": values.index[-1]}
    if subject.findings:
        # An estimate's ranking may be the seed's, so it is judged as the model's own would be.
        found = [replace(f, value=values[g]) for g, f in subject.findings.items() if g in values]
        ends = {side: each.geo for side, each in common.extremes(found).items()}
    clauses = [f"{side} at {_reading(subject, geo, values[geo])}" for side, geo in ends.items()]
    said = f"it was {' and '.join(clauses)}" if clauses else "no place clearly stands out"
    if len(values) == 1:
        said = f"it was {_reading(subject, values.index[0], values.iloc[0])}"
    absent = [subject.in_sentence(geo) for geo in geos if geo not in values]
    chart = _chart(subject, list(values.index), list(ends.values()))
    return replace(
        chart,
        title=f"{subject.title}, {periods.in_words(when)}",
        x=Index("Region" if subject.regional else "Country"),
        message=f"In {periods.in_words(when)} {said}.",
        note=f"No value for {listing(absent)}." if 0 < len(absent) < 10 else "",
    ), values


def _chart(subject: Subject, geos: Sequence[str], quoted: Sequence[str]) -> Chart:
    """What all the forms share."""
    findings = {geo: subject.findings[geo] for geo in geos if geo in subject.findings}
    return Chart(
        subject.title,
        wording.capital(subject.unit),
        y=Axis(suffix=_suffix(subject)),
        decimals=_decimals(subject),
        signed=subject.kind == "gap",
        findings=[findings[geo] for geo in quoted if geo in findings],
        also_shown=list(findings.values()),
        inputs=() if subject.result else (subject.code,),
    )


def _reading(subject: Subject, geo: str, value: float) -> str:
    text = number(value, _decimals(subject), signed=subject.kind == "gap")
    points = " points" if subject.unit.endswith("points") and subject.kind != "price" else ""
    return f"{text}{_suffix(subject) or points} {subject.where(geo)}"


def _suffix(subject: Subject) -> str:
    return "%" if subject.unit.startswith("%") else ""


def _decimals(subject: Subject) -> int:
    """As such figures are published: interest rates with two, and other percentages with one."""
    if subject.code in ("yield_10y", "policy_rate", "deposit_rate", "overnight_rate", "euribor_3m"):
        return 2
    if subject.unit.startswith(("%", "percentage")):
        return 1
    largest = subject.frame.abs().max(axis=None)
    return 0 if largest >= 2000 else max(wording.decimals_for(largest), 1)
