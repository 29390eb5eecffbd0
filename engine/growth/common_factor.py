"""Do the two sectors share a factor? (Gonçalves, Koh and Perron 2025).

If they do, the largest canonical correlation between their principal components tends to one.
Panels are simulated in which that is so, to see whether the data's correlation is too low for it.
"""

from dataclasses import dataclass

import numpy as np

from engine.numerics.jit import Floats
from engine.numerics.principal import explained, leading_components
from engine.parallel import map_threads
from engine.progress import Progress, silent

DRAWS = {"draft": 199, "full": 999}


@dataclass(frozen=True)
class SectorTest:
    """A small p-value says that no factor is shared."""

    correlation: float
    simulated: Floats

    @property
    def p_value(self) -> float:
        """The share of simulated correlations that are as low, counting the data's own."""
        return float((1 + (self.simulated <= self.correlation).sum()) / (1 + len(self.simulated)))


def shared_factor_test(
    panels: list[Floats], counts: list[int], draws: int, seed: int, progress: Progress = silent
) -> SectorTest:
    """Test two standardised panels with `counts` factors each, by a wild AR(1) bootstrap."""
    correlation, shared = _closest(panels, counts)
    commons = []
    for panel, count in zip(panels, counts, strict=True):
        common = explained(panel, shared)
        commons.append(common + explained(panel, leading_components(panel - common, count - 1)))
    common = np.hstack(commons)
    errors = np.hstack(panels) - common
    persistence = (errors[1:] * errors[:-1]).sum(axis=0) / ((errors**2).sum(axis=0) + 1e-12)
    shocks = np.vstack([errors[:1], errors[1:] - persistence * errors[:-1]])

    def simulate(draw: int) -> float:
        rng = np.random.default_rng([seed, 2, draw])
        values = shocks * (2 * rng.integers(2, size=shocks.shape, dtype=np.int8) - 1)
        for t in range(1, len(values)):
            values[t] += persistence * values[t - 1]
        values += common - values.mean(axis=0)
        return _closest(np.hsplit(values, [panels[0].shape[1]]), counts)[0]

    simulated = map_threads(simulate, range(draws), progress, "Testing for a shared factor")
    return SectorTest(correlation, np.array(simulated))


def _closest(panels: list[Floats], counts: list[int]) -> tuple[float, Floats]:
    """The largest canonical correlation, and the first panel's combination that attains it."""
    first, second = map(leading_components, panels, counts)
    directions, correlations, _ = np.linalg.svd(first.T @ second / len(first))
    return float(correlations[0]), first @ directions[:, :1]
