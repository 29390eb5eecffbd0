"""A data folder's vintages: what it held after each download, import, undo and edit.

The history is a record beside the data, which never depends on it. What has not been recorded yet
(by an earlier release, a killed process, or in a read-only folder) is worked out from the layers.
"""

import logging
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Literal, NamedTuple

from engine.data import history_files, layers
from engine.data.contents import Contents
from engine.data.folder import Stack, check_folder, current_stack, read_folder
from engine.data.import_layers import all_imports
from engine.data.layer_files import layer_files
from engine.errors import DataError, SettingsError
from engine.wording import day_in_words

log = logging.getLogger(__name__)

Cause = Literal["download", "import", "undo", "files"]
WAIT_SECONDS = 120
_TICK = timedelta(microseconds=1)
_DAMAGE = (
    OSError, ValueError, KeyError, IndexError, TypeError, EOFError, NotImplementedError,
    zipfile.BadZipFile, zlib.error,
)  # fmt: skip
"""What reading a damaged vintage raises. zipfile takes a spoiled header for a method it lacks."""


@dataclass(frozen=True)
class Vintage:
    """The data from one change until the next."""

    time: datetime
    cause: Cause
    file: str = ""
    """The file that was imported, or whose import was undone."""

    @property
    def stamp(self) -> str:
        """The `as_of` that picks it."""
        return self.time.isoformat().replace("+00:00", "Z")


class _Stored(NamedTuple):
    number: int
    path: Path
    whole: bool
    digests: dict[str, str]


def moment_of(as_of: str | date) -> datetime:
    """A time in UTC. A day stands for its end."""
    if isinstance(as_of, str):
        text = as_of.strip()
        try:
            is_day = re.fullmatch(r"\d{4}-\d\d-\d\d|\d{8}", text)
            return moment_of(date.fromisoformat(text) if is_day else datetime.fromisoformat(text))
        except (ValueError, OverflowError):
            raise SettingsError(f"{text[:40]!r} is not a date; write it as 2026-03-31.") from None
    if not isinstance(as_of, datetime):
        return datetime.combine(as_of, time.max, UTC)
    return as_of.astimezone(UTC) if as_of.tzinfo else as_of.replace(tzinfo=UTC)


def vintage_at(vintages: Sequence[Vintage], as_of: str | date) -> Vintage:
    """The vintage that was in force at a date."""
    moment = moment_of(as_of)
    if not vintages:
        raise DataError("The data folder has never held any data.")
    if moment < (first := vintages[0].time):
        start = day_in_words(first)
        if first.date() == moment.date():
            start += f", {first:%H:%M:%S} UTC"
        raise DataError(
            f"There is no record of the data as of {day_in_words(moment)}: its history starts on "
            f"{start}."
        )
    return [vintage for vintage in vintages if vintage.time <= moment][-1]


