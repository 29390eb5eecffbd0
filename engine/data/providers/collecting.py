"""Get one source: try its attempts in turn, and keep the best answer for each place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar

import pandas as pd

from engine import periods
from engine.data.boundaries import boundaries_in
from engine.data.bundles import Bundle, panels_in
from engine.data.catalogue import CATALOGUE
from engine.data.contents import PANELS
from engine.data.fitting import fit
from engine.data.providers import ameco
from engine.data.providers.client import Failure, Fault
from engine.data.providers.replies import Replies
from engine.data.providers.sources import Attempt, Provider, Request, Sources, age, expand
from engine.data.readers import NoValues, Reading, interpret, open_table
from engine.data.readers.packing import unzipped
from engine.data.transforms import average_to, tidy
from engine.errors import DataError

T = TypeVar("T")


class Piece(NamedTuple):
    """One place's values, and their provider, dataset, unit and note."""

    rows: pd.DataFrame
    credit: list[str]
    first: str
    last: str
    unfilled: bool
    """The request for its gaps failed."""


class Merit(NamedTuple):
    """What makes one answer better than another, the weightiest first."""

    recent: bool
    """Up to date, or no older than its source accepts for a longer history."""
    long: bool
    fresh: bool
    last_if_stale: str
    years_if_short: int


@dataclass
class Harvest:
    """What a source gave."""

    pieces: dict[str, Piece] = field(default_factory=dict)
    bundle: Bundle = field(default_factory=dict)
    version: str = ""
    published: str = ""
    nuts: int | None = None
    failures: list[Failure] = field(default_factory=list)


@dataclass(frozen=True)
class Collector:
    """With `probing`, sources are asked for their last observation only."""

    sources: Sources
    replies: Replies
    probing: bool = False
    held: Mapping[str, Attempt] = field(default_factory=dict)
    """By series: where the download in force has it from."""
    _nuts: dict[str, int | None] = field(default_factory=dict)

    def collect(self, name: str) -> Harvest:
        """A series, the panels or boundaries. Failures are listed, not raised."""
        source, harvest = self.sources.series[name], Harvest()
        wanted = expand(source.places)
        for attempt in self._attempts(name):
            scope = expand(attempt.places) or wanted
            needed = scope - expand(source.excused) or set(harvest.pieces)
            pieces = [harvest.pieces.get(geo) for geo in needed]
            settled = [piece and all(self._merit(name, piece)[:3]) for piece in pieces]
            # Regions have no list to check against: any fresh answer is the whole answer.
            if harvest.bundle or harvest.version or (settled and (all if wanted else any)(settled)):
                continue
            try:
                if name not in CATALOGUE:
                    self._first(attempt, attempt, partial(self._whole, name, harvest))
                elif harvest.nuts in (None, attempt.nuts):  # two NUTS versions are never mixed
                    for geo, piece in self._pieces(name, attempt, scope, harvest.failures).items():
                        rivals = filter(None, [harvest.pieces.get(geo), piece])
                        harvest.pieces[geo] = max(rivals, key=partial(self._merit, name))
                    harvest.nuts = self._nuts[name] = attempt.nuts
            except Failure as failure:
                harvest.failures.append(failure)
        return harvest

    def _attempts(self, name: str) -> list[Attempt]:
        """Those for its leader's NUTS version. A stopgap never displaces a better download."""
        source = self.sources.series[name]
        attempts = list(source.attempts)
        if name in self.held and not self.held[name].stopgap:
            attempts = [attempt for attempt in attempts if not attempt.stopgap]
        leader = self.held.get(source.follows)
        nuts = self._nuts.get(source.follows, leader.nuts if leader else None)
        return (
            [attempt for attempt in attempts if attempt.nuts in (None, nuts)] if nuts else attempts
        )

    def _merit(self, name: str, piece: Piece) -> Merit:
        """Ties go to the earlier attempt."""
        source, first_year = self.sources.series[name], int(piece.first[:4])
        fresh = not self.sources.is_stale(name, piece.last)
        long = self.probing or source.since is None or first_year <= source.since
        return Merit(
            recent=fresh or age(piece.last) <= source.long_over_fresh,
            long=long,
            fresh=fresh,
            last_if_stale="" if fresh else piece.last,
            years_if_short=0 if long else date.today().year - first_year,
        )

    def _first(self, attempt: Attempt, request: Request, use: Callable[[Provider, str], T]) -> T:
        """`use` on the first of the provider's addresses that works."""
        provider, failures = self.sources.providers[attempt.provider], []
        for url in provider.urls(request, probing=self.probing):
            try:
                return use(provider, url)
            except Failure as failure:
                failures.append(failure)
            except DataError as error:
                fault: Fault = "empty" if isinstance(error, NoValues) else "wrong format"
                failures.append(Failure(fault, getattr(error, "problem", str(error))))
        raise failures[0]

    def _whole(self, name: str, harvest: Harvest, provider: Provider, url: str) -> None:
        if name == PANELS:
            release = self.replies.release(provider, url)
            if not self.probing:
                harvest.bundle = panels_in(self.replies.archive(provider, release))
                if not harvest.bundle:
                    raise DataError("The release holds no workbooks like DEdata.xlsx.")
            harvest.version, harvest.published = release.version, release.published
            return
        bundle = boundaries_in(unzipped(self.replies.get(provider, url)))
        if f"{name}.geojson" not in bundle:
            raise DataError(f"The reply of {provider.name} is not GeoJSON of {name}.")
        harvest.bundle = bundle

    def _pieces(
        self, name: str, attempt: Attempt, scope: set[str], failures: list[Failure]
    ) -> dict[str, Piece]:
        read = partial(self._read, attempt, scope)
        reading, unfilled = self._first(attempt, attempt, read), False
        if attempt.gaps:
            try:
                filling = self._first(attempt, attempt.gaps, read).rows
                reading = replace(reading, rows=filled(reading.rows, filling, attempt.gaps.shift))
            except Failure as failure:
                failures.append(failure)
                unfilled = True
        if attempt.levels and not self.probing:
            levels = self._first(attempt, attempt.levels, read).rows
            reading = replace(reading, rows=_scaled(reading.rows, levels))
        try:
            rows = reading.rows if self.probing else _shaped(name, attempt, reading)
        except DataError as error:
            raise Failure("wrong format", getattr(error, "problem", str(error))) from None
        provider = self.sources.providers[attempt.provider].name
        pieces = {}
        for geo, part in rows.groupby("geo"):
            notes = [attempt.note, f"NUTS {attempt.nuts}" if attempt.nuts else ""]
            if geo == "EA" and reading.aggregate:
                notes.append(f"Euro area: {reading.aggregate}")
            credit = [provider, attempt.title, attempt.unit, ". ".join(filter(None, notes))]
            first, last = part["period"].iloc[[0, -1]]
            pieces[geo] = Piece(part, credit, first, last, unfilled)
        return pieces

    def _read(self, attempt: Attempt, scope: set[str], provider: Provider, url: str) -> Reading:
        choices = {"unknown": "skip", "decimal": "point", **attempt.choose}
        reply = self.replies.get(provider, url)
        if attempt.provider == "ameco":
            reply = ameco.variable(reply, attempt.dataset, attempt.key)
        reading = interpret(open_table(reply, choices), choices)
        rows = reading.rows.replace({"geo": {"": "EA"}})
        if attempt.positive:  # the OECD sends zero for some unpublished index values
            rows = rows[rows["value"] > 0]
        if (rows := rows[rows["geo"].isin(scope)] if scope else rows).empty:
            raise NoValues(f"The reply of {provider.name} has none of the places asked for.")
        return replace(reading, rows=rows.assign(value=rows["value"] + attempt.shift))


