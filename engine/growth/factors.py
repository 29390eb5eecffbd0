"""Both sectors' factors, and how uncertain they are (the paper's appendix B.2.5)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from engine import countries
from engine.errors import DataError, EstimationError
from engine.growth.cleaning import Cleaned
from engine.growth.factor_model import FactorFit, Layout, fit_factors
from engine.growth.settings import Settings
from engine.numerics.jit import Floats, Integers
from engine.parallel import map_threads
from engine.progress import Progress

SECTORS = ("macro", "financial")
SUBSAMPLES = {"draft": 49, "full": 199}
BATCHES = 16


@dataclass(frozen=True)
class Sector:
    """The macroeconomic or the financial series, and their model."""

    name: str
    columns: Integers
    """Which of the cleaned series it holds."""
    values: Floats
    layout: Layout
    fit: FactorFit
    places: Integers
    """Where its factors stand among a country's."""


@dataclass(frozen=True)
class Uncertainty:
    """For each country's factors."""

    contour: Floats
    """Countries x factors x factors: the covariance of B.2.5 as printed, which scales stress."""
    errors: Floats
    """Countries x factors: the standard errors of the estimates."""
    contour_noise: Floats
    """Countries x batches x factors x factors: the contour from a few subsamples at a time, less
    their mean, and scaled so that the batches' squares sum to the variance from seed to seed."""


def extract(cleaned: Cleaned, geos: tuple[str, ...], settings: Settings) -> list[Sector]:
    """Estimate both sectors. A factor's sign makes it rise with the next quarter's growth."""
    sectors = []
    for name in SECTORS:
        columns = np.flatnonzero(cleaned.series["financial"].to_numpy() == (name == "financial"))
        owners = cleaned.series["geo"].to_numpy()[columns]
        layout = Layout(
            tuple(int((owners == geo).sum()) for geo in geos),
            getattr(settings, f"{name}_factors"),
            getattr(settings, f"country_{name}_factors"),
        )
        if min(layout.sizes) < (needed := layout.common + layout.own + 3):
            raise DataError(
                f"{countries.name(geos[np.argmin(layout.sizes)])} has {min(layout.sizes)} usable "
                f"{name} series, and these numbers of factors need {needed}."
            )
        values = np.ascontiguousarray(cleaned.values[:, columns])
        fit = _fitted(values, layout, settings, name)
        growth = cleaned.growth[1:] - cleaned.growth[1:].mean(axis=0)
        targets = np.column_stack([growth.mean(axis=1), growth])
        target = np.repeat(targets, [layout.common] + [layout.own] * len(geos), axis=1)
        signs = np.where((fit.factors[:-1] * target).sum(axis=0) < 0, -1.0, 1.0)
        fit = replace(fit, factors=fit.factors * signs, loadings=fit.loadings * signs)
        places = np.flatnonzero([name in factor for factor in settings.factor_names])
        sectors.append(Sector(name, columns, values, layout, fit, places))
    return sectors


def by_country(sectors: list[Sector]) -> Floats:
    """Countries x quarters x factors: what each country's regressions use."""
    parts = [sector.fit.factors[:, sector.layout.states] for sector in sectors]
    order = np.argsort(np.concatenate([sector.places for sector in sectors]))
    return np.ascontiguousarray(np.concatenate(parts, axis=2)[:, :, order].transpose(1, 0, 2))


def uncertainty(sectors: list[Sector], settings: Settings, progress: Progress) -> Uncertainty:
    """Add what subsamples of the series show to the asymptotic covariance of each block."""

    def subsample(draw: int) -> list[Floats]:
        rng = np.random.default_rng([settings.seed, 1, draw])
        return [_subsample_spread(sector, settings, rng) for sector in sectors]

    draws = range(SUBSAMPLES[settings.effort])
    spreads = map_threads(subsample, draws, progress, "Re-estimating the factors on subsamples")
    shape = len(sectors[0].layout.sizes), len(settings.factor_names)
    contour, errors = np.zeros((*shape, shape[1])), np.zeros(shape)
    noise = np.zeros((shape[0], BATCHES, shape[1], shape[1]))
    for sector, spread in zip(sectors, zip(*spreads, strict=True), strict=True):
        layout, fit = sector.layout, sector.fit
        printed = np.mean(spread, axis=0)
        batches = np.array([np.mean(spread[first::BATCHES], axis=0) for first in range(BATCHES)])
        batches = (batches - printed) / np.sqrt(BATCHES * (BATCHES - 1))
        variances = np.diag(printed).copy()
        for rows, states in layout.blocks:
            loadings = fit.loadings[rows, states]
            error = np.linalg.inv(loadings.T @ (loadings / fit.noise[rows, None]))
            printed[states, states] += len(loadings) * error
            variances[states] += np.diag(error)
        for country, own in enumerate(layout.states):
            contour[country][np.ix_(sector.places, sector.places)] = printed[np.ix_(own, own)]
            errors[country, sector.places] = np.sqrt(variances[own])
            noise[country][:, *np.ix_(sector.places, sector.places)] = batches[:, *np.ix_(own, own)]
    return Uncertainty(contour, errors, noise)


def subsample_size(series: int, quarters: int, factors: int) -> int:
    """Maldonado and Ruiz's rule, leaving out at least one series."""
    share = (
        1 - 235 / (series + 25) ** 2 - 0.2 * series**0.5 / quarters - factors / series / quarters
    )
    return min(round(share * series), series - 1)


def _subsample_spread(sector: Sector, settings: Settings, rng: np.random.Generator) -> Floats:
    """States x states: one subsample's term in the last two equations of B.2.5."""
    layout, quarters = sector.layout, len(sector.values)
    sizes = tuple(subsample_size(size, quarters, layout.own) for size in layout.sizes)
    chosen = [
        rows.start + rng.permutation(rows.stop - rows.start)[:size]
        for rows, size in zip(layout.rows, sizes, strict=True)
    ]
    smaller = replace(layout, sizes=sizes)
    values = np.take(sector.values, np.concatenate(chosen), axis=1)
    factors = _fitted(values, smaller, settings, sector.name).factors
    terms = []
    for (rows, states), (fewer, _) in zip(layout.blocks, smaller.blocks, strict=True):
        ours, full = factors[:, states], sector.fit.factors[:, states]
        left, _, right = np.linalg.svd(ours.T @ full)
        gap = ours @ left @ right - full  # signs and rotations are not differences
        terms.append(gap.T @ gap / quarters * (fewer.stop - fewer.start) / (rows.stop - rows.start))
    return np.asarray(linalg.block_diag(*terms))


def _fitted(values: Floats, layout: Layout, settings: Settings, sector: str) -> FactorFit:
    try:
        fit = fit_factors(values, layout, settings.tolerance)
        if np.isfinite(fit.log_likelihoods[-1]):
            return fit
    except np.linalg.LinAlgError:
        pass
    raise EstimationError(
        f"The {sector} series are too much alike to carry this many factors. Choose fewer."
    )
