"""Did the euro worsen the inflation-output tradeoff, and for whom? (A study's appendix.)"""

from engine.tradeoff.model import estimate
from engine.tradeoff.result import Result
from engine.tradeoff.settings import Settings
from engine.tradeoff.theory import Theory

__all__ = ["Result", "Settings", "Theory", "estimate"]
