"""From each country's shocks to the euro's effect on the tradeoff."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.errors import EstimationError
from engine.numerics import mcmc, var
from engine.parallel import map_threads
from engine.progress import Progress, silent, stage
from engine.tradeoff import (
    effects,
    findings,
    groups,
    inference,
    panel,
    robustness,
    series,
    shocks,
    varx,
)
from engine.tradeoff.findings import FEW_CLUSTERS, HIGHEST_R_HAT
from engine.tradeoff.result import Result
from engine.tradeoff.settings import Settings


class _Country(NamedTuple):
    quarterly: pd.DataFrame
    reidentified: pd.DataFrame | str
    """Under the other identification, or why not."""
    tables: dict[str, pd.DataFrame]


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Estimate how the euro moved the tradeoff between the variances of inflation and output."""
    settings = settings or Settings()
    notes: list[str] = []
    progress(0, "Reading the countries' series")
    geos = groups.choose(settings.countries, notes)
    panel.check_span(settings)
    inputs = series.country_series(data, geos, settings, notes)
    geos = [geo for geo in geos if geo in inputs]

    progress(0.02, "Finding each country's shocks")
    share = 0.3 if settings.robustness else 0.9
    fitted = map_threads(
        lambda geo: _country(geo, inputs, settings),
        geos,
        stage(progress, 0.02, share),
        "Finding each country's shocks",
    )
    by_country = dict(zip(geos, fitted, strict=True))
    quarterly = {geo: country.quarterly for geo, country in by_country.items()}

    progress(share, "Measuring the euro's effect")
    rng = np.random.default_rng(settings.seed)
    replications = inference.REPLICATIONS[settings.effort]
    weights = inference.webb_weights(len(geos), replications, rng)
    with threadpool_limits(1):
        rows = panel.variances(quarterly, settings, notes)
        tables = effects.tables(rows, effects.fit_all(rows, weights, notes))
        tables["separate_effects"] = effects.separately(rows, weights)
        others = {geo: country.reidentified for geo, country in by_country.items()}
        failure = next((other for other in others.values() if isinstance(other, str)), None)
        tables["robustness"] = robustness.table(
            data, settings, quarterly, failure or others, weights, notes, stage(progress, share, 1)
        )
    for name in fitted[0].tables:
        parts = {geo: country.tables[name] for geo, country in by_country.items()}
        tables[name] = pd.concat(parts, names=["geo"]).reset_index("geo")

    draws, burn_in = varx.DRAWS[settings.effort]
    notes += _cautions(rows, tables["chains"])
    diagnostics = {"draws": draws, "burn_in": burn_in, "bootstrap_replications": replications}
    result = Result.build(data, settings, tables=tables, diagnostics=diagnostics, notes=notes)
    return result.with_findings(findings.find(result))


def _country(geo: str, inputs: Mapping[str, pd.DataFrame], settings: Settings) -> _Country:
    """Summarise a country at once, so that only one chain a thread is ever in memory."""
    posterior = shocks.fit_country(geo, inputs, settings)
    structure = shocks.identify(posterior, settings)
    quarterly = structure.quarterly()
    reidentified: pd.DataFrame | str = ""
    if settings.robustness:
        try:
            other = robustness.other_identification(settings)
            reidentified = shocks.identify(posterior, other).quarterly()
        except EstimationError as error:
            reidentified = str(error)
    long = quarterly.set_axis(periods.labels(quarterly.index)).rename_axis("period").reset_index()
    tables = {"series": long, **structure.tables(), "chains": _chain_table(structure)}
    return _Country(quarterly, reidentified, tables)


def _chain_table(structure: shocks.Structure) -> pd.DataFrame:
    posterior = structure.posterior
    chain = posterior.chain
    watched = np.hstack(
        [
            np.sqrt(chain.phi),
            chain.log_volatility.mean(axis=2),
            np.diagonal(chain.coefficients, axis1=1, axis2=2),
        ]
    )
    row = {
        "identified": len(structure.kept) / len(watched),
        "r_hat": float(mcmc.r_hat(watched[None]).max()),
        "effective_draws": float(mcmc.effective_size(watched[None]).min()),
        "largest_root": float(var.largest_root(posterior.lag_matrices.mean(axis=0))),
    }
    return pd.DataFrame([row])


def _cautions(rows: pd.DataFrame, chains: pd.DataFrame) -> list[str]:
    notes = []
    sides = (rows.drop_duplicates("geo")["group"] == "control").value_counts()
    if sides.min() < FEW_CLUSTERS:
        notes.append(
            f"With {sides[False]} members and {sides[True]} controls, even the bootstrap's "
            "intervals are rough."
        )
    warnings = {
        "The sampler has not settled for {}; a full run or another seed will show whether it "
        "matters.": chains["r_hat"] > HIGHEST_R_HAT,
        "Fewer than half of the draws meet the sign restrictions for {}.": (
            chains["identified"] < 0.5
        ),
        "Shocks do not die out in the VAR of {}, so distant responses mean little.": (
            chains["largest_root"] >= 1
        ),
    }
    for words, applies in warnings.items():
        if applies.any():
            notes.append(words.format(countries.names(chains["geo"][applies])))
    return notes
