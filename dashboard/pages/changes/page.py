"""The Changes page's layout, and the strip of changes that leads the Overview."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from dashboard.briefing.document import Briefing, read_briefing
from dashboard.charts.chart import Chart
from dashboard.components.card import render_card
from dashboard.components.controls import Control, Select, button, known_tab, setter, tab_bar
from dashboard.components.gathering import AGAIN_SECONDS, progress
from dashboard.components.markup import section
from dashboard.components.page import (
    Page,
    PageRequest,
    ignored,
    link,
    notice,
    read_options,
    read_strictly,
)
from dashboard.components.tables import table
from dashboard.pages.changes import baseline, cards, sentences
from dashboard.pages.changes.baseline import Baseline
from dashboard.pages.changes.cards import LAST_UPDATE, ChangesView, Context
from dashboard.pages.changes.comparison import Comparison, stored
from dashboard.pages.data import uploads
from dashboard.pages.data.context import moment
from dashboard.workspace import Pending, Workspace
from engine import EurolensError
from engine.data.history import Vintage
from engine.result import Result
from engine.settings import ModelSettings
from engine.wording import listing

BRIEFING = "briefing:"
"""Before an upload's token in `since`."""
WATCHER = "the Changes page"
TABS = {"data": "The data", "findings": "The findings", "news": "The news", "history": "History"}
MOST_VINTAGES = 100


