"""A table's periods, read together: one cell alone often leaves its meaning open."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from engine.data.readers.choices import Ambiguous, Choices, answer, choose, quoted
from engine.data.readers.dates import DECIMAL_YEAR, MONTHS, ROMAN, readings
from engine.data.readers.languages import folded, month_names
from engine.errors import DataError

ORDERS = ("day-first", "month-first")
_WORD = re.compile(r"[^\W\d_]+")
_TRUE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_LATE_EVENING = re.compile(r"\d{4}-\d\d-\d\d[t ]2[123]:00(:00(\.0+)?)? ?(z|utc|gmt|\+00(:?00)?)?")
_ZONES = ("Europe/Berlin", "Europe/Athens")


def read_periods(
    texts: Sequence[str], choices: Choices, notes: list[str], where: Callable[[str], str]
) -> list[str]:
    """The tidy form of each distinct text. They come in the file's order."""
    plain = [folded(text[:60]) for text in texts]
    plain = _local_midnights(_decimal_years(plain, notes), choices, notes)
    plain = _numerals(_one_language(plain), notes)
    both = [readings(text) for text in plain]
    side = _order(texts, both, choices, notes, where)
    for text, reading in zip(texts, both, strict=True):
        if not reading[side]:
            reason = (
                f"is not a date with the {ORDERS[side].replace('-', ' ')}, as the others are"
                if any(reading)
                else "is not like 2024, 2024-Q1, 2024-01 or 31.01.2024"
            )
            raise DataError(f"{where(text)}: the period {quoted(text)} {reason}.")
    if any(re.search(r"\d\W?w\d", text) for text in plain):
        notes.append("Each week counts in the month of its Thursday.")
    return _unswapped(texts, both, side, choices, notes, where)


def _decimal_years(texts: list[str], notes: list[str]) -> list[str]:
    """R writes the second quarter as 2024.25; others write it as 2024.2, and March as 2024.03."""
    found = [match for text in texts if (match := DECIMAL_YEAR.fullmatch(text))]
    tails = {match["fraction"] or "0" for match in found}
    shares = {tail: float(f"0.{tail}") for tail in tails}
    if len(found) < len(texts) or not any(shares.values()):
        return texts
    twelfths = {tail: round(12 * share) for tail, share in shares.items()}
    exact = all(abs(shares[tail] - twelfths[tail] / 12) < 0.006 for tail in tails)
    if exact and set(twelfths.values()) - {0, 1, 6} and not any(n % 3 for n in twelfths.values()):
        parts = {tail: f"q{n // 3 + 1}" for tail, n in twelfths.items()}
    elif exact and (set(twelfths.values()) - {0, 1, 6} or {0, 1} <= set(twelfths.values())):
        parts = {tail: f"m{n + 1}" for tail, n in twelfths.items()}
    elif tails <= set("1234"):
        parts = {tail: f"q{tail}" for tail in tails}
    elif any(re.fullmatch(r"0\d", tail) for tail in tails):  # as a number, October loses its 0
        parts = {tail: f"m{tail:0<2}" for tail in tails}
    elif "11" in tails:
        parts = {tail: f"m{tail}" for tail in tails}
    else:
        return texts
    plain = [match["year"] + parts[match["fraction"] or "0"] for match in found]
    notes.append(f"Periods such as {texts[-1]} are read as {readings(plain[-1])[0] or 'months'}.")
    return plain


def _local_midnights(texts: list[str], choices: Choices, notes: list[str]) -> list[str]:
    """Midnight in Europe, written in UTC, falls on the day before."""
    if answer(choices, "clock", ["local", "as-written"]) == "as-written":
        return texts
    if not texts or not all(map(_LATE_EVENING.fullmatch, texts)):
        return texts
    hours = [f"{text[:10]} {text[11:13]}" for text in texts]
    written = pd.to_datetime(hours, format="%Y-%m-%d %H", utc=True, errors="coerce")
    for zone in _ZONES:
        local = written.tz_convert(zone)
        # Closing prices from New York are as late, and would move from Friday to Saturday.
        closing = (written.day_of_week < 5).all() and (local.day_of_week > 4).any()
        if (local.hour == 0).all() and ((local.day == 1).all() or not closing):
            notes.append(
                f"Times such as {texts[0].upper()} are midnight in Europe written in UTC, so they "
                "are read as the next day. To prevent that, choose clock=as-written."
            )
            return list(local.strftime("%Y-%m-%d"))
    return texts


