"""The state draw against statsmodels, the full run against the release, coverage and sliders."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np

from benchmarks.measuring import EUROPE, Measurement, fastest, speedup
from benchmarks.release import Cost, on_current, on_release
from benchmarks.sliding import slider_redraws
from benchmarks.stance_coverage import coverage
from benchmarks.stance_peer import StateSpace
from engine import Dataset, stance
from engine.stance.chain import dispersed_start
from engine.stance.inputs import prepare
from engine.stance.rule import Rule
from engine.stance.states import StateSampler
from engine.stance.system import System

_COMPILE = """
    from engine import Dataset, stance
    data = Dataset.open(EUROPE)
    stance.estimate(data, stance.Settings(countries="DE,FR,IT", chains=2, draws=20))
"""
_ESTIMATE = "answer = dict(stance.estimate(data, stance.Settings(effort='{}')).diagnostics)"


def run() -> Iterator[Measurement]:
    """All 21 members, on the real data."""
    yield from _state_draw()
    yield from _draft()
    yield from _full()
    shares = coverage(20, 80)["r_star"]
    detail = f"20 simulated economies; standard error {100 * shares.sem():.1f}"
    yield Measurement("True r* inside its 90% band", 100 * shares.mean(), "%", 80, 98, detail)
    yield from slider_redraws(
        ("Policy rate slider", "stance?rate=2", "ranking", "rate"),
        ("Rate shock slider", "stance?tab=shocks", "effects", "rate_shock"),
        ("Duration slider", "stance?tab=shocks&duration=12", "effects", "duration"),
        ("Yield shock slider", "stance?tab=shocks", "yield_shock", "yield_shock"),
    )


def _state_draw() -> Iterator[Measurement]:
    sample, _ = prepare(Dataset.open(EUROPE), stance.Settings())
    rng = np.random.default_rng(0)
    values, common = dispersed_start(len(sample.geos), rng)
    sampler = StateSampler(sample, System(sample), Rule(sample))
    peer = StateSpace(sample, values, common)
    times = []
    for univariate in (False, True):  # the faster of its two filters, drawing the states alone
        model = peer.smoother()
        model.filter_univariate = univariate
        simulator = model.simulation_smoother(simulate_state=True, simulate_disturbance=False)
        times.append(fastest(simulator.simulate, 2))
    ours = fastest(lambda: sampler.draw(values, common, rng), 30)
    yield speedup(
        "A joint draw of the states, against the simulation smoother",
        ours,
        min(times),
        5,
        differs="The smoother treats the rate at its lower bound as missing, and takes no "
        "advantage of the countries' being independent given the common states.",
    )
    # The smoother knows no bound, so here ours is told of none either.
    unbounded = replace(
        sample, policy_rate=np.where(sample.latent_rate, np.nan, sample.policy_rate)
    )
    sampler = StateSampler(unbounded, System(unbounded), Rule(unbounded))
    theirs = peer.z["common_r"][1:] @ peer.smoother().smooth().smoothed_state
    distance = np.abs(sampler.draw(values, common, None)["common_r"] - theirs).max()
    yield Measurement(
        "Distance of the mean r* from the smoother's", distance, "points", at_most=1e-5
    )


def _draft() -> Iterator[Measurement]:
    cost, run = _ours("draft")
    yield Measurement("Draft", cost.seconds, "s", at_most=60, detail=_lengths(run))
    yield Measurement("Draft: peak memory", cost.megabytes, "MB", at_most=1000)
    yield Measurement("Draft: paths converged", 100 * run["paths_converged"], "%", at_least=95)


def _full() -> Iterator[Measurement]:
    (cost, run), release = _ours("full"), on_release(_ESTIMATE.format("full"), _COMPILE)
    released = cast(dict[str, Any], release.answer)
    yield Measurement(
        "Full run, against the release",
        release.seconds / cost.seconds,
        "×",
        at_least=2.3,
        detail=f"{cost.seconds:.0f} s, {_lengths(run)}; against {release.seconds:.0f} s, "
        f"{_lengths(released)}",
        differs="Most of the gain is from fewer draws: the release's worst latest stance has "
        f"{released['effective_draws']:,.0f} effective ones. It also estimates two more parameters "
        "a country, and works out no revisions.",
    )
    yield Measurement("Full run: peak memory", cost.megabytes, "MB", at_most=1000)
    yield Measurement("Full run: paths converged", 100 * run["paths_converged"], "%", at_least=100)
    yield Measurement("Full run: largest R-hat of a latest stance", run["r_hat"], "", at_most=1.05)
    fewest = run["effective_draws"]
    yield Measurement("Full run: fewest effective draws of a latest stance", fewest, "", 1000)


def _ours(effort: str) -> tuple[Cost, dict[str, Any]]:
    cost = on_current(_ESTIMATE.format(effort), _COMPILE)
    return cost, cast(dict[str, Any], cost.answer)


def _lengths(run: dict[str, Any]) -> str:
    return f"{run['chains']} chains of {run['warm_up']} + {run['draws']} sweeps"