class ChangesPage(Page):
    """New data, revisions, and their effect on the findings."""

    name = "changes"
    title = "Changes"

    def __init__(self, pages: Mapping[str, Page]) -> None:
        self._pages = pages

    def render(self, request: PageRequest) -> list[Any]:
        """The largest changes, and a tab for each kind."""
        problems: list[str] = []
        view = read_options(ChangesView, request.query, problems)
        tab = known_tab(view.tab, TABS, problems)
        if tab == "findings":
            request = replace(request, obtain=_cancel if view.paused else _OneAtATime())
        try:
            context = self._context(request, view)
        except EurolensError as error:
            kind = "news" if isinstance(error, baseline.NoHistory) else "problem"
            content = [notice(str(error), kind=kind), _history(request.workspace)]
        else:
            content = _content(context, request, tab)
        return [
            html.H1("What has changed?"),
            html.Div(ignored(problems), id="notices"),
            html.Div(self._choice(request.workspace, view), id="baseline", className="controls"),
            html.Div(content, id="result"),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """Only the table of findings waits for estimations."""
        if card not in cards.CARDS:
            return super().make_chart(request, card)
        view = read_strictly(ChangesView, request.query)
        if card != cards.FINDINGS.name:
            return cards.CARDS[card].chart(self._context(replace(request, obtain=None), view))
        context = self._context(request, view)
        if request.obtain and (pending := context.comparison.findings.pending):
            raise next(iter(pending.values()))
        return cards.FINDINGS.chart(context)

    def _context(self, request: PageRequest, view: ChangesView) -> Context:
        earlier = self._baseline(request.workspace, view.since.strip())
        return Context(Comparison(request, earlier, self._pages), view)

    def _baseline(self, workspace: Workspace, since: str) -> Baseline:
        if since in ("", LAST_UPDATE):
            return baseline.last_update(workspace)
        if since.startswith(BRIEFING):
            return baseline.of_briefing(workspace, _uploaded(since.removeprefix(BRIEFING)))
        if baseline.is_date(since):
            return baseline.of_date(workspace, since)
        if workspace.shared:
            raise EurolensError(
                f"{since[:60]!r} is not a date, such as 2026-03-31. A shared server does not open "
                "other folders: use “eurolens changes --since DIR” on its machine."
            )
        return baseline.of_folder(workspace, Path(since))

    def _choice(self, workspace: Workspace, view: ChangesView) -> list[Component]:
        options = {LAST_UPDATE: "Before the last update"}
        for vintage in reversed(workspace.vintages[-MOST_VINTAGES:-1]):
            options[vintage.stamp] = f"{moment(vintage.stamp)}: {_cause(vintage)}"
        uploaded = view.since.startswith(BRIEFING)
        typed = "" if uploaded or view.since in options else view.since
        chosen = view.since or LAST_UPDATE
        options.setdefault(chosen, "The uploaded briefing" if uploaded else typed)
        words = "Or a date (2026-03-31)"
        if not workspace.shared:
            words += " or a folder"
        reset = dict.fromkeys(("series", "geo", "model", "paused"))
        return [
            Select("since", options, 340, value=chosen, also=reset).render("vintage", [view]),
            Control("since", label=words, value=typed, also=reset).render("typed", [view]),
            button("Or a saved briefing…", className="button", compare="briefing"),
        ]


def latest_changes(request: PageRequest, count: int = 4) -> Component | None:
    """The largest changes since the last update, if any. It starts no background estimation."""
    try:
        earlier = baseline.last_update(request.workspace)
        comparison = Comparison(replace(request, obtain=None), earlier, {})
        chart = cards.largest(Context(comparison, ChangesView()), count)
    except EurolensError:
        return None
    items = [
        html.Li([html.Strong(what), f"{text}."])
        for what, text in chart.table()[["What", "Change"]].to_numpy()
    ]
    parts = [html.H2(link(chart.title, ChangesPage.name)), html.Ul(items)]
    caveats = html.P(" ".join(chart.caveats), className="source") if chart.caveats else None
    return html.Section([*parts, caveats], id="latest-changes", className="latest-changes")


class _OneAtATime:
    """Queues the first estimation that is missing. The page asks again for the next."""

    def __init__(self) -> None:
        self._waiting = False

    def __call__(self, workspace: Workspace, model: str, settings: ModelSettings) -> Result[Any]:
        if self._waiting:
            return stored(workspace, model, settings)
        try:
            return workspace.obtain(model, settings, WATCHER)
        except Pending:
            self._waiting = True
            raise


def _cancel(workspace: Workspace, model: str, settings: ModelSettings) -> Result[Any]:
    if job := workspace.jobs.get(workspace.job_request(model, settings).key):
        workspace.jobs.leave(job, WATCHER)
    return stored(workspace, model, settings)


@lru_cache(maxsize=1)
def _uploaded(token: str) -> Briefing:
    return read_briefing(uploads.content_of(token))


def _content(context: Context, request: PageRequest, tab: str) -> list[Any]:
    comparison = context.comparison
    if comparison.baseline.workspace is None:
        headline = f"{comparison.baseline.why_no_data} Only the briefing's findings are compared."
    else:
        headline = sentences.summary(comparison.data(), context.since)
    shown = {"data": cards.DATA, "findings": [cards.FINDINGS], "news": [cards.NEWS], "history": []}
    main, details = [cards.LARGEST], shown[tab]
    if not (largest := sentences.highlights(comparison)):
        main = []
    said = " ".join([headline, *(each.sentence for each in largest[:1])])
    if tab == "data" and (not comparison.baseline.workspace or comparison.data().compared.empty):
        details = []

    def drawn(chosen: Any) -> list[Component]:
        return [render_card(card, context, request, [context.view], said=said) for card in chosen]

    below = [_history(request.workspace)] if tab == "history" else drawn(details)
    return [
        html.P(headline, id="headline", className="headline"),
        html.Div(_status(context, request, tab), id="changes-status"),
        html.Div(drawn(main), id="changes-main", className="cards"),
        tab_bar(TABS, tab),
        html.Div(below, id="tab", className="cards"),
    ]


def _status(context: Context, request: PageRequest, tab: str) -> list[Component]:
    """What has not been compared: progress and Cancel, a way to start, or why it failed."""
    comparison = context.comparison
    found = comparison.findings
    notes = comparison.data().notes if comparison.baseline.workspace else ()
    notices = [notice(note, kind="news") for note in notes]
    if tab == "findings":
        failed = {title: why for title, why in found.problems.items() if title not in found.pending}
        notices += [notice(f"{title} is not compared. {why}") for title, why in failed.items()]
    if not found.pending:
        return notices
    if tab == "findings" and not context.view.paused:
        request.reply["again"] = AGAIN_SECONDS
        (title, pending), *later = found.pending.items()
        words = (
            f"Estimating {title} ({len(later)} more to come)" if later else f"Estimating {title}"
        )
        parts = [
            html.Strong(words),
            progress(pending),
            setter("Cancel", {"paused": True}, "button"),
        ]
    else:
        start = setter("Estimate", {"tab": "findings", "paused": None}, "button")
        missing = listing(list(found.pending))
        parts = [html.Span(f"Not compared yet, for want of an estimation: {missing}."), start]
    return [*notices, notice(*parts, kind="news")]


def _history(workspace: Workspace) -> Component:
    vintages = workspace.vintages
    rows = [
        [
            html.Span(moment(each.stamp), className="unbroken"),
            _cause(each),
            link("See the dashboard as it was", "", urlencode({"as_of": each.stamp})),
            setter("What changed since", {"since": each.stamp, "tab": None}, "link")
            if each != vintages[-1]
            else "The data in view",
        ]
        for each in reversed(vintages[-MOST_VINTAGES:])
    ]
    lead = "Every download, import and undo is kept, and so is each change to your own files."
    return section("The data's history", lead, table(["When", "What", "Pages", "Changes"], rows))


def _cause(vintage: Vintage) -> str:
    return {
        "download": "Download",
        "import": f"Import of {vintage.file or 'a file'}",
        "undo": f"Undo of {vintage.file or 'an import'}",
        "files": "Your own files",
    }[vintage.cause]
