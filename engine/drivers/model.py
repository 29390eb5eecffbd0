"""From the euro area's variables to its shocks, and from those to divergence."""

import numpy as np
from threadpoolctl import threadpool_limits

from engine import periods
from engine.data.dataset import Dataset
from engine.drivers import (
    bands,
    evidence,
    factors,
    naming,
    sample,
    split,
    stability,
    system,
    tables,
)
from engine.drivers.findings import findings
from engine.drivers.result import Result
from engine.drivers.settings import REPLICATIONS, Settings
from engine.numerics import var
from engine.progress import Progress, silent, stage
from engine.wording import listing

ALIKE_SHARES = 0.85
"""Two components whose shares are in a ratio above this are hard to tell apart."""


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Find the common trend and cycle shocks, and what they do to the economy and to divergence."""
    # The matrices are small, and one thread gives the same last digits on every machine size.
    with threadpool_limits(1):
        return _estimate(data, settings or Settings(), progress)


def _estimate(data: Dataset, settings: Settings, progress: Progress) -> Result:
    notes: list[str] = []
    progress(0, "Reading the euro area's series")
    observed = sample.prepare(data, settings, notes)

    progress(0.1, "Splitting trends from cycles")
    parts = _split(observed, settings)
    reference = _split(observed.reference, settings) if observed.reference else None
    common = factors.extract(parts, reference, settings, notes)

    progress(0.2, "Identifying the shocks")
    lags = system.choose_lags(observed, common, settings, notes)
    unsigned = system.fit(observed, common, lags, notes=[])
    reruns = list(stability.reruns(observed, parts, reference, settings))
    earned = stability.names_earned(unsigned, reruns, settings, stage(progress, 0.25, 0.55))
    names = naming.name_shocks(evidence.drawn(unsigned), common.places, earned, common.likeness)
    # Turning a factor turns its shock, so that every shock raises its own factor.
    fitted = system.fit(observed, common.turned(names.signs), lags, notes)

    replications = REPLICATIONS[settings.effort]
    drawn = bands.simulate(fitted, replications, settings.seed, stage(progress, 0.6, 0.9))

    progress(0.9, "Decomposing variances and history")
    shocks = list(names.shocks["shock"])
    outcome = {
        **tables.response_tables(fitted, drawn, shocks),
        "fevd": tables.variance_table(fitted, shocks),
        "history": tables.history_table(fitted, shocks),
        **tables.shock_tables(fitted, names),
        **tables.series_tables(observed, parts, fitted),
        **factors.factor_tables(fitted.factors, observed.macro),
    }
    notes[:0] = _naming_notes(names) + _rotation_notes(common)
    notes += bands.stability_notes(drawn)
    roots = [var.largest_root(g.unpack()[1]) for block in fitted.blocks for g in block.versions]
    diagnostics = {
        "start": periods.label(observed.macro.index[0]),
        "end": periods.label(observed.macro.index[-1]),
        "frequencies": settings.frequencies(len(observed.macro)),
        "reference": periods.labels(reference.cycle.index[[0, -1]]) if reference else None,
        "lags": lags,
        "replications": replications,
        "largest_root": float(np.max(roots)),
        "largest_share_of_unstable_draws": max(drawn.unstable.values()),
    }
    arrays = {f"draws_{code}": draws for code, draws in drawn.kept.items()}
    result = Result.build(
        data, settings, tables=outcome, arrays=arrays, diagnostics=diagnostics, notes=notes
    )
    return result.with_findings(findings(result))


def _split(window: sample.Sample | sample.Reference, settings: Settings) -> split.Split:
    frequencies = settings.frequencies(len(window.macro))
    return split.split(window.macro, window.clock, frequencies, settings.prune)


def _naming_notes(names: naming.Naming) -> list[str]:
    doubts = {
        "unnamed": "Shocks that earn no name:",
        "tentative": "Names that rest on uncertain responses, or often fail in re-runs:",
    }
    return [
        f"{doubt} {listing(list(rows['name'].str.lower()))}."
        for standing, doubt in doubts.items()
        if len(rows := names.shocks[names.shocks["standing"] == standing])
    ]


def _rotation_notes(common: factors.Factors) -> list[str]:
    if common.likeness:
        return []
    pairs = [
        f"{factors.BLOCKS[block]} components {k} and {k + 1} "
        f"({shares[k - 1]:.0%} and {shares[k]:.0%})"
        for block, k in common.places
        if (shares := common.shares[block])[k] > ALIKE_SHARES * shares[k - 1]
    ]
    if not pairs:
        return []
    return [
        f"Nearly equal shares of variance are explained by {listing(pairs)}. A small change in the "
        "data can mix such factors and their shocks, which the bands do not allow for."
    ]
