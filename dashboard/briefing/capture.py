"""From a page's card to a figure of a briefing."""

import datetime
from typing import Any

import orjson

from dashboard.briefing.document import RunRecord, Snapshot
from dashboard.charts.chart import Chart
from dashboard.render.json import to_json
from dashboard.render.picture import standalone
from dashboard.render.table import is_table
from engine import Dataset, EurolensError, periods
from engine.data.folder import PANELS
from engine.result import Result
from engine.settings import as_text

WIDTH, LEAST_HEIGHT = 940, 370


def capture(chart: Chart, data: Dataset) -> tuple[Snapshot, dict[str, Any] | None]:
    """A chart's words and numbers, and what a browser needs to draw its picture."""
    table = chart.table()
    snapshot = Snapshot(
        title=chart.title,
        unit=chart.unit,
        message=chart.message,
        footer=chart.footer,
        marks=list(chart.badges),
        columns=[str(heading) for heading in table.columns],
        rows=orjson.loads(to_json(table.astype(object).where(table.notna(), None).to_numpy())),
        is_table=is_table(chart),
        made=datetime.date.today(),
        runs=[_run(result, data) for result in chart.results],
    )
    if is_table(chart):
        return snapshot, None
    drawn = standalone(chart, WIDTH, LEAST_HEIGHT)
    return snapshot, {"figure": drawn, "width": WIDTH, "height": drawn["layout"]["height"]}


def _run(result: Result[Any], data: Dataset) -> RunRecord:
    if result.fingerprint != data.fingerprint(result.inputs):
        raise EurolensError("The data has changed since this was estimated. Wait for the new run.")
    ends = [data.rows(name)["period"].max() for name in result.inputs if name in data.names]
    latest = [periods.parse(end) for end in ends]
    if PANELS in result.inputs:
        panels = [data.panels[geo] for geo in result.settings.countries if geo in data.panels]
        latest += [panel.sheets.data.dropna(how="all").index.max() for panel in panels]
    idle = ("seed",) if result.uses_draws else ("seed", "effort")
    return RunRecord(
        model=result.model,
        settings={name: as_text(value) for name, value in result.settings if name not in idle},
        seed=result.seed,
        data_until=periods.in_words(max(latest, key=lambda period: period.start_time)),
        fingerprint=result.fingerprint,
    )
