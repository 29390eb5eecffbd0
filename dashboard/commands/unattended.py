"""Make a briefing with nobody at a browser."""

from contextlib import ExitStack
from functools import partial
from typing import Any

from dashboard.briefing.capture import capture, data_at, drawing
from dashboard.briefing.document import Briefing, Item
from dashboard.briefing.export import Export, Options, export
from dashboard.briefing.ready_made import Plan
from dashboard.charts.chart import Chart
from dashboard.commands.chrome import Draw, painter
from dashboard.commands.shared import progress_bar
from dashboard.components.gathering import gather
from dashboard.components.page import CardAddress, PageRequest, explain
from dashboard.pages import PAGES
from dashboard.workspace import Workspace
from engine import EurolensError
from engine.result import Result
from engine.settings import ModelSettings


class Maker(ExitStack):
    """A briefing's figures, made one by one. A browser is started only if pictures are needed."""

    def __init__(self, workspace: Workspace, kind: str, options: Options, *, full: bool) -> None:
        super().__init__()
        self.request = _estimating_request(workspace, full)
        self._kind, self._options = kind, options
        self._briefing = Briefing(items=[])
        self._pictures: dict[int, bytes] = {}
        self._missing: list[str] = []
        self._draw: Draw | None = None
        if kind == "html" or options.as_pictures:
            self._browser()  # fail before the estimations

    def add_plan(self, plan: Plan) -> None:
        """A ready-made briefing."""
        self._briefing = Briefing(
            title=plan.title, remarks=plan.remarks, compact=plan.compact, items=[]
        )
        for name, entry in plan.entries.items():
            self._add(name, entry.address, entry.chart, entry.fields())

    def add_again(self, saved: Briefing) -> None:
        """A saved briefing's views and typed words, on today's data."""
        self._briefing = saved.model_copy(update={"items": []})
        for item in saved.items:
            address = CardAddress(item.page, item.card, item.query)
            chart = gather(self.request, {"": partial(address.chart, PAGES)})[""]
            self._add(item.chart().title, address, chart, item.model_dump(exclude={"snapshot"}))

    def export(self) -> Export:
        """The file."""
        return export(self._briefing, self._kind, self._pictures, self._missing, self._options)

    def _add(
        self, name: str, address: CardAddress, chart: Chart | Exception, fields: dict[str, Any]
    ) -> None:
        items, options = self._briefing.items, self._options
        try:
            if isinstance(chart, Exception):
                raise chart
            snapshot = capture(chart, data_at(address, self.request.workspace))
            # Excel has a bespoke chart's numbers, and so never needs a browser for it.
            bespoke = snapshot.chart is None and self._kind != "xlsx"
            if not snapshot.is_table and (bespoke or self._kind == "html" or options.as_pictures):
                drawn = self._browser()(drawing(chart, options.style))
                snapshot.svg, self._pictures[len(items)] = drawn
            items.append(Item(**fields, snapshot=snapshot))
        except Exception as error:
            self._missing.append(f"{name}: {explain(error)}")

    def _browser(self) -> Draw:
        self._draw = self._draw or self.enter_context(painter())
        return self._draw


def _estimating_request(workspace: Workspace, full: bool) -> PageRequest:
    """A request that estimates what it needs on the spot, and tries a failing run only once."""
    outcomes: dict[str, Result[Any] | EurolensError] = {}

    def obtain(seen: Workspace, model: str, settings: ModelSettings) -> Result[Any]:
        settings = settings.replace(effort="full") if full else settings
        key = seen.job_request(model, settings).key
        if key not in outcomes:
            try:
                with progress_bar(model) as progress:
                    outcomes[key] = seen.store.estimate(model, seen.data, settings, progress)
            except EurolensError as error:
                outcomes[key] = error
        if isinstance(outcome := outcomes[key], EurolensError):
            raise outcome
        return outcome

    return PageRequest(workspace, {}, obtain=obtain)
