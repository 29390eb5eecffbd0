"""A scenario as an address holds it, and what it means for one country and quarter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self
from urllib.parse import unquote

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from dashboard.models.growth import words
from engine import SettingsError, countries, periods
from engine.growth.country import UTMOST_LEVEL, CountryModel
from engine.numerics.jit import Floats
from engine.numerics.skew_t import SkewT
from engine.settings import Options, PeriodText, option

STRESSES = {"joint": "Joint", "macro": "Macro only", "financial": "Financial only"}
OVERRIDES = ("shocks", "outcome", "replay")
MOST_COMPARED = 3


class Scenario(Options):
    """The worst case at a severity, unless shocks, an outcome or a replay take its place.

    These fields are also what a named scenario keeps (assets/scenarios.js).
    """

    stress: str = option("joint", "Factors under stress", max_length=40)
    severity: float = option(95.0, "Severity", ge=0, lt=100)
    shocks: tuple[Annotated[float, Field(ge=-100, le=100)], ...] = option((), "Shocks")
    outcome: float | None = option(None, "Outcome to reach", ge=-100, le=100)
    replay: PeriodText | None = option(None, "Replay")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(getattr(self, name) not in (None, ()) for name in OVERRIDES) > 1:
            raise ValueError("a scenario has shocks, an outcome or a replay, not several of them")
        return self


def read_named(item: str) -> tuple[str, Scenario]:
    """One item of the parameter `compare`: `Name~severity:99;stress:macro`."""
    name, mark, parameters = item.rpartition("~")
    if not mark or not name.strip():
        raise ValueError(f"{item[:40]!r} is not a named scenario, such as Severe~severity:99")
    pairs = [pair.partition(":") for pair in parameters.split(";") if pair]
    values = {key: text.replace("_", ",") if key == "shocks" else text for key, _, text in pairs}
    try:
        return unquote(name)[:60], Scenario(**values)
    except SettingsError as error:
        raise ValueError(f"in {unquote(name)[:60]!r}, {words.in_sentence(str(error))}") from None


@dataclass(frozen=True)
class StressTest:
    """A scenario put to one country, from one quarter, and judged at one horizon and quantile."""

    model: CountryModel
    origin: int
    horizon: int
    quantile: float
    shock: Floats
    label: str
    """The scenario in a few words, to follow 'under'."""
    level: float
    """Its severity."""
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

    @cached_property
    def at_risk(self) -> tuple[float, float]:
        """Growth-at-risk and growth-in-stress."""
        normal, stressed = (float(density.quantile(self.quantile)) for density in self.pair)
        return normal, stressed

    def rarity(self) -> str:
        """How improbable the scenario's conditions are, in a sentence."""
        count, probability = self.model.rarity(self.origin, self.shock)
        return (
            f"{count or 'None'} of {len(self.model.quarters)} past quarters had conditions this "
            f"unusual; a normal distribution would give {words.odds(probability)}."
        )


def put(
    scenario: Scenario, model: CountryModel, origin: int, horizon: int, quantile: float
) -> StressTest:
    """Work out the shock that a scenario stands for."""
    names, verdict = model.factor_names, ""
    if scenario.shocks:
        if len(scenario.shocks) != len(names):
            raise SettingsError(
                f"The scenario moves {len(scenario.shocks)} factors, but this estimate has "
                f"{len(names)}. Choose a preset, or restore the numbers of factors."
            )
        shock, label = np.array(scenario.shocks), "the factors set by hand"
        level = model.severity(shock)
    elif scenario.replay:
        shock = model.replay(scenario.replay, origin)
        quarter = model.quarters[model.origin(scenario.replay)]
        label, level = f"the conditions of {periods.in_words(quarter)}", model.severity(shock)
    else:
        if scenario.outcome is None:
            level, reached = scenario.severity / 100, True
            shock = model.worst_case(level, scenario.stress, horizon, quantile)
        else:
            found = model.reverse(scenario.outcome, scenario.stress, origin, horizon, quantile)
            shock, level, reached = found
        label = f"{stress_words(scenario.stress, names)} at {words.severity(level)} severity"
        if scenario.outcome is not None:
            verdict = _verdict(scenario.outcome, reached, bool(shock.any()), label)
    return StressTest(model, origin, horizon, quantile, shock, label, level, verdict)


def stress_words(stress: str, names: tuple[str, ...]) -> str:
    """'joint stress', 'national financial stress'."""
    if stress in STRESSES:
        return f"{stress} stress"
    return f"{words.in_sentence(words.factor_words(names)[stress])} stress"


def _verdict(outcome: float, reached: bool, shocked: bool, label: str) -> str:
    goal = words.growth(outcome)
    if not reached:
        return (
            f"No scenario of this kind takes that figure to {goal}, even at "
            f"{100 * UTMOST_LEVEL:g}% severity; the closest is shown."
        )
    if not shocked:
        return f"It takes no stress to reach {goal}: that is within normal risk."
    return f"The mildest scenario that takes that figure to {goal} is {label}."
