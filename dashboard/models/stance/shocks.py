"""How the countries respond to the policy rate and to their own bond yields."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, place
from dashboard.charts.marks import Band, Columns, Dots, Line, Mark
from dashboard.models.stance import words
from dashboard.models.stance.bands import badges
from dashboard.models.stance.words import name
from engine import countries
from engine.findings import Finding, leaders
from engine.numerics.jit import Floats
from engine.stance import Result, findings
from engine.stance.groups import AREA
from engine.stance.responses import HORIZON, VARIABLES
from engine.wording import listing, number

TITLES = {"output": "Output", "unemployment": "Unemployment", "inflation": "Core inflation"}
UNITS = {"unemployment": "percentage points", "inflation": "percentage points", "output": "%"}
ENDS = ("5th percentile", "95th percentile")


def ranked(result: Result, variable: str, size: float, quarters: int, geos: Sequence[str]) -> Chart:
    """What if the ECB moves? Each place's largest response, from the most affected to the least."""
    effects = {e.geo: e for e in findings.rate_effects(result, variable, size, quarters)}
    chosen = words.covered(result, geos)
    shown = [each for each in effects.values() if each.quotable or not result.converged]
    rows = pd.DataFrame(
        [(each.value, *(each.band or ())) for each in shown], [each.geo for each in shown]
    ).reindex(list(effects))
    rows = rows.sort_values(0, key=np.abs, ascending=False)
    roles = pd.Series(SECONDARY if chosen else MAIN, rows.index, dtype=object)
    roles[AREA] = ACTUAL
    roles[chosen] = [place(geo) for geo in chosen]
    median, low, high = (values.rename(name) for _, values in rows.items())
    figures = median.map(lambda value: number(value, 2, signed=True))
    dots = Dots(
        median,
        "Largest effect",
        low=low,
        high=high,
        headings=ENDS,
        roles=roles.rename(name),
        aside=figures.where(median.notna(), "unreliable").rename("Largest effect"),
    )
    named = [effects[geo] for geo in chosen] or [effects[AREA], *_most_affected(effects)]
    quoted, _ = words.quoted_and_shown(named)
    return Chart(
        f"What if the ECB {'raises' if size >= 0 else 'cuts'} its rate by {_move(size, quarters)}?",
        f"Largest effect on {TITLES[variable].lower()} within five years, {UNITS[variable]}; "
        "90% bands",
        [dots],
        x=Index("Country", strong=_strong(chosen)),
        y=_still_axis(rows.to_numpy(), size, up_to=1),
        decimals=2,
        signed=True,
        height=480,
        message=_answer(result, effects, variable, size, quarters, chosen),
        findings=quoted,
        also_shown=[each for each in effects.values() if each not in quoted],
        note="Where bands overlap, the order of countries is uncertain.",
    )


def to_rate(result: Result, size: float, quarters: int, geos: Sequence[str]) -> Chart:
    """The paper's Figures 6 and 7, for any size and duration."""
    shock = f"a {'rise' if size >= 0 else 'cut'} in the policy rate of {_move(size, quarters)}"
    rows = result.rate_shock(size, quarters)
    effects = findings.largest_responses(result, rows, "unemployment")
    return _paths(result, rows, size, shock, geos, effects)


def to_yields(result: Result, size: float, standardised: bool, geos: Sequence[str]) -> Chart:
    """The paper's Figures 8 and 9."""
    amount = words.points(size)
    if standardised:
        amount = amount.replace("point", "standard deviation")
    whose = "a country's own bond yield" if geos else "every member's bond yield"
    shock = f"a {'rise' if size >= 0 else 'fall'} of {amount} in {whose}"
    rows = result.yield_shock(size, standardised=standardised)
    effects = [
        replace(
            each, name="yield_effect", against="", caveats=("yield_sign_assumed", *each.caveats[1:])
        )
        for each in findings.largest_responses(result, rows, "unemployment")
    ]
    return _paths(result, rows, size, shock, geos, effects)


def _move(size: float, quarters: int) -> str:
    span = "a year" if quarters == 4 else wording.counted(quarters, "quarter")
    return f"{words.points(size)} for {span}"


def _amount(effect: Finding) -> str:
    size = number(abs(effect.value), 2) if abs(effect.value) >= 0.01 else "less than 0.01"
    return f"{size}%" if effect.unit == "%" else f"{size} points"


def _strong(chosen: Sequence[str]) -> tuple[str, ...]:
    return tuple(map(name, [AREA, *chosen]))


