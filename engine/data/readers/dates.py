"""One period or date as people write it, turned into 2024, 2024-Q1, 2024-01 or 2024-01-31."""

import re
from datetime import date, timedelta
from functools import lru_cache

from engine.data.readers.languages import folded, month_names

_MONTH_NAMES = (
    "january januar janvier gennaio enero januari janeiro janner",
    "february februar fevrier febbraio febrero februari fevereiro",
    "march marz mars marzo maart marco mrz mrt maerz",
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
"""The commonest languages, whose names people cut at any length."""
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")

_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:1[89]|2[01])?\d\d)"
_NAME, _GAP = r"(?P<name>[^\W\d_]{3,12})\.?", r"[-/.:_ ]"
_CLOCK = (
    r"(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|[-+]\d\d(?::?\d\d)?)?)?"
    r"(?: ?(?:utc|gmt|[cew]es?t))?"
)
_QUARTER = (
    r"(?:[qtk]|qtr|quart(?:er|al)?|trim(?:estre|estrul)?|k[vw]art(?:aa?ls?|ali)|kv|ctvrtleti"
    r"|stvrtrok|cetrtletje|tromjesecje|nelj(?:annes)?|negyedev|ketv(?:irtis)?|cet(?:urksnis)?"
    r"|τριμηνο|тримесечие)\.?"
)
_NTH = r"(?P<quarter>[1-4]|i{1,3}|iv)\.?(?:e|er|re|eme|ste?|nd|rd|th|de|o|ο|°|:[ae])?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:\.0|-?a1?|jj00)?",
        rf"{_YEAR}(?:[-/ ]|{_GAP}?(?:mm?|monat))(?P<month>\d\d?)",
        rf"{_YEAR}(?:{_GAP}?{_QUARTER} ?0?|kw0)(?P<quarter>[1-4])",
        rf"{_YEAR}(?P<gap>[-/.])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?){_CLOCK}",
        rf"{_YEAR}m?(?P<month>\d\d)(?:d?(?P<day>\d\d))?",
        rf"{_YEAR}{_GAP}?w(?P<week>\d\d?)",
        rf"[qt](?P<quarter>[1-4]){_GAP}?{_ANY_YEAR}",
        rf"(?P<quarter>[1-4])\.? ?(?:q|t|quartal){_GAP}?{_ANY_YEAR}",
        rf"{_QUARTER} ?{_NTH}{_GAP}{_YEAR}",
        rf"{_NTH} ?(?:{_QUARTER}|kw\.?){_GAP}?{_YEAR}",
        rf"{_YEAR}\.?{_GAP}{_NTH} ?(?:{_QUARTER}|kw\.?)",
        rf"{_YEAR}{_GAP}(?:{_QUARTER} ?)?(?P<quarter>i{{1,3}}|iv)\.?",
        rf"(?P<quarter>i{{1,3}}|iv)\.?{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}(?P<month>vi{{0,3}}|ix|xi{{0,2}})\.?",
        rf"(?P<month>vi{{0,3}}|ix|xi{{0,2}})\.?{_GAP}{_YEAR}",
        rf"m?(?P<month>\d\d?)[-/ ]{_YEAR}",
        rf"(?P<month>\d\d)\.{_YEAR}",
        rf"{_NAME}{_GAP}?{_ANY_YEAR}",
        rf"{_YEAR}\.?{_GAP}?{_NAME}",
        rf"(?P<day>\d\d?)(?:\.|st|nd|rd|th|er)?{_GAP}?{_NAME}{_GAP}?{_ANY_YEAR}{_CLOCK}",
        rf"{_YEAR} (?P<day>\d\d?)\.? {_NAME}",
        rf"{_NAME} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}{_CLOCK}",
    )
]
# R puts an X before a heading that begins with a digit, and the World Bank YR.
_TRIMMINGS = re.compile(
    r"^(?:x|yr)(?=\d{4})|(?<=[^\W\d]) (?:del?|of)(?= \d{4})|(?<=\d) de(?= \D)"
    r"|(?: ?\*+|(?: |(?<=\d\d))\(?[efp]\)?|: .*| \[yr\d+\])$"
)
_EITHER_WAY = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_ANY_YEAR}{_CLOCK}")
_EXCEL_DAY = re.compile(r"[1-6]\d{4}(\.0+)?")
_EXCEL_EPOCH = date(1899, 12, 30)
DECIMAL_YEAR = re.compile(rf"{_YEAR}(?:[.,](?P<fraction>\d+))?")


def is_period(text: str, *, headed: bool = False) -> bool:
    """Whether a cell is a period. Under a heading such as Date, 45322 and 2024.25 count too."""
    if not (headed or len(text) != 5 or not text.isdigit()):
        return False
    if headed and DECIMAL_YEAR.fullmatch(text):
        return True
    return 4 <= len(text) <= 40 and any(readings(text))


def is_part_of_year(text: str) -> bool:
    """Whether a label such as March, M03 or Q1 makes a period of a year. M3 and I do not."""
    word = folded(text[:40])
    if word in ROMAN or re.fullmatch(r"m?\d|[\d\W]*", word):
        return False
    return len(readings(f"2000 {word}")[0]) > 4


@lru_cache(maxsize=4096)
def readings(text: str) -> tuple[str, str]:
    """The period with the day first and with the month first; empty where there is none."""
    text = _TRIMMINGS.sub("", folded(text))
    if found := _EITHER_WAY.fullmatch(text):
        one, _, other, year = found.groups()
        return _tidy(year, month=other, day=one), _tidy(year, month=one, day=other)
    period = ""
    if _EXCEL_DAY.fullmatch(text):
        period = (_EXCEL_EPOCH + timedelta(int(text[:5]))).isoformat()
    elif found := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None):
        parts = {key: part for key, part in found.groupdict().items() if part and key != "gap"}
        if "name" in parts:
            parts["month"] = str(_month(parts.pop("name")))
        numbers = {key: str(ROMAN.index(part) + 1) for key, part in parts.items() if part in ROMAN}
        period = _tidy(**parts | numbers)
    return period, period


def _month(name: str) -> int:
    return MONTHS.get(name) or next((known[name] for known in month_names() if name in known), 0)


def _tidy(year: str, quarter: str = "", month: str = "", day: str = "", week: str = "") -> str:
    if len(year) == 2:
        year = ("20" if 2000 + int(year) <= date.today().year + 10 else "19") + year
    if not (month or week):
        return f"{int(year)}-Q{quarter}" if quarter else str(int(year))
    try:
        if week:  # its Thursday lies in the month that has most of its days
            return date.fromisocalendar(int(year), int(week), 4).isoformat()
        return date(int(year), int(month), int(day or 1)).isoformat()[: 10 if day else 7]
    except ValueError:
        return ""
