"""What a page is, and what it is told about a request."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.figures.chart import Chart
from dashboard.workspace import Workspace
from engine import EurolensError, SettingsError
from engine.result import Result
from engine.settings import ModelSettings, Options

log = logging.getLogger(__name__)

OptionsT = TypeVar("OptionsT", bound=Options)


@dataclass
class PageRequest:
    """One look at a page."""

    workspace: Workspace
    query: Mapping[str, str]
    details: bool = True
    """False while a slider moves: only what is above the tabs is drawn."""
    shown: str = ""
    """The key of the result on screen, which stays up while another is estimated."""
    halted: Mapping[str, str] = field(default_factory=dict)
    """By key: why this user's run ended without a result."""
    reply: dict[str, Any] = field(default_factory=dict)
    """For the browser: `shown`, `search` (the view drawn), `wanted`, `again` (in seconds)."""
    obtain: Callable[[str, ModelSettings], Result[Any]] | None = None
    """Gets a result that may have to be estimated. Without it, `Page.chart` starts no run."""
    main: bool = True
    """False while a slider in a tab moves: the cards above the tabs need not be drawn."""


class Page(ABC):
    """An address of the dashboard."""

    name: str
    """Its path, without the slash."""
    title: str

    @abstractmethod
    def render(self, request: PageRequest) -> list[Any]:
        """The page's content. An `EurolensError` is shown as a message."""

    def chart(self, request: PageRequest, card: str) -> Chart:
        """One of the page's charts, as `render` would draw it."""
        raise SettingsError(f"The page {self.title} has no chart {card!r}.")

    def register(self, app: Dash, workspace: Workspace) -> list[Component]:
        """Add the page's own callbacks, and return the components that they name."""
        return []


def read_options(cls: type[OptionsT], query: Mapping[str, str], problems: list[str]) -> OptionsT:
    """The options that an address gives. A faulty one keeps its default, and is reported."""
    given = {name: text for name, text in query.items() if name in cls.model_fields}
    try:
        return cls(**given)
    except SettingsError:
        sound: dict[str, str] = {}
    for name, text in given.items():
        try:
            cls(**sound, **{name: text})
            sound[name] = text
        except SettingsError as error:
            problems.append(str(error))
    return cls(**sound)


def explain(error: Exception) -> str:
    """An error as the user should read it. One that we did not foresee is logged."""
    if isinstance(error, EurolensError):
        return str(error)
    log.error("Unexpected failure", exc_info=error)
    return f"This could not be shown because of an unexpected error ({error!r})."


def notice(*content: Any, kind: str = "problem") -> Component:
    """A message set off from the page: a `problem`, or plain `news`."""
    role = "alert" if kind == "problem" else "status"
    return html.Div(list(content), className=f"notice {kind}", role=role)
