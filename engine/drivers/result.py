"""The shocks and what they do, ready to plot."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from engine import divergence, periods, result
from engine.drivers.decompositions import HORIZON
from engine.drivers.monte_carlo import quantiles
from engine.drivers.sample import CLOCK
from engine.drivers.settings import Settings
from engine.drivers.variables import SERIES, VARIABLE_NAMES
from engine.errors import SettingsError
from engine.numerics.jit import Floats
from engine.wording import listing

BAND_COLUMNS = pd.Index(["median", "lower", "upper"])
_HORIZONS = pd.RangeIndex(HORIZON + 1, name="horizon")

Found = TypeVar("Found")


class Result(result.Result[Settings]):
    """Tables: irf, irf_unit, fevd, history, shocks, evidence, variance_shares and others."""

    model = "drivers"
    inputs = tuple(dict.fromkeys((*divergence.Result.inputs, *SERIES, CLOCK)))

    @cached_property
    def shocks(self) -> Mapping[str, str]:
        """The common shocks' names by code, the trend shocks first."""
        table = self.tables["shocks"]
        return dict(zip(table["shock"], table["name"], strict=True))

    def shock_code(self, shock: str) -> str:
        """`cycle_budget` also leads to the paper's sixth shock where that is `output_and_jobs`."""
        renamed = shock not in self.shocks and "output_and_jobs" in self.shocks
        return "output_and_jobs" if shock == "cycle_budget" and renamed else shock

    def responses(self, variable: str, shock: str, *, unit: bool = False) -> pd.DataFrame:
        """By horizon, the median and the 90% band, for one standard deviation or a unit shock."""
        by_shock = _find(self._unit_responses if unit else self._responses, variable, "variable")
        band = _find(by_shock, self.shock_code(shock), "shock")
        return pd.DataFrame(band, _HORIZONS, BAND_COLUMNS, copy=True)

    def variance_decomposition(self, variable: str) -> pd.DataFrame:
        """Horizons x shocks: shares of the forecast error variance, which sum to one."""
        shares = _find(self._shares, variable, "variable")
        return pd.DataFrame({shock: rows[:, 0] for shock, rows in shares.items()}, _HORIZONS[1:])

    def history(self, variable: str) -> pd.DataFrame:
        """Months x shocks: contributions, which with `baseline` add up to the series."""
        return _find(self._history, variable, "variable").copy()

    def scenario(
        self, sizes: Mapping[str, float], months: int = 1, variables: Sequence[str] | None = None
    ) -> dict[str, pd.DataFrame]:
        """Each variable's departure from its baseline by horizon, with a 90% band.

        `sizes` gives common shocks in standard deviations; they strike in each of `months` months.
        """
        sizes = {self.shock_code(shock): size for shock, size in sizes.items()}
        for shock, size in sizes.items():
            _find(self.shocks, shock, "common shock")
            if not np.isfinite(size):
                raise SettingsError(
                    f"The size of the shock {shock!r} must be a number, not {size}."
                )
        if months not in range(1, HORIZON + 1):
            raise SettingsError(f"A scenario lasts from 1 to {HORIZON} months, not {months}.")
        weights = np.array([sizes.get(shock, 0) for shock in self.shocks], dtype=np.float32)
        elapsed = np.subtract.outer(np.arange(HORIZON + 1), np.arange(HORIZON + 1))
        repeated = ((elapsed >= 0) & (elapsed < months)).astype(np.float32)
        paths = {}
        for variable in self._history if variables is None else variables:
            _find(self._history, variable, "variable")
            medians = [self._responses[variable][shock][:, 0] for shock in self.shocks]
            band = quantiles(repeated @ (weights @ self.arrays[f"draws_{variable}"]))
            # The path adds up the published medians; the kept draws only give its uncertainty.
            band += (repeated @ (weights @ np.array(medians)) - band[:, 0])[:, None]
            paths[variable] = pd.DataFrame(band, _HORIZONS, BAND_COLUMNS)
        return paths

    @cached_property
    def _responses(self) -> dict[str, dict[str, Floats]]:
        return _by_variable_and_shock(self.tables["irf"], list(BAND_COLUMNS), HORIZON + 1)

    @cached_property
    def _unit_responses(self) -> dict[str, dict[str, Floats]]:
        return _by_variable_and_shock(self.tables["irf_unit"], list(BAND_COLUMNS), HORIZON + 1)

    @cached_property
    def _shares(self) -> dict[str, dict[str, Floats]]:
        return _by_variable_and_shock(self.tables["fevd"], ["share"], HORIZON)

    @cached_property
    def _history(self) -> dict[str, pd.DataFrame]:
        table = self.tables["history"]
        months = periods.index(table["period"].unique())
        nested = _by_variable_and_shock(table, ["contribution"], len(months))
        return {
            variable: pd.DataFrame(np.hstack(list(parts.values())), months, list(parts))
            for variable, parts in nested.items()
        }


def _by_variable_and_shock(
    table: pd.DataFrame, columns: list[str], rows: int
) -> dict[str, dict[str, Floats]]:
    """A table in which each variable and shock has a run of so many rows, as arrays."""
    runs = table[columns].to_numpy().reshape(-1, rows, len(columns))
    nested: dict[str, dict[str, Floats]] = {}
    for variable, shock, run in zip(
        table["variable"].iloc[::rows], table["shock"].iloc[::rows], runs, strict=True
    ):
        nested.setdefault(variable, {})[shock] = run
    return nested


def _find(found: Mapping[str, Found], code: str, kind: str) -> Found:
    if code in found:
        return found[code]
    if code in VARIABLE_NAMES and kind == "variable":
        raise SettingsError(
            f"{VARIABLE_NAMES[code]} ({code}) has no responses in this estimate: it is left out, "
            "or unstable."
        )
    raise SettingsError(
        f"This estimate has no {kind} {code[:40]!r}. Choose from {listing(list(found))}."
    )
