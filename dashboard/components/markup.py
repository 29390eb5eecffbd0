"""Small pieces of HTML that many pages have."""

from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label` as `aria-label`, to unpack into an element. None leaves one out."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


def progress_bar(fraction: float = 0, of: str = "estimation", **props: Any) -> Component:
    """A bar that a screen reader can name."""
    named = attributes(aria_label=f"Progress of the {of}")
    return html.Progress(value=f"{fraction:.2f}", max="1", **named, **props)


def section(title: str, lead: Any, *content: Any) -> Component:
    """A card of text and tables."""
    body = [html.H2(title), html.P(lead, className="unit"), *content]
    return html.Section(html.Div(body, className="main"), className="card ledger")
