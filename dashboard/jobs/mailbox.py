"""Where a background callback leaves its progress and its outcome for the browser's next poll."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from plotly.io.json import to_json_plotly

from engine.storage.disk import DISK_FAULTS, DiskCache


class Mailbox:
    """JSON in a diskcache, or in memory while the disk is full: a page must be able to say so."""

    def __init__(self, folder: Path) -> None:
        self._cache = DiskCache(folder)
        self._spare: dict[str, str] = {}

    def set(self, key: str, value: Any, expire: float | None = None) -> None:
        """Leave a value."""
        text = to_json_plotly(value)
        try:
            self._cache.set(key, text, expire)
            self._spare.pop(key, None)
        except DISK_FAULTS:
            self._spare[key] = text

    def get(self, key: str, default: Any = None) -> Any:
        """The value that was left, if any."""
        text = self._spare.get(key)
        if text is None:
            with suppress(*DISK_FAULTS):
                text = self._cache.get(key)
        return default if text is None else json.loads(text)

    def delete(self, key: str) -> None:
        """Remove a value. On a full disk it stays until it expires."""
        self._spare.pop(key, None)
        with suppress(*DISK_FAULTS):
            self._cache.delete(key)
