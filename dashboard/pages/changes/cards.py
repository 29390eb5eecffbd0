"""The Changes page's charts and tables."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd
from dash import html

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, category
from dashboard.charts.marks import Bars, Columns, Dots, Line, Mark, Table
from dashboard.charts.stamping import stamped
from dashboard.components.card import Card
from dashboard.components.controls import Choice, Select, setter
from dashboard.components.model_page import View
from dashboard.components.tables import table
from dashboard.models.registry import MODELS
from dashboard.pages.changes import sentences
from dashboard.pages.changes.comparison import Comparison
from engine import EurolensError, countries, periods
from engine.changes.data import DataChanges, in_panel, label
from engine.changes.findings import FindingChange
from engine.data.catalogue import CATALOGUE
from engine.data.contents import PANELS
from engine.data.inventory import place_names
from engine.outlook import Result as OutlookResult
from engine.outlook.news import CAUSES
from engine.settings import option
from engine.wording import listing, number

LAST_UPDATE = "last"
MOST_LISTED = 20
CAUSE_COLOURS = (6, 1, 7, 3, 5)
"""Light ones, on which the total's dot shows."""
YEARS_BEFORE = 5
"""Shown before the first value that changed."""


class ChangesView(View):
    """What is compared with, and which changes are in view."""

    since: str = option(LAST_UPDATE, "Compare with", max_length=1000)
    country: str = option("", "Largest changes of", max_length=20)
    series: str = option("", "Series", max_length=200)
    geo: str = option("", "Place", max_length=20)
    kind: Literal["all", "new", "revised", "removed"] = option(
        "all",
        "Show",
        labels={"all": "All", "new": "New", "revised": "Revised", "removed": "Removed"},
    )
    model: str = option("", "Model", max_length=40)
    quarter: str = option("", "Quarter", max_length=10)
    paused: bool = option(False, "Estimation cancelled")


@dataclass(frozen=True)
class Context:
    """What the cards are drawn from."""

    comparison: Comparison
    view: ChangesView

    @property
    def since(self) -> str:
        """'since 5 January 2026'."""
        return self.comparison.baseline.since

    @cached_property
    def data(self) -> DataChanges:
        """The data's changes; it is an error if there are none."""
        if (changes := self.comparison.data()).compared.empty:
            raise EurolensError(" ".join([sentences.summary(changes, self.since), *changes.notes]))
        return changes

    @cached_property
    def names(self) -> dict[str, str]:
        """Places in words, by code."""
        return place_names(self.comparison.request.workspace.data)

    def name(self, geo: str) -> str:
        """A place in words."""
        return self.names.get(geo, geo)

    def place(self, series: str, geo: str) -> str:
        """The same for a table of series, with a dash for one that has no place of its own."""
        return self.name(geo) if sentences.place(series, geo) else "–"

    def stamp(self, chart: Chart, series: Any = (), results: Any = ()) -> Chart:
        """With its badges, and the sources of these series and results."""
        inputs = [PANELS if in_panel(name) else name for name in series]
        inputs += [name for result in results for name in result.inputs]
        data = self.comparison.request.workspace.data
        return stamped(replace(chart, inputs=tuple(inputs)), data, results)


def largest(context: Context, count: int = sentences.MOST_HIGHLIGHTS) -> Chart:
    """The few largest changes, for the Overview and the briefings too."""
    comparison = context.comparison
    country = countries.member(context.view.country) if context.view.country else ""
    whose = f" for {countries.in_sentence(country)}" if country else ""
    if not (found := sentences.highlights(comparison, count, country)):
        raise EurolensError(
            f"No value, and no finding that is safe to quote, changed{whose} {context.since}."
        )
    cells = pd.DataFrame(
        [(each.subject, wording.capital(each.text)) for each in found],
        columns=["What", "Change"],
    )
    figures = pd.DataFrame(
        [(each.before, each.after) for each in found], columns=["Before", "After"], dtype=float
    )
    changes = [each.change for each in found if each.change]
    chart = Chart(
        f"The largest changes{whose} {context.since}",
        "Each ranked against what is usual for it",
        [Table(cells), Columns(figures)],
        message=found[0].sentence,
        caveats=tuple(sentence for change in changes for sentence in _caveats(change)),
    )
    quoted = {change.model for change in changes}
    results = [result for result in comparison.findings.results if result.model in quoted]
    return context.stamp(chart, [each.series for each in found if each.series], results)


