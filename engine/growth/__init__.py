"""How bad could growth get, normally and under stress? (Lissona and Ruiz 2025)."""

from engine.growth.model import estimate
from engine.growth.result import Result
from engine.growth.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
