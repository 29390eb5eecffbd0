"""Why the outlook changed from one vintage of the data to another."""

import numpy as np
import pandas as pd

from engine.data.dataset import Dataset
from engine.outlook.forecast import Forecast
from engine.outlook.sample import AREA, GDP, PRODUCTION, SENTIMENT, SHARES, Frames, cut, read_frames
from engine.outlook.settings import Settings

CAUSES = {
    "revisions": "Revisions",
    "surveys": "Surveys",
    "shares": "Share prices",
    "production": "Industrial production",
    "gdp": "New GDP",
}
_RELEASES = {"surveys": SENTIMENT, "shares": SHARES, "production": PRODUCTION, "gdp": GDP}


def news(before: Dataset, after: Dataset, settings: Settings | None = None) -> pd.DataFrame:
    """The columns geo, period, cause and effect, for the quarters that both vintages forecast.

    The earlier data becomes the later one cause at a time, in the order in which figures come out,
    and the model is refitted at each step. So the effects add up to the change in the median, and
    what two releases both tell is credited to the first.
    """
    settings = settings or Settings()
    old, new = read_frames(before, []), read_frames(after, [])
    frames = {name: _as_far_as(new[name], old[name]) for name in new}
    steps = [old, frames]
    for series in _RELEASES.values():
        steps.append(steps[-1] | {series: new[series]})
    medians = pd.concat([_medians(step, settings) for step in steps], axis=1)
    medians = medians[medians.iloc[:, [0, -1]].notna().all(axis=1)].ffill(axis=1)
    effects = pd.DataFrame(np.diff(medians), medians.index, pd.Index(list(CAUSES), name="cause"))
    return effects.stack().reset_index(name="effect")


def _as_far_as(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """The later figures, up to where each place's earlier ones ended."""
    had = old.reindex(index=new.index.union(old.index), columns=new.columns).bfill().notna()
    return new.where(had.loc[new.index]).dropna(how="all")


def _medians(frames: Frames, settings: Settings) -> pd.Series:
    table = Forecast.of(cut(frames, settings)).table()
    table = table[(table["horizon"] != "year") & table["geo"].isin([*settings.countries, AREA])]
    return table.set_index(["geo", "period"])["median"]
