"""A run, described in plain values that another process can carry out."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine import DataError, Dataset, demo, models
from engine.progress import Progress
from engine.store import Store


def open_data(folder: str | Path | None) -> Dataset:
    """A data folder, or the demo economy for None."""
    return demo.economy() if folder is None else Dataset.open(folder)


@dataclass(frozen=True)
class Order:
    """What to estimate, on which data, and where to keep the result."""

    key: str
    model: str
    settings: dict[str, Any]
    folder: str | None
    fingerprint: str
    store: str

    def carry_out(self, progress: Progress) -> None:
        """Estimate the model and store its result."""
        progress(0, "Reading the data")
        data, package = open_data(self.folder), models.load(self.model)
        if data.fingerprint(package.Result.inputs) != self.fingerprint:
            raise DataError("The data changed while this run was waiting. Try again.")
        settings = package.Settings(**self.settings)
        Store(Path(self.store)).estimate(self.model, data, settings, progress, key=self.key)
