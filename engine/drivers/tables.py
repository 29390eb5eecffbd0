"""The estimates as tidy tables."""

import numpy as np
import pandas as pd

from engine.data.transforms import tidy
from engine.divergence.inputs import INDICATOR_NAMES
from engine.drivers import decompositions, split
from engine.drivers.bands import Bands
from engine.drivers.factors import factor_name
from engine.drivers.naming import Naming
from engine.drivers.sample import Sample
from engine.drivers.system import OWN, System
from engine.drivers.variables import VARIABLE_NAMES
from engine.numerics.jit import Floats


def response_tables(system: System, bands: Bands, shocks: list[str]) -> dict[str, pd.DataFrame]:
    """Responses to shocks of one standard deviation, and to unit shocks as in the paper."""
    every = [*shocks, *system.divergence.own_shocks]
    own = [np.linalg.cholesky(group.own_covariance) for group in system.divergence.versions]
    on_impact = np.concatenate([np.diag(system.impact), np.diag(np.mean(own, axis=0))])
    frames = []
    for code, band in bands.quantiles.items():
        columns = dict(zip(("median", "lower", "upper"), np.moveaxis(band, -1, 0), strict=True))
        frames.append(_by_shock(code, every[: band.shape[1]], 0, columns))
    irf = pd.concat(frames, ignore_index=True)
    sizes = irf["shock"].map(dict(zip(every, on_impact, strict=True)))
    unit = irf.assign(**{column: irf[column] / sizes for column in ("median", "lower", "upper")})
    return {"irf": irf, "irf_unit": unit}


def variance_table(system: System, shocks: list[str]) -> pd.DataFrame:
    """Each shock's share of the forecast error variance, and of its own block's part of that."""
    series = [
        (code, block.own_shocks, variances)
        for block in system.blocks
        for code, variances in zip(
            block.values, decompositions.variances(system, block).swapaxes(0, 1), strict=True
        )
    ]
    of_factors = decompositions.factor_variances(system).swapaxes(0, 1)
    series += [(code, [], v) for code, v in zip(system.factors.codes, of_factors, strict=True)]
    frames = []
    for code, own, variances in series:
        blocks = np.array([block for block, _ in system.factors.places] + [OWN] * len(own))
        totals = variances @ (blocks[:, None] == blocks)
        columns = {
            "share": variances / variances.sum(axis=1, keepdims=True),
            "block": np.broadcast_to(blocks, variances.shape),
            "share_of_block": variances / np.where(totals > 0, totals, np.nan),
        }
        frames.append(_by_shock(code, [*shocks, *own], 1, columns))
    return pd.concat(frames)


def history_table(system: System, shocks: list[str]) -> pd.DataFrame:
    """Each shock's contribution to each series. With the baseline they add up to it."""
    frames = {
        code: tidy(parts, "shock", "contribution")
        for block in system.blocks
        for code, parts in decompositions.history(system, block, shocks).items()
    }
    return pd.concat(frames, names=["variable"]).reset_index("variable")


def shock_tables(system: System, names: Naming) -> dict[str, pd.DataFrame]:
    """The shocks' names, the evidence for them, and their paths."""
    months = system.divergence.values.index[system.drivers.first :]
    paths = pd.DataFrame(decompositions.common_shocks(system), months, names.shocks["shock"])
    shocks = names.shocks.assign(
        factor=system.factors.codes, autocorrelation=paths.apply(pd.Series.autocorr).to_numpy()
    )
    return {
        "shocks": shocks,
        "evidence": names.evidence,
        "reruns": names.reruns,
        "shock_paths": tidy(paths, "shock"),
    }


def series_tables(sample: Sample, parts: split.Split, system: System) -> dict[str, pd.DataFrame]:
    """The variables with their trends and cycles, and the factors before and after (A11)."""
    months, scores = sample.macro.index, system.factors.scores
    series = tidy(sample.macro, "variable").assign(
        trend=_down(parts.trend), cycle=_down(parts.cycle), filled=_down(sample.filled)
    )
    factors = tidy(pd.DataFrame(scores, months, system.factors.codes), "factor")
    described = [
        *((code, "divergence", INDICATOR_NAMES[code]) for code in system.divergence.values),
        *((code, "macro", VARIABLE_NAMES[code]) for code in sample.macro),
        *((code, "factor", factor_name(code)) for code in system.factors.codes),
    ]
    variables = pd.DataFrame(described, columns=["variable", "kind", "name"])
    unstable = sample.macro.columns.difference(list(system.macro))
    return {
        "variables": variables.assign(stable=~variables["variable"].isin(unstable)),
        "series": series,
        "trend_terms": parts.terms,
        "stationarity": split.stationarity(sample.macro, parts.cycle),
        "factors": factors.assign(identified=np.linalg.solve(system.impact, scores.T).ravel()),
    }


def _down(frame: pd.DataFrame | Floats) -> Floats:
    """Column after column."""
    return np.asarray(frame).ravel(order="F")


def _by_shock(
    variable: str, shocks: list[str], first: int, columns: dict[str, Floats]
) -> pd.DataFrame:
    """(horizons, shocks) arrays as rows, with horizons counted from `first`."""
    horizons = len(next(iter(columns.values())))
    keys = {
        "variable": variable,
        "shock": np.repeat(shocks, horizons),
        "horizon": np.tile(first + np.arange(horizons), len(shocks)),
    }
    return pd.DataFrame(keys | {name: _down(values) for name, values in columns.items()})
