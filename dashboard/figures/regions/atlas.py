"""The maps: synchronisation with a place, its change, and the size-weighted links."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import shapely

from dashboard.figures import maps, marks, theme
from dashboard.figures.chart import Chart, Figure
from dashboard.figures.regions import words
from engine import Dataset, countries
from engine.regions import Result
from engine.regions.network import EUROPE
from engine.wording import number

HEIGHT = 490
CHOSEN = "#e69f00"
MOST_LINKS = 1500

_LEVELS = {
    "zmin": 0.3,
    "zmax": 0.8,
    "colorbar": {
        "tickvals": [0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
        "ticktext": ["≤ 0.3", "0.4", "0.5", "0.6", "0.7", "≥ 0.8"],
    },
}
_CHANGES = {
    "limit": 0.3,
    "reversescale": True,
    "colorbar": {
        "tickvals": [-0.3, -0.15, 0, 0.15, 0.3],
        "ticktext": ["≤ −0.3", "−0.15", "0", "+0.15", "≥ +0.3"],
    },
}
_BORDER = ("#39434e", 0.8)


def level(result: Result, data: Dataset, place: str, year: int | None) -> Chart:
    """Each region's synchronisation with a place, on one scale for all years."""
    year = words.year_of(result, year)
    values = result.synchronisation(place).loc[year].dropna().sort_values(ascending=False)
    return Chart(
        f"Synchronisation with {_subject(result, place)} in {year}",
        f"{words.SCALE}; 0.5 = no evidence either way",
        _map(result, data, place, values, diverging=False, **_LEVELS),
        lambda: _table(result, values.to_frame("Synchronisation")),
        words.sample(result.years),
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
        "Points on the scale from 0 to 1; blue = more in step, red = less",
        _map(result, data, place, values, **_CHANGES),
        lambda: _table(result, pd.DataFrame(columns).loc[values.index]),
        words.sample(result.years),
        height=HEIGHT,
        note=_note(data, place),
        message=message,
    )


def closest(result: Result, place: str, year: int) -> str:
    """Which regions were most and least in step with a place; for a country, those abroad."""
    values, name = result.synchronisation(place).loc[year].dropna(), words.name(result, place)
    abroad = values[~values.index.str.startswith(place)]
    which = "region abroad" if len(place) == 2 and len(abroad) else "region"
    values = abroad if len(abroad) else values
    if values.empty:
        return f"There is no usable growth rate for {name} in {year}."
    most, least = (f"{words.label(result, code)} ({number(values[code], 2)})" for code in
                   (values.idxmax(), values.idxmin()))  # fmt: skip
    return f"In {year}, the {which} most in step with {name} was {most}; the least was {least}."


def links(result: Result, data: Dataset, year: int | None, threshold: float) -> Chart:
    """Lines between the regions that are both large and in step (the paper's figure 6)."""
    year = words.year_of(result, year)
    strong, centres = result.links(year, threshold), _centres(data)
    drawn = strong[strong["geo"].isin(centres.index) & strong["other"].isin(centres.index)]
    drawn = drawn.head(MOST_LINKS)
    counts = pd.concat([strong["geo"], strong["other"]]).value_counts()
    borders = maps.national_borders(data)
    covered = {code for code in borders.names if code in result.names}
    layers = [
        maps.flat(borders, sorted(borders.names.keys() - covered)),
        maps.flat(borders, sorted(covered), theme.SEQUENTIAL[0], ("#9aa4af", 0.6)),
        *(
            _lines(drawn[drawn["link"].between(low, high, "left")], centres, width, opacity)
            for low, high, width, opacity in (
                (0, 0.25, 0.6, 0.3),
                (0.25, 0.5, 1.2, 0.55),
                (0.5, 2, 2.6, 0.8),
            )
        ),
        _nodes(result, counts[counts.index.isin(centres.index)], centres),
    ]
    if counts.empty:
        message = f"No link reached {threshold:g} in {year}."
    else:
        message = (
            f"{len(strong):,} {'link' if len(strong) == 1 else 'links'} reached {threshold:g} in "
            f"{year}; {result.names[counts.index[0]]} is at one end of {counts.iloc[0]}."
        )
    cut = f" Only the strongest {MOST_LINKS:,} are drawn." * (len(strong) > MOST_LINKS)
    return Chart(
        f"The main links between regions in {year}",
        f"Synchronisation weighted by both regions' GDP, from {threshold:g} up; 1 = the strongest "
        "in any year",
        maps.on_europe(layers, maps.EUROPE_FRAME),
        lambda: pd.DataFrame(
            {
                "Region": [words.label(result, code) for code in strong["geo"]],
                "Linked with": [words.label(result, code) for code in strong["other"]],
                "Link": strong["link"],
            }
        ),
        words.sample(result.years),
        height=HEIGHT,
        note=f"Lines thicken at 0.25 and 0.5.{cut} Grey: not covered. {borders.credit}",
        message=message,
    )


