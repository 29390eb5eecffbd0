"""diskcache, made safe against pickles, a full disk and a damaged index."""

import logging
import shutil
import sqlite3
from pathlib import Path
from typing import Any

import diskcache

from engine.errors import EurolensError
from engine.storage.home import private_folder

log = logging.getLogger(__name__)

DISK_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


class _PlainDisk(diskcache.Disk):  # type: ignore[misc]
    """Bytes, text and numbers. It never unpickles, whatever the index claims."""

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_PICKLE:
            raise OSError("the store holds no pickles")
        return super().fetch(mode, filename, value, read)

    def _write(self, full_path: str, *rest: Any) -> Any:
        try:
            return super()._write(full_path, *rest)
        except OSError:
            # Left alone, a half-written file would keep the disk full.
            Path(full_path).unlink(missing_ok=True)
            raise


def open_cache(folder: Path) -> diskcache.Cache:
    """An owner-only cache that evicts nothing. With a damaged index, it starts empty."""

    def connect() -> diskcache.Cache:
        return diskcache.Cache(private_folder(folder), disk=_PlainDisk, eviction_policy="none")

    try:
        try:
            return connect()
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise
            log.warning("The index of %s is damaged (%s). It starts empty.", folder, error)
        for path in folder.glob("cache.db*"):
            path.unlink()
        for path in folder.glob("[0-9a-f][0-9a-f]"):
            shutil.rmtree(path)
        return connect()
    except DISK_FAULTS as error:
        raise EurolensError(f"Cannot open {folder} ({error}). Is the disk full?") from error
