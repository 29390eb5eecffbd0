"""The names, caveats and sentences that the stance's charts share."""

from collections.abc import Iterable

from dashboard.charts import wording
from engine import DataError, countries
from engine.findings import Finding
from engine.stance import Result
from engine.stance.groups import AREA, GROUPS
from engine.stance.inputs import COUNTRY_SERIES
from engine.wording import number

RATE = "the ECB's main refinancing rate"
GROUPS_NOTE = (
    "Debt-crisis countries: Greece, Ireland, Italy, Portugal and Spain. Core: the other founders. "
    "Newcomers: entrants since 2007."
)
SHARED_TREND = "Members are assumed to share the area's trend inflation in the long run."
UNSETTLED = "The estimation has not converged, so there is no figure to quote."
CAVEATS = {
    "few_yields": "too few bond yields for a reliable neutral rate",
    "not_member": "not yet in the euro, so this is what the euro's rate would have meant",
    "shadow_rate": "the policy rate was at its lower bound, so an estimated shadow rate stands in",
    "not_converged": "the estimation has not converged",
    "too_sure": "the neutral rate is somewhat less certain than its band and probabilities say",
    "sign_assumed": "that higher rates restrain demand is assumed; only how much is estimated",
    "yield_sign_assumed": "that higher yields restrain demand is assumed, but not how much",
    "mostly_assumed": "under five years in the euro, so the response is mostly assumed",
    "not_official": "the model's cycle is not an official output gap",
    "far_from_official": "the model's cycle was far from the Commission's output gap in {}",
    "fixed_parameters": "today's data and parameters are used, which understates revisions",
    "part_of_area": "countries with {} of the euro area's GDP stand in for it",
    **{
        key: clause
        for series, title in COUNTRY_SERIES.items()
        for key, clause in {
            f"no_{series}": f"estimated without {title}",
            f"old_{series}": f"{title} only to {{}}",
            f"mostly_no_{series}": f"mostly estimated without {title}",
            f"mostly_old_{series}": f"{title} mostly only to {{}}",
        }.items()
    },
}


def name(place: str) -> str:
    """Of a country, a group or the euro area."""
    return GROUPS[place].name if place in GROUPS else countries.name(place)


def covered(result: Result, geos: Iterable[str]) -> list[str]:
    """The chosen places; one that was not estimated is an error."""
    chosen = list(geos)
    if outside := [geo for geo in chosen if geo not in (*result.geos, AREA)]:
        raise DataError(f"The stance was not estimated for {countries.names(outside)}.")
    return chosen


def finding(result: Result, quantity: str, geo: str = AREA) -> Finding:
    """One that every estimated place has."""
    return result.findings.named(quantity)[covered(result, [geo])[0]]


def rate(result: Result) -> str:
    """'the ECB's main refinancing rate (2.15%)', or the shadow rate that stands in for it."""
    if "shadow_rate" in finding(result, "stance").caveats:
        return f"the estimated shadow rate ({number(actual_rate(result), 2)}%)"
    return f"{RATE} ({number(actual_rate(result), 2)}%)"


def actual_rate(result: Result) -> float:
    """The last quarter's policy rate; at the lower bound, the shadow rate's median."""
    return float(result.path("shadow_rate")["median"].iloc[-1])


def points(size: float) -> str:
    """'1 point', '0.25 points'."""
    return "1 point" if abs(size) == 1 else f"{abs(size):g} points"


def against(value: float) -> str:
    """'0.4 points above', '1.2 points below' or 'close to'."""
    if round(value, 1) == 0:
        return "close to"
    return f"{number(abs(value))} points {'above' if value > 0 else 'below'}"


def between(least: float, most: float) -> str:
    """A range of stances: 'between 0.3 and 1.0 points above', 'up to 0.7 points below'."""
    near, far = sorted((round(least, 1), round(most, 1)), key=abs)
    if near == far:
        return against(far)
    if near == 0:
        return f"up to {against(far)}"
    if near * far > 0:
        return f"between {number(abs(near))} and {against(far)}"
    return f"between {against(least)} and {against(most)}"


def quoted_and_shown(chosen: list[Finding]) -> tuple[list[Finding], list[Finding]]:
    """Those that a sentence can quote and the rest; with none to quote, it speaks of them all."""
    quoted = [each for each in chosen if each.quotable] or chosen
    return quoted, [each for each in chosen if each not in quoted]


def band(each: Finding, decimals: int = 1) -> str:
    """'90% band: −0.2 to 0.7'."""
    assert each.band
    return f"90% band: {number(each.band[0], decimals)} to {number(each.band[1], decimals)}"


def withheld(result: Result, what: str, geo: str) -> str:
    """In place of a sentence whose figure is unreliable."""
    if not result.converged:
        return UNSETTLED
    return f"There is no reliable estimate of {what} for {countries.in_sentence(geo)}."


def reading(result: Result, geo: str = AREA) -> str:
    """One place's latest stance, in a sentence."""
    stance, tight = finding(result, "stance", geo), finding(result, "probability_tight", geo)
    if not stance.quotable:
        return withheld(result, "the stance", geo)
    verb = "would have been" if "not_member" in stance.caveats else "was"
    side, odds = ("tight", tight.value) if stance.value >= 0 else ("loose", 100 - tight.value)
    return (
        f"In {wording.dated(stance.period)} {rate(result)} {verb} {against(stance.value)} neutral "
        f"for {countries.in_sentence(geo)}: {side} with a probability of "
        f"{wording.chance(odds / 100)}."
    )
