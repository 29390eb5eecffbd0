"""From regional GDP to every pair's synchronisation, and what the pairs add up to."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from engine.data.dataset import Dataset
from engine.errors import DataError
from engine.progress import Progress, silent, stage
from engine.regions import findings
from engine.regions.findings import UNSETTLED
from engine.regions.inputs import Inputs, prepare
from engine.regions.network import Network
from engine.regions.pairs import Pairs, all_pairs, estimate_pairs
from engine.regions.result import Result
from engine.regions.scale import scale_table
from engine.regions.sectors import border_tables, sector_tables
from engine.regions.settings import SWEEPS, Settings


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Estimate how closely each pair of regions shares one business cycle, year by year."""
    settings = settings or Settings()
    progress(0, "Reading the regions' GDP")
    inputs = prepare(data, settings)
    growth, regions = inputs.growth.to_numpy(), inputs.gdp.columns
    a, b = all_pairs(growth, len(regions), settings.fewest_years)
    if not (b < len(regions)).any():
        raise DataError(f"No two regions have {settings.fewest_years} usable years in common.")
    progress(0.02, "Starting the sampler")
    pairs = estimate_pairs(growth, a, b, settings, stage(progress, 0.02, 0.9))
    arrays = _arrays(inputs, pairs)
    network = Network.from_arrays(arrays)

    progress(0.9, "Measuring cohesion and sectoral similarity")
    diagnostics = _diagnostics(network, pairs, settings)
    notes = [*inputs.notes, *_sampler_notes(diagnostics, settings)]
    by_region = network.by_region()
    with threadpool_limits(1):
        regressions = sector_tables(data, network, notes) | border_tables(network)
    tables = {
        "regions": _regions(inputs),
        "synchronisation": by_region,
        "cohesion": network.cohesion(),
        "conduits": _conduits(by_region, inputs.names),
        "pairs": _pairs(inputs.growth, pairs),
        "scale": scale_table(inputs.growth[regions], settings),
        **regressions,
        "left_out": inputs.left_out,
    }
    result = Result.build(
        data, settings, tables=tables, arrays=arrays, diagnostics=diagnostics, notes=notes
    )
    return result.with_findings(findings.find(result))


def _arrays(inputs: Inputs, pairs: Pairs) -> dict[str, NDArray[Any]]:
    return {
        "years": inputs.growth.index.to_numpy(int),
        "places": inputs.growth.columns.to_numpy(str),
        "observed": inputs.growth.notna().to_numpy(),
        "weights": inputs.gdp.div(inputs.gdp.sum(axis=1), axis=0).fillna(0).to_numpy(),
        "pairs": np.array([pairs.a, pairs.b], np.int32),
        "mean": pairs.mean,
        "quartiles": pairs.quartiles,
        # Two halves differ by about 1.6 standard deviations of their mean, but one difference is
        # a rough guide and some years are noisier than others. So this errs on the high side.
        "noise": np.maximum(pairs.drift, np.median(pairs.drift)).astype(np.float32),
    }


def _regions(inputs: Inputs) -> pd.DataFrame:
    seen = inputs.growth[inputs.gdp.columns].notna()
    columns = {
        "name": seen.columns.map(inputs.names),
        "country": seen.columns.str[:2],
        "first": seen.idxmax().astype(str),
        "last": seen[::-1].idxmax().astype(str),
        "years": seen.sum(),
    }
    return pd.DataFrame(columns, seen.columns).rename_axis("geo").reset_index()


def _conduits(by_region: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """The regions by the sum of their size-weighted links, averaged over their years."""
    means = by_region.groupby("geo")[["link_strength", "strong_links", "weight"]].mean()
    means.insert(0, "name", means.index.map(names))
    return means.sort_values("link_strength", ascending=False, kind="stable").reset_index()


def _pairs(growth: pd.DataFrame, pairs: Pairs) -> pd.DataFrame:
    places = growth.columns
    columns = {
        "geo": places[pairs.a],
        "other": places[pairs.b],
        "years": pairs.years,
        "synchronisation": np.nanmean(pairs.mean, axis=0, dtype=float).round(3),
        "forgetting_factor": pairs.forgetting.round(3),
        "drift": pairs.drift.round(3),
        "correlation": growth.corr().to_numpy()[pairs.a, pairs.b].round(3),
    }
    return pd.DataFrame(columns)


def _diagnostics(network: Network, pairs: Pairs, settings: Settings) -> dict[str, Any]:
    count = len(network.regions)
    return {
        "regions": count,
        "pairs": len(network.a),
        "pairs_too_short": count * (count - 1) // 2 - len(network.a),
        "country_pairs": len(pairs.a) - len(network.a),
        "sweeps": sum(SWEEPS[settings.effort]),
        "mean_forgetting_factor": float(pairs.forgetting.mean()),
        "median_drift": float(np.median(pairs.drift)),
        "unsettled_pairs": int((pairs.drift > UNSETTLED).sum()),
    }


def _sampler_notes(diagnostics: dict[str, Any], settings: Settings) -> list[str]:
    notes = []
    if short := diagnostics["pairs_too_short"]:
        notes.append(
            f"Pairs left out for having fewer than {settings.fewest_years} years in common: "
            f"{short:,}. The other {diagnostics['pairs']:,} are estimated."
        )
    if unsettled := diagnostics["unsettled_pairs"]:
        is_draft = settings.effort == "draft"
        advice = " Use a full run before quoting a single pair." if is_draft else ""
        notes.append(
            f"Pairs whose sampler had not settled: {unsettled:,}. The two halves of their draws "
            f"differ by more than {UNSETTLED}.{advice}"
        )
    return notes