def _most_affected(effects: dict[str, Finding]) -> list[Finding]:
    """The most affected member, or none if a seed could change who it is."""
    sizes = [replace(each, value=abs(each.value)) for geo, each in effects.items() if geo != AREA]
    return [effects[each.geo] for each in leaders(sizes)]


def _answer(
    result: Result,
    effects: dict[str, Finding],
    variable: str,
    size: float,
    quarters: int,
    chosen: Sequence[str],
) -> str:
    if not size:
        return "With no change in the rate, nothing moves."
    known = [effects[geo] for geo in [*chosen, AREA] if effects[geo].quotable]
    if not any(effects[geo].quotable for geo in chosen or [AREA]):
        return words.withheld(result, "the response to the rate", [*chosen, AREA][0])
    verb = "raise" if known[0].value > 0 else "lower"
    amounts = [f"{_amount(each)} in {countries.in_sentence(each.geo)}" for each in known]
    sentence = (
        f"An ECB rate {'rise' if size > 0 else 'cut'} of {_move(size, quarters)} would {verb} "
        f"{TITLES[variable].lower()} at the peak by {listing(amounts)}"
    )
    if not chosen and (most := _most_affected(effects)):
        sentence += f", and most in {countries.names(each.geo for each in most)}"
    return f"{sentence}."


def _still_axis(drawn: Floats, size: float, up_to: float) -> Axis:
    """It holds still up to a shock of some size, so that a slider visibly moves the marks."""
    if not size:
        return Axis(include=(-0.5, 0.5))
    room = max(up_to / abs(size), 1)
    return Axis(include=(0, room * float(np.nanmin(drawn)), room * float(np.nanmax(drawn))))


def _paths(
    result: Result,
    rows: pd.DataFrame,
    size: float,
    shock: str,
    geos: Sequence[str],
    effects: Sequence[Finding],
) -> Chart:
    """`effects` are each place's largest response of unemployment."""
    places, chosen = [*result.geos, AREA], words.covered(result, geos)
    drawn = [*chosen, AREA]
    table = pd.DataFrame(
        {
            "Median": rows["median"],
            **dict(zip(ENDS, (rows["lower"], rows["upper"]), strict=True)),
            "Mostly assumed": np.where(rows["mostly_prior"], "yes", "no"),
            "Converged": np.where(rows["converged"], "yes", "no"),
        }
    ).set_axis(rows["horizon"].to_numpy())
    pairs = [(geo, variable) for geo in places for variable in VARIABLES]
    blocks = {
        pair: table.iloc[at * (HORIZON + 1) : (at + 1) * (HORIZON + 1)]
        for at, pair in enumerate(pairs)
    }

    def keys(geo: str, variable: str) -> dict[str, str]:
        return {"Country": name(geo), "Variable": TITLES[variable]}

    # The table has every place, whichever are drawn.
    marks: list[Mark] = [Columns(block, keys=keys(*pair)) for pair, block in blocks.items()]
    panels = []
    for variable in VARIABLES:
        for geo in drawn:
            path, own = blocks[geo, variable], keys(geo, variable)
            low, high = path[ENDS[0]], path[ENDS[1]]
            marks.append(Line(path["Median"], name(geo), place(geo), heading="Median", keys=own))
            marks.append(Band(low, high, "90% band", of=name(geo), headings=ENDS, keys=own))
        axis = _still_axis(blocks[drawn[0], variable][list(ENDS)].to_numpy(), size, up_to=1.5)
        panels.append(Panel(TITLES[variable], marks, unit=UNITS[variable], y=axis))
        marks = []
    first, *others = (effects[places.index(geo)] for geo in drawn)
    peak = int(blocks[first.geo, "unemployment"]["Median"].abs().argmax())
    low, high = sorted(end if first.value > 0 else -end for end in first.band or ())
    band = words.band(replace(first, band=(low, high)), 2)
    message = (
        f"After {shock}, unemployment in {countries.in_sentence(first.geo)} would be "
        f"{_amount(first)} {'higher' if first.value > 0 else 'lower'} after "
        f"{wording.counted(peak, 'quarter')} ({band}), the most within five years."
    )
    if not size:
        message = "With no shock, nothing moves."
    elif not first.quotable:
        message = words.withheld(result, "this response", first.geo)
    return Chart(
        f"Responses to {shock}",
        "Difference from the baseline; 90% band",
        panels=panels,
        x=Index("Quarters after the shock", title="Quarters after the shock"),
        decimals=2,
        signed=True,
        height=300,
        message=message,
        findings=[first],
        also_shown=others,
        badges=badges(rows[rows["geo"].isin(drawn)]),
    )
