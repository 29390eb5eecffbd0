"""What is exported is what is drawn."""

import numpy as np
import orjson
import pandas as pd
import pytest

from dashboard.charts import colours
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.marks import Band, Bars, Line
from dashboard.render.json import to_json
from dashboard.render.plotly.figure import figure
from dashboard.render.spreadsheet import to_csv
from dashboard.render.table import in_words
from engine import countries
from tests.charts import samples


def drawn(chart, width=1196):
    return orjson.loads(to_json(figure(chart, width)))


def trace(chart, name):
    return next(each for each in drawn(chart)["data"] if each.get("name") == name)


def test_a_line_and_its_table_have_the_same_numbers_and_gaps():
    chart = samples.lines()
    line, table = trace(chart, "Portugal"), chart.table()
    assert line["x"] == list(table["Month"])
    assert np.allclose(np.array(line["y"], float), table["Portugal"], atol=1e-4, equal_nan=True)
    assert table["Portugal"].isna().sum() == 18


def test_a_band_does_not_bridge_a_gap():
    x = trace(samples.lines(), "90% band")["x"]
    assert x.count(None) == 2
    assert "2014-06" not in x


def test_one_band_shows_at_a_time_and_the_other_stays_in_the_hover():
    chart = samples.lines()
    assert sum("fill" in each for each in drawn(chart)["data"]) == 1
    assert "90% band: " in trace(chart, "Spain")["customdata"][0]


def test_lines_end_in_their_latest_values_and_the_labels_do_not_touch():
    chart = samples.lines()
    labels = [note for note in drawn(chart)["layout"]["annotations"] if note["x"] == 1]
    assert [note["text"] for note in labels] == ["Portugal <b>−7.56</b>", "Spain <b>−7.34</b>"]
    assert (labels[1]["y"] - labels[0]["y"]) * (chart.height - 62) >= 13.99


def test_a_line_that_ends_early_has_its_date():
    marks = [Line(samples.WALKS["DE"], "Germany"), Line(samples.WALKS["ES"].iloc[:-3], "Spain")]
    texts = [note["text"] for note in drawn(Chart("", "", marks))["layout"]["annotations"]]
    assert texts[1].endswith("<br>Sep 2025")


def test_shades_never_overlap():
    shapes = drawn(samples.lines())["layout"]["shapes"]
    heights = {shape["name"]: (shape["y0"], shape["y1"]) for shape in shapes}
    assert heights["Recession"] == (0, 1)
    assert heights["Financial crisis"][1] <= heights["War in Ukraine"][0]


def test_keys_make_a_long_table():
    table = samples.responses().table()
    assert list(table) == ["Panel", "Month", "Median", "Lower", "Upper"]
    assert table.iloc[38].tolist()[:3] == ["Shock 2", 1, pytest.approx(np.sin(1 / 4))]


def test_a_table_exports_numbers_and_shows_small_ones():
    chart = samples.table()
    assert to_csv(chart).decode("utf-8-sig").splitlines()[1:] == ["Size,-1.25", "Border,0.004"]
    assert list(in_words(chart)["Estimate"]) == ["−1.25*", "0.004"]


def test_a_dagger_is_drawn_but_the_table_keeps_the_name():
    chart = samples.dots()
    assert "Spain †" in drawn(chart)["layout"]["yaxis"]["ticktext"]
    assert "Spain" in list(chart.table()["Country"])


def test_words_are_never_markup():
    name = "<a href=x>%{y}</a>"
    for marks in ([Line(samples.WALKS["DE"], name)], [Bars(pd.Series({name: 1.0}), name)]):
        assert b"<a " not in to_json(figure(Chart("", "", marks, x=Index("Name"))))


def test_limits_cut_the_axis_only_where_the_data_reaches_them():
    path = pd.Series([1.0, -20, 2, 1, 2], pd.period_range("2019", periods=5, freq="Y"))
    ranges = [
        drawn(Chart("", "", [Line(part, "Growth")], y=Axis(limits=(-4, 4))))["layout"]["yaxis"]
        for part in (path, path.iloc[2:])
    ]
    assert ranges[0]["range"][0] == -4
    assert ranges[1]["range"][0] == pytest.approx(0.95)


def test_a_band_takes_the_colour_of_its_line():
    path = samples.WALKS["DE"]
    chart = Chart("", "", [Line(path, "Stress", colours.WORRY), Band(path, path + 1, of="Stress")])
    assert drawn(chart)["data"][0]["fillcolor"].startswith("rgba(196,69,28")


def test_panels_stand_below_each_other_on_a_phone():
    wide, narrow = (drawn(samples.panels(), width)["layout"] for width in (1196, 330))
    assert wide["xaxis2"]["domain"][0] > 0
    assert narrow["xaxis2"]["domain"][0] == 0
    assert narrow["height"] > 2 * wide["height"]


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]
    x, y, z = np.cbrt(to_xyz @ (VISION[vision] @ linear).clip(0.009, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_any_places_chosen_together_can_be_told_apart(vision):
    geos = ["EA", *countries.GROUPS["EA"][: len(colours.DISTINCT)]]
    palette = colours.palette(map(colours.place, geos))
    shown = [palette[colours.place(geo)] for geo in geos]
    seen = np.array([lab(colour, vision) for colour in shown])
    distances = np.linalg.norm(seen[:, None] - seen, axis=2)[np.triu_indices(len(seen), 1)]
    assert distances.min() > 15
    assert not {colours.RED, colours.BLUE} & set(shown)
