"""The progress bar of a running estimation, and the background callback behind it."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from dashboard.jobs.manager import dismissed
from dashboard.workspace import Workspace
from engine import EurolensError, models

POLL_SECONDS = 0.1


def status_bar(app: Dash, workspace: Workspace, model: str) -> Component:
    """One bar and one background callback a model. They outlive a change of page."""
    wanted = dcc.Store(id=f"wanted-{model}")
    outcome = dcc.Store(id=f"outcome-{model}")
    named: dict[str, Any] = {"aria-label": "Progress of the estimation"}
    bar = html.Progress(id=f"progress-{model}", max="1", value="0", **named)
    message = html.Span("Starting", id=f"message-{model}")
    marked: dict[str, Any] = {"data-cancel": model}
    cancel = html.Button("Cancel", id=f"cancel-{model}", className="button", **marked)

    @app.callback(
        Output(outcome, "data"),
        Input(wanted, "data"),
        background=True,
        interval=400,
        progress=[Output(bar, "value"), Output(message, "children")],
        progress_default=["0", "Starting"],
        cancel=[Input(cancel, "n_clicks")],
        prevent_initial_call=True,
    )
    def watch(show: Callable[[list[str]], None], request: dict[str, Any]) -> dict[str, Any]:
        reply = {"model": model, "key": request["key"], "ticket": request["ticket"]}
        watcher = f"user {request['user']}"
        try:
            order = workspace.order(model, models.load(model).Settings(**request["settings"]))
            if order.key in workspace.store:
                return reply
            job = workspace.jobs.submit(order, watcher)
        except EurolensError as error:
            return {**reply, "problem": str(error)}
        shown = None
        while not job.finished.is_set():
            if (news := [f"{job.fraction:.2f}", job.message]) != shown:
                show(shown := news)
            if dismissed.get().wait(POLL_SECONDS):
                workspace.jobs.leave(job, watcher)
                return {}
        if job.state == "done" and order.key in workspace.store:
            return reply
        return {**reply, "problem": job.message or "The estimation ended without a result."}

    app.clientside_callback(
        "(outcome) => Eurolens.finished(outcome)", Input(outcome, "data"), prevent_initial_call=True
    )
    return html.Div(
        [html.Strong("Estimating"), bar, message, cancel, wanted, outcome],
        id=f"status-{model}",
        className="status",
        hidden=True,
    )
