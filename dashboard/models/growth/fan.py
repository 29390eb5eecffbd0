"""What lies ahead of one quarter: the fan, the densities, and scenarios side by side."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.charts import colours
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, WORRY
from dashboard.charts.forecasts import QUARTERLY, chance, growth, overtaken, points
from dashboard.charts.marks import Band, Bars, Columns, Dots, Line, Mark, Rule, Table
from dashboard.charts.wording import dated
from dashboard.components.scenarios import harshest
from dashboard.models.growth.scenario import StressTest
from engine import countries, periods
from engine.data.transforms import percent
from engine.findings import Finding
from engine.growth.findings import crossed
from engine.growth.regressions import HORIZONS
from engine.numerics import skew_t
from engine.numerics.jit import Floats
from engine.wording import listing

PAST = 5


def risk_sentence(case: StressTest) -> str:
    """Growth-at-risk, and what the scenario makes of it."""
    gar, gis = case.at_risk
    place = countries.in_sentence(case.model.geo)
    when = dated(case.target) if case.outcome is None else case.when
    if not case.findings["gar"].quotable:
        return f"The paper's model has no reliable forecast for {place} in {when}."
    verb = "puts" if case.outcome is None else "put"
    opening = (
        f"For {place} in {when}, the paper's model {verb} a {case.tail} chance on growth below "
        f"{growth(gar)}"
    )
    sentence = f"{opening}, or {growth(gis)} under {case.label}."
    if case.verdict:
        sentence = f"{opening}. {case.verdict}"
    return sentence if case.outcome is None else f"{sentence} Growth was {growth(case.outcome)}."


def contraction_sentence(case: StressTest) -> str:
    """The chance of a fall in GDP, if that can be quoted."""
    normal, stressed = case.findings["contraction"], case.findings["stressed_contraction"]
    if not normal.quotable:
        return "Its figures are drawn only to show how the model behaves."
    verb = "puts" if case.outcome is None else "put"
    return (
        f"The model {verb} the chance of a contraction at {chance(normal)}, and at "
        f"{chance(stressed)} in the scenario."
    )


def change_sentence(case: StressTest, subject: str = "The scenario") -> str:
    """What a scenario does to growth-at-risk."""
    change = case.findings["stress_change"].value
    if abs(change) < 0.005:
        return f"{subject} leaves growth-at-risk for {case.when} as it is."
    verb = "lowers" if change < 0 else "raises"
    return f"{subject} {verb} growth-at-risk for {case.when} by {points(change)}."


def record(rates: Iterable[Finding | None]) -> tuple[str, ...]:
    """The backtest's verdict on one country or several, which goes wherever their figures go."""
    if not (known := [rate for rate in rates if rate]):
        return ()
    share = f"{np.mean([rate.value for rate in known]):.0f}% of quarters"
    if len(known) > 1:
        share += " on average"
    return (
        f"In the backtest, growth-at-risk was breached in {share}, against {known[0].against}.",
    )


def caveats(*cases: StressTest) -> tuple[str, ...]:
    """What must be said with any figure of these stress tests, beside their findings' caveats."""
    late = overtaken(periods.label(cases[0].target)) if cases[0].outcome is None else ()
    return (*record(case.findings.get("breach_rate") for case in cases), *late)


