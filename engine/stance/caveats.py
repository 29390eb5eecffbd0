"""Whose estimates rest on little or old data."""

from typing import NamedTuple

import numpy as np

from engine import countries, periods
from engine.stance.groups import AREA
from engine.stance.inputs import COUNTRY_SERIES, FULL_COVERAGE, PRESAMPLE, Sample

STALE_AFTER = 4
"""Quarters."""


class Caveats(NamedTuple):
    """A few words for each country (empty if it has none), and the result's notes."""

    by_country: list[str]
    keys: dict[str, list[str]]
    """The same for the findings, by place."""
    unreliable: list[bool]
    notes: list[str]


def find(sample: Sample) -> Caveats:
    """Flag thin yields, missing series, series that ended long ago, and non-members."""
    last = len(sample.quarters) - 1
    flags: dict[str, list[str]] = {geo: [] for geo in sample.geos}
    keys: dict[str, list[str]] = {geo: [] for geo in sample.geos} | {AREA: _of_area(sample)}
    notes = []
    unreliable = sample.observed["yield_10y"].sum(axis=0) < (last + 1 - PRESAMPLE) / 2
    if thin := [geo for geo, few in zip(sample.geos, unreliable, strict=True) if few]:
        notes.append(
            f"The natural rate is unreliable for {countries.names(thin)}: bond yields cover less "
            "than half of the sample."
        )
        for geo in thin:
            flags[geo].append("few bond yields")
            keys[geo].append("few_yields")
    for series, seen in sample.observed.items():
        words, ends = COUNTRY_SERIES[series], last - seen[::-1].argmax(axis=0)
        lacking, stale = list[str](), dict[str, list[str]]()
        for geo, known, end in zip(sample.geos, seen.sum(axis=0), ends, strict=True):
            if not known:
                lacking.append(geo)
                flags[geo].append(f"no {words}")
                keys[geo].append(f"no_{series}")
            elif last - end > STALE_AFTER:
                when = periods.in_words(sample.quarters[end])
                stale.setdefault(when, []).append(geo)
                flags[geo].append(f"{words} only to {when}")
                keys[geo].append(f"old_{series}:{periods.label(sample.quarters[end])}")
        if lacking:
            notes.append(
                f"Estimated from the other series, without {words}: {countries.names(lacking)}."
            )
        if stale:
            dates = [f"{when} for {countries.names(geos)}" for when, geos in sorted(stale.items())]
            notes.append(
                f"The latest stance rests on old data: {words} only to {'; '.join(dates)}."
            )
        if 0 < last - (usual := int(np.median(ends))) <= STALE_AFTER:
            when = periods.in_words(sample.quarters[usual])
            notes.append(
                f"Most countries report {words} only to {when}; the model carries on from there."
            )
    if outside := [geo for geo, in_ in zip(sample.geos, sample.member[-1], strict=True) if not in_]:
        notes.append(
            f"Not yet in the euro area at the sample's end: {countries.names(outside)}. The stance "
            "is what the euro's policy rate would have meant there."
        )
        for geo in outside:
            flags[geo].append("not yet a member")
            keys[geo].append("not_member")
    by_country = ["; ".join(words) for words in flags.values()]
    return Caveats(by_country, keys, unreliable.tolist(), notes)


def _of_area(sample: Sample) -> list[str]:
    """Members are missing, or those with half of the GDP lack a series or its last year."""
    keys = [f"part_of_area:{sample.coverage:.0%}"] if sample.coverage < FULL_COVERAGE else []
    for series, seen in sample.observed.items():
        reported_since = np.logical_or.accumulate(seen[::-1])[::-1]
        quarters = np.flatnonzero(reported_since @ sample.weights[-1] > 0.5)
        if not len(quarters):
            keys.append(f"mostly_no_{series}")
        elif len(seen) - 1 - quarters[-1] > STALE_AFTER:
            keys.append(f"mostly_old_{series}:{periods.label(sample.quarters[quarters[-1]])}")
    return keys
