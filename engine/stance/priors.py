"""The parameters, under the paper's names, and their priors (Tables D.1 to D.3).

Where the paper's prior comes from single-country fits that it does not print, ours is a round
number that is the same for every country.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, gamma, ndtr

from engine.numerics.jit import Booleans, Floats


class Normal(NamedTuple):
    """A coefficient's prior, before it is cut to the allowed range."""

    label: str
    mean: float
    sd: float


class Noise(NamedTuple):
    """A standard deviation, whose square is inverse gamma. At shape 2, the scale is its mean."""

    label: str
    scale: float
    shape: float = 2


def _weak(label: str, variance: float) -> Noise:
    """Worth one observation with this variance, so that a country can be far from the rest."""
    return Noise(label, variance / 2, 0.5)


COEFFICIENTS = {
    "phi1": Normal("Output gap: first lag", 1.5, 1),
    "psi1": Normal("Yield cycle: first lag", 1.5, 1),
    "phi2": Normal("Output gap: second lag", -0.6, 1),
    "psi2": Normal("Yield cycle: second lag", -0.6, 1),
    "rho_pi": Normal("Persistence of own trend inflation", 0.9, 0.1),
    "rho_r": Normal("Persistence of own natural rate", 0.9, 0.1),
    "beta": Normal("Inertia of inflation", 0.8, 0.2),
    "kappa": Normal("Slope of the Phillips curve", 0.1, 0.2),
    "lambda1": Normal("Effect of the short rate: first lag", -0.1, 0.2),
    "lambda2": Normal("Effect of the short rate: second lag", -0.1, 0.2),
    "gamma1": Normal("Effect of the yield cycle: first lag", -0.1, 0.2),
    "gamma2": Normal("Effect of the yield cycle: second lag", -0.1, 0.2),
    "theta1": Normal("Okun's law: same quarter", -0.25, 0.25),
    "theta2": Normal("Okun's law: first lag", -0.25, 0.25),
    "delta_y": Normal("Loading of potential output", 1, 2),
    "delta_c": Normal("Loading of the output gap", 1, 2),
    "delta_u": Normal("Loading of natural unemployment", 1, 2),
    # The paper's N(1, 2) and its 0.5 on a country's first trend inflation of about 2, together.
    "delta_pi": Normal("Loading of trend inflation", 1, 0.25),
    "delta_r": Normal("Loading of the natural rate", 1, 2),
    "mu_y": Normal("Own drift of potential output", 0, 0.5),
    "mu_u": Normal("Own drift of natural unemployment", 0, 0.1),
}
NOISES = {
    "sd_okun": Noise("Error in Okun's law", 0.01),
    "sd_inflation": Noise("Shocks to inflation", 1),
    "sd_term_premium": Noise("Shocks to the term premium", 0.01),
    "sd_yield_cycle": Noise("Shocks to the yield cycle", 1),
    "sd_trend_output": _weak("Shocks to own potential output", 0.25),
    "sd_gap": _weak("Shocks to the own output gap", 0.1),
    "sd_trend_unemployment": _weak("Shocks to own natural unemployment", 0.04),
    "sd_trend_inflation": _weak("Shocks to own trend inflation", 0.001),
    "sd_natural_rate": _weak("Shocks to the own natural rate", 0.01),
}
COUNTRY: dict[str, Normal | Noise] = {**COEFFICIENTS, **NOISES}
"""A country's parameters, in the order of the rows of every array that holds them."""
ROW = {name: row for row, name in enumerate(COUNTRY)}
LOADINGS = ("delta_y", "delta_c", "delta_u", "delta_pi", "delta_r")
SHARED_TREND_INFLATION = {"delta_pi": 1.0, "sd_trend_inflation": 0.01}
"""Held at these values unless the settings say otherwise: members share the area's trend."""

COMMON_COEFFICIENTS = {
    "common_phi1": Normal("Common cycle: first lag", 1.67, 1),
    "common_phi2": Normal("Common cycle: second lag", -0.77, 1),
    "omega": Normal("Effect of trend growth on the natural rate", 0.8, 0.4),
    "rho_rule": Normal("Policy rule: inertia", 0.8, 0.2),
    "alpha_pi": Normal("Policy rule: response to inflation", 1.5, 0.5),
    "alpha_y": Normal("Policy rule: response to the output gap", 1, 0.5),
}
COMMON_NOISES = {
    "sd_survey": Noise("Error in the survey of expectations", 0.01),
    "sd_rule": Noise("Shocks to the policy rule", 1),
}
COMMON: dict[str, Normal | Noise] = {**COMMON_COEFFICIENTS, **COMMON_NOISES}

RANGES = {
    "phi1": (-2, 2), "phi2": (-1, 1), "psi1": (-2, 2), "psi2": (-1, 1), "beta": (0, 1),
    "rho_pi": (-1, 1), "rho_r": (-1, 1), "common_phi1": (-2, 2), "common_phi2": (-1, 1),
    "rho_rule": (0, 1), "alpha_pi": (1, np.inf), "alpha_y": (0, np.inf),
    **dict.fromkeys(("kappa", *LOADINGS), (0, np.inf)),
}  # fmt: skip
"""Pairs of lags must also be stationary, and both rate gaps must restrain demand: the lambdas sum
to less than zero, as do the gammas. The paper does not state the signs, but all its posterior means
have them, several by a hair."""