def _caveats(change: FindingChange) -> list[str]:
    finding, words = change.finding, MODELS[change.model].page.caveats
    clauses = [wording.caveat(key, words) for key in finding.caveats]
    what = f"{sentences.quantity_of(change).title}, {countries.name(finding.geo)}"
    return [f"{what}: {'; '.join(clauses)}."] if clauses else []


def _changed_places(context: Context) -> pd.DataFrame:
    """series and geo, the largest change first."""
    both = pd.concat([context.data.by_place, context.data.rebased])
    return both[["series", "geo"]].drop_duplicates()


def _chosen(context: Context) -> tuple[str, str]:
    places, view = _changed_places(context), context.view
    for column, wanted in (("series", view.series), ("geo", view.geo)):
        if (matching := places[column] == wanted).any():
            places = places[matching]
        elif column == "series" and wanted:
            raise EurolensError(f"{label(wanted[:60])} has not changed {context.since}.")
    series, geo = places.iloc[0]
    return series, geo


def _series_controls(context: Context) -> list[Select]:
    places = _changed_places(context)
    labels = {name: label(name) for name in sorted(places["series"].unique(), key=label)}
    if context.view.series not in ("", *labels):
        return [Select("series", labels, 360)]
    series, geo = _chosen(context)
    geos = sorted(places["geo"][places["series"] == series], key=context.name)
    return [
        Select("series", labels, 360, value=series),
        Select("geo", {code: context.name(code) for code in geos}, 240, value=geo),
    ]


def _series(context: Context) -> Chart:
    series, geo = _chosen(context)

    def own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows["series"] == series) & (rows["geo"] == geo)]

    rows, changed = own(context.data.compared), own(context.data.by_place)
    frequency = periods.frequency(rows.sort_values("after")["period"].iloc[0])
    rows = rows[rows["period"].map(periods.frequency) == frequency]
    frame = rows[["before", "after"]].set_axis(periods.index(rows["period"]))
    frame = frame.reindex(pd.period_range(frame.index.min(), frame.index.max()))
    if len(changed):
        frame = frame[frame.index.year >= int(changed["first"].min()[:4]) - YEARS_BEFORE]
    lines = [
        Line(frame["after"], "Now", MAIN, points=len(frame) < 40),
        Line(frame["before"], "Before", SECONDARY, dashed=True),
    ]
    said = [sentences.of_value(context.data, row).text for row in changed.itertuples()]
    note = ""
    if len(rebased := own(context.data.rebased)):
        said.append(sentences.of_rebasing(series, rebased).text)
        factor = rebased["factor"].item()
        note = f"The earlier values are put on the new base: multiplied by {factor:.5g}."
    where = f", {context.name(geo)}" if sentences.place(series, geo) else ""
    chart = Chart(
        f"{label(series)}{where}: before and now",
        wording.capital(CATALOGUE[series].unit) if series in CATALOGUE else "As published",
        [line for line in lines if line.values.count()],
        message=f"{wording.capital('; '.join(said))}.",
        note=note,
        height=320,
    )
    return context.stamp(chart, [series])


def _ranked_rows(context: Context) -> pd.DataFrame:
    rows, kind = context.data.by_place, context.view.kind
    if (rows := rows if kind == "all" else rows[rows["kind"] == kind]).empty:
        which = "new, revised or removed" if kind == "all" else kind
        raise EurolensError(f"The data has no {which} values {context.since}.")
    return rows


def _ranked(context: Context) -> Chart:
    rows = _ranked_rows(context)
    cells = pd.DataFrame(
        {
            "Series": rows["series"].map(label),
            "Place": list(map(context.place, rows["series"], rows["geo"])),
            "Kind": rows["kind"].str.capitalize(),
            "Values": rows["count"],
            "Largest in": rows["period"][:MOST_LISTED].map(periods.in_words),
            "Before": rows["before"],
            "After": rows["after"],
            "Usual moves": rows["size"],
        }
    )
    listed = min(len(rows), MOST_LISTED)
    chart = Chart(
        "The data's changes, by series and place",
        "Ranked against each one's usual move",
        [Table(cells[:MOST_LISTED]), Columns(rows["period"][:MOST_LISTED].to_frame("Period"))],
        note=f"The first {listed} of {len(rows):,}." if listed < len(rows) else "",
    )
    return context.stamp(chart, rows["series"][:MOST_LISTED].unique())


