"""Providers and the sources of each series, from our TOML files and the user's corrections."""

import os
import tomllib
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from engine import countries, periods
from engine.data.catalogue import CATALOGUE
from engine.data.contents import BOUNDARIES, PANELS
from engine.errors import SettingsError

_OECD = "AT,AU,BE,CA,CH,DE,DK,EL,ES,FI,FR,IE,IT,JP,NL,NO,NZ,PT,SE,UK,US"
_GROUPS = {"members": countries.GROUPS["EA"], "oecd": tuple(_OECD.split(",")), "regions": ()}
USUAL_AGE = {"M": 6, "Q": 9, "Y": 40}
"""Months after a series' last period by which a newer one should have appeared."""


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Request(_Record):
    """What to ask a provider for."""

    dataset: str
    version: str = "1.0"
    key: str = ""
    shift: float = 0


class Provider(_Record):
    """A publisher and its service."""

    name: str
    terms: str = ""
    addresses: tuple[str, ...] = Field(min_length=1)
    probe: tuple[str, ...] = ()
    queue: str = ""
    page: str = ""
    accept: str = "*/*"
    paced: bool = False
    anonymous: bool = False

    def urls(self, request: Request, *, probing: bool = False) -> list[str]:
        """The addresses that answer a request, the preferred first."""
        parts = request.key.split(".")
        fields = {
            "{dataset}": request.dataset,
            "{version}": request.version,
            "{key}": ".".join(part.rpartition("=")[2] for part in parts),
            "{filters}": "&".join(part for part in parts if not part.endswith("=")),
        }
        urls = []
        for place, url in enumerate(self.addresses):
            for name, text in fields.items():
                url = url.replace(name, text)
            urls.append(url + self.probe[place] if probing and place < len(self.probe) else url)
        return urls


class Attempt(Request):
    """One way to get a series."""

    provider: str
    unit: str = ""
    note: str = ""
    places: str = ""
    choose: dict[str, str] = {}
    gaps: Request | None = None
    levels: Request | None = None
    nuts: int | None = None
    stopgap: bool = False
    positive: bool = False
    window: int = Field(1, ge=1)

    @property
    def title(self) -> str:
        """The dataset and key, as the provider's own site would find them."""
        return f"{self.dataset} {self.key.removesuffix('.geo=')}".strip()


class Source(_Record):
    """The ways to get a series, and what a whole answer has."""

    attempts: tuple[Attempt, ...] = Field(alias="from")
    places: str = "EA"
    excused: str = ""
    since: int | None = None
    max_age: int | None = None
    long_over_fresh: int = 0
    follows: str = ""


class Sources(NamedTuple):
    """Providers and sources, each by name."""

    providers: dict[str, Provider]
    series: dict[str, Source]

    def is_stale(self, series: str, period: str) -> bool:
        """Whether a series that ends in `period` is overdue, or has been discontinued."""
        limit = self.series[series].max_age if series in self.series else None
        return age(period) > (limit or USUAL_AGE[periods.frequency(period[:7])])


def age(period: str) -> int:
    """Whole months since a period ended, the present one included."""
    last = periods.parse(period[:7]).asfreq("M", "end")
    return int(pd.Period(date.today(), "M").ordinal - last.ordinal)


def expand(places: str) -> set[str]:
    """The codes in a list of codes and groups."""
    return {geo for name in filter(None, places.split(",")) for geo in _GROUPS.get(name, (name,))}


def load_sources() -> Sources:
    """Ours, with the entries of the file `EUROLENS_SOURCES` in place of those of the same name."""
    ours = files("engine.data.providers")
    providers: dict[str, Any] = tomllib.loads((ours / "providers.toml").read_text("utf-8"))
    series: dict[str, Any] = tomllib.loads((ours / "sources.toml").read_text("utf-8"))
    path = os.environ.get("EUROLENS_SOURCES")
    try:
        given = tomllib.loads(Path(path).read_text("utf-8-sig")) if path else {}
        for name, changes in given.pop("providers", {}).items():
            providers[name] = {**providers.get(name, {}), **changes}
        found = Sources(
            {name: Provider(**entry) for name, entry in providers.items()},
            {name: Source(**entry) for name, entry in (series | given).items()},
        )
        for name, source in found.series.items():
            if name not in (*CATALOGUE, PANELS, *BOUNDARIES):
                raise ValueError(f"there is no series {name!r}")
            if unknown := {attempt.provider for attempt in source.attempts} - providers.keys():
                raise ValueError(f"there is no provider {unknown.pop()!r}")
    except (OSError, ValueError, TypeError, AttributeError) as error:
        reason = str(error)
        if isinstance(error, ValidationError):
            first = error.errors()[0]
            reason = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
        raise SettingsError(f"EUROLENS_SOURCES ({path}) cannot be used: {reason}.") from None
    return Sources(found.providers, {k: v for k, v in found.series.items() if v.attempts})
