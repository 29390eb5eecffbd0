"""What a dataset has of each input, how old it is, and what it lacks."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import pandas as pd

from engine import countries, periods
from engine.data.catalogue import CATALOGUE
from engine.data.contents import BOUNDARIES, OWN, PANELS, credits_by_place
from engine.data.dataset import Dataset
from engine.data.providers.sources import Sources, age, expand, load_sources
from engine.errors import DataError

LABELS = {
    **{name: entry.label for name, entry in CATALOGUE.items()},
    PANELS: "Country panels (EA-MD-QD)",
    "nuts0": "Boundaries of countries",
    "nuts2": "Boundaries of regions",
}


@dataclass(frozen=True)
class Holding:
    """One input. `first` is its earliest period; `last` is the one that half its places reach."""

    name: str
    present: bool = False
    problem: str = ""
    provider: str = ""
    unit: str = ""
    places: tuple[str, ...] = ()
    first: str = ""
    last: str = ""
    stale: bool = False
    lacking: tuple[str, ...] = ()
    """The countries that a download would have, and this has not."""

    @property
    def label(self) -> str:
        """Its name in words."""
        return LABELS.get(self.name, self.name)

    @property
    def age(self) -> int | None:
        """Months since its last period."""
        return age(self.last) if self.last else None


@lru_cache(maxsize=2)
def survey(data: Dataset, day: date) -> tuple[Sources, dict[str, Holding]]:
    """The sources, and the data's inventory. What is overdue depends on the day."""
    sources = load_sources()
    return sources, inventory(data, sources)


def inventory(data: Dataset, sources: Sources) -> dict[str, Holding]:
    """Every input that the models know, in the catalogue's order, then any other series."""
    holdings = {}
    for name in dict.fromkeys([*LABELS, *data.names]):
        try:
            if name == PANELS:
                holdings[name] = _panels(data, sources)
            elif name in BOUNDARIES:
                holdings[name] = _boundaries(data, name)
            else:
                holdings[name] = _series(data, sources, name) if data.has(name) else Holding(name)
        except DataError as error:
            holdings[name] = Holding(name, problem=str(error))
    return holdings


def place_names(data: Dataset) -> dict[str, str]:
    """Countries' names, and regions' if the boundaries have them."""
    regions = {}
    with suppress(DataError):
        for shape in data.boundaries("nuts2")["features"]:
            code, name = (shape["properties"].get(key) for key in ("NUTS_ID", "NAME_LATN"))
            regions[str(code)] = f"{str(name).strip()} ({code})" if name else str(code)
    return regions | countries.NAMES


def frames(data: Dataset, name: str) -> list[pd.DataFrame]:
    """A series as periods x places: a frame for each frequency in it, the fullest first."""
    rows = data.rows(name)
    kinds = {period: periods.frequency(period) for period in rows["period"].unique()}
    found = []
    for _, part in rows.groupby(rows["period"].map(kinds)):
        frame = part.pivot(index="period", columns="geo", values="value")
        frame = frame.set_axis(periods.index(frame.index))
        found.append(frame.reindex(pd.period_range(frame.index.min(), frame.index.max())))
    return sorted(found, key=lambda frame: -frame.size)


def _series(data: Dataset, sources: Sources, name: str) -> Holding:
    rows = data.rows(name)
    credits = credits_by_place(data.sources, name, rows)
    ends = sorted(rows.groupby("geo")["period"].max())
    last = ends[len(ends) // 2]
    source = sources.series.get(name)
    expected = expand(source.places) if source else set()
    return Holding(
        name,
        present=True,
        provider=", ".join(dict.fromkeys(", ".join(credits["provider"]).split(", "))) or OWN,
        unit=credits["unit"].mode()[0] or (CATALOGUE[name].unit if name in CATALOGUE else ""),
        places=tuple(credits.index),
        first=rows["period"].min(),
        last=last,
        stale=not data.simulated and sources.is_stale(name, last),
        lacking=tuple(sorted(expected - {*credits.index, "EA"})),
    )


def _panels(data: Dataset, sources: Sources) -> Holding:
    if not data.panels:
        return Holding(PANELS)
    # One workbook stands for the release, since parsing them all takes a second or two.
    months = next(iter(data.panels.values())).sheets.data.dropna(how="all").index
    first, last = periods.labels(months[[0, -1]]) if len(months) else ("", "")
    return Holding(
        PANELS,
        present=True,
        provider=", ".join(data.providers([PANELS])),
        unit="each series its own",
        places=tuple(data.panels),
        first=first,
        last=last,
        stale=bool(last) and not data.simulated and sources.is_stale(PANELS, last),
    )


def _boundaries(data: Dataset, name: str) -> Holding:
    try:
        shapes = data.boundaries(name)["features"]
    except DataError as error:
        return Holding(name, problem="" if str(error).startswith("The data has no") else str(error))
    codes = tuple(str(shape["properties"]["NUTS_ID"]) for shape in shapes)
    provider = "Natural Earth, schematic" if data.simulated else "Eurostat (GISCO)"
    return Holding(name, present=True, provider=provider, places=codes)
