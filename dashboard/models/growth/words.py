"""How the Growth page names things."""

from collections.abc import Sequence

from dashboard.charts.colours import MAIN, category
from engine.wording import number

UNIT = "GDP growth, % on the previous quarter"
HORIZON_WORDS = {1: "one quarter", 2: "two quarters", 3: "three quarters", 4: "four quarters"}
MODEL_WORDS = {
    "factors": "Factors (the paper)",
    "regularised": "Factors, regularised",
    "ar": "Past growth alone",
    "unconditional": "Unconditional",
}
MODEL_ROLES = {
    "factors": MAIN,
    "regularised": category(0),
    "ar": category(1),
    "unconditional": category(3),
}
_KINDS = {
    "macro": "Euro-area macro",
    "financial": "Euro-area financial",
    "country_macro": "National macro",
    "country_financial": "National financial",
}


def factor_words(names: Sequence[str]) -> dict[str, str]:
    """Each factor in words, numbered only where there are several of its kind."""
    parts = {name: name.rsplit("_", 1) for name in names}
    return {
        name: _KINDS[kind] + f" {place}" * (f"{kind}_2" in names)
        for name, (kind, place) in parts.items()
    }


def in_sentence(words: str) -> str:
    """A label in the middle of a sentence."""
    return words[0].lower() + words[1:]


def growth(value: float) -> str:
    """A growth rate: '−1.4%'."""
    return f"{number(float(value))}%"


def chance(probability: float) -> str:
    """A probability in whole percents, never rounded to impossible or certain."""
    percent = round(100 * float(probability))
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent}%"


def severity(level: float) -> str:
    """The level of a stress contour."""
    if level > 0.9999:
        return "over 99.99%"
    return f"{100 * level:.{4 if level > 0.999 else 3}g}%" if level >= 0.01 else "under 1%"


def odds(probability: float) -> str:
    """'about one quarter in 40'."""
    if probability < 1e-4:
        return "less than one quarter in 10,000"
    if probability > 0.6:
        return "most quarters"
    return f"about one quarter in {float(f'{1 / probability:.2g}'):,.0f}"
