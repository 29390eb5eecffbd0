"""Places as an address gives them, and as a control offers them."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import AfterValidator

from engine import countries

AREA = "EA"
WORLDWIDE = ("energy_prices", "gold_price", "gscpi")


def options(geos: Iterable[str]) -> dict[str, str]:
    """Names by code: the euro area, if it is there, and then by name."""
    ordered = sorted(countries.by_name(geos), key=lambda geo: geo != AREA)
    return {geo: countries.name(geo) for geo in ordered}


def as_code(text: str) -> str:
    """Any country's or region's code, in Eurostat's spelling."""
    code = text.strip().upper()
    return countries.ISO_TO_EUROSTAT.get(code, code)


def one_country(text: str) -> str:
    """The code of a country, in the euro area or not."""
    if len(codes := countries.resolve([text])) > 1:
        raise ValueError(f"{text!r} is a group; choose one country")
    return codes[0]


def country_or_area(text: str) -> str:
    """The same, or the euro area's."""
    return AREA if as_code(text) == AREA else one_country(text)


def member_or_area(text: str) -> str:
    """The code of a member, or the euro area's."""
    return AREA if as_code(text) == AREA else countries.member(text)


def comparators(texts: Iterable[str]) -> tuple[str, ...]:
    """Members' codes, each once. The euro area is always one, so it need not be named."""
    named = (text for text in texts if as_code(text) not in ("", AREA))
    return tuple(dict.fromkeys(map(countries.member, named)))


def of_series(series: str) -> dict[str, str]:
    """Other names that a series' places go by: a world series is stored as the euro area's."""
    return {AREA: "World"} if series in WORLDWIDE else {}


MEMBERS = options(countries.GROUPS[AREA])
MemberOrArea = Annotated[str, AfterValidator(member_or_area)]
