"""Send the browser only what has changed.

A page is a pure function of its address. Every component with an id is compared, property by
property, with the digests of what the browser last received; assets/address.js applies the rest.
"""

import hashlib
from collections.abc import Collection
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.render.json import to_json

Drawn = dict[str, Any]
"""A component's digests by property, and under `inside` those of the components within it."""

_LATER = "data-later"


def later(id_: str) -> Component:
    """Stands for a `Div` that is not worked out this time; the browser keeps what it has."""
    attributes: dict[str, Any] = {_LATER: True}
    return html.Div(id=id_, **attributes)


def reconcile(component: Any, drawn: Drawn | None) -> tuple[list[tuple[Any, Any]], Drawn]:
    """The (id, properties) that bring the browser up to date, and the digests afterwards."""
    props = _props(component)
    drawn = drawn or {"props": {}, "inside": {}}
    if _LATER in props:
        return [], drawn
    inside: list[Any] = []
    outlined = {**props, "children": _outline(props.get("children"), inside)}
    digests = {
        name: hashlib.blake2b(to_json(value), digest_size=6).hexdigest()
        for name, value in outlined.items()
        if name != "id" and value is not None
    }
    changed = {
        name: props.get(name)
        for name in {*digests, *drawn["props"]}
        if digests.get(name) != drawn["props"].get(name)
    }
    updates = [(props["id"], changed)] if changed else []
    replaced = "children" in changed
    within = {}
    for child in inside:
        key = child.id if isinstance(child.id, str) else to_json(child.id).decode()
        more, within[key] = reconcile(child, None if replaced else drawn["inside"].get(key))
        updates += [] if replaced else more
    return updates, {"props": digests, "inside": within}


def reconcile_only(
    ids: Collection[str], component: Any, drawn: Drawn
) -> tuple[list[tuple[Any, Any]], Drawn]:
    """The same for some components within, if the browser has them. The rest stays as it is."""
    if component.id in ids:
        return reconcile(component, drawn)
    inside: list[Any] = []
    _outline(getattr(component, "children", None), inside)
    updates, within = [], dict(drawn["inside"])
    for child in inside:
        if isinstance(child.id, str) and child.id in within:
            more, within[child.id] = reconcile_only(ids, child, within[child.id])
            updates += more
    return updates, {**drawn, "inside": within}


def _outline(node: Any, inside: list[Any]) -> Any:
    """A tree in which each component with an id is only named; those are added to `inside`."""
    if isinstance(node, list | tuple):
        return [_outline(child, inside) for child in node]
    if not isinstance(node, Component):
        return node
    kind = type(node).__name__
    if id_ := getattr(node, "id", None):
        inside.append(node)
        return [kind, id_]
    props = _props(node)
    return [kind, {**props, "children": _outline(props.get("children"), inside)}]


def _props(component: Any) -> dict[str, Any]:
    """As in `to_plotly_json`, which tries every property that the component could have."""
    held = vars(component).items()
    return {name: value for name, value in held if not name.startswith(("_", "available_"))}
