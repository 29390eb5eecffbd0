"""Every card of every page, exported and read back: the files hold the numbers on screen."""

import datetime
import io
import math
import re
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from lxml import etree

from dashboard.briefing.document import MOST_FIGURES
from dashboard.briefing.export import export
from dashboard.charts.colours import NO_DATA, colour_at
from dashboard.charts.marks import Band, Dots, Heatmap, Map, Series
from dashboard.render.table import in_words, is_bespoke, is_table
from engine import periods
from tests.briefing.reading import briefing_of, check_file, parts_of, through_a_browser
from tests.charts import samples

EPOCH = datetime.datetime(1899, 12, 30)


@pytest.fixture(scope="module")
def batches(every_chart, economy):
    """Charts and their briefings. Each is titled with its address, by which it is found again."""
    charts = {make.__name__: make() for make in samples.PLAIN} | every_chart
    charts = [replace(chart, title=name) for name, chart in charts.items() if not is_bespoke(chart)]
    groups = [charts[at : at + MOST_FIGURES] for at in range(0, len(charts), MOST_FIGURES)]
    return [(group, through_a_browser(briefing_of(group, economy))) for group in groups]


def test_only_four_cards_are_pictures(every_chart):
    bespoke = {name for name, chart in every_chart.items() if is_bespoke(chart)}
    assert bespoke <= {"regions/links", "stance/outliers", "tradeoff/curve", "tradeoff/frontier"}


@pytest.mark.parametrize("kind", ["pptx", "docx", "xlsx"])
def test_every_card_is_read_back(kind, batches):
    for charts, briefing in batches:
        made = export(briefing, kind, {})
        assert made.missing == []
        file = OfficeFile(kind, made.content)
        for chart in charts:
            try:
                file.check(chart)
            except AssertionError as error:
                error.add_note(chart.title)
                raise
        assert not file.graphs
        check_file(kind, made.content, validate=False)
        check_file(kind, thinned(made.content))


