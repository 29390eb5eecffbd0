"""From quarters to the panel of variances: a row for each country and period."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.errors import DataError, SettingsError
from engine.tradeoff import groups
from engine.tradeoff.settings import Settings

VARIANCES = {
    "output_gap": "output_variance",
    "inflation": "inflation_variance",
    "supply": "supply_variance",
    "demand": "demand_variance",
}
LEAST_COVERAGE = 2 / 3
"""Of a period's quarters, for its variances to count."""


def check_span(settings: Settings) -> None:
    """Refuse dates that leave no whole period on one side of the euro's start."""
    (first, last), euro = settings.span("Q"), settings.first_euro_quarter
    length = settings.period_length
    for side, short in (
        ("before", first is not None and first > euro - length),
        ("from", last is not None and last < euro + length - 1),
    ):
        if short:
            raise SettingsError(
                f"The sample is too short: it needs a whole period of {length} quarters {side} "
                f"{periods.in_words(euro)}. Widen the dates."
            )


def variances(
    quarterly: Mapping[str, pd.DataFrame], settings: Settings, notes: list[str]
) -> pd.DataFrame:
    """Each country's variances by period. `step` counts periods from the first with the euro."""
    length, euro = settings.period_length, settings.first_euro_quarter
    first, last = settings.span("Q")
    rows = []
    for geo, frame in quarterly.items():
        steps, values = (frame.index.asi8 - euro.ordinal) // length, frame[list(VARIANCES)].values
        for step in np.unique(steps).tolist():
            part, opens = values[steps == step], euro + step * length
            inside = (first is None or opens >= first) and (
                last is None or opens + length - 1 <= last
            )
            if inside and len(part) >= LEAST_COVERAGE * length:
                spread = part.var(axis=0, ddof=1)
                if settings.variability == "target":
                    spread[:2] = (part[:, :2] ** 2).mean(axis=0)
                if spread.min() > 1e-12:
                    rows.append((geo, groups.group_of(geo), step, len(part), *spread))
    panel = pd.DataFrame(rows, columns=["geo", "group", "step", "quarters", *VARIANCES.values()])
    panel = _comparable(panel)
    if groups.shortage(set(panel["geo"])):
        raise DataError(
            f"The series are too short: {groups.FEWEST} members and {groups.FEWEST} controls need "
            f"a period of {length} quarters both before and from {periods.in_words(euro)}."
        )
    opening = pd.PeriodIndex.from_ordinals(euro.ordinal + panel["step"] * length, freq="Q")
    panel.insert(2, "period", periods.labels(opening))
    panel.insert(3, "until", periods.labels(opening + length - 1))
    panel.insert(5, "euro", (panel["group"] != "control") & (panel["step"] >= 0))
    notes.extend(_coverage_notes(panel, list(quarterly), settings))
    return panel.reset_index(drop=True)


def _comparable(panel: pd.DataFrame) -> pd.DataFrame:
    """Keep periods that have both sides, and countries that are seen before and after."""
    while True:
        full = [step for step, geos in panel.groupby("step")["geo"] if not groups.shortage(geos)]
        kept = panel[panel["step"].isin(full)]
        steps = kept.groupby("geo")["step"]
        kept = kept[(steps.transform("min") < 0) & (steps.transform("max") >= 0)]
        if len(kept) == len(panel):
            return kept.copy()
        panel = kept


def _coverage_notes(panel: pd.DataFrame, geos: list[str], settings: Settings) -> list[str]:
    notes = []
    counts = panel["geo"].value_counts()
    if absent := [geo for geo in geos if geo not in counts]:
        notes.append(
            f"Left out of the regressions: {countries.names(absent)}, for lack of a period both "
            "before and with the euro."
        )
    if partial := sorted(counts.index[counts < panel["step"].nunique()]):
        notes.append(f"Some periods are missing for {countries.names(partial)}.")
    ends = [periods.parse(panel["period"].min()), periods.parse(panel["until"].max())]
    if ends != list(settings.span("Q")):
        notes.append(
            f"The periods of {settings.period_length} quarters that the dates and the data allow "
            f"run from {periods.in_words(ends[0])} to {periods.in_words(ends[1])}."
        )
    if (shortest := panel["quarters"].min()) < settings.period_length:
        who = sorted(set(panel["geo"][panel["quarters"] < settings.period_length]))
        notes.append(
            f"A period has as few as {shortest} of its {settings.period_length} quarters for "
            f"{countries.names(who) if len(who) < len(counts) else 'every country'}."
        )
    return notes
