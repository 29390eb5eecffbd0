"""The common states: their laws of motion (5, 6, 9, 13, 14, 17, 18, 22), and their parameters."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import solve_triangular

from engine.numerics.jit import Floats
from engine.stance.inputs import Sample
from engine.stance.priors import COEFFICIENTS, COMMON_COEFFICIENTS, COMMON_NOISES, ROW, stationary

Paths = dict[str, Floats]
"""The `SHARED` series by name, with the drifts `growth_drift` and `u_drift`."""
Common = dict[str, float]
"""The values of `priors.COMMON`."""

# Fixed, as in Table D.3. It prints three as 0.00: the drift of growth follows from the paper's
# correlation of 0.17, and the other two are ours.
VARIANCES = {
    "common_growth": 0.13, "growth_drift": 0.0012, "common_gap": 0.05, "common_u_change": 0.14,
    "u_drift": 0.001, "common_pi": 0.001, "common_r": 0.02,
}  # fmt: skip
FIRST_VALUES = {"growth_drift": 0.57, "u_drift": -0.11, "common_pi": 1.82, "common_r": 1.95}
"""Prior means, each with a standard deviation of one. The cycle starts around zero."""
SECOND_GAP_SD = 0.25
_DRIFTS = {"common_growth": "growth_drift", "common_u_change": "u_drift"}


class Prior:
    """The common states' normal prior, with the survey, in blocks of quarters x quarters."""

    def __init__(self, sample: Sample) -> None:
        quarters = len(sample.quarters)
        self._surveyed = np.isfinite(sample.expectations)
        self._survey = np.nan_to_num(sample.expectations)
        self._one = np.eye(quarters)
        self._lag = self._one[np.maximum(np.arange(quarters) - 1, 0)]
        steps = np.diff(self._one, axis=0)
        self._steps = steps.T @ steps
        self._drifts: dict[str, tuple[Floats, dict[str, Floats], Floats]] = {}

    def blocks(self, common: Common) -> Iterator[tuple[str, str, Floats, Floats | None]]:
        """The upper blocks of the precision, and on its diagonal the precision times the mean.

        The drifts touch no country, so they are integrated out; `draw_drifts` brings them back.
        """
        walk, pull = self._walk("common_pi")
        seen = self._surveyed / common["sd_survey"] ** 2
        yield "common_pi", "common_pi", walk + np.diag(seen), pull + seen * self._survey
        cycle = _cycle_shocks(self._one, common)
        yield "common_gap", "common_gap", cycle.T @ cycle, None
        for name, drift in _DRIFTS.items():
            if drift == "growth_drift" or drift not in self._drifts:
                self._drifts[drift] = self._eliminate(name, drift, common["omega"])
            _, links, centre = self._drifts[drift]
            for place, (row, left) in enumerate(links.items()):
                noise = self._one / VARIANCES[row], 0 * centre
                own, pull = noise if row == name else self._walk(row)
                yield row, row, own - left.T @ left, pull - left.T @ centre
                for column, right in list(links.items())[place + 1 :]:
                    yield row, column, -left.T @ right, None

    def draw_drifts(self, paths: Paths, rng: np.random.Generator | None) -> None:
        """Add the drifts to `paths`, given the others and the last call of `blocks`."""
        for drift, (root, links, centre) in self._drifts.items():
            whitened = centre - sum(link @ paths[name] for name, link in links.items())
            if rng is not None:
                whitened = whitened + rng.standard_normal(len(root))
            paths[drift] = solve_triangular(root.T, whitened, check_finite=False)

    def _walk(self, name: str) -> tuple[Floats, Floats]:
        precision = self._steps / VARIANCES[name]
        precision[0, 0] += 1
        return precision, FIRST_VALUES[name] * self._one[0]

    def _eliminate(
        self, name: str, drift: str, omega: float
    ) -> tuple[Floats, dict[str, Floats], Floats]:
        """The Cholesky factor of a drift's precision, and what it turns its links and pull into."""
        precision, pull = self._walk(drift)
        precision += np.diag(self._lag.sum(axis=0)) / VARIANCES[name]
        links = {name: -self._lag.T / VARIANCES[name]}
        if drift == "growth_drift":
            precision += omega**2 * self._steps / VARIANCES["common_r"]
            links["common_r"] = -omega * self._steps / VARIANCES["common_r"]
        root = np.asarray(np.linalg.cholesky(precision), float)
        whiten = solve_triangular(root, self._one, lower=True, check_finite=False)
        return root, {row: whiten @ link for row, link in links.items()}, whiten @ pull


def _cycle_shocks(cycle: Floats, common: Common) -> Floats:
    later = cycle[2:] - common["common_phi1"] * cycle[1:-1] - common["common_phi2"] * cycle[:-2]
    second = (cycle[1:2] - cycle[:1]) / SECOND_GAP_SD
    return np.concatenate([cycle[:1], second, later / np.sqrt(VARIANCES["common_gap"])])


