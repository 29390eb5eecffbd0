"""Cards that still build their own Plotly figure."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from dashboard.charts import chart
from dashboard.charts.marks import Bespoke, Table
from dashboard.charts.wording import sample_of as sample_of
from dashboard.render.json import to_json as to_json
from engine import periods

Figure = dict[str, Any]
SIMULATED = chart.SIMULATED


def Chart(
    title: str,
    unit: str,
    figure: Figure | None,
    table: Callable[[], pd.DataFrame],
    sample: str = "",
    marks: tuple[str, ...] = (),
    **words: Any,
) -> chart.Chart:
    """A chart of a raw figure."""
    mark = Table(table()) if figure is None else Bespoke(figure, table())
    return chart.Chart(title, unit, [mark], sample=sample, badges=marks, **words)


def by_period(frame: pd.DataFrame, heading: str = "Period") -> pd.DataFrame:
    """A frame with a PeriodIndex as a chart's table."""
    table = frame.dropna(how="all").rename_axis(columns=None)
    return table.set_axis(periods.labels(table.index)).rename_axis(heading).reset_index()