def _ranked_with_links(context: Context) -> Any:
    rows = [
        [
            setter(label(row.series), {"series": row.series, "geo": row.geo}, "link"),
            context.place(row.series, row.geo),
            f"{row.count:,} {row.kind}",
            wording.capital(sentences.of_value(context.data, row).text),
        ]
        for row in _ranked_rows(context)[:MOST_LISTED].itertuples()
    ]
    return html.Div(table(["Series", "Place", "Values", "Largest"], rows), className="ledger")


def _counts(context: Context) -> Chart:
    def names(series: pd.Series) -> pd.Series:
        return series.map({name: label(PANELS if in_panel(name) else name) for name in set(series)})

    changes = context.data
    rows, rebased = changes.by_place, changes.rebased
    counts = rows.groupby([names(rows["series"]), "kind"])["count"].sum().unstack()
    counts = counts.reindex(columns=list(sentences.KINDS)).rename(columns=str.capitalize)
    parts = {"Only rebased": rebased.groupby(names(rebased["series"]))["values"].sum()}
    places = _changed_places(context)
    parts["Places"] = places.groupby(names(places["series"]))["geo"].nunique()
    cells = pd.concat([counts, pd.DataFrame(parts)], axis=1).fillna(0).astype(float).sort_index()
    bases = [label(name) for name in rebased["series"].unique()]
    notes = [f"Rescaled, as for a new base year: {'; '.join(bases)}."] if bases else []
    chart = Chart(
        "How much of each series changed",
        "Number of values",
        [Table(cells.rename_axis("Series").reset_index())],
        decimals=0,
        message=sentences.summary(changes, context.since),
        note=" ".join([*notes, *changes.notes]),
    )
    return context.stamp(chart, places["series"].unique())


def _by_model(context: Context) -> dict[str, list[FindingChange]]:
    visible = sentences.in_order(context.comparison.findings.changes)
    grouped = {name: [each for each in visible if each.model == name] for name in MODELS}
    return {name: changes for name, changes in grouped.items() if changes}


def _model_controls(context: Context) -> list[Choice]:
    grouped = _by_model(context)
    titles = {name: f"{MODELS[name].page.title} ({len(each)})" for name, each in grouped.items()}
    chosen = context.view.model if context.view.model in grouped else next(iter(grouped), "")
    return [Choice("model", titles, value=chosen)] if titles else []


def _findings(context: Context) -> Chart:
    found, grouped = context.comparison.findings, _by_model(context)
    name = context.view.model or next(iter(grouped), "")
    if name not in grouped:
        if found.pending:
            raise EurolensError("No change is known yet: some estimations are missing.")
        raise EurolensError(
            f"No finding compared moved beyond the sampler's noise {context.since}."
        )
    changes, rows = grouped[name], []
    for change in changes:
        quantity, sides = sentences.quantity_of(change), (change.before, change.after)
        spans = dict.fromkeys(periods.in_words(each.period) for each in sides if each)
        values = [round(each.value, quantity.decimals) if each else None for each in sides]
        what = f"{quantity.title} ({wording.lower(quantity.unit)})"
        place = context.name(change.finding.geo)
        rows.append([what, place, *values, " to ".join(spans), sentences.kind_in_words(change)])
    cells = pd.DataFrame(rows, columns=["Finding", "Place", "Before", "Now", "Period", "Change"])
    decimals = max(sentences.quantity_of(change).decimals for change in changes)
    quotable = [change for change in changes if change.quotable]
    chart = Chart(
        f"{MODELS[name].page.title}: findings before and now",
        f"{wording.capital(context.since)}, the main findings first",
        [Table(cells.astype({"Before": float, "Now": float}))],
        decimals=decimals,
        height=520,
        message=sentences.finding_sentence(quotable[0]) if quotable else "",
        caveats=sentences.caveats(changes, MODELS[name].page.caveats),
    )
    return context.stamp(chart, results=[each for each in found.results if each.model == name])