def fan(case: StressTest) -> Chart:
    """The next four quarters, and how far the scenario lowers their floor."""
    model, start = case.model, case.model.quarters[case.origin]
    actual = model.published.loc[start - PAST : start + len(HORIZONS)].dropna()
    actual = pd.Series(percent(actual), actual.index)
    ahead = pd.period_range(start, periods=len(HORIZONS) + 1)
    levels = sorted({*skew_t.FITTED_LEVELS.tolist(), case.quantile})
    # The fan opens from the last quarter that is out, unless a forecast of that one is asked for.
    known = actual.loc[start:].to_numpy()[: case.horizon if case.outcome is None else 1]

    def quantiles(densities: skew_t.SkewT, kind: str) -> pd.DataFrame:
        values = percent(skew_t.quantiles(densities, np.array(levels)))[len(known) - 1 :]
        values = np.vstack([np.full(len(levels), known[-1]), values])
        return pd.DataFrame(
            values, ahead[-len(values) :], [f"{kind}, {100 * p:g}%" for p in levels]
        )

    normal, stressed = quantiles(case.normal, "Normal"), quantiles(case.stressed, "Stressed")

    def band(low: int, high: int, opacity: float) -> Band:
        headings = f"Normal, {low}%", f"Normal, {high}%"
        ends = normal[headings[0]], normal[headings[1]]
        return Band(*ends, f"{high - low}% range", of="Median", headings=headings, opacity=opacity)

    def floor(path: pd.Series, name: str, role: str) -> list[Mark]:
        name, heading = f"{name} ({case.tail})", str(path.name)
        return [
            Line(path.iloc[1:], name, role, heading=heading, points=True, labelled=False),
            Dots(path[path.index == case.target], name, role, heading=heading, labelled=True),
        ]

    gar, gis = normal[f"Normal, {case.tail}"], stressed[f"Stressed, {case.tail}"]
    # The axis leaves room for the usual stress, so that it stays still while a slider moves.
    usual = model.worst_case(0.95, "joint", case.horizon, 0.05)
    lowest = np.floor(model.quantiles(case.horizon, case.origin, usual).min())
    return Chart(
        f"{case.country}: the next four quarters, normally and under stress",
        QUARTERLY,
        [
            Line(actual, "Actual", ACTUAL, labelled=False),
            band(5, 95, 0.18),
            band(25, 75, 0.3),
            Line(
                normal["Normal, 50%"], "Median", heading="Normal, 50%", dashed=True, labelled=False
            ),
            *floor(gar, "Growth-at-risk", MAIN),
            *floor(gis, "In stress", WORRY),
            Columns(stressed),
        ],
        y=Axis(include=(lowest,)),
        order=("Quarter", "Actual", *normal, *stressed),
        decimals=1,
        height=340,
        message=risk_sentence(case),
        findings=[case.findings["gar"], case.findings["gis"]],
        caveats=(*caveats(case), *_other_quarters(case, gis.iloc[1:] - gar.iloc[1:])),
        note=f"Scenario: {case.label}, applied to {periods.in_words(start)}.",
    )


def _other_quarters(case: StressTest, change: pd.Series) -> list[str]:
    """What is odd about the rest of the fan."""
    start, said = case.model.quarters[case.origin], []
    others = [q for q in change.index if q != case.target]
    if odd := [q for q in others if crossed(case.model, case.origin, (q - start).n)]:
        said.append(f"The quantiles cross for {_quarters(odd)}: do not rely on the fan there.")
    if better := [q for q, gain in change.items() if gain > 0.05 and q != case.target]:
        said.append(
            f"For {_quarters(better)} the scenario raises growth-at-risk: each quarter has its own "
            "regressions, and what harms one can help another."
        )
    if case.quantile < 0.05:
        said.append("Below 5% the density is extrapolated.")
    return said


def _quarters(quarters: list[pd.Period]) -> str:
    return listing([periods.in_words(quarter) for quarter in quarters])


