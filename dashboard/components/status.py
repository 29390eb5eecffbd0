"""The progress bar of a running estimation, and the background callback behind it."""

import time
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from dashboard.components.markup import attributes, progress_bar
from dashboard.components.page import AS_OF, explain
from dashboard.jobs.manager import dismissed
from dashboard.jobs.queue import Job
from dashboard.workspace import Workspace
from engine import models

POLL_SECONDS = 0.1
DAMAGED = "The stored result was damaged, so it is estimated again. "

Show = Callable[[list[str]], None]


def status_bar(app: Dash, workspace: Workspace, model: str) -> Component:
    """One bar and one background callback a model. They outlive a change of page."""
    wanted = dcc.Store(id=f"wanted-{model}")
    outcome = dcc.Store(id=f"outcome-{model}")
    bar = progress_bar(id=f"progress-{model}")
    message = html.Span("Starting", id=f"message-{model}")
    clock = html.Time(id=f"clock-{model}")
    marked = attributes(data_cancel=model)
    cancel = html.Button("Cancel", id=f"cancel-{model}", className="button", **marked)

    @app.callback(
        Output(outcome, "data"),
        Input(wanted, "data"),
        background=True,
        interval=400,
        progress=[Output(bar, "value"), Output(message, "children"), Output(clock, "children")],
        progress_default=["0", "Starting", ""],
        prevent_initial_call=True,
    )
    def watch(show: Show, subscription: dict[str, Any]) -> dict[str, Any]:
        try:
            problem = _follow(workspace, model, subscription, show)
        except Exception as error:
            problem = explain(error)
        return {"model": model, "ticket": subscription["ticket"], "problem": problem}

    app.clientside_callback(
        "(outcome) => Eurolens.finished(outcome)", Input(outcome, "data"), prevent_initial_call=True
    )
    return html.Div(
        [html.Strong("Estimating"), bar, message, clock, cancel, wanted, outcome],
        id=f"status-{model}",
        className="status",
        hidden=True,
    )


def _follow(workspace: Workspace, model: str, subscription: dict[str, Any], show: Show) -> str:
    """Report on the subscription's job until it ends, and return what went wrong, if anything.

    A subscription without settings is Cancel.
    """
    who = (f"user {ascii(subscription['user'])[1:-1]:.40}", model, int(subscription["ticket"]))
    request = None
    if "settings" in subscription:
        settings = dict(subscription["settings"])
        seen = workspace.as_of(when) if (when := settings.pop(AS_OF, "")) else workspace
        request = seen.job_request(model, models.load(model).Settings(**settings))
    job = workspace.subscriptions.update(*who, request)
    if job is None:
        return ""
    shown = None
    while not job.finished.wait(POLL_SECONDS):
        if dismissed.get().is_set() or not workspace.subscriptions.is_current(*who):
            return ""
        if (news := _news(workspace, job)) != shown:
            show(shown := news)
    return "" if job.state == "done" else job.message or "The estimation was cancelled."


def _news(workspace: Workspace, job: Job) -> list[str]:
    minutes, seconds = divmod(int(time.monotonic() - job.asked), 60)
    reason = DAMAGED if job.request.key in workspace.store.damaged else ""
    return [f"{job.fraction:.2f}", reason + job.message, f"{minutes}:{seconds:02}"]
