"""Uploaded files, which wait outside the data folder until the user has seen the preview."""

import re
import secrets
import shutil
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import IO
from urllib.parse import parse_qsl

from engine import DataError, Dataset, EurolensError
from engine.data import importing, isolation
from engine.data.readers import File
from engine.data.readers.packing import check_size
from engine.storage.home import home, private_folder

KEPT = 10


def keep(name: str, stream: IO[bytes], size: int) -> str:
    """Store an upload under a random token. Its name is only ever content."""
    name = " ".join(name.split())[:120] or "The file"
    check_size(name, size)
    isolation.prepare()
    token = secrets.token_hex(16)
    folder = private_folder(home() / "uploads")
    try:
        for old in sorted(folder.iterdir(), key=lambda path: -path.stat().st_mtime)[KEPT - 1 :]:
            shutil.rmtree(old, ignore_errors=True)
        (folder / token).mkdir()
        with (folder / token / "content").open("wb") as file:
            shutil.copyfileobj(stream, file)
        (folder / token / "name").write_text(name, "utf-8", "replace")
    except OSError as error:
        discard(token)
        raise DataError(f"{name} could not be stored: {error.strerror}.") from None
    return token


def discard(token: str) -> None:
    """Delete an upload."""
    with suppress(DataError):
        shutil.rmtree(_folder(token), ignore_errors=True)
    _read.cache_clear()


def content_of(token: str) -> bytes:
    """An upload as it was sent."""
    return (_folder(token) / "content").read_bytes()


def name_of(token: str) -> str:
    """The name that the file had on the user's machine."""
    return (_folder(token) / "name").read_text("utf-8")


def proposal(
    token: str, series: str, choose: str, merge: bool, data: Dataset
) -> importing.Proposal:
    """What importing an upload would add. `choose` holds the choices as a query string."""
    found = _read(_folder(token), name_of(token), series, choose)
    if isinstance(found, EurolensError):
        raise found
    return importing.review(found, data, answers(choose), merge=merge)


def answers(choose: str) -> dict[str, str]:
    """The choices in a query string."""
    return dict(parse_qsl(choose, keep_blank_values=True))


def _folder(token: str) -> Path:
    folder = home() / "uploads" / token
    if not re.fullmatch(r"[0-9a-f]{32}", token) or not (folder / "name").is_file():
        raise DataError(
            "This upload has been imported or is no longer kept. Choose the file again."
        )
    return folder


@lru_cache(maxsize=2)
def _read(folder: Path, name: str, series: str, choose: str) -> importing.Proposal | EurolensError:
    """A question is remembered like an answer, since a page is drawn more than once."""
    file = File(name, (folder / "content").read_bytes())
    try:
        return importing.read(file, series, answers(choose))
    except EurolensError as error:
        return error.with_traceback(None)
