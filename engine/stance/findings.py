"""The stance model's findings: the last quarter's figures, the rate's effects, and revisions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.findings import NOISE_MULTIPLE, Finding
from engine.numerics.jit import Floats
from engine.stance import convergence, revisions
from engine.stance.caveats import Caveats
from engine.stance.groups import AREA
from engine.stance.responses import HORIZON, VARIABLES
from engine.stance.result import Result

LEVELS = {
    "stance": ("stance", "points", "the neutral rate"),
    "neutral_rate": ("neutral_rate", "%", ""),
    "r_star": ("natural_rate", "%", ""),
    "pi_star": ("trend_inflation", "%", ""),
    "trend_growth": ("trend_growth", "%", ""),
    "output_gap": ("cycle", "%", "the model's trend"),
    "natural_unemployment": ("natural_unemployment", "%", ""),
    "yield_cycle": ("yield_cycle", "points", ""),
}
"""For each variable of the table `paths`: its finding's name, unit and yardstick."""
FROM_YIELDS = ("stance", "neutral_rate", "r_star", "yield_cycle")
"""The variables that cannot be trusted without bond yields."""
TOO_SURE = ("stance", "neutral_rate", "r_star")
"""The variables whose 90% bands hold the truth less often than that in simulated economies."""
LIKELY = 0.9
"""The probability from which a stance is called very likely tight, or loose."""
FAR_FROM_OFFICIAL = 3.0
"""Points between the cycle and the Commission's gap, in the last year of both."""


def of(result: Result, caveats: Caveats, last: dict[str, Floats]) -> list[Finding]:
    """All of them. `last` holds each variable's draws in the last quarter."""
    levels = list(_levels(result, caveats, last))
    stances = [finding for finding in levels if finding.name == "stance"]
    responses = result.rate_shock()
    found = [
        _policy_rate(result),
        *levels,
        *_probabilities(result, stances, result.tables["latest"]["probability_tight"]),
        *(effect for name in VARIABLES for effect in _effects(result, stances, responses, name)),
        *_dispersion(result, stances, last["stance"]),
        *_revisions(result),
    ]
    return [_checked_against_official(result, finding) for finding in found]


def at_rate(result: Result, rate: float | None) -> list[tuple[Finding, Finding]]:
    """Each place's stance and its probability of being tight, at the actual rate or another."""
    stances = list(result.findings.named("stance").values())
    if rate is None:
        return list(zip(stances, result.findings.named("probability_tight").values(), strict=True))
    rows = result.at_rate(rate)
    moved = [
        replace(stance, value=row["median"], band=(row["lower"], row["upper"]))
        for stance, row in zip(stances, rows.to_dict("records"), strict=True)
    ]
    return list(zip(moved, _probabilities(result, moved, rows["probability_tight"]), strict=True))


def very_likely(probabilities: Iterable[Finding], *, tight: bool) -> list[Finding] | None:
    """Those for which policy is very likely tight (or loose); None if a seed could change who."""
    margins = {
        each: (each.value if tight else 100 - each.value) - 100 * LIKELY
        for each in probabilities
        if each.quotable
    }
    if any(abs(margin) <= NOISE_MULTIPLE * each.noise for each, margin in margins.items()):
        return None
    return [each for each, margin in margins.items() if margin > 0]


def rate_effects(result: Result, variable: str, size: float, quarters: int) -> list[Finding]:
    """Each place's largest response to a rate that is `size` points higher for some quarters."""
    return largest_responses(result, result.rate_shock(size, quarters), variable)


def largest_responses(result: Result, responses: pd.DataFrame, variable: str) -> list[Finding]:
    """The same from any table of responses."""
    stances = result.findings.named("stance").values()
    return list(_effects(result, stances, responses, variable))


def _levels(result: Result, caveats: Caveats, last: dict[str, Floats]) -> Iterator[Finding]:
    period, paths = result.tables["latest"]["period"].iloc[0], result.tables["paths"]
    rows = paths[paths["period"] == period].set_index(["variable", "geo"]).to_dict("index")
    for variable, (name, unit, against) in LEVELS.items():
        noises = convergence.seed_noise(last[variable])
        for geo, noise in zip([*result.geos, AREA], noises.tolist(), strict=True):
            row = rows[variable, geo]
            band = row["lower"], row["upper"]
            finding = Finding(name, geo, period, row["median"], unit, band, against, noise=noise)
            for caveat in caveats.keys.get(geo, ()):
                fatal = caveat == "few_yields" and variable in FROM_YIELDS
                finding = finding.with_caveat(caveat, "unreliable" if fatal else "provisional")
            if variable in TOO_SURE:
                finding = finding.with_caveat("too_sure")
            if variable == "stance" and _at_bound(result):
                finding = finding.with_caveat("shadow_rate")
            yield _unless_converged(finding, row["converged"])


