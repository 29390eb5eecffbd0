"""The estimators against SciPy and statsmodels, the budgets, scaling, and the sliders."""

import os
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import optimize
from statsmodels.regression.quantile_regression import QuantReg
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ
from statsmodels.tsa.statespace.kalman_smoother import (
    SMOOTHER_STATE,
    SMOOTHER_STATE_AUTOCOV,
    SMOOTHER_STATE_COV,
    KalmanSmoother,
)

from benchmarks.driving import chromium, forgetful_page, serve, settle
from benchmarks.measuring import EUROPE, REFERENCE, Measurement, fastest, run_command, speedup
from benchmarks.sliding import slider_redraws
from engine import Dataset, growth
from engine.data.folder import Contents
from engine.demo.growth import panels
from engine.growth.backtest import run_backtest
from engine.growth.cleaning import clean
from engine.growth.factor_model import maximise, starting_values
from engine.growth.factors import Sector, by_country, extract
from engine.growth.regressions import LEVELS, predictors
from engine.growth.sample import read_sample
from engine.numerics import quantile_regression
from engine.numerics.jit import Floats
from engine.numerics.kalman import smooth

_REPLAY = """async (place) => {
    const plot = document.querySelector('[data-card="fan"] .js-plotly-plot');
    const drawn = new Promise((resolve) =>
        plot.once("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(resolve))));
    const started = performance.now();
    document.querySelectorAll("#fan-presets-Replay button")[place].click();
    await drawn;
    return performance.now() - started;
}"""


def run() -> Iterator[Measurement]:
    """The peers are timed on the paper's sample, and the budgets on the latest data."""
    settings = growth.Settings(end="2024-Q3")
    sample = read_sample(Dataset.open(REFERENCE / "data" / "vintages" / "2025-04"), settings, [])
    cleaned = clean(sample, settings)
    sectors = extract(cleaned, sample.geos, settings)
    pairs = zip(cleaned.growth.T, by_country(sectors), strict=True)
    yield from _regressions([(predictors(y, factors)[:-1], y[1:]) for y, factors in pairs])
    yield _smoother(sectors[0])
    yield _em_iteration(sectors[0])
    yield from _budgets()
    yield from _scaling()
    yield from _in_the_browser()


def _regressions(problems: list[tuple[Floats, Floats]]) -> Iterator[Measurement]:
    def ours() -> list[Floats]:
        return [quantile_regression.fit(design, y, LEVELS) for design, y in problems]

    def peer() -> list[list[Floats]]:
        with warnings.catch_warnings(action="ignore"):
            return [[QuantReg(y, x).fit(q).params for q in LEVELS] for x, y in problems]

    def programmes() -> list[list[Floats]]:
        return [[_programme(x, y, level) for level in LEVELS] for x, y in problems]

    what, seconds = "Quantile regressions (4 countries, 19 quantiles), against", fastest(ours, 50)
    yield speedup(
        f"{what} SciPy's linear programme",
        seconds,
        fastest(programmes, 3),
        100,
        differs="The same exact solutions. Much of SciPy's time goes on setting up each small "
        "problem; ours starts each quantile from the one before.",
    )
    yield speedup(
        f"{what} statsmodels' QuantReg",
        seconds,
        fastest(peer, 2),
        100,
        differs="QuantReg iterates in Python to an approximation, and also computes covariances.",
    )
    exact = np.array(programmes())
    yield Measurement(
        "Largest distance of a coefficient from the linear programme's",
        float(np.abs(ours() - exact).max()),
        "",
        at_most=1e-6,
        detail=f"QuantReg: {np.abs(peer() - exact).max():.2g}",
    )


def _programme(design: Floats, outcome: Floats, level: float) -> Floats:
    """The dual linear programme, whose multipliers are the coefficients."""
    balance = np.zeros(design.shape[1])
    dual = optimize.linprog(-outcome, A_eq=design.T, b_eq=balance, bounds=(level - 1, level))
    return np.asarray(-dual.eqlin.marginals)


def _smoother(sector: Sector) -> Measurement:
    """The E-step's work, against statsmodels at its quickest: with the series collapsed."""
    values, model = sector.values, starting_values(sector.values, sector.layout)
    states = len(model.transition)
    peer = KalmanSmoother(values.shape[1], states, filter_collapsed=True)
    peer.bind(values)
    peer["design"], peer["obs_cov"] = model.loadings, np.diag(model.noise)
    peer["transition"], peer["state_cov"] = model.transition, model.innovation
    peer["selection"] = np.eye(states)
    peer.initialize_known(np.zeros(states), np.eye(states))
    peer.set_smoother_output(SMOOTHER_STATE | SMOOTHER_STATE_COV | SMOOTHER_STATE_AUTOCOV)
    ours = partial(smooth, values, model)

    def filtered_and_smoothed() -> Floats:
        peer._filter()  # the public method would also copy every matrix of the filter
        return np.asarray(peer._smooth().smoothed_state).T

    np.testing.assert_allclose(filtered_and_smoothed(), ours().means, atol=1e-6)
    return speedup(
        f"The Kalman smoother ({values.shape[1]} x {len(values)}), against statsmodels",
        fastest(ours, 50),
        fastest(filtered_and_smoothed),
        differs="The same model and moments. statsmodels allows for gaps and for correlated "
        "noise, and ours for neither.",
    )


