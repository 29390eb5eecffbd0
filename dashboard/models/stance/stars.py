"""The neutral rate, and the unobserved trends and cycles behind it."""

from typing import NamedTuple

import pandas as pd

from dashboard.charts import common, wording
from dashboard.charts.chart import Axis, Chart, Panel
from dashboard.charts.colours import ACTUAL, SECONDARY, category
from dashboard.charts.marks import Columns, Line, Mark
from dashboard.models.stance import words
from dashboard.models.stance.bands import badges, band_of, renamed, with_band
from dashboard.models.stance.words import name
from engine import countries, periods
from engine.findings import Finding
from engine.stance import Result, official
from engine.stance.findings import LEVELS
from engine.stance.groups import AREA
from engine.stance.inputs import INPUTS
from engine.wording import listing, number


class Variable(NamedTuple):
    """A title and a unit."""

    title: str
    unit: str


VARIABLES = {
    "r_star": Variable("Natural real rate (r*)", "% a year"),
    "pi_star": Variable("Trend inflation", "% a year"),
    "trend_growth": Variable("Trend growth", "% a year"),
    "output_gap": Variable("Model's cycle", "% of trend output"),
    "natural_unemployment": Variable("Natural unemployment rate", "%"),
    "yield_cycle": Variable("Yield cycle", "percentage points"),
}


def rates(result: Result, geo: str) -> Chart:
    """The policy rate and its shadow against one place's neutral rate."""
    latest = words.finding(result, "neutral_rate", geo)
    policy, shadow = result.path("policy_rate"), result.path("shadow_rate")
    neutral = result.path("neutral_rate", geo).loc[shadow.index[0] :]
    latent = shadow["upper"] > shadow["lower"]
    near = latent | latent.shift(1, fill_value=False) | latent.shift(-1, fill_value=False)
    exported = shadow[["median", "lower", "upper"]].set_axis(
        [f"Shadow rate, {end}" for end in ("median", "5th percentile", "95th percentile")], axis=1
    )
    marks: list[Mark] = [*with_band(neutral, "Neutral rate"), Columns(exported)]
    if latent.any():
        median, heading = shadow["median"].where(near), exported.columns[0]
        marks += [
            Line(median, "Shadow rate", SECONDARY, heading=heading, dashed=True, labelled=False),
            band_of(shadow, "Shadow rate"),
        ]
    marks.append(Line(policy["median"], "Main refinancing rate", ACTUAL, heading="Policy rate"))
    message = (
        f"In {wording.dated(latest.period)} the neutral rate of {countries.in_sentence(geo)} was "
        f"{number(latest.value)}% ({words.band(latest)})."
    )
    return Chart(
        f"The policy rate and the neutral rate of {countries.in_sentence(geo)}",
        "% a year, quarterly averages; 90% bands",
        [*marks, *common.episodes()],
        y=Axis(suffix="%"),
        decimals=2,
        message=message if latest.quotable else words.withheld(result, "the neutral rate", geo),
        findings=[latest],
        note="Dotted: the shadow rate, estimated where the policy rate could fall no further."
        if latent.any()
        else "",
        sample=wording.sample_of(shadow.index),
        badges=badges(neutral, shadow),
    )


def of_place(result: Result, geo: str) -> Chart:
    """One place's trends and cycles."""
    found = {variable: _latest(result, variable, geo) for variable in VARIABLES}
    paths = {variable: result.path(variable, geo) for variable in VARIABLES}
    panels = []
    for variable, (title, unit) in VARIABLES.items():
        marks = [*with_band(paths[variable], title), *common.episodes()]
        panels.append(Panel(title, marks, unit=wording.flagged(unit, found[variable])))
    latest, *others = found.values()
    natural = paths["r_star"]["median"]
    message = (
        f"The natural real rate of {countries.in_sentence(geo)} was {number(latest.value)}% in "
        f"{wording.dated(latest.period)}; its low was {number(natural.min())}%, around "
        f"{periods.in_words(natural.idxmin())}."
    )
    return Chart(
        f"Trends and cycles of {countries.in_sentence(geo)}",
        "Estimates with 90% bands",
        panels=panels,
        decimals=1,
        renamed=renamed("Output gap", VARIABLES["output_gap"].title),
        height=480,
        message=message if latest.quotable else words.withheld(result, "the natural rate", geo),
        findings=[latest],
        also_shown=others,
        caveats=_assumed(result, "pi_star"),
        sample=wording.sample_of(natural.index),
        badges=badges(*paths.values()),
    )


