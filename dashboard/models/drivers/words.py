"""Names, units and colours that the Drivers charts share."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.charts.colours import SECONDARY, Role, category
from dashboard.charts.wording import sample_of
from dashboard.models.divergence.indicators import subject as divergence_in
from engine import periods
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.drivers import Result
from engine.drivers.decompositions import BASELINE
from engine.drivers.factors import factor_name
from engine.drivers.system import OWN, own_shock_name
from engine.drivers.variables import VARIABLES, in_sentence
from engine.wording import listing, number

OWN_SHOCKS, SPILLOVERS, START = "Own shocks", "Spillovers", "Starting conditions"
MAIN_VARIABLES = ("g", "u", "pi", "rw", "ro", "fb", "mk", "nc")

_OTHER_ROLES = {OWN_SHOCKS: SECONDARY, SPILLOVERS: category(7), START: "financial_stress"}


class Contents(NamedTuple):
    """What an estimate holds, in the forms that every chart needs."""

    variables: dict[str, list[str]]
    """Those with responses, by kind: divergence, macro, factor."""
    observed: list[str]
    """The macro variables, unstable ones too."""
    roles: dict[str, Role]
    """By a shock's name."""
    blocks: dict[str, str]
    mentions: dict[str, str]
    """By a shock's name: how a sentence refers to it."""
    sample: str
    caveat: str


@lru_cache(maxsize=2)
def contents(result: Result) -> Contents:
    """Worked out once for a result, so that sliders do not pay for it."""
    shocks = list(result.tables["shocks"].itertuples())
    variables = result.tables["variables"]
    kinds = variables[variables["stable"]].groupby("kind", sort=False)["variable"]
    roles = {shock.name: category(place) for place, shock in enumerate(shocks)}
    mentions = {OWN_SHOCKS: "its own shocks", SPILLOVERS: "spillovers from other dimensions"}
    for shock in shocks:
        if shock.standing == "unnamed":
            moves = f" (which moves {shock.moves})" if shock.moves else ""
            mentions[shock.name] = f"the unnamed {shock.name.lower()}{moves}"
        else:
            name, _, doubt = shock.name.lower().partition(" (")
            mentions[shock.name] = f"the {name} shock" + " (a tentative name)" * bool(doubt)
    unnamed = any(shock.standing == "unnamed" for shock in shocks)
    ends = periods.index([result.diagnostics["start"], result.diagnostics["end"]])
    return Contents(
        {"macro": []} | {kind: list(codes) for kind, codes in kinds},
        list(variables.loc[variables["kind"] == "macro", "variable"]),
        roles | _OTHER_ROLES,
        {shock.shock: shock.block for shock in shocks},
        mentions | {START: "the fading of the starting conditions"},
        sample_of(ends),
        "A numbered shock's responses earn none of the paper's names." * unnamed,
    )


def name(variable: str) -> str:
    """'Inflation', 'Divergence: inflation', 'Trend factor 1'."""
    if variable in VARIABLES:
        return VARIABLES[variable].name
    if variable == OVERALL:
        return "Overall divergence"
    if variable in INDICATOR_NAMES:
        return f"Divergence: {INDICATOR_NAMES[variable].lower()}"
    return factor_name(variable)


def names(variables: Iterable[str]) -> dict[str, str]:
    """By code."""
    return {variable: name(variable) for variable in variables}


def subject(variable: str) -> str:
    """A variable within a sentence."""
    if variable in VARIABLES:
        return in_sentence(variable)
    return divergence_in(variable) if variable in INDICATOR_NAMES else name(variable).lower()


def unit_of_change(variable: str) -> str:
    """What a difference in a variable is measured in."""
    if variable in VARIABLES:
        in_percent = VARIABLES[variable].unit.startswith(("%", "percentage"))
        return "percentage points" if in_percent else "index points"
    if variable in INDICATOR_NAMES:
        return "index points" if variable in (OVERALL, "fd") else "percentage points"
    return "standard deviations"


def units_of_change(variables: Iterable[str]) -> str:
    """'percentage points (overall divergence: index points)'."""
    by_unit: dict[str, list[str]] = {}
    for variable in variables:
        by_unit.setdefault(unit_of_change(variable), []).append(subject(variable))
    usual, *others = sorted(by_unit, key=lambda unit: -len(by_unit[unit]))
    exceptions = "; ".join(f"{listing(by_unit[unit])}: {unit}" for unit in others)
    return f"{usual} ({exceptions})" if others else usual


def shock_name(result: Result, shock: str) -> str:
    """Of a common shock, or of an indicator's own."""
    return result.shocks.get(shock) or own_shock_name(shock)


def mention(result: Result, shock: str) -> str:
    """A shock within a sentence."""
    if shock in result.shocks:
        return contents(result).mentions[result.shocks[shock]]
    return f"a shock to {subject(shock.removeprefix(f'{OWN}_'))} alone"


def gathered(result: Result, parts: pd.DataFrame, variable: str) -> pd.DataFrame:
    """Columns of shocks by name, with the indicators' own gathered into one or two."""

    def heading(shock: str) -> str:
        if shock == BASELINE:
            return START
        own = shock in (OWN, f"{OWN}_{variable}") or variable == OVERALL
        return result.shocks.get(shock) or (OWN_SHOCKS if own else SPILLOVERS)

    headings = np.array([heading(shock) for shock in parts])
    order = [each for each in contents(result).roles if each in headings]
    return pd.DataFrame(parts.to_numpy() @ (headings[:, None] == order), parts.index, order)


def amount(value: float, *, signed: bool = False) -> str:
    """Two significant digits, or as many as the whole part has."""
    size = abs(value)
    decimals = min(4, max(0, 1 - int(np.floor(np.log10(size))))) if size else 0
    return number(value, decimals, signed=signed)
