"""Which common shocks drive divergence? (Bagliano and Morana 2024, §3-5)."""

from engine.drivers.model import estimate
from engine.drivers.result import Result
from engine.drivers.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
