"""Phrases shared by notes, messages and headlines."""

from collections.abc import Iterable, Sequence
from datetime import date


def listing(items: Sequence[str], conjunction: str = "and", most: int | None = None) -> str:
    """'a', 'a and b', 'a, b and c'; beyond `most` items, 'a, b and 7 more'."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def number(value: float, decimals: int = 1, *, signed: bool = False) -> str:
    """A number for a sentence: a true minus sign, and never '−0.0' or '+0.0'."""
    signed = signed and round(value, decimals) != 0
    return f"{value:{'+' if signed else ''}z,.{decimals}f}".replace("-", "−")


def day_in_words(day: date) -> str:
    """'3 March 2026'."""
    return f"{day.day} {day:%B %Y}"


def spans(years: Iterable[int]) -> list[str]:
    """Runs of years: ['1981–2008', '2022']."""
    runs: list[list[int]] = []
    for year in years:
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return [str(a) if a == b else f"{a}–{b}" for a, b in runs]
