"""The front door of the stance model."""

from dataclasses import replace

import pandas as pd

from engine.data.dataset import Dataset
from engine.progress import Progress, silent, stage
from engine.stance import caveats, convergence, findings, official, revisions, sampler, summary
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
    flags, official_gap = caveats.find(sample), official.read(data)
    for draws in sampler.sample_posterior(sample, settings, stage(progress, 0.01, 0.93)):
        progress(0.93, "Checking that the chains agree")
        paths, latest = summary.paths(sample, draws), summary.latest(sample, draws, flags)
        if convergence.is_enough(paths, latest, settings.effort):
            break
    progress(0.96, "Summarising the draws")
    grouped = paths["geo"].isin(GROUPS)
    tables = {
        "paths": paths[~grouped],
        "groups": paths[grouped].rename(columns={"geo": "group"}),
        "latest": latest,
        "dispersion": summary.dispersion(sample, draws, flags),
        "parameters": summary.parameters(sample, draws, settings),
        "outliers": summary.outliers(sample, draws),
        "revisions": revisions.one_sided(sample, settings, draws),
        "official_gap": official.beside_cycle(official_gap, paths),
    }
    notes = [convergence.verdict(latest), *_unsettled(tables), *notes, *flags.notes]
    if not latest["converged"].all():  # then too little is known to vouch for any other row
        for name in tables.keys() - {"latest"}:
            tables[name] = tables[name].assign(converged=False)
    arrays = summary.kept_draws(sample, draws) | summary.unit_responses(sample, draws)
    arrays["revision_noise"] = revisions.noise(sample, settings, draws)
    result = Result.build(
        data,
        settings,
        tables=tables,
        arrays=arrays,
        diagnostics={
            "converged": bool(latest["converged"].all()),
            "r_hat": float(latest["r_hat"].max()),
            "effective_draws": float(latest["effective_draws"].min()),
            "paths_converged": convergence.share_converged(paths),
            "chains": settings.chains,
            "warm_up": draws.warm_up,
            "draws": draws.sweeps,
        },
        notes=notes,
    )
    papers = {"rate": result.rate_shock(), "yield": result.yield_shock(standardised=True)}
    responses = pd.concat(
        [rows.assign(shock=name) for name, rows in papers.items()], ignore_index=True
    )
    result = replace(result, tables={**result.tables, "responses": responses})
    found = findings.of(result, flags, summary.last_quarter(sample, draws))
    progress(1, "Done")
    return result.with_findings(found)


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
