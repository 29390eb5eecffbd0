"""Marks and rankings that many charts share."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from dashboard.charts.colours import CONTEXT, MAIN, SECONDARY, WORRY, Role, place
from dashboard.charts.marks import Line, Shade, Span
from engine import countries, periods
from engine.episodes import EPISODES, Kind
from engine.findings import Finding, leaders

EPISODE_NAMES: dict[Kind, str] = {
    "recession": "Recession",
    "financial_stress": "Financial crisis",
    "war": "War in Ukraine",
}
_OPEN_END = "2199-12"


def episodes(kinds: Iterable[Kind] = ("recession",), *, labelled: bool = False) -> list[Shade]:
    """The euro area's recessions, or other crises, from its one calendar."""
    chosen = set(kinds)
    return [
        Shade(
            tuple(
                Span(
                    periods.parse(each.start),
                    periods.parse(each.end or _OPEN_END),
                    each.name if labelled else "",
                )
                for each in EPISODES
                if each.kind == kind
            ),
            name,
            SECONDARY if kind == "recession" else kind,
        )
        for kind, name in EPISODE_NAMES.items()
        if kind in chosen
    ]


def picked_out(
    frame: pd.DataFrame, chosen: Sequence[str], name: Callable[[str], str] = countries.name
) -> list[Line]:
    """Periods x codes: the chosen places in colour, and the others faint behind them."""
    others = [Line(path, name(geo), CONTEXT) for geo, path in frame.items() if geo not in chosen]
    return [*(Line(frame[geo], name(geo), place(geo)) for geo in chosen if geo in frame), *others]


def by_sign(values: pd.Series, worry: int = 1) -> pd.Series:
    """A role for each value: red on the side to worry about, above zero (1) or below it (−1)."""
    roles: list[Role] = [WORRY if worry * value > 0 else MAIN for value in values]
    return pd.Series(roles, values.index, dtype=object)


def extremes(findings: Sequence[Finding]) -> dict[str, Finding]:
    """The `highest` and the `lowest`, each only if no other seed could change it."""
    sides = {"highest": leaders(findings), "lowest": leaders(findings, lowest=True)}
    return {side: first[0] for side, first in sides.items() if first}
