"""The data that the models run on."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from engine import periods
from engine.data.catalogue import describe
from engine.data.contents import PANELS, Contents, digest_of
from engine.data.folder import data_files, read_folder
from engine.data.history import History, vintage_at
from engine.data.panel import Panel
from engine.data.transforms import average_to
from engine.errors import DataError

_COPIED_FROM = {"datasets/gold-prices": "World Bank"}
"""Who is credited where a folder names a copy as its provider."""
_FRAMES_KEPT = 256
"""Pivoting a series anew would take a third of a chart's redraw."""


class Dataset:
    """Series, panels and boundaries. Get one from `Dataset.open` or `demo.economy`."""

    def __init__(
        self, contents: Contents, *, simulated: bool = False, folder: Path | None = None
    ) -> None:
        self._contents = contents
        self._digests: dict[str, str] = {}
        self._boundaries: dict[str, dict[str, Any]] = {}
        self._frames: dict[tuple[Any, ...], pd.DataFrame] = {}
        self.simulated = simulated
        self.folder = folder

    @classmethod
    def open(cls, folder: str | Path, as_of: str | date | None = None) -> Self:
        """Read a data folder. Nothing is written.

        `as_of` gives the data as it stood at the end of a day (`2026-03-31`, in UTC) or at a time.
        """
        folder = Path(folder)
        if as_of is not None:
            history = History(folder)
            contents = history.contents(vintage_at(history.vintages, as_of))
            return cls(contents, folder=folder.absolute())
        contents = read_folder(folder)
        if not data_files(folder):
            empty = f"The data folder {folder} holds no CSV files or EA-MD-QD workbooks."
            raise DataError(" ".join([empty, *contents.unread]))
        return cls(contents, folder=folder.absolute())

    @property
    def contents(self) -> Contents:
        """Everything that it holds. Do not change it."""
        return self._contents

    @property
    def names(self) -> tuple[str, ...]:
        """The series that can be read."""
        return tuple(sorted(self._contents.series))

    @cached_property
    def sources(self) -> pd.DataFrame:
        """Where each series came from: the folder's `sources.csv`."""
        return self._contents.sources.replace({"provider": _COPIED_FROM})

    @property
    def panels(self) -> Mapping[str, Panel]:
        """The EA-MD-QD workbooks, by country."""
        return self._contents.panels

    @property
    def problems(self) -> tuple[str, ...]:
        """Malformed files and rows, each named in a sentence."""
        return (*self._contents.unread, *dict.fromkeys(self._contents.spoiled.values()))

    @property
    def remarks(self) -> tuple[str, ...]:
        """What was left out or assumed in files that could be read."""
        return tuple(self._contents.remarks)

    def has(self, series: str, geo: str | None = None) -> bool:
        """Whether a series is there. A malformed one is: reading it raises, and nothing is lost."""
        if series in self._contents.spoiled:
            return True
        rows = self._contents.series.get(series)
        return rows is not None and (geo is None or bool((rows["geo"] == geo).any()))

    def rows(self, series: str) -> pd.DataFrame:
        """A series as it was given: the columns geo, period and value."""
        if series in self._contents.spoiled:
            raise DataError(self._contents.spoiled[series])
        if series not in self._contents.series:
            raise DataError(
                " ".join([f"The data has no series {describe(series)}.", *self._contents.unread])
            )
        return self._contents.series[series].reset_index(drop=True)

    def wide(
        self,
        series: str,
        geos: Iterable[str] | None = None,
        frequency: periods.Frequency | None = None,
    ) -> pd.DataFrame:
        """A series with a row for every period (a PeriodIndex) and a column for each place.

        Places that lack the series have no column. With `frequency`, finer data is averaged
        over complete periods, and coarser data is an error.
        """
        key = series, None if geos is None else frozenset(geos), frequency
        if (frame := self._frames.get(key)) is None:
            if len(self._frames) >= _FRAMES_KEPT:
                self._frames.clear()
            frame = self._frames[key] = self._pivoted(*key)
        return frame.copy()

    def _pivoted(
        self, series: str, geos: frozenset[str] | None, frequency: periods.Frequency | None
    ) -> pd.DataFrame:
        rows = self.rows(series)
        if geos is not None:
            rows = rows[rows["geo"].isin(geos)]
        if rows.empty:
            return pd.DataFrame(index=pd.PeriodIndex([], freq=frequency or "M"))
        kinds = rows["period"].map({p: periods.frequency(p) for p in rows["period"].unique()})
        if frequency is None and kinds.nunique() > 1:
            raise DataError(f"{describe(series)} mixes frequencies. Keep one.")
        frames = []
        for kind, part in rows.groupby(kinds):
            if periods.PER_YEAR[kind] < periods.PER_YEAR[frequency or kind]:
                raise DataError(
                    f"{describe(series)} is {periods.FREQUENCY_WORDS[kind]} for "
                    f"{part['geo'].iloc[0]}, but {periods.FREQUENCY_WORDS[frequency or kind]} "
                    "values are needed."
                )
            frame = part.pivot(index="period", columns="geo", values="value")
            frame.index = periods.index(frame.index)
            frames.append(average_to(frame, frequency or kind))
        joined = pd.concat(frames, axis=1, sort=True)
        if joined.columns.has_duplicates:
            geo = joined.columns[joined.columns.duplicated()][0]
            raise DataError(f"{describe(series)} mixes frequencies for {geo}. Keep one.")
        every = pd.period_range(joined.index.min(), joined.index.max(), name="period")
        return joined.reindex(index=every, columns=sorted(joined.columns))

    def series(
        self, series: str, geo: str = "EA", frequency: periods.Frequency | None = None
    ) -> pd.Series:
        """One place's values, with a row for every period."""
        frame = self.wide(series, [geo], frequency)
        if geo not in frame:
            raise DataError(f"The data has no series {describe(series)} for {geo}.")
        return frame[geo].rename(series)

    def boundaries(self, level: str) -> dict[str, Any]:
        """GeoJSON of the countries (`nuts0`) or regions (`nuts2`), coded in `NUTS_ID`."""
        if level not in self._contents.boundaries:
            raise DataError(f"The data has no boundaries ({level}.geojson).")
        if level not in self._boundaries:
            try:
                parsed = json.loads(self._contents.boundaries[level])
                for feature in parsed["features"]:
                    feature["properties"]["NUTS_ID"], feature["geometry"]["coordinates"]
            except (ValueError, KeyError, TypeError):
                raise DataError(
                    f"{level}.geojson is not GeoJSON with a NUTS_ID for each shape."
                ) from None
            self._boundaries[level] = parsed
        return self._boundaries[level]

    def providers(self, inputs: Iterable[str]) -> tuple[str, ...]:
        """Who published these inputs, for a chart's source line."""
        if self.simulated:
            return ("Eurolens demo economy",)
        wanted = set(inputs)
        named = self.sources[self.sources["series"].isin(wanted & set(self.names))]
        found = [name.strip() for cell in named["provider"] for name in cell.split(",")]
        if PANELS in wanted and self.panels:
            found.append("EA-MD-QD (Barigozzi and Lissona)")
        return tuple(dict.fromkeys(filter(None, found)))

    def fingerprint(self, inputs: Iterable[str]) -> str:
        """A digest of these inputs alone, so that new data outdates only its readers."""
        parts = [f"{name}={self._digest(name)}" for name in sorted(inputs)]
        return hashlib.sha256(f"{self.simulated} {parts}".encode()).hexdigest()[:24]

    def _digest(self, name: str) -> str:
        if name not in self._digests:
            contents = self._contents
            if name == PANELS:
                content = str(sorted((geo, p.digest) for geo, p in self.panels.items())).encode()
            elif name in contents.series:
                content = digest_of(contents.series[name]).encode()
            else:
                content = contents.boundaries.get(name, contents.spoiled.get(name, "").encode())
            credited = str(self.providers([name])).encode()
            self._digests[name] = hashlib.sha256(content + credited).hexdigest()
        return self._digests[name]

    def __repr__(self) -> str:
        kind = "simulated " if self.simulated else ""
        return f"<Dataset: {len(self.names)} {kind}series, {len(self.panels)} panels>"
