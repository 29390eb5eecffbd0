"""The Data page's layout."""

from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.components.card import render_card
from dashboard.components.controls import button, known_tab, tab_bar
from dashboard.components.markup import progress_bar
from dashboard.components.model_page import DETAILS
from dashboard.components.page import Page, PageRequest, ignored, notice, read_options
from dashboard.components.reconcile import later
from dashboard.components.tables import table
from dashboard.pages.data.actions import Actions, DownloadTask
from dashboard.pages.data.context import DataContext, DataView, moment
from dashboard.pages.data.preview import preview
from dashboard.pages.data.series_card import SERIES
from dashboard.pages.data.tabs import TABS, links, outcomes_table
from dashboard.shortfall import IMPORTS_PREVAIL, shortfall
from dashboard.workspace import Workspace
from engine import periods
from engine.data.catalogue import CATALOGUE
from engine.data.providers.updating import Outcome, last_update, verdict
from engine.data.readers.packing import LARGEST

POLL_SECONDS = 0.5


class DataPage(Page):
    """Every series with its source and age, downloads, and imports."""

    name = "data"
    title = "Data"

    def __init__(self, pages: Mapping[str, Page]) -> None:
        self._pages = pages
        self._actions: WeakKeyDictionary[Workspace, Actions] = WeakKeyDictionary()

    def register(self, app: Dash, workspace: Workspace) -> list[Component]:
        """The buttons post to routes of their own: a callback would carry a file as base64."""
        actions = self._actions[workspace] = Actions(workspace)
        prefix = app.config.routes_pathname_prefix.rstrip("/")
        app.server.register_blueprint(actions.routes(), url_prefix=prefix)
        return []

    def render(self, request: PageRequest) -> list[Any]:
        """The state of the data, a chart of one series or an upload, and the tables."""
        actions = self._actions.get(request.workspace)
        run = actions.run if actions else None
        # Looked at before the data, so that a run's end is never drawn with the data from before.
        live = bool(run and run.live)
        problems: list[str] = []
        context = self._context(request, problems)
        view = context.view
        if live:
            request.reply["again"] = POLL_SECONDS
        tab = known_tab(view.tab, TABS, problems)
        main = preview(context) if view.upload else render_card(SERIES, context, request, [view])
        buttons = [
            button("Import a file", className="button", act="upload", largest=LARGEST),
            button("Check the sources", className="button", act="check"),
            button("Download official data", className="button primary", act="update"),
        ]
        heading = [html.H1("What do the charts stand on?"), html.Div(buttons, className="buttons")]
        return [
            html.Div(heading, className="heading"),
            html.P(_headline(context), id="headline", className="headline"),
            html.Div(ignored(problems), id="notices"),
            html.Div(_progress(run) if run and live else _report(context, run), id="update"),
            html.Div(main, id="data-main", className="cards"),
            html.Div(_details(context, tab), id=DETAILS) if request.details else later(DETAILS),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """The chart of the series in the address."""
        if card != SERIES.name:
            return super().make_chart(request, card)
        return SERIES.chart(self._context(request, []))

    def _context(self, request: PageRequest, problems: list[str]) -> DataContext:
        view = read_options(DataView, request.query, problems)
        return DataContext(request.workspace, request.workspace.data, view, self._pages)


def _details(context: DataContext, chosen: str) -> list[Component]:
    titles = {name: title for name, (title, _) in TABS.items()}
    _, draw = TABS[chosen]
    return [tab_bar(titles, chosen), html.Div(draw(context), id="tab", className="cards")]


def _headline(context: DataContext) -> str:
    if context.data.simulated:
        return (
            "Every number here is simulated. Download the official statistics to see the real euro "
            "area, or import files of your own. Nothing goes on the network until you ask."
        )
    held = [context.holdings[name] for name in CATALOGUE if context.holdings[name].present]
    text = f"The data holds {len(held)} of the {len(CATALOGUE)} series that the models can use"
    if not held:
        return f"{text}."
    newest = min(held, key=lambda each: each.age or 0)
    text += f"; the most recent runs to {periods.in_words(newest.last)}."
    if overdue := sum(each.stale for each in held):
        return f"{text} Newer figures should exist for {overdue} of them."
    return f"{text} None is overdue."


def _progress(run: DownloadTask) -> Component:
    parts = [
        html.Strong("Checking" if run.checking else "Downloading"),
        progress_bar(run.fraction, "download", id="update-bar"),
        html.Span(run.message, id="update-message"),
        button("Cancel", className="button", act="cancel"),
    ]
    return html.Div(parts, className="notice news updating", role="status")


def _report(context: DataContext, run: DownloadTask | None) -> Any:
    """How the latest run went; after a restart, the download that is in force."""
    time, outcomes = last_update(context.workspace.folder)
    lead = f"Downloaded on {moment(time)}."
    if run is not None:
        if not run.outcomes:
            return notice(run.message, kind="news" if run.stop.is_set() else "problem")
        outcomes = run.outcomes
        if run.checking or not any(outcome.answered for outcome in outcomes):
            lead = "Nothing was changed."
    if not outcomes:
        return None
    checked = run is not None and run.checking
    return [_outcomes(lead, outcomes), None if checked else _missing(context, outcomes)]


def _outcomes(lead: str, outcomes: list[Outcome]) -> Component:
    failed = [outcome for outcome in outcomes if not outcome.answered]
    cause = f" {failed[0].detail}" if len(failed) == len(outcomes) else ""
    summary = html.Summary(f"{verdict(outcomes)}{cause} {lead}")
    details = html.Details([summary, outcomes_table(outcomes)], className="ledger")
    return notice(details, kind="problem" if cause else "news")


def _missing(context: DataContext, outcomes: list[Outcome]) -> Component | None:
    """Which pages work without what failed, and how to get each file by hand."""
    titles = {model: context.pages[model].title for model in context.inputs}
    if not (found := shortfall(context.data, outcomes, titles)):
        return None
    rows = [
        [
            label,
            ", ".join(pages),
            html.Ul(links(how.links, "File"), className="run unbroken"),
            [f"{how.steps} Then use “Import a file”, or run ", html.Code(how.command)],
        ]
        for label, pages, how in found.files
    ]
    summary = html.Summary("Download again later, or get the missing files by hand")
    steps = html.Details(
        [summary, html.P(IMPORTS_PREVAIL), table(["Missing", "Used by", "Link", "Steps"], rows)]
    )
    sentences = html.Ul([html.Li(sentence) for sentence in found.sentences])
    return notice(html.Div([sentences, steps], id="shortfall", className="ledger"), kind="news")
