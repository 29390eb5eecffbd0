"""The stance over time: the policy rate, or its shadow, less the neutral rate."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dashboard.charts import common, wording
from dashboard.charts.chart import Axis, Chart, Panel
from dashboard.charts.colours import place
from dashboard.charts.marks import Heatmap, Line, Mark
from dashboard.models.stance import words
from dashboard.models.stance.bands import badges, band_of, renamed, with_band
from dashboard.models.stance.words import name
from engine import DataError, countries, periods
from engine.findings import Finding, leaders
from engine.stance import Result
from engine.stance.groups import AREA, GROUPS
from engine.wording import listing, number

UNIT = "Main refinancing rate (or shadow rate) less the neutral rate, percentage points"
SIDES = Axis(include=(0,), sides=("Loose", "Tight"))


def as_member(result: Result, where: str) -> pd.DataFrame:
    """The stance of a country, a group or the area from its entry on."""
    path = result.path("stance", where)
    return path[path["member"]]


def over_time(result: Result, highlight: Sequence[str]) -> Chart:
    """The three groups, or the chosen countries, beside the euro area."""
    chosen = words.covered(result, highlight)
    paths = {AREA: as_member(result, AREA)}
    marks = with_band(paths[AREA], name(AREA), place(AREA))
    for geo in chosen:
        paths[geo] = result.path("stance", geo)
        marks += _from_entry(paths[geo], geo)
    for group, geos in ({} if chosen else _by_group(result)).items():
        if any(len(as_member(result, geo)) for geo in geos):
            paths[group], label = as_member(result, group), name(group)
            median, heading = paths[group]["median"], f"{label}, median"
            marks.append(Line(median, label, place(group), heading=heading, weight="thin"))
            marks.append(band_of(paths[group], label))
    early = not all(path["member"].all() for path in paths.values())
    chosen_note = "Dotted: before entry, at the euro's rate." if early else ""
    stances = [words.finding(result, "stance", geo) for geo in chosen or [AREA]]
    quoted, others = words.quoted_and_shown(stances)
    return Chart(
        "How tight policy has been",
        f"{UNIT}; 90% band",
        [*marks, *common.episodes()],
        y=SIDES,
        decimals=1,
        signed=True,
        renamed=renamed("GIIPS", name("giips")),
        band_of=name(chosen[0] if chosen else AREA),
        height=340,
        message=reading(result, chosen),
        subject="The stance",
        findings=quoted,
        also_shown=others,
        note=chosen_note if chosen else words.GROUPS_NOTE,
        sample=wording.sample_of(paths[AREA].index),
        badges=badges(*paths.values()),
    )


def reading(result: Result, chosen: Sequence[str]) -> str:
    """The latest stance of the chosen countries, or of the area."""
    stances = [words.finding(result, "stance", geo) for geo in chosen or [AREA]]
    quoted, _ = words.quoted_and_shown(stances)
    if len(quoted) == 1 or not quoted[0].quotable:
        return words.reading(result, quoted[0].geo)
    clauses = [
        f"{words.against(each.value)} neutral for {countries.in_sentence(each.geo)}"
        for each in quoted
    ]
    return f"In {wording.dated(quoted[0].period)} {words.rate(result)} was {listing(clauses)}."


def heatmap(result: Result) -> Chart:
    """Every country in every quarter."""
    paths, area = _members(result), as_member(result, AREA)["median"]
    frame, stances = _medians(paths), _stances(result)
    message = (
        f"For the euro area, policy was tightest around {periods.in_words(area.idxmax())} and "
        f"loosest around {periods.in_words(area.idxmin())}."
    )
    return Chart(
        "The stance in each country, quarter by quarter",
        f"{UNIT}; red is tight and blue is loose",
        [Heatmap(frame.rename(columns=name))],
        decimals=1,
        height=460,
        message=message if result.converged else words.UNSETTLED,
        also_shown=stances,
        note="Grey: not yet a member.",
        sample=wording.sample_of(frame.index),
        badges=badges(*paths.values()),
    )


def within_groups(result: Result, highlight: Sequence[str]) -> Chart:
    """The paper's Figure 1. Picked out are the chosen countries, or each group's most apart."""
    paths, area = _members(result), as_member(result, AREA)["median"]
    frame, chosen = _medians(paths), words.covered(result, highlight)
    distance = frame.sub(area, axis=0).abs().mean()
    apart = [replace(stance, value=distance[stance.geo]) for stance in _stances(result)]
    furthest = leaders(apart)
    panels = []
    for group, geos in _by_group(result).items():
        picked = chosen or [each.geo for each in leaders(a for a in apart if a.geo in geos)]
        lines = [
            replace(line, heading=line.name) for line in common.picked_out(frame[geos], picked)
        ]
        average = Line(area, name(AREA), place(AREA), heading=name(AREA), weight="thin")
        panels.append(Panel(name(group), [*lines, average]))
    message = "No member's stance has clearly strayed furthest from the euro area's."
    for each in furthest:
        message = (
            f"The stance has strayed furthest from the euro area's in "
            f"{countries.in_sentence(each.geo)}, by {number(each.value)} points on average."
        )
    return Chart(
        "The stance within each group",
        UNIT,
        panels=panels,
        share_y=True,
        decimals=1,
        signed=True,
        order=("Quarter", *map(name, frame)),
        height=360,
        message=message if result.converged else words.UNSETTLED,
        also_shown=_stances(result),
        note=f"Grey: the other members. {words.GROUPS_NOTE}",
        sample=wording.sample_of(area.index),
        badges=badges(*paths.values()),
    )


def spread(result: Result) -> pd.DataFrame:
    """The standard deviation of the members' stances, by quarter."""
    rows = result.tables["dispersion"]
    return rows.set_axis(pd.PeriodIndex(rows["period"], freq="Q"))