class History:
    """A folder's vintages as they are now, oldest first. Only `record` writes."""

    def __init__(self, folder: Path, current: Contents | None = None) -> None:
        check_folder(folder)
        self._folder = folder
        self._stored: dict[Vintage, _Stored] = {}
        self._stacks: dict[Vintage, Stack] = {}
        self._digests: dict[Vintage, dict[str, str]] = {}
        self._read_records()
        self._stack = current_stack(folder)
        self._current = current or read_folder(folder, self._stack)
        self._add_layers()
        self._add_edits()

    @property
    def vintages(self) -> list[Vintage]:
        """The last is the data as it is."""
        return list(self._stacks)

    @property
    def unrecorded(self) -> list[Vintage]:
        """The vintages that are not on disk yet."""
        return [vintage for vintage in self._stacks if vintage not in self._stored]

    def contents(self, vintage: Vintage) -> Contents:
        """What the folder held."""
        contents = self._contents(vintage)
        if contents.empty:
            raise DataError(f"The data folder was empty from {day_in_words(vintage.time)}.")
        return contents

    def digests(self, vintage: Vintage) -> dict[str, str]:
        """A digest of each input, which for a recorded vintage needs no replay."""
        if vintage in self._stored:
            return self._stored[vintage].digests
        if vintage not in self._digests:
            self._digests[vintage] = history_files.digests(self._contents(vintage))
        return self._digests[vintage]

    def _contents(self, vintage: Vintage) -> Contents:
        if vintage == self.vintages[-1]:
            return self._current
        if vintage in self._stored:
            return self._replay(vintage)
        return read_folder(self._folder, self._stacks[vintage])

    def _replay(self, vintage: Vintage) -> Contents:
        if not self._stored[vintage].digests:
            return Contents()
        by_number = {stored.number: stored for stored in self._stored.values()}
        chain = [self._stored[vintage]]
        try:
            while not chain[-1].whole:
                chain.append(by_number[chain[-1].number - 1])
            return history_files.replay(stored.path for stored in reversed(chain))
        except _DAMAGE:
            raise DataError(
                f"The data as of {day_in_words(vintage.time)} cannot be restored: a file in "
                f"{self._folder / layers.HISTORY} is damaged or missing. Today's data is whole."
            ) from None

    def _write(self) -> None:
        """Store the unrecorded vintages. Each is renamed into place, so a kill loses nothing."""
        if not self.unrecorded:
            return
        parent = self._folder / layers.HISTORY
        parent.mkdir(exist_ok=True)
        before = Contents()
        for vintage, stored in list(self._stored.items())[-1:]:
            with suppress(DataError):  # after damage, start again with a whole vintage
                if stored.number + 1 == layers.next_number(parent):
                    before = self._replay(vintage)
        for vintage in self.unrecorded:
            after = self._contents(vintage)
            draft = parent / layers.UNFINISHED
            try:
                layers.write_file(draft, _packed(vintage, self._stacks[vintage], before, after))
                draft.replace(parent / f"{layers.next_number(parent):04d}{history_files.SUFFIX}")
            finally:
                draft.unlink(missing_ok=True)
            before = after

    def _read_records(self) -> None:
        paths = (self._folder / layers.HISTORY).glob(f"*{history_files.SUFFIX}")
        for path in sorted(paths, key=lambda path: (len(path.name), path.name)):
            with suppress(SettingsError, *_DAMAGE):
                entry, number = history_files.read_record(path), int(path.name.partition(".")[0])
                vintage = Vintage(moment_of(entry["time"]), entry["cause"], entry["file"])
                stored = _Stored(number, path, entry["whole"], entry["digests"])
                self._stacks[vintage] = Stack(entry["download"], tuple(entry["imports"]))
                self._stored[vintage] = stored

    def _add_layers(self) -> None:
        """A vintage for each download and import since the last one recorded."""
        last = self.vintages[-1] if self._stacks else None
        known = self._stacks[last] if last else Stack()
        stack = Stack(known.download, tuple(n for n in known.imports if n in self._stack.imports))
        downloads = layers.numbered(self._folder, layers.DOWNLOADS)
        imports = layers.numbered(self._folder, layers.IMPORTS)
        added = [path for path in downloads if int(path.name) > known.download]
        added += [path for path in imports if int(path.name) not in known.imports]
        made = {path: _made(path) for path in added}
        # Earlier releases deleted old downloads. The data of their time cannot be restored.
        kept = {0, *(int(path.name) for path in downloads)}
        lost = known.download not in kept or known.download + 1 < min(kept - {0}, default=0)
        edited = self._last_edit()
        if not (last or lost) and added and edited and edited < min(made.values()):
            self._add(Vintage(edited, "files"), stack)
        for path in sorted(added, key=made.__getitem__):
            if path in downloads:
                stack, lost = stack._replace(download=int(path.name)), False
                vintage = Vintage(made[path], "download")
            else:
                stack = stack._replace(imports=tuple(sorted([*stack.imports, int(path.name)])))
                vintage = Vintage(made[path], "import", _file_of(path))
            if not lost and (last is None or made[path] >= last.time):
                self._add(vintage, stack)

    def _add_edits(self) -> None:
        """A last vintage for any undo, or change to the analyst's own files."""
        last = self.vintages[-1] if self._stacks else None
        known = self._stacks[last] if last else Stack()
        if known == self._stack:
            if last and last not in self._stored:
                return
            held = self._stored[last].digests if last else {}
            if held == history_files.digests(self._current):
                return
        now, edited = layers.now(), self._last_edit()
        if undone := set(known.imports) - set(self._stack.imports):
            layer = all_imports(self._folder).get(max(undone))
            self._add(Vintage(now, "undo", _file_of(layer) if layer else ""), self._stack)
        elif edited and edited < now and (last is None or edited > last.time):
            self._add(Vintage(edited, "files"), self._stack)
        else:
            self._add(Vintage(now, "files"), self._stack)

    def _add(self, vintage: Vintage, stack: Stack) -> None:
        if self._stacks and vintage.time <= (last := self.vintages[-1].time):
            vintage = Vintage(last + _TICK, vintage.cause, vintage.file)
        self._stacks[vintage] = stack

    def _last_edit(self) -> datetime | None:
        times = [path.stat().st_mtime for path in layer_files(self._folder)]
        return datetime.fromtimestamp(max(times), UTC) if times else None


def record(folder: Path, current: Contents | None = None) -> History:
    """The folder's history, with any change recorded first. A read-only folder is left alone."""
    history = History(folder, current)
    if not history.unrecorded or not (os.access(folder, os.W_OK) and folder.stat().st_mode & 0o222):
        return history
    try:
        with layers.writing(folder, layers.HISTORY, WAIT_SECONDS):
            History(folder)._write()  # read again, now that nobody else can change it
    except DataError as error:
        log.warning("The data's history was not recorded. %s", error)
        return history
    return History(folder, current)


@contextmanager
def recording(folder: Path) -> Iterator[None]:
    """Record the data before and after a change to its layers."""
    with layers.writing(folder, layers.HISTORY, WAIT_SECONDS):
        History(folder)._write()
        yield
        try:
            History(folder)._write()
        except OSError as error:  # the change is made, and the next look will record it
            log.warning("The data's history was not recorded: %s.", error.strerror)


def snapshot(contents: Contents, stamp: str) -> dict[str, bytes]:
    """The files of a folder that holds this one vintage, to send to a worker."""
    vintage = Vintage(moment_of(stamp), "files")
    name = f"{layers.HISTORY}/0001{history_files.SUFFIX}"
    return {name: _packed(vintage, Stack(), Contents(), contents)}


def _packed(vintage: Vintage, stack: Stack, before: Contents, after: Contents) -> bytes:
    entry = {
        "time": vintage.time.isoformat(),
        "cause": vintage.cause,
        "file": vintage.file,
        "whole": before.empty,
        **stack._asdict(),
    }
    return history_files.pack(before, after, entry)


def _made(layer: Path) -> datetime:
    try:
        return moment_of(str(layers.read_record(layer).get("time")))
    except SettingsError:
        return datetime.fromtimestamp(layer.stat().st_mtime, UTC)


def _file_of(layer: Path) -> str:
    return str(layers.read_record(layer).get("file", ""))
