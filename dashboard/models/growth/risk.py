"""Risk over time, across countries, and by factor."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, WORRY
from dashboard.charts.common import by_sign, episodes
from dashboard.charts.forecasts import QUARTERLY, growth, points, usual_range
from dashboard.charts.marks import Bars, Columns, Line, Rule, Table
from dashboard.models.growth import words
from dashboard.models.growth.fan import caveats, change_sentence
from dashboard.models.growth.scenario import STRESSES, StressTest
from engine import countries, periods
from engine.data.transforms import percent
from engine.findings import Finding, leaders
from engine.numerics import skew_t
from engine.wording import listing, number

GAR, GIS = "Growth-at-risk", "Growth-in-stress"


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
    frame = frame.assign(Actual=model.published)
    return pd.DataFrame(percent(frame), frame.index, frame.columns)


def over_time(case: StressTest) -> Chart:
    """The paper's Figure 7 for one country."""
    frame = history(case)
    axis, cut = usual_range(frame)
    known = frame.dropna()
    below = [int((known["Actual"] < known[name]).sum()) for name in (GAR, GIS)]
    return Chart(
        f"{case.country}: growth-at-risk and growth-in-stress against what happened",
        f"{QUARTERLY}; {case.tail} chance of worse, {words.HORIZON_WORDS[case.horizon]} ahead",
        [*_lines(frame, frame.index - case.horizon), *episodes(), Rule(at=case.target)],
        y=axis,
        decimals=1,
        note=f"Fitted with hindsight. Scenario: {case.label}, in every quarter. {cut}".strip(),
        message=f"Within the sample, growth fell below growth-at-risk in {below[0] or 'none'} of "
        f"{len(known)} quarters, and below growth-in-stress in {below[1] or 'none of them'}.",
        findings=[case.findings["gar"]],
        caveats=caveats(case),
    )


def countries_now(cases: Sequence[StressTest]) -> Chart:
    """The countries, ranked by what the scenario costs them."""
    ahead = [case for case in cases if case.outcome is None] or list(cases)
    out = countries.names(case.model.geo for case in cases if case.outcome is not None)
    left_out = f" Left out, as GDP is already published: {out}." if len(ahead) < len(cases) else ""
    first = ahead[0]
    cases = sorted(ahead, key=lambda case: case.findings["stress_change"].value)
    changes = [case.findings["stress_change"] for case in cases]
    rows = pd.DataFrame([_figures(case) for case in cases], [case.country for case in cases])
    change = pd.Series([each.value for each in changes], rows.index)
    named = _hardest_hit(changes)
    same = len({case.label for case in cases}) == 1
    under = f"Under {first.label if same else 'their own scenarios'}"
    message = f"{under}, no country clearly loses most in {first.when}."
    if change.min() > -0.005:
        message = f"{under}, no country's growth-at-risk for {first.when} falls."
    elif named:
        message = f"{under}, growth-at-risk for {first.when} falls {_most(named)}."
    return Chart(
        f"What the scenario costs each country, {first.when}",
        f"Change in the paper's growth-at-risk ({first.tail}), percentage points",
        [Columns(rows), Bars(change, "Change, points", roles=by_sign(change, -1))],
        x=Index("Country", labels=_flagged(changes)),
        decimals=1,
        signed=True,
        height=110 + 34 * len(cases),
        message=message,
        findings=named,
        also_shown=changes,
        caveats=caveats(*cases),
        note=f"Scenario: {first.label if same else 'one for each country, as in the table'}."
        + left_out,
    )


def _figures(case: StressTest) -> dict[str, float | str]:
    normal, stressed = percent([density.shortfall(case.quantile) for density in case.pair])
    return {
        GAR: case.at_risk[0],
        GIS: case.at_risk[1],
        "Expected shortfall": normal,
        "Expected shortfall in stress": stressed,
        "Chance of a contraction, %": case.findings["contraction"].value,
        "Chance in stress, %": case.findings["stressed_contraction"].value,
        "Scenario": case.verdict or case.label,
    }


def _hardest_hit(changes: Sequence[Finding]) -> list[Finding]:
    """The one or two whose loss no seed could put behind. An unreliable one keeps its rank."""
    ranked = [replace(each, standing="sound") for each in changes]
    found = leaders(ranked, 1, lowest=True) or leaders(ranked, 2, lowest=True)
    named = countries.by_name(each.geo for each in found if each.value < 0)
    by_place = {each.geo: each for each in changes}
    return [by_place[geo] for geo in named]


def _most(losses: Sequence[Finding]) -> str:
    sizes = listing(list(dict.fromkeys(number(-each.value) for each in losses)))
    return f"most in {countries.names(each.geo for each in losses)}, by {sizes} points"


def _flagged(findings: Iterable[Finding]) -> dict[str, str]:
    """Countries' labels, which say whose forecast is unreliable."""
    names = {countries.name(each.geo): each for each in findings}
    return {
        name: wording.flagged(name if each.quotable else f"{name} (unreliable)", each)
        for name, each in names.items()
    }


