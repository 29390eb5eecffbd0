"""What a file says that its values are, in providers' codes and in several languages."""

import re
from collections.abc import Mapping

from engine.data.readers import headings
from engine.data.readers.languages import folded
from engine.data.readers.origin import Origin

Vocabulary = Mapping[str, re.Pattern[str]]

_CODED = {
    *headings.UNIT,
    *("measure", "transformation", "icp_suffix", "price_base", "prices", "s_adj", "adjustment"),
    *("eer_type", "variant"),
}
_MULTIPLIERS = {"unit_mult", "unit_multiplier", "powercode", "powercode_code", "scale"}
_DIRECT = {*_CODED, *_MULTIPLIERS, "column", "heading", "seasonal_adjustment"}
"""Columns that describe the very values, and so count for more than a table's title."""


def _vocabulary(**patterns: str) -> Vocabulary:
    """A pattern is searched for in 'column=text', folded and with spaces for underscores."""
    return {name: re.compile(pattern) for name, pattern in patterns.items()}


MEASURE = _vocabulary(
    change=(
        r"growth|(?<!de )\bchanges?\b|veranderung|vorjahres|vormonat|variation|variaci|variazion"
        r"|variacao|glissement|mutatie|croissance|wachstum|crecimiento|crescita"
        r"|\b(yoy|qoq|y/y|q/q|rch|pch|pcch|agrwth|chgp[py])\b"
        r"|^(transformation|icp suffix)=(g[y14]|anr|mor)\b"
    ),
    index=r"= ?100\b|\bbase 100\b|^unit\w*.*(\bind(ex|ice)|[= ](i\d\d|ix|inx|idx\d*)\b)",
    percent=r"%|percent|per cent|prozent|procent|pourcent|porcent|^unit\w*=(pc|pa|pt|pcpa)\b",
    amount=r"^unit\w*.*(\b(ths|mio|mrd|meur|mnac|persons)\b|[mb]illion|thousand)",
)
MONTHLY_CHANGE = _vocabulary(
    monthly=(
        r"\brch m\b|^(transformation|icp suffix)=(g1|mor)\b|\b(mom|m/m)\b|vormonat|previous month"
        r"|monthly (rate|change)|(variation|glissement) mensuel|variacion mensual|congiuntural"
    ),
    annual=r"\brch a\b|annual|year|vorjahr|annuel|anual|tendenzial|\b(yoy|y/y)\b",
)
PRICES = _vocabulary(
    nominal=(
        r"\bcp m|current (prices|us|lcu|euro)|nominal|jeweiligen preisen|prix courants"
        r"|precios corrientes|precos correntes|prezzi correnti|(lopende|werkelijke) prijzen"
        r"|^(price base|prices)=v\b|^eer type=n\b"
    ),
    real=(
        r"\bclv|chain|constant|volume|\breal\b(?![- ](estate|time))|preisbereinigt|verkettet"
        r"|concatenat|encadena|^(price base|prices)=(l|lr|q)\b|^eer type=r\b"
    ),
)
ADJUSTMENT = _vocabulary(
    unadjusted=(
        r"\bnsa\b|unadjusted|\b(not|neither|non)[- ](seasonally|adjusted)|originalwert|unbereinigt"
        r"|ursprungswert|nicht saison|\b(donnees|serie) brutes?\b|\bnon cvs\b|dati grezzi"
        r"|sin ajustar|datos no ajustados|ongecorrigeerd|^(s adj|adjustment)=(n|ca|w)\b"
    ),
)
CURRENCY = _vocabulary(
    other=r"\busd\b|\$|dollar|\b(m?pps|ppp)\b|purchasing power", euro=r"\bm?eur|€"
)
_POWERS = {
    12: r"trillion|billionen",
    9: r"billion|thousand million|mil(es de)? mill\w+|mil[lj]?i?ard|\b(bn|bln|mrd|mld)\b",
    6: r"million|millon|milion|miljoen|milhoes|\b(mio|mln|mn|meur|mnac|mpps)\b|\b1 ?000 ?000\b",
    3: r"thousand|tausend|duizend|millier|migliaia|\b(ths|tsd|miles)\b|\b1 ?000\b",
}


def stated(origin: Origin, vocabulary: Vocabulary, *, direct: bool = False) -> dict[str, str]:
    """Each term that the file uses, with its own words. With `direct`, titles are not asked."""
    for labels in _by_weight(origin)[: 1 if direct else None]:
        found = {
            term: text
            for name, text in reversed(labels)
            for term, pattern in vocabulary.items()
            if pattern.search(_line(name, text))
        }
        if found:
            return found
    return {}


def stated_power(origin: Origin) -> tuple[int, str] | None:
    """The power of ten that the values are in, and the file's words for it, if it is clear."""
    for labels in _by_weight(origin):
        found = {}
        for name, text in labels:
            if name in _MULTIPLIERS and (number := re.match(r"\d\d?\b(?! ?000)", text)):
                found[int(number[0])] = f"{name.upper()} {text}"
                continue
            line = _line(name, text)
            for power, pattern in _POWERS.items():
                line, count = re.subn(pattern, "", line)
                if count:
                    found[power] = text
        if len(found) > 1:
            found.pop(0, None)  # no multiplier beyond that of the unit
        if found:
            return found.popitem() if len(found) == 1 else None
    return None


def base_year(text: str) -> str:
    """The base or reference year that a unit names: '2015' for I15, CLV15_MEUR and 2015=100."""
    if code := re.search(r"(?i)(?:\b|_)(?:i|clv)(\d\d)(?:\b|_)", text):
        return ("20" if code[1] < "70" else "19") + code[1]
    year = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text)
    return year[0] if year else ""


def _by_weight(origin: Origin) -> list[list[tuple[str, str]]]:
    direct = [(name, text) for name, text in origin.labels if name in _DIRECT]
    others = [(name, text) for name, text in origin.labels if name not in _DIRECT]
    return [direct, [pair for pair in others if pair[0]], [pair for pair in others if not pair[0]]]


def _line(name: str, text: str) -> str:
    column = "unit" if name in headings.UNIT else name if name in _CODED else ""
    return folded(f"{column}={text}" if column else text).replace("_", " ")
