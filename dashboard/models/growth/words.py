"""How the Growth page names things."""

from collections.abc import Sequence

from dashboard.charts import forecasts
from dashboard.charts.colours import MAIN, category
from engine.data import panel_series
from engine.growth import Result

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
_THEMES = {panel_series.OUTPUT: "output", panel_series.LABOUR: "jobs"}
CAVEATS = {
    **forecasts.CAVEATS,
    "crossed": "the forecast is unreliable, as its quantiles cross, a sign of overfitting",
    "overconfident": "it all but rules out a contraction, though GDP has fallen in {} of quarters",
    "failed_backtest": "the model failed its backtest, with far {} breaches than it promises",
    "hindsight": "it is estimated with hindsight, on the whole sample",
    "other_countries": "the figures depend on the countries in the run, here not the paper's four",
}


def factor_words(result: Result, geo: str) -> dict[str, str]:
    """Each of a country's factors, named for the series that load on it most."""
    names: dict[str, str] = {}
    for place, factor, group, inverted in result.tables["themes"].to_numpy():
        if place == geo:
            scope = "National" if factor.startswith("country_") else "Euro-area"
            name = f"{scope} {_THEMES.get(group, group.lower())}"
            if inverted:
                name += " (inverted)"
            names[factor] = f"{name} {factor[-1]}" if name in names.values() else name
    return names


def factor_headings(names: Sequence[str]) -> dict[str, str]:
    """Each factor's column in an export, which must not change with the data."""
    headings = {}
    for name in names:
        kind, place = name.rsplit("_", 1)
        headings[name] = f"{_KINDS[kind]} {place}" if f"{kind}_2" in names else _KINDS[kind]
    return headings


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
