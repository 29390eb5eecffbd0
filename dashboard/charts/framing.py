"""What a reader can do to any chart: cut its time, hide series, choose a band, pin notes, zoom.

`from` and `to` hold for every chart of a page; the other parameters name their card (`hide.CARD`).
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.colours import ACTUAL, CONTEXT
from dashboard.charts.marks import Area, Band, Bars, Columns, Line, Map, Mark, Rule, Series, Table
from dashboard.charts.summary import describe
from engine import SettingsError, countries, periods

RANGE = ("from", "to")
ONLY_RELIABLE = "only=reliable"
"""In the addresses of ready-made briefings."""
LEFT_OUT_AS_UNRELIABLE = "Left out as unreliable"
_OF_A_CARD = re.compile(r"(hide|band|note|zoom)\.[\w-]+")


def is_framing(parameter: str) -> bool:
    """Whether a parameter of the address belongs to the charts, not to their page."""
    return parameter in (*RANGE, "only") or bool(_OF_A_CARD.fullmatch(parameter))


def slug(name: str) -> str:
    """A series' name as the address writes it."""
    return "-".join(re.findall(r"\w+", name.lower()))


@dataclass(frozen=True)
class Framing:
    """How one card's chart is looked at."""

    first: str = ""
    last: str = ""
    hidden: tuple[str, ...] = ()
    band: str = ""
    zoom: str = ""
    notes: tuple[tuple[str, str], ...] = ()
    """Periods and their words; the address joins them as `2020-03:Lockdown|2022:War`."""
    only_reliable: bool = False

    @classmethod
    def read(cls, query: Mapping[str, str], card: str) -> Self:
        """From an address."""
        first, last = (_period(query[end], end) if query.get(end) else "" for end in RANGE)
        pinned = [note.partition(":") for note in query.get(f"note.{card}", "").split("|") if note]
        return cls(
            first,
            last,
            tuple(filter(None, query.get(f"hide.{card}", "").split(","))),
            query.get(f"band.{card}", ""),
            query.get(f"zoom.{card}", "").upper(),
            tuple((_period(when, "a note's date"), text) for when, _, text in pinned),
            query.get("only") == "reliable",
        )


def hideable(chart: Chart) -> list[str]:
    """The series that can be hidden: those named within a plot that has several."""
    names: list[str] = []
    for plot in chart.plots:
        own = [m.name for m in plot.marks if isinstance(m, Series) and m.role != CONTEXT]
        if len(set(own)) > 1:
            names += [name for name in own if name != plot.title]
    return list(dict.fromkeys(names))


def zoomable(chart: Chart) -> list[str]:
    """The countries that a map can zoom to."""
    codes = {code[:2] for each in chart.every(Map) for code in each.outlines.geometries}
    return countries.by_name(codes & countries.NAMES.keys())


def framed(chart: Chart, framing: Framing) -> Chart:
    """The chart as the reader has set it. Its sentence follows what is left in view."""
    if framing == Framing():
        return chart
    if framing.only_reliable:
        chart = _reliable(chart)
    whole = chart
    if hidden := {name for name in hideable(chart) if slug(name) in framing.hidden}:
        if hidden == set(hideable(chart)):
            raise SettingsError("Every series of this chart is hidden. Show one again.")
        chart = _with_marks(chart, lambda marks: [m for m in marks if _owner(m) not in hidden])
    if chart.span and (framing.first or framing.last):
        chart = _cut(chart, framing)
    holds = chart.about_latest and not framing.last
    if chart.span and (hidden or (chart.span != whole.span and not holds)):
        first, last = chart.span
        chart = replace(
            chart,
            message=describe(chart),
            findings=[
                finding
                for finding in chart.findings
                if first <= periods.parse(finding.period).asfreq(first.freq, "end") <= last
            ],
        )
    if framing.zoom and chart.every(Map):
        chart = _zoomed(chart, framing.zoom)
    if framing.notes:
        chart = _pinned(chart, framing.notes)
    band = next((name for name in chart.banded_places if slug(name) == framing.band), "")
    return replace(chart, band_of=band or chart.band_of)


def _period(text: str, what: str) -> str:
    try:
        return periods.normalise(text[:40])
    except ValueError as error:
        raise SettingsError(f"In the address ({what}), {error}.") from None


def _owner(mark: Mark) -> str:
    if isinstance(mark, Band):
        return mark.of
    return mark.name if isinstance(mark, Series) else ""


