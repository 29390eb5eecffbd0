"""The parts of a data folder, its format version, and how a part is added in one step.

The latest download lies under the analyst's own files, and each import above them. Every layer is
laid out like a data folder. It is written under a hidden name and then renamed, so that a reader
sees all of it or nothing, and no existing file is ever changed.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from engine.data.contents import Contents
from engine.errors import DataError

FORMAT = 2
"""Version 2 adds imports that hold `ROWS`. A folder stays at version 1 until it has one."""
ROWS = "rows.csv"
MARK = "eurolens.json"
RECORD = "record.json"
DOWNLOADS, IMPORTS, HISTORY = "downloads", "imports", "history"
UNDONE = ".undone"
UNFINISHED = ".unfinished"


def now() -> datetime:
    """The time that a change is recorded under."""
    return datetime.now(UTC)


def format_problem(folder: Path) -> str | None:
    """Why this release cannot open the folder, if so. A folder with no mark is of version 1."""
    try:
        version = json.loads((folder / MARK).read_bytes())["format"]
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError):
        version = None
    if type(version) is not int or version < 1:
        return f'{folder / MARK} is damaged. It should read {{"format": {FORMAT}}}.'
    if version > FORMAT:
        return (
            f"The data folder {folder} has format version {version}, but this Eurolens reads only "
            f"up to version {FORMAT}. Upgrade Eurolens; the folder has not been changed."
        )
    return None


def numbered(folder: Path, kind: str) -> list[Path]:
    """The downloads or the imports in force, oldest first."""
    found = (path for path in (folder / kind).glob("*") if re.fullmatch(r"[0-9]+", path.name))
    return sorted((path for path in found if path.is_dir()), key=lambda path: int(path.name))


def read_record(layer: Path) -> dict[str, Any]:
    """What a layer says of itself. A damaged record is as good as none."""
    try:
        return dict(json.loads((layer / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


@contextmanager
def writing(folder: Path, kind: str, timeout: float = 10) -> Iterator[None]:
    """The sole right to add downloads, imports or vintages. It dies with its holder."""
    if problem := format_problem(folder):
        raise DataError(problem)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / f".{kind}.lock", timeout=timeout):
            yield
    except Timeout:
        raise DataError(f"Another update of {folder} is under way. Wait for it to end.") from None
    except OSError as error:
        raise DataError(
            f"Cannot write to the data folder {folder}: {error.strerror}. Its data is unchanged."
        ) from None


def add_layer(
    folder: Path, kind: str, contents: Contents, files: Mapping[str, bytes], record: dict[str, Any]
) -> Path:
    """Write series, further files and a record as the newest layer. Call it within `writing`."""
    dated = {"time": now().isoformat(), **record}
    everything = {**files, RECORD: json.dumps(dated, indent=1).encode()}
    if contents.series:
        everything["series.csv"] = contents.tidy().to_csv(index=False).encode()
        everything["sources.csv"] = contents.sources.to_csv(index=False).encode()
    (folder / kind).mkdir(exist_ok=True)  # fails if the folder has gone meanwhile
    draft = folder / kind / UNFINISHED
    shutil.rmtree(draft, ignore_errors=True)  # left by a run that was killed
    try:
        for name, content in everything.items():
            write_file(draft / name, content)
        if ROWS in files or not (folder / MARK).exists():
            version = FORMAT if ROWS in files else 1
            write_file(draft / MARK, json.dumps({"format": version}).encode() + b"\n")
            (draft / MARK).replace(folder / MARK)
        return draft.rename(draft.with_name(f"{next_number(draft.parent):04d}"))
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def next_number(parent: Path) -> int:
    """One more than the highest number that a name in this folder starts with."""
    taken = (re.match(r"[0-9]+", path.name) for path in parent.iterdir())
    return max((int(found[0]) for found in taken if found), default=0) + 1


def write_file(path: Path, content: bytes) -> None:
    """Write a file through to the disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
