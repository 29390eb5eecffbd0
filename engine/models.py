"""The models by name. Each package offers `Settings`, `Result` and `estimate`."""

from importlib import import_module
from typing import Any, Protocol, cast

from engine.data.dataset import Dataset
from engine.errors import SettingsError
from engine.progress import Progress
from engine.result import Result as AnyResult
from engine.settings import ModelSettings
from engine.wording import listing

NAMES = ("divergence", "drivers", "outlook", "growth", "stance", "regions", "tradeoff")
STAND_INS = {"outlook": "growth"}
"""Who answers a model's question on data that the model cannot use."""


class Model(Protocol):
    """The shape of a model's package."""

    Settings: type[ModelSettings]
    Result: type[AnyResult[Any]]

    def estimate(self, data: Dataset, settings: Any, progress: Progress = ...) -> AnyResult[Any]:
        """Estimate the model."""


def load(name: str) -> Model:
    """Import a model's package."""
    if name not in NAMES:
        raise SettingsError(f"There is no model {name!r}. Choose from {listing(NAMES)}.")
    return cast(Model, import_module(f"engine.{name}"))
