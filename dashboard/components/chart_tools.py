"""The row of buttons under a chart, which set its framing in the address."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.charts.framing import hideable, slug, zoomable
from dashboard.components.controls import Select, button, setter
from engine import countries, periods

BEFORE_THE_PANDEMIC = 2019
MOST_HIDEABLE = 12


def chart_tools(card: str, chart: Chart, shared: Mapping[str, str]) -> list[Component]:
    """For the whole chart, so that whatever was cut or hidden can be brought back."""
    groups = {
        "Time": _ranges(card, chart, shared),
        "Show": _series(card, chart, shared),
        "Band": _bands(card, chart, shared),
    }
    tools: list[Component] = [
        html.Div([html.Span(label), *chips], className="chips", role="group")
        for label, chips in groups.items()
        if chips
    ]
    if chart.span:
        tools.append(html.Div(_notes(card, chart, shared), className="chips"))
    if places := zoomable(chart):
        options = {"": "Europe", **{code: countries.name(code) for code in places}}
        name = f"zoom.{card}"
        zoom = Select(name, options, label="Zoom to", value=shared.get(name, ""), width=150)
        tools.append(zoom.render(card, []))
    return tools


def _ranges(card: str, chart: Chart, shared: Mapping[str, str]) -> list[Component]:
    if not chart.span:
        return []
    first, last = chart.span
    chosen = shared.get("from", ""), shared.get("to", "")
    starts = {
        "10 years": last.year - 10,
        f"Since {BEFORE_THE_PANDEMIC}": BEFORE_THE_PANDEMIC,
        "3 years": last.year - 3,
    }
    offered = {words: str(year) for words, year in starts.items() if first.year < year < last.year}
    if not offered and not any(chosen):
        return []
    chips = [
        setter(words, {"from": start or None, "to": None}, "chip", chosen == (start, ""))
        for words, start in {"All": "", **offered}.items()
    ]
    own = any(chosen) and (chosen[0] not in offered.values() or chosen[1])
    words = f"{chosen[0] or 'start'} to {chosen[1] or 'end'}"[:40] if own else "Dates…"
    ends = {"first": chosen[0] or periods.label(first), "last": chosen[1] or periods.label(last)}
    return [*chips, button(words, className="chip chosen" if own else "chip", ask="dates", **ends)]


def _series(card: str, chart: Chart, shared: Mapping[str, str]) -> list[Component]:
    names, parameter = hideable(chart), f"hide.{card}"
    hidden = set(filter(None, shared.get(parameter, "").split(",")))
    if len(names) > MOST_HIDEABLE and not hidden:
        return []
    return [
        setter(
            name,
            {parameter: ",".join(sorted(hidden ^ {slug(name)})) or None},
            "chip toggle",
            slug(name) not in hidden,
        )
        for name in names
    ]


def _bands(card: str, chart: Chart, shared: Mapping[str, str]) -> list[Component]:
    names, parameter = chart.banded_places, f"band.{card}"
    if len(names) < 2:
        return []
    chosen = shared.get(parameter) or slug(chart.band_of or names[0])
    return [setter(name, {parameter: slug(name)}, "chip", slug(name) == chosen) for name in names]


def _notes(card: str, chart: Chart, shared: Mapping[str, str]) -> list[Component]:
    assert chart.span
    parameter = f"note.{card}"
    notes = list(filter(None, shared.get(parameter, "").split("|")))
    removers = [
        setter(
            f"Unpin {note.partition(':')[0][:10]}",
            {parameter: "|".join(other for other in notes if other != note) or None},
            "link",
        )
        for note in notes
    ]
    return [button("Pin a note", ask="note", last=periods.label(chart.span[1])), *removers]
