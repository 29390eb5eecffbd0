"""Controls that write to the address. Each is named after a field of the view or the settings."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from dashboard.components.markup import attributes
from engine.settings import Options, as_text
from engine.wording import number


def labels_of(info: FieldInfo) -> dict[str, str]:
    """The words for a field's choices, by their text in the address."""
    extra: Any = info.json_schema_extra or {}
    return dict(extra.get("labels", {}))


def choices(labels: Mapping[Any, str]) -> list[dict[str, str]]:
    """Choices as Mantine's components take them."""
    return [{"value": as_text(value), "label": label} for value, label in labels.items()]


def button(text: str, label: str = "", className: str = "link", **data: Any) -> Component:
    """A button that the scripts act on through its `data-` attributes."""
    marks = {f"data-{name}": value for name, value in data.items()}
    return html.Button(text, className=className, **attributes(aria_label=label or None, **marks))


def setter(
    text: str, changes: Mapping[str, Any], className: str, pressed: bool | None = None
) -> Component:
    """A button that changes the address. None removes a parameter."""
    texts = {name: None if value is None else as_text(value) for name, value in changes.items()}
    state = None if pressed is None else as_text(pressed)
    marks = attributes(data_set=json.dumps(texts), aria_pressed=state)
    return html.Button(text, className=className, **marks)


def tab_bar(titles: Mapping[str, str], chosen: str) -> Component:
    """A button for each tab, by name."""
    tabs = [setter(title, {"tab": name}, "tab", name == chosen) for name, title in titles.items()]
    return html.Div(tabs, id="tabs", className="tabs")


def known_tab(asked: str, names: Collection[str], problems: list[str]) -> str:
    """The tab that an address asks for, or the first. One that is not there is reported."""
    if asked and asked not in names:
        problems.append(f"This page has no tab {asked[:40]!r}.")
    return asked if asked in names else next(iter(names))


@dataclass(frozen=True)
class Control:
    """Label, choices and value come from the field unless they are given here."""

    name: str
    label: str = field(default="", kw_only=True)
    value: Any = field(default=None, kw_only=True)
    also: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    """Other parameters that a change sets too; None removes one."""

    def render(self, card: str, owners: Sequence[Options]) -> Component:
        """The control within a card, for the first of `owners` that has its field."""
        owner = next((each for each in owners if self.name in type(each).model_fields), None)
        info = type(owner).model_fields[self.name] if owner else FieldInfo()
        value = getattr(owner, self.name) if self.value is None else self.value
        also = {name: None if v is None else as_text(v) for name, v in self.also.items()}
        id_ = {  # assets/store.js finds the controls by these four keys
            "control": self.name,
            "card": card,
            "item": getattr(self, "item", -1),
            "also": json.dumps(also),
        }
        content = self.widget(id_, self.label or info.title or self.name, value, labels_of(info))
        kind = type(self).__name__.lower()
        return html.Div(content, className=f"control {kind}", **attributes(data_control=self.name))

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """The Mantine component."""
        return dmc.TextInput(id=id_, label=label, value=as_text(value), size="xs", debounce=True)


@dataclass(frozen=True)
class Select(Control):
    """One choice from a list; a long list can be searched."""

    options: Mapping[Any, str] | None = None
    width: int = 180

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """A drop-down list."""
        data = choices(self.options or labels)
        return dmc.Select(
            id=id_,
            label=label,
            data=data,
            value=as_text(value),
            searchable=len(data) > 12,
            allowDeselect=False,
            size="xs",
            w=self.width,
            comboboxProps={"keepMounted": False},
        )


@dataclass(frozen=True)
class MultiSelect(Select):
    """Any choices from a list."""

    width: int = 340
    most: int | None = None

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """A drop-down list that keeps its choices as tags."""
        return dmc.MultiSelect(
            id=id_,
            label=label,
            data=choices(self.options or labels),
            value=[as_text(item) for item in value],
            searchable=True,
            maxValues=self.most,
            size="xs",
            w=self.width,
            comboboxProps={"keepMounted": False},
        )


@dataclass(frozen=True)
class Choice(Select):
    """One of a few choices, all in sight."""

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """A row of buttons."""
        data = choices(self.options or labels)
        named = {"aria-label": label}
        buttons = dmc.SegmentedControl(id=id_, data=data, value=as_text(value), size="xs", **named)
        return [html.Div(label, className="label"), buttons]


@dataclass(frozen=True)
class Slider(Control):
    """A number that acts as it is dragged."""

    low: float
    high: float
    step: float
    unit: str = ""
    decimals: int = 0
    item: int = -1
    """For a field that is a tuple of numbers: which one. Give a slider for each."""
    reading: str = ""
    """Shown in place of the number and its unit."""
    play: bool = False
    disabled: bool = False
    """Say why in `reading`, or in a `Remark`."""

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """A labelled track with its reading."""
        if self.item >= 0 and isinstance(value, tuple):
            value = value[self.item] if self.item < len(value) else 0
        reading = self.reading or number(value, self.decimals).replace(",", "") + self.unit
        shown = html.Span(reading, id=f"{id_['card']}-{self.name}-{self.item}", className="reading")
        steps = f"{self.name},{self.low},{self.high},{self.step}"
        play = [button("Play", play=steps)] if self.play else []
        track = dmc.Slider(
            id=id_,
            value=value,
            min=self.low,
            max=self.high,
            step=self.step,
            precision=6,
            updatemode="drag",
            disabled=self.disabled,
            thumbLabel=label,
            showLabelOnHover=False,
            size="sm",
        )
        return [html.Div([html.Span(label), *play, shown], className="label"), track]


@dataclass(frozen=True)
class Presets:
    """Buttons that each set several parameters at once. The one in force looks pressed."""

    label: str
    options: Mapping[str, Mapping[str, Any]]
    chosen: str | None = None

    def render(self, card: str, owners: Sequence[Options]) -> Component:
        """A row of buttons."""
        buttons = [
            setter(text, to, "chip", text == self.chosen) for text, to in self.options.items()
        ]
        return html.Div(
            [
                html.Div(self.label, className="label"),
                html.Div(buttons, id=f"{card}-presets-{self.label}", className="chips"),
            ],
            className="control presets",
        )


@dataclass(frozen=True)
class Remark:
    """A line of text among the controls, such as what the sliders add up to."""

    name: str
    text: str

    def render(self, card: str, owners: Sequence[Options]) -> Component:
        """A paragraph."""
        return html.P(self.text, id=f"{card}-remark-{self.name}", className="remark")


AnyControl = Control | Presets | Remark
