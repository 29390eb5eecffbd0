"""Whether the answer depends on who is counted, or on the measure."""

from collections.abc import Sequence

import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import Scale, category
from dashboard.charts.marks import Heatmap, Line
from dashboard.charts.wording import capital, dated, sample_of
from dashboard.models.divergence import words
from dashboard.models.divergence.indicators import FROM_ZERO, path_of
from dashboard.models.divergence.words import level_unit, subject
from engine.divergence import Result
from engine.divergence.measures import MEASURE_NAMES
from engine.divergence.membership import BENCHMARK_NAMES
from engine.wording import listing, number


def benchmarks(result: Result, indicator: str) -> Chart:
    """One indicator against its own average, for each choice of who is counted."""
    finding, gaps = words.reading(result, indicator), result.benchmarks(indicator)
    lines = [
        Line(gaps[benchmark].dropna(), name, category(place))
        for place, (benchmark, name) in enumerate(BENCHMARK_NAMES.items())
        if benchmark in gaps
    ]
    latest = gaps.loc[finding.period].dropna()
    clauses = [
        f"{words.position(latest[benchmark])} its average {counting}"
        for benchmark, counting in words.COUNTING.items()
        if benchmark in latest
    ]
    sentence = f"In {dated(finding.period)}, {subject(indicator)} was {listing(clauses)}."
    return Chart(
        "Does it matter who is counted?",
        f"{capital(subject(indicator))}, % above its own average",
        lines,
        y=Axis(include=(0,), suffix="%"),
        decimals=0,
        signed=True,
        message=sentence if finding.quotable else words.no_reading(result),
        sample=sample_of(gaps.index),
        inputs=words.inputs(result, indicator),
    )


def measures(result: Result, indicator: str) -> Chart:
    """One indicator under each measure."""
    index = path_of(result, indicator).index
    available = result.tables["correlations"]["measure"].unique()
    lines = [
        Line(result.paths(measure).loc[index, indicator], name, category(place), weight="thin")
        for place, (measure, name) in enumerate(MEASURE_NAMES.items())
        if measure in available
    ]
    return Chart(
        f"{subject(indicator).capitalize()}, by measure",
        level_unit(result, indicator).capitalize(),
        lines,
        y=FROM_ZERO,
        message=_by_measure(lines, indicator),
        sample=sample_of(index),
        inputs=words.inputs(result, indicator),
    )


def _by_measure(lines: Sequence[Line], indicator: str) -> str:
    above = sum(line.values.iloc[-1] > line.values.mean() for line in lines)
    count = {0: "none", len(lines): "all"}.get(above, str(above))
    month = dated(lines[0].values.index[-1])
    return (
        f"In {month}, {subject(indicator)} was above its average on {count} of the {len(lines)} "
        "measures."
    )


def correlations(result: Result, indicator: str) -> Chart:
    """How closely the measures agree."""
    index = path_of(result, indicator).index
    rows = result.tables["correlations"]
    rows = rows[rows["indicator"] == indicator]
    order = rows["measure"].unique()
    matrix = rows.pivot(index="measure", columns="other", values="correlation").loc[order, order]
    matrix = matrix.rename(index=MEASURE_NAMES, columns=MEASURE_NAMES)
    return Chart(
        "Do the measures agree?",
        f"Correlation between the measures of {subject(indicator)}",
        [Heatmap(matrix, Scale(0, 1, centre=None), labelled=True)],
        x=Index("Measure"),
        decimals=2,
        sample=sample_of(index),
        message=f"The least alike measures correlate {number(least, 2)}."
        if pd.notna(least := matrix.min(axis=None))
        else "The indicator never changes, so its measures have no correlation.",
        inputs=words.inputs(result, indicator),
    )
