"""What the pairs add up to: each region against the rest, cohesion, and size-weighted links."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.numerics.jit import Booleans, Floats, Integers

EUROPE = "Europe"
STRONG_LINK = 0.25
"""The paper's threshold for the links of its figure 6."""


@dataclass(frozen=True)
class Network:
    """The pairs of regions, year by year. `a` and `b` number the `regions`."""

    regions: pd.Index
    years: pd.Index
    a: Integers
    b: Integers
    synchronisation: NDArray[np.float16]
    """Years x pairs. Through a gap it carries on, so that averages keep their members."""
    noise: NDArray[np.float32]
    """By pair: how far another seed would move it, as a standard deviation."""
    observed: Booleans
    """Years x regions: whether the region's own growth was used."""
    weights: Floats
    """Years x regions: shares in their joint GDP."""

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        """The regions' part of a result's arrays, without the countries as wholes."""
        count = arrays["weights"].shape[1]
        a, b = arrays["pairs"].astype(np.int64)
        regional = b < count
        return cls(
            regions=pd.Index(arrays["places"][:count]),
            years=pd.Index(arrays["years"]),
            a=a[regional],
            b=b[regional],
            synchronisation=arrays["mean"].compress(regional, axis=1),
            noise=arrays["noise"][regional],
            observed=arrays["observed"][:, :count],
            weights=arrays["weights"],
        )

    def in_year(self, t: int) -> tuple[Integers, Integers, Floats]:
        """The pairs that have a value in the year numbered `t`, and those values."""
        values = self.synchronisation[t].astype(float)
        known = ~np.isnan(values)
        return self.a[known], self.b[known], values[known]

    def links(self, t: int) -> tuple[Integers, Integers, Floats]:
        """The same, weighted by both regions' sizes and scaled to run from 0 to 1 (equation 19)."""
        a, b, weighted = self._weighted(t)
        low, high = self._link_range
        return a, b, (weighted - low) / (high - low or 1)

    def by_region(self) -> pd.DataFrame:
        """Each region's mean synchronisation with the others (equation 16), and its links."""
        rows = []
        for t, year in enumerate(self.years):
            a, b, values = self.in_year(t)
            links = self.links(t)[2]
            partners = self._sums(a, b, np.ones(len(a)))
            frame = {
                "geo": self.regions,
                "period": str(year),
                "synchronisation": self._sums(a, b, values) / partners.clip(1),
                "weight": self.weights[t],
                "link_strength": self._sums(a, b, links),
                "strong_links": self._sums(a, b, links >= STRONG_LINK).astype(int),
            }
            rows.append(pd.DataFrame(frame)[self.observed[t] & (partners > 0)])
        return pd.concat(rows).sort_values(["geo", "period"])

    def cohesion(self) -> pd.DataFrame:
        """GDP-weighted means over all pairs (equation 17) and within each country (18).

        `same_regions` uses only the pairs that run through the whole sample, so that regions
        joining the data cannot move it. `noise` is how far another seed would move `cohesion`.
        """
        country = self.regions.str[:2].to_numpy()
        within = np.where(country[self.a] == country[self.b], country[self.a], "")
        members = {EUROPE: np.arange(len(self.a))} | {
            code: np.flatnonzero(within == code) for code in sorted(set(within) - {""})
        }
        throughout = ~np.isnan(self.synchronisation[0] + self.synchronisation[-1])
        rows = []
        for geo, pairs in members.items():
            a, b, constant = self.a[pairs], self.b[pairs], throughout[pairs]
            for t, year in enumerate(self.years):
                values = self.synchronisation[t, pairs].astype(float)
                sizes, known = self.weights[t, a] * self.weights[t, b], ~np.isnan(values)
                if (known & self.observed[t, a] & self.observed[t, b]).any():
                    means = [
                        np.average(values[used], weights=sizes[used]) if used.any() else np.nan
                        for used in (known, constant)
                    ]
                    count = np.count_nonzero(self._sums(a, b, known))
                    noise = np.linalg.norm((sizes * self.noise[pairs])[known]) / sizes[known].sum()
                    rows.append((geo, str(year), *means, count, noise))
        columns = ["geo", "period", "cohesion", "same_regions", "regions", "noise"]
        return pd.DataFrame(rows, columns=columns)

    def _weighted(self, t: int) -> tuple[Integers, Integers, Floats]:
        a, b, values = self.in_year(t)
        return a, b, self.weights[t, a] * self.weights[t, b] * values

    @cached_property
    def _link_range(self) -> tuple[float, float]:
        yearly = (self._weighted(t)[2] for t in range(len(self.years)))
        ends = np.array([(values.min(), values.max()) for values in yearly if len(values)])
        return float(ends.min()), float(ends.max())

    def _sums(self, a: Integers, b: Integers, values: Floats | Booleans) -> Floats:
        size = len(self.regions)
        return np.asarray(np.bincount(a, values, size) + np.bincount(b, values, size), float)
