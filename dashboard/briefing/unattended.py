"""Make a briefing with nobody at a browser."""

from contextlib import nullcontext
from typing import Any, NamedTuple, Self

from dashboard.briefing.capture import capture
from dashboard.briefing.chrome import painter
from dashboard.briefing.document import Briefing, Item
from dashboard.briefing.export import export
from dashboard.briefing.ready_made import ready_made
from dashboard.briefing.template import Template
from dashboard.commands.shared import progress_bar
from dashboard.components.page import CardAddress, PageRequest, explain
from dashboard.pages import PAGES
from dashboard.workspace import Workspace
from engine import EurolensError
from engine.result import Result
from engine.settings import ModelSettings


class Plan(NamedTuple):
    """A briefing before its figures are made."""

    title: str
    figures: list[tuple[str, dict[str, Any]]]
    """Each figure's name, and the fields of its `Item` but the snapshot."""

    @classmethod
    def ready_made(cls, geo: str) -> Self:
        """On `EA` or a member."""
        title, places = ready_made(geo)
        return cls(title, [(name, place._asdict()) for name, place in places.items()])

    @classmethod
    def again(cls, saved: Briefing) -> Self:
        """A saved briefing's views and typed words."""
        figures = [(i.chart().title, i.model_dump(exclude={"snapshot"})) for i in saved.items]
        return cls(saved.title, figures)


def make(
    plan: Plan, workspace: Workspace, kind: str, template: bytes | None, full: bool
) -> tuple[bytes, list[str]]:
    """The file, and a line for each figure that could not be made."""
    Template(template)  # fail now, not after the estimations
    request = _patient_visit(workspace, full)
    items: list[Item] = []
    pictures, missing = {}, []
    with nullcontext() if kind == "xlsx" else painter() as draw:
        for name, fields in plan.figures:
            try:
                place = CardAddress(fields["page"], fields["card"], fields["query"])
                snapshot, drawing = capture(place.chart(PAGES, request), workspace.data)
                if draw and drawing:
                    snapshot.svg, pictures[len(items)] = draw(drawing)
                items.append(Item(**fields, snapshot=snapshot))
            except Exception as error:
                missing.append(f"{name}: {explain(error)}")
    briefing = Briefing(title=plan.title, items=items)
    return export(briefing, kind, pictures, missing, template), missing


def _patient_visit(workspace: Workspace, full: bool) -> PageRequest:
    """A request that estimates what it needs on the spot, and tries a failing run only once."""
    failures: dict[str, EurolensError] = {}

    def obtain(workspace: Workspace, model: str, settings: ModelSettings) -> Result[Any]:
        settings = settings.replace(effort="full") if full else settings
        key = workspace.job_request(model, settings).key
        if key not in failures:
            try:
                with progress_bar(model) as progress:
                    return workspace.store.estimate(model, workspace.data, settings, progress)
            except EurolensError as error:
                failures[key] = error
        raise failures[key]

    return PageRequest(workspace, {}, obtain=obtain)
