"""The front door of the stance model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data.dataset import Dataset
from engine.progress import Progress, silent, stage
from engine.stance import caveats, convergence, sampler, summary
from engine.stance.groups import GROUPS
from engine.stance.inputs import prepare
from engine.stance.result import Result
from engine.stance.settings import Settings


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Estimate the members' neutral rates jointly (González-Astudillo and Vilán 2025)."""
    settings = settings or Settings()
    sample, notes = prepare(data, settings)
    draws = sampler.sample_posterior(sample, settings, stage(progress, 0.01, 0.95))
    progress(0.95, "Summarising the draws")
    flags = caveats.find(sample)
    paths = summary.paths(sample, draws)
    grouped = paths["geo"].isin(GROUPS)
    tables = {
        "paths": paths[~grouped],
        "groups": paths[grouped].rename(columns={"geo": "group"}),
        "latest": summary.latest(sample, draws, flags),
        "dispersion": summary.dispersion(sample, draws, flags),
        "parameters": summary.parameters(sample, draws),
        "outliers": summary.outliers(sample, draws),
    }
    latest, notes = tables["latest"], [*_unsettled(tables), *notes]
    if not latest["converged"].all():  # then too little is known to vouch for any other row
        for name in ("paths", "groups", "dispersion", "parameters", "outliers"):
            tables[name] = tables[name].assign(converged=False)
    by_draw = {
        "neutral": draws.last_neutral,
        "values": summary.thinned(draws.values),
        "common": summary.thinned(draws.common),
    }
    arrays = {name: np.concatenate(chains, dtype=np.float32) for name, chains in by_draw.items()}
    result = Result.build(
        data,
        settings,
        tables=tables,
        arrays=arrays | summary.unit_responses(sample, draws),
        diagnostics={
            "converged": bool(latest["converged"].all()),
            "r_hat": float(latest["r_hat"].max()),
            "effective_draws": float(latest["effective_draws"].min()),
            "chains": settings.chains,
            "warm_up": sampler.warm_up(settings),
            "draws": draws.last_rate.shape[1],
        },
        notes=[convergence.verdict(latest), *notes, *flags.notes],
    )
    papers = {"rate": result.rate_shock(), "yield": result.yield_shock(standardised=True)}
    responses = pd.concat(
        [rows.assign(shock=name) for name, rows in papers.items()], ignore_index=True
    )
    progress(1, "Done")
    return replace(result, tables={**result.tables, "responses": responses})


def _unsettled(tables: dict[str, pd.DataFrame]) -> list[str]:
    paths = ~tables["paths"].groupby(["geo", "variable"])["converged"].all()
    parameters = ~tables["parameters"]["converged"]
    if not (paths.any() or parameters.any()):
        return []
    return [
        f"The chains still disagree (R-hat of {convergence.LARGEST_OF_MANY} or more) on "
        f"{paths.sum()} of {len(paths)} paths and {parameters.sum()} of {len(parameters)} "
        "parameters. Charts and table rows that show them are marked as not converged."
    ]
