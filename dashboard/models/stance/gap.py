"""The stance over time: the policy rate, or its shadow, less the neutral rate."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from dashboard.models.stance import shared, today
from dashboard.models.stance.shared import name
from engine import DataError, periods
from engine.stance import Result
from engine.stance.groups import AREA
from engine.wording import number

UNIT = "Policy or shadow rate less the neutral rate, percentage points"


def as_member(result: Result, place: str) -> pd.DataFrame:
    """A place's stance from its entry on."""
    path = result.path("stance", place)
    return path[path["member"]]


def _sides() -> list[dict[str, object]]:
    corner = {"xref": "x domain", "yref": "y domain", "x": 0.005, "xanchor": "left"}
    font = {"font": {"color": theme.MUTED, "size": 12}}
    return [
        {"text": "▲ Tight", "y": 1, "yanchor": "top", **corner, **font},
        {"text": "▼ Loose", "y": 0, "yanchor": "bottom", **corner, **font},
    ]


def _from_entry(path: pd.DataFrame, geo: str) -> list[marks.Trace]:
    """A country's band and median, which is dotted before it joined."""
    outside, median = int((~path["member"]).sum()), path["median"]
    band, line = shared.with_band(path, geo)
    if not outside:
        return [band, line]
    style: dict[str, Any] = {
        "name": name(geo),
        "colour": shared.colour(geo),
        "legendgroup": name(geo),
    }
    solid = [marks.line(median.iloc[outside:], **style)] * (len(path) > outside + 1)
    dotted = marks.line(median.iloc[: outside + 1], dash="dot", showlegend=not solid, **style)
    return [band, dotted, *solid]


def over_time(result: Result, highlight: Sequence[str]) -> Chart:
    """The three groups, or the chosen countries, beside the euro area."""
    chosen = shared.covered(result, highlight)
    area = as_member(result, AREA)
    paths, traces = {AREA: area}, []
    if chosen:
        for geo in chosen:
            paths[geo] = result.path("stance", geo)
            traces += _from_entry(paths[geo], geo)
    else:
        for group, geos in shared.by_group(result).items():
            if any(len(as_member(result, geo)) for geo in geos):
                paths[group] = as_member(result, group)
                traces += shared.with_band(paths[group], group, 0.13, width=1.6)
    traces.append(marks.line(area["median"], name(AREA), theme.INK, width=1.2 if chosen else 2.2))
    marked = shared.warning(result, *paths.values())
    early = not all(path["member"].all() for path in paths.values())
    return Chart(
        "How tight policy has been",
        f"{UNIT}; medians and 90% credible bands",
        marks.figure(
            traces,
            xaxis=marks.time_axis(area.index),
            shapes=marks.shading(area.index),
            annotations=_sides(),
        ),
        lambda: shared.band_table({name(place): path for place, path in paths.items()}),
        sample_of(area.index),
        height=340,
        note="Dotted: before entry, at the euro's rate." * early if chosen else shared.GROUPS_NOTE,
        message=shared.hedged(
            today.reading(result, chosen[0] if len(chosen) == 1 else AREA), marked
        ),
        marks=marked,
    )


def _members(result: Result) -> dict[str, pd.DataFrame]:
    ordered = (geo for geos in shared.by_group(result).values() for geo in geos)
    return {geo: as_member(result, geo) for geo in ordered}


def _medians(paths: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat({name(geo): path["median"] for geo, path in paths.items()}, axis=1, sort=True)


def heatmap(result: Result) -> Chart:
    """Every country in every quarter."""
    paths = _members(result)
    frame, marked = _medians(paths), shared.warning(result, *paths.values())
    area = as_member(result, AREA)["median"]
    flagged = today.flagged_names(result)
    tightest, loosest = (periods.in_words(when) for when in (area.idxmax(), area.idxmin()))
    return Chart(
        "The stance in each country, quarter by quarter",
        f"{UNIT}; red is tight and blue is loose",
        marks.heatmap(frame.rename(columns=flagged)),
        lambda: by_period(frame, "Quarter"),
        sample_of(frame.index),
        height=460,
        note="Grey: not yet a member." + f" {today.FLAG_NOTE}" * bool(flagged),
        message=shared.hedged(
            f"For the euro area, policy was tightest in {tightest} and loosest in {loosest}.",
            marked,
        ),
        marks=marked,
    )


def within_groups(result: Result, highlight: Sequence[str]) -> Chart:
    """The paper's Figure 1. Picked out are the chosen countries, or each group's most distant."""
    paths, area = _members(result), as_member(result, AREA)
    apart = pd.Series(
        {geo: (path["median"] - area["median"]).abs().mean() for geo, path in paths.items()}
    ).fillna(0)
    groups, chosen = shared.by_group(result), shared.covered(result, highlight)
    picked = chosen or [apart[list(geos)].idxmax() for geos in groups.values()]

    def line(geo: str) -> marks.Trace:
        if geo in picked:
            return marks.line(paths[geo]["median"], name(geo), shared.colour(geo), width=1.8)
        return marks.line(paths[geo]["median"], name(geo), theme.FAINT, width=0.9, showlegend=False)

    average = marks.line(area["median"], name(AREA), theme.INK, width=1.1)
    panels = {
        name(group): [
            *(line(geo) for geo in geos if geo not in picked),
            average,
            *(line(geo) for geo in geos if geo in picked),
        ]
        for group, geos in groups.items()
    }
    marked = shared.warning(result, *paths.values())
    return Chart(
        "The stance within each group",
        f"{UNIT}; medians",
        marks.small_multiples(
            panels,
            len(panels),
            xaxis=marks.time_axis(area.index),
            share_y=True,
            margin={"t": 26, "b": 56},
        ),
        lambda: by_period(_medians(paths), "Quarter"),
        sample_of(area.index),
        height=380,
        note="In colour: the member furthest from the euro area. " * (not chosen)
        + "Grey: the other members.",
        message=shared.hedged(
            f"The stance has strayed furthest from the euro area's in "
            f"{shared.in_sentence(apart.idxmax())}, by {number(apart.max())} points on average.",
            marked,
        ),
        marks=marked,
    )


def dispersion(result: Result) -> Chart:
    """How differently the one rate is felt."""
    rows = result.tables["dispersion"]
    if rows.empty:
        raise DataError("Dispersion needs two members whose bond yields cover half of the sample.")
    path = rows.set_axis(periods.index(rows["period"]))
    spread, marked = path["median"], shared.warning(result, path)
    return Chart(
        "How differently the one rate is felt",
        "Standard deviation of the stance across members, percentage points; 90% credible band",
        marks.figure(
            shared.with_band(path, AREA, label="Dispersion", tint=theme.BLUE, showlegend=False),
            xaxis=marks.time_axis(path.index),
            yaxis={"rangemode": "tozero"},
            shapes=marks.shading(path.index),
        ),
        lambda: shared.band_table({"Dispersion": path}),
        sample_of(path.index),
        height=300,
        note=shared.unreliable(result, "Without"),
        message=shared.hedged(
            f"Stances differed most in {periods.in_words(spread.idxmax())}, by a standard "
            f"deviation of {number(spread.max())} points; it is {number(spread.iloc[-1])} in "
            f"{periods.in_words(spread.index[-1])}.",
            marked,
        ),
        marks=marked,
    )
