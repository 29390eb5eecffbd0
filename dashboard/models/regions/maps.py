"""The maps: synchronisation with a place, and its change."""

from functools import lru_cache

import pandas as pd

from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import (
    Columns,
    Map,
    Mark,
)
from dashboard.charts.outlines import national_borders, outlines
from dashboard.models.regions import words
from engine import Dataset, countries
from engine.regions import Result
from engine.regions.network import EUROPE
from engine.wording import number

HEIGHT = 490
CHANGES = Scale(-0.3, 0.3, worry=0)


def level(result: Result, data: Dataset, place: str, year: int | None) -> Chart:
    """Each region's synchronisation with a place, on one scale for all years."""
    year = words.year_of(result, year)
    values = result.synchronisation(place).loc[year].dropna().sort_values(ascending=False)
    return Chart(
        f"Synchronisation with {_subject(result, place)} in {year}",
        f"{words.SCALE}; 0.5 = no evidence either way",
        _marks(result, data, place, values.to_frame("Synchronisation"), Scale(0.3, 0.8, None)),
        x=Index("Region"),
        decimals=2,
        sample=words.sample(result.years),
        height=HEIGHT,
        note=_note(data, place),
        message=closest(result, place, year),
    )


def change(result: Result, data: Dataset, place: str, since: int, year: int | None) -> Chart:
    """The change in that synchronisation between two years."""
    first, last = sorted([words.year_of(result, since), words.year_of(result, year)])
    paths = result.synchronisation(place)
    before, after = paths.loc[first], paths.loc[last]
    values = (after - before).dropna().sort_values(ascending=False)
    subject = _subject(result, place)
    if first == last:
        message = "Choose two different years to see a change."
    elif values.empty:
        message = f"No region has a value against {subject} in both {first} and {last}."
    else:
        message = (
            f"From {first} to {last}, synchronisation with {subject} rose in "
            f"{(values > 0).sum()} of {len(values)} regions; the average change was "
            f"{number(values.mean(), 2, signed=True)}."
        )
    columns = {str(first): before, str(last): after, "Change": values}
    return Chart(
        f"Change in synchronisation with {subject}, {first} to {last}",
        "Points on the scale from 0 to 1; green = more in step, brown = less",
        _marks(result, data, place, pd.DataFrame(columns).loc[values.index], CHANGES),
        x=Index("Region"),
        decimals=2,
        signed=True,
        sample=words.sample(result.years),
        height=HEIGHT,
        note=_note(data, place),
        message=message,
    )


@lru_cache(maxsize=1)
def closest(result: Result, place: str, year: int) -> str:
    """Which regions were most and least in step with a place; for a country, those abroad."""
    values, name = result.synchronisation(place).loc[year].dropna(), words.name(result, place)
    abroad = values[~values.index.str.startswith(place)]
    which = "region abroad" if len(place) == 2 and len(abroad) else "region"
    values = abroad if len(abroad) else values
    if values.empty:
        return f"There is no usable growth rate for {name} in {year}."
    ends = (values.idxmax(), values.idxmin())
    most, least = (words.with_value(result, code, values[code]) for code in ends)
    return f"In {year}, the {which} most in step with {name} was {most}; the least was {least}."


def _subject(result: Result, place: str) -> str:
    return "the rest of Europe" if place == EUROPE else words.name(result, place)


def _note(data: Dataset, place: str) -> str:
    chosen = "" if place == EUROPE else "Orange: the chosen place. "
    return f"{chosen}Grey: no data. {outlines(data, 'nuts2').credit}"


def _marks(
    result: Result, data: Dataset, place: str, columns: pd.DataFrame, scale: Scale
) -> list[Mark]:
    """A map of the last of these columns."""
    codes, drawn = columns.index.tolist(), columns.columns[-1]
    places = {"Country": [countries.name(code[:2]) for code in codes], "Code": codes}
    return [
        Columns(pd.DataFrame(places, columns.index).join(columns.drop(columns=drawn))),
        Map(
            columns[drawn],
            drawn,
            outlines(data, "nuts2"),
            scale,
            borders=national_borders(data),
            chosen="" if place == EUROPE else place,
            names=result.names,
        ),
    ]
