"""The estimated outlook. Scenarios are worked out from it on request, without re-estimation."""

from dataclasses import fields
from functools import cached_property

import pandas as pd

from engine import periods, result
from engine.numerics.jit import Floats
from engine.outlook.forecaster import Forecaster
from engine.outlook.sample import GDP, LAGS, SENTIMENT, Monthly
from engine.outlook.scenarios import Simulator
from engine.outlook.settings import Settings


class Result(result.Result[Settings]):
    """Tables and scenarios; docs/models/outlook.md lists their columns."""

    model = "outlook"
    inputs = (GDP, *LAGS)
    essential = (SENTIMENT,)
    uses_draws = False

    def scenario(
        self, sentiment: float = 0.0, shares: float = 0.0, *, geo: str | None = None
    ) -> pd.DataFrame:
        """The change in the outlook if, over three months, sentiment moves by so many points and
        share prices by so many percent: in every member, or in `geo` alone."""
        table = self._simulator.changes(self._simulator.steady(sentiment, shares, geo))
        return table[table["geo"].isin(self.diagnostics["places"])].reset_index(drop=True)

    @cached_property
    def _simulator(self) -> Simulator:
        def stored(kind: type[Forecaster | Monthly]) -> dict[str, Floats]:
            return {field.name: self.arrays[field.name] for field in fields(kind)}

        return Simulator(
            Forecaster(**stored(Forecaster)),
            Monthly(**stored(Monthly)),
            self.diagnostics["months"],
            tuple(self.diagnostics["pooled"]),
            periods.parse(self.diagnostics["origin"]),
            self.arrays["published"],
        )
