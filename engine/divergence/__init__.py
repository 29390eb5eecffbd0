"""Are the member economies drifting apart, and who is drifting? (Bagliano and Morana 2024, §2)."""

from engine.divergence.model import estimate
from engine.divergence.result import Result
from engine.divergence.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
