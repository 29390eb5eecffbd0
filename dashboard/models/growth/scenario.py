"""A scenario as an address holds it, and what it means for one country and quarter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from dashboard.charts import wording
from dashboard.charts.forecasts import growth
from dashboard.models.growth import words
from engine import SettingsError, countries, periods
from engine.data.transforms import percent
from engine.findings import Finding
from engine.growth import Result
from engine.growth.country import UTMOST_LEVEL, CountryModel
from engine.growth.findings import stress_findings
from engine.growth.result import model_of
from engine.numerics.jit import Floats
from engine.numerics.skew_t import SkewT
from engine.settings import Options, PeriodText, option

STRESSES = {"joint": "Joint", "macro": "Macro only", "financial": "Financial only"}
OVERRIDES = ("shocks", "outcome", "replay")


class Scenario(Options):
    """The worst case at a severity, unless shocks, an outcome or a replay take its place.

    These fields are also what a named scenario keeps (assets/scenarios.js).
    """

    stress: str = option("joint", "Factors under stress", max_length=40)
    severity: float = option(95.0, "Severity", ge=0, lt=100)
    shocks: tuple[Annotated[float, Field(ge=-100, le=100)], ...] = option((), "Shocks")
    outcome: float | None = option(None, "Outcome to reach", gt=-100, le=100)
    replay: PeriodText | None = option(None, "Replay")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(getattr(self, name) not in (None, ()) for name in OVERRIDES) > 1:
            raise ValueError("a scenario has shocks, an outcome or a replay, not several of them")
        return self


@dataclass(frozen=True)
class StressTest:
    """A scenario put to one country, from one quarter, and judged at one horizon and quantile."""

    result: Result
    model: CountryModel
    origin: int
    horizon: int
    quantile: float
    shock: Floats
    label: str
    """The scenario in a few words, to follow 'under'."""
    level: float | None = None
    """The severity of a worst case."""
    verdict: str = ""
    """What reverse stress found."""

    @property
    def country(self) -> str:
        """The country's name."""
        return countries.name(self.model.geo)

    @property
    def target(self) -> pd.Period:
        """The quarter forecast."""
        return self.model.quarters[self.origin] + self.horizon

    @property
    def when(self) -> str:
        """The quarter forecast, in words."""
        return periods.in_words(self.target)

    @property
    def tail(self) -> str:
        """The quantile at risk: '5%'."""
        return f"{100 * self.quantile:g}%"

    @cached_property
    def outcome(self) -> float | None:
        """Growth in the quarter forecast, if it is published."""
        value = self.model.published[self.target]
        return None if np.isnan(value) else float(percent(value))

    @cached_property
    def factor_words(self) -> dict[str, str]:
        """The factors' names."""
        return words.factor_words(self.result, self.model.geo)

    @cached_property
    def findings(self) -> dict[str, Finding]:
        """By name."""
        model, horizon, quantile = self.model, self.horizon, self.quantile
        noise = 0.0 if self.level is None else model.noise(self.shock, horizon, quantile)
        found = stress_findings(
            self.result, model, self.origin, horizon, quantile, self.shock, noise
        )
        return {each.name: each for each in found}

    @cached_property
    def normal(self) -> SkewT:
        """The density at each horizon without the scenario."""
        return self.model.normal[:, self.origin]

    @cached_property
    def stressed(self) -> SkewT:
        """The density at each horizon with it."""
        return self.model.fan(self.origin, self.shock)

    @cached_property
    def pair(self) -> tuple[SkewT, SkewT]:
        """The normal and the stressed density at the chosen horizon."""
        return self.normal[self.horizon - 1], self.stressed[self.horizon - 1]

    @property
    def at_risk(self) -> tuple[float, float]:
        """Growth-at-risk and growth-in-stress, in percent."""
        return self.findings["gar"].value, self.findings["gis"].value

    def rarity(self) -> str:
        """How improbable the scenario's conditions are, in a sentence."""
        count, probability = self.model.rarity(self.origin, self.shock)
        return (
            f"{count or 'None'} of {len(self.model.quarters)} past quarters had conditions this "
            f"unusual; a normal distribution would give {words.odds(probability)}."
        )


def stress_test(
    scenario: Scenario, result: Result, geo: str, start: str | None, horizon: int, quantile: float
) -> StressTest:
    """Work out the shock that a scenario stands for."""
    model = model_of(result, geo)
    origin, level, verdict = model.origin(start), None, ""
    if scenario.shocks:
        if len(scenario.shocks) != len(model.factor_names):
            raise SettingsError(
                f"The scenario moves {wording.counted(len(scenario.shocks), 'factor')}, but this "
                f"estimate has {len(model.factor_names)}. Choose a preset, or restore the numbers "
                "of factors."
            )
        shock, label = np.array(scenario.shocks), "the factors set by hand"
    elif scenario.replay:
        shock = model.replay(scenario.replay, origin)
        quarter = model.quarters[model.origin(scenario.replay)]
        label = f"the conditions of {periods.in_words(quarter)}"
    elif scenario.outcome is None:
        level = scenario.severity / 100
        shock = model.worst_case(level, scenario.stress, horizon, quantile)
        label = _stress_words(scenario.stress, level, result, geo)
    else:
        goal = 100 * float(np.log1p(scenario.outcome / 100))
        shock, level, reached = model.reverse(goal, scenario.stress, origin, horizon, quantile)
        label = _stress_words(scenario.stress, level, result, geo)
        verdict = _verdict(scenario.outcome, reached, bool(shock.any()), label)
    return StressTest(result, model, origin, horizon, quantile, shock, label, level, verdict)


def _stress_words(stress: str, level: float, result: Result, geo: str) -> str:
    """'joint stress at 95% severity', 'stress on national confidence at 95% severity'."""
    kind = f"{stress} stress"
    if stress not in STRESSES:
        kind = f"stress on {wording.lower(words.factor_words(result, geo)[stress])}"
    return f"{kind} at {words.severity(level)} severity"


def _verdict(outcome: float, reached: bool, shocked: bool, label: str) -> str:
    goal = growth(outcome)
    if not reached:
        return (
            f"No scenario of this kind takes that figure to {goal}, even at "
            f"{100 * UTMOST_LEVEL:g}% severity; the closest is shown."
        )
    if not shocked:
        return f"It takes no stress to reach {goal}: that is within normal risk."
    return f"The mildest scenario that takes that figure to {goal} is {label}."
