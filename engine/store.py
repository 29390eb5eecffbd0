"""Finished results by key, on disk."""

import hashlib
import logging
import sqlite3
import threading
from collections import OrderedDict
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
from filelock import FileLock

from engine import models
from engine.data.dataset import Dataset
from engine.errors import EurolensError
from engine.home import home, private_folder
from engine.packing import pack, unpack
from engine.progress import Progress, silent
from engine.result import Result
from engine.settings import ModelSettings

log = logging.getLogger(__name__)

SIZE_LIMIT = 2 * 2**30
KEPT_IN_MEMORY = 12


@cache
def engine_version() -> str:
    """A digest of the engine's source, so that a corrected formula never serves an old result."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def result_key(model: str, data: Dataset, settings: ModelSettings) -> str:
    """Identify a run by its model, the engine's version, its data and its settings."""
    fingerprint = data.fingerprint(models.load(model).Result.inputs)
    parts = f"{engine_version()} {fingerprint} {settings.model_dump_json()}"
    return f"{model}-{hashlib.sha256(parts.encode()).hexdigest()[:32]}"


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Refuses to unpickle, whatever the cache's index claims."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_PICKLE:
            raise OSError("the store holds no pickles")
        return super().fetch(mode, filename, value, read)


class Store:
    """Results that survive a restart. The least recently used go first when it is full."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = private_folder(folder or home() / "store")
        self._disk = diskcache.Cache(
            self.folder,
            disk=_BytesOnly,
            size_limit=SIZE_LIMIT,
            eviction_policy="least-recently-used",
        )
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
            result = unpack(self._disk[key])
        except Exception as error:
            log.warning("Dropped the damaged result %s: %r", key, error)
            self._disk.delete(key)
            return None
        with self._guard:
            self._memory[key] = result
            if len(self._memory) > KEPT_IN_MEMORY:
                self._memory.popitem(last=False)
        return result

    def put(self, key: str, result: Result[Any]) -> None:
        """Keep a result. diskcache indexes a file only once it is whole, so a kill is safe."""
        try:
            self._disk[key] = pack(result)
        except (OSError, sqlite3.Error) as error:
            raise EurolensError(
                f"The result could not be stored ({error}). Free some disk space and try again."
            ) from error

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
        if (result := self.get(key)) is not None:
            return result
        # The operating system releases this lock when its holder is killed.
        with FileLock(private_folder(self.folder / "locks") / key):
            if (result := self.get(key)) is None:
                result = models.load(model).estimate(data, settings, progress)
                self.put(key, result)
        return result
