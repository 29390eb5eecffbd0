"""How a model reports how far it has come."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done (0 to 1) and what is happening, in words.

A model reports 0 while it reads its inputs, and more as soon as it has found them sufficient.
"""


def silent(fraction: float, message: str) -> None:
    """Report to nobody."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Give one step of a model the stretch of the bar from `start` to `end`."""
    return lambda fraction, message: progress(start + fraction * (end - start), message)