def densities(case: StressTest) -> Chart:
    """The whole distribution for one quarter, beside the unconditional one."""
    model = case.model
    always = np.quantile(model.design[:, 1], skew_t.FITTED_LEVELS, method="inverted_cdf")
    curves = {"Unconditional": skew_t.fit(always), "Normal": case.pair[0], "Stressed": case.pair[1]}
    levels = np.array([min(0.025, case.quantile), 0.985])
    ends = np.array([curve.quantile(levels) for curve in curves.values()])
    x = np.linspace(ends.min() - 0.3, ends.max(), 240)
    heights = {name: curve.density(x) / np.exp(x / 100) for name, curve in curves.items()}
    frame = pd.DataFrame(heights, percent(x))
    marks: list[Mark] = [
        Line(frame["Unconditional"], "Unconditional", SECONDARY, dashed=True, labelled=False)
    ]
    for name, role, floor in zip(("Normal", "Stressed"), (MAIN, WORRY), case.at_risk, strict=True):
        marks += [Line(frame[name], name, role, labelled=False), Rule(at=floor, role=role)]
    errors = [
        float(skew_t.fit_error(model.quantiles(case.horizon, case.origin, shock), density))
        for shock, density in zip((None, case.shock), case.pair, strict=True)
    ]
    normal, stressed = case.findings["contraction"], case.findings["stressed_contraction"]
    return Chart(
        f"{case.country}: the distribution of growth in {case.when}",
        f"Probability density; the worst {case.tail} lies left of the dotted lines",
        marks,
        x=Index("Growth, %", title=QUARTERLY),
        y=Axis(include=(0,)),
        height=320,
        message=f"The scenario takes the model's chance of a contraction in {case.when} from "
        f"{chance(normal)} to {chance(stressed)}.",
        findings=[normal, stressed],
        caveats=caveats(case),
        note=f"Scenario: {case.label}. The curves miss the regressions' quantiles by about "
        f"{errors[0]:.2f} and {errors[1]:.2f} points.",
    )


def measures(case: StressTest) -> Chart:
    """The forecast's figures, with and without the scenario."""

    def column(density: skew_t.SkewT) -> Floats:
        rates = [density.quantile(case.quantile), density.shortfall(case.quantile)]
        rates += [density.quantile(0.5), density.quantile(0.95)]
        return np.append(percent(rates), 100 * density.probability(0.0))

    names = [
        f"Growth-at-risk ({case.tail} quantile), %",
        "Expected shortfall (mean below it), %",
        "Median growth, %",
        "Upside (95% quantile), %",
        "Chance of a contraction, %",
    ]
    normal, stressed = map(column, case.pair)
    return Chart(
        f"{case.country}: risks to growth in {case.when}",
        QUARTERLY,
        [Table(pd.DataFrame({"Measure": names, "Normal": normal, "Stressed": stressed}))],
        decimals=1,
        message=change_sentence(case),
        findings=[case.findings["stress_change"]],
        caveats=caveats(case),
        note=f"Scenario: {case.label}. {case.rarity()}",
    )


def compared(cases: Mapping[str, StressTest]) -> Chart:
    """Growth-at-risk under each named scenario."""
    first = next(iter(cases.values()))
    start = first.model.quarters[first.origin]
    every = {"No stress": replace(first, shock=0 * first.shock, label=""), **cases}
    paths = pd.DataFrame(
        [percent(case.stressed.quantile(case.quantile)) for case in every.values()],
        list(every),
        [periods.in_words(start + horizon) for horizon in HORIZONS],
    )
    facts = pd.DataFrame(
        [
            (
                case.label,
                case.findings["stressed_contraction"].value,
                case.model.rarity(case.origin, case.shock).as_unusual,
            )
            for case in every.values()
        ],
        list(every),
        ["What it is", f"Chance of a contraction in {first.when}, %", "Past quarters as unusual"],
    )
    bars = [Bars(paths[when], when, colours.category(n)) for n, when in enumerate(paths)]
    worst = min(cases, key=lambda name: cases[name].at_risk[1])
    return Chart(
        f"{first.country}: scenarios compared",
        f"Growth-at-risk ({first.tail}); {QUARTERLY}",
        [*bars, Columns(facts)],
        x=Index("Scenario", across=True),
        order=("Scenario", "What it is"),
        decimals=1,
        message=change_sentence(cases[worst], harshest(worst, len(cases))),
        findings=[cases[worst].findings["stress_change"]],
        caveats=caveats(first),
        note=" ".join(
            f"{name}: {case.verdict or case.label + '.'}" for name, case in cases.items()
        ),
    )