def thinned(content):
    """With a few of each long run of points, corners or rows, to spare the validator minutes."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name, part in parts_of(content, "").items():
            if name.endswith(".xml"):
                root = etree.fromstring(part)
                for run in list(root.iter("{*}numCache", "{*}strCache", "{*}path", "{*}sheetData")):
                    del run[8:-1]
                part = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
            copy.writestr(name, part)
    return buffer.getvalue()


def number_in(name):
    return int(re.findall(r"\d+", name)[-1])


def texts(element):
    return "".join(each.text or "" for each in element.iter("{*}t"))


def cached(element):
    """The values that a reference keeps, with NaN where it has none."""
    is_text = element.find(".//{*}strCache") is not None
    values = [math.nan] * int(element.find(".//{*}ptCount").get("val"))
    for point in element.iterfind(".//{*}pt"):
        values[int(point.get("idx"))] = point[0].text if is_text else float(point[0].text)
    return values


class OfficeFile:
    def __init__(self, kind, content):
        self.kind = kind
        charts, books = parts_of(content, r"charts/\w+\.xml$"), parts_of(content, "embeddings/")
        books = {number_in(name): book for name, book in books.items()}
        self.book = self.open(content) if kind == "xlsx" else None
        self.graphs = [
            (etree.fromstring(charts[name]), books.get(number_in(name)))
            for name in sorted(charts, key=number_in)
        ]
        bodies = parts_of(content, r"(document|/slide\d+|/drawing\d+)\.xml$").values()
        roots = [etree.fromstring(body) for body in bodies]
        self.rows = {
            tuple(map(texts, row.iter("{*}tc"))): row
            for root in roots
            for row in root.iter("{*}tr")
        }
        self.shapes = {}
        for named in (each for root in roots for each in root.iter("{*}cNvPr", "{*}docPr")):
            holder = named.getparent() if kind == "docx" else named.getparent().getparent()
            if named.get("descr"):
                self.shapes.setdefault(named.get("descr"), []).extend(
                    holder.iter("{*}sp", "{*}wsp")
                )

    @staticmethod
    def open(content):
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
        return {sheet.title: list(sheet.values) for sheet in book}

    def check(self, chart):
        if self.kind == "xlsx":
            self.check_sheet(chart)
        if is_table(chart):
            if self.kind != "xlsx":
                assert all(tuple(row) in self.rows for row in in_words(chart).to_numpy().tolist())
            return
        for mark in chart.every(Map):
            self.check_map(mark, chart)
        for plot in chart.plots:
            if heatmaps := [mark for mark in plot.marks if isinstance(mark, Heatmap)]:
                self.check_heatmap(heatmaps[0], chart)
            elif any(isinstance(mark, Series | Band) for mark in plot.marks):
                root, book = self.graphs.pop(0)
                check_cells(root, self.book or self.open(book))
                check_graph(root, chart, plot)

    def check_sheet(self, chart):
        rows = next(rows for rows in self.book.values() if rows[0][0] == chart.title)
        table = chart.table()
        top = max(n for n, row in enumerate(rows) if list(row[: table.shape[1]]) == list(table))
        for place, (_, column) in enumerate(table.items()):
            for row, value in zip(rows[top + 1 :], column.tolist(), strict=True):
                if isinstance(cell := row[place], datetime.datetime):
                    assert cell == periods.parse(value).start_time
                elif pd.isna(value) or value in ("", math.inf, -math.inf):
                    assert cell in (None, "")
                else:
                    assert cell == value or math.isclose(cell, value, rel_tol=1e-12)

    def fills(self, chart):
        """Of its shapes, with their names."""
        return [
            (shape.find(".//{*}cNvPr").get("name"), "#" + fill.get("val").lower())
            for shape in self.shapes[chart.title]
            if (fill := shape.find("{*}spPr/{*}solidFill/{*}srgbClr")) is not None
        ]

    def check_map(self, mark, chart):
        drawn = {name.rpartition(": ")[0]: (name, fill) for name, fill in self.fills(chart)}
        names = {**mark.outlines.names, **mark.names}
        values = mark.values[mark.values.index.isin(mark.outlines.names)].astype(float)
        stops, seen = mark.scale.stops(values), list(names.values())
        for code, value in values.items():
            if code.startswith(mark.zoom) and code != mark.chosen and seen.count(names[code]) == 1:
                name, fill = drawn[chart.x.labels.get(names[code], names[code])]
                assert fill == colour_at(value, stops)
                assert reads_as(name.rpartition(": ")[2].replace("no data", ""), value)

    def check_heatmap(self, mark, chart):
        cells = mark.cells.astype(float)
        names = [name for name, _ in self.fills(chart)] if chart.title in self.shapes else []
        if not any(name.startswith("Cells near") for name in names):
            down = cells.index.inferred_type == "string" and not chart.x.across
            for _, values in (cells if down else cells.T).iterrows():
                assert any(
                    len(row) == len(values) + 1 and all(map(reads_as, row[1:], values))
                    for row in self.rows
                )
            return
        shades = (cells if mark.colours is None else mark.colours).to_numpy(float)
        stops = mark.scale.stops(shades)
        wanted = (
            shades if cells.index.inferred_type == "string" and not chart.x.across else shades.T
        )
        if pd.api.types.is_numeric_dtype(cells.columns) and wanted is not shades:
            wanted = wanted[::-1]
        low, high = stops[0][0], stops[-1][0]
        allowed = (high - low) / 79 + 0.006 * max(abs(low), abs(high))
        assert any(
            np.allclose(painted, wanted.clip(low, high), rtol=0, atol=allowed, equal_nan=True)
            for painted in self.painted(chart, wanted.shape)
        )
        assert NO_DATA in dict(self.fills(chart)).values() or not np.isnan(shades).any()

    def painted(self, chart, shape):
        """For each panel, the value that each cell's colour stands for."""
        panels = []
        for each in self.shapes[chart.title]:
            name = each.find(".//{*}cNvPr").get("name")
            if name == "Frame":
                panels.append(np.full(shape, np.inf))
            elif name.startswith(("Cells near", "No data")):
                path = each.find(".//{*}path")
                size = np.array([int(path.get("w")), int(path.get("h"))]) / shape[::-1]
                corners = [(int(p.get("x")), int(p.get("y"))) for p in path.iter("{*}pt")]
                for ring in np.rint(np.array(corners) / size).astype(int).reshape(-1, 4, 2):
                    (left, top), (right, bottom) = ring[0], ring[2]
                    panels[-1][top:bottom, left:right] = float(name[11:] or "nan")
        return panels


def reads_as(text, value):
    """Whether a printed number is this value, rounded."""
    if not (found := re.match(r"[+−]?[\d,]+\.?(\d*)", text)):
        return not text.strip() and math.isnan(value)
    number = float(found[0].replace("−", "-").replace(",", ""))
    return abs(number - value) <= 0.5001 * 10 ** -len(found[1])


