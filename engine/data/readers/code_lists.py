"""Which list of country codes a file uses. BG is Bulgaria to ISO, but Belgium to Datastream."""

from collections.abc import Sequence

from engine import countries
from engine.data.readers.choices import Ambiguous, Choices, answer, quoted, some
from engine.data.readers.languages import two_letter_code
from engine.data.readers.places import Place, find_place

ISO = "ISO"
_WRITTEN = {
    "Datastream": (
        "AU BD=DE BG=BE BL=BG CN=CA CP=CY CT=HR CZ DK EK=EA EM=EA EO=EE ES FN=FI FR GR=EL HN=HU "
        "IC=IS IR=IE IT JP LN=LT LV LX=LU MA=MT NL NW=NO NZ OE=AT PO=PL PT RM=RO SD=SE SJ=SI "
        "SW=CH SX=SK TK=TR UK US"
    ),
    "Bloomberg": (
        "AU AV=AT BB=BE BU=BG CN=CA CP=CZ CY CZ=HR DC=DK ET=EE FH=FI FP=FR GA=EL GR=DE GY=DE HB=HU "
        "ID=IE IM=IT IR=IS JP LH=LT LN=UK LR=LV LX=LU MV=MT NA=NL NO NZ PL=PT PW=PL RO SK SM=ES "
        "SS=SE SV=SI SW=CH TI=TR US"
    ),
    "FIPS": (
        "AL AS=AU AU=AT BE BU=BG CA CY DA=DK EI=IE EN=EE EZ=CZ FI FR GM=DE GR=EL HR HU IC=IS IT "
        "JA=JP LG=LV LH=LT LO=SK LS=LI LU MJ=ME MK MT NL NO NZ PL PO=PT RI=RS RO SI SP=ES SW=SE "
        "SZ=CH TU=TR UK US"
    ),
}
"""Each list's codes for the countries that we know, with ours after it where they differ."""
LISTS = {
    name: {pair[:2]: pair[-2:] for pair in written.split()} for name, written in _WRITTEN.items()
}


def places_of(texts: Sequence[str], name: str, choices: Choices) -> dict[str, Place | None]:
    """The place that each of a table's labels stands for, judged by all of them together."""
    places = {text: find_place(text) if text else Place("") for text in texts}
    codes = [text for text in texts if len(text) == 2 and text.isalpha()]
    chosen = answer(choices, "code_list", [ISO, *LISTS])
    if chosen is None:
        _check_iso([code.upper() for code in codes], name)
    elif chosen != ISO:
        geos = {code: LISTS[chosen].get(code.upper()) for code in codes}
        places |= {code: Place(geo) if geo else None for code, geo in geos.items()}
    long_codes = [text for text in texts if len(text) == 3 and text.isalpha() and places[text]]
    regional = any(place and len(place.geo) > 2 for place in places.values())
    if regional and [text.upper() for text in long_codes] == ["FRA"]:
        places[long_codes[0]] = Place("FRA")  # the overseas departments, until NUTS 2013
    return places


def _check_iso(codes: list[str], name: str) -> None:
    """Ask if another list explains the codes as well as ISO's, and it matters."""
    known = {code: place.geo for code in codes if (place := find_place(code))}
    explained = {title: sum(code in listed for code in codes) for title, listed in LISTS.items()}
    ranked = sorted(LISTS, key=lambda title: -explained[title])
    rival = LISTS[ranked[0]]
    strange = [code for code in codes if code in rival and code not in known]
    disputed = [code for code, geo in known.items() if rival.get(code) != geo]
    telling = any(not two_letter_code(code) or rival[code] == "DE" for code in strange)
    lead = explained[ranked[0]] - len(known)
    tied = lead == 0 and telling and "DE" not in known  # no other list has DE
    if not (tied or (lead > 0 and (telling or disputed))):
        return
    problem = f"{name} may not use ISO's country codes: {ranked[0]} has {some(strange)}."
    if clash := next((code for code in disputed if code in rival), None):
        problem += (
            f" There {quoted(clash)} is {countries.name(rival[clash])}, not "
            f"{countries.name(known[clash])}."
        )
    raise Ambiguous(f"{problem} Whose codes are these?", "code_list", [*ranked, ISO])
