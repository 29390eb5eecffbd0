"""Names, units and colours that the Drivers charts share."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.charts.colours import SECONDARY, Role, category
from dashboard.charts.wording import capital, sample_of
from dashboard.models.divergence.words import CAVEATS as DIVERGENCE_CAVEATS
from dashboard.models.divergence.words import subject as divergence_in
from engine import periods
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.drivers import Result
from engine.drivers.decompositions import BASELINE
from engine.drivers.factors import BLOCKS, factor_name
from engine.drivers.findings import unit_of_change
from engine.drivers.system import OWN, own_shock_name
from engine.drivers.variables import VARIABLES, in_sentence
from engine.wording import listing, number

OWN_SHOCKS, SPILLOVERS, START = "Own shocks", "Spillovers", "Starting conditions"
UNEXPLAINED = "No named cause"
CAVEATS = {
    "tentative": "a tentative name rests on uncertain responses, or often fails in re-runs",
    "unnamed": "the shock has no name, as it fits no known pattern for long",
    "cancelling": "large pushes cancel out, so their sizes are uncertain",
    "dimensions": DIVERGENCE_CAVEATS["dimensions"],
}
_NUMBERED = "A numbered shock has earned no name, and should not be quoted."
MAIN_VARIABLES = ("g", "u", "pi", "rw", "ro", "fb", "mk", "nc")

_OTHER_ROLES = {OWN_SHOCKS: SECONDARY, SPILLOVERS: "war", START: "financial_stress"}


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
    factors: dict[str, str]
    """By code: each factor named for what moves with it."""
    sample: str
    caveat: str


@lru_cache(maxsize=2)
def contents(result: Result) -> Contents:
    """Worked out once for a result, so that sliders do not pay for it."""
    shocks = list(result.tables["shocks"].itertuples())
    variables = result.tables["variables"]
    kinds = variables[variables["stable"]].groupby("kind", sort=False)["variable"]
    roles = {shock.name: category(place) for place, shock in enumerate(shocks)}
    ends = periods.index([result.diagnostics["start"], result.diagnostics["end"]])
    about = result.tables["factor_dynamics"]
    return Contents(
        {"macro": []} | {kind: list(codes) for kind, codes in kinds},
        list(variables.loc[variables["kind"] == "macro", "variable"]),
        roles | _OTHER_ROLES,
        {shock.shock: shock.block for shock in shocks},
        {shock.name: _mention(shock.name, shock.standing, shock.moves) for shock in shocks},
        {
            row.factor: f"{capital(BLOCKS[row.block])} {row.component}: {row.themes}"
            for row in about.itertuples()
        },
        sample_of(ends),
        _NUMBERED if any(shock.standing == "unnamed" for shock in shocks) else "",
    )


def _mention(name: str, standing: str, moves: str) -> str:
    if standing == "unnamed":
        return f"the unnamed {name.lower()}" + (f" (which moves {moves})" if moves else "")
    plain = f"the {name.partition(' (')[0].lower()} shock"
    return plain if standing == "firm" else f"{plain} (a tentative name)"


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


def units_of_change(variables: Iterable[str]) -> str:
    """'percentage points (overall divergence: index points)'."""
    by_unit: dict[str, list[str]] = {}
    for variable in variables:
        by_unit.setdefault(unit_of_change(variable), []).append(subject(variable))
    usual, *others = sorted(by_unit, key=lambda unit: -len(by_unit[unit]))
    exceptions = "; ".join(f"{listing(by_unit[unit])}: {unit}" for unit in others)
    return f"{usual} ({exceptions})" if others else usual


def heading(variable: str) -> str:
    """A variable's column in an export, which programs read by name."""
    return "GDP growth" if variable == "g" else name(variable)


def titled(result: Result, variable: str) -> str:
    """As `name`, but a factor is called after what moves with it."""
    return contents(result).factors.get(variable) or name(variable)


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

    def column(shock: str) -> str:
        if shock == BASELINE:
            return START
        own = shock in (OWN, f"{OWN}_{variable}") or variable == OVERALL
        return result.shocks.get(shock) or (OWN_SHOCKS if own else SPILLOVERS)

    headings = np.array([column(shock) for shock in parts])
    order = [each for each in contents(result).roles if each in headings]
    return pd.DataFrame(parts.to_numpy() @ (headings[:, None] == order), parts.index, order)


def amount(value: float, *, signed: bool = False) -> str:
    """Two significant digits, or as many as the whole part has."""
    size = float(f"{abs(value):.2g}")
    decimals = min(4, max(0, 1 - int(np.floor(np.log10(size))))) if size else 0
    return number(value, decimals, signed=signed)