def _one_language(texts: list[str]) -> list[str]:
    """Months by the language that knows most of the names: listopad is October in Croatia only."""
    words = {word for text in texts for word in _WORD.findall(text) if len(word) > 2}
    if words <= MONTHS.keys():
        return texts
    most = max(len(words & known.keys()) for known in month_names())
    languages = [known for known in month_names() if len(words & known.keys()) == most]
    english = {month: name for name, month in month_names()[0].items()}
    names = {}
    for word in words - MONTHS.keys():
        if months := {known[word] for known in languages if word in known}:
            names[word] = english[months.pop()] if len(months) == 1 else "?"
    return [_WORD.sub(lambda word: names.get(word[0], word[0]), text) for text in texts]


def _numerals(texts: list[str], notes: list[str]) -> list[str]:
    """I to IV are quarters, unless the numerals go on to V."""
    words = [_WORD.findall(text) for text in texts]
    numerals = {found[0] for found in words if len(found) == 1} & set(ROMAN)
    if not numerals - {"x"}:  # R's X2024
        return texts
    if numerals <= set(ROMAN[:4]):
        notes.append("Roman numerals are read as quarters.")
        return texts
    numbers = {numeral: f"{number:02}" for number, numeral in enumerate(ROMAN, 1)}
    plain = (_WORD.sub(lambda word: numbers.get(word[0], word[0]), text) for text in texts)
    return [re.sub(r"[. ]+", "-", text.rstrip(".")) for text in plain]


def _order(
    texts: Sequence[str],
    both: list[tuple[str, str]],
    choices: Choices,
    notes: list[str],
    where: Callable[[str], str],
) -> int:
    """0 if days come first, 1 if months do."""
    if chosen := answer(choices, "dates", ORDERS):
        return ORDERS.index(chosen)
    open_ = [text for text, (one, other) in zip(texts, both, strict=True) if one != other]
    valid = [sum(bool(reading[side]) for reading in both) for side in (0, 1)]
    if valid[0] != valid[1]:
        return int(valid[1] > valid[0])
    if all("." in text[:3] for text in open_):
        return 0  # nobody writes the month first with dots
    # Over a year of one date a month, against the first days of each January and nothing else.
    months = [len({reading[side][:7] for reading in both}) for side in (0, 1)]
    if max(months) == len(set(both)) > 12 and 3 * min(months) <= max(months):
        side = int(months[1] > months[0])
        notes.append(f"Dates are read {ORDERS[side]}, which spaces them evenly.")
        return side
    raise Ambiguous(
        f"{where(open_[0])}: the date {quoted(open_[0])} may have the day or the month first, and "
        "no other date tells.",
        "dates",
        ORDERS,
    )


def _unswapped(
    texts: Sequence[str],
    both: list[tuple[str, str]],
    side: int,
    choices: Choices,
    notes: list[str],
    where: Callable[[str], str],
) -> list[str]:
    """Excel in the wrong locale makes true dates of what it can, swapped, and leaves the rest."""
    given = [reading[side] for reading in both]
    true = [text for text in texts if _TRUE_DATE.fullmatch(text)]
    if not true or any(text[8:] > "12" for text in true):
        return given
    other = {text: f"{text[:4]}-{text[8:]}-{text[5:7]}" for text in true}
    swapped = [other.get(text, period) for text, period in zip(texts, given, strict=True)]
    # One date a month, on the first, leaves no text behind: all become days of January.
    januaries = len(true) == len(texts) > 12 and all(text[5:7] == "01" for text in true)
    januaries = januaries and len({text[8:] for text in true}) > 3
    mixed = sum(not all(reading) for reading in both) == len(texts) - len(true) > 0
    if not (januaries or (mixed and not _in_order(given))):
        return given
    if "swapped" in choices or not (januaries or _in_order(swapped)):
        problem = (
            f"{where(true[0])}: true dates are mixed with dates in text, as when Excel has swapped "
            "day and month wherever it could. Has it?"
        )
        if choose(choices, "swapped", ["yes", "no"], problem) == "no":
            return given
    example = max(true, key=lambda text: other[text] != text)
    notes.append(
        f"Excel has swapped day and month in the true dates, though not in any dates in text: "
        f"{example} is read as {other[example]}. To prevent that, choose swapped=no."
    )
    return swapped


def _in_order(periods: list[str]) -> bool:
    return sorted(periods) in (periods, periods[::-1])
