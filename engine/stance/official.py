"""The model's cycle beside the European Commission's output gap.

They are not the same thing. The model puts one-off shifts, such as the lockdowns, into potential
output, and reads its cycle from unemployment and inflation without a production function.
"""

import pandas as pd

from engine.data.dataset import Dataset

SERIES = "official_output_gap"


def read(data: Dataset) -> pd.DataFrame:
    """The Commission's gap by geo and year, or no rows if the data lacks it."""
    if not data.has(SERIES):
        return pd.DataFrame({"geo": [], "period": [], "official": []}).astype(
            {"geo": str, "period": str}
        )
    return data.rows(SERIES)[["geo", "period", "value"]].rename(columns={"value": "official"})


def beside_cycle(official: pd.DataFrame, paths: pd.DataFrame) -> pd.DataFrame:
    """For each whole year that both cover: the mean of the cycle's four medians, and the gap."""
    rows = paths[paths["variable"] == "output_gap"]
    years = rows.groupby(["geo", rows["period"].str[:4]], sort=False).agg(
        cycle=("median", "mean"), quarters=("median", "size"), converged=("converged", "all")
    )
    whole = years[years["quarters"] == 4].reset_index().merge(official, on=["geo", "period"])
    return whole[["geo", "period", "cycle", "official", "converged"]]
