"""Update a data folder from the providers, or only check which of them answer."""

import gzip
import hashlib
import logging
import queue
import shutil
import threading
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from engine import countries
from engine.data import layers
from engine.data.catalogue import CATALOGUE
from engine.data.contents import CREDIT, Contents
from engine.data.history import recording
from engine.data.layer_files import layer_files, read_layer
from engine.data.providers.client import Cancelled, Client, Failure, Timeouts
from engine.data.providers.collecting import Collector, Harvest, filled
from engine.data.providers.replies import Replies
from engine.data.providers.sources import Attempt, Sources, expand, load_sources
from engine.progress import Progress, silent, stage

log = logging.getLogger(__name__)

DOWNLOADS_KEPT = 2
"""The one in force, and the one before: a reader may still be in it, and it is a way back."""
TIMEOUTS = Timeouts()


class Outcome(NamedTuple):
    """How a source fared. `state` is ok, stale, incomplete, or the fault of its first address."""

    series: str
    provider: str
    state: str
    detail: str

    @property
    def answered(self) -> bool:
        """Whether it gave any data."""
        return self.state in ("ok", "stale", "incomplete")


def check(
    progress: Progress = silent, stop: threading.Event | None = None, timeouts: Timeouts = TIMEOUTS
) -> list[Outcome]:
    """Ask each source for its last observation. Nothing is written."""
    sources = load_sources()
    harvests, _ = _gather(sources, progress, stop or threading.Event(), timeouts, {}, probing=True)
    return [_outcome(sources, name, harvest) for name, harvest in harvests.items()]


def update(
    folder: Path,
    progress: Progress = silent,
    stop: threading.Event | None = None,
    timeouts: Timeouts = TIMEOUTS,
) -> list[Outcome]:
    """Download every source. Whatever fails keeps its values from the download before."""
    sources, stop = load_sources(), stop or threading.Event()
    with layers.writing(folder, layers.DOWNLOADS, timeout=0):
        contents, files = _previous(folder)
        held = _held(sources, contents)
        harvests, received = _gather(sources, stage(progress, 0, 0.95), stop, timeouts, held)
        outcomes = {name: _outcome(sources, name, harvest) for name, harvest in harvests.items()}
        if not any(outcome.answered for outcome in outcomes.values()):
            return list(outcomes.values())
        progress(0.95, "Writing the data folder")
        for name, harvest in harvests.items():
            if harvest.pieces and name in held and _supersedes(harvest, held[name]):
                del contents.series[name]
            files |= harvest.bundle
            if remark := _take(contents, name, harvest):
                outcomes[name] = outcomes[name]._replace(detail=f"{outcomes[name].detail} {remark}")
        replies = {url: hashlib.sha256(body).hexdigest() for url, body in received.items()}
        for url, body in received.items():
            files[f"replies/{replies[url]}.gz"] = gzip.compress(body, 1)
        if stop.is_set():
            raise Cancelled
        record = {"outcomes": [each._asdict() for each in outcomes.values()], "replies": replies}
        store_download(folder, contents, files, record)
    return list(outcomes.values())


def last_update(folder: Path) -> tuple[str, list[Outcome]]:
    """When the download in force was made, and how it went; nothing if there is none."""
    for layer in layers.numbered(folder, layers.DOWNLOADS)[-1:]:
        record = layers.read_record(layer)
        try:
            return str(record["time"]), [Outcome(**entry) for entry in record["outcomes"]]
        except (KeyError, TypeError):
            break
    return "", []


def verdict(outcomes: list[Outcome]) -> str:
    """An update or a check in a sentence."""
    answered = sum(outcome.answered for outcome in outcomes)
    flawed = answered - sum(outcome.state == "ok" for outcome in outcomes)
    doubts = f", {flawed} of them with old or missing values" if flawed else ""
    return f"{answered or 'None'} of {len(outcomes)} sources answered{doubts}."


def _gather(
    sources: Sources,
    progress: Progress,
    stop: threading.Event,
    timeouts: Timeouts,
    held: dict[str, Attempt],
    *,
    probing: bool = False,
) -> tuple[dict[str, Harvest], dict[str, bytes]]:
    """A thread for each provider. A cancel does not wait for one that hangs on a silent host."""
    halt = threading.Event()
    client = Client(timeouts, halt)
    collector = Collector(sources, Replies(client), probing, held)
    waiting = _queues(sources)
    done: queue.SimpleQueue[tuple[str, Harvest]] = queue.SimpleQueue()

    def work(names: list[str]) -> None:
        for name in names:
            try:
                done.put((name, collector.collect(name)))
            except Exception as error:
                if halt.is_set():
                    return
                log.exception("Could not download %s", name)
                failure = Failure("wrong format", f"The reply could not be read ({error!r}).")
                done.put((name, Harvest(failures=[failure])))

    harvests: dict[str, Harvest] = {}
    try:
        for names in waiting.values():
            threading.Thread(target=work, args=(names,), daemon=True).start()
        while len(harvests) < len(sources.series):
            busy = [
                sources.providers[p].name
                for p, names in waiting.items()
                if set(names) - harvests.keys()
            ]
            count = f"{len(harvests)} of {len(sources.series)} sources"
            progress(len(harvests) / len(sources.series), f"{count}; asking {', '.join(busy[:3])}")
            if stop.is_set():
                raise Cancelled
            try:
                name, harvests[name] = done.get(timeout=0.2)
            except queue.Empty:
                continue
    finally:
        halt.set()
        client.close()
    return {name: harvests[name] for name in sources.series}, collector.replies.received


