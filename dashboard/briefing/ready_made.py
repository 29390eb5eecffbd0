"""The charts that make up a briefing on the euro area, or on one country."""

from dashboard.briefing.capture import Place
from engine import SettingsError, countries, growth
from engine.growth.settings import COVERED

EURO_AREA = {
    "Overall divergence": Place("divergence", "indicator"),
    "Divergence by dimension": Place("divergence", "dimensions"),
    "What drives divergence": Place("drivers", "lately"),
    "Monetary stance": Place("stance", "stance"),
    "Stance by country": Place("stance", "ranking"),
    "Growth-at-risk": Place("growth", "countries", "tab=countries"),
    "Regional cohesion": Place("regions", "cohesion"),
    "Map of the regions": Place("regions", "map"),
    "The euro and the tradeoff": Place("tradeoff", "effect"),
    "Scorecard": Place("overview", "scorecard"),
}


def of_country(geo: str) -> dict[str, Place]:
    """What each model says of a member, by the name that a failure would be reported under."""
    # EA-MD-QD's other countries share one run of all ten.
    wider = geo in COVERED and geo not in growth.Settings().countries
    risk = f"geo={geo}" + "&countries=EA" * wider
    return {
        "Against the other members": Place("divergence", "country", f"tab=country&geo={geo}"),
        "Monetary stance": Place("stance", "stance", f"highlight={geo}"),
        "Neutral rate": Place("stance", "stars", f"tab=neutral&geo={geo}"),
        "Growth-at-risk": Place("growth", "fan", risk),
        "Growth-at-risk over time": Place("growth", "history", risk),
        "Regions in step with it": Place("regions", "map", f"place={geo}"),
        "Inflation and output": Place("tradeoff", "curve", f"country={geo}"),
    }


def member(code: str) -> str:
    """A typed code as that of a euro-area member."""
    geo = code.strip().upper()
    geo = countries.ISO_TO_EUROSTAT.get(geo, geo)
    if geo not in countries.GROUPS["EA"]:
        raise SettingsError(f"{code[:40]!r} is not the code of a euro-area member, such as DE.")
    return geo


def ready_made(code: str) -> tuple[str, dict[str, Place]]:
    """The title and the charts for `EA` or a member."""
    if code.strip().upper() == "EA":
        return "The state of the euro area", EURO_AREA
    geo = member(code)
    return f"{countries.name(geo)} in the euro area", of_country(geo)
