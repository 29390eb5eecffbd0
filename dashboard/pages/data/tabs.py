"""The tables under the chart."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from dashboard.charts.wording import counted
from dashboard.components.controls import button
from dashboard.components.markup import section
from dashboard.components.page import link
from dashboard.components.places import of_series
from dashboard.components.tables import table
from dashboard.pages.data.context import DataContext, moment
from engine import Dataset, countries, periods
from engine.data import imports
from engine.data.breaks import Break, in_levels, suspected_breaks
from engine.data.contents import BOUNDARIES, Contents
from engine.data.folder import note_unread
from engine.data.inventory import LABELS, Holding, frames
from engine.data.providers.by_hand import instructions
from engine.data.providers.updating import Outcome, few_places
from engine.wording import number

MOST_BREAKS = 24
"""Listed for each series."""


def outcomes_table(outcomes: Sequence[Outcome]) -> Component:
    """How each source fared, those in trouble first."""
    rows = [
        [LABELS.get(series, series), provider, _tag(state, state != "ok"), detail]
        for series, provider, state, detail in sorted(outcomes, key=lambda each: each.state == "ok")
    ]
    return table(["Series", "Provider", "Outcome", "Detail"], rows)


def _tag(text: str, warn: bool = True) -> Component:
    return html.Span(text, className="tag warn" if warn else "tag")


def _to_chart(text: str, series: str, **query: str) -> Component:
    return link(text, "data", urlencode({"series": series, **query}))


def _age(holding: Holding) -> Any:
    if (months := holding.age) is None:
        return ""
    words = f"{months // 12} years" if months >= 24 else counted(months, "month")
    return _tag(f"{words}, overdue") if holding.stale else words if months > 0 else "current"


def _series(context: DataContext) -> list[Component]:
    inputs = context.inputs
    rows: list[list[Any]] = []
    for name, each in context.holdings.items():
        users = ", ".join(context.pages[model].title for model in inputs if name in inputs[model])
        users = users or ("Maps" if name in BOUNDARIES else "Explore")
        if not each.present:
            way = "can be downloaded" if name in context.sources.series else "upload only"
            state = (
                [_tag("malformed"), " ", each.problem]
                if each.problem
                else [_tag("missing"), f" {way}"]
            )
            rows.append([each.label, state, "", "", "", "", users])
            continue
        label = each.label if name in BOUNDARIES else _to_chart(each.label, name)
        names = [of_series(name).get(geo, countries.name(geo)) for geo in each.places]
        who = names[0] if len(names) == 1 else len(names)
        places = html.Span(who, className="unbroken")
        span = html.Span(each.first and f"{each.first} to {each.last}", className="unbroken")
        rows.append([label, each.provider, each.unit, places, span, _age(each), users])
    headings = ["Series", "Source", "Unit", "Places", "Coverage", "Age", "Used by"]
    lead = "Coverage ends at the last period that half of the places have. Names open a chart."
    cards = [section("Every series", lead, table(headings, rows))]
    contents = context.data.contents
    if context.data.simulated:  # the folder may hold files, though none that is read
        contents = Contents()
        note_unread(contents, context.workspace.folder)
    if remarks := [*contents.unread, *dict.fromkeys(contents.spoiled.values()), *contents.remarks]:
        listed = html.Ul([html.Li(remark) for remark in remarks[:100]])
        cards.insert(0, section("Notes on the folder's files", "Faults come first.", listed))
    return cards


def _needs(context: DataContext) -> list[Component]:
    workspace, rows = context.workspace, []
    for model, inputs in context.inputs.items():
        held = [context.holdings[name] for name in inputs if name in context.holdings]
        gaps = [
            each.label if each.name in context.sources.series else f"{each.label}: upload only"
            for each in held
            if not each.present
        ]
        gaps += [f"{each.label} for {few_places(each.lacking)}" for each in held if each.lacking]
        key = workspace.job_request(model).key
        job = workspace.jobs.get(key)
        overdue = sum(each.stale for each in held)
        if key in workspace.store:
            state: Any = _tag("estimated on overdue data" if overdue else "estimated", overdue > 0)
        elif job and job.state == "failed":
            state = [_tag("failed"), " ", job.message]
        else:
            state = _tag("being estimated" if job and job.live else "not estimated on this data")
        missing = html.Ul([html.Li(gap) for gap in gaps]) if gaps else "Nothing"
        count = f"{sum(each.present for each in held)} of {len(held)}"
        rows.append([link(context.pages[model].title, model), count, str(overdue), missing, state])
    lead = (
        "A model runs on what is there, and its page says what it left out. New data puts a "
        "model's results out of date only if the model reads it."
    )
    headings = ["Page", "Inputs", "Overdue", "Missing", "Default result"]
    return [section("What each model lacks", lead, table(headings, rows))]


@lru_cache(maxsize=2)
def _all_breaks(data: Dataset) -> dict[str, list[Break]]:
    return {
        name: [each for frame in frames(data, name) for each in suspected_breaks(name, frame)]
        for name in data.names
    }


def _breaks(context: DataContext) -> list[Component]:
    rows = []
    for name, holding in context.holdings.items():
        found, items = _all_breaks(context.data).get(name, []), []
        names = context.names | of_series(name)
        for geo, period, change in found[:MOST_BREAKS]:
            shown = min(place for place in holding.places if place.startswith(geo))
            who = names.get(geo, geo) + ("" if shown == geo else " (all regions)")
            where = _to_chart(f"{who}, {periods.in_words(period)}", name, geo=shown, tab="breaks")
            size = number(change, signed=True) + ("%" if in_levels(name) else "")
            items.append(html.Li([where, f" {size}"]))
        if len(found) > MOST_BREAKS:
            items.append(html.Li(f"and {len(found) - MOST_BREAKS} smaller"))
        if items:
            rows.append([holding.label, html.Ul(items, className="run")])
    lead = (
        "Lasting jumps far beyond a series' usual change, outside 2020 and 2021. A change of "
        "definition and a real crisis look alike here, so check with the provider. Nothing is "
        "corrected on this evidence."
    )
    listed = table(["Series", "Place, period and jump"], rows) if rows else html.P("None found.")
    return [section("Suspected breaks", lead, listed)]


def _imports(context: DataContext) -> list[Component]:
    rows = [
        [
            html.Span(moment(each.time), className="unbroken"),
            each.file,
            f"{each.summary} Merged with what lies below." if each.merge else each.summary,
            button("Undo", f"Undo the import of {each.file}", act="undo", send=f"{each.number}"),
        ]
        for each in reversed(imports.history(context.workspace.folder))
    ]
    lead = (
        "An import takes precedence for its series and places, and no download replaces it. "
        "Undoing one leaves what would be there had it never been made. The data folder is "
        f"{context.workspace.folder}."
    )
    listed = table(["When", "File", "Contents", ""], rows) if rows else html.P("None so far.")
    return [section("Imported files", lead, listed)]


def links(addresses: Sequence[str], text: str) -> list[Component]:
    """Links to other sites, numbered if there are several."""
    names = [f"{text} ({n})" for n in range(1, len(addresses) + 1)] if addresses[1:] else [text]
    return [
        html.Li(html.A(name, href=address, target="_blank", rel="noreferrer"))
        for name, address in zip(names, addresses, strict=False)
    ]


def _providers(context: DataContext) -> list[Component]:
    sources, rows = context.sources, []
    for key, provider in sources.providers.items():
        names = [name for name, each in sources.series.items() if each.attempts[0].provider == key]
        files = [item for n in names for item in links(instructions(sources, n).links, LABELS[n])]
        rows.append([provider.name, provider.terms, html.Ul(files, className="run")])
    lead = (
        "A summary; the provider's own terms bind. The links open each download in your browser, "
        "so that you can import it if this server has no network."
    )
    own = {name: instructions(sources, name) for name in LABELS if name not in sources.series}
    uploads = [
        [LABELS[name], html.Ul(links(how.links, "Source"), className="run"), how.steps]
        for name, how in own.items()
    ]
    return [
        section("Providers and their terms", lead, table(["Provider", "Terms", "Downloads"], rows)),
        section(
            "Upload only",
            "Eurolens cannot download these. The models run without them.",
            table(["Series", "Link", "Steps"], uploads),
        ),
    ]


TABS: dict[str, tuple[str, Callable[[DataContext], list[Component]]]] = {
    "series": ("Series", _series),
    "needs": ("What is missing", _needs),
    "breaks": ("Suspected breaks", _breaks),
    "imports": ("Imports", _imports),
    "providers": ("Providers and terms", _providers),
}
