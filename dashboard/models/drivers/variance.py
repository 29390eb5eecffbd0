"""Which shocks matter: the forecast error variance decomposition."""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL
from dashboard.charts.marks import Area, Rule, Table
from dashboard.charts.wording import counted
from dashboard.models.drivers import words
from engine.drivers import Result
from engine.drivers.factors import BLOCKS


@lru_cache(maxsize=2)
def _by_variable(result: Result, within: str) -> Callable[[str], pd.DataFrame]:
    """`_shares`, remembered, so that the horizon slider only picks a row."""
    return cache(partial(_shares, result, within))


def _shares(result: Result, within: str, variable: str) -> pd.DataFrame:
    """Horizons x shocks by name, in % of the whole variance or of one block's part of it."""
    every, contents = result.variance_decomposition(variable), words.contents(result)
    if within in BLOCKS:
        every = every[[shock for shock, block in contents.blocks.items() if block == within]]
        every = every.div(every.sum(axis=1), axis=0)
    return 100 * words.gathered(result, every, variable)


def by_horizon(result: Result, variable: str, within: str, horizon: int) -> Chart:
    """Stacked areas, with the chosen horizon marked."""
    frame, contents = _by_variable(result, within)(variable), words.contents(result)
    areas = [Area(values, shock, contents.roles[shock]) for shock, values in frame.items()]
    common = frame.loc[horizon, frame.columns.intersection(list(result.shocks.values()))]
    return Chart(
        f"Which shocks make {words.subject(variable)} hard to forecast",
        _unit(within),
        [*areas, Rule(at=horizon, role=ACTUAL)],
        x=Index("Months ahead", title="Months ahead"),
        y=Axis(limits=(0, 100), suffix="%"),
        height=320,
        note=contents.caveat,
        message=f"Looking {_ahead(horizon)}, {contents.mentions[common.idxmax()]} accounts for "
        f"{common.max():.0f}% of the {_part(within)} about {words.subject(variable)}, the most of "
        "any common shock.",
    )


def as_table(result: Result, variables: list[str], within: str, horizon: int) -> Chart:
    """The paper's Tables 5 and 6 at one horizon."""
    contents, shares = words.contents(result), _by_variable(result, within)
    frame = pd.DataFrame({words.titled(result, v): shares(v).loc[horizon] for v in variables})
    frame = frame.loc[[shock for shock in contents.roles if shock in frame.index]]
    common = frame.loc[frame.index.intersection(list(result.shocks.values()))].mean(axis=1)
    return Chart(
        f"Where the uncertainty {_ahead(horizon)} comes from",
        _unit(within),
        [Table(frame.T.rename_axis("Variable").reset_index())],
        decimals=1,
        note=contents.caveat,
        message=f"Of the common shocks, {contents.mentions[common.idxmax()]} matters most: "
        f"{common.max():.0f}% of the {_part(within)}, on average over these rows.",
    )


def _ahead(horizon: int) -> str:
    return f"{counted(horizon, 'month')} ahead"


def _part(within: str) -> str:
    return f"{BLOCKS[within]} part of the uncertainty" if within in BLOCKS else "uncertainty"


def _unit(within: str) -> str:
    due = f" that is due to the {BLOCKS[within]} shocks" if within in BLOCKS else ""
    return f"% of the uncertainty (forecast error variance){due}"
