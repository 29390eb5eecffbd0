"""Take a file out of its gzip or zip wrapping, within the size limit. Nothing touches the disk."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from engine.data.readers.choices import Choices, choose
from engine.errors import DataError

LARGEST = 200_000_000
DEEPEST = 3
_TABLE = r"(?i)\.([ct]sv|xls.?|json|gz|dta)$"
_PIECE = 2**20
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


class File(NamedTuple):
    """A file's content, and the name that messages call it by."""

    name: str
    content: bytes


def check_size(name: str, size: int, state: str = "") -> None:
    """Refuse a file over the limit."""
    if size > LARGEST:
        raise DataError(
            f"{name} is larger than {LARGEST // 10**6} MB{state}. "
            "Download fewer countries, years or indicators."
        )


def load(path: Path) -> File:
    """A file from the disk. One over the limit is refused before it is read."""
    try:
        check_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read() if path.is_file() else stream.read(LARGEST + 1)
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None
    check_size(path.name, len(content))
    return File(path.name, content)


def unzipped(file: File) -> File:
    """The file without any gzip wrapping."""
    check_size(file.name, len(file.content))
    for _ in range(DEEPEST):
        if not file.content.startswith(b"\x1f\x8b"):
            break
        with _whole(file.name):
            # Counted first, so that a file over the limit never takes the memory.
            size, stream = 0, gzip.GzipFile(fileobj=io.BytesIO(file.content))
            while piece := stream.read(_PIECE):
                check_size(file.name, size := size + len(piece), " once unpacked")
            file = File(file.name, gzip.decompress(file.content))
    return file


def members(file: File) -> list[str]:
    """The names within a zip (a workbook is one too); none for any other file."""
    if not file.content.startswith(b"PK\x03\x04"):
        return []
    with _whole(file.name), zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        entries = archive.infolist()
    check_size(file.name, sum(entry.file_size for entry in entries), " once unpacked")
    hidden = re.compile(r"(^|/)(\.[^./]|__MACOSX|~\$)|/$")
    return [entry.filename for entry in entries if not hidden.search(entry.filename)]


def extract(file: File, member: str) -> File:
    """One member of a zip. It is cut off at its declared size, which `members` has checked."""
    with _whole(file.name), zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        with archive.open(member) as stream:
            content = stream.read(archive.getinfo(member).file_size)
        return File(PurePosixPath(member).name, content)


def is_workbook(file: File) -> bool:
    """Whether the content is a spreadsheet, whatever the file is called."""
    parts = {"xl/workbook.xml", "content.xml"}
    return file.content.startswith(b"\xd0\xcf\x11\xe0") or not parts.isdisjoint(members(file))


def unpack(file: File, choices: Choices) -> File:
    """The one table file within any wrapping."""
    for _ in range(DEEPEST):
        file = unzipped(file)
        if not (names := members(file)) or is_workbook(file):
            return file
        tables = [name for name in names if re.search(_TABLE, name)]
        problem = f"{file.name} holds several files."
        file = extract(file, choose(choices, "file", tables or names, problem))
    raise DataError(f"{file.name} is packed too many times over. Unpack it first.")


@contextmanager
def _whole(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise DataError(
            f"{name} cannot be unpacked: it is damaged, cut short or encrypted ({error})."
        ) from None
