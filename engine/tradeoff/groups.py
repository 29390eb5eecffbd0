"""Who adopted the euro in 1999, and who they are compared with."""

from collections.abc import Collection, Sequence

from engine import countries
from engine.errors import SettingsError

CORE = ("AT", "BE", "DE", "FI", "FR", "LU", "NL")
PERIPHERY = ("ES", "IE", "IT", "PT")
CONTROLS = ("AU", "CA", "CH", "DK", "JP", "NO", "NZ", "SE", "UK", "US")
PAPER = tuple(sorted({*CORE, *PERIPHERY, *CONTROLS} - {"LU"}))
WORLD = "US"
"""The one closed economy, whose variables are exogenous to all others."""

FEWEST = 3
"""On each side of the comparison."""


def group_of(geo: str) -> str:
    """`core`, `periphery` or `control`."""
    return "core" if geo in CORE else "periphery" if geo in PERIPHERY else "control"


def choose(asked: Sequence[str], notes: list[str]) -> list[str]:
    """The countries to study. A euro-area group brings the paper's controls with it."""
    late = [geo for geo in asked if geo in countries.ENTRY_YEAR and group_of(geo) == "control"]
    chosen = [geo for geo in asked if geo not in late]
    if late:
        notes.append(
            f"Left out: {countries.names(late)}. A country that adopted the euro after 1999 is "
            "neither a founding member nor a control."
        )
    if set(countries.GROUPS["EA19"]) <= set(asked) <= set(countries.ENTRY_YEAR):
        chosen = sorted([*chosen, *CONTROLS])
        notes.append(f"Added as controls outside the euro: {countries.names(CONTROLS)}.")
    if lack := shortage(chosen):
        raise SettingsError(
            f"{lack}. Founding members are {','.join(sorted(CORE + PERIPHERY))}, and the paper's "
            f"controls are {','.join(CONTROLS)}."
        )
    return chosen


def shortage(geos: Collection[str]) -> str:
    """Which side of the comparison is too small, in words; empty if neither is."""
    controls = sum(group_of(geo) == "control" for geo in geos)
    sides = {"controls outside the euro": controls, "founding members": len(geos) - controls}
    for side, count in sides.items():
        if count < FEWEST:
            return f"Too few {side}: the comparison has {count} and needs {FEWEST}"
    return ""