def countries_over_time(cases: Sequence[StressTest]) -> Chart:
    """The paper's Figure 7."""
    frames = {case.country: history(case) for case in cases}
    joined = pd.concat(frames, axis=1)
    axis, cut = usual_range(joined)
    first, columns = cases[0], min(len(cases), 2 if len(cases) < 5 else 3)
    changes = [case.findings["stress_change"] for case in cases]
    gaps = [
        replace(change, value=(frame[GIS] - frame[GAR]).mean())
        for change, frame in zip(changes, frames.values(), strict=True)
    ]
    message = "Over the whole sample, no country clearly loses most to the scenario."
    if named := _hardest_hit(gaps):
        message = f"On average over the sample, the scenario lowers growth-at-risk {_most(named)}."
    panels = [
        Panel(_flagged(changes)[country], [*_lines(frame, country=country), *episodes()])
        for country, frame in frames.items()
    ]
    return Chart(
        "Growth-at-risk and growth-in-stress in each country",
        f"{QUARTERLY}; {first.tail} chance of worse, {words.HORIZON_WORDS[first.horizon]} ahead",
        panels=panels,
        columns=columns,
        share_y=True,
        y=axis,
        decimals=1,
        height=80 + 200 * math.ceil(len(cases) / columns),
        note=f"Fitted with hindsight, with each country's shock in every quarter. {cut}".strip(),
        message=message,
        also_shown=changes,
        caveats=caveats(*cases),
    )


def contributions(case: StressTest) -> Chart:
    """What each factor's move does to the quantile at risk."""
    names = list(case.factor_words.values())
    effects = pd.Series(case.shock * case.model.slopes(case.horizon, case.quantile), names)
    gar, gis = case.at_risk
    bars = pd.concat([effects, pd.Series({"Not due to any one factor": gis - gar - effects.sum()})])
    bars["Total"] = gis - gar
    roles = pd.Series([*by_sign(effects, -1), SECONDARY, ACTUAL], bars.index)
    most = "No factor does any harm."
    if effects.min() < -0.005:
        most = f"Most harm, {points(effects.min())}, comes from {wording.lower(effects.idxmin())}."
    moves = pd.DataFrame({"Move, standard deviations": case.shock}, names)
    return Chart(
        f"{case.country}: what each factor contributes",
        f"Change in growth-at-risk ({case.tail}) for {case.when}, percentage points",
        [Bars(bars, "Effect, points", roles=roles), Columns(moves)],
        x=Index("Factor", strong=("Total",)),
        order=("Factor", *moves),
        decimals=2,
        height=300,
        note=f"Scenario: {case.label}.",
        message=f"{change_sentence(case)} {most}",
        findings=[case.findings["stress_change"]],
        caveats=caveats(case),
    )


def presets(case: StressTest, level: float) -> Chart:
    """The paper's Figures 8 and 9 for one quarter."""
    at_risk = _preset_table(case, level).set_index("Stress")[GIS]
    bars = pd.concat([pd.Series({"No stress": case.at_risk[0]}), at_risk])
    roles = pd.Series(WORRY, bars.index).mask(bars.index == "No stress", MAIN)
    alone = at_risk.iloc[len(STRESSES) :]
    return Chart(
        f"{case.country}: one sector, or one factor, at a time",
        f"Growth-at-risk ({case.tail}) for {case.when}, %, at {words.severity(level)} severity",
        [Bars(bars, f"{case.tail} quantile", roles=roles)],
        x=Index("Stress"),
        decimals=1,
        height=300,
        message=f"Joint stress takes growth-at-risk to {growth(at_risk.iloc[0])}; "
        f"{wording.lower(alone.idxmin())}, the worst single factor, to {growth(alone.min())}.",
        findings=[case.findings["gar"]],
        caveats=caveats(case),
    )


def deviations(case: StressTest, level: float) -> Chart:
    """The paper's Table 3, with signs."""
    table = _preset_table(case, level)
    headings = list(words.factor_headings(case.model.factor_names).values())
    joint = table.iloc[0, 1:-1].astype(float)
    return Chart(
        f"{case.country}: how far each stress moves the factors",
        f"Standard deviations, at {words.severity(level)} severity; last column in %",
        [Table(table), Columns(table.iloc[:, 1:-1].set_axis(headings, axis=1))],
        order=("Stress", *headings, GIS),
        decimals=2,
        message=f"Joint stress moves {wording.lower(joint.abs().idxmax())} furthest, by "
        f"{number(joint.abs().max())} standard deviations.",
        findings=[case.findings["gar"]],
    )


def _preset_table(case: StressTest, level: float) -> pd.DataFrame:
    model, names = case.model, case.factor_words
    stresses = STRESSES | {name: f"{label} alone" for name, label in names.items()}
    shocks = np.array([model.worst_case(level, s, case.horizon, case.quantile) for s in stresses])
    stressed = skew_t.fit(model.quantiles(case.horizon, case.origin, shocks))
    at_risk = percent(stressed.quantile(case.quantile))
    table = pd.DataFrame(shocks, list(stresses.values()), list(names.values()))
    return table.assign(**{GIS: at_risk}).reset_index(names="Stress")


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