def _subject(result: Result, place: str) -> str:
    return "the rest of Europe" if place == EUROPE else words.name(result, place)


def _note(data: Dataset, place: str) -> str:
    chosen = "" if place == EUROPE else "Orange: the chosen place. "
    return f"{chosen}Grey: no data. {maps.shapes(data, 'nuts2').credit}"


def _table(result: Result, values: pd.DataFrame) -> pd.DataFrame:
    places = {
        "Region": [result.names[code] for code in values.index],
        "Country": [countries.name(code[:2]) for code in values.index],
        "Code": values.index,
    }
    return pd.DataFrame(places, values.index).join(values).reset_index(drop=True)


def _map(result: Result, data: Dataset, place: str, values: pd.Series, **colours: Any) -> Figure:
    regions, borders = maps.shapes(data, "nuts2"), maps.national_borders(data)
    # The chosen region is filled; so is a country that is a single region.
    own = [code for code in regions.names if code.startswith(place) and code in result.names]
    filled = own if len(own) == 1 else []
    grey, coloured = maps.choropleth(regions, values.sort_index(), **colours)["data"]
    coloured["marker"] = {"line": {"color": "rgba(255,255,255,0.55)", "width": 0.4}}
    coloured["customdata"] = coloured["locations"]
    undivided = borders.names.keys() - {code[:2] for code in regions.names}
    layers = [
        maps.flat(borders, sorted(undivided), hover="%{text}: no data"),
        grey,
        coloured,
        maps.flat(regions, filled, CHOSEN, hover="%{text}"),
        maps.flat(borders, list(borders.names), maps.CLEAR, _BORDER),
        maps.flat(borders, [place] * (place in borders.names), maps.CLEAR, (CHOSEN, 2.2)),
    ]
    return maps.on_europe([layer for layer in layers if layer["locations"]], maps.EUROPE_FRAME)


@lru_cache(maxsize=2)
def _centres(data: Dataset) -> pd.DataFrame:
    """By region: the longitude and latitude of a point within it."""
    geometries = maps.shapes(data, "nuts2").geometries
    points = shapely.point_on_surface(list(geometries.values()))
    return pd.DataFrame(shapely.get_coordinates(points).round(2), list(geometries), ["lon", "lat"])


def _lines(links: pd.DataFrame, centres: pd.DataFrame, width: float, opacity: float) -> marks.Trace:
    start, end = (centres.loc[links[side]].to_numpy() for side in ("geo", "other"))
    lon, lat = np.stack([start, end, np.full_like(start, np.nan)], axis=1).reshape(-1, 2).T
    return {
        "type": "scattergeo",
        "mode": "lines",
        "lon": lon.copy(),
        "lat": lat.copy(),
        "line": {"color": theme.translucent(theme.RED, opacity), "width": width},
        "hoverinfo": "skip",
    }


def _nodes(result: Result, counts: pd.Series, centres: pd.DataFrame) -> marks.Trace:
    names = [marks.plain(result.names[code]) for code in counts.index]
    return {
        "type": "scattergeo",
        "mode": "markers",
        **centres.loc[counts.index].to_dict("list"),
        "text": [f"{name}: {count}" for name, count in zip(names, counts, strict=True)],
        "customdata": counts.index.tolist(),
        "marker": {
            "size": (4 + 1.5 * np.sqrt(counts.to_numpy())).clip(max=15).round(1),
            "color": theme.BLUE,
            "opacity": 1,
            "line": {"color": "white", "width": 0.8},
        },
        "hovertemplate": "Links of %{text}<extra></extra>",
    }
