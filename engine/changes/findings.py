"""A model's findings before and after. A move that another seed could make is no change."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from engine.findings import Finding, Findings

Kind = Literal["new period", "earlier period", "revised", "standing", "new", "removed"]
COLUMNS = (
    "model", "name", "geo", "period_before", "period_after", "before", "after", "unit", "kind",
    "standing_before", "standing_after",
)  # fmt: skip
FEWEST_PLACES = 4


@dataclass(frozen=True)
class FindingChange:
    """One finding that differs. `kind` is `standing` if only its standing does."""

    model: str
    before: Finding | None
    after: Finding | None
    kind: Kind
    size: float = 0.0
    """The move against the spread between places, or else the finding's own band or value."""

    @property
    def finding(self) -> Finding:
        """As it is now, or as it last was."""
        found = self.after or self.before
        assert found is not None
        return found

    @property
    def quotable(self) -> bool:
        """Whether both its values may stand in a headline."""
        return bool(self.before and self.after and self.before.quotable and self.after.quotable)


def compare_findings(
    model: str, before: Iterable[Finding], after: Iterable[Finding]
) -> list[FindingChange]:
    """The findings that changed, the largest move first."""
    earlier = Findings(before)
    old = {(each.name, each.geo): each for each in earlier}
    new = {(each.name, each.geo): each for each in after}
    spreads = {name: _spread(earlier.named(name).values()) for name in {name for name, _ in old}}
    changes = [FindingChange(model, None, new[key], "new") for key in new if key not in old]
    for key, first in old.items():
        if (second := new.get(key)) is None:
            changes.append(FindingChange(model, first, None, "removed"))
        elif kind := _kind(first, second):
            size = 0.0 if kind == "standing" else _size(first, second, spreads[first.name])
            changes.append(FindingChange(model, first, second, kind, size))
    return sorted(changes, key=lambda change: -change.size)


def findings_table(changes: Iterable[FindingChange]) -> pd.DataFrame:
    """As the table `changes/findings`."""
    rows = []
    for change in changes:
        finding = change.finding
        row: dict[str, object] = {"model": change.model, "name": finding.name, "geo": finding.geo}
        row |= {"unit": finding.unit, "kind": change.kind}
        for side, each in (("before", change.before), ("after", change.after)):
            if each is not None:
                row |= {side: each.value, f"period_{side}": each.period}
                row[f"standing_{side}"] = each.standing
        rows.append(row)
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _kind(before: Finding, after: Finding) -> Kind | None:
    if after.differs_from(before) or math.isnan(before.value) != math.isnan(after.value):
        if before.period == after.period:
            return "revised"
        return "new period" if after.period > before.period else "earlier period"
    return "standing" if before.standing != after.standing else None


def _spread(findings: Iterable[Finding]) -> float:
    values = [each.value for each in findings if each.quotable]
    return float(np.std(values)) if len(values) >= FEWEST_PLACES else 0.0


def _size(before: Finding, after: Finding, spread: float) -> float:
    half_band = (before.band[1] - before.band[0]) / 2 if before.band else 0.0
    scale = spread or half_band or abs(before.value) + abs(after.value)
    size = abs(after.value - before.value) / scale if scale else 0.0
    return size if math.isfinite(size) else 0.0
