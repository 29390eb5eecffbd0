"""Which regions' cycles move together? (Gadea, Gómez-Loscos and Leiva-León 2017)."""

from engine.regions.model import estimate
from engine.regions.result import Result
from engine.regions.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
