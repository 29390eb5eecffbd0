"""The Monte Carlo bands against plain NumPy, the budgets, the names' record, and the sliders."""

import os
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.measuring import EUROPE, Measurement, fastest, run_command, speedup
from benchmarks.sliding import slider_redraws
from engine import Dataset, drivers, periods
from engine.drivers import bands, factors, kernels, monte_carlo, sample, split, system
from engine.drivers.kernels import Singles
from engine.drivers.monte_carlo import BAND
from engine.drivers.settings import PAPERS_END, REPLICATIONS


def run() -> Iterator[Measurement]:
    """The default model on the real data."""
    yield error_bands()
    command = ("estimate", "drivers", "--data", EUROPE)
    yield Measurement("Draft", run_command(*command)[0], "s", at_most=10)
    seconds, megabytes = run_command(*command, "--full")
    yield Measurement("Full run", seconds, "s", at_most=60)
    yield Measurement("Full run, peak memory", megabytes, "MB", at_most=1000)
    yield names_at_every_end()
    yield from slider_redraws(
        ("Scenario mixer", "drivers?tab=scenario&mix=1,0,0,1,0,0", "mixer", "mix"),
        ("Horizon slider", "drivers?tab=responses", "responses", "horizon"),
    )


def names_at_every_end() -> Measurement:
    """A whole estimation for each month from the paper's last to the data's."""
    data = Dataset.open(EUROPE.with_name("europe-later"))
    last = sample.prepare(data, drivers.Settings(), []).macro.index[-1]
    ends = periods.labels(pd.period_range(PAPERS_END, last))
    named = (drivers.estimate(data, drivers.Settings(end=end)).shocks for end in ends)
    kept = sum("demand" in shocks and "supply" in shocks for shocks in named)
    what = "End dates at which demand and supply keep their names"
    return Measurement(what, kept, f"of {len(ends)}", at_least=len(ends))


def error_bands() -> Measurement:
    """A full run's bands on one thread, with our kernels and with NumPy in their place."""
    settings = drivers.Settings(anchor=False)
    observed = sample.prepare(Dataset.open(EUROPE), settings, [])
    frequencies = settings.frequencies(len(observed.macro))
    parts = split.split(observed.macro, observed.clock, frequencies, settings.prune)
    common = factors.extract(parts, None, settings, [])
    fitted = system.fit(observed, common, system.choose_lags(observed, common, settings, []), [])

    def simulate() -> np.ndarray:
        return bands.simulate(fitted, REPLICATIONS["full"], 0).quantiles["od"]

    with patch.dict(os.environ, EUROLENS_THREADS="1"):
        ours, expected = fastest(simulate, 2), simulate()
        with (
            patch.multiple(kernels, respond=_respond, apply_orderings=_apply_orderings),
            patch.object(monte_carlo, "quantiles", _quantiles),
        ):
            peer = fastest(lambda: np.testing.assert_allclose(simulate(), expected, atol=1e-4), 1)
    differs = "Nothing: the same draws, in single precision, give the same bands."
    return speedup("Error bands, against vectorised NumPy", ours, peer, differs=differs)


def _respond(
    loadings: Singles, lags: Singles, impact: Singles, persistence: Singles, horizon: int
) -> Singles:
    paths = np.zeros((len(impact), horizon + 1, *impact.shape[1:]), np.float32)
    paths[:, 0], factor = impact, np.ones_like(persistence)
    for h in range(1, horizon + 1):
        paths[:, h, : len(persistence)] = loadings * factor
        factor *= persistence
        for lag in range(min(h, len(lags))):
            paths[:, h] += np.einsum("ijd,jkd->ikd", lags[lag], paths[:, h - 1 - lag])
    return paths


def _apply_orderings(paths: Singles, impacts: Singles, responses: Singles) -> None:
    np.einsum("hkd,sokd->hsod", paths[:, : impacts.shape[2]], impacts, out=responses)


def _quantiles(draws: Singles) -> np.ndarray:
    """By a sort, which NumPy vectorises: its own `quantile` is several times slower."""
    ordered, ranks = np.sort(draws), np.multiply(BAND, draws.shape[-1] - 1)
    below, above = (ordered[..., side(ranks).astype(int)] for side in (np.floor, np.ceil))
    return np.asarray(below + ranks % 1 * (above - below))