def standard_shocks(paths: Paths, common: Common) -> Floats:
    """All that the prior holds to be standard normal, the survey's errors apart."""
    steps = {name: paths[name][1:] - paths[name][:-1] for name in FIRST_VALUES}
    steps["common_r"] -= common["omega"] * steps["growth_drift"]
    for name, drift in _DRIFTS.items():
        steps[name] = paths[name] - np.concatenate([paths[drift][:1], paths[drift][:-1]])
    return np.concatenate(
        [
            [paths[name][0] - mean for name, mean in FIRST_VALUES.items()],
            *(shocks / VARIANCES[name] ** 0.5 for name, shocks in steps.items()),
            _cycle_shocks(paths["common_gap"], common),
        ]
    )


def regression(
    target: Floats, regressors: Floats, variance: float, names: tuple[str, ...]
) -> tuple[Floats, Floats]:
    """The posterior mean and precision of common coefficients in a regression."""
    means, sds = np.array([COMMON_COEFFICIENTS[name][1:] for name in names], dtype=float).T
    precision = regressors.T @ regressors / variance + np.diag(sds**-2)
    return np.linalg.solve(precision, regressors.T @ target / variance + means / sds**2), precision


def draw_noise(name: str, errors: Floats, rng: np.random.Generator) -> float:
    """A common standard deviation given its errors."""
    prior = COMMON_NOISES[name]
    scale = prior.scale + errors @ errors / 2
    return float(np.sqrt(scale / rng.gamma(prior.shape + len(errors) / 2)))


def draw_parameters(sample: Sample, paths: Paths, common: Common, rng: np.random.Generator) -> None:
    """Update the cycle's lags, the link from growth to r* and the survey's noise."""
    cycle, names = paths["common_gap"], ("common_phi1", "common_phi2")
    lags = np.column_stack([cycle[1:-1], cycle[:-2]])
    mean, precision = regression(cycle[2:], lags, VARIANCES["common_gap"], names)
    noise = np.linalg.solve(np.linalg.cholesky(precision).T, rng.standard_normal((2, 20)))
    tries = mean[:, None] + noise
    if (allowed := stationary(*tries)).any():
        common.update(zip(names, tries[:, allowed.argmax()], strict=True))
    changes = np.diff(paths["common_r"]), np.diff(paths["growth_drift"])[:, None]
    mean, precision = regression(*changes, VARIANCES["common_r"], ("omega",))
    common["omega"] = rng.normal(mean[0], precision[0, 0] ** -0.5)
    errors = sample.expectations - paths["common_pi"]
    common["sd_survey"] = draw_noise("sd_survey", errors[np.isfinite(errors)], rng)


def rebalance(paths: Paths, values: Floats, common: Common, rng: np.random.Generator) -> None:
    """Move along the directions that no data can see, where the other steps would crawl.

    A common state can be stretched while its loadings shrink, and a common drift can rise while
    the countries' own drifts fall. Only the priors decide (Liu and Sabatti 2000).
    """
    for loading, names in {
        "delta_c": ("common_gap",),
        "delta_r": ("common_r",),
        "delta_y": ("common_growth", "growth_drift"),
        "delta_u": ("common_u_change", "u_drift"),
    }.items():
        loadings, prior = values[ROW[loading]], COEFFICIENTS[loading]
        rest = standard_shocks(paths | {name: 0 * paths[name] for name in names}, common)
        part = standard_shocks(paths, common) - rest
        scores = loadings / prior.sd
        stretch = _draw_stretch(
            (float(part @ part) / 2, float(part @ rest)),
            (float(scores @ scores) / 2, -float(scores.sum()) * prior.mean / prior.sd),
            sum(len(paths[name]) for name in names) - len(loadings),
            rng,
        )
        loadings /= stretch
        paths.update({name: stretch * paths[name] for name in names})
    for name, loading, own in (
        ("common_growth", "delta_y", "mu_y"),
        ("common_u_change", "delta_u", "mu_u"),
    ):
        drift, loadings, prior = _DRIFTS[name], values[ROW[loading]], COEFFICIENTS[own]
        precision = 1 + loadings @ loadings / prior.sd**2
        pull = FIRST_VALUES[drift] - paths[drift][0]
        pull += loadings @ (values[ROW[own]] - prior.mean) / prior.sd**2
        shift = rng.normal(pull / precision, precision**-0.5)
        values[ROW[own]] -= shift * loadings
        paths.update({name: paths[name] + shift, drift: paths[drift] + shift})


def _draw_stretch(
    rising: tuple[float, float], falling: tuple[float, float], power: int, rng: np.random.Generator
) -> float:
    """Metropolis steps on a factor s, from 1. The costs are quadratics in s and in 1 / s."""

    def density(s: float) -> float:
        costs = (rising[0] * s + rising[1]) * s + (falling[0] / s + falling[1]) / s
        return power * math.log(s) - costs

    s, steps = 1.0, np.exp(rng.normal(0, 0.12, 12)).tolist()
    for step, slack in zip(steps, rng.exponential(size=len(steps)), strict=True):
        if density(s * step) > density(s) - slack:
            s *= step
    return s
