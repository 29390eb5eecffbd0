"""A small chart of every kind, for the tests of the renderers."""

import numpy as np
import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, MAIN, SECONDARY, WORRY, Scale, category, place
from dashboard.charts.marks import Area, Band, Bars, Columns, Dots, Heatmap, Line, Map, Rule, Table
from dashboard.charts.outlines import national_borders, outlines
from engine import countries

MONTHS = pd.period_range("2005-01", "2025-12", freq="M")
GEOS = ["PT", "ES", "DE", "FR", "IT"]
WALKS = pd.DataFrame(
    np.random.default_rng(0).normal(0, 0.3, (len(MONTHS), 5)).cumsum(axis=0), MONTHS, GEOS
)
WALKS.loc["2014-01":"2015-06", "PT"] = np.nan
LATEST = WALKS.iloc[-1].sort_values(ascending=False).rename(countries.name)


def with_band(geo):
    path, name = WALKS[geo], countries.name(geo)
    return [Line(path, name, place(geo)), Band(path - 1, path + 1, "90% band", of=name)]


def lines():
    marks = [*with_band("PT"), *with_band("ES"), *common.picked_out(WALKS[GEOS[2:]], [])]
    marks += common.episodes(["recession", "financial_stress", "war"])
    return Chart("Lines", "points", marks, y=Axis(sides=("Loose", "Tight")), message="As it was.")


def fan():
    past = WALKS["DE"].iloc[-24::3].set_axis(pd.period_range("2024Q1", periods=8, freq="Q"))
    median = pd.Series(past.iloc[-1], pd.period_range("2025Q4", periods=5, freq="Q"))
    width = np.sqrt(np.arange(5))
    marks = [
        Line(past, "Actual", ACTUAL),
        Line(median, "Median", dashed=True),
        Band(median - width, median + width, "90%", of="Median"),
        Band(median - width / 2, median + width / 2, "50%", of="Median", opacity=0.3),
        Line(median.iloc[1:] - width[1:], "Growth-at-risk", WORRY, points=True),
    ]
    return Chart("Fan", "% a quarter", marks, y=Axis(suffix="%"), decimals=1)


def panels():
    plots = [
        Panel(name, [Line(WALKS[geo], name), *common.episodes()], unit="%")
        for geo, name in zip(GEOS, map(countries.name, GEOS), strict=True)
    ]
    return Chart("Panels", "%", panels=plots, height=380)


def responses():
    paths = {f"Shock {n + 1}": pd.Series(np.sin(np.arange(37) / (3 + n))) for n in range(5)}
    plots = [
        Panel(
            name,
            [
                Line(path, "Median", category(n)),
                Band(path - 0.4, path + 0.4, of="Median", headings=("Lower", "Upper")),
            ],
            keys={"Panel": name},
        )
        for n, (name, path) in enumerate(paths.items())
    ]
    x = Index("Month", title="Months after the shock")
    return Chart("Responses", "points", panels=plots, columns=4, x=x, y=Axis(include=(0,)))


def stacked_bars():
    parts = WALKS.iloc[-36:, 1:4] - WALKS.iloc[-36, 1:4]
    bars = [Bars(parts[geo], geo, category(n), stacked=True) for n, geo in enumerate(parts)]
    total = Line(parts.sum(axis=1), "Total change", ACTUAL, weight="thick")
    return Chart("Stacked bars", "points", [*bars, total], signed=True)


def areas():
    share = pd.Series(np.linspace(20, 70, 24), range(1, 25))
    marks = [Area(share, "Demand", category(0)), Area(100 - share, "Supply", category(1))]
    x = Index("Months ahead", title="Months ahead")
    return Chart("Areas", "%", [*marks, Rule(at=12)], x=x, y=Axis(suffix="%"))


def ranking():
    bars = Bars(LATEST, "Adds", roles=common.by_sign(LATEST))
    further = Columns(LATEST.rank().to_frame("Rank"))
    return Chart("Ranking", "points", [bars, further], x=Index("Country"), height=240)


def grouped_bars():
    marks = [Bars(LATEST, "Normal", MAIN), Bars(LATEST - 2, "In stress", WORRY)]
    return Chart("Grouped bars", "%", marks, x=Index("Country", across=True), height=260)


def dots():
    aside = pd.Series("56%", LATEST.index, name="Probability tight")
    marks = [Dots(LATEST, "Stance", low=LATEST - 1, high=LATEST + 2, aside=aside)]
    x = Index("Country", labels={"Spain": "Spain †"})
    return Chart("Dots", "points", marks, x=x, y=Axis(sides=("Loose", "Tight")), height=260)


def forest():
    effect = pd.Series([59.0, 20.0, -30.0], ["Founders", "Core", "Periphery"])
    marks = [
        Dots(
            effect + shift,
            method,
            role,
            heading="Effect, %",
            low=effect - 40,
            high=effect + 90,
            headings=("From", "To"),
            hollow=effect < 40,
            labelled=True,
            keys={"Method": method},
        )
        for method, role, shift in (("First", ACTUAL, 0), ("Second", category(1), 10))
    ]
    y = Axis(scale="ratio", suffix="%", include=(0,))
    return Chart("Forest", "%", marks, x=Index("Group"), y=y, signed=True, decimals=0, height=300)


def heatmap_over_time():
    return Chart("Heatmap", "points", [Heatmap(WALKS.rename(columns=countries.name))], height=220)


def heatmap_of_categories():
    cells = WALKS.rename(columns=countries.name).corr()
    marks = [Heatmap(cells, Scale(-1, 1, worry=0), labelled=True)]
    return Chart("Correlations", "", marks, x=Index("Country"), height=260)


def table():
    cells = pd.DataFrame({"Term": ["Size", "Border"], "Estimate": [-1.25, 0.004]})
    return Chart("Table", "", [Table(cells, suffixes=pd.DataFrame({"Estimate": ["*", ""]}))])


def country_map(data):
    marks = [Map(WALKS.iloc[-1], "Stance", outlines(data, "nuts0"))]
    return Chart("Map", "points", marks, x=Index("Country", labels={"Spain": "Spain †"}))


def region_map(data):
    shapes = outlines(data, "nuts2")
    values = pd.Series(np.linspace(0.2, 0.9, len(shapes.names)), list(shapes.names))
    scale, borders = Scale(0.3, 0.8, centre=0.5, worry=-1), national_borders(data)
    marks = [Map(values, "Score", shapes, scale, borders=borders, chosen="PT", zoom="ES")]
    return Chart("Regions", "0 to 1", marks, x=Index("Region"))


def average():
    path = WALKS["DE"] + 5
    usual = Line(0 * path + path.mean(), "Average", SECONDARY, dashed=True, labelled=False)
    return Chart("One line", "index", [Line(path, "Divergence"), usual], y=Axis(include=(0,)))


PLAIN = [
    lines, fan, panels, responses, stacked_bars, areas, ranking, grouped_bars, dots, forest,
    heatmap_over_time, heatmap_of_categories, table, average,
]  # fmt: skip
MAPS = [country_map, region_map]
