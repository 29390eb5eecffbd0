"""Who is diverging. Charts show what a country adds: the net contribution with its sign turned."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Bars, Heatmap, Map, Mark, Rule
from dashboard.charts.outlines import outlines
from dashboard.charts.wording import sample_of
from dashboard.models.divergence.indicators import level_unit, subject
from engine import Dataset, SettingsError, countries, periods
from engine.divergence import Result
from engine.divergence.inputs import INDICATORS, OVERALL

ADDS = "Adds to divergence"
COUNTRY = Index("Country")


def added(result: Result, indicator: str) -> pd.DataFrame:
    """Months x countries: how much lower the indicator would be without each country."""
    return -result.contributions(indicator)


def leaders(result: Result, indicator: str, count: int = 3) -> list[str]:
    """The countries that added most over the last twelve months."""
    recent = added(result, indicator).iloc[-12:].mean().nlargest(count)
    return list(recent[recent > 0].index)


def month_of(result: Result, indicator: str, month: str | None) -> pd.Period:
    """The chosen month, or the indicator's latest."""
    index = added(result, indicator).index
    chosen = periods.parse(month).asfreq("M", "end") if month else index[-1]
    if chosen not in index:
        raise SettingsError(
            f"{periods.in_words(chosen)} is outside this indicator's sample, {sample_of(index)}."
        )
    return chosen


def _averages(result: Result, indicator: str) -> tuple[pd.Series, str, str]:
    frame = added(result, indicator)
    unit = level_unit(result, indicator).replace("index, ", "points of the index, ")
    means = frame.mean().sort_values(ascending=False)
    return means, f"Average net contribution; {unit}", sample_of(frame.index)


def _first(means: pd.Series, indicator: str) -> str:
    return f"On average, {countries.in_sentence(means.index[0])} adds most to {subject(indicator)}."


def ranking(result: Result, indicator: str) -> Chart:
    """Each country's average contribution."""
    means, unit, sample = _averages(result, indicator)
    named = means.rename(countries.name)
    return Chart(
        f"Who adds to {subject(indicator)}",
        unit,
        [Bars(named, ADDS, roles=common.by_sign(named))],
        x=COUNTRY,
        sample=sample,
        height=440,
        message=_first(means, indicator),
    )


def on_map(result: Result, data: Dataset, indicator: str) -> Chart:
    """The same on a map."""
    means, unit, sample = _averages(result, indicator)
    shapes = outlines(data, "nuts0")
    return Chart(
        f"Where {subject(indicator)} comes from",
        unit,
        [Map(means, ADDS, shapes)],
        x=COUNTRY,
        sample=sample,
        height=440,
        note=f"Grey: not covered. {shapes.credit}",
        message=_first(means, indicator),
    )


def over_time(result: Result, indicator: str) -> Chart:
    """Contributions month by month."""
    means, unit, sample = _averages(result, indicator)
    frame = added(result, indicator)[means.index].rename(columns=countries.name)
    limit = float(np.nanquantile(frame.abs(), 0.99))
    return Chart(
        f"Who added to {subject(indicator)}, and when",
        unit.replace("Average net", "Net"),
        [Heatmap(frame, Scale(-limit, limit))],
        sample=sample,
        height=440,
        note="Colours stop at the 99th percentile. Grey: no data.",
        message=_first(means, indicator),
    )


def in_month(result: Result, indicator: str, month: str | None) -> Chart:
    """The countries' values behind one point of an indicator."""
    when = month_of(result, indicator, month)
    codes = [code for code in result.paths() if code != OVERALL and indicator in (code, OVERALL)]
    values = pd.DataFrame({INDICATORS[c].name: result.country_series(c).loc[when] for c in codes})
    values = values.dropna(how="all").rename(countries.name).sort_index()
    if indicator == OVERALL:
        unit = "Each variable in its own unit; colours show the distance from the countries' mean"
        distances = (values - values.mean()) / values.std()
        mark: Mark = Heatmap(values, Scale(worry=0), colours=distances, labelled=True)
    else:
        unit = f"{INDICATORS[indicator].variable.capitalize()}; {INDICATORS[indicator].unit}"
        mark = Bars(values.iloc[:, 0].sort_values(ascending=False), values.columns[0])
    return Chart(
        f"The countries in {periods.in_words(when)}",
        unit,
        [mark],
        x=COUNTRY,
        decimals=1,
        height=440,
    )


def country_series(
    result: Result, indicator: str, month: str | None, highlight: Sequence[str]
) -> Chart:
    """Every country's series in grey, with a few picked out."""
    when = month_of(result, indicator, month)
    note = ""
    if indicator == OVERALL:
        paths = result.paths().drop(columns=OVERALL)
        indicator = (paths.loc[when] / paths.mean()).fillna(0).idxmax()
        note = f"Shown: the dimension furthest above its average in {periods.in_words(when)}."
    frame = result.country_series(indicator)
    chosen = [geo for geo in highlight if geo in frame] or list(
        added(result, indicator).loc[when].nlargest(3).index
    )
    return Chart(
        f"{INDICATORS[indicator].variable.capitalize()} in each country",
        INDICATORS[indicator].unit.capitalize(),
        [*common.picked_out(frame, chosen), Rule(at=when)],
        order=("Month", *map(countries.name, frame)),
        sample=sample_of(frame.index),
        height=440,
        note=note,
    )
