"""Finished results by key, on disk."""

import hashlib
import logging
import threading
import time
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
from filelock import BaseFileLock, FileLock

from engine import models
from engine.data.dataset import Dataset
from engine.errors import EurolensError
from engine.progress import Progress, silent
from engine.result import Result
from engine.settings import ModelSettings
from engine.storage.disk import DISK_FAULTS, DiskCache
from engine.storage.home import home, private_folder, whole_number
from engine.storage.packing import pack, unpack

log = logging.getLogger(__name__)

MEGABYTES = 2000
KEPT_IN_MEMORY = 12
_USED = "used "
"""Before a result's key, the entry that holds when it was last stored or loaded."""


@cache
def engine_version() -> str:
    """A digest of the engine's source, so that a corrected formula never serves an old result."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def result_key(model: str, data: Dataset, settings: ModelSettings) -> str:
    """Identify a run by its model, the engine's version, its data and its settings."""
    fingerprint = data.fingerprint(models.load(model).Result.inputs)
    parts = f"{engine_version()} {fingerprint} {settings.model_dump_json()}"
    return f"{model}-{hashlib.sha256(parts.encode()).hexdigest()[:32]}"


class Store:
    """Results that survive a restart. The least recently used go first when it is full.

    Evicting is done here, because diskcache's own policy needs a write for every read, which
    fails on a full disk, and drops ten results at a time, the newest included.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home() / "store"
        self.damaged: set[str] = set()
        """Keys whose results were found damaged and have not been estimated again."""
        self._megabytes = whole_number("EUROLENS_STORE_MB", MEGABYTES)
        self._disk = DiskCache(self.folder)
        self._locks = private_folder(self.folder / "locks")
        self._memory: OrderedDict[str, Result[Any]] = OrderedDict()
        self._guard = threading.Lock()

    def __contains__(self, key: str) -> bool:
        return key in self._memory or key in self._disk

    def get(self, key: str) -> Result[Any] | None:
        """The stored result, or None. A damaged one is dropped, so that it is estimated again."""
        with self._guard:
            if key in self._memory:
                self._memory.move_to_end(key)
                return self._memory[key]
        if key not in self._disk:
            return None
        try:
            result = unpack(self._disk.get(key))
        except MemoryError:
            raise
        except Exception as error:
            log.warning("Dropped the damaged result %s: %r", key, error)
            self.damaged.add(key)
            with suppress(*DISK_FAULTS):
                self._disk.delete(key)
            return None
        with suppress(*DISK_FAULTS):
            self._disk.set(_USED + key, time.time())
        self._remember(key, result)
        return result

    def put(self, key: str, result: Result[Any]) -> None:
        """Keep a result."""
        self._write(key, pack(result))

    def put_packed(self, key: str, packed: bytes) -> None:
        """Keep a result that another process has packed, once it is seen to open."""
        result = unpack(packed)
        self._write(key, packed)
        self._remember(key, result)

    def lock(self, key: str) -> BaseFileLock:
        """Held while a result is estimated. The operating system frees it if its holder dies."""
        return FileLock(self._locks / key)

    def estimate(
        self,
        model: str,
        data: Dataset,
        settings: ModelSettings,
        progress: Progress = silent,
        key: str | None = None,
    ) -> Result[Any]:
        """The stored result, estimated first if need be. Identical requests share one run."""
        key = key or result_key(model, data, settings)
        if (result := self.get(key)) is None:
            with self.lock(key):
                if (result := self.get(key)) is None:
                    result = models.load(model).estimate(data, settings, progress)
                    self.put(key, result)
        return replace(result, data_folder=data.folder)

    def _remember(self, key: str, result: Result[Any]) -> None:
        with self._guard:
            self._memory[key] = result
            if len(self._memory) > KEPT_IN_MEMORY:
                self._memory.popitem(last=False)

    def _write(self, key: str, packed: bytes) -> None:
        if len(packed) > self._megabytes * 1e6:
            raise EurolensError(
                f"The result ({len(packed) / 1e6:.0f} MB) is larger than the whole store "
                f"({self._megabytes} MB). Raise EUROLENS_STORE_MB, or estimate less at once."
            )
        try:
            # The index names a file only once it is whole, so a kill here is safe.
            self._disk.set(key, packed)
            self._disk.set(_USED + key, time.time())
            self._disk.use(lambda cache: self._evict(cache, spare=key))
        except DISK_FAULTS as error:
            raise EurolensError(
                f"The result could not be stored ({getattr(error, 'strerror', None) or error}). "
                "Free some disk space and try again."
            ) from error
        self.damaged.discard(key)

    def _evict(self, cache: diskcache.Cache, spare: str) -> None:
        if cache.volume() <= self._megabytes * 1e6:
            return
        others = [key for key in cache if key != spare and not key.startswith(_USED)]
        for key in sorted(others, key=lambda key: cache.get(_USED + key, 0)):
            log.info("The store is full. Dropped %s.", key)
            cache.delete(key)
            cache.delete(_USED + key)
            if cache.volume() <= self._megabytes * 1e6:
                return
