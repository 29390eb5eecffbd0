"""Eurolens's models, usable without the dashboard.

>>> from engine import demo, divergence
>>> result = divergence.estimate(demo.economy(), divergence.Settings(countries="EA20"))
>>> result.tables["indicators"]  # doctest: +SKIP
"""

from importlib import import_module
from types import ModuleType

from engine.data.dataset import Dataset
from engine.errors import DataError, EstimationError, EurolensError, SettingsError

__all__ = [
    "DataError",
    "Dataset",
    "EstimationError",
    "EurolensError",
    "SettingsError",
    "demo",
    "divergence",
    "drivers",
    "growth",
    "outlook",
    "regions",
    "stance",
    "tradeoff",
]


def __getattr__(name: str) -> ModuleType:
    """Import a model on first use, so that one model does not pay for the others' libraries."""
    if name in __all__:
        return import_module(f"engine.{name}")
    raise AttributeError(f"module 'engine' has no attribute {name!r}")