_MEANS = np.array([[prior.mean] for prior in COEFFICIENTS.values()])
_PRECISIONS = np.array([[prior.sd**-2.0] for prior in COEFFICIENTS.values()])
_SCALES = np.array([[prior.scale] for prior in NOISES.values()])
_DEGREES = np.array([[2 * prior.shape] for prior in NOISES.values()])
# The sampler moves on the real line: partial autocorrelations and persistences go through tanh,
# standard deviations through exp, and what has a sign through a softplus of about its own width.
_WIDTHS = {
    "lambda2": -0.03, "gamma2": -0.05, "kappa": 0.05, "delta_y": 0.2, "delta_c": 0.2,
    "delta_u": 0.1, "delta_pi": 0.1, "delta_r": 0.2,
}  # fmt: skip
_SIGNED, _WIDTH = np.array([ROW[name] for name in _WIDTHS]), np.array([[*_WIDTHS.values()]]).T
_SUMS, _ADDENDS = _SIGNED[:2], _SIGNED[:2] - 1
_FIRST, _SECOND, _BETA, _BOUNDED = slice(0, 2), slice(2, 4), ROW["beta"], slice(0, 7)
_NORMAL, _NOISE = slice(0, len(COEFFICIENTS)), slice(len(COEFFICIENTS), None)


def constrain(position: Floats) -> Floats:
    """The countries' parameters (rows x countries) at a position on the real line."""
    values = position.copy()
    values[_BOUNDED] = np.tanh(position[_BOUNDED])
    values[_FIRST] *= 1 - values[_SECOND]
    values[_BETA] = (1 + values[_BETA]) / 2
    values[_NOISE] = np.exp(position[_NOISE])
    values[_SIGNED] = _WIDTH * np.logaddexp(0, position[_SIGNED])
    values[_SUMS] -= values[_ADDENDS]
    return values


def unconstrain(values: Floats) -> Floats:
    """The inverse of `constrain`."""
    position = values.copy()
    position[_FIRST] /= 1 - values[_SECOND]
    position[_BETA] = 2 * values[_BETA] - 1
    position[_BOUNDED] = np.arctanh(position[_BOUNDED])
    position[_NOISE] = np.log(values[_NOISE])
    position[_SUMS] += values[_ADDENDS]
    widths = position[_SIGNED] / _WIDTH
    position[_SIGNED] = widths + np.log(-np.expm1(-widths))
    return position


def add_prior(position: Floats, values: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Each country's log prior at `position`, and the gradient there of its log posterior.

    `slopes` is the likelihood's gradient in the parameters' own `values`.
    """
    gaps = values[_NORMAL] - _MEANS
    bounded = np.tanh(position[_BOUNDED])
    stretch, room = 1 - bounded**2, 1 - bounded[_SECOND]
    ratios, opening = _SCALES / values[_NOISE] ** 2, expit(position[_SIGNED])
    log_density = (
        -0.5 * (_PRECISIONS * gaps**2).sum(axis=0)
        - (_DEGREES * position[_NOISE] + ratios).sum(axis=0)
        + np.log(stretch.prod(axis=0) * room.prod(axis=0) * opening.prod(axis=0))
    )
    gradient = slopes.copy()
    gradient[_NORMAL] -= _PRECISIONS * gaps
    gradient[_SECOND] -= gradient[_FIRST] * bounded[_FIRST] + 1 / room
    gradient[_FIRST] *= room
    gradient[_BETA] /= 2
    gradient[_BOUNDED] = gradient[_BOUNDED] * stretch - 2 * bounded
    gradient[_NOISE] = gradient[_NOISE] * values[_NOISE] - _DEGREES + 2 * ratios
    gradient[_ADDENDS] -= gradient[_SUMS]
    gradient[_SIGNED] = gradient[_SIGNED] * _WIDTH * opening + 1 - opening
    return log_density, gradient


def density(name: str, points: Floats) -> Floats:
    """One parameter's prior density, given the range that it is allowed."""
    prior = (COUNTRY | COMMON)[name]
    if isinstance(prior, Noise):
        sd = np.maximum(points, 1e-9)
        ratio = prior.scale / sd**2
        return np.asarray(2 * ratio**prior.shape * np.exp(-ratio) / (sd * gamma(prior.shape)))
    normals = COEFFICIENTS | COMMON_COEFFICIENTS
    widest = (prior.mean - 8 * prior.sd, prior.mean + 8 * prior.sd)
    low, high = np.clip(RANGES.get(name, widest), *widest)
    grid = np.linspace(low, high, 2001)
    height = np.exp(-(((grid - prior.mean) / prior.sd) ** 2) / 2)
    if name[:-1].endswith(("phi", "psi", "lambda", "gamma")):
        # Times the chance that the other lag allows this one.
        first = name.endswith("1")
        other = normals[name[:-1] + ("2" if first else "1")]
        stable = (-1, 1 - np.abs(grid)) if first else (grid - 1, 1 - grid)
        least, most = stable if name in RANGES else (-np.inf, -grid)
        height *= ndtr((most - other.mean) / other.sd) - ndtr((least - other.mean) / other.sd)
    return np.asarray(np.interp(points, grid, height / np.trapezoid(height, grid), 0, 0))


def stationary(first: Floats, second: Floats) -> Booleans:
    """Whether second-order autoregressions with these lags return to their mean."""
    return (np.abs(first) < 1 - second) & (second > -1)
