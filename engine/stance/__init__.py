"""For whom is the one policy rate too tight, or too loose? (González-Astudillo and Vilán 2025)."""

from engine.stance.model import estimate
from engine.stance.result import Result
from engine.stance.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
