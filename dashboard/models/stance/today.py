"""The latest stance, at the actual policy rate or at another."""

from typing import NamedTuple

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import MAIN, SECONDARY, WORRY, Scale
from dashboard.charts.marks import Columns, Dots, Map
from dashboard.charts.outlines import outlines
from dashboard.models.stance import words
from engine import Dataset, countries, periods
from engine.findings import Finding
from engine.stance import Result, findings
from engine.stance.groups import AREA
from engine.wording import listing, number

MEDIAN, LOWER, UPPER = (f"Stance, {end}" for end in ("median", "5th percentile", "95th percentile"))
PROBABILITY = "Probability of being tight"
COLUMNS = ("Country", "Neutral rate", MEDIAN, LOWER, UPPER, PROBABILITY, "Caveat")
MOST_NAMED = 4


class Reading(NamedTuple):
    """Every place's stance at one rate."""

    stances: list[Finding]
    rows: pd.DataFrame
    """By code, from the tightest to the loosest, with no figures for an unreliable place."""
    rate: str
    message: str


def for_whom(result: Result, rate: float | None = None) -> str:
    """'very likely tight for Germany, and very likely loose for no member'.

    Where another seed could change who, it gives the members' range and names nobody.
    """
    pairs = [pair for pair in findings.at_rate(result, rate) if pair[0].geo != AREA]
    odds = [probability for _, probability in pairs if probability.quotable]
    tight, loose = (findings.very_likely(odds, tight=side) for side in (True, False))
    if not odds:
        return "of unknown effect on single members"
    if tight is None or loose is None:
        values = [stance.value for stance, _ in pairs if stance.quotable]
        whose = "the members"
        if len(values) < len(pairs):
            whose = f"the {wording.counted(len(values), 'member')} with a reliable estimate"
        return f"{words.between(min(values), max(values))} neutral for {whose}"
    if not tight and not loose:
        return "neither clearly tight nor clearly loose for any member"

    def who(found: list[Finding]) -> str:
        if len(found) == len(pairs):
            return "every member"
        if len(found) == len(odds):
            return "every member with a reliable estimate"
        if len(found) > MOST_NAMED:
            return f"{len(found)} of the {len(pairs)} members"
        return countries.names(countries.by_name(each.geo for each in found))

    sides = {"tight": tight, "loose": loose}
    return listing([f"very likely {side} for {who(each)}" for side, each in sides.items() if each])


def ranking(result: Result, rate: float | None = None) -> Chart:
    """Countries from the tightest stance to the loosest."""
    reading = _read(result, rate)
    rows = reading.rows.rename(words.name)
    odds = rows[PROBABILITY]
    roles = pd.Series(SECONDARY, rows.index).mask(odds >= findings.LIKELY, WORRY)
    chances = odds.map(wording.chance).where(odds.notna(), "unreliable")
    dots = Dots(
        rows[MEDIAN],
        "Stance",
        heading=MEDIAN,
        low=rows[LOWER],
        high=rows[UPPER],
        headings=(LOWER, UPPER),
        roles=roles.mask(1 - odds >= findings.LIKELY, MAIN),
        aside=chances.rename("Probability tight"),
    )
    return Chart(
        f"For whom was {reading.rate} tight?" if rate is None else f"What if {reading.rate}?",
        f"{_unit(reading)}; 90% bands",
        [dots, Columns(rows[["Neutral rate", PROBABILITY, "Caveat"]])],
        x=Index("Country"),
        y=Axis(include=(-2, 2), sides=("Loose", "Tight")),
        decimals=1,
        signed=True,
        order=COLUMNS,
        height=480,
        message=reading.message,
        findings=[reading.stances[-1]],
        also_shown=reading.stances[:-1],
        note="Where bands overlap, the order of countries is uncertain.",
    )


def on_map(result: Result, data: Dataset, rate: float | None = None) -> Chart:
    """The same on a map."""
    reading, shapes = _read(result, rate), outlines(data, "nuts0")
    stance = reading.rows[MEDIAN].drop(AREA).dropna()
    reach = max(1.5, stance.abs().max())
    return Chart(
        "Where policy was tight" if rate is None else f"What if {reading.rate}? On the map",
        f"{_unit(reading)}; red is tight",
        [Columns(reading.rows), Map(stance, MEDIAN, shapes, Scale(-reach, reach))],
        x=Index("Country"),
        decimals=1,
        signed=True,
        order=COLUMNS,
        height=480,
        message=reading.message,
        findings=[reading.stances[-1]],
        also_shown=reading.stances[:-1],
        note=f"Grey: not covered, or unreliable. {shapes.credit}",
    )


def _unit(reading: Reading) -> str:
    quarter = periods.in_words(reading.stances[0].period)
    return f"Rate less the neutral rate in {quarter}, percentage points"


def _read(result: Result, rate: float | None) -> Reading:
    pairs, latest = findings.at_rate(result, rate), result.tables["latest"].set_index("geo")
    figures = {
        stance.geo: (
            latest["neutral_rate"][stance.geo],
            stance.value,
            *stance.band,
            odds.value / 100,
        )
        for stance, odds in pairs
        # When the whole run is in doubt, its badge says so and there is still something to see.
        if stance.band and (stance.quotable or not result.converged)
    }
    rows = pd.DataFrame.from_dict(figures, "index", columns=list(COLUMNS[1:-1]))
    rows = rows.reindex(latest.index).assign(Caveat=latest["caveat"])
    when, verdict = wording.dated(pairs[0][0].period), for_whom(result, rate)
    if rate is None:
        phrase = words.rate(result)
        message = f"In {when} {phrase} was {verdict}."
    else:
        phrase = f"{words.RATE} had been {number(rate, 2)}%"
        message = f"In {when} a rate of {number(rate, 2)}% would have been {verdict}."
    return Reading(
        [stance for stance, _ in pairs],
        rows.sort_values(MEDIAN, ascending=False),
        phrase,
        message if result.converged else words.UNSETTLED,
    )