def filled(rows: pd.DataFrame, filling: pd.DataFrame, shift: float = 0) -> pd.DataFrame:
    """Rows, with another table's values for the places and periods that they lack."""
    joined = pd.concat([rows, filling.assign(value=filling["value"] + shift)])
    return joined.drop_duplicates(["geo", "period"]).sort_values(
        ["geo", "period"], ignore_index=True
    )


def _scaled(index: pd.DataFrame, levels: pd.DataFrame) -> pd.DataFrame:
    """An index of volume as money: times the level in its base period, in which all are 100."""
    base = (index["value"] - 100).abs().groupby(index["period"]).median().idxmin()
    level = index["geo"].map(levels[levels["period"] == base].set_index("geo")["value"])
    return index.assign(value=index["value"] * level / 100).dropna(subset="value")


def _shaped(name: str, attempt: Attempt, reading: Reading) -> pd.DataFrame:
    """A reply's rows at the catalogue's frequency."""
    rows = fit(reading, name, {}, [])
    usual = CATALOGUE[name].frequency
    kinds = {periods.frequency(period) for period in rows["period"].unique()}
    if kinds == {usual} and attempt.window == 1:
        return rows
    if len(kinds) > 1 or periods.PER_YEAR[kinds.pop()] < periods.PER_YEAR[usual]:
        raise DataError(f"{reading.name} is not {periods.FREQUENCY_WORDS[usual]}.")
    frame = rows.pivot(index="period", columns="geo", values="value")
    frame = average_to(frame.set_axis(periods.index(frame.index)), usual)
    frame = frame.reindex(pd.period_range(frame.index.min(), frame.index.max()))
    return tidy(frame.rolling(attempt.window).mean() if attempt.window > 1 else frame)
