"""Print the tables of docs/validation/stance.md: `python -m benchmarks.stance_validation OUT`.

OUT is the folder that `eurolens estimate stance --full --out OUT` wrote.
"""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.measuring import REFERENCE
from engine import periods
from engine.stance.priors import COUNTRY, SHARED_TREND_INFLATION
from engine.wording import number

PAPER = REFERENCE / "papers" / "gonzalez-astudillo-vilan-2025-posterior-means.csv"
HLW = REFERENCE / "data/formats/nyfed_Holston_Laubach_Williams_current_estimates_2025Q2.xlsx"
SHOWN = ("DE", "FR", "IT", "ES", "EL", "SK")


def main(folder: Path) -> None:
    """The paper's figures, the posterior means, and r* beside Holston, Laubach and Williams."""
    rows = pd.read_csv(folder / "stance" / "paths.csv")
    paths = rows.set_index(["variable", "geo", periods.index(rows["period"])]).sort_index()
    for geo, quarter in [
        *(("EA", quarter) for quarter in ("2008Q3", "2021Q1", "2023Q4", "2025Q1")),
        *((geo, "2023Q4") for geo in ("EL", "SK")),
    ]:
        _row(f"Stance, {geo}, {quarter}", _band(paths.loc["stance", geo].loc[quarter]))
    natural = paths.loc["r_star", "EA"]
    _row("Fall of r*", number(natural["median"]["2001"].mean() - natural["median"]["2021"].mean()))
    for geo in ("EL", "PT", "IE"):
        _row(f"Peak yield cycle, {geo}", number(paths.loc["yield_cycle", geo]["median"].max()))

    table = pd.read_csv(folder / "stance" / "parameters.csv")
    ours = table.pivot(index="geo", columns="parameter", values="mean")
    paper = pd.read_csv(PAPER, index_col=0).T
    for name, mean in ours.loc["EA"].dropna().items():
        _row(name, number(mean, 2))
    for name in (name for name in COUNTRY if name not in SHARED_TREND_INFLATION):
        mine, theirs = ours.loc[paper.index, name], paper[name]
        pairs = [(mine[geo], theirs[geo]) for geo in SHOWN] + [(mine.median(), theirs.median())]
        cells = [f"{number(a, 2)} / {number(b, 2)}" for a, b in pairs]
        _row(f"`{name}`", *cells, number(mine.corr(theirs, method="spearman"), 2))

    sheet = pd.read_excel(HLW, "HLW Estimates", header=5, engine="calamine").dropna(subset="Date")
    hlw = sheet["Euro Area.2"].set_axis(pd.PeriodIndex(sheet["Date"], freq="Q"))
    for quarter in ("1999Q1", "2004Q1", "2008Q1", "2012Q1", "2016Q1", "2019Q4", "2021Q1", "2025Q1"):
        _row(quarter, _band(natural.loc[quarter]), number(hlw[quarter]))
    both = pd.concat([natural["median"], hlw], axis=1, sort=True).dropna()["1999":]
    _row("Mean", *(number(mean) for mean in both.mean()))
    _row("Correlation", number(both.corr().iloc[0, 1], 2))


def _band(row: pd.Series) -> str:
    return "{} ({} to {})".format(*(number(row[end], 2) for end in ("median", "lower", "upper")))


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
