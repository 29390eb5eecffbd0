"""What a page is, and what it is told about a request."""

import logging
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.charts.framing import Framing, framed, is_framing
from dashboard.components.markup import attributes
from dashboard.workspace import Workspace
from engine import EurolensError, SettingsError
from engine.result import Result
from engine.settings import ModelSettings, Options
from engine.wording import day_in_words

log = logging.getLogger(__name__)

OptionsT = TypeVar("OptionsT", bound=Options)


AS_OF = "as_of"

AHEAD, POLICY, APART = TOPICS = "What lies ahead", "Does policy fit", "Who drifts apart"
REFERENCE = "Reference"
"""The menu's groups. The models' are in the order in which a minister asks."""


@dataclass
class PageRequest:
    """One look at a page."""

    workspace: Workspace
    query: Mapping[str, str]
    """The page's own parameters. Those that every page takes are moved to `shared`."""
    details: bool = True
    """False while a slider moves: only what is above the tabs is drawn."""
    shown: str = ""
    """The key of the result on screen, which stays up while another is estimated."""
    halted: Mapping[str, str] = field(default_factory=dict)
    """By key: why this user's run ended without a result."""
    reply: dict[str, Any] = field(default_factory=dict)
    """For the browser: `shown`, `search` (the view drawn), `wanted`, `again` (in seconds)."""
    obtain: Callable[[Workspace, str, ModelSettings], Result[Any]] | None = None
    """Gets a result that may have to be estimated. Without it, `Page.chart` starts no run."""
    main: bool = True
    """False while a slider in a tab moves: the cards above the tabs need not be drawn."""
    card: str = ""
    """After a chart's own button or slider: the only card drawn, as the rest can follow later."""
    width: int = 1366
    """Of the window, in pixels."""
    shared: Mapping[str, str] = field(default_factory=dict)
    """How its charts are framed, and the date that the data is seen as of."""

    def __post_init__(self) -> None:
        moved = {key: text for key, text in self.query.items() if is_framing(key) or key == AS_OF}
        if moved.get(AS_OF):
            self.workspace = self.workspace.as_of(moved[AS_OF])
        self.query = {name: text for name, text in self.query.items() if name not in moved}
        self.shared = {**self.shared, **moved}

    def draws(self, card: str) -> bool:
        """Whether a card is wanted this time."""
        return self.card in ("", card)

    def frame(self, chart: Chart, card: str) -> Chart:
        """A card's chart as this address has it."""
        if day := self.workspace.day:
            badges = dict.fromkeys([*chart.badges, f"Data as of {day_in_words(day)}"])
            chart = replace(chart, badges=tuple(badges))
        return framed(chart, Framing.read(self.shared, card))


class Page(ABC):
    """An address of the dashboard."""

    name: str
    """Its path, without the slash."""
    title: str
    topic: str = ""
    """Its group in the menu."""

    @abstractmethod
    def render(self, request: PageRequest) -> list[Any]:
        """The page's content. An `EurolensError` is shown as a message."""

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """One of the page's charts, before the reader's framing."""
        raise SettingsError(f"The page {self.title} has no chart {card!r}.")

    def chart(self, request: PageRequest, card: str) -> Chart:
        """One of the page's charts, as `render` would draw it."""
        return request.frame(self.make_chart(request, card), card)

    def query_for(self, geo: str) -> str:
        """What turns the page to a member, so that a country can follow the reader."""
        return ""

    def register(self, app: Dash, workspace: Workspace) -> list[Component]:
        """Add the page's own callbacks, and return the components that they name."""
        return []


class CardAddress(NamedTuple):
    """Where a chart is found."""

    page: str
    card: str
    query: str = ""

    def chart(self, pages: Mapping[str, Page], request: PageRequest) -> Chart:
        """The chart as it is today."""
        if self.page not in pages:
            raise EurolensError(f"There is no page {self.page[:60]!r}.")
        query = dict(parse_qsl(self.query, keep_blank_values=True))
        return pages[self.page].chart(replace(request, query=query, shared={}), self.card)


def link(text: Any, page: str, search: str = "", **props: Any) -> Component:
    """A link to another page, followed without a reload. It is relative, to work under a prefix."""
    href = f"./{page}?{search}" if search else f"./{page}"
    return html.A(text, href=href, **attributes(data_link="", **props))


def read_options(cls: type[OptionsT], query: Mapping[str, str], problems: list[str]) -> OptionsT:
    """The options that an address gives. A faulty one keeps its default, and is reported."""
    try:
        return read_strictly(cls, query)
    except SettingsError:
        sound: dict[str, str] = {}
    for name, text in query.items():
        if name not in cls.model_fields:
            continue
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


def cause_of(error: Exception) -> str:
    """For a reader who cannot act on it: an error's first sentence, without series' codes."""
    return re.sub(r" \(\w+_\w+\)", "", explain(error).partition(". ")[0].rstrip(".")) + "."


def notice(*content: Any, kind: str = "problem") -> Component:
    """A message set off from the page: a `problem`, or plain `news`."""
    role = "alert" if kind == "problem" else "status"
    return html.Div(list(content), className=f"notice {kind}", role=role)


def ignored(problems: Iterable[str]) -> list[Component]:
    """A notice for each fault of the address."""
    return [notice(f"{problem} It is ignored.") for problem in problems]


def read_strictly(cls: type[OptionsT], query: Mapping[str, str]) -> OptionsT:
    """The options that an address gives, for an export: a faulty one is an error."""
    return cls(**{name: text for name, text in query.items() if name in cls.model_fields})
