"""The members side by side: the latest figure that each model has for each of them."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from dashboard.figures import maps
from dashboard.figures.chart import Chart
from dashboard.figures.overview.summaries import NOT_CONVERGED
from dashboard.models.divergence import indicators, who
from engine import DataError, Dataset, countries, periods
from engine.divergence.inputs import OVERALL
from engine.wording import number

MEMBERS = countries.by_name(countries.GROUPS["EA"])


class Reading(NamedTuple):
    """One measure's values by country."""

    values: pd.Series
    date: str
    note: str = ""
    marks: tuple[str, ...] = ()


class Measure(NamedTuple):
    """A column of the scorecard."""

    model: str
    name: str
    unit: str
    decimals: int
    read: Callable[[Any], Reading]
    worry: int = 0
    """1 if a high value is the worry, −1 if a low one, 0 for a measure with no natural zero."""

    def text(self, value: float) -> str:
        """A value as the scorecard prints it."""
        return "–" if pd.isna(value) else number(value, self.decimals, signed=bool(self.worry))


def _divergence(result: Any) -> Reading:
    added, index = who.added(result, OVERALL), indicators.path_of(result, OVERALL)
    share = 100 * added.iloc[-12:].mean() / index.iloc[-12:].mean()
    return Reading(share, f"year to {added.index[-1].strftime('%b %Y')}")


def _stance(column: str, scale: float = 1) -> Callable[[Any], Reading]:
    def read(result: Any) -> Reading:
        latest = result.tables["latest"].set_index("geo").drop("EA")
        hidden = latest.index[latest["unreliable"]]
        doubted = latest.index[(latest["caveat"] != "") & ~latest["unreliable"]]
        notes = [
            f"No reliable stance for {countries.names(hidden)}." * bool(len(hidden)),
            f"See the Stance page's caveats on {countries.names(doubted)}." * bool(len(doubted)),
        ]
        return Reading(
            scale * latest[column].drop(hidden),
            periods.in_words(latest["period"].iloc[0]),
            " ".join(filter(None, notes)),
            (NOT_CONVERGED,) * (not result.converged),
        )

    return read


def _growth(column: str) -> Callable[[Any], Reading]:
    def read(result: Any) -> Reading:
        ahead = result.tables["risk"].query("horizon == 1")
        quarter = ahead["period"].max()
        values = ahead[ahead["period"] == quarter].set_index("geo")[column]
        return Reading(values, periods.in_words(quarter))

    return read


def _regions(result: Any) -> Reading:
    values = result.synchronisation().iloc[-1]
    return Reading(values.groupby(values.index.str[:2]).mean(), str(values.name))


MEASURES = {
    "divergence": Measure("divergence", "Adds to divergence", "% of the index", 1, _divergence, 1),
    "stance": Measure("stance", "Monetary stance", "points, + is tight", 1, _stance("median"), 1),
    "tight": Measure("stance", "Chance of being tight", "%", 0, _stance("probability_tight", 100)),
    "gar": Measure("growth", "Growth-at-risk", "% a quarter", 1, _growth("gar"), -1),
    "gis": Measure("growth", "Growth-in-stress", "% a quarter", 1, _growth("gis"), -1),
    "regions": Measure("regions", "Regions in step with Europe", "0 to 1", 2, _regions),
}


@lru_cache(maxsize=len(MEASURES))
def _read(code: str, result: Any) -> Reading:
    reading = MEASURES[code].read(result)
    return reading._replace(values=reading.values.reindex(MEMBERS))


def readings(results: Mapping[str, Any]) -> dict[str, Reading]:
    """Every measure whose model has a result."""
    return {
        code: _read(code, results[measure.model])
        for code, measure in MEASURES.items()
        if measure.model in results
    }


def order(found: Mapping[str, Reading], by: str, descending: bool) -> list[str]:
    """The members by a measure, with those that lack it last; otherwise by name."""
    if by not in found:
        return MEMBERS[::-1] if descending else MEMBERS
    return list(found[by].values.sort_values(ascending=not descending, kind="stable").index)


def scorecard(found: Mapping[str, Reading], geos: list[str]) -> Chart:
    """A row for each member."""
    if not found:
        raise DataError("No model has a result for the scorecard yet.")
    columns = {
        f"{MEASURES[code].name} ({MEASURES[code].unit}; {reading.date})": reading.values[geos]
        for code, reading in found.items()
    }
    whole = [name for name, code in zip(columns, found, strict=True) if not MEASURES[code].decimals]
    table = (
        pd.DataFrame(columns).round(dict.fromkeys(whole, 0)).astype(dict.fromkeys(whole, "Int64"))
    )
    table = table.rename(countries.name).rename_axis("Country")
    notes = dict.fromkeys(reading.note for reading in found.values() if reading.note)
    return Chart(
        "The members side by side",
        "Each model's latest figure, at its default settings",
        None,
        table.reset_index,
        note=" ".join(["A dash: not covered.", *notes]),
        marks=tuple(dict.fromkeys(mark for reading in found.values() for mark in reading.marks)),
    )


def on_map(code: str, reading: Reading, data: Dataset) -> Chart:
    """One measure. Where it has a sign, red is the side to worry about."""
    measure, values = MEASURES[code], reading.values.dropna()
    outlines = maps.shapes(data, "nuts0")
    hover = f"%{{text}}: %{{z:.{measure.decimals}f}}<extra></extra>"
    figure = maps.choropleth(
        outlines,
        values,
        diverging=bool(measure.worry),
        reversescale=measure.worry < 0,
        hovertemplate=hover,
    )
    high, low = (
        f"{countries.name(geo)} ({measure.text(values[geo])})"
        for geo in (values.idxmax(), values.idxmin())
    )
    return Chart(
        f"{measure.name}, {reading.date}",
        measure.unit.capitalize(),
        figure,
        lambda: values.rename(countries.name).rename_axis("Country").reset_index(name=measure.name),
        height=500,
        note=" ".join(filter(None, ["Grey: not covered.", reading.note, outlines.credit])),
        message=f"It is highest in {high} and lowest in {low}.",
        marks=reading.marks,
    )
