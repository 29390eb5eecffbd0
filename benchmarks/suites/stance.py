"""The state draw against statsmodels, the budgets, convergence, coverage and the sliders."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import EUROPE, Measurement, fastest, run_command, speedup
from benchmarks.sliding import slider_redraws
from benchmarks.stance_coverage import coverage
from benchmarks.stance_peer import StateSpace
from engine import Dataset, stance
from engine.stance.chain import dispersed_start
from engine.stance.inputs import prepare
from engine.stance.rule import Rule
from engine.stance.states import StateSampler
from engine.stance.system import System


def run() -> Iterator[Measurement]:
    """All 21 members, on the real data."""
    yield from _state_draw()
    yield from _budget("Draft", seconds=60)
    yield from _budget("Full run", "--full", seconds=900)
    shares = coverage(20, 80)["r_star"]
    detail = f"20 simulated economies; standard error {100 * shares.sem():.1f}"
    yield Measurement("True r* inside its 90% band", 100 * shares.mean(), "%", 80, 98, detail)
    yield from slider_redraws(
        ("Policy rate slider", "stance?rate=2", "ranking", "rate"),
        ("Rate shock slider", "stance?tab=shocks", "rate_shock", "rate_shock"),
        ("Duration slider", "stance?tab=shocks&duration=12", "rate_shock", "duration"),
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
        "A joint draw of the states, against the simulation smoother", ours, min(times), 5
    )
    theirs = peer.z["common_r"][1:] @ peer.smoother().smooth().smoothed_state
    distance = np.abs(sampler.draw(values, common, None)["common_r"] - theirs).max()
    yield Measurement(
        "Distance of the mean r* from the smoother's", distance, "points", at_most=1e-5
    )


def _budget(what: str, *flags: str, seconds: float) -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as out:
        wall, peak = run_command("estimate", "stance", "--data", EUROPE, "--out", out, *flags)
        run = json.loads((Path(out) / "stance" / "run.json").read_text())["diagnostics"]
        latest = pd.read_csv(Path(out) / "stance" / "latest.csv")
    full, fewest = bool(flags), latest["effective_draws"].min()
    detail = f"{run['chains']} chains of {run['warm_up']} + {run['draws']} sweeps"
    yield Measurement(what, wall, "s", at_most=seconds, detail=detail)
    yield Measurement(f"{what}: peak memory", peak, "MB", at_most=1000)
    yield Measurement(
        f"{what}: largest R-hat of a latest stance",
        latest["r_hat"].max(),
        "",
        at_most=1.05 if full else None,
    )
    yield Measurement(f"{what}: fewest effective draws", fewest, "", at_least=200 if full else None)
    yield Measurement(
        f"{what}: effective draws a second, worst country",
        fewest / wall,
        "",
        detail=f"median country {latest['effective_draws'].median() / wall:.1f}",
    )
