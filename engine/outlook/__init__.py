"""What growth should we expect, and who is hurt most if confidence collapses?"""

from engine.outlook.model import estimate
from engine.outlook.result import Result
from engine.outlook.settings import Settings

__all__ = ["Result", "Settings", "estimate"]
