"""What lies ahead of one quarter: the fan, the densities, and scenarios side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from dashboard.models.growth import words
from dashboard.models.growth.scenario import StressTest
from engine import periods
from engine.growth.regressions import HORIZONS
from engine.numerics import skew_t
from engine.wording import number

PAST = 5
_HOVER = "%{fullData.name}, %{x}: %{y:.2f}%<extra></extra>"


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
    x = _labels(ahead)

    def path(values: Any) -> pd.Series:
        return pd.Series(values, x)

    def floor(values: Any, name: str, colour: str) -> marks.Trace:
        return marks.line(
            path(values).iloc[1:],
            f"{name} ({case.tail})",
            colour,
            mode="lines+markers+text",
            text=[number(values[h]) * (h == case.horizon) for h in HORIZONS],
            textposition="bottom center",
            textfont={"color": colour, "size": 13, "weight": 600},
            marker={"size": [11 if horizon == case.horizon else 6 for horizon in HORIZONS]},
            cliponaxis=False,
            hovertemplate=_HOVER,
        )

    traces = [
        marks.line(shown.set_axis(_labels(shown.index)), "Actual", theme.INK, zorder=1),
        marks.band(path(normal[0]), path(normal[4]), "Normal: 90%", opacity=0.2),
        marks.band(path(normal[1]), path(normal[3]), "Normal: 50%", opacity=0.32),
        floor(normal[5], "Growth-at-risk", theme.BLUE),
        marks.band(
            path(stressed[0]), path(stressed[4]), "Stressed: 90%", theme.RED, 0.1, zorder=-1
        ),
        floor(stressed[5], "In stress", theme.RED),
        marks.line(path(normal[2]), "Median", width=1.3, dash="dot", showlegend=False),
        marks.line(
            path(stressed[2]), "Stressed median", theme.RED, width=1.3, dash="dot", showlegend=False
        ),
    ]
    # The axis leaves room for the usual stress, so that it stays still while a slider moves.
    usual = model.quantiles(
        case.horizon, origin, model.worst_case(0.95, "joint", case.horizon, 0.05)
    )
    everything = np.concatenate([shown, normal.ravel(), stressed.ravel(), usual])
    categories = _labels(pd.period_range(shown.index[0], ahead[-1]))
    figure = marks.figure(
        traces,
        xaxis={
            "type": "category",
            "categoryarray": list(categories),
            "range": [-0.1, len(categories) - 0.7],
        },
        yaxis={"range": [np.floor(everything.min() - 0.5), np.ceil(everything.max())]},
    )

    def table() -> pd.DataFrame:
        columns = {
            f"{name}, {100 * level:g}%": pd.Series(row[1:], ahead[1:])
            for name, rows in (("Normal", normal), ("Stressed", stressed))
            for level, row in sorted(zip(levels, rows, strict=True), key=lambda pair: pair[0])
        }
        return by_period(pd.DataFrame({"Actual": shown, **columns}), "Quarter")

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
        figure,
        table,
        sample_of(model.quarters),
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
    hover = {"hovertemplate": "%{fullData.name}, %{x:.1f}%: %{y:.2f}<extra></extra>"}
    traces = [marks.line(heights["Unconditional"], "Unconditional", theme.MUTED, dash="dot")]
    for name, colour, floor in zip(
        ("Normal", "Stressed"), (theme.BLUE, theme.RED), case.at_risk, strict=True
    ):
        tail = heights[name][x <= floor]
        traces += [
            marks.band(0 * tail, tail, name, colour, 0.3, showlegend=False),
            marks.line(heights[name], name, colour),
        ]
    errors = [
        float(skew_t.fit_error(model.quantiles(case.horizon, case.origin, shock), density))
        for shock, density in zip((None, case.shock), case.pair, strict=True)
    ]
    return Chart(
        f"{case.country}: the distribution of growth in {case.when}",
        f"Probability density; the worst {case.tail} is shaded",
        marks.figure(
            [{**trace, **hover} if "fill" not in trace else trace for trace in traces],
            xaxis={"title": {"text": words.UNIT}, "zeroline": True},
            yaxis={"rangemode": "tozero"},
        ),
        lambda: heights.rename_axis("Growth, %").reset_index(),
        sample_of(model.quarters),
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
        None,
        lambda: table,
        sample_of(case.model.quarters),
        note=f"Scenario: {case.label}. {case.rarity()}",
        message=risk_sentence(case),
    )


def compared(cases: Mapping[str, StressTest]) -> Chart:
    """The quantile at risk under each named scenario."""
    first = next(iter(cases.values()))
    x = _labels(first.model.quarters[[first.origin] * len(HORIZONS)] + np.array(HORIZONS))
    style: dict[str, Any] = {"mode": "lines+markers", "hovertemplate": _HOVER}
    normal = pd.Series(first.normal.quantile(first.quantile), x)
    paths = {
        name: pd.Series(case.stressed.quantile(case.quantile), x) for name, case in cases.items()
    }
    traces = [marks.line(normal, "No stress", theme.BLUE, dash="dot", **style)] + [
        marks.line(path, marks.plain(name), colour, **style)
        for (name, path), colour in zip(paths.items(), theme.PALETTE[1:], strict=False)
    ]

    def table() -> pd.DataFrame:
        rows = [
            {
                "Scenario": name,
                "What it is": case.label,
                **paths[name].to_dict(),
                f"Chance of a contraction in {case.when}, %": 100
                * float(case.pair[1].probability(0.0)),
                "Past quarters as unusual": case.model.rarity(case.origin, case.shock).as_unusual,
            }
            for name, case in cases.items()
        ]
        calm = 100 * float(first.pair[0].probability(0.0))
        unusual = first.model.rarity(first.origin, 0 * first.shock).as_unusual
        none = dict(zip(rows[0], ["No stress", "", *normal, calm, unusual], strict=True))
        return pd.DataFrame([none, *rows])

    worst = min(cases, key=lambda name: cases[name].at_risk[1])
    return Chart(
        f"{first.country}: scenarios compared",
        f"{first.tail} quantile of {words.UNIT}",
        marks.figure(traces, xaxis={"type": "category"}, yaxis={"rangemode": "tozero"}),
        table,
        sample_of(first.model.quarters),
        note=" ".join(
            f"{name}: {case.verdict or case.label + '.'}" for name, case in cases.items()
        ),
        message=f"For {first.when}, “{worst}” is the harshest: it takes the {first.tail} quantile "
        f"from {words.growth(first.at_risk[0])} to {words.growth(cases[worst].at_risk[1])}.",
    )


def _labels(quarters: pd.PeriodIndex) -> pd.Index:
    """Plain objects, with which pandas is several times quicker than with its own strings."""
    return pd.Index([f"{1970 + n // 4} Q{n % 4 + 1}" for n in quarters.asi8], dtype=object)
