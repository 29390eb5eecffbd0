"""A run, described in plain values that another process can carry out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from engine import DataError, Dataset, models
from engine.progress import Progress
from engine.storage.packing import pack


def open_data(folder: str | Path | None, as_of: str | None = None) -> Dataset:
    """A data folder, or the demo economy for None."""
    if folder is not None:
        return Dataset.open(folder, as_of)
    from engine.demo import economy, vintages  # its generators import every model

    return vintages.as_of(as_of) if as_of else economy()


@dataclass(frozen=True)
class JobRequest:
    """What to estimate, and on which data."""

    key: str
    model: str
    settings: dict[str, Any]
    folder: str | None
    fingerprint: str
    as_of: str | None = None

    def estimate(self, progress: Progress) -> bytes:
        """Estimate the model, and return its packed result."""
        progress(0, "Reading the data")
        data, package = open_data(self.folder, self.as_of), models.load(self.model)
        if data.fingerprint(package.Result.inputs) != self.fingerprint:
            raise DataError("The data changed while this run was waiting. Try again.")
        return pack(package.estimate(data, package.Settings(**self.settings), progress))


@dataclass
class JobControl:
    """How the queue steers a run that has started."""

    stop: Event = field(default_factory=Event)
    paused: bool = False


Runner = Callable[[JobRequest, Progress, JobControl], bytes | None]
"""Returns the packed result, or None once stopped. A failure is an `EurolensError`."""
