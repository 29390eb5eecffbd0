"""The Monte Carlo bands against statsmodels, the budgets, and the sliders."""

import os
import warnings
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np
from statsmodels.tsa.api import VAR

from benchmarks.measuring import EUROPE, Measurement, fastest, run_command, speedup
from benchmarks.sliding import slider_redraws
from engine import Dataset, drivers
from engine.drivers import bands, factors, sample, split, system
from engine.drivers.decompositions import HORIZON
from engine.numerics import var

REPLICATIONS = 1000
PEER_REPLICATIONS = 40


def run() -> Iterator[Measurement]:
    """The default model on the real data."""
    yield replication()
    command = ("estimate", "drivers", "--data", EUROPE)
    yield Measurement("Draft", run_command(*command)[0], "s", at_most=10)
    seconds, megabytes = run_command(*command, "--full")
    yield Measurement("Full run", seconds, "s", at_most=60)
    yield Measurement("Full run, peak memory", megabytes, "MB", at_most=1000)
    yield from slider_redraws(
        ("Scenario mixer", "drivers?tab=scenario&mix=1,0,0,1,0,0", "mixer", "mix"),
        ("Horizon slider", "drivers?tab=responses", "responses", "horizon"),
    )


def replication() -> Measurement:
    """One draw of both FAVARs at one lag length, with its part of the quantiles, on one thread.

    Ours covers all 36 orderings; statsmodels' covers one, but simulates and refits its VARs.
    """
    settings = drivers.Settings()
    observed = sample.prepare(Dataset.open(EUROPE), settings, [])
    parts = split.split(observed.macro, observed.clock, 2, settings.prune)
    common = factors.extract(parts, settings, [])
    fitted = system.fit(observed, common, system.choose_lags(observed, common, settings, []), [])
    with patch.dict(os.environ, EUROLENS_THREADS="1"):
        ours = fastest(lambda: bands.simulate(fitted, REPLICATIONS, 0), 3)
    sizes = {"macro": len(fitted.macro), "divergence": len(fitted.divergence.own_shocks)}
    peer = sum(
        _peer_time(len(observed.macro), len(fitted.impact) + size, fitted.lags[family][1])
        for family, size in sizes.items()
    )
    return speedup(
        "A Monte Carlo replication, against statsmodels' error bands",
        ours / REPLICATIONS / system.LAG_LENGTHS,
        peer,
        20,
    )


def _peer_time(months: int, series: int, lags: int) -> float:
    """On simulated series: the real ones hold exact identities, which a full VAR cannot fit."""
    noise = np.random.default_rng(0).standard_normal((months, series, 1))
    responses = VAR(var.propagate(0.5 * np.eye(series)[None], noise)[..., 0]).fit(lags).irf(HORIZON)
    with warnings.catch_warnings(action="ignore"):
        seconds = fastest(lambda: responses.errband_mc(orth=True, repl=PEER_REPLICATIONS), 3)
    return seconds / PEER_REPLICATIONS