def check_cells(root, book):
    """What "Edit data" opens is what the chart draws."""
    for reference in root.iter("{*}numRef", "{*}strRef"):
        sheet, block = reference[0].text.rsplit("!", 1)
        column, first, _, last = openpyxl.utils.range_boundaries(block)
        rows = book[sheet.strip("'")][first - 1 : last]
        cells = [row[column - 1] for row in rows] + [None] * (last - first + 1 - len(rows))
        for cell, value in zip(cells, cached(reference), strict=True):
            cell = (cell - EPOCH).days if isinstance(cell, datetime.datetime) else cell
            if cell is None:
                assert pd.isna(value)
            else:
                assert cell == value or math.isclose(cell, value, rel_tol=1e-12, abs_tol=1e-12)


def check_graph(root, chart, plot):
    series = [(each.find("{*}tx//{*}v").text, each) for each in root.iter("{*}ser")]
    scattered = root.find(".//{*}scatterChart") is not None
    for mark in plot.marks:
        if isinstance(mark, Series):
            own = [each for name, each in series if name == mark.name]
            read = scattered_values if scattered else indexed_values
            assert any(same(read(each, mark, chart, plot), mark.values) for each in own), mark.name
        if isinstance(mark, Dots) and mark.low is not None and scattered:
            check_intervals(series, root, mark, plot.y or chart.y)
        if isinstance(mark, Band) and chart.draws(mark) and (mark.low + mark.high).count():
            assert any(is_band(each, mark, chart) for _, each in series), mark.name


def same(found, values):
    values = np.asarray(values, float)
    wanted = np.where(np.isinf(values), np.nan, values)
    return found is not None and np.allclose(found, wanted, rtol=1e-7, atol=1e-7, equal_nan=True)


def rows_of(series, index, chart):
    """Where an index's labels are among a series' categories."""
    labels = cached(series.find("{*}cat"))
    if isinstance(index, pd.PeriodIndex):
        dated = not isinstance(labels[0], str)
        index = (index.start_time - EPOCH).days if dated else map(periods.in_words, index)
    elif isinstance(labels[0], str):
        index = [chart.x.labels.get(label, str(label)) for label in index]
    if (index := list(index)) == labels:
        return list(range(len(index)))
    rows = {label: row for row, label in enumerate(labels)}
    return [rows[label] for label in index]


def indexed_values(series, mark, chart, plot):
    values, rows = (
        np.array(cached(series.find("{*}val"))),
        rows_of(series, mark.values.index, chart),
    )
    return values[rows] if np.isnan(np.delete(values, rows)).all() else None


def scattered_values(series, mark, chart, plot):
    x, y = (np.array(cached(series.find(f"{{*}}{axis}Val")))[: len(mark.values)] for axis in "xy")
    if mark.values.index.inferred_type != "string":
        return y if same(x, mark.values.index) else None
    names = series.getparent().xpath("*[.//*[text()='Names']]//*[local-name()='dLbl']")
    shown = [texts(names[round(row)]) for row in y]
    assert shown == [chart.x.labels.get(name, name) for name in mark.values.index]
    return unclipped(x, mark.values, series.getroottree(), plot.y or chart.y)


def unclipped(drawn, values, root, axis):
    """Positions as values. One at the axis's end stands for a value that lies beyond it."""
    scaling = root.find(".//{*}valAx/{*}scaling")
    ends = np.array([float(scaling.find(f"{{*}}{end}").get("val")) for end in ("min", "max")])
    if axis.scale == "ratio":
        drawn, ends = 100 * np.expm1(drawn), 100 * np.expm1(ends)
    values = np.asarray(values, float)
    beyond = (values < ends[0]) | (values > ends[1])
    assert not beyond.any() or axis.limits or axis.scale == "ratio" or np.isinf(values).any()
    return np.where(beyond, np.where(np.isinf(values), np.nan, values), drawn)


def check_intervals(series, root, mark, axis):
    known = (mark.low.notna() & mark.high.notna()).to_numpy()
    low, high = mark.low[known], mark.high[known]
    lines = [
        cached(each.find("{*}xVal")) for name, each in series if name == f"{mark.name}, interval"
    ]
    assert any(
        same(unclipped(np.array(x[0::3][: len(low)]), low, root, axis), low)
        and same(unclipped(np.array(x[1::3][: len(low)]), high, root, axis), high)
        for x in lines
        if len(x) >= 3 * len(low)
    )


def is_band(series, band, chart):
    """Whether this area, stacked on those before it, lies between the band's sides."""
    if not series.getparent().tag.endswith("areaChart"):
        return False
    below = [cached(each.find("{*}val")) for each in series.itersiblings("{*}ser", preceding=True)]
    if not below:
        return False
    rows = rows_of(series, band.low.index, chart)
    width = np.array(cached(series.find("{*}val")))[rows]
    low = np.nansum(below, axis=0)[rows] + 0 * width
    gaps = 0 * (band.low + band.high)
    return same(low, band.low + gaps) and same(low + width, band.high + gaps)
