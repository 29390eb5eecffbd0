"""From a page's card to a figure of a briefing."""

from dataclasses import asdict
from typing import Any
from urllib.parse import parse_qsl

import orjson

from dashboard.briefing.description import describe
from dashboard.briefing.document import RunRecord, SavedFinding, Snapshot
from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.components.page import CardAddress, PageRequest
from dashboard.render.house import Style
from dashboard.render.json import to_json
from dashboard.render.picture import standalone
from dashboard.render.table import is_bespoke, is_table
from dashboard.workspace import Workspace
from engine import Dataset, EurolensError, periods
from engine.data.folder import PANELS
from engine.findings import Finding
from engine.result import Result
from engine.settings import as_text

WIDTH, LEAST_HEIGHT = 940, 370


def capture(chart: Chart, data: Dataset) -> Snapshot:
    """A chart's words, numbers, description and findings."""
    table, shown = chart.table(), [*chart.findings, *chart.also_shown]
    return Snapshot(
        title=chart.title,
        unit=chart.unit,
        message=chart.message,
        footer=chart.footer,
        marks=list(chart.badges),
        columns=[str(heading) for heading in table.columns],
        rows=orjson.loads(to_json(table.astype(object).where(table.notna(), None).to_numpy())),
        is_table=is_table(chart),
        made=wording.today(),
        runs=[_run(result, data, chart) for result in chart.results],
        chart=None if is_bespoke(chart) else describe(chart),
        findings=[_finding(finding, chart) for finding in dict.fromkeys(shown)],
    )


def drawing(chart: Chart, style: Style) -> dict[str, Any]:
    """What a browser needs to draw the picture of a chart that is no table."""
    drawn = standalone(chart, WIDTH, LEAST_HEIGHT, style)
    return {"figure": drawn, "width": WIDTH, "height": drawn["layout"]["height"]}


def data_at(address: CardAddress, workspace: Workspace) -> Dataset:
    """The data behind an address, which may look at an earlier date."""
    return PageRequest(workspace, dict(parse_qsl(address.query))).workspace.data


def _finding(finding: Finding, chart: Chart) -> SavedFinding:
    owners = (r.model for r in chart.results if r.findings.get(finding.name, finding.geo))
    fields = orjson.loads(to_json(asdict(finding)))  # NaN becomes null
    return SavedFinding(model=next(owners, ""), quoted=finding in chart.findings, **fields)


def _run(result: Result[Any], data: Dataset, chart: Chart) -> RunRecord:
    if result.fingerprint != data.fingerprint(result.inputs):
        raise EurolensError("The data has changed since this was estimated. Wait for the new run.")
    ends = [data.rows(name)["period"].max() for name in result.inputs if name in data.names]
    latest = [periods.parse(end) for end in ends]
    if PANELS in result.inputs:
        panels = [data.panels[geo] for geo in result.settings.countries if geo in data.panels]
        latest += [panel.sheets.data.dropna(how="all").index.max() for panel in panels]
    # One input may run on for years after the chart ends.
    shown = [*(chart.span or ()), *(periods.parse(each.period) for each in chart.findings)]
    limits = [max(each, key=lambda period: period.end_time) for each in (latest, shown) if each]
    idle = ("seed",) if result.uses_draws else ("seed", "effort")
    return RunRecord(
        model=result.model,
        settings={name: as_text(value) for name, value in result.settings if name not in idle},
        seed=result.seed,
        data_until=periods.in_words(min(limits, key=lambda period: period.end_time)),
        fingerprint=result.fingerprint,
    )
