"""Names of countries and months in the EU's languages, and ISO codes, from Unicode's CLDR.

The languages take a fifth of a second to load, so they are asked only about words not known yet.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from babel import Locale
from babel.core import get_global

LANGUAGES = (
    *("en", "de", "fr", "it", "es", "nl", "pt", "bg", "cs", "da", "el", "et"),
    *("fi", "ga", "hr", "hu", "lt", "lv", "mt", "pl", "ro", "sk", "sl", "sv"),
)


def folded(text: str) -> str:
    """Lower case, without accents, and with single spaces and plain dashes."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", re.sub("[‐‑–—−]", "-", text))
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return " ".join(text.casefold().split())


@cache
def territories(languages: tuple[str, ...] = LANGUAGES) -> dict[str, str]:
    """ISO's two-letter code for each folded name that means one country. EZ is the euro area."""
    codes = defaultdict(set)
    for language in languages:
        for code, name in Locale(language).territories.items():
            codes[folded(name)].add(code)
    return {name: found.pop() for name, found in codes.items() if len(found) == 1}


@cache
def month_names() -> list[dict[str, int]]:
    """For each language, the month of each folded name or abbreviation."""
    return [
        {
            folded(name).rstrip("."): month
            for context in ("format", "stand-alone")
            for width in ("wide", "abbreviated")
            for month, name in Locale(language).months[context][width].items()
        }
        for language in LANGUAGES
    ]


def two_letter_code(code: str) -> str:
    """ISO's code of the country with this code of two or three letters; empty if there is none."""
    code = code.upper()
    if len(code) == 2:
        return code if code in Locale("en").territories else ""
    found = get_global("territory_aliases").get(code, [])
    parts = ("DDR", "FXX")  # East Germany and metropolitan France, which CLDR takes for the whole
    return str(found[0]) if len(found) == 1 and code.isalpha() and code not in parts else ""


def is_currency(code: str) -> bool:
    """Whether this is ISO's code of a present or former currency."""
    return len(code) == 3 and code.upper() in get_global("all_currencies")
