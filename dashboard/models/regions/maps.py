"""The maps of synchronisation with a place, and of its change."""

from collections.abc import Sequence

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Columns, Map, Mark
from dashboard.charts.outlines import national_borders, outlines
from dashboard.models.regions import words
from engine import Dataset, countries
from engine.findings import Finding
from engine.regions import Result, findings
from engine.regions.network import EUROPE
from engine.regions.scale import NO_EVIDENCE
from engine.wording import number

HEIGHT = 470
AVERAGES = Scale(0.25, 0.75, NO_EVIDENCE, worry=0)
PAIRS = Scale(0, 1, NO_EVIDENCE, worry=0)
"""Single pairs spread much wider than a region's average with all the others."""
CHANGES = Scale(-0.3, 0.3, worry=0)


def level(result: Result, data: Dataset, place: str, year: int | None) -> Chart:
    """Each region's synchronisation with a place, on one scale for all years."""
    year = words.year_of(result, year, place)
    values = result.synchronisation(place).loc[year].dropna().sort_values(ascending=False)
    columns = values.to_frame("Synchronisation")
    if place != EUROPE:
        columns["Correlation of growth"] = result.correlation(place)
    message, quoted = in_step(result, place, year)
    labels, caveats = _labels(result, place, values.index)
    return Chart(
        f"Synchronisation with {_subject(result, place)} in {year}",
        words.SCALE,
        _marks(result, data, place, columns, "Synchronisation"),
        x=Index("Region", labels=labels),
        order=("Region", "Country", "Code", *columns),
        decimals=2,
        height=HEIGHT,
        message=message,
        findings=quoted,
        caveats=caveats,
        note=f"{words.scale_sentence(result, year)} {_note(data, place)}",
    )


def change(result: Result, data: Dataset, place: str, since: int, year: int | None) -> Chart:
    """The change in that synchronisation between two years."""
    first, last = sorted([words.year_of(result, since), words.year_of(result, year, place)])
    paths = result.synchronisation(place)
    before, after = paths.loc[first], paths.loc[last]
    values = (after - before).dropna().sort_values(ascending=False)
    subject = _subject(result, place)
    if first == last:
        message = "Choose two different years to see a change."
    elif values.empty:
        message = f"No region has a value against {subject} in both {first} and {last}."
    else:
        message = (
            f"From {first} to {last}, synchronisation with {subject} rose in "
            f"{_some_of((values > 0).sum(), len(values))}; the average change was "
            f"{number(values.mean(), 2, signed=True)}."
        )
    columns = pd.DataFrame({str(first): before, str(last): after, "Change": values})
    labels, caveats = _labels(result, place, values.index)
    return Chart(
        f"Change in synchronisation with {subject}, {first} to {last}",
        "Change in the score; green = more in step, brown = less",
        _marks(result, data, place, columns.loc[values.index], "Change"),
        x=Index("Region", labels=labels),
        decimals=2,
        signed=True,
        height=HEIGHT,
        message=message,
        caveats=(f"{wording.capital(words.CAVEATS['recessions_only'])}.", *caveats),
        note=_note(data, place),
    )


def in_step(result: Result, place: str, year: int) -> tuple[str, Sequence[Finding]]:
    """How the regions scored with a place, and the findings quoted.

    It names no region: among hundreds of pairs, the highest and the lowest are mostly chance.
    """
    values, subject = result.synchronisation(place).loc[year].dropna(), _subject(result, place)
    if values.empty:
        return f"There is no usable growth rate for {words.name(result, place)} in {year}.", ()
    when = words.when(year, words.latest_year(result, place))
    if place == EUROPE:
        found = findings.sharing(result, year)
        share = f"{number(found.value, 0)}% of the {len(values)} regions"
        return f"In {when}, {share} more likely than not shared their cycle with {subject}.", [
            found
        ]
    sides = findings.with_place(result, place, year)
    country = countries.in_sentence(place[:2])
    who = {
        "at_home": "its own regions" if len(place) == 2 else f"the other regions of {country}",
        "abroad": "regions abroad",
    }
    scores = [f"{words.score(found.value)} with {who[side]}" for side, found in sides.items()]
    return (
        f"In {when}, the synchronisation of {subject} averaged {' and '.join(scores)}, "
        f"where {NO_EVIDENCE} is no evidence of a shared cycle.",
        list(sides.values()),
    )


def _some_of(count: int, total: int) -> str:
    return f"{count or 'none'} of {wording.counted(total, 'region')}"


def _subject(result: Result, place: str) -> str:
    return "the rest of Europe" if place == EUROPE else words.name(result, place)


def _note(data: Dataset, place: str) -> str:
    chosen = "" if place == EUROPE else "Purple: the chosen place. "
    return f"{chosen}Grey: no data. {outlines(data, 'nuts2').credit}"


def _labels(
    result: Result, place: str, regions: pd.Index
) -> tuple[dict[str, str], tuple[str, ...]]:
    """Each region with its correlation and, if its pair had not settled, a dagger and a caveat."""
    if place == EUROPE:
        return {}, ()
    names, doubted = words.names(result), findings.unsettled(result, place, regions)
    labels = {}
    for code, correlation in result.correlation(place)[regions].items():
        dagger = f" {wording.DAGGER}" if code in doubted else ""
        labels[names[code]] = f"{names[code]}{dagger} (correlation {number(correlation, 2)})"
    some = _some_of(len(doubted), len(regions))
    caveat = f"{wording.DAGGER} For {some}, {words.CAVEATS['unsettled']}."
    return labels, (caveat,) if doubted else ()


def _marks(
    result: Result, data: Dataset, place: str, columns: pd.DataFrame, drawn: str
) -> list[Mark]:
    """A map of one of these columns."""
    codes = columns.index.tolist()
    places = {"Country": [countries.name(code[:2]) for code in codes], "Code": codes}
    return [
        Columns(pd.DataFrame(places, columns.index).join(columns.drop(columns=drawn))),
        Map(
            columns[drawn],
            drawn,
            outlines(data, "nuts2"),
            CHANGES if drawn == "Change" else AVERAGES if place == EUROPE else PAIRS,
            borders=national_borders(data),
            chosen="" if place == EUROPE else place,
            names=words.names(result),
        ),
    ]
