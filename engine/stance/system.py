"""The countries given the common states: independent Gaussian systems with banded precisions."""

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics import banded
from engine.numerics.banded import aligned
from engine.numerics.jit import Booleans, Floats, Integers
from engine.numerics.simd import WIDTH
from engine.stance import kernels
from engine.stance.equations import (
    BANDWIDTH,
    EQUATION,
    EQUATIONS,
    FACTORS,
    KNOWN,
    STARTS,
    STATES,
    TERMS,
    UNANCHORED_SD,
    first_premium,
)
from engine.stance.inputs import PRESAMPLE, Sample
from engine.stance.priors import COUNTRY, ROW

_TERMS = np.column_stack([TERMS.series, TERMS.lag, TERMS.gate])
_ESTIMATED = [place for place, (noise, _) in enumerate(EQUATIONS.values()) if noise]
_NOISE_ROWS = [ROW[noise] for noise, _ in EQUATIONS.values() if noise]
_BY_FIRST = np.eye(len(FACTORS))[:, TERMS.first_factor] * TERMS.scale
_BY_SECOND = np.eye(len(FACTORS))[:, TERMS.second_factor] * TERMS.scale


def lagged(values: Floats) -> Floats:
    """Last quarter's values."""
    return np.concatenate([np.full_like(values[:1], np.nan), values[:-1]])


