"""The joint draw of every state, common and national, and of the shadow rate.

The precision matrix is an arrow: a band for each country, and a border of the common states and
the rule. Eliminating the bands leaves the common states' own normal distribution, dense but
small. The shadow rate comes last in it, so that its bound is imposed with all else integrated out.
"""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear

from engine.numerics import banded, dense
from engine.numerics.jit import Floats, Integers
from engine.numerics.truncated import draw_below
from engine.stance.common import Common, Paths, Prior
from engine.stance.equations import SHARED, STATES, TERMS
from engine.stance.inputs import Sample
from engine.stance.rule import Rule
from engine.stance.system import System

_ON_SHARED = [
    term
    for _, start, end in TERMS.bounds
    for term in range(start, end)
    if TERMS.series[term] < len(SHARED)
]
_RULED_STATES = ("gap", "pi_star", "r_star")
RELAXATION = -0.8
FIRST_RATE_SD = 3.0
"""The prior of a shadow rate that the rule does not reach, around zero."""


class StateSampler:
    """Draws into a `System`. Its matrix has a row for each quarter of the rule, then for each
    unknown of `SHARED`; one more column holds the right-hand side."""

    def __init__(self, sample: Sample, system: System, rule: Rule) -> None:
        self._system, self._rule, self._prior = system, rule, Prior(sample)
        quarters, ruled = len(sample.quarters), len(rule.quarters)
        self._latent = np.flatnonzero(sample.latent_rate)
        self._unruled = np.flatnonzero(sample.latent_rate & ~sample.ruled)
        self._seen_rate = np.where(sample.latent_rate, 0, np.nan_to_num(sample.policy_rate))
        in_gap = np.isnan(sample.policy_rate[self._latent])
        self._bounds = np.where(in_gap, np.inf, sample.lower_bound)
        self._rate = np.zeros(len(self._latent)) + sample.lower_bound
        self._unknown = np.ones((len(SHARED), quarters), dtype=bool)
        self._unknown[-1] = sample.latent_rate
        self._place = np.full(self._unknown.shape, -1)
        self._place[self._unknown] = ruled + np.arange(self._unknown.sum())
        self._blocks = {
            name: slice(ruled + series * quarters, ruled + (series + 1) * quarters)
            for series, name in enumerate(SHARED[:-1])
        }
        size = ruled + int(self._unknown.sum())
        self._matrix = np.zeros((size, size + 1))
        self._find_pattern()

    def draw(
        self,
        values: Floats,
        common: Common,
        rng: np.random.Generator | None,
        last: Paths | None = None,
    ) -> Paths:
        """Draw the countries' states into the system, and return the common ones.

        Without `rng`, the most probable states. Given a chain's `last` common states, the draw
        leans to the far side of the mean (Adler's over-relaxation): that keeps the distribution,
        and carries the chain faster along ridges between states and loadings.
        """
        system, ruled = self._system, len(self._rule.quarters)
        self._rule.join(system)
        system.set_parameters(values)
        self._eliminate_countries(common)
        self._add_priors(common)
        matrix = self._matrix
        dense.cholesky_in_place(matrix[:ruled, :ruled])
        dense.whiten_in_place(matrix[:ruled, :ruled], matrix[:ruled, ruled:])
        dense.add_square(matrix[:ruled, ruled:-1], matrix[ruled:, ruled:-1])
        pull = matrix[ruled:, -1] - matrix[:ruled, -1] @ matrix[:ruled, ruled:-1]
        dense.cholesky_in_place(matrix[ruled:, ruled:-1])
        paths = self._paths(self._draw_common(matrix[ruled:, ruled:-1], pull, rng, last))
        self._prior.draw_drifts(paths, rng)
        self.impose(paths)
        system.solve(rng)
        self._obey_rule(paths["rate"], common, rng)
        system.find_shocks()
        return paths

    def impose(self, paths: Paths) -> None:
        """Make these the common states that the countries take as given."""
        for name in SHARED:
            self._system.set_known(name, paths[name])

    def _paths(self, unknowns: Floats | float) -> Paths:
        paths = np.zeros(self._unknown.shape)
        paths[-1] = self._seen_rate
        paths[self._unknown] = unknowns
        return dict(zip(SHARED, paths, strict=True))

    def _eliminate_countries(self, common: Common) -> None:
        """Fill the matrix with what the countries and the rule say of the common states.

        With K the countries' precision, B their links to the common states and A their weights in
        the rule, the rule's rows hold its errors' covariance σ² + A K⁻¹ A', their slopes in the
        common states, and their mean.
        """
        system, rule, matrix = self._system, self._rule, self._matrix
        count, ruled = system.count, len(rule.quarters)
        self.impose(self._paths(0.0))
        system.solve()
        system.find_shocks()
        banded.invert(system.factor, system.covariance)
        links = system.products(self._links, len(self._rows))
        slopes = np.array([rule.slopes(common)[name] for name in _RULED_STATES])
        links[self._rule_entries] = -slopes[:, None, None] * rule.weights
        banded.schur_complement(
            np.ascontiguousarray(system.factor[..., :count].transpose(2, 0, 1)),
            system.covariance,
            self._starts,
            self._rows,
            np.ascontiguousarray(links.T),
            self._columns,
            matrix,
        )
        matrix[self._own_places] += system.products(self._own, len(self._own_places[0])).sum(axis=1)
        rows = np.arange(ruled)
        matrix[:ruled, :ruled] *= -1
        matrix[rows, rows] += common["sd_rule"] ** 2
        for lag, slope in enumerate((1, -common["rho_rule"])):
            columns = self._place[-1, rule.quarters - lag]
            matrix[rows[columns >= 0], columns[columns >= 0]] += slope
        matrix[:ruled, -1] = rule.shocks(system, self._seen_rate, common)
        pulls = np.zeros(self._unknown.shape)
        for term in _ON_SHARED:
            equation, lag = TERMS.equation[term], TERMS.lag[term]
            span = slice(0, pulls.shape[1] - lag)
            weighted = system.weight[equation, lag:] * system.shock[equation, lag:]
            weighted *= system.known[TERMS.gate[term], span]
            pulls[TERMS.series[term], span] -= (
                weighted[:, :count] @ system.coefficients[term, :count]
            )
        matrix[ruled:, -1] = pulls[self._unknown]

    def _add_priors(self, common: Common) -> None:
        for row, column, precision, pull in self._prior.blocks(common):
            self._matrix[self._blocks[row], self._blocks[column]] += precision
            if pull is not None:
                self._matrix[self._blocks[row], -1] += pull
        unruled = self._place[-1, self._unruled]
        self._matrix[unruled, unruled] += FIRST_RATE_SD**-2

    def _draw_common(
        self, root: Floats, pull: Floats, rng: np.random.Generator | None, last: Paths | None
    ) -> Floats:
        whitened = dense.solve_upper(root, pull, transposed=True)
        free = len(pull) - len(self._latent)
        corner = np.triu(root[free:, free:])
        if rng is not None:
            noise = rng.standard_normal(free)
            if last is not None:
                unknowns = np.array([last[name] for name in SHARED])[self._unknown]
                before = (dense.multiply_upper(root, unknowns) - whitened)[:free]
                noise = RELAXATION * before + np.sqrt(1 - RELAXATION**2) * noise
            whitened[:free] += noise
            if len(self._latent):
                mean = solve_triangular(corner, whitened[free:], check_finite=False)
                self._rate = draw_below(mean, corner.T @ corner, self._bounds, self._rate, rng)
                whitened[free:] = corner @ self._rate
        elif np.isfinite(self._bounds).any():
            nearest = lsq_linear(corner, whitened[free:], (-np.inf, self._bounds), method="bvls")
            whitened[free:] = corner @ nearest.x
        return dense.solve_upper(root, whitened)

    def _obey_rule(self, rate: Floats, common: Common, rng: np.random.Generator | None) -> None:
        """Turn a draw that ignores the rule into one given it (Matheron's update)."""
        system, rule = self._system, self._rule
        surprise = rule.shocks(system, rate, common)
        if rng is not None:
            surprise -= common["sd_rule"] * rng.standard_normal(len(surprise))
        root = self._matrix[: len(surprise), : len(surprise)]
        scaled = dense.solve_upper(root, dense.solve_upper(root, surprise, transposed=True))
        change = np.zeros_like(system.states)
        for name, slope in rule.slopes(common).items():
            rows = rule.quarters * len(STATES) + STATES.index(name)
            change[rows, : system.count] = slope * rule.weights * scaled[:, None]
        banded.forward(system.factor, change)
        banded.backward(system.factor, change)
        system.states += change

    def _find_pattern(self) -> None:
        """List once which products of terms make up B, and the common states' own precision."""
        links, own = [], []
        for a in _ON_SHARED:
            equation = TERMS.equation[a]
            when = np.flatnonzero(self._system.active[equation])
            when = when[self._places(a, when) >= 0]

            def pair(other: Integers, b: int, a: int = a, when: Integers = when) -> Integers:
                columns = (self._places(a, when), other, TERMS.equation[a], when, a, b)
                return np.column_stack(np.broadcast_arrays(*columns))

            for b in range(*TERMS.bounds[equation, :2]):
                links.append(pair((when - TERMS.lag[b]) * len(STATES) + TERMS.series[b], b))
            own += [
                pair(self._places(b, when), b) for b in _ON_SHARED if TERMS.equation[b] == equation
            ]
        pairs = np.concatenate(own)
        pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
        places, entries = np.unique(pairs[:, :2], axis=0, return_inverse=True)
        self._own, self._own_places = np.column_stack([entries, pairs[:, 2:]]), tuple(places.T)

        pairs, ruled = np.concatenate(links), self._rule.quarters
        in_rule = [
            np.column_stack([np.arange(len(ruled)), ruled * len(STATES) + STATES.index(name)])
            for name in _RULED_STATES
        ]
        self._columns = np.argsort(np.concatenate([ruled, self._unknown.nonzero()[1]]), stable=True)
        cells = np.concatenate([pairs[:, :2], *in_rule])
        cells[:, 0] = np.argsort(self._columns)[cells[:, 0]]
        cells, entries = np.unique(cells, axis=0, return_inverse=True)
        self._links = np.column_stack([entries[: len(pairs)], pairs[:, 2:]])
        self._rule_entries = entries[len(pairs) :].reshape(len(_RULED_STATES), -1)
        self._rows = np.ascontiguousarray(cells[:, 1])
        self._starts = np.searchsorted(cells[:, 0], np.arange(len(self._columns) + 1))

    def _places(self, term: int, when: Integers) -> Integers:
        return np.asarray(self._place[TERMS.series[term], when - TERMS.lag[term]])
