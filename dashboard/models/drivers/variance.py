"""Which shocks matter: the forecast error variance decomposition."""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import pandas as pd

from dashboard.figures import marks
from dashboard.figures.chart import Chart
from dashboard.models.drivers import words
from engine.drivers import Result
from engine.drivers.factors import BLOCKS
from engine.wording import number


@lru_cache(maxsize=2)
def _by_variable(result: Result, within: str) -> Callable[[str], pd.DataFrame]:
    """`_shares`, remembered, so that the horizon slider only picks a row."""
    return cache(partial(_shares, result, within))


def _shares(result: Result, within: str, variable: str) -> pd.DataFrame:
    """Horizons x shocks by name, in % of the whole variance or of one block's part of it."""
    every, cast = result.variance_decomposition(variable), words.cast(result)
    if within in BLOCKS:
        every = every[[shock for shock, block in cast.blocks.items() if block == within]]
        every = every.div(every.sum(axis=1), axis=0)
    return 100 * words.gathered(result, every, variable)


def by_horizon(result: Result, variable: str, within: str, horizon: int) -> Chart:
    """Stacked areas, with the chosen horizon marked."""
    frame, cast = _by_variable(result, within)(variable), words.cast(result)
    areas = [
        marks.line(
            values,
            shock,
            "white",
            width=0.5,
            stackgroup="all",
            fillcolor=cast.colours[shock],
            hovertemplate="%{y:.1f}%",
        )
        for shock, values in frame.items()
    ]
    figure = marks.figure(
        areas,
        xaxis={"range": [1, len(frame)], "dtick": 12, "title": {"text": "Months ahead"}},
        yaxis={"range": [0, 100], "ticksuffix": "%"},
        hovermode="x unified",
        showlegend=True,
        legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "traceorder": "reversed"},
        shapes=[marks.rule(x=horizon, color="white", width=1.5)],
    )
    common = frame.loc[horizon, frame.columns.intersection(list(result.shocks.values()))]
    return Chart(
        f"Which shocks make {words.subject(variable)} hard to forecast",
        _unit(within),
        figure,
        lambda: frame.rename_axis("Months ahead").reset_index(),
        cast.sample,
        height=320,
        note=cast.caveat,
        message=f"{horizon} months ahead, {cast.mentions[common.idxmax()]} accounts for "
        f"{common.max():.0f}% of the {_part(within)} of {words.subject(variable)}, the most of any "
        "common shock.",
    )


def as_table(result: Result, variables: list[str], within: str, horizon: int) -> Chart:
    """The paper's Tables 5 and 6 at one horizon."""
    cast, shares = words.cast(result), _by_variable(result, within)
    frame = pd.DataFrame({words.name(v): shares(v).loc[horizon] for v in variables})
    frame = frame.loc[[shock for shock in cast.colours if shock in frame.index]]
    common = frame.loc[frame.index.intersection(list(result.shocks.values()))].mean(axis=1)
    cells = frame.T.map(lambda share: number(share, 1), na_action="ignore")
    return Chart(
        f"Variance shares {horizon} months ahead",
        _unit(within),
        None,
        lambda: cells.rename_axis("Variable").reset_index(),
        cast.sample,
        note=cast.caveat,
        message=f"Of the common shocks, {cast.mentions[common.idxmax()]} accounts for most: "
        f"{common.max():.0f}% on average.",
    )


def _part(within: str) -> str:
    return f"{BLOCKS[within]} part of the variance" if within in BLOCKS else "variance"


def _unit(within: str) -> str:
    due = f" that is due to the {BLOCKS[within]} shocks" if within in BLOCKS else ""
    return f"% of the forecast error variance{due}"
