"""Regions that follow Europe's cycle or their own, on a schematic map.

`cities.csv` gives each region the rough position of its main city and a rough size. The map cuts
each country's outline into the cells nearest to those cities.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import orjson
import pandas as pd
import shapely

from engine.data.folder import Contents
from engine.demo.history import add_series
from engine.numerics.jit import Booleans, Floats

YEARS = pd.period_range("1980", "2024", freq="Y")
RECESSIONS = (1981, 1982, 1992, 1993, 2008, 2009, 2012, 2020)
EASTERN = "BG|CY|CZ|EE|HR|HU|LT|LV|MT|PL|RO|SI|SK|DE[348DEG]"
EASTERN_START, EMPLOYMENT_START = 1995, 1995
SECTORS = ("agriculture", "industry", "construction", "trade", "business", "nonmarket")
_RURAL = np.array([0.24, 0.22, 0.08, 0.19, 0.05, 0.22])
_URBAN = np.array([0.01, 0.17, 0.06, 0.28, 0.17, 0.31])
_NARROWING = 0.65
"""A degree of longitude in degrees of latitude, in the middle of Europe."""


class Truth(NamedTuple):
    """Years x regions: GDP, and whether a region was on Europe's cycle; and how central each is."""

    gdp: pd.DataFrame
    follows: pd.DataFrame
    centrality: Floats


@cache
def cities() -> pd.DataFrame:
    """By region: name, longitude, latitude, size."""
    with (files("engine.demo") / "cities.csv").open("rb") as file:
        return pd.read_csv(file, index_col="geo")


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Simulate regional GDP and employment by sector, and draw the regions."""
    truth = simulate(rng)
    add_series(contents, "regional_gdp", truth.gdp)
    gdp = truth.gdp.loc[str(EMPLOYMENT_START) :]
    # Central regions are urban from the start, and the others catch up.
    rural = np.linspace(1, 0.55, len(gdp))[:, None, None] * (1 - truth.centrality)[:, None]
    shares = _URBAN + rural * (_RURAL - _URBAN)
    shares *= np.exp(0.14 * rng.standard_normal(shares.shape[1:]))
    jobs = 130 * cities()["size"].to_numpy()[:, None] * shares / shares.sum(axis=2, keepdims=True)
    for place, sector in enumerate(SECTORS):
        frame = pd.DataFrame(jobs[..., place], gdp.index, gdp.columns)
        add_series(contents, f"employment_{sector}", frame)
    contents.boundaries["nuts2"] = _cells(contents.boundaries["nuts0"])


def simulate(rng: np.random.Generator) -> Truth:
    """The paper's model, with Europe's recessions as the shared cycle.

    Regions near Frankfurt follow it from the start, and more of the others as the years pass.
    """
    places, years = cities(), YEARS.year.to_numpy()
    count = len(places)
    east, north = _NARROWING * (places["longitude"] - 8.7), places["latitude"] - 50.1
    nearness = np.exp(-((np.hypot(east, north).to_numpy() / 11) ** 2))
    centrality = (nearness + 0.15 * rng.standard_normal(count)).clip(0, 1)
    pull = np.interp(years, [1980, 2007, 2009, 2013, 2024], [0.1, 0.3, 0.7, 0.4, 0.55])
    follows = pull[:, None] + 0.6 * centrality > rng.uniform(0.25, 1, count)
    follows[years == 2020] = True

    own: Booleans = np.ones((len(years), count), bool)
    for t in range(1, len(years)):
        own[t] = rng.random(count) < np.where(own[t - 1], 0.88, 0.4)
    high = np.where(follows, ~np.isin(years, RECESSIONS)[:, None], own)
    country = pd.factorize(places.index.str[:2])[0]
    national = rng.standard_normal((len(years), country.max() + 1))[:, country]
    growth = np.where(high, 2.6, -1.8) + 0.5 * national + 1.1 * rng.standard_normal(high.shape)
    growth += np.select([years == 2009, years == 2020, years == 2021], [-1.5, -4.5, 3])[:, None]

    eastern = places.index.str.match(EASTERN)
    path = (growth + 0.8 * eastern).cumsum(axis=0) / 100
    gdp = 1e4 * places["size"].to_numpy() * np.exp(path - path[years == 2019])
    gdp[np.outer(years < EASTERN_START, eastern)] = np.nan
    return Truth(
        pd.DataFrame(gdp, YEARS, places.index),
        pd.DataFrame(follows, years, places.index),
        centrality,
    )


def _cells(outlines: bytes) -> bytes:
    collection, places = orjson.loads(outlines), cities()
    narrowed = np.array([_NARROWING, 1])
    codes, names = places.index.to_numpy(str), places["name"].to_numpy(str)
    points = places[["longitude", "latitude"]].to_numpy() * narrowed
    features = []
    for feature in collection["features"]:
        ours = np.strings.startswith(codes, feature["properties"]["NUTS_ID"])
        if not ours.any():
            continue
        cells = [shapely.make_valid(shapely.from_geojson(orjson.dumps(feature["geometry"])))]
        if ours.sum() > 1:
            nearest = shapely.voronoi_polygons(
                shapely.multipoints(points[ours]),
                extend_to=shapely.box(-60, 20, 60, 85),
                ordered=True,
            )
            widened = shapely.transform(shapely.get_parts(nearest), lambda xy: xy / narrowed)
            cells = shapely.intersection(widened, cells[0])
        features += [
            {
                "type": "Feature",
                "properties": {"NUTS_ID": str(code), "NAME_LATN": str(name)},
                "geometry": orjson.Fragment(shape),
            }
            for code, name, shape in zip(
                codes[ours], names[ours], shapely.to_geojson(cells), strict=True
            )
        ]
    credit = "Schematic regions, cut from Natural Earth outlines; not the official boundaries"
    return orjson.dumps({"type": "FeatureCollection", "credit": credit, "features": features})
