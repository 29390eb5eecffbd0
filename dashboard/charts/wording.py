"""Numbers, dates and caveats in words, the same on every page and in every export."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.findings import Finding
from engine.wording import listing, number

LIKELY = 0.9
"""The probability from which something is called very likely."""
DAGGER = "†"
OLD_AFTER_MONTHS = {"M": 6, "Q": 9, "Y": 24}
"""By frequency: when a period that has ended is no longer the latest that could be published."""


def today() -> datetime.date:
    """The date that sentences count from."""
    return datetime.date.today()


def months_since(period: str | pd.Period) -> int:
    """Since the period's last month: 0 in that month, and negative before it."""
    last, now = _parsed(period).asfreq("M", "end"), today()
    return int(12 * (now.year - last.year) + now.month - last.month)


def has_ended(period: str | pd.Period) -> bool:
    """Whether a sentence about it belongs in the past tense."""
    return months_since(period) > 0


def age(period: str | pd.Period) -> str:
    """'3 years ago' or '14 months ago' for a period that is old, and otherwise nothing."""
    months = months_since(period)
    if months <= OLD_AFTER_MONTHS[_parsed(period).freqstr[0]]:
        return ""
    return f"{months} months ago" if months < 24 else f"{round(months / 12)} years ago"


def dated(period: str | pd.Period) -> str:
    """A latest figure's date: 'March 2026', or 'December 2023 (3 years ago)'."""
    old = age(period)
    return f"{periods.in_words(period)} ({old})" if old else periods.in_words(period)


def sample_of(index: pd.PeriodIndex) -> str:
    """'January 1999 to November 2023'."""
    return f"{periods.in_words(index.min())} to {periods.in_words(index.max())}"


def capital(text: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def lower(text: str) -> str:
    """For use within a sentence: a small first letter, unless it begins an abbreviation."""
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 quarter', '3 quarters'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def chance(probability: float) -> str:
    """A probability that never claims certainty."""
    if 0.005 < probability < 0.995:
        return f"{probability:.0%}"
    return "over 99%" if probability > 0.5 else "under 1%"


def near_certain(value: float, whole: int = 100) -> str:
    """A table's cell for a chance out of `whole` that would round to a certainty, or nothing."""
    if value >= 0.995 * whole:
        return f">{0.99 * whole:g}"
    return f"<{0.01 * whole:g}" if value <= 0.005 * whole else ""


def decimals_for(values: Any) -> int:
    """Enough to show three digits of the largest value, or two if it is under one."""
    sizes = np.abs(np.asarray(values, float))
    largest = sizes[np.isfinite(sizes)].max(initial=0) or 1.0
    digits = 3 if largest >= 1 else 2
    return min(max(digits - 1 - math.floor(math.log10(largest)), 0), 6)


def flagged(name: str, finding: Finding | None) -> str:
    """A label, with a dagger if its finding is less than sound."""
    return f"{name} {DAGGER}" if finding and finding.standing != "sound" else name


def caveat(key: str, words: Mapping[str, str]) -> str:
    """A finding's caveat as a clause. Its detail, if any, takes the place of `{}`."""
    name, _, detail = key.partition(":")
    parts = [_detail(part) for part in detail.split(",") if part]
    return words[name].replace("{}", listing(parts))


def caveats(
    quoted: Iterable[Finding], also_shown: Iterable[Finding], words: Mapping[str, str]
) -> tuple[str, ...]:
    """A sentence for each caveat. One that does not hold for every place names its places."""
    findings = [*quoted, *also_shown]
    everywhere = {finding.geo for finding in findings}
    doubted = {finding.geo for finding in also_shown if finding.standing != "sound"}
    sentences = []
    for key, geos in places_by_caveat(findings).items():
        clause = caveat(key, words)
        if geos != everywhere:
            clause = f"{named(geos)}: {clause}"
        dagger = f"{DAGGER} " if geos <= doubted else ""
        sentences.append(f"{dagger}{capital(clause)}.")
    return tuple(sentences)


def places_by_caveat(findings: Iterable[Finding]) -> dict[str, set[str]]:
    """Where each caveat holds."""
    places: dict[str, set[str]] = defaultdict(set)
    for finding in findings:
        for key in finding.caveats:
            places[key].add(finding.geo)
    return places


def named(geos: Iterable[str]) -> str:
    """Places at the start of a sentence: 'Estonia and the Netherlands'."""
    return capital(countries.names(countries.by_name(geos)))


def figure(value: float, decimals: int, *, signed: bool = False) -> str:
    """A table's cell: a dash for no value, and more decimals where it would read as zero."""
    if pd.isna(value):
        return "–"
    if decimals > 1 and 0.00005 <= abs(value) < 0.5 * 10**-decimals:
        decimals = min(-math.floor(math.log10(abs(value))), 4)
    return number(value, decimals, signed=signed)


def _detail(text: str) -> str:
    return periods.in_words(text) if re.fullmatch(periods.PATTERN, text) else text


def _parsed(period: str | pd.Period) -> pd.Period:
    return periods.parse(period) if isinstance(period, str) else period
