"""Periods and dates as people write them, turned into 2024, 2024-Q1, 2024-01 or 2024-01-31."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import lru_cache

from engine.data.readers.choices import Ambiguous, Choices, answer, quoted
from engine.errors import DataError

ORDERS = ("day-first", "month-first")
_MONTH_NAMES = (
    "january januar janvier gennaio enero januari janeiro janner",
    "february februar fevrier febbraio febrero februari fevereiro",
    "march marz mars marzo maart marco mrz mrt",
    "april avril aprile abril",
    "may mai maggio mayo mei maio",
    "june juni juin giugno junio junho",
    "july juli juillet luglio julio julho",
    "august aout agosto augustus",
    "september septembre settembre septiembre setembro",
    "october oktober octobre ottobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre dicembre diciembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}

_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:1[89]|2[01])?\d\d)"
_NAME, _GAP = r"(?P<name>[a-z]{3,10})\.?", r"[-/.:_ ]"
_CLOCK = r"(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?)?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:\.0|-?a1?)?",
        rf"{_YEAR}(?:[-/ ]|{_GAP}?m)(?P<month>\d\d?)",
        rf"{_YEAR}{_GAP}?[qt]0?(?P<quarter>[1-4])",
        rf"{_YEAR}(?P<gap>[-/.])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?){_CLOCK}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"[qt](?P<quarter>[1-4]){_GAP}?{_ANY_YEAR}",
        rf"(?P<quarter>[1-4])\.? ?(?:q|t|quartal){_GAP}?{_ANY_YEAR}",
        rf"m?(?P<month>\d\d?)[-/ ]{_YEAR}",
        rf"(?P<month>\d\d)\.{_YEAR}",
        rf"{_NAME}{_GAP}?{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}?{_NAME}",
        rf"(?P<day>\d\d?)(?:\.|st|nd|rd|th)?{_GAP}?{_NAME}{_GAP}?{_ANY_YEAR}{_CLOCK}",
        rf"{_NAME} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}{_CLOCK}",
    )
]
_EITHER_WAY = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_ANY_YEAR}{_CLOCK}")
_EXCEL_DAY = re.compile(r"[1-6]\d{4}(\.0+)?")
_EXCEL_EPOCH = date(1899, 12, 30)


def is_period(text: str, *, headed: bool = False) -> bool:
    """Whether a cell is a period. Under a heading such as Date, Excel's day numbers count too."""
    if not (headed or len(text) != 5 or not text.isdigit()):
        return False
    return 4 <= len(text) <= 40 and any(_readings(text))


def read_periods(
    texts: Sequence[str], choices: Choices, notes: list[str], where: Callable[[str], str]
) -> list[str]:
    """The tidy form of each distinct text."""
    readings = [_readings(text[:60]) for text in texts]
    side = _order(texts, readings, choices, notes, where)
    for text, reading in zip(texts, readings, strict=True):
        if not reading[side]:
            reason = (
                f"is not a date with the {ORDERS[side].replace('-', ' ')}, as the others are"
                if any(reading)
                else "is not like 2024, 2024-Q1, 2024-01 or 31.01.2024"
            )
            raise DataError(f"{where(text)}: the period {quoted(text)} {reason}.")
    return [reading[side] for reading in readings]


def folded(text: str) -> str:
    """Lower case, without accents, and with single spaces and plain dashes."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", re.sub("[‐‑–—−]", "-", text))
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return " ".join(text.casefold().split())


def _order(
    texts: Sequence[str],
    readings: list[tuple[str, str]],
    choices: Choices,
    notes: list[str],
    where: Callable[[str], str],
) -> int:
    """0 if days come first, 1 if months do."""
    if chosen := answer(choices, "dates", ORDERS):
        return ORDERS.index(chosen)
    open_ = [text for text, (one, other) in zip(texts, readings, strict=True) if one != other]
    valid = [sum(bool(reading[side]) for reading in readings) for side in (0, 1)]
    if valid[0] != valid[1]:
        return int(valid[1] > valid[0])
    if all("." in text[:3] for text in open_):
        return 0  # nobody writes the month first with dots
    # Over a year of one date a month, against the first days of each January and nothing else.
    months = [len({reading[side][:7] for reading in readings}) for side in (0, 1)]
    if max(months) == len(set(readings)) > 12 and 3 * min(months) <= max(months):
        side = int(months[1] > months[0])
        notes.append(f"Dates are read {ORDERS[side]}, which spaces them evenly.")
        return side
    raise Ambiguous(
        f"{where(open_[0])}: the date {quoted(open_[0])} may have the day or the month first, and "
        "no other date tells.",
        "dates",
        ORDERS,
    )


@lru_cache(maxsize=4096)
def _readings(text: str) -> tuple[str, str]:
    """The period with the day first and with the month first; empty where there is none."""
    text = re.sub(r"(?: ?\*+| \(?[ep]\)?|: .*)$", "", folded(text))
    if found := _EITHER_WAY.fullmatch(text):
        one, _, other, year = found.groups()
        return _tidy(year, month=other, day=one), _tidy(year, month=one, day=other)
    period = ""
    if _EXCEL_DAY.fullmatch(text):
        period = (_EXCEL_EPOCH + timedelta(int(text[:5]))).isoformat()
    elif found := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None):
        parts = {key: part for key, part in found.groupdict().items() if part and key != "gap"}
        if "name" in parts:
            parts["month"] = str(MONTHS.get(parts.pop("name"), 0))
        period = _tidy(**parts)
    return period, period


def _tidy(year: str, quarter: str = "", month: str = "", day: str = "") -> str:
    if len(year) == 2:
        year = ("20" if 2000 + int(year) <= date.today().year + 10 else "19") + year
    if not month:
        return f"{year}-Q{quarter}" if quarter else year
    try:
        return date(int(year), int(month), int(day or 1)).isoformat()[: 10 if day else 7]
    except ValueError:
        return ""
