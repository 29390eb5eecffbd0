"""For pages that draw on several models, and fill in as their estimates finish."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from dash import html
from dash.development.base_component import Component

from dashboard.components.markup import progress_bar
from dashboard.components.page import PageRequest
from dashboard.workspace import Pending, Workspace

AGAIN_SECONDS = 1.5

T = TypeVar("T")


def may_start(request: PageRequest) -> PageRequest:
    """The same request, allowed to queue the estimations that are missing."""
    return replace(request, obtain=request.obtain or Workspace.obtain)


def gather(
    request: PageRequest, makers: Mapping[str, Callable[[PageRequest], T]]
) -> dict[str, T | Exception]:
    """What each maker gives, or why not. While an estimate is under way, the page asks again."""
    asking = replace(request, shown="")
    found: dict[str, T | Exception] = {}
    for name, make in makers.items():
        try:
            found[name] = make(asking)
        except Exception as error:
            found[name] = error
    if first_pending(found.values()):
        request.reply["again"] = AGAIN_SECONDS
    return found


def first_pending(outcomes: Iterable[Any]) -> Pending | None:
    """An estimate that is still under way."""
    return next((outcome for outcome in outcomes if isinstance(outcome, Pending)), None)


def progress(pending: Pending) -> Component:
    """Holds the place of something that is being estimated."""
    return html.Div([progress_bar(pending.fraction), html.Span(str(pending))], className="pending")