def _queues(sources: Sources) -> dict[str, list[str]]:
    """The sources in the order of asking, by provider.

    Those with no other provider come first, in case this one tires of us. One that follows
    another's NUTS version waits in that one's queue.
    """

    def turn(name: str) -> tuple[bool, int]:
        source = sources.series[name]
        return bool(source.follows), len({attempt.provider for attempt in source.attempts})

    queues: dict[str, list[str]] = defaultdict(list)
    for name in sorted(sources.series, key=turn):
        source = sources.series[name]
        queues[sources.series.get(source.follows, source).attempts[0].provider].append(name)
    return queues


def _outcome(sources: Sources, name: str, harvest: Harvest) -> Outcome:
    source, pieces = sources.series[name], harvest.pieces
    providers = ", ".join(dict.fromkeys(piece.credit[0] for piece in pieces.values()))
    providers = providers or sources.providers[source.attempts[0].provider].name
    if not (pieces or harvest.bundle or harvest.version):
        failure = next(iter(harvest.failures), Failure("empty", "The reply has no whole period."))
        return Outcome(name, providers, failure.fault, str(failure))
    if name not in CATALOGUE:
        stale = bool(harvest.published) and sources.is_stale(name, harvest.published[:7])
        detail = f"Release {harvest.version}." if harvest.version else ""
        return Outcome(name, providers, "stale" if stale else "ok", detail)
    wanted = expand(source.places) - expand(source.excused)
    late = {geo for geo, piece in pieces.items() if sources.is_stale(name, piece.last)}
    stale = len(late) == len(pieces)
    late &= wanted
    absent = wanted - pieces.keys()
    details = [f"To {max(piece.last for piece in pieces.values())}."]
    if stale:
        details.append("That is older than it should be: the dataset may have been retired.")
    elif late:
        details.append(f"Overdue for {few_places(late)}.")
    if absent:
        details.append(f"Nothing for {few_places(absent)}.")
    if unfilled := any(piece.unfilled for piece in pieces.values()):
        details.append(f"Some earlier periods did not come: {harvest.failures[-1]}")
    elif harvest.failures:
        details.append(f"One way to it failed: {harvest.failures[0]}")
    state = "stale" if stale else "incomplete" if late or absent or unfilled else "ok"
    return Outcome(name, providers, state, " ".join(details))


def store_download(
    folder: Path, contents: Contents, files: dict[str, bytes], record: dict[str, Any]
) -> None:
    """Add a download. Old ones live on in the history, and only the latest keeps its replies."""
    with recording(folder):
        layers.add_layer(folder, layers.DOWNLOADS, contents, files, record)
    downloads = layers.numbered(folder, layers.DOWNLOADS)
    for old in [*downloads[:-DOWNLOADS_KEPT], *(layer / "replies" for layer in downloads[:-1])]:
        shutil.rmtree(old, ignore_errors=True)


def _previous(folder: Path) -> tuple[Contents, dict[str, bytes]]:
    """The series and the whole files of the download in force."""
    for layer in layers.numbered(folder, layers.DOWNLOADS)[-1:]:
        whole = [path for path in layer_files(layer) if path.suffix != ".csv"]
        files = {path.relative_to(layer).as_posix(): path.read_bytes() for path in whole}
        return read_layer(layer), files
    return Contents(), {}


def _held(sources: Sources, contents: Contents) -> dict[str, Attempt]:
    """By series: the attempt that the download in force came from; the first, if it is unknown."""
    titles = dict(zip(contents.sources["series"], contents.sources["dataset"], strict=True))
    held = {}
    for name in contents.series.keys() & sources.series.keys():
        attempts = sources.series[name].attempts
        held[name] = next(
            (each for each in attempts if each.title == titles.get(name)), attempts[0]
        )
    return held


def _supersedes(harvest: Harvest, held: Attempt) -> bool:
    """Whether the earlier regions must all go, as they would overlap or differ in their prices."""
    return harvest.nuts != held.nuts or held.stopgap


def _take(contents: Contents, name: str, harvest: Harvest) -> str:
    """Take each place's new values, unless they end earlier or have lost half of the history."""
    old = contents.series.get(name)
    if not harvest.pieces:
        return "The earlier download is kept." if old is not None else ""
    pieces = dict(harvest.pieces)
    for geo, piece in pieces.items():
        if piece.unfilled and old is not None:
            pieces[geo] = piece._replace(rows=filled(piece.rows, old[old["geo"] == geo]))
    spans = (
        {} if old is None else old.groupby("geo")["period"].agg(["max", "size"]).to_dict("index")
    )
    worse = {
        geo
        for geo, piece in pieces.items()
        if geo in spans
        and (piece.last < spans[geo]["max"] or 2 * len(piece.rows) < spans[geo]["size"])
    }
    if taken := {geo: piece for geo, piece in pieces.items() if geo not in worse}:
        rows = pd.concat([piece.rows for piece in taken.values()])
        rows = rows.sort_values(["geo", "period"], ignore_index=True)
        credits = [piece.credit for piece in taken.values()]
        contents.put(name, rows, pd.DataFrame(credits, index=list(taken), columns=CREDIT))
    kept = spans.keys() - taken.keys()
    return f"The earlier download has more for {few_places(kept)}, and is kept." if kept else ""


def few_places(geos: Iterable[str]) -> str:
    """Their names, or their number if they are many."""
    listed = sorted(geos)
    return countries.names(listed) if len(listed) <= 8 else f"{len(listed)} places"