class System:
    """One chain's working copy of the countries' equations.

    Countries are on the last axis of every array. Lanes beyond them repeat the last country, and
    are never read.
    """

    def __init__(self, sample: Sample) -> None:
        quarters, self.count = sample.growth.shape
        self._lanes = np.minimum(np.arange(WIDTH), self.count - 1)
        self.known = aligned(len(KNOWN), quarters)
        self.extra = aligned(len(EQUATIONS), quarters)
        """Added to each shock's variance: an outlier's, or infinity where there is no equation."""
        self.weight = aligned(len(EQUATIONS), quarters)
        self.shock = aligned(len(EQUATIONS), quarters)
        self.coefficients = aligned(len(_TERMS))
        self.factor = aligned(quarters * len(STATES), BANDWIDTH + 1)
        self.covariance = aligned(quarters * len(STATES), BANDWIDTH + 1)
        self.states = aligned(quarters * len(STATES))
        self._variance = aligned(len(EQUATIONS))
        self._factors = np.ones((len(FACTORS), WIDTH))
        self._observe(sample)
        self.active = np.asarray(np.isfinite(self.extra).any(axis=2))
        self.active[EQUATION["rule"]] = sample.ruled
        self._layout = (TERMS.bounds, _TERMS, self.active, self.coefficients)

    def set_known(self, name: str, values: Floats) -> None:
        """Set a series, for each country or for all."""
        lanes = values[:, self._lanes] if values.ndim == 2 else values[:, None]
        self.known[KNOWN.index(name)] = lanes

    def set_extra(self, equation: str, variance: Floats) -> None:
        """Set what is added to the variance of an equation's shocks (quarters x countries)."""
        self.extra[EQUATION[equation]] = variance[:, self._lanes]

    def set_rule(self, inertia: float, alpha_y: float) -> None:
        """Set the policy rule's coefficients on the countries' states."""
        self._factors[FACTORS.index("adjustment")] = 1 - inertia
        self._factors[FACTORS.index("alpha_y")] = alpha_y

    def set_parameters(self, values: Floats) -> None:
        """Set the countries' parameters (rows x countries)."""
        factors = self._factors
        factors[: len(COUNTRY)] = values[:, self._lanes]
        factors[FACTORS.index("anchoring")] = 1 - factors[ROW["beta"]]
        products = factors[TERMS.first_factor] * factors[TERMS.second_factor]
        np.multiply(TERMS.scale[:, None], products, out=self.coefficients)
        self._variance[_ESTIMATED] = factors[_NOISE_ROWS] ** 2

    def state(self, name: str) -> Floats:
        """A view of one of the countries' states (quarters x countries)."""
        return self.states[STATES.index(name) :: len(STATES), : self.count]

    def shocks(self, equation: str) -> Floats:
        """A view of an equation's shocks (quarters x countries), after `find_shocks`."""
        return self.shock[EQUATION[equation], :, : self.count]

    def solve(self, rng: np.random.Generator | None = None) -> None:
        """Set the states to their mean given the known series, or to a draw."""
        given = (self._variance, self.extra, self.known)
        kernels.assemble(*self._layout, *given, self.weight, self.shock, self.factor, self.states)
        banded.factorise(self.factor)
        banded.forward(self.factor, self.states)
        if rng is not None:
            self.states += np.sqrt(self.factor[:, 0]) * rng.standard_normal(self.states.shape)
        banded.backward(self.factor, self.states)

    def find_shocks(self) -> None:
        """Work out the shocks that the states imply. Call it once after each `solve`."""
        kernels.add_states(*self._layout, self.known, self.states, self.shock)

    def gradient(self, values: Floats) -> Floats:
        """The slopes in its parameters of each country's log likelihood, states integrated out."""
        self.set_parameters(values)
        self.solve()
        self.find_shocks()
        banded.invert(self.factor, self.covariance)
        by_term, by_variance = np.zeros_like(self.coefficients), np.zeros_like(self._variance)
        moments = (self.weight, self.shock, self.states, self.covariance)
        kernels.differentiate(*self._layout, self.known, *moments, by_term, by_variance)
        factors = self._factors
        slopes = _BY_FIRST @ (by_term * factors[TERMS.second_factor])
        slopes += _BY_SECOND @ (by_term * factors[TERMS.first_factor])
        slopes[ROW["beta"]] -= slopes[FACTORS.index("anchoring")]
        slopes[_NOISE_ROWS] += by_variance[_ESTIMATED] * factors[_NOISE_ROWS]
        return np.asarray(slopes[: len(COUNTRY), : self.count])

    def log_likelihood(self, values: Floats) -> Floats:
        """Each country's, up to a constant, with its states integrated out."""
        self.set_parameters(values)
        self.solve()
        self.find_shocks()
        squares = np.einsum("etc,etc,etc->c", self.weight, self.shock, self.shock)
        weight = self.weight[_ESTIMATED]
        determinant = np.log((weight + (weight == 0)).prod(axis=0)).sum(axis=0)
        pivots = self.factor[:, 0].reshape(-1, len(STATES), WIDTH).prod(axis=1)
        return np.asarray((determinant + np.log(pivots).sum(axis=0) - squares)[: self.count] / 2)

    def products(self, pairs: Integers, entries: int) -> Floats:
        """Entries x countries of the precision matrix; see `kernels.add_products`."""
        out = np.zeros((entries, WIDTH))
        kernels.add_products(pairs, _TERMS, self.coefficients, self.known, self.weight, out)
        return out[:, : self.count]

    def _observe(self, sample: Sample) -> None:
        last_inflation = lagged(sample.inflation)
        member = sample.member & sample.has_rate[:, None]
        premium, premium_sd = first_premium(sample)
        for name, values in {
            "one": np.ones(len(member)),
            "member": member,
            "blind": member & np.isnan(last_inflation),
            "growth": sample.growth,
            "unemployment": sample.unemployment,
            "inflation": sample.inflation,
            "last_inflation": last_inflation,
            "yield": sample.yields,
            "usual_premium": np.broadcast_to(premium, member.shape),
        }.items():
            self.set_known(name, np.nan_to_num(values))
        quarter = np.indices(member.shape)[0]
        has_yield = np.isfinite(sample.yields)
        present: dict[str, tuple[Booleans, ArrayLike]] = {
            "output": (np.isfinite(sample.growth), 0.0),
            "okun": (np.isfinite(sample.unemployment), 0.0),
            "phillips": (np.isfinite(sample.inflation + last_inflation), 0.0),
            "is_curve": (quarter >= PRESAMPLE, 0.0),
            "u_star": (quarter >= 1, 0.0),
            "pi_star": (quarter >= 1, UNANCHORED_SD * ~sample.member),
            "r_star": (quarter >= 1, 0.0),
            "yield_cycle": (quarter >= PRESAMPLE, 0.0),
            "term_premium": (np.isfinite(sample.yields + lagged(sample.yields)), 0.0),
            "rule": (quarter < 0, 0.0),
            "first_premium": (has_yield & (has_yield.cumsum(axis=0) == 1), premium_sd),
            **{name: (quarter == when, sd) for name, (when, sd) in STARTS.items()},
        }
        for name, (where, sd) in present.items():
            self.set_extra(name, np.where(where, np.square(sd), np.inf))
