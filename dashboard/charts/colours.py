"""Colour roles. A mark says what it stands for, and a palette gives that its colour."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

import numpy as np

Role = str

MAIN = "main"
"""The subject of a chart. Against `WORRY`, it is the other side: normal, loose, converging."""
WORRY = "worry"
"""Stress, divergence, tight policy: whatever the reader should worry about."""
ACTUAL = "actual"
"""What happened, a total, or the euro area."""
SECONDARY = "secondary"
CONTEXT = "context"
"""Faint and unlabelled: the other countries, or what is left out."""

INK, MUTED, FAINT, GRID, ZERO = "#1f2933", "#5b6673", "#c5ccd4", "#e6e9ed", "#9aa4af"
BLUE, RED, NO_DATA, CHOSEN = "#0b5394", "#c4451c", "#d9d9d9", "#b0279c"

ROLES = {MAIN: BLUE, WORRY: RED, ACTUAL: INK, SECONDARY: MUTED, CONTEXT: FAINT}
ROLES |= {"financial_stress": "#b8975a", "war": "#8f7a99"}  # shades, which recede
DISTINCT = ("#00806b", "#e09a00", "#5b2a86", "#56b4e9", "#c052aa", "#946810", "#aac07e", "#7e2610")
"""For places and categories. None is our red or blue; colour-blind readers can tell them apart."""

_PLACE, _CATEGORY = "place:", "category:"
_SEQUENTIAL = ("#f1f6fb", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
_BLUE_TO_RED = ("#2166ac", "#92c5de", "#f9f7f2", "#f4a582", "#b2182b")
_BROWN_TO_TEAL = ("#8c510a", "#dfc27d", "#f9f7f2", "#80cdc1", "#01665e")


def place(code: str) -> Role:
    """A country, region or group. The places of one chart get colours that can be told apart."""
    return _PLACE + code


def category(number: int) -> Role:
    """A shock, model or scenario, counted from 0. It has the same colour in every chart."""
    return f"{_CATEGORY}{number}"


def is_place(role: Role) -> bool:
    """Whether a role comes from `place`."""
    return role.startswith(_PLACE)


def palette(roles: Iterable[Role], distinct: tuple[str, ...] = DISTINCT) -> dict[Role, str]:
    """A colour for each of a chart's roles. Places take theirs in the order given."""
    colours, roles = {**ROLES, place("EA"): INK}, list(roles)
    for role in roles:
        if role.startswith(_CATEGORY):
            colours[role] = distinct[int(role.removeprefix(_CATEGORY)) % len(distinct)]
    free = cycle([colour for colour in distinct if colour not in colours.values()] or distinct)
    for role in roles:
        if role not in colours:
            colours[role] = next(free)
    return colours


@dataclass(frozen=True)
class Scale:
    """How the values of a heatmap or a map become colours. Beyond its ends they stay the same."""

    low: float | None = None
    high: float | None = None
    centre: float | None = 0.0
    """The value with the neutral colour. With none, the scale runs from light to dark."""
    worry: Literal[1, 0, -1] = 1
    """Whether high values are red (1) or low ones (−1). With 0, neither: brown to teal."""
    suffix: str = ""

    def stops(self, values: Any) -> list[tuple[float, str]]:
        """Values and their colours, from the scale's low end to its high end."""
        known = np.asarray(values, float)
        known = known[np.isfinite(known)]
        if self.centre is None:
            least, most = (known.min(), known.max()) if known.size else (0.0, 1.0)
        else:
            reach = np.abs(known - self.centre).max(initial=0) or 1.0
            least, most = self.centre - reach, self.centre + reach
        low = float(least if self.low is None else self.low)
        high = float(most if self.high is None else self.high)
        high = high if high > low else low + 1
        if self.centre is None:
            return list(zip(np.linspace(low, high, 5).tolist(), _SEQUENTIAL, strict=True))
        levels = [low, (low + self.centre) / 2, self.centre, (self.centre + high) / 2, high]
        colours = {1: _BLUE_TO_RED, 0: _BROWN_TO_TEAL, -1: _BLUE_TO_RED[::-1]}[self.worry]
        return list(zip(levels, colours, strict=True))


def colour_at(value: float, stops: list[tuple[float, str]]) -> str:
    """A value's colour between a scale's stops."""
    if not np.isfinite(value):
        return NO_DATA
    levels = [level for level, _ in stops]
    channels = np.array([list(bytes.fromhex(colour[1:])) for _, colour in stops]).T
    return "#" + bytes(round(np.interp(value, levels, each)) for each in channels).hex()
