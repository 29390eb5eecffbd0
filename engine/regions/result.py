"""Every pair's synchronisation, and the ways to look at it."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import countries, result
from engine.errors import SettingsError
from engine.numerics.jit import Integers
from engine.regions.inputs import GDP
from engine.regions.network import EUROPE, STRONG_LINK, Network
from engine.regions.sampler import PARTS
from engine.regions.sectors import EMPLOYMENT
from engine.regions.settings import Settings


class Result(result.Result[Settings]):
    """Tables: findings, regions, synchronisation, cohesion, conduits, pairs, scale, left_out; where
    the data allow, regression, yearly_regressions, border_regression, yearly_border_regressions,
    similarity, similarity_density and kernel_regressions.

    A place is a region's NUTS2 code or a country's code. Years are integers here, text in tables.
    """

    model = "regions"
    inputs = (GDP, *EMPLOYMENT, "nuts2")

    @property
    def years(self) -> pd.Index:
        """The years of the sample."""
        return pd.Index(self.arrays["years"], name="year")

    @cached_property
    def names(self) -> dict[str, str]:
        """The name of each place that can be looked at: countries first, then regions."""
        regions = self.tables["regions"]
        wholes = {code: countries.name(code) for code in regions["country"]}
        return wholes | dict(zip(regions["geo"], regions["name"], strict=True))

    def synchronisation(self, place: str = EUROPE) -> pd.DataFrame:
        """Years x regions: each region's synchronisation with a place, or with all other regions.

        It is the weight on one shared cycle against two, and 0.5 is no evidence either way. The
        table `scale` has what a perfect partner scores. NaN where either side has no usable data.
        """
        if place == EUROPE:
            return self._with_europe.copy()
        number, count = self._number(place), len(self._regions)
        pairs = self._pair_numbers[number, :count]
        observed = self.arrays["observed"]
        known = (pairs >= 0) & observed[:, :count] & observed[:, [number]]
        values = np.where(known, self.arrays["mean"][:, pairs].astype(float), np.nan)
        return pd.DataFrame(values, self.years, self._regions)

    def pair(self, place: str, other: str) -> pd.DataFrame:
        """Years x (mean, lower, median, upper): a pair's synchronisation, and its quartiles."""
        a, b = self._number(place), self._number(other)
        if (pair := self._pair_numbers[a, b]) < 0:
            reason = (
                "they are the same place"
                if a == b
                else "a pair needs at least one region"
                if min(a, b) >= len(self._regions)
                else f"they have fewer than {self.settings.fewest_years} years in common"
            )
            raise SettingsError(
                f"{self.names[place]} and {self.names[other]} are not a pair: {reason}."
            )
        path = np.column_stack(
            [self.arrays["mean"][:, pair], self.arrays["quartiles"][pair].T / PARTS]
        )
        path[~self.arrays["observed"][:, [a, b]].all(axis=1)] = np.nan
        return pd.DataFrame(path, self.years, ["mean", "lower", "median", "upper"])

    def correlation(self, place: str) -> pd.Series:
        """By region: the plain correlation of its growth with a place's, in their common years."""
        return self._by_partner(place, self.tables["pairs"]["correlation"].to_numpy())

    def noise(self, place: str, weights: pd.Series | None = None) -> pd.Series:
        """By region: how far another seed would move its synchronisation, as a standard deviation.

        With Europe, that is a mean over the other regions, which may have `weights`.
        """
        if place != EUROPE:
            return self._by_partner(place, self.arrays["noise"])
        count = len(self._regions)
        pairs = self._pair_numbers[:count, :count]
        sizes = np.where(pairs >= 0, 1.0 if weights is None else weights.reindex(self._regions), 0)
        sizes = pd.DataFrame(sizes, self._regions)
        return ((sizes * self.arrays["noise"][pairs]) ** 2).sum(axis=1) ** 0.5 / sizes.sum(axis=1)

    def links(self, year: int, threshold: float = STRONG_LINK) -> pd.DataFrame:
        """A year's size-weighted links from `threshold` up, strongest first: geo, other, link."""
        if year not in self.years:
            raise SettingsError(
                f"{year} is outside the sample, {self.years[0]} to {self.years[-1]}."
            )
        a, b, links = self._network.links(self.years.get_loc(year))
        strong = np.flatnonzero(links >= threshold)
        strong = strong[np.argsort(-links[strong], kind="stable")]
        regions = self._regions
        return pd.DataFrame(
            {"geo": regions[a[strong]], "other": regions[b[strong]], "link": links[strong]}
        )

    @cached_property
    def _regions(self) -> pd.Index:
        return pd.Index(self.tables["regions"]["geo"])

    @cached_property
    def _with_europe(self) -> pd.DataFrame:
        rows = self.tables["synchronisation"]
        frame = rows.pivot(index="period", columns="geo", values="synchronisation")
        return frame.rename(int).reindex(self.years, columns=self._regions)

    @cached_property
    def _pair_numbers(self) -> Integers:
        """Places x places: where a pair is in the arrays, or −1."""
        a, b = self.arrays["pairs"]
        numbers = np.full((len(self.arrays["places"]),) * 2, -1)
        numbers[a, b] = numbers[b, a] = np.arange(len(a))
        return numbers

    @cached_property
    def _network(self) -> Network:
        return Network.from_arrays(self.arrays)

    def _by_partner(self, place: str, by_pair: NDArray[Any]) -> pd.Series:
        pairs = self._pair_numbers[self._number(place), : len(self._regions)]
        return pd.Series(np.where(pairs >= 0, by_pair[pairs], np.nan), self._regions, float)

    def _number(self, place: str) -> int:
        """A country of one region is that region."""
        if place not in self.names:
            faults = self.tables["left_out"]
            reasons = faults.loc[faults["geo"] == place, "reason"]
            why = f" {reasons.iloc[0]}." if len(reasons) else ""
            if place in countries.NAMES:
                country = countries.in_sentence(place)
                raise SettingsError(f"This estimate has no region of {country}.{why}")
            raise SettingsError(
                f"There is no region or country {place[:40]!r} in this estimate.{why}"
            )
        places = self.arrays["places"]
        exact = np.flatnonzero(places == place)
        return int(exact[0] if len(exact) else np.strings.startswith(places, place).argmax())
