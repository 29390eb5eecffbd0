"""The charts that make up a briefing on the euro area, or on one country."""

from dashboard.components.page import CardAddress
from engine import SettingsError, countries, growth
from engine.growth.settings import COVERED

EURO_AREA = {
    "Overall divergence": CardAddress("divergence", "indicator"),
    "Divergence by dimension": CardAddress("divergence", "dimensions"),
    "What drives divergence": CardAddress("drivers", "lately"),
    "Monetary stance": CardAddress("stance", "stance"),
    "Stance by country": CardAddress("stance", "ranking"),
    "Growth-at-risk": CardAddress("growth", "countries", "tab=countries"),
    "Regional cohesion": CardAddress("regions", "cohesion"),
    "Map of the regions": CardAddress("regions", "map"),
    "The euro and the tradeoff": CardAddress("tradeoff", "effect"),
    "Scorecard": CardAddress("overview", "scorecard"),
}


def of_country(geo: str) -> dict[str, CardAddress]:
    """What each model says of a member, by the name that a failure would be reported under."""
    # EA-MD-QD's other countries share one run of all ten.
    wider = geo in COVERED and geo not in growth.Settings().countries
    risk = f"geo={geo}" + "&countries=EA" * wider
    return {
        "Against the other members": CardAddress("divergence", "country", f"tab=country&geo={geo}"),
        "Monetary stance": CardAddress("stance", "stance", f"highlight={geo}"),
        "Neutral rate": CardAddress("stance", "stars", f"tab=neutral&geo={geo}"),
        "Growth-at-risk": CardAddress("growth", "fan", risk),
        "Growth-at-risk over time": CardAddress("growth", "history", risk),
        "Regions in step with it": CardAddress("regions", "map", f"place={geo}"),
        "Inflation and output": CardAddress("tradeoff", "curve", f"country={geo}"),
    }


def member(code: str) -> str:
    """A typed code as that of a euro-area member."""
    geo = code.strip().upper()
    geo = countries.ISO_TO_EUROSTAT.get(geo, geo)
    if geo not in countries.GROUPS["EA"]:
        raise SettingsError(f"{code[:40]!r} is not the code of a euro-area member, such as DE.")
    return geo


def ready_made(code: str) -> tuple[str, dict[str, CardAddress]]:
    """The title and the charts for `EA` or a member."""
    if code.strip().upper() == "EA":
        return "The state of the euro area", EURO_AREA
    geo = member(code)
    return f"{countries.name(geo)} in the euro area", of_country(geo)
