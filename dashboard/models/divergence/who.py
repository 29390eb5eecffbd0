"""Who is diverging. Charts show what a country adds: the net contribution with its sign turned."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Bars, Heatmap, Map
from dashboard.charts.outlines import outlines
from dashboard.charts.wording import dated, sample_of
from dashboard.models.divergence import words
from engine import Dataset, countries
from engine.divergence import Result, findings
from engine.divergence.inputs import OVERALL

ADDS = "Adds to divergence"


def ranking(result: Result, indicator: str, chosen: Sequence[str], recent: bool) -> Chart:
    """Each country's contribution over the last twelve months, or the whole sample."""
    quotable = words.reading(result, indicator).quotable
    shares = findings.contributions(result, indicator, recent=recent)
    values = pd.Series({countries.name(share.geo): share.value for share in shares})
    months = result.contributions(indicator).index
    months = months[-findings.RECENT_MONTHS :] if recent else months
    when = f"In the twelve months to {dated(months[-1])}" if recent else f"From {sample_of(months)}"
    clause = words.who_added(shares, chosen, words.subject(indicator) + words.among(result))
    return Chart(
        f"Who added to {words.subject(indicator)}",
        "By how many % it would have been lower without the country",
        [Bars(values, ADDS, roles=common.by_sign(values))],
        x=Index("Country", strong=tuple(map(countries.name, chosen))),
        decimals=1,
        signed=True,
        height=440,
        message=f"{when}, {clause}." if quotable else words.no_reading(result),
        findings=shares if recent and indicator == OVERALL else (),
        sample=sample_of(months),
        inputs=words.inputs(result, indicator),
    )


def on_map(
    result: Result, data: Dataset, indicator: str, chosen: Sequence[str], recent: bool
) -> Chart:
    """The same on a map."""
    chart, shapes = ranking(result, indicator, chosen, recent), outlines(data, "nuts0")
    shares = findings.contributions(result, indicator, recent=recent)
    values = pd.Series({share.geo: share.value for share in shares})
    return replace(
        chart,
        title=f"Where {words.subject(indicator)} came from",
        marks=[Map(values, ADDS, shapes, Scale(suffix="%"))],
        note=f"Grey: not covered. {shapes.credit}",
    )


def over_time(result: Result, indicator: str, chosen: Sequence[str]) -> Chart:
    """Contributions month by month."""
    chart, added = ranking(result, indicator, chosen, False), -result.contributions(indicator)
    frame = added.rename(columns=countries.name)[chart.every(Bars)[0].values.index]
    limit = float(np.nanquantile(frame.abs(), 0.99))
    unit = words.level_unit(result, indicator).replace("index, ", "points of the index, ")
    return replace(
        chart,
        title=f"Who added to {words.subject(indicator)}, and when",
        unit=f"How much lower it would have been without the country; {unit}",
        marks=[Heatmap(frame, Scale(-limit, limit))],
        x=Index(),
        decimals=None,
        note="The most extreme 1% of the values share the darkest colours. Grey: no data.",
    )
