"""Countries, regions and the euro area, under the names and codes that publishers use."""

import csv
import difflib
import re
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from engine import countries
from engine.data.readers.dates import folded


class Place(NamedTuple):
    """Our code, and what the file adds to it: a euro area's membership, or words in brackets."""

    geo: str
    variant: str = ""


_OTHERS = (files("engine.data.readers") / "place_names.csv").read_text("utf-8").splitlines()[1:]
_SPELLINGS = {
    **{folded(text): geo for geo, name in countries.NAMES.items() for text in (geo, name)},
    **{folded(text): geo for geo, texts in csv.reader(_OTHERS) for text in texts.split("|")},
}
_LONG_NAMES = [text for text in _SPELLINGS if len(text) > 4]
_AGGREGATES = {"ea": "EA", "u2": "EA", "xm": "EA", "emu": "EA", "i8": "EA19", "i9": "EA20"}
_AGGREGATES["i10"] = "EA21"
_EURO_AREA = re.compile(
    r"(?:ea|euro ?area|euro ?zone|euroraum|zone euro|zona euro)"
    r"(?:[-( ]*(?P<members>[12]\d)\b(?: countries)?\)?)?(?: ?\(.*\))?"
)
_REGION = re.compile(r"(?P<country>[a-z]{2})(?:\d|(?=.?.?\d)\w{2,3}|zzz?)", re.ASCII)


@lru_cache(maxsize=4096)
def find_place(text: str) -> Place | None:
    """The place that a cell names, or None if Eurolens does not know it."""
    name = folded(re.sub(r"[*¹²³†]+$", "", text[:200]))
    if name in _AGGREGATES:
        return Place("EA", _AGGREGATES[name])
    if found := _EURO_AREA.fullmatch(name):
        return Place("EA", f"EA{found['members'] or ''}")
    if name in _SPELLINGS:
        return Place(_SPELLINGS[name])
    if (found := _REGION.fullmatch(name)) and found["country"].upper() in countries.NAMES:
        return None if found["country"] == "ea" else Place(name.upper())
    if found := re.fullmatch(r"(\w{2,5})(?::| - ).+", name):  # 'DE: Germany'
        return find_place(found[1])
    if (found := re.fullmatch(r"([^(]+?) ?\((.+)\)", name)) and found[1] in _SPELLINGS:
        return None if found[2] == "metropolitan" else Place(_SPELLINGS[found[1]], found[2])
    return None


def likely_meant(text: str) -> str | None:
    """The country of which an unknown name seems to be a misspelling."""
    close = difflib.get_close_matches(folded(text[:40]), _LONG_NAMES, 1, 0.83)
    return countries.name(_SPELLINGS[close[0]]) if close else None


def split_keys(headings: list[str]) -> tuple[list[str], list[str]] | None:
    """The places and the rest of the series keys in the ECB portal's headings, 'Title (KEY)'."""
    found = [re.search(r"\((\w+(?:\.\w+){2,})\)$", heading) for heading in headings]
    keys = [match[1].split(".") for match in found if match]
    if not keys or len(keys) < len(headings):
        return None
    geos, rests = [], []
    slots: dict[str, int] = {}  # by dataflow: where its keys hold the place
    for flow, *parts in keys:
        named = [slot for slot, part in enumerate(parts) if len(part) < 4 and find_place(part)]
        slots[flow] = min([slots.get(flow, 99), *named])
    for flow, *parts in keys:
        slot = slots[flow]
        geos.append(parts[slot] if slot < len(parts) else "")
        rests.append(".".join([flow, *("*" if at == slot else p for at, p in enumerate(parts))]))
    return geos, rests
