"""What lies ahead of one quarter: the fan, the densities, and scenarios side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import colours
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, WORRY
from dashboard.charts.marks import Band, Bars, Columns, Line, Mark, Rule, Table
from dashboard.charts.wording import sample_of
from dashboard.models.growth import words
from dashboard.models.growth.scenario import StressTest
from engine import periods
from engine.growth.regressions import HORIZONS
from engine.numerics import skew_t
from engine.numerics.jit import Floats

PAST = 5


def risk_sentence(case: StressTest) -> str:
    """Growth-at-risk, and what the scenario makes of it."""
    gar, gis = case.at_risk
    opening = (
        f"{case.country} has a {case.tail} chance of growth below {words.growth(gar)} "
        f"in {case.when}"
    )
    if case.verdict:
        return f"{opening}. {case.verdict}"
    return f"{opening}; under {case.label} that figure is {words.growth(gis)}."


def contraction_sentence(case: StressTest) -> str:
    """The chance of a fall in GDP."""
    normal, stressed = (words.chance(float(density.probability(0.0))) for density in case.pair)
    return f"The chance of a contraction is {normal}, and {stressed} in the scenario."


def fan(case: StressTest, caveat: str = "") -> Chart:
    """The next four quarters, with and without the scenario."""
    model, origin = case.model, case.origin
    actual = pd.Series(model.actual, model.quarters)
    ahead = pd.period_range(model.quarters[origin], periods=len(HORIZONS) + 1)
    levels = np.array([*skew_t.FITTED_LEVELS, case.quantile])
    normal, stressed = (
        np.vstack([np.full(len(levels), actual.iloc[origin]), each[:, None].quantile(levels)]).T
        for each in (case.normal, case.stressed)
    )
    shown = actual.iloc[max(origin - PAST, 0) : origin + len(HORIZONS) + 1]
    tails = [f"{100 * level:g}%" for level in levels]

    def marks_of(rows: Floats, kind: str, role: str, floor: str) -> list[Mark]:
        paths = [pd.Series(row, ahead) for row in rows]
        heads = [f"{kind}, {tail}" for tail in tails]
        return [
            Band(paths[0], paths[4], f"{kind}: 90%", role=role, headings=(heads[0], heads[4])),
            Band(paths[1], paths[3], f"{kind}: 50%", role=role, headings=(heads[1], heads[3])),
            Line(paths[2], f"{kind} median", role, heading=heads[2], dashed=True, labelled=False),
            Line(paths[5].iloc[1:], f"{floor} ({case.tail})", role, heading=heads[5], points=True),
        ]

    # The axis leaves room for the usual stress, so that it stays still while a slider moves.
    usual = model.quantiles(
        case.horizon, origin, model.worst_case(0.95, "joint", case.horizon, 0.05)
    )
    ordered = [tails[place] for place in np.argsort(levels)]
    headings = dict.fromkeys(f"{kind}, {t}" for kind in ("Normal", "Stressed") for t in ordered)
    crossed = any(np.diff(model.quantiles(h, origin)).min() < -1e-9 for h in HORIZONS)
    cautions = [
        f"Scenario: {case.label}, applied to {periods.in_words(ahead[0])}.",
        "Some quantiles cross, a sign of overfitting." * crossed,
        "Estimated with hindsight, on the whole sample." * (origin < len(actual) - 1),
        "Below 5% the density is extrapolated." * (case.quantile < 0.05),
        caveat,
    ]
    return Chart(
        f"{case.country}: the next four quarters, normally and under stress",
        words.UNIT,
        [
            Line(shown, "Actual", ACTUAL),
            *marks_of(normal, "Normal", MAIN, "Growth-at-risk"),
            *marks_of(stressed, "Stressed", WORRY, "In stress"),
        ],
        y=Axis(include=(np.floor(usual.min()),)),
        order=("Quarter", "Actual", *headings),
        sample=sample_of(model.quarters),
        height=350,
        note=" ".join(filter(None, cautions)),
        message=risk_sentence(case),
    )


def densities(case: StressTest) -> Chart:
    """The whole distribution for one quarter, beside the unconditional one."""
    model = case.model
    always = np.quantile(model.design[:, 1], skew_t.FITTED_LEVELS, method="inverted_cdf")
    curves = {"Unconditional": skew_t.fit(always), "Normal": case.pair[0], "Stressed": case.pair[1]}
    ends = np.array([curve.quantile(np.array([0.025, 0.985])) for curve in curves.values()])
    x = np.linspace(min(ends.min(), *case.at_risk) - 0.3, ends.max(), 240)
    heights = pd.DataFrame({name: curve.density(x) for name, curve in curves.items()}, x.round(3))
    marks: list[Mark] = [
        Line(heights["Unconditional"], "Unconditional", SECONDARY, dashed=True, labelled=False)
    ]
    for name, role, floor in zip(("Normal", "Stressed"), (MAIN, WORRY), case.at_risk, strict=True):
        marks += [Line(heights[name], name, role, labelled=False), Rule(at=floor, role=role)]
    errors = [
        float(skew_t.fit_error(model.quantiles(case.horizon, case.origin, shock), density))
        for shock, density in zip((None, case.shock), case.pair, strict=True)
    ]
    return Chart(
        f"{case.country}: the distribution of growth in {case.when}",
        f"Probability density; the worst {case.tail} lies left of the dotted lines",
        marks,
        x=Index("Growth, %", title=words.UNIT),
        y=Axis(include=(0,)),
        sample=sample_of(model.quarters),
        height=320,
        note=f"Scenario: {case.label}. The densities miss the regressions' quantiles by "
        f"{errors[0]:.2f} and {errors[1]:.2f} points (root mean square).",
        message=contraction_sentence(case),
    )


def measures(case: StressTest) -> Chart:
    """The figures to quote."""
    rows: dict[str, Sequence[Any]] = {
        f"Growth-at-risk ({case.tail} quantile), %": case.at_risk,
        "Expected shortfall (mean below it), %": [d.shortfall(case.quantile) for d in case.pair],
        "Median growth, %": [density.quantile(0.5) for density in case.pair],
        "Upside (95% quantile), %": [density.quantile(0.95) for density in case.pair],
        "Chance of a contraction, %": [100 * density.probability(0.0) for density in case.pair],
    }
    table = pd.DataFrame(
        [(name, float(normal), float(stressed)) for name, (normal, stressed) in rows.items()],
        columns=["Measure", "Normal", "Stressed"],
    )
    return Chart(
        f"{case.country}: risks to growth in {case.when}",
        words.UNIT,
        [Table(table)],
        sample=sample_of(case.model.quarters),
        note=f"Scenario: {case.label}. {case.rarity()}",
        message=risk_sentence(case),
    )


def compared(cases: Mapping[str, StressTest]) -> Chart:
    """The quantile at risk under each named scenario."""
    first = next(iter(cases.values()))
    origin = first.model.quarters[first.origin]
    every = {"No stress": replace(first, shock=0 * first.shock, label=""), **cases}
    paths = pd.DataFrame(
        [case.stressed.quantile(case.quantile) for case in every.values()],
        list(every),
        [periods.in_words(origin + horizon) for horizon in HORIZONS],
    )
    facts = pd.DataFrame(
        [
            {
                "What it is": case.label,
                f"Chance of a contraction in {case.when}, %": 100
                * float(case.pair[1].probability(0.0)),
                "Past quarters as unusual": case.model.rarity(case.origin, case.shock).as_unusual,
            }
            for case in every.values()
        ],
        list(every),
    )
    bars = [Bars(paths[when], when, colours.category(n)) for n, when in enumerate(paths)]
    worst = min(cases, key=lambda name: cases[name].at_risk[1])
    return Chart(
        f"{first.country}: scenarios compared",
        f"{first.tail} quantile of {words.UNIT}",
        [*bars, Columns(facts)],
        x=Index("Scenario", across=True),
        order=("Scenario", "What it is"),
        decimals=1,
        sample=sample_of(first.model.quarters),
        note=" ".join(
            f"{name}: {case.verdict or case.label + '.'}" for name, case in cases.items()
        ),
        message=f"For {first.when}, “{worst}” is the harshest: it takes the {first.tail} quantile "
        f"from {words.growth(first.at_risk[0])} to {words.growth(cases[worst].at_risk[1])}.",
    )
