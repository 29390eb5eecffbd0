"""The charts that make up a briefing on the euro area, or on one country."""

from dashboard.briefing.capture import Place
from engine import SettingsError, countries

EURO_AREA = {
    "Overall divergence": Place("divergence", "indicator"),
    "Divergence by dimension": Place("divergence", "dimensions"),
}


def of_country(geo: str) -> dict[str, Place]:
    """What each model says of a member, by the name that a failure would be reported under."""
    return {
        "Against the other members": Place("divergence", "country", f"tab=country&geo={geo}"),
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