def _policy_rate(result: Result) -> Finding:
    period, rate = result.tables["latest"]["period"].iloc[0], result.path("policy_rate")["median"]
    return Finding("policy_rate", AREA, period, rate.iloc[-1], "%")


def _at_bound(result: Result) -> bool:
    return _policy_rate(result).value <= result.settings.lower_bound


def _probabilities(
    result: Result, stances: Iterable[Finding], shares: pd.Series
) -> Iterator[Finding]:
    # Never a sure thing: a share of 0 or 1 is as noisy as one draw from it.
    effective = np.minimum(
        result.tables["latest"]["effective_draws"], len(result.arrays["neutral"])
    )
    for stance, share, count in zip(stances, shares, effective, strict=True):
        noise = float(np.sqrt((share * (1 - share) + 1 / count) / count))
        figure = replace(stance, value=100 * share, unit="%", band=None, noise=100 * noise)
        yield replace(figure, name="probability_tight", against="")


def _effects(
    result: Result, stances: Iterable[Finding], responses: pd.DataFrame, variable: str
) -> Iterator[Finding]:
    rows = responses[responses["variable"] == variable]
    peaks = np.abs(rows["median"].to_numpy()).reshape(-1, HORIZON + 1).argmax(axis=1)
    peak_rows = rows.iloc[np.arange(len(peaks)) * (HORIZON + 1) + peaks].to_dict("records")
    shares = result.arrays["response_noise"][VARIABLES.index(variable)].tolist()
    for stance, row, share in zip(stances, peak_rows, shares, strict=True):
        effect = Finding(
            f"rate_effect_{variable}",
            stance.geo,
            stance.period,
            row["median"],
            "%" if variable == "output" else "points",
            (row["lower"], row["upper"]),
            "an unchanged policy rate",
            ("sign_assumed",),
            noise=share * (row["upper"] - row["lower"]),
        )
        if row["mostly_prior"]:
            effect = effect.with_caveat("mostly_assumed", "unreliable")
        elif "few_yields" in stance.caveats:
            effect = effect.with_caveat("few_yields", "provisional")
        yield _unless_converged(effect, row["converged"])


def _checked_against_official(result: Result, finding: Finding) -> Finding:
    """The cycle is never an official gap. Where it is far from one it cannot be quoted, and nor
    can the natural rate of unemployment, which is its mirror image."""
    if finding.name == "cycle":
        finding = finding.with_caveat("not_official", "provisional")
    elif finding.name != "natural_unemployment":
        return finding
    table = result.tables["official_gap"]
    years = table[table["geo"] == finding.geo]
    if len(years) and abs(years["cycle"] - years["official"]).iloc[-1] > FAR_FROM_OFFICIAL:
        return finding.with_caveat(f"far_from_official:{years['period'].iloc[-1]}", "unreliable")
    return finding


def _dispersion(result: Result, stances: list[Finding], draws: Floats) -> Iterator[Finding]:
    left_out = {"few_yields", "not_member"}
    counted = [each.geo != AREA and left_out.isdisjoint(each.caveats) for each in stances]
    for row in result.tables["dispersion"].tail(1).to_dict("records"):
        noise = float(convergence.seed_noise(draws[..., counted].std(axis=2, ddof=1)))
        figure = row["period"], row["median"], "points", (row["lower"], row["upper"])
        finding = Finding("stance_dispersion", AREA, *figure, noise=noise)
        yield _unless_converged(finding, row["converged"])


def _revisions(result: Result) -> Iterator[Finding]:
    table = result.tables["revisions"]
    thin = set(result.tables["latest"].query("unreliable")["geo"])
    sizes, noises = revisions.sizes(table).to_dict(), result.arrays["revision_noise"].tolist()
    for ((variable, geo), size), noise in zip(sizes.items(), noises, strict=True):
        name, period = f"{LEVELS[variable][0]}_revision", table["period"].iloc[-1]
        finding = Finding(name, geo, period, size, "points", None, "today's estimate")
        finding = replace(finding, noise=noise).with_caveat("fixed_parameters")
        if geo in thin and variable in FROM_YIELDS:
            finding = finding.with_caveat("few_yields", "unreliable")
        yield _unless_converged(finding, result.converged)


def _unless_converged(finding: Finding, converged: bool) -> Finding:
    return finding if converged else finding.with_caveat("not_converged", "unreliable")