def medians(result: Result, variable: str) -> pd.DataFrame:
    """Quarters x the countries and the area."""
    paths = {geo: result.path(variable, geo)["median"] for geo in (*result.geos, AREA)}
    return pd.concat(paths, axis=1, sort=True)


def compared(result: Result, variable: str, geo: str) -> Chart:
    """One variable in every country, with one picked out."""
    frame, (title, unit) = medians(result, variable), VARIABLES[variable]
    latest = _latest(result, variable, geo)
    members = [_latest(result, variable, each) for each in result.geos]
    suffix = "%" if latest.unit == "%" else " points"
    message = (
        f"In {wording.dated(latest.period)}, {_subject(variable)} was "
        f"{number(latest.value)}{suffix} in {countries.in_sentence(geo)}"
    )
    extremes = [
        f"{side} in {countries.in_sentence(each.geo)} ({number(each.value)}{suffix})"
        for side, each in common.extremes(members).items()
    ]
    if extremes:
        among = "members" if all(each.quotable for each in members) else "reliable estimates"
        message += f". Among the {among} it was {listing(extremes)}"
    rows = result.tables["paths"]
    return Chart(
        f"{title} in each country",
        wording.capital(unit),
        [*common.picked_out(frame, list(dict.fromkeys((geo, AREA)))), *common.episodes()],
        decimals=1,
        order=("Quarter", *map(name, frame)),
        message=f"{message}."
        if latest.quotable
        else words.withheld(result, _subject(variable), geo),
        findings=[latest],
        also_shown=members,
        caveats=_assumed(result, variable),
        note="Grey: the other countries.",
        sample=wording.sample_of(frame.index),
        badges=badges(rows[rows["variable"] == variable]),
    )


def cycle(result: Result, geo: str) -> Chart:
    """The model's cycle beside the Commission's output gap."""
    latest, path = _latest(result, "output_gap", geo), result.path("output_gap", geo)
    years = result.tables["official_gap"].query("geo == @geo").set_index("period")
    marks = with_band(path, VARIABLES["output_gap"].title)
    place = countries.in_sentence(geo)
    if years.empty:
        note = f"The data has no output gap from the Commission for {place}, to set beside it."
        message = (
            f"The model's cycle for {place} stood at {number(latest.value, signed=True)}% in "
            f"{wording.dated(latest.period)}; it is not an official output gap."
        )
    else:
        yearly = pd.Series(path.index.year.astype(str).map(years["official"]), path.index)
        marks.append(Line(yearly.dropna(), "Commission's output gap", category(1)))
        note = "The Commission's gap is yearly, and its latest years may be forecasts."
        ours, theirs = (number(years[end].iloc[-1], signed=True) for end in ("cycle", "official"))
        message = (
            f"For {place} in {wording.dated(years.index[-1])}, the Commission's output gap is "
            f"{theirs}% and the model's cycle {ours}%. They measure different things."
        )
    return Chart(
        f"The model's cycle and the official output gap of {place}",
        "% of trend or potential output; 90% band",
        [*marks, *common.episodes()],
        y=Axis(include=(0,), suffix="%"),
        decimals=1,
        signed=True,
        height=320,
        message=message if result.converged else words.UNSETTLED,
        findings=[latest],
        note=note,
        sample=wording.sample_of(path.index),
        inputs=(*INPUTS, official.SERIES),
        badges=badges(path),
    )


def _latest(result: Result, variable: str, geo: str) -> Finding:
    return words.finding(result, LEVELS[variable][0], geo)


def _assumed(result: Result, variable: str) -> tuple[str, ...]:
    shared = variable == "pi_star" and not result.settings.estimate_delta_pi
    return (words.SHARED_TREND,) if shared else ()


def _subject(variable: str) -> str:
    title = wording.lower(VARIABLES[variable].title).removesuffix(" (r*)")
    return title if title.startswith("trend") else f"the {title}"
