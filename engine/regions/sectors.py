"""How alike the regions' economies are, and what that has to do with their cycles (section 4)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine import countries
from engine.data.dataset import Dataset
from engine.errors import DataError
from engine.numerics.jit import Booleans, Floats, Integers
from engine.regions import smoothing
from engine.regions.inputs import by_year
from engine.regions.network import Network
from engine.regions.regression import FEWEST_REGIONS, CrossSection, regress
from engine.wording import listing, spans

OVERALL = "all"
SECTORS = {
    "agriculture": "Agriculture",
    "industry": "Industry",
    "construction": "Construction",
    "trade": "Trade, transport and communication",
    "business": "Finance and business services",
    "nonmarket": "Non-market services",
}
EMPLOYMENT = tuple(f"employment_{sector}" for sector in SECTORS)
TERMS = {
    "emu": "Both in the euro area",
    "group": "Same group of countries",
    "country": "Same country",
    "size_regions": "Size of the regions",
    "size_countries": "Size of their countries",
    "sectoral": "Sectoral similarity",
}
GROUPS = {
    "Central": ("AT", "BE", "DE", "FR", "LU", "NL", "CH", "LI"),
    "Nordic": ("DK", "FI", "NO", "SE", "IS"),
    "Mediterranean": ("EL", "ES", "IT", "PT", "CY", "MT", "TR"),
    "British Isles": ("IE", "UK"),
}
"""The paper's groups, with their neighbours added. All other countries are one eastern group."""
NO_SECTORS, NO_REGRESSIONS = "There are no sectoral results.", "There are no regressions."
"""How the notes begin that explain a missing table."""

