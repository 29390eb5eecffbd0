"""The menu: pages grouped by the question that they answer. Its links carry the chosen country."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from dashboard.components.page import Page, link
from engine import countries

COUNTRY_PARAMETERS = ("geo", "highlight", "place", "country")


def chosen_country(query: Mapping[str, str], before: str) -> str:
    """The member that an address picks; if it names no place, the one picked before."""
    for parameter in COUNTRY_PARAMETERS:
        if parameter in query:
            before = query[parameter][:2].upper()
            break
    return before if before in countries.GROUPS["EA"] else ""


def menu(pages: Mapping[str, Page], current: Page | None, country: str) -> list[Component]:
    """A link for each page without a topic, and a list that drops down for each topic."""
    groups: dict[str, list[Page]] = {}
    for page in pages.values():
        groups.setdefault(page.topic or page.title, []).append(page)

    def entry(page: Page) -> Component:
        query = page.query_for(country) if country else ""
        return link(page.title, page.name, query, aria_current="page" if page is current else None)

    entries = []
    for title, members in groups.items():
        if not members[0].topic:
            entries.append(entry(members[0]))
            continue
        summary = html.Summary(title, className="current" if current in members else None)
        entries.append(html.Details([summary, html.Div([entry(page) for page in members])]))
    return entries