def _with_marks(chart: Chart, change: Callable[[Sequence[Mark]], list[Mark]]) -> Chart:
    panels = [replace(panel, marks=change(panel.marks)) for panel in chart.panels]
    return replace(chart, marks=change(chart.marks), panels=panels)


def _reliable(chart: Chart) -> Chart:
    """Without the places whose findings are unreliable. A table leaves out its own figures."""
    geos = {finding.geo for finding in chart.also_shown if finding.standing == "unreliable"}
    geos -= {finding.geo for finding in chart.findings}
    if not geos or chart.every(Table):
        return chart
    names = {*geos, *map(countries.name, geos)}

    def without(mark: Mark) -> Mark:
        kept: dict[str, Any] = {}
        for field in fields(mark):
            data = getattr(mark, field.name)
            if isinstance(data, pd.Series | pd.DataFrame):
                kept[field.name] = data[~data.index.astype(str).isin(names)]
            if isinstance(data, pd.DataFrame):
                kept[field.name] = kept[field.name].drop(columns=names, errors="ignore")
        return replace(mark, **kept)

    chart = _with_marks(chart, lambda marks: [without(m) for m in marks if _owner(m) not in names])
    left_out = f"{LEFT_OUT_AS_UNRELIABLE}: {countries.names(countries.by_name(geos))}."
    places = wording.places_by_caveat([*chart.findings, *chart.also_shown]).values()
    own = tuple(f"{wording.DAGGER} {wording.named(each)}:" for each in places if each <= geos)
    return replace(
        chart,
        panels=[panel for panel in chart.panels if panel.title not in names],
        also_shown=[finding for finding in chart.also_shown if finding.geo not in geos],
        caveats=(*(each for each in chart.caveats if not each.startswith(own)), left_out),
    )


def _cut(chart: Chart, framing: Framing) -> Chart:
    assert chart.span
    start, end = chart.span
    first = periods.parse(framing.first).asfreq(start.freq, "start") if framing.first else start
    last = periods.parse(framing.last).asfreq(start.freq, "end") if framing.last else end

    def cut(mark: Mark) -> Mark:
        kept: dict[str, Any] = {}
        for field in fields(mark):
            data = getattr(mark, field.name)
            if isinstance(data, pd.Series | pd.DataFrame):
                ordinals = data.index.asi8
                kept[field.name] = data[(ordinals >= first.ordinal) & (ordinals <= last.ordinal)]
        return replace(mark, **kept)

    shorter = _with_marks(chart, lambda marks: [cut(mark) for mark in marks])
    series = [mark for mark in shorter.every(Series) if isinstance(mark, Line | Area | Bars)]
    if shorter.span is None or (series and not any(mark.values.count() for mark in series)):
        asked = [f"{end} {periods.in_words(text)}" for end, text in _ends(framing).items()]
        raise SettingsError(
            f"This chart has no data {' '.join(asked)}. It covers {periods.in_words(start)} to "
            f"{periods.in_words(end)}."
        )
    return shorter


def _ends(framing: Framing) -> dict[str, str]:
    ends = zip(RANGE, (framing.first, framing.last), strict=True)
    return {end: text for end, text in ends if text}


def _zoomed(chart: Chart, country: str) -> Chart:
    if country not in zoomable(chart):
        raise SettingsError(f"This map has no country {country[:40]!r} to zoom to.")
    return _with_marks(
        chart, lambda marks: [replace(m, zoom=country) if isinstance(m, Map) else m for m in marks]
    )


def _pinned(chart: Chart, notes: Sequence[tuple[str, str]]) -> Chart:
    if not chart.span:
        return chart
    first, last = chart.span
    texts: dict[pd.Period, str] = {}
    for when, text in notes:
        period = periods.parse(when).asfreq(first.freq, "start")
        if first <= period <= last:
            texts[period] = f"{texts[period]}; {text}" if period in texts else text
    if not texts:
        return chart
    plot = chart.plots[0]
    keys = next((mark.keys for mark in plot.marks if isinstance(mark, Series)), {})
    marks = [
        *plot.marks,
        *(Rule(at=period, label=text, role=ACTUAL) for period, text in texts.items()),
        Columns(pd.DataFrame({"Note": texts}), keys=keys),
    ]
    if chart.panels:
        return replace(chart, panels=[replace(plot, marks=marks), *chart.panels[1:]])
    return replace(chart, marks=marks)