def dispersion(result: Result) -> Chart:
    """How differently the one rate is felt."""
    if (latest := result.findings.get("stance_dispersion")) is None:
        raise DataError("Dispersion needs two members whose bond yields cover half of the sample.")
    path, thin = spread(result), result.tables["latest"].query("unreliable")["geo"]
    message = (
        f"Members' stances typically differed by {number(latest.value)} points in "
        f"{wording.dated(latest.period)}, against {number(path['median'].max())} at the widest, "
        f"around {periods.in_words(path['median'].idxmax())}."
    )
    return Chart(
        "How differently the one rate is felt",
        "Standard deviation of the stance across members, percentage points; 90% band",
        [*with_band(path, "Dispersion"), *common.episodes()],
        y=Axis(include=(0,)),
        decimals=1,
        height=300,
        message=message if latest.quotable else words.UNSETTLED,
        findings=[latest],
        note=f"Without {countries.names(thin)}, for want of bond yields." if len(thin) else "",
        sample=wording.sample_of(path.index),
        badges=badges(path),
    )


def _from_entry(path: pd.DataFrame, geo: str) -> list[Mark]:
    """A country's median, which is dotted before it joined, and its band."""
    outside, median = int((~path["member"]).sum()), path["median"]
    line = Line(median.iloc[outside:], name(geo), place(geo), heading=f"{name(geo)}, median")
    before = replace(line, values=median.iloc[: outside + 1 if outside else 0], dashed=True)
    return [*(part for part in (line, before) if len(part.values)), band_of(path, name(geo))]


def _by_group(result: Result) -> dict[str, list[str]]:
    """The estimated countries of each group that has any, in the order of their names."""
    found = {key: set(group.members) & set(result.geos) for key, group in GROUPS.items()}
    return {key: countries.by_name(geos) for key, geos in found.items() if geos}


def _members(result: Result) -> dict[str, pd.DataFrame]:
    return {geo: as_member(result, geo) for geos in _by_group(result).values() for geo in geos}


def _medians(paths: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat({geo: path["median"] for geo, path in paths.items()}, axis=1, sort=True)


def _stances(result: Result) -> list[Finding]:
    return [words.finding(result, "stance", geo) for geo in result.geos]
