"""A baseline against today: the data, each model's findings, and the Outlook's news."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

import pandas as pd

from dashboard.briefing.document import Item
from dashboard.components.page import AS_OF, CardAddress, Page, PageRequest
from dashboard.models.registry import MODELS
from dashboard.pages.changes.baseline import Baseline
from dashboard.workspace import Pending, Workspace
from engine import DataError, Dataset, EurolensError, models
from engine.changes.data import DataChanges, compare_data
from engine.changes.findings import FindingChange, compare_findings
from engine.data.catalogue import describe
from engine.outlook.news import news
from engine.outlook.sample import GDP, SENTIMENT
from engine.result import Result
from engine.wording import listing


@dataclass
class ModelChanges:
    """The findings that changed, and what could not be compared."""

    changes: list[FindingChange] = field(default_factory=list)
    results: list[Result[Any]] = field(default_factory=list)
    """Today's."""
    problems: dict[str, EurolensError] = field(default_factory=dict)
    """By the title of the model or figure."""

    @property
    def pending(self) -> dict[str, Pending]:
        """What waits for an estimation."""
        return {title: why for title, why in self.problems.items() if isinstance(why, Pending)}


@dataclass(frozen=True)
class Comparison:
    """Missing estimations are got by the request's `obtain`; without one, none is started."""

    request: PageRequest
    baseline: Baseline
    pages: Mapping[str, Page]

    @property
    def sides(self) -> tuple[Dataset, Dataset]:
        """The data before and after."""
        if self.baseline.workspace is None:
            raise DataError(self.baseline.why_no_data)
        return self.baseline.workspace.data, self.request.workspace.data

    def data(self, *, panels: bool = True) -> DataChanges:
        """The data's changes. The panels' take a second or two the first time."""
        return _data_changes(*self.sides, panels)

    def news(self) -> pd.DataFrame:
        """The change in the Outlook's median, by cause."""
        return _news(*self.sides)

    @cached_property
    def findings(self) -> ModelChanges:
        """Of every model whose inputs differ, or of a briefing's figures."""
        found = ModelChanges()
        request = replace(self.request, obtain=self.request.obtain or stored, shown="", query={})
        for title, compare in self._parts():
            try:
                compare(request, found)
            except EurolensError as error:
                found.problems[title] = error
        found.changes.sort(key=lambda change: -change.size)
        return found

    def _parts(self) -> Iterator[tuple[str, Callable[[PageRequest, ModelChanges], None]]]:
        items = self.baseline.briefing.items if self.baseline.briefing else []
        if held := [item for item in items if item.snapshot.findings and item.page != "changes"]:
            for item in held:
                yield item.snapshot.title, partial(self._compare_figure, item)
        elif self.baseline.workspace is not None:
            for name, model in MODELS.items():
                inputs = models.load(name).Result.inputs
                if len({data.fingerprint(inputs) for data in self.sides}) > 1:
                    yield model.page.title, partial(self._compare_model, name)

    def _compare_model(self, name: str, request: PageRequest, found: ModelChanges) -> None:
        assert self.baseline.workspace
        after = MODELS[name].page.result(request)
        try:
            before = MODELS[name].page.result(replace(request, workspace=self.baseline.workspace))
        except Pending:
            raise
        except EurolensError as error:
            cause = str(error).partition(". ")[0].removesuffix(".")  # no advice mends the past
            raise EurolensError(f"It fails on the earlier data. {cause}.") from None
        found.changes += compare_findings(name, before.findings, after.findings)
        found.results.append(after)

    def _compare_figure(self, item: Item, request: PageRequest, found: ModelChanges) -> None:
        """The figure is drawn again, since its findings may depend on its sliders."""
        query = urlencode([pair for pair in parse_qsl(item.query) if pair[0] != AS_OF])
        chart = CardAddress(item.page, item.card, query).chart(self.pages, request)
        listed = {(each.model, each.finding.name, each.finding.geo) for each in found.changes}
        for result in chart.results:
            drawn = [*chart.also_shown, *chart.findings]
            # A figure with no choices of its own quotes the result's findings as they are.
            today = {(f.name, f.geo): f for f in (drawn if query else [*result.findings, *drawn])}
            before = [
                each.finding()
                for each in item.snapshot.findings
                if each.model == result.model
                and (each.name, each.geo) in today
                and (each.model, each.name, each.geo) not in listed
            ]
            after = [today[each.name, each.geo] for each in before]
            found.changes += compare_findings(result.model, before, after)
            if result not in found.results:
                found.results.append(result)


def stored(workspace: Workspace, model: str, settings: Any) -> Result[Any]:
    """A result that is in the store. Otherwise it is pending, though nothing is started."""
    if (result := workspace.store.get(workspace.job_request(model, settings).key)) is None:
        workspace.check_essentials(model)
        raise Pending("Not estimated yet", 0)
    return result


@lru_cache(maxsize=3)
def _data_changes(before: Dataset, after: Dataset, panels: bool) -> DataChanges:
    return compare_data(before, after, panels=panels)


@lru_cache(maxsize=2)
def _news(before: Dataset, after: Dataset) -> pd.DataFrame:
    for side, data in (("earlier", before), ("present", after)):
        if lacking := [describe(name) for name in (GDP, SENTIMENT) if not data.has(name)]:
            raise DataError(f"The Outlook needs {listing(lacking)}, which the {side} data lacks.")
    return news(before, after)
