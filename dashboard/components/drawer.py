"""The form of method settings, made from a model's `Settings`."""

from collections.abc import Mapping
from typing import Any, get_origin

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from dashboard.components.controls import button, choices, labels_of
from engine import countries, models
from engine.settings import ModelSettings, as_text

SETTING = "setting"


def settings_form(model: str, query: Mapping[str, str]) -> Component:
    """A field for each setting, showing what the address says even where that is faulty."""
    package = models.load(model)
    defaults = package.Settings()
    idle = () if package.Result.uses_draws else ("effort", "seed")
    fields = [_field(defaults, name, query.get(name)) for name, _ in defaults if name not in idle]
    actions = [
        button("Re-estimate", className="button primary", settings="apply"),
        button("Restore defaults", className="button", settings="reset"),
    ]
    return html.Div([*fields, html.Div(actions, className="buttons")], className="form")


def _field(defaults: ModelSettings, name: str, given: str | None) -> Any:
    info, default = type(defaults).model_fields[name], getattr(defaults, name)
    labels = labels_of(info)
    if name == "countries":
        groups = {
            code: f"Euro area ({len(group)} members)" for code, group in countries.GROUPS.items()
        }
        labels = groups | {code: countries.name(code) for code in defaults.country_choices}
        default = next(
            (code for code, group in countries.GROUPS.items() if group == default), default
        )
    elif info.annotation is bool:
        labels = labels or {"true": "Yes", "false": "No"}
    text = as_text(default) if given is None else given
    shared = {
        "id": {SETTING: name, "default": as_text(default)},
        "label": info.title,
        "description": info.description or None,
    }
    if not labels:
        return dmc.TextInput(value=text, **shared)
    if get_origin(info.annotation) is tuple:
        chosen = [item for item in text.split(",") if item]
        data = choices({**{item: item for item in chosen if item not in labels}, **labels})
        return dmc.MultiSelect(value=chosen, data=data, searchable=True, **shared)
    return dmc.Select(value=text, data=choices(labels), allowDeselect=False, **shared)
