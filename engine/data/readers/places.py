"""Countries, regions and the euro area, under the names and codes that publishers use."""

import difflib
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from engine import countries
from engine.data.readers.languages import (
    LANGUAGES,
    folded,
    is_currency,
    territories,
    two_letter_code,
)


class Place(NamedTuple):
    """Our code, and what the file adds to it: a euro area's membership, or words in brackets."""

    geo: str
    variant: str = ""


USUAL_SPELLINGS = {
    **{folded(text): geo for geo, name in countries.NAMES.items() for text in (geo, name)},
    **{iso.lower(): geo for iso, geo in countries.ISO_TO_EUROSTAT.items()},
    "czech republic": "CZ", "slovak republic": "SK", "the netherlands": "NL", "turkey": "TR",
    "netherlands, the": "NL", "united states of america": "US",
    # As in sport, and in many a spreadsheet.
    "bul": "BG", "cro": "HR", "ger": "DE", "gre": "EL", "ire": "IE", "ned": "NL", "por": "PT",
    "spa": "ES", "sui": "CH",
}  # fmt: skip
_AGGREGATES = {"ea": "EA", "u2": "EA", "xm": "EA", "emu": "EA", "i8": "EA19", "i9": "EA20"}
_AGGREGATES["i10"] = "EA21"
_EURO_AREA = re.compile(
    r"(?:ea|euro[- ]?(?:area|zon[ae]|raum|wahrungsgebiet|gebied|alue|omradet|ala)"
    r"|(?:zon[ae]|area|strefa) (?:de l'|dell'|del |do )?euro)"
    r"(?:[-( ]*(?P<members>[12]\d)\b(?: [^\W\d]+)?\)?)?(?: ?\(.*\))?"
)
# Only five countries have letters at NUTS level 1. A tail such as 10Y or 3M is a maturity.
_REGION = re.compile(
    r"(?!.*\d[my]$)(?=.*\d)(?:de[a-g]|fr[a-my]|it[a-i]|tr[a-c]|uk[a-n]|[a-z]{2}\d)[a-z\d]{0,2}"
    r"|[a-z]{2}zzz?",
    re.ASCII,
)
_NAME = re.compile(r"[^\W\d_](?:[^\W\d_]|[-.'’&() ]){2,50}")
_KEY = re.compile(r"(?:^|\()(?P<path>(?:[\w@.-]+/){2})?(?P<key>\w+(?:\.[\w-]+){2,})\)?$")


@lru_cache(maxsize=4096)
def find_place(text: str) -> Place | None:
    """The place that a cell names, or None if Eurolens does not know it."""
    name = folded(re.sub(r"[*¹²³†.]+$", "", text[:200]))
    if name in _AGGREGATES:
        return Place("EA", _AGGREGATES[name])
    if found := _EURO_AREA.fullmatch(name):
        return Place("EA", f"EA{found['members'] or ''}")
    if _REGION.fullmatch(name) and name[:2].upper() in countries.NAMES:
        return None if name[:2] == "ea" else Place(name.upper())
    if (geo := _country(name)) in countries.NAMES:
        return Place(geo, "EA" if geo == "EA" else "")
    if found := re.fullmatch(r"(\w{2,5})(?::| - ).+", name):  # 'DE: Germany'
        return find_place(found[1])
    found = re.fullmatch(r"([^(]+?) ?\((.+)\)", name)
    if found and (geo := _country(found[1])) in countries.NAMES:
        return None if found[2] == "metropolitan" else Place(geo, found[2])
    return None


def likely_meant(text: str) -> str | None:
    """The country of which an unknown name seems to be a misspelling."""
    name = folded(text[:40])
    if _country(name.partition(",")[0]):
        return None  # Belize is no slip for Belgie
    close = difflib.get_close_matches(name, _long_names(), 1, 0.83)
    return countries.name(_long_names()[close[0]]) if close else None


def members_named(text: str) -> set[str]:
    """The euro area and those of its members that a title names in words."""
    words = re.findall(r"[^\W\d_]+", folded(text[:300]))
    phrases = [*words, *map(" ".join, pairwise(words))]
    places = (find_place(phrase) for phrase in phrases if len(phrase) > 4)
    return {place.geo for place in places if place} & {"EA", *countries.ENTRY_YEAR}


def are_currencies(texts: Sequence[str]) -> bool:
    """Whether codes such as CYP stand among currencies rather than among countries."""
    codes = [text for text in texts[:500] if len(text) == 3]
    money = sum(is_currency(code) and not two_letter_code(code) for code in codes)
    return money > sum(bool(find_place(text)) and not is_currency(text) for text in texts[:500])


def split_keys(texts: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The places and the rest of SDMX keys, which stand alone or end a title in brackets."""
    found = [match for text in texts if (match := _KEY.search(text[-200:]))]
    if not found or len(found) < len(texts):
        return None
    # DBnomics puts a path before the key, where the ECB's begins with its dataflow.
    keys = [[*filter(None, [match["path"]]), *match["key"].split(".")] for match in found]
    slots: dict[str, int] = {}  # by dataflow: where its keys hold the place
    for flow, *parts in keys:
        slots[flow] = min(slots.get(flow, 99), _place_slot(flow, parts))
    geos, rests = [], []
    for flow, *parts in keys:
        slot = slots[flow]
        geos.append(parts[slot] if slot < len(parts) else "")
        rests.append(".".join([flow, *("*" if at == slot else p for at, p in enumerate(parts))]))
    return (geos, rests) if all(geos) or all(text.endswith(")") for text in texts) else None


def _place_slot(flow: str, parts: list[str]) -> int:
    if flow.lower().startswith("eurostat/"):
        return len(parts) - 1
    named = [
        slot
        for slot, part in enumerate(parts)
        if (len(part) < 4 or part[:2] == "EA") and find_place(part) and not is_currency(part)
    ]
    # CA is also the code for calendar adjusted.
    return min(named, key=lambda slot: (parts[slot] == "CA", slot), default=99)


def _country(name: str) -> str:
    """The code of any country of the world, by a folded name or ISO's three letters."""
    if name in USUAL_SPELLINGS:
        return USUAL_SPELLINGS[name]
    if not _NAME.fullmatch(name):
        return ""
    return _ours(two_letter_code(name) if len(name) == 3 else territories().get(name, ""))


def _ours(iso: str) -> str:
    return "EA" if iso == "EZ" else "" if iso == "EA" else countries.ISO_TO_EUROSTAT.get(iso, iso)


@cache
def _long_names() -> dict[str, str]:
    names = {name: _ours(iso) for name, iso in territories(LANGUAGES[:6]).items()}
    return {
        name: geo
        for name, geo in (names | USUAL_SPELLINGS).items()
        if len(name) > 4 and geo in countries.NAMES
    }
