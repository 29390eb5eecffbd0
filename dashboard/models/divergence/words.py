"""The Divergence model's variables and findings in words."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from dashboard.charts import wording
from engine import DataError, countries, periods
from engine.divergence import Result, findings
from engine.divergence.inputs import INDICATOR_NAMES, INDICATORS, OVERALL
from engine.findings import Finding, leaders
from engine.wording import listing, number

COUNTING = {
    "today": "counting today's members throughout",
    "of_the_time": "among the members of the time",
    "founders": "among the founders",
}
CAVEATS = {
    "missing": "the reading is provisional, as it lacks these data: {}",
    "dimensions": "the overall index has only {} of its seven dimensions",
} | {
    f"{benchmark}_{side}": f"{counting}, divergence was {{}}% {side} its average"
    for benchmark, counting in COUNTING.items()
    for side in ("above", "below")
}


class Variable(NamedTuple):
    """How the countries' values behind an indicator are shown."""

    title: str
    unit: str
    in_sentence: str
    suffix: str = "%"
    decimals: int = 1

    def text(self, value: float) -> str:
        """'11.6%'."""
        return number(value, self.decimals) + self.suffix


_YEARLY = "% change on a year earlier"
VARIABLES = {
    "rd": Variable("Industrial production", _YEARLY, "the yearly growth of industrial production"),
    "ld": Variable(
        "Change in unemployment",
        "% on a year earlier",
        "the yearly growth of the unemployment rate",
    ),
    "nd": Variable("Inflation", "% on a year earlier", "inflation"),
    "cd": Variable("Real exchange rate", _YEARLY, "the yearly change in the real exchange rate"),
    "bd": Variable("Ten-year yield", "%", "the ten-year yield"),
    "sd": Variable("Share prices", _YEARLY, "the yearly change in share prices"),
    "fd": Variable("Financial stress", "0 to 1", "financial stress", "", 2),
}


def subject(indicator: str) -> str:
    """'overall divergence', 'divergence in inflation'."""
    if indicator == OVERALL:
        return "overall divergence"
    return f"divergence in {dimension(indicator)}"


def dimension(indicator: str) -> str:
    """'inflation', 'the labour market'."""
    name = INDICATOR_NAMES[indicator].lower()
    return f"the {name}" if indicator == "ld" else name


def level_unit(result: Result, indicator: str) -> str:
    """What an indicator's level is measured in."""
    if indicator != OVERALL:
        return "hundredths of the stress index" if indicator == "fd" else "percentage points"
    first = result.paths()[OVERALL].first_valid_index()
    base = "sample average" if result.settings.overall_base == "mean" else first.year
    return f"index, {base} = 1"


def inputs(result: Result, indicator: str = OVERALL) -> tuple[str, ...]:
    """The series behind an indicator."""
    codes = result.dimensions if indicator == OVERALL else [indicator]
    series = tuple(INDICATORS[code].series for code in codes)
    return (*series, "nominal_gdp") if result.settings.measure == "wsd" else series


def among(result: Result) -> str:
    """Who is counted, with a space before it, unless that is all of today's members."""
    settings = result.settings
    chosen = set(settings.countries) != set(countries.GROUPS["EA"])
    if settings.benchmark == "today":
        return f" among the {len(settings.countries)} countries chosen" if chosen else ""
    return f" {COUNTING[settings.benchmark]}{' that are chosen' if chosen else ''}"


def reading(result: Result, indicator: str) -> Finding:
    """An indicator's latest finding."""
    if finding := result.findings.get(findings.NAMES[indicator]):
        return finding
    raise DataError(f"There is no {subject(indicator)} to show. The last tab's notes say why.")


def position(gap: float) -> str:
    """'15% below', or 'at'."""
    return f"{abs(gap):.0f}% {'above' if gap > 0 else 'below'}" if round(gap) else "at"


def other_benchmarks(finding: Finding) -> list[str]:
    """Where other benchmarks give another answer: '3% above among the founders'."""
    keys = (caveat.partition(":") for caveat in finding.caveats)
    parts = ((*name.rpartition("_"), size) for name, _, size in keys)
    return [f"{size}% {side} {COUNTING[name]}" for name, _, side, size in parts if name in COUNTING]


def no_reading(result: Result) -> str:
    """In place of what an overall index of too few dimensions would say."""
    names = listing([dimension(code) for code in result.dimensions])
    return f"There is no reading of overall divergence, as the data cover only {names}."


def latest(result: Result, indicator: str) -> str:
    """The latest value against the indicator's own history."""
    finding = reading(result, indicator)
    if not finding.quotable:
        return no_reading(result)
    sentence = (
        f"In {wording.dated(finding.period)}, {subject(indicator)}{among(result)} was "
        f"{position(finding.value)} {finding.against}"
    )
    if other_benchmarks(finding):
        return f"{sentence}, but that depends on which countries are counted."
    return f"{sentence}."


def provisional(finding: Finding) -> str:
    """The end of the overall index's tail."""
    month = periods.in_words(finding.period)
    return f"A provisional reading for {month} is {position(finding.value)} its average"


def who_added(shares: Sequence[Finding], chosen: Sequence[str], what: str = "it") -> str:
    """A clause on the countries chosen or, without any, on those that added most."""
    by_country = {share.geo: share for share in shares}
    if not chosen:
        # Countries that the chart shows level are named together, or not at all.
        shown = [replace(share, value=round(share.value, 1)) for share in shares]
        clear = leaders(shown, 3) or leaders(shown, 2) or leaders(shown, 1) or leaders(shown, 4)
        named = {share.geo for share in clear if share.value > 0}
        first = [share.geo for share in shares if share.geo in named]
        return f"{countries.names(first)} added most to {what}" if first else "no country stood out"
    clauses = []
    if without := [_without(by_country[geo]) for geo in chosen if geo in by_country]:
        clauses.append(f"{what} would have been {listing(without)}")
    if absent := [geo for geo in chosen if geo not in by_country]:
        verb = "was" if len(absent) == 1 else "were"
        clauses.append(f"{countries.names(absent)} {verb} not counted")
    return "; ".join(clauses)


def _without(share: Finding) -> str:
    size = f"{number(abs(share.value))}% {'lower' if share.value > 0 else 'higher'}"
    size = size if round(share.value, 1) else "the same"
    return f"{size} without {countries.in_sentence(share.geo)}"
