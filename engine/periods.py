"""Periods as the data folder and the tables write them: 2024, 2024-Q1, 2024-01."""

import re
from collections.abc import Iterable
from typing import Literal

import pandas as pd

Frequency = Literal["Y", "Q", "M"]

PATTERN = r"(?:1[89]|2[01])\d\d(?:-Q[1-4]|-0[1-9]|-1[0-2])?"
FREQUENCY_WORDS: dict[Frequency, str] = {"Y": "annual", "Q": "quarterly", "M": "monthly"}
PER_YEAR: dict[Frequency, int] = {"Y": 1, "Q": 4, "M": 12}
_FORMATS = {"Y": "%Y", "Q": "%Y-Q%q", "M": "%Y-%m"}
_WORDS = {"Y": "%Y", "Q": "%Y Q%q", "M": "%B %Y"}


def normalise(text: str) -> str:
    """Check a typed period, accepting 2024Q1 and 2024M01 too."""
    tidy = re.sub(r"^(\d{4})[- ]?M", r"\1-", text.strip().upper())
    tidy = re.sub(r"^(\d{4}) ?Q", r"\1-Q", tidy)
    if not re.fullmatch(PATTERN, tidy):
        raise ValueError(f"{text!r} is not a period; write it as 2024, 2024-Q1 or 2024-01")
    return tidy


def frequency(text: str) -> Frequency:
    """The frequency of a period in the tidy form."""
    return "Y" if len(text) == 4 else "Q" if "Q" in text else "M"


def parse(text: str) -> pd.Period:
    """One period in the tidy form."""
    return index([text])[0]


def index(texts: Iterable[str]) -> pd.PeriodIndex:
    """Periods of one frequency in the tidy form."""
    texts = list(texts)
    freq = frequency(texts[0]) if texts else "Y"
    ordinals = [
        (int(text[:4]) - 1970) * PER_YEAR[freq] + int(text[5:].lstrip("Q") or 1) - 1
        for text in texts
    ]
    return pd.PeriodIndex.from_ordinals(ordinals, freq=freq)


def label(period: pd.Period) -> str:
    """The tidy form of a period."""
    return str(period.strftime(_FORMATS[period.freqstr[0]]))


def labels(periods: pd.PeriodIndex) -> list[str]:
    """The tidy form of each period."""
    return list(periods.strftime(_FORMATS[periods.freqstr[0]]))


def in_words(period: str | pd.Period) -> str:
    """'November 2023', '2024 Q3', '2014'."""
    parsed = parse(period) if isinstance(period, str) else period
    return str(parsed.strftime(_WORDS[parsed.freqstr[0]]))
