"""Risk over time, across countries, and by factor."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, WORRY
from dashboard.charts.common import by_sign, episodes
from dashboard.charts.marks import Bars, Columns, Line, Rule, Table
from dashboard.charts.wording import sample_of
from dashboard.models.growth import words
from dashboard.models.growth.scenario import STRESSES, StressTest
from engine import periods
from engine.episodes import PANDEMIC_QUARTERS
from engine.numerics import skew_t
from engine.wording import number

GAR, GIS = "Growth-at-risk", "Growth-in-stress"
CUT_OFF = "The pandemic's quarters run off the scale; the table has them."


def history(case: StressTest) -> pd.DataFrame:
    """By quarter forecast: actual growth, and the quantile at risk without and with the shock."""
    model, horizon = case.model, case.horizon
    stressed = skew_t.fit(model.quantiles(horizon, shock=case.shock))
    frame = pd.DataFrame(
        {
            GAR: model.normal[horizon - 1].quantile(case.quantile),
            GIS: stressed.quantile(case.quantile),
        },
        model.quarters + horizon,
    )
    return frame.assign(Actual=pd.Series(model.actual, model.quarters))


def usual_range(frame: pd.DataFrame) -> tuple[Axis, str]:
    """An axis that the pandemic does not flatten, and a note if it cuts anything off."""
    usual = frame[~frame.index.isin(PANDEMIC_QUARTERS)].to_numpy()
    low, high = np.nanmin(usual) - 0.4, np.nanmax(usual) + 0.4
    cut = frame.min(axis=None) < low or frame.max(axis=None) > high
    return Axis(limits=(low, high)), CUT_OFF if cut else ""


def over_time(case: StressTest) -> Chart:
    """The paper's Figure 7 for one country."""
    frame = history(case)
    axis, cut = usual_range(frame)
    known = frame.dropna()
    below = [int((known["Actual"] < known[name]).sum()) for name in (GAR, GIS)]
    return Chart(
        f"{case.country}: growth-at-risk and growth-in-stress against what happened",
        f"{words.UNIT}; {case.tail} quantile, {words.HORIZON_WORDS[case.horizon]} ahead",
        [*_lines(frame, frame.index - case.horizon), *episodes(), Rule(at=case.target)],
        y=axis,
        decimals=1,
        sample=sample_of(case.model.quarters),
        note=f"In-sample. The same shock ({case.label}) is added in every quarter. {cut}".strip(),
        message=f"Within the sample, growth fell below growth-at-risk in {below[0]} of "
        f"{len(known)} quarters, and below growth-in-stress in {below[1]}.",
    )


def countries_now(cases: Sequence[StressTest]) -> Chart:
    """Each country's risk in the quarter forecast."""
    first = cases[0]
    table = pd.DataFrame(
        [
            {
                "Country": case.country,
                GAR: case.at_risk[0],
                GIS: case.at_risk[1],
                "Expected shortfall": float(case.pair[0].shortfall(case.quantile)),
                "Expected shortfall in stress": float(case.pair[1].shortfall(case.quantile)),
                "Chance of a contraction, %": 100 * float(case.pair[0].probability(0.0)),
                "Chance in stress, %": 100 * float(case.pair[1].probability(0.0)),
                "Scenario": case.verdict or case.label,
            }
            for case in cases
        ]
    ).sort_values(GIS)
    rows = table.set_index("Country")
    bars = [Bars(rows[GAR], GAR, MAIN), Bars(rows[GIS], GIS, WORRY)]
    worst, labels = table.iloc[0], {case.label for case in cases}
    scenario = first.label if len(labels) == 1 else "each country's own, as in the table"
    return Chart(
        f"The countries side by side, {first.when}",
        f"{first.tail} quantile of {words.UNIT}",
        [*bars, Columns(rows.drop(columns=[GAR, GIS]))],
        x=Index("Country", across=True),
        decimals=1,
        sample=sample_of(first.model.quarters),
        height=300,
        note=f"Scenario: {scenario}.",
        message=f"Under stress {worst['Country']} has the lowest {first.tail} quantile in "
        f"{first.when}: {words.growth(worst[GIS])}, against {words.growth(worst[GAR])} normally.",
    )


