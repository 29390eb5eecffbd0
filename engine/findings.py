"""What a model found: numbers with their date and standing. The dashboard supplies the words."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, Self

import pandas as pd

Standing = Literal["sound", "provisional", "unreliable"]
STANDINGS: tuple[Standing, ...] = ("sound", "provisional", "unreliable")

NOISE_MULTIPLE = 3.0
"""A difference counts once it is this many times the sampler's noise in it."""

_COLUMNS = (
    "name", "geo", "period", "value", "unit", "low", "high", "against", "caveats", "standing",
    "noise",
)  # fmt: skip


@dataclass(frozen=True)
class Finding:
    """One quantity, for one place and period. A model has one finding of a name for a place."""

    name: str
    geo: str
    period: str
    """The period that this number is about: 2024, 2024-Q1 or 2024-01."""
    value: float
    unit: str
    band: tuple[float, float] | None = None
    against: str = ""
    """What it is measured against: 'the neutral rate', 'its average since 1999'."""
    caveats: tuple[str, ...] = ()
    """Keys that the model's page puts into words, each with any detail: 'old_prices:2023-Q4'."""
    standing: Standing = "sound"
    noise: float = 0.0
    """The standard deviation of the value from seed to seed."""

    @property
    def quotable(self) -> bool:
        """Whether it may stand in a headline or a ready-made briefing."""
        return self.standing != "unreliable" and math.isfinite(self.value)

    def with_caveat(self, caveat: str, standing: Standing = "sound") -> Self:
        """With one more caveat, and a standing no better than this."""
        worse = max(self.standing, standing, key=STANDINGS.index)
        return replace(self, caveats=(*self.caveats, caveat), standing=worse)

    def differs_from(self, other: "Finding") -> bool:
        """Whether the two values are further apart than another seed could make them."""
        allowance = NOISE_MULTIPLE * math.hypot(self.noise, other.noise)
        return abs(self.value - other.value) > allowance + 1e-9


class Findings(tuple[Finding, ...]):
    """A model's findings."""

    __slots__ = ()

    def get(self, name: str, geo: str = "EA") -> Finding | None:
        """The finding of this name for a place, if the model has one."""
        return next((each for each in self if each.name == name and each.geo == geo), None)

    def named(self, name: str) -> dict[str, Finding]:
        """The findings of this name, by place."""
        return {each.geo: each for each in self if each.name == name}

    def table(self) -> pd.DataFrame:
        """As the `findings` table, with a finding's caveats joined by semicolons."""
        rows = []
        for each in self:
            low, high = each.band or (math.nan, math.nan)
            rows.append({**vars(each), "low": low, "high": high, "caveats": ";".join(each.caveats)})
        figures = dict.fromkeys(("value", "low", "high", "noise"), float)
        return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(figures)

    @classmethod
    def read(cls, table: pd.DataFrame) -> Self:
        """From a `findings` table."""
        findings = []
        for row in table[list(_COLUMNS)].to_dict("records"):
            band = row.pop("low"), row.pop("high")
            row["caveats"] = tuple(filter(None, row["caveats"].split(";")))
            findings.append(Finding(**row, band=None if math.isnan(band[0]) else band))
        return cls(findings)


def leaders(findings: Iterable[Finding], count: int = 1, *, lowest: bool = False) -> list[Finding]:
    """The quotable findings with the `count` highest values, or none if a seed could change them.

    They come in order of value, which may itself be noise: `in_clear_order` tells.
    """
    quotable = (each for each in findings if each.quotable)
    ranked = sorted(quotable, key=lambda each: each.value, reverse=not lowest)
    first, rest = ranked[:count], ranked[count:]
    clear = all(leader.differs_from(other) for leader in first for other in rest)
    return first if clear else []


def in_clear_order(findings: Iterable[Finding]) -> bool:
    """Whether no seed could swap two neighbours in this ranking."""
    return all(first.differs_from(second) for first, second in pairwise(findings))