def _effects(context: Context) -> tuple[pd.DataFrame, list[str], str]:
    """Places x causes for the chosen quarter, every quarter, and the chosen one."""
    news = context.comparison.news()
    if news.empty:
        raise EurolensError("The two vintages are too far apart to forecast the same quarter.")
    quarters = sorted(news["period"].unique())
    quarter = context.view.quarter if context.view.quarter in quarters else quarters[0]
    effects = news[news["period"] == quarter].pivot(index="geo", columns="cause", values="effect")
    return effects[list(CAUSES)], quarters, quarter


def _quarter_controls(context: Context) -> list[Choice]:
    _, quarters, quarter = _effects(context)
    return [Choice("quarter", {each: periods.in_words(each) for each in quarters}, value=quarter)]


def _news(context: Context) -> Chart:
    effects, _, quarter = _effects(context)
    total = effects.sum(axis=1).sort_values(ascending=False)
    if effects.abs().max(axis=None) < 1e-9:
        raise EurolensError(f"Nothing that the Outlook reads changed it {context.since}.")
    named = effects.loc[total.index].rename(index=countries.name)
    marks: list[Mark] = [
        Bars(named[cause], words, category(colour), stacked=True)
        for (cause, words), colour in zip(CAUSES.items(), CAUSE_COLOURS, strict=True)
    ]
    marks.append(Dots(total.rename(index=countries.name), "Total change", ACTUAL))
    geo = "EA" if "EA" in total else total.abs().idxmax()
    parts = effects.loc[geo].sort_values(key=abs, ascending=False)
    causes = [
        f"{wording.lower(CAUSES[cause])} {number(effect, 2, signed=True)}"
        for cause, effect in parts[parts.abs() >= 0.005].items()
    ]
    subject = f"Forecast growth for {countries.in_sentence(geo)} in {periods.in_words(quarter)}"
    way = "rose" if total[geo] > 0 else "fell"
    moved = f"{way} by {abs(total[geo]):.2f} points" if abs(total[geo]) >= 0.005 else "is unchanged"
    chart = Chart(
        f"Why the outlook for {periods.in_words(quarter)} changed",
        f"Change in the median forecast of quarterly growth {context.since}, percentage points",
        marks,
        x=Index("Country"),
        y=Axis(include=(0,)),
        decimals=2,
        signed=True,
        height=140 + 22 * len(total),
        message=f"{subject} {moved}: {listing(causes)}." if causes else f"{subject} {moved}.",
        caveats=(
            "These are changes in the Outlook's medians, which may lack current indicators; its "
            "page has each forecast's caveats and record.",
        ),
    )
    return context.stamp(chart, OutlookResult.inputs)


LARGEST = Card(
    "largest",
    largest,
    "From each model on the scorecard, its main figure for the place where that moved most, "
    "if it is estimated on both sides and safe to quote. Then the series that moved most against "
    "their own usual moves.",
)
DATA = (
    Card(
        "series",
        _series,
        "The dashed line is the series as it stood. Where the two lines part, values were revised; "
        "where only the solid line goes on, they are new.",
        controls=_series_controls,
    ),
    Card(
        "ranking",
        _ranked,
        "A move is a revision, or a new value's step from the period before. The usual move is the "
        "median step of that series in that place. Click a name to draw it above. The command "
        "“eurolens changes” writes out every value that changed.",
        controls=lambda context: [Choice("kind")],
        body=_ranked_with_links,
    ),
    Card(
        "counts",
        _counts,
        "When a whole series is rescaled by one factor, as with a new base year, its values count "
        "as only rebased, unless they also moved by more than that explains.",
    ),
)
FINDINGS = Card(
    "findings",
    _findings,
    "A finding is revised if it is about the same period as before. A move that another seed of "
    "the sampler could make is left out, and so is one too small to show. A change of standing "
    "(sound, provisional, unreliable) is always listed.",
    controls=_model_controls,
)
NEWS = Card(
    "news",
    _news,
    "The earlier data is turned into today's one cause at a time, in the order of the legend, and "
    "the Outlook is estimated again at each step. So the bars add up to the dot, and what two "
    "releases both tell is credited to the first.",
    controls=_quarter_controls,
)
CARDS: dict[str, Card[Context]] = {card.name: card for card in (LARGEST, *DATA, FINDINGS, NEWS)}