def countries_over_time(cases: Sequence[StressTest]) -> Chart:
    """The paper's Figure 7."""
    frames = {case.country: history(case) for case in cases}
    joined = pd.concat(frames, axis=1)
    axis, cut = usual_range(joined)
    first, columns = cases[0], min(len(cases), 2 if len(cases) < 5 else 3)
    gaps = pd.Series({name: (frame[GAR] - frame[GIS]).mean() for name, frame in frames.items()})
    panels = [
        Panel(country, [*_lines(frame, country=country), *episodes()])
        for country, frame in frames.items()
    ]
    return Chart(
        "Growth-at-risk and growth-in-stress in each country",
        f"{words.UNIT}; {first.tail} quantile, {words.HORIZON_WORDS[first.horizon]} ahead",
        panels=panels,
        columns=columns,
        share_y=True,
        y=axis,
        decimals=1,
        sample=sample_of(first.model.quarters),
        height=80 + 200 * math.ceil(len(cases) / columns),
        note=f"In-sample, with each country's shock added in every quarter. {cut}".strip(),
        message=f"On average, stress costs {gaps.idxmax()} most: it lowers the {first.tail} "
        f"quantile by {number(gaps.max())} points.",
    )


def contributions(case: StressTest) -> Chart:
    """What each factor's move does to the quantile at risk."""
    names = list(words.factor_words(case.model.factor_names).values())
    effects = pd.Series(case.shock * case.model.slopes(case.horizon, case.quantile), names)
    gar, gis = case.at_risk
    bars = pd.concat([effects, pd.Series({"Sorting and smoothing": gis - gar - effects.sum()})])
    bars["Total"] = gis - gar
    roles = pd.Series([*by_sign(effects, -1), SECONDARY, ACTUAL], bars.index)
    moves = pd.DataFrame({"Move, standard deviations": case.shock}, names)
    return Chart(
        f"{case.country}: what each factor contributes",
        f"Change in the {case.tail} quantile of growth in {case.when}, percentage points",
        [Bars(bars, "Effect, points", roles=roles), Columns(moves)],
        x=Index("Factor", strong=("Total",)),
        order=("Factor", *moves),
        decimals=2,
        sample=sample_of(case.model.quarters),
        height=300,
        note=f"Scenario: {case.label}.",
        message=(
            f"The {words.in_sentence(effects.idxmin())} factor does most harm: "
            f"{number(effects.min())} points of a total change of {number(gis - gar)}."
            if effects.min() < 0
            else "In this scenario no factor lowers the quantile at risk."
        ),
    )


def presets(case: StressTest, level: float) -> Chart:
    """The paper's Figures 8 and 9 for one quarter."""
    at_risk = _preset_table(case, level).set_index("Stress")[GIS]
    bars = pd.concat([pd.Series({"No stress": case.at_risk[0]}), at_risk])
    roles = pd.Series(WORRY, bars.index).mask(bars.index == "No stress", MAIN)
    alone = at_risk.iloc[len(STRESSES) :]
    return Chart(
        f"{case.country}: one sector, or one factor, at a time",
        f"{case.tail} quantile of growth in {case.when}, %, at {words.severity(level)} severity",
        [Bars(bars, f"{case.tail} quantile", roles=roles)],
        x=Index("Stress"),
        decimals=1,
        sample=sample_of(case.model.quarters),
        height=300,
        message=f"Joint stress gives {words.growth(at_risk.iloc[0])}; the worst single factor "
        f"({words.in_sentence(alone.idxmin())}) gives {words.growth(alone.min())}.",
    )


def deviations(case: StressTest, level: float) -> Chart:
    """The paper's Table 3, with signs."""
    table = _preset_table(case, level)
    joint = table.iloc[0, 1:-1].astype(float)
    return Chart(
        f"{case.country}: how far each stress moves the factors",
        f"Standard deviations, at {words.severity(level)} severity; last column in %",
        [Table(table)],
        decimals=2,
        sample=sample_of(case.model.quarters),
        message=f"Joint stress moves the {words.in_sentence(joint.abs().idxmax())} factor "
        f"furthest, by {number(joint.abs().max())} standard deviations.",
    )


def _preset_table(case: StressTest, level: float) -> pd.DataFrame:
    model, names = case.model, words.factor_words(case.model.factor_names)
    stresses = STRESSES | {name: f"{label} alone" for name, label in names.items()}
    shocks = np.array([model.worst_case(level, s, case.horizon, case.quantile) for s in stresses])
    stressed = skew_t.fit(model.quantiles(case.horizon, case.origin, shocks))
    table = pd.DataFrame(shocks, list(stresses.values()), list(names.values()))
    return table.assign(**{GIS: stressed.quantile(case.quantile)}).reset_index(names="Stress")


def _lines(
    frame: pd.DataFrame, origins: pd.PeriodIndex | None = None, country: str = ""
) -> list[Line]:
    ids = None if origins is None else pd.Series(periods.labels(origins), frame.index)
    return [
        Line(
            frame[name],
            name,
            role,
            heading=f"{country}: {wording.lower(name)}" if country else "",
            ids=ids,
            weight="thin" if country or role == ACTUAL else "normal",
        )
        for name, role in ((GAR, MAIN), (GIS, WORRY), ("Actual", ACTUAL))
    ]
