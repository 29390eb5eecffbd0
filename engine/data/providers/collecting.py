"""Get one source: try its attempts in turn, and keep the best answer for each place."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

import pandas as pd

from engine import periods
from engine.data.boundaries import boundaries_in
from engine.data.bundles import Bundle, panels_in
from engine.data.catalogue import CATALOGUE
from engine.data.contents import PANELS
from engine.data.fitting import fit
from engine.data.providers.client import Failure, Fault
from engine.data.providers.replies import Replies
from engine.data.providers.sources import Attempt, Provider, Request, Sources, expand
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


@dataclass
class Harvest:
    """What a source gave."""

    pieces: dict[str, Piece] = field(default_factory=dict)
    bundle: Bundle = field(default_factory=dict)
    version: str = ""
    published: str = ""
    failures: list[Failure] = field(default_factory=list)


@dataclass(frozen=True)
class Collector:
    """With `probing`, sources are asked for their last observation only."""

    sources: Sources
    replies: Replies
    probing: bool = False

    def collect(self, name: str) -> Harvest:
        """A series, the panels or boundaries. Failures are listed, not raised."""
        source, harvest = self.sources.series[name], Harvest()
        wanted = expand(source.places)
        for attempt in source.attempts:
            scope = expand(attempt.places) or wanted
            needed = scope - expand(source.excused) or set(harvest.pieces)
            pieces = [harvest.pieces.get(geo) for geo in needed]
            settled = [piece and all(self._merit(name, piece)[:2]) for piece in pieces]
            # Regions have no list to check against: any fresh answer is the whole answer.
            if harvest.bundle or harvest.version or (settled and (all if wanted else any)(settled)):
                continue
            try:
                if name not in CATALOGUE:
                    self._first(attempt, attempt, partial(self._whole, name, harvest))
                    continue
                for geo, piece in self._pieces(name, attempt, scope).items():
                    rivals = filter(None, [harvest.pieces.get(geo), piece])
                    harvest.pieces[geo] = max(rivals, key=partial(self._merit, name))
            except Failure as failure:
                harvest.failures.append(failure)
        return harvest

    def _merit(self, name: str, piece: Piece) -> tuple[bool, bool, str]:
        """Up to date; long enough; and among stale ones, the latest. Ties go to the earlier."""
        since = self.sources.series[name].since
        fresh = not self.sources.is_stale(name, piece.last)
        long = self.probing or since is None or int(piece.first[:4]) <= since
        return fresh, long, "" if fresh else piece.last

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

    def _pieces(self, name: str, attempt: Attempt, scope: set[str]) -> dict[str, Piece]:
        read = partial(self._read, attempt, scope)
        reading = self._first(attempt, attempt, read)
        if attempt.gaps:
            filling = self._first(attempt, attempt.gaps, read).rows
            filling = filling.assign(value=filling["value"] + attempt.gaps.shift)
            rows = pd.concat([reading.rows, filling]).drop_duplicates(["geo", "period"])
            reading = replace(reading, rows=rows.sort_values(["geo", "period"], ignore_index=True))
        try:
            rows = reading.rows if self.probing else _shaped(name, attempt, reading)
        except DataError as error:
            raise Failure("wrong format", getattr(error, "problem", str(error))) from None
        provider = self.sources.providers[attempt.provider].name
        pieces = {}
        for geo, part in rows.groupby("geo"):
            membership = f"Euro area: {reading.aggregate}" * (
                geo == "EA" and bool(reading.aggregate)
            )
            credit = [
                provider,
                attempt.title,
                attempt.unit,
                ". ".join(filter(None, [attempt.note, membership])),
            ]
            pieces[geo] = Piece(part, credit, part["period"].iloc[0], part["period"].iloc[-1])
        return pieces

    def _read(self, attempt: Attempt, scope: set[str], provider: Provider, url: str) -> Reading:
        choices = {"unknown": "skip", "decimal": "point", **attempt.choose}
        reading = interpret(open_table(self.replies.get(provider, url), choices), choices)
        rows = reading.rows.replace({"geo": {"": "EA"}})
        if attempt.positive:  # the OECD sends zero for some unpublished index values
            rows = rows[rows["value"] > 0]
        if (rows := rows[rows["geo"].isin(scope)] if scope else rows).empty:
            raise NoValues(f"The reply of {provider.name} has none of the places asked for.")
        return replace(reading, rows=rows.assign(value=rows["value"] + attempt.shift))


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
