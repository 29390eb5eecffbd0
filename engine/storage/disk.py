"""diskcache, made safe against pickles, a full disk and a damaged index."""

import logging
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar

import diskcache
from filelock import FileLock

from engine.errors import EurolensError
from engine.storage.home import private_folder

log = logging.getLogger(__name__)

DISK_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)
_PASSING = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_NOMEM,
    sqlite3.SQLITE_PROTOCOL,
}
"""Faults of the machine, which say nothing against the index."""
_TOTAL_IS_RIGHT = "SELECT total(size) = (SELECT value FROM Settings WHERE key = 'size') FROM Cache"

T = TypeVar("T")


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


class DiskCache:
    """An owner-only cache that evicts nothing. If its index is damaged, it starts again, empty."""

    def __init__(self, folder: Path) -> None:
        self._folder = private_folder(folder)
        self._cache: diskcache.Cache | None = None
        try:
            self.use(len)
        except DISK_FAULTS as error:
            raise EurolensError(f"Cannot open {folder} ({error}). Is the disk full?") from error

    def __contains__(self, key: str) -> bool:
        return self.use(lambda cache: key in cache)

    def get(self, key: str) -> Any:
        """The value, or None if it is absent or its file cannot be read."""
        return self.use(lambda cache: cache.get(key))

    def set(self, key: str, value: bytes | str | float, expire: float | None = None) -> None:
        """Keep a value, for good or for `expire` seconds."""
        self.use(lambda cache: cache.set(key, value, expire, retry=True))

    def delete(self, key: str) -> None:
        """Remove a value, if it is there."""
        self.use(lambda cache: cache.delete(key))

    def use(self, action: Callable[[diskcache.Cache], T]) -> T:
        """Act on the cache. If that meets damage, act again on an empty one."""
        try:
            return self._attempt(action)
        except _Damaged:
            pass
        with FileLock(self._folder / "repair.lock"):
            try:
                return self._attempt(action)  # another thread or process may have repaired it
            except _Damaged as damage:
                log.warning(
                    "The index of %s is damaged: %s. It starts empty.", self._folder, damage
                )
            for path in self._folder.glob("cache.db*"):
                path.unlink(missing_ok=True)
            for path in self._folder.glob("[0-9a-f][0-9a-f]"):
                shutil.rmtree(path, ignore_errors=True)
            cache = self._cache = self._open()
        return action(cache)

    def _attempt(self, action: Callable[[diskcache.Cache], T]) -> T:
        cache = self._cache
        try:
            if cache is None:
                cache = self._cache = self._open()
            return action(cache)
        except (OSError, MemoryError, diskcache.Timeout):
            raise
        except Exception as error:  # damaged settings and columns raise anything
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in _PASSING:
                raise
            self._cache = None
            raise _Damaged(repr(error)) from None

    def _open(self) -> diskcache.Cache:
        cache = diskcache.Cache(self._folder, disk=_PlainDisk, eviction_policy="none")
        with closing(sqlite3.connect(self._folder / "cache.db", timeout=60)) as index:
            (verdict,) = index.execute("PRAGMA integrity_check(1)").fetchone()
            (balanced,) = index.execute(_TOTAL_IS_RIGHT).fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict)
        if not balanced:
            raise sqlite3.DatabaseError("its sizes do not add up")
        return cache


class _Damaged(Exception):
    """The index cannot be trusted."""
