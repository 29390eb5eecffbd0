"""Do the names hold when a variable is left out, or the sample ends earlier?

Each re-run finds the factors, the macro FAVAR and the shocks again, and names them by their central
responses, with no draws. It keeps the main run's filled values, lag lengths and number of waves.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import periods
from engine.drivers import decompositions, dynamics, evidence, factors, favar, naming, split, system
from engine.drivers.patterns import REQUIRED
from engine.drivers.sample import Sample
from engine.drivers.settings import Settings
from engine.drivers.split import Split
from engine.errors import EstimationError
from engine.numerics import var
from engine.parallel import map_threads
from engine.progress import Progress, silent

MONTHS_EARLIER = (2, 4, 6, 8, 10, 12)


class Rerun(NamedTuple):
    """The inputs after one change: a variable `left_out`, or an earlier `end`."""

    kind: str
    change: str
    macro: pd.DataFrame
    parts: Split
    reference: Split | None


def reruns(
    sample: Sample, parts: Split, reference: Split | None, settings: Settings
) -> Iterator[Rerun]:
    """A variable leaves the reference too. Those that the names are defined by must stay."""
    for code in (code for code in sample.macro if code not in REQUIRED):
        macro, anchor = sample.macro.drop(columns=code), reference and reference.without(code)
        yield Rerun("left_out", code, macro, parts.without(code), anchor)
    frequencies = settings.frequencies(len(sample.macro))
    for months in MONTHS_EARLIER:
        macro, clock = sample.macro.iloc[:-months], sample.clock[:-months]
        shorter = split.split(macro, clock / clock[-1], frequencies, settings.prune)
        yield Rerun("end", periods.label(macro.index[-1]), macro, shorter, reference)


def names_earned(
    main: system.System, changes: list[Rerun], settings: Settings, progress: Progress = silent
) -> pd.DataFrame:
    """Re-runs (kind, change) x the main run's shocks: the pattern that each earned, or ''."""

    def row(rerun: Rerun) -> list[str]:
        try:
            earned = _names(main, rerun, settings)
        except EstimationError:
            earned = {}
        return [earned.get(place, "") for place in range(len(main.impact))]

    rows = map_threads(row, changes, progress, "Checking that the shocks' names hold")
    keys = [(rerun.kind, rerun.change) for rerun in changes]
    return pd.DataFrame(rows, pd.MultiIndex.from_tuples(keys, names=["kind", "change"]))


def _names(main: system.System, rerun: Rerun, settings: Settings) -> dict[int, str]:
    """Each name earned goes to the main run's shock that is most like the one that earned it."""
    common = factors.components(rerun.parts, rerun.reference, settings)
    fits = zip(common.scores.T, main.factors.dynamics, strict=True)
    common = replace(common, dynamics=tuple(dynamics.refitted(f.copy(), fit) for f, fit in fits))
    drivers = system.factor_process(common, main.drivers.first)
    impact = system.identify(drivers, common.trends)
    equations = _equations(rerun.macro, drivers, main.lags["macro"])
    verdicts = naming.assign(
        evidence.central(equations, drivers, impact, common.places), common.places
    )
    shocks = np.linalg.solve(impact, drivers.innovations.T)
    likeness = np.abs(shocks @ decompositions.common_shocks(main)[: shocks.shape[1]])
    blocks = np.array([block for block, _ in common.places])
    nearest = np.where(blocks[:, None] == blocks, likeness, -1).argmax(axis=1)
    return {
        int(nearest[place]): verdict.pattern
        for place, verdict in enumerate(verdicts)
        if not verdict.failures
    }


def _equations(
    macro: pd.DataFrame, drivers: favar.Drivers, lags: list[int]
) -> dict[str, list[favar.Group]]:
    """Of the variables that names require: the stable versions, or else the least unstable.

    A root just above one rules out error bands, but says nothing against a name.
    """
    fits = [favar.fit(macro.to_numpy(), drivers, length, 1) for length in lags]
    equations = {}
    for code, *versions in zip(macro, *fits, strict=True):
        if code in REQUIRED:
            roots = np.array([var.largest_root(group.unpack()[1]) for group in versions])
            equations[code] = [versions[k] for k in np.flatnonzero(roots <= max(1, roots.min()))]
    return equations