_REPORTED = slice(None, None, smoothing.STEPS // 100)
TAIL = 0.01
"""A regression curve leaves out this share of the pairs at each end, where it rests on few."""


def sector_tables(data: Dataset, network: Network, notes: list[str]) -> dict[str, pd.DataFrame]:
    """The tables of section 4. Without employment, only the regressions on the other terms."""
    shares = _employment_shares(data, network, notes)
    usable = network.observed if shares is None else network.observed & ~np.isnan(shares[..., 0])
    years = _years(network, usable)
    if not years:
        notes.append(f"{NO_REGRESSIONS} They need {FEWEST_REGIONS} regions in one year.")
        return {}
    terms = [term for term in TERMS if shares is not None or term != "sectoral"]
    pooled, yearly = _regressions(network, shares, usable, terms)
    tables = {"regression": pooled, "yearly_regressions": yearly}
    if idle := [
        TERMS[term].lower() for term in terms if term not in set(tables["regression"].term)
    ]:
        notes.append(f"Left out of the regressions, for adding nothing here: {listing(idle)}.")
    if shares is None:
        return tables
    notes.append(
        f"The regressions and sectoral results cover the {usable[years].any(axis=0).sum()} regions "
        f"and the years ({listing(spans(network.years[years]))}) with employment by sector."
    )
    samples = {}
    for t in years:
        a, b, y = _pairs(network, usable[t], t)
        for sector, alike in similarities(shares[t, a], shares[t, b]).items():
            samples[str(network.years[t]), sector] = smoothing.bin_sample(alike, y)
    return tables | _curves(samples)


def border_tables(network: Network) -> dict[str, pd.DataFrame]:
    """The regressions without sectoral similarity, and so on every year and region.

    Employment by sector starts late, and the paper's border effect lies in the 1990s.
    """
    if not _years(network, network.observed):
        return {}
    terms = [term for term in TERMS if term != "sectoral"]
    pooled, yearly = _regressions(network, None, network.observed, terms)
    return {"border_regression": pooled, "yearly_border_regressions": yearly}


def overall_similarity(a: Floats, b: Floats) -> Floats:
    """Equation 20, from two arrays of pairs x sectors' employment shares."""
    return np.asarray(1 - np.abs(a - b).sum(axis=1) / 2)


def similarities(a: Floats, b: Floats) -> dict[str, Floats]:
    """Overall, and by sector (equation 24). Two regions that both lack a sector are alike in it."""
    by_sector = 1 - np.abs(a - b) / np.maximum(a + b, 1e-300)
    return {OVERALL: overall_similarity(a, b), **dict(zip(SECTORS, by_sector.T, strict=True))}


class _Design:
    """The regressors of equation 21. As in the paper, the three dummies do not vary over time."""

    def __init__(self, network: Network, shares: Floats | None, last_year: int) -> None:
        codes = network.regions.str[:2]
        group_of = {code: name for name, members in GROUPS.items() for code in members}
        self.country = pd.factorize(codes)[0]
        self.group = pd.factorize(codes.map(lambda code: group_of.get(code, "Eastern")))[0]
        self.euro = np.array([countries.ENTRY_YEAR.get(c, np.inf) <= last_year for c in codes])
        self.weights, self.shares = network.weights, shares

    def regressors(self, t: int, a: Integers, b: Integers) -> Floats:
        own = self.weights[t]
        national = np.bincount(self.country, own)[self.country]
        columns = [
            self.euro[a] & self.euro[b],
            self.group[a] == self.group[b],
            self.country[a] == self.country[b],
            own[a] + own[b],
            national[a] + national[b],
        ]
        if self.shares is not None:
            columns.append(overall_similarity(self.shares[t, a], self.shares[t, b]))
        return np.array(columns, float).T


def _years(network: Network, usable: Booleans) -> list[int]:
    """The numbers of the years with enough regions for a regression."""
    return [
        t
        for t in range(len(network.years))
        if np.count_nonzero(np.bincount(np.concatenate(_pairs(network, usable[t], t)[:2])))
        >= FEWEST_REGIONS
    ]


def _regressions(
    network: Network, shares: Floats | None, usable: Booleans, terms: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Equation 21, over all years, and equation 22, year by year."""
    years = _years(network, usable)
    design = _Design(network, shares, network.years[years[-1]])

    def sections() -> Iterator[CrossSection]:
        for t in years:
            a, b, y = _pairs(network, usable[t], t)
            yield CrossSection(a, b, y, design.regressors(t, a, b))

    yearly = {
        str(network.years[t]): regress([section].copy, terms)
        for t, section in zip(years, sections(), strict=True)
    }
    return regress(sections, terms), pd.concat(yearly, names=["period"]).reset_index("period")


def _pairs(network: Network, usable: Booleans, t: int) -> tuple[Integers, Integers, Floats]:
    a, b, y = network.in_year(t)
    both = usable[a] & usable[b]
    return a[both], b[both], y[both]


def _employment_shares(data: Dataset, network: Network, notes: list[str]) -> Floats | None:
    """Years x regions x sectors; NaN where a sector is missing or negative."""
    try:
        frames = [by_year(data, series) for series in EMPLOYMENT]
    except DataError as error:
        notes.append(f"{NO_SECTORS} {error}")
        return None
    jobs = np.stack([f.reindex(network.years, columns=network.regions) for f in frames], axis=2)
    total = jobs.sum(axis=2, keepdims=True)
    sound = (jobs >= 0).all(axis=2, keepdims=True) & (total > 0)
    if sound.sum(axis=1).max() < FEWEST_REGIONS:
        notes.append(
            f"{NO_SECTORS} Fewer than {FEWEST_REGIONS} of these regions have "
            "employment by sector in these years."
        )
        return None
    return np.asarray(jobs / np.where(sound, total, np.nan))


def _curves(samples: dict[tuple[str, str], smoothing.Binned]) -> dict[str, pd.DataFrame]:
    """Mean similarities, their densities, and the kernel regressions (equations 23 and 25)."""
    binned = smoothing.Binned(*np.stack(list(samples.values()), axis=1))
    keys = pd.DataFrame(samples.keys(), columns=["period", "sector"])
    pairs, grid = binned.counts.sum(axis=1), smoothing.GRID[_REPORTED].round(2)
    below = (binned.counts.cumsum(axis=1) / pairs[:, None])[:, _REPORTED]
    above = 1 - below + (binned.counts / pairs[:, None])[:, _REPORTED]
    inside = ((below >= TAIL) & (above >= TAIL)).ravel()
    long = keys.loc[keys.index.repeat(len(grid))].assign(similarity=np.tile(grid, len(keys)))

    curves = []
    for estimator in smoothing.ESTIMATORS:
        bandwidths = smoothing.choose_bandwidths(binned, estimator)
        expected = smoothing.expectations(binned, bandwidths, estimator)[:, _REPORTED]
        curve = long.assign(
            estimator=estimator,
            expected=expected.ravel(),
            difference=(expected - (binned.sums.sum(axis=1) / pairs)[:, None]).ravel(),
            bandwidth=bandwidths.repeat(len(grid)),
        )
        curves.append(curve[inside])
    densities = [smoothing.density(counts)[_REPORTED] for counts in binned.counts]
    return {
        "similarity": keys.assign(
            similarity=binned.counts @ smoothing.GRID / pairs, pairs=pairs.astype(int)
        ),
        "similarity_density": long.assign(density=np.concatenate(densities)),
        "kernel_regressions": pd.concat(curves),
    }
