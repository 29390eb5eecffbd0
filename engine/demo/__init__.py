"""A simulated euro area: the real countries and calendar of crises, with known true values."""

from engine.demo.assembly import economy

__all__ = ["economy"]
