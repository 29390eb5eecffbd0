"""The stochastic-volatility sampler against statsmodels, the budgets, and the sliders."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg
from statsmodels.tsa.statespace.mlemodel import MLEModel

from benchmarks.measuring import EUROPE, Measurement, fastest, run_command, speedup
from benchmarks.sliding import slider_redraws
from engine import Dataset, tradeoff
from engine.numerics.jit import Floats
from engine.tradeoff import sampler, series, shocks, varx

SWEEPS, REPEATS = 200, 7
SLIDERS = {
    "supply_variance": "Supply variance",
    "demand_variance": "Demand variance",
    "output_weight": "Weight on output",
    "phillips_slope": "Phillips slope",
    "inflation_response": "Response to inflation",
}


def run() -> Iterator[Measurement]:
    """Germany's VAR for the sweep; all twenty countries and every specification for the rest."""
    settings = tradeoff.Settings()
    inputs = series.country_series(Dataset.open(EUROPE), settings.countries, settings, [])
    model = shocks.fit_country("DE", inputs, settings).model
    rng = np.random.default_rng(0)
    ours = fastest(lambda: varx.sample(model, SWEEPS, 0, rng), REPEATS) / SWEEPS
    peer = min(_peer_time(model, method, rng) for method in ("kfs", "cfa"))
    yield speedup(
        "A sweep, against NumPy and statsmodels' faster simulation smoother",
        ours,
        peer,
        10,
        differs="No library has this sampler, so the peer is our own NumPy version of the same "
        "steps, also in double precision. It pays Python's overhead on small arrays at each step.",
    )

    command = ("estimate", "tradeoff", "--data", EUROPE)
    yield Measurement("Draft", run_command(*command)[0], "s", at_most=15)
    seconds, megabytes = run_command(*command, "--full")
    yield Measurement("Full run, twenty countries", seconds, "s", at_most=90)
    yield Measurement("Full run, peak memory", megabytes, "MB", at_most=1000)
    address = "tradeoff?tab=theory"
    yield from slider_redraws(
        *((f"{what} slider", address, "frontier", name) for name, what in SLIDERS.items())
    )


def peer_sample(model: varx.Varx, draws: int, method: str, rng: np.random.Generator) -> Floats:
    """The same sweep in NumPy, with statsmodels drawing the paths. Returns draws x n x T of λ."""
    y, x, gamma = model.y, model.x, model.persistence
    (n, quarters), k = y.shape, len(x)
    start = max(1 - gamma**2, sampler.LEAST_START_PRECISION)
    space: Any = MLEModel(np.zeros((quarters, n)), k_states=n)
    space["design"] = space["selection"] = np.eye(n)
    space["transition"] = gamma * np.eye(n)
    space["obs_cov"], space["obs_intercept"] = np.zeros((n, n, quarters)), np.zeros((n, quarters))
    smoother = space.simulation_smoother(simulation_output=1, method=method, rng=rng)
    heights = sampler.MIXTURE_WEIGHTS / np.sqrt(sampler.MIXTURE_VARIANCES)
    a, path, phi, each = np.eye(n), np.zeros((n, quarters)), np.full(n, 0.1), np.arange(n)
    paths = np.empty((draws, n, quarters))
    for draw in range(draws):
        weights = np.exp(-path) / model.scale[:, None]
        moments = (weights[:, None, :] * x) @ x.T
        blocks = np.tensordot(a[:, :, None] * a[:, None, :], moments, (0, 0))
        precision = blocks.transpose(0, 2, 1, 3).reshape(n * k, -1)
        precision += np.diag(model.prior_precision.ravel())
        shift = a.T @ (weights * (a @ y)) @ x.T + model.prior_precision * model.prior_mean
        residuals = y - _normal(precision, shift.ravel(), rng).reshape(n, k) @ x
        for i in range(1, n):
            weighted = weights[i] * residuals[:i]
            precision = weighted @ residuals[:i].T + sampler.LOADING_PRECISION * np.eye(i)
            a[i, :i] = _normal(precision, -weighted @ residuals[i], rng)

        squares = np.log((a @ residuals) ** 2 / model.scale[:, None] + sampler.OFFSET)
        distance = (squares - path)[..., None] - sampler.MIXTURE_MEANS
        odds = (heights * np.exp(-0.5 * distance**2 / sampler.MIXTURE_VARIANCES)).cumsum(axis=-1)
        chosen = (odds <= rng.random((n, quarters, 1)) * odds[..., -1:]).sum(axis=-1)
        seen, noise = squares - sampler.MIXTURE_MEANS[chosen], sampler.MIXTURE_VARIANCES[chosen]
        # The observations enter through the intercept, which spares binding new data.
        space["obs_intercept"], space["obs_cov"][each, each] = -seen, noise
        space["state_cov"] = np.diag(phi)
        space.ssm.initialize_known(np.zeros(n), np.diag(phi / start))
        smoother.simulate() if method == "cfa" else smoother.simulate(rng=rng)
        path = smoother.simulated_state

        shocks_squared = ((path[:, 1:] - gamma * path[:, :-1]) ** 2).sum(axis=1)
        proposal = (shocks_squared + start * path[:, 0] ** 2) / rng.chisquare(quarters - 1, n)
        accept = np.log(rng.random(n)) < (phi - proposal) / (2 * sampler.PHI_PRIOR_MEAN)
        unit = path / np.sqrt(np.where(accept, proposal, phi))[:, None]
        sharpness = 1 / sampler.PHI_PRIOR_MEAN + (unit**2 / noise).sum(axis=1)
        root = rng.normal((unit * seen / noise).sum(axis=1) / sharpness, sharpness**-0.5)
        paths[draw] = path = root[:, None] * unit
        phi = root**2
    return paths


def _peer_time(model: varx.Varx, method: str, rng: np.random.Generator) -> float:
    return fastest(lambda: peer_sample(model, SWEEPS, method, rng), REPEATS) / SWEEPS


def _normal(precision: Floats, shift: Floats, rng: np.random.Generator) -> Floats:
    factor = np.linalg.cholesky(precision)
    half = linalg.solve_triangular(factor, shift, lower=True, check_finite=False)
    half += rng.standard_normal(len(shift))
    return np.asarray(linalg.solve_triangular(factor.T, half, check_finite=False))
