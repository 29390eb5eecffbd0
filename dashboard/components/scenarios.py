"""Named scenarios: how an address holds them, and the shelf that assets/scenarios.js fills."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import unquote

from dash import html
from dash.development.base_component import Component
from pydantic import AfterValidator

from dashboard.charts import wording
from dashboard.components.controls import Remark
from dashboard.components.markup import attributes
from engine import SettingsError
from engine.settings import Options

MOST_COMPARED = 3
UNNAMED = "The scenario above"
HOW_TO_COMPARE = (
    "Set a scenario above, name it and keep it; then tick up to three. They are kept in this "
    "browser, and those ticked travel with the page's address. Each is worked out afresh for the "
    "place and quarter in view."
)

ScenarioT = TypeVar("ScenarioT", bound=Options)


def read_named(items: Iterable[str], kind: type[ScenarioT]) -> dict[str, ScenarioT]:
    """The parameter `compare`, whose items are written `Name~severity:99;stress:macro`."""
    named: dict[str, ScenarioT] = {}
    for item in items:
        quoted, mark, parameters = item.rpartition("~")
        name = unquote(quoted)[:60]
        if not mark or not name.strip():
            raise ValueError(f"{item[:40]!r} is not a named scenario, such as Name~parameter:value")
        if name in named:
            raise ValueError("two of them have the same name")
        pairs = [pair.partition(":") for pair in parameters.split(";") if pair]
        values = {key: t.replace("_", ",") if key == "shocks" else t for key, _, t in pairs}
        try:
            named[name] = kind(**values)
        except SettingsError as error:
            raise ValueError(f"in {name!r}, {wording.lower(str(error))}") from None
    if len(named) > MOST_COMPARED:
        raise ValueError(f"at most {MOST_COMPARED} can be compared, not {len(named)}")
    return named


def scenarios_of(kind: type[Options]) -> AfterValidator:
    """Checks the parameter `compare` of a view, and leaves it as it is written."""

    def check(items: tuple[str, ...]) -> tuple[str, ...]:
        read_named(items, kind)
        return items

    return AfterValidator(check)


def in_view(view: Options, kind: type[ScenarioT]) -> ScenarioT:
    """The scenario that a page's controls have set."""
    return kind(**view.model_dump(include=set(kind.model_fields)))


def harshest(name: str, count: int) -> str:
    """The worst of so many scenarios, as the subject of a sentence."""
    if name == UNNAMED:
        return "The scenario"
    return f"“{name}”, the harshest," if count > 1 else f"“{name}”"


@dataclass(frozen=True)
class Shelf(Remark):
    """The scenarios kept in this browser. Its name is their key in the browser's storage."""

    kind: type[Options]

    def render(self, card: str, owners: Sequence[Options]) -> Component:
        """An element that says what to keep and where."""
        parameters = ",".join(self.kind.model_fields)
        data = attributes(data_key=self.name, data_parameters=parameters, data_heading=self.text)
        return html.Div(id="scenario-shelf", className="shelf", **data)
