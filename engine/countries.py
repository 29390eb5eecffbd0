"""Country codes (Eurostat's), names, and who joined the euro when."""

from collections.abc import Iterable

from engine.errors import SettingsError
from engine.wording import listing

NAMES = {
    "AL": "Albania", "AT": "Austria", "AU": "Australia", "BE": "Belgium", "BG": "Bulgaria",
    "CA": "Canada", "CH": "Switzerland", "CY": "Cyprus", "CZ": "Czechia", "DE": "Germany",
    "DK": "Denmark", "EA": "Euro area", "EE": "Estonia", "EL": "Greece", "ES": "Spain",
    "FI": "Finland", "FR": "France", "HR": "Croatia", "HU": "Hungary", "IE": "Ireland",
    "IS": "Iceland", "IT": "Italy", "JP": "Japan", "LI": "Liechtenstein", "LT": "Lithuania",
    "LU": "Luxembourg", "LV": "Latvia", "ME": "Montenegro", "MK": "North Macedonia",
    "MT": "Malta", "NL": "Netherlands", "NO": "Norway", "NZ": "New Zealand", "PL": "Poland",
    "PT": "Portugal", "RO": "Romania", "RS": "Serbia", "SE": "Sweden", "SI": "Slovenia",
    "SK": "Slovakia", "TR": "Türkiye", "UK": "United Kingdom", "US": "United States",
}  # fmt: skip

ENTRY_YEAR = {
    "AT": 1999, "BE": 1999, "BG": 2026, "CY": 2008, "DE": 1999, "EE": 2011, "EL": 2001,
    "ES": 1999, "FI": 1999, "FR": 1999, "HR": 2023, "IE": 1999, "IT": 1999, "LT": 2015,
    "LU": 1999, "LV": 2014, "MT": 2008, "NL": 1999, "PT": 1999, "SI": 2007, "SK": 2009,
}  # fmt: skip

GROUPS = {
    "EA": tuple(ENTRY_YEAR),
    "EA20": tuple(code for code, year in ENTRY_YEAR.items() if year <= 2023),
    "EA19": tuple(code for code, year in ENTRY_YEAR.items() if year <= 2015),
}

ISO_TO_EUROSTAT = {"GR": "EL", "GB": "UK"}


def name(code: str) -> str:
    """A country's name; a code that is no country is returned as it is."""
    return NAMES.get(code, code)


def in_sentence(code: str) -> str:
    """'Spain', 'the Netherlands', 'the euro area'."""
    if code == "EA":
        return "the euro area"
    return f"the {name(code)}" if code in ("NL", "UK", "US") else name(code)


def names(codes: Iterable[str]) -> str:
    """'Germany, France and the Netherlands'."""
    return listing([in_sentence(code) for code in codes])


def by_name(codes: Iterable[str]) -> list[str]:
    """Codes in the alphabetical order of their names."""
    return sorted(codes, key=name)


def member(code: str) -> str:
    """A typed code as that of a euro-area member."""
    geo = code.strip().upper()
    geo = ISO_TO_EUROSTAT.get(geo, geo)
    if geo not in ENTRY_YEAR:
        raise SettingsError(f"{code[:40]!r} is not the code of a euro-area member, such as DE.")
    return geo


def resolve(codes: Iterable[str]) -> tuple[str, ...]:
    """Expand groups, accept ISO spellings, and sort, so that equal sets compare equal."""
    found: set[str] = set()
    for given in codes:
        code = given.strip().upper()
        code = ISO_TO_EUROSTAT.get(code, code)
        if code not in GROUPS and code not in NAMES:
            raise ValueError(
                f"{given!r} is not a country code; use codes such as DE,FR or one of the groups "
                f"{listing(list(GROUPS), 'or')}"
            )
        found.update(GROUPS.get(code, (code,)))
    return tuple(sorted(found))
