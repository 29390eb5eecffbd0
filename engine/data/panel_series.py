"""What EA-MD-QD's series are. The workbooks give only their codes."""

from typing import Literal, NamedTuple

Change = Literal["level", "difference", "growth"]


class Indicator(NamedTuple):
    """A series in words, and how Lissona and Ruiz (2025, appendix A) make it stationary."""

    words: str
    group: str
    change: Change


OUTPUT, LABOUR, INDUSTRY = "National accounts", "Labour market", "Industry"
PRICES, CONFIDENCE, MARKETS, BALANCES = "Prices", "Confidence", "Markets", "Balance sheets"
GROUPS = (OUTPUT, LABOUR, INDUSTRY, PRICES, CONFIDENCE, MARKETS, BALANCES)
GROUP_OF_CLASS = {"R": OUTPUT, "N": PRICES, "C": CONFIDENCE, "F": BALANCES}
"""Where a series that is not listed here belongs, by the workbook's class."""

_BRANCHES = {
    "AG": "agriculture", "IN": "industry", "MQ": "mining", "MN": "manufacturing",
    "CON": "construction", "RT": "trade and transport", "IT": "information", "FC": "finance",
    "RE": "real estate", "PR": "professional services", "PA": "public services", "ENT": "arts",
}  # fmt: skip
_GOODS = {
    "MN": "manufacturing", "CAG": "capital goods", "COG": "consumer goods", "DCOG": "durables",
    "NDCOG": "non-durables", "ING": "intermediate goods", "NRG": "energy",
}  # fmt: skip
_BASKETS = {
    "OV": "all items", "NEF": "core", "G": "goods", "IN": "industrial goods", "SV": "services",
    "NG": "energy",
}  # fmt: skip
_HOLDERS = {"T": "Economy", "NFC": "Company", "GG": "Government", "HH": "Household"}
_CLAIMS = {
    "": "total", ".SLN": "short-term loans", ".LLN": "long-term loans",
    ".SDB": "short-term debt", ".LBD": "long-term debt",
}  # fmt: skip


def _each(group: str, change: Change, names: dict[str, str]) -> dict[str, Indicator]:
    return {code: Indicator(words, group, change) for code, words in names.items()}


def _kinds(prefix: str, words: str, kinds: dict[str, str]) -> dict[str, str]:
    return {prefix + code: f"{words}: {kind}" for code, kind in kinds.items()}


INDICATORS: dict[str, Indicator] = {
    **_each(OUTPUT, "growth", {
        "GDP": "GDP", "EXPGS": "Exports", "IMPGS": "Imports", "GFCE": "Government consumption",
        "HFCE": "Household consumption", "CONSD": "Consumption: durables",
        "CONSSD": "Consumption: semi-durables", "CONSND": "Consumption: non-durables",
        "CONSSV": "Consumption: services", "GCF": "Capital formation", "GFCF": "Fixed investment",
        "GFACON": "Investment: construction", "GFAMG": "Investment: machinery",
    }),
    **_each(OUTPUT, "level", {
        "GNFCPS": "Company profit share", "GNFCIR": "Company investment rate",
        "GHIR": "Household investment rate", "GHSR": "Household saving rate",
    }),
    **_each(LABOUR, "growth", {
        "TEMP": "Employment", "EMP": "Employees", "SEMP": "Self-employed", "THOURS": "Hours worked",
        **_kinds("EMP", "Employment", _BRANCHES),
        "RPRP": "Labour productivity", "WS": "Wages", "ESC": "Employers' contributions",
        **_kinds("ULC", "Unit labour costs", _BRANCHES),
    }),
    **_each(LABOUR, "level", _kinds("UNE", "Unemployment", {
        "TOT": "all ages", "O25": "over 25", "U25": "under 25",
    })),
    **_each(INDUSTRY, "growth", _kinds("IP", "Production", _GOODS)),
    **_each(INDUSTRY, "growth", _kinds("TRN", "Turnover", _GOODS)),
    **_each(PRICES, "growth", {
        **_kinds("PPI", "Producer prices", _GOODS), **_kinds("HICP", "Consumer prices", _BASKETS),
        "DFGDP": "GDP deflator", "HPRC": "House prices",
    }),
    **_each(CONFIDENCE, "level", {
        "ICONFIX": "Confidence: industry", "CCONFIX": "Confidence: consumers",
        "ESENTIX": "Economic sentiment", "KCONFIX": "Confidence: construction",
        "RTCONFIX": "Confidence: retail", "SCONFIX": "Confidence: services",
    }),
    **_each(CONFIDENCE, "growth", {
        "BCI": "Business confidence (OECD)", "CCI": "Consumer confidence (OECD)",
    }),
    **_each(MARKETS, "growth", {"REER42": "Real exchange rate", "SHIX": "Share prices"}),
    **_each(MARKETS, "difference", {"LTIRT": "Ten-year yield"}),
    **_each(BALANCES, "growth", {
        code: words
        for prefix, holder in _HOLDERS.items()
        for side, name in (("ASS", "assets"), ("LB", "liabilities"))
        for code, words in _kinds(prefix + side, f"{holder} {name}", _CLAIMS).items()
    }),
}  # fmt: skip
"""By a series' name without its country: `GDP` for `GDP_DE`."""
