"""Add an import to a data folder, list the imports, and undo one."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from engine import periods
from engine.data import import_layers, layers
from engine.data.catalogue import describe
from engine.data.contents import Contents
from engine.data.folder import check_folder, read_folder
from engine.data.history import recording
from engine.data.import_layers import ImportedFile, ImportReader
from engine.data.importing import Proposal
from engine.errors import DataError

FEWEST_TO_SHARE = 500
"""A file with fewer values is stored whole, even if it repeats an earlier import."""
LONGEST_CHAIN = 100
"""After so many differences in a row, a file is stored whole again."""
WAIT_SECONDS = 60


class Import(NamedTuple):
    """An import that is in force."""

    number: int
    time: str
    file: str
    summary: str
    merge: bool


def commit(folder: Path, proposal: Proposal, *, merge: bool = False) -> Import:
    """Add a file's own values above everything that is there.

    With `merge`, whatever lies below shows in the periods that the file lacks.
    """
    contents, files = proposal.contents, dict(proposal.bundle)
    merge = merge and bool(contents.series)
    record: dict[str, object] = {
        "file": proposal.file.name,
        "sha256": hashlib.sha256(proposal.file.content).hexdigest(),
        "summary": proposal.summary(),
        "series": sorted(contents.series),
    }
    with layers.writing(folder, layers.IMPORTS, WAIT_SECONDS), recording(folder):
        if merge:
            _check_merge(contents, read_folder(folder))
        imported = ImportedFile.of(contents)
        base, earlier = _base(folder, imported)
        if merge or base:
            rows = import_layers.difference(imported.values, earlier.values)
            files[layers.ROWS] = import_layers.as_csv(rows)
            sources = contents.sources.to_numpy().tolist()
            record |= {"merge": merge, "base": base, "sources": sources}
            contents = Contents()
        layer = layers.add_layer(folder, layers.IMPORTS, contents, files, record)
    return _described(layer)


def history(folder: Path) -> list[Import]:
    """The imports in force, oldest first."""
    return [_described(layer) for layer in layers.numbered(folder, layers.IMPORTS)]


def undo(folder: Path, number: int | None = None) -> Import:
    """Set aside an import, by default the latest, as if it had never been made."""
    check_folder(folder)
    _in_force(folder, number)  # so that a mistake leaves no lock file behind
    with layers.writing(folder, layers.IMPORTS, WAIT_SECONDS):
        layer = _in_force(folder, number)
        undone = _described(layer)
        if copy := _later_copy(folder, undone.number):
            raise DataError(
                f"Import {undone.number} ({undone.file}) cannot be undone cleanly: an earlier "
                f"version of Eurolens copied its values into the merge of {copy.file} (import "
                f"{copy.number}). Undo that merge first, then this import, and merge again."
            )
        with recording(folder):
            layer.rename(layer.with_suffix(layers.UNDONE))
    return undone


def _in_force(folder: Path, number: int | None) -> Path:
    found = [p for p in layers.numbered(folder, layers.IMPORTS) if number in (None, int(p.name))]
    if not found:
        which = "import" if number is None else f"import {number}"
        raise DataError(f"{folder} has no {which} to undo.")
    return found[-1]


def _check_merge(new: Contents, present: Contents) -> None:
    for name, rows in new.series.items():
        if name in present.spoiled:
            raise DataError(present.spoiled[name])
        if (old := present.series.get(name)) is None:
            continue
        places = set(rows["geo"])
        kinds = {
            (geo, periods.frequency(period))
            for part in (rows, old[old["geo"].isin(places)])
            for geo, period in zip(part["geo"].tolist(), part["period"].tolist(), strict=True)
        }
        if len(kinds) > len(places):
            raise DataError(f"{describe(name)} has another frequency here, so they cannot merge.")


def _base(folder: Path, new: ImportedFile) -> tuple[int | None, ImportedFile]:
    """The latest import of the same series, if the new file repeats most of it."""
    size = sum(map(len, new.values.values()))
    names = sorted({name for name, _ in new.values})
    alike = [
        int(layer.name)
        for layer in layers.numbered(folder, layers.IMPORTS)
        if layers.read_record(layer).get("series") == names
    ]
    if alike and size >= FEWEST_TO_SHARE:
        earlier = ImportReader(folder)[alike[-1]]
        sound = not (earlier.rest and (earlier.rest.spoiled or earlier.rest.unread))
        differing = len(import_layers.difference(new.values, earlier.values))
        if sound and earlier.depth < LONGEST_CHAIN and 2 * differing < size:
            return alike[-1], earlier
    return None, ImportedFile()


def _later_copy(folder: Path, number: int) -> Import | None:
    """A later merge of format 1, which holds a copy of whatever was in force for its places."""
    reader = ImportReader(folder)
    showing = set(reader[number].values)
    for later in history(folder):
        if later.number > number and not later.merge:
            imported = reader[later.number]
            covered = showing & imported.values.keys()
            if any(imported.credit(key)[-1].endswith(import_layers.MERGED) for key in covered):
                return later
            showing -= covered
    return None


def _described(layer: Path) -> Import:
    record = layers.read_record(layer)
    time, file, summary = (str(record.get(key, "")) for key in ("time", "file", "summary"))
    return Import(int(layer.name), time, file, summary, bool(record.get("merge")))