def _em_iteration(sector: Sector) -> Measurement:
    values, layout = sector.values, sector.layout
    model = starting_values(values, layout)
    ours = fastest(lambda: maximise(values, layout, smooth(values, model)), 50)
    owners = np.repeat(range(len(layout.sizes)), layout.sizes)
    peer = DynamicFactorMQ(
        pd.DataFrame(values, pd.period_range("2000Q2", periods=len(values), freq="Q")).rename(
            columns=str
        ),
        factors={str(place): ["common", f"own {owner}"] for place, owner in enumerate(owners)},
        factor_multiplicities={f"own {owner}": layout.own for owner in set(owners)},
        idiosyncratic_ar1=False,
        standardize=False,
    )
    fit = partial(peer.fit_em, peer.start_params, tolerance=0, return_params=True)
    with warnings.catch_warnings(action="ignore"):
        # The difference leaves out what the peer spends on setting up.
        theirs = (fastest(lambda: fit(maxiter=7), 2) - fastest(lambda: fit(maxiter=2), 2)) / 5
    what = f"An EM iteration ({values.shape[1]} x {len(values)}), against DynamicFactorMQ"
    differs = (
        "The peer handles gaps within each iteration, and does not collapse the series. Ours "
        "needs the gaps filled beforehand, which is not timed."
    )
    return speedup(what, ours, theirs, 100, differs)


def _budgets() -> Iterator[Measurement]:
    settings = growth.Settings()
    sample = read_sample(Dataset.open(EUROPE), settings, [])
    started = time.perf_counter()
    run_backtest(sample, settings)
    yield Measurement("Backtest, four countries", time.perf_counter() - started, "s", at_most=60)
    command = ("estimate", "growth", "--data", EUROPE, "--full")
    seconds, megabytes = run_command(*command)
    yield Measurement("Full run, with the backtest", seconds, "s", at_most=30)
    yield Measurement("Full run, peak memory", megabytes, "MB", at_most=500)


def _scaling() -> Iterator[Measurement]:
    """Simulated panels. A short backtest keeps down the share of work that does not grow."""
    settings, seconds, peaks, sizes = growth.Settings(first_window=92), [], [], []
    for copies in (1, 10):
        data = Dataset(Contents(panels=panels(0, copies=copies)), simulated=True)
        sizes.append(sum(data.panels[geo].sheets.data.shape[1] for geo in settings.countries))
        growth.estimate(data, settings)  # loads the kernels and parses the workbooks
        started = time.perf_counter()
        growth.estimate(data, settings)
        seconds.append(time.perf_counter() - started)
        with patch.dict(os.environ, EUROLENS_THREADS="1"):  # on more, the peak is down to timing
            tracemalloc.start()
            growth.estimate(data, settings)
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
    measured = {"Time": (seconds, "s"), "Memory on one thread": (peaks, "MB")}
    for what, ((small, large), unit) in measured.items():
        detail = f"{large:.3g} {unit} for {sizes[1]:,} series, {small:.3g} {unit} for {sizes[0]}"
        title = f"{what} at ten times the panel"
        yield Measurement(title, large / small, "×", at_most=10, detail=detail)


def _in_the_browser() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        yield from slider_redraws(
            ("Severity slider", "growth", "fan", "severity"),
            ("Quantile slider", "growth?quantile=20", "fan", "quantile"),
            ("Factor slider", "growth?shocks=-1,0,0,0,0", "fan", "shocks"),
            ("Reverse-stress slider", "growth?outcome=-3", "fan", "outcome"),
            home=home,
        )
        with (
            serve(home, "--data", EUROPE, env={"EUROLENS_PREPARE": "0"}) as server,
            chromium() as browser,
        ):
            page = forgetful_page(browser)
            page.goto(server.url + "growth")
            settle(page)
            times = [page.evaluate(_REPLAY, turn % 3) for turn in range(30)]
    slow, detail = float(np.quantile(times, 0.95)), f"median {np.median(times):.0f} ms"
    yield Measurement("Replay, 95th percentile", slow, "ms", at_most=150, detail=detail)
