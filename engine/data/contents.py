"""What a data folder holds, and how one layer of it covers another."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from engine.data.panel import Panel

COLUMNS = ["series", "geo", "period", "value"]
SOURCE_COLUMNS = ["series", "geo", "provider", "dataset", "unit", "note"]
CREDIT = SOURCE_COLUMNS[2:]
PANELS = "ea-md-qd"
BOUNDARIES = ("nuts0", "nuts2")
OWN = "Own data"


@dataclass
class Contents:
    """Everything that a dataset holds, wherever it came from."""

    series: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By name: the columns geo, period and value."""
    sources: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=SOURCE_COLUMNS))
    panels: dict[str, Panel] = field(default_factory=dict)
    boundaries: dict[str, bytes] = field(default_factory=dict)
    """GeoJSON by level (`nuts0`, `nuts2`)."""
    spoiled: dict[str, str] = field(default_factory=dict)
    """By series: why it cannot be trusted."""
    unread: list[str] = field(default_factory=list)
    """Why whole files could not be read."""
    remarks: list[str] = field(default_factory=list)
    """What was left out or assumed in files that could be read."""

    @property
    def empty(self) -> bool:
        """Whether it holds no input at all, not even a malformed one."""
        return not (self.series or self.panels or self.boundaries or self.spoiled)

    def tidy(self) -> pd.DataFrame:
        """Every series in one table."""
        if not self.series:
            return pd.DataFrame(columns=COLUMNS).astype("str").astype({"value": float})
        joined = pd.concat(self.series, names=["series"]).reset_index("series")
        return joined[COLUMNS].reset_index(drop=True)

    def put(self, name: str, rows: pd.DataFrame, credits: pd.DataFrame) -> None:
        """Replace a series for the places in `rows`. `credits` has a row for each, by geo."""
        if name in self.series:
            old = self.series[name]
            kept = old[~old["geo"].isin(rows["geo"].unique())]
            before = credits_by_place(self.sources, name, kept)
            rows = pd.concat([kept, rows]).sort_values(["geo", "period"], ignore_index=True)
            credits = pd.concat([before, credits]).sort_index()
        self.series[name] = rows
        by_place = dict(zip(credits.index, map(tuple, credits.to_numpy()), strict=True))
        listed = source_rows(name, by_place)
        others = self.sources[self.sources["series"] != name].to_numpy().tolist()
        self.sources = pd.DataFrame(others + listed, columns=SOURCE_COLUMNS)

    def cover_with(self, upper: "Contents") -> None:
        """Let `upper` take precedence, for whole places: levels are never spliced in time."""
        added = upper.sources[~upper.sources["series"].isin(list(self.series))]
        for name, rows in upper.series.items():
            if name in self.series:
                self.put(name, rows, credits_by_place(upper.sources, name, rows))
            else:
                self.series[name] = rows
        others = self.sources[~self.sources["series"].isin(added["series"])]
        self.sources = pd.concat([others, added], ignore_index=True)
        self.panels |= upper.panels
        self.boundaries |= upper.boundaries
        self.spoiled |= upper.spoiled
        self.unread += upper.unread
        self.remarks += upper.remarks
        for name in self.spoiled:
            self.series.pop(name, None)


def digest_of(rows: pd.DataFrame) -> str:
    """A digest of a series' values, in whatever order they stand."""
    hashes = pd.util.hash_pandas_object(rows[COLUMNS[1:]], index=False)
    return hashlib.sha256(hashes.sort_values().to_numpy().tobytes()).hexdigest()[:16]


def source_rows(name: str, credits: Mapping[str, tuple[str, ...]]) -> list[tuple[str, ...]]:
    """A series' rows in `sources.csv`: its usual credit, then the places that have another."""
    usual = Counter(credits.values()).most_common(1)[0][0]
    others = [(name, geo, *credit) for geo, credit in credits.items() if credit != usual]
    return [(name, "", *usual), *others]


def credits_by_place(sources: pd.DataFrame, name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Provider, dataset, unit and note for each place in a series' rows."""
    listed = sources[sources["series"] == name]
    by_geo = dict(zip(listed["geo"], listed[CREDIT].to_numpy().tolist(), strict=True))
    usual = by_geo.get("", [OWN, "", "", ""])
    geos = rows["geo"].unique().tolist()
    return pd.DataFrame([by_geo.get(geo, usual) for geo in geos], index=geos, columns=CREDIT)


def same_credit(rows: pd.DataFrame, *credit: str) -> pd.DataFrame:
    """One provider, dataset, unit and note for every place. None can start a formula in Excel."""
    texts = [" ".join(text.split()).lstrip("=+-@ ") for text in credit]
    geos = rows["geo"].unique().tolist()
    return pd.DataFrame([texts] * len(geos), index=geos, columns=CREDIT)
