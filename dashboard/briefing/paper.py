"""A briefing as a Word document: the main findings, then the figures."""

from typing import Any

from docx.shared import Pt

from dashboard.briefing.contents import LEFT_OUT, SUMMARY, Contents, Figure, qualification
from dashboard.charts.colours import MUTED, RED
from dashboard.charts.marks import Map
from dashboard.render.office import grids, layout
from dashboard.render.office.parts import Box, Run, text_height
from dashboard.render.office.word import HEIGHT, SMALL_PRINT, TYPE, WIDTH, Document
from dashboard.render.table import is_table

CHART_TYPE, TABLE_TYPE = 8, 8.5
_GUTTER, _SPARE, _LEAST_CHART, _TALLEST_CHART = 12, 36, 140, 250


def to_word(contents: Contents) -> bytes:
    """A compact briefing has its tables first, and is laid out to fill two pages."""
    briefing = contents.briefing
    document = Document(briefing.heading, contents.style)
    document.write(briefing.heading, "Title")
    document.write([Run(f"{briefing.dateline}   ", MUTED), _badges(contents.badges)])
    if contents.summary:
        document.write(SUMMARY, "Heading 1")
    for figure in contents.summary:
        caveats = Run(f" {qualification(figure.chart)}".rstrip(), MUTED)
        document.write([Run(figure.chart.message), caveats], "List Bullet")
    if briefing.remarks:
        document.write([Run(" ".join(briefing.remarks), MUTED)], "Caption")
    (_compact if briefing.compact else _spacious)(document, contents, contents.on_paper)
    if contents.missing:
        document.write(LEFT_OUT, "Heading 2")
    for line in contents.missing:
        document.write(line)
    if briefing.compact:
        addresses = dict.fromkeys(figure.item.address for figure in contents.figures)
        document.write([Run(f"Made from {', '.join(addresses)}.", MUTED)], SMALL_PRINT)
    else:
        document.write("How the figures were made", "Heading 2")
        for figure in contents.figures:
            document.write(" ".join([f"{figure.chart.title}.", *figure.item.record()]), SMALL_PRINT)
    return document.save()


def _spacious(document: Document, contents: Contents, figures: list[Figure]) -> None:
    for figure in figures:
        with contents.attempt(figure):
            heading, message = figure.headline
            document.write(heading, "Heading 2")
            if message:
                document.write(message, keep_with_next=True)
            _figure(document, figure, figure.caption, WIDTH, _usual_height(figure))


def _compact(document: Document, contents: Contents, figures: list[Figure]) -> None:
    def message(figure: Figure) -> str:
        return "" if figure in contents.summary else figure.chart.message

    for figure in figures:
        if is_table(figure.chart):
            with contents.attempt(figure):
                document.write(figure.chart.title, "Heading 1")
                if message(figure):
                    document.write(message(figure), keep_with_next=True)
                _figure(document, figure, "", WIDTH, 0)
    rows = _rows([figure for figure in figures if not is_table(figure.chart)])
    if not rows:
        return
    words = [max(_words_height(f, message(f), WIDTH / len(row)) for f in row) for row in rows]
    room = HEIGHT - _SPARE - _opening_height(contents, figures) - words[0]
    early = int(room >= _LEAST_CHART and len(rows) > 1)
    shares = [1.5 if len(row[0].chart.panels) > 4 else 1 for row in rows]
    later = HEIGHT - 2 * _SPARE - 14 * len(contents.missing) - sum(words[early:])
    later /= sum(shares[early:])
    for place, row in enumerate(rows):
        if place == early:
            document.write("In charts", "Heading 1", page_break_before=True)
        height = min(room if place < early else shares[place] * later, _TALLEST_CHART)
        height = height if height >= _LEAST_CHART - 30 else _LEAST_CHART
        width = WIDTH / len(row) - (_GUTTER if len(row) > 1 else 0)
        for figure, cell in zip(row, document.abreast(len(row)), strict=True):
            with contents.attempt(figure):
                _figure(document, figure, figure.chart.title, width, height, cell, message(figure))


def _opening_height(contents: Contents, figures: list[Figure]) -> float:
    """About how much of the first page its title, findings and tables take."""
    lines = [f"{f.chart.message} {qualification(f.chart)}" for f in contents.summary]
    lines.append(" ".join(contents.briefing.remarks))
    height = 70 + sum(text_height(line, TYPE["Normal"], WIDTH - 18) + 3 for line in lines)
    for figure in figures:
        if is_table(figure.chart):
            grid = grids.fitted(
                grids.table_cells(figure.chart), Box(0, 0, WIDTH, 10**6), TABLE_TYPE
            )
            rows = sum(grid.heights) - len(grid.rows) * (grids.AIR * grid.size - 1)
            height += 20 + rows + _words_height(figure, "", WIDTH)
    return height


def _rows(figures: list[Figure]) -> list[list[Figure]]:
    """Charts of panels and maps have a row to themselves, and the others go in pairs."""
    rows: list[list[Figure]] = []
    half: list[Figure] = []
    for figure in figures:
        if len(figure.chart.panels) > 1 or figure.chart.every(Map):
            rows.append([figure])
        elif len(half) == 1:
            half.append(figure)
        else:
            rows.append(half := [figure])
    return rows


def _figure(
    document: Document,
    figure: Figure,
    caption: str,
    width: float,
    height: float,
    cell: Any = None,
    message: str = "",
) -> None:
    chart, box = figure.chart, Box(0, 0, width - 2, height)
    beside: dict[str, Any] = {"right_indent": Pt(_GUTTER)} if width < WIDTH else {}
    heading = [Run(f"{caption}\n", bold=True)] if caption else []
    heading += [Run(f"{message}\n")] if message else []
    heading += [Run(f"{chart.unit}   ", MUTED), _badges(chart.badges)]
    document.write(heading, "Caption", cell, keep_with_next=cell is None, **beside)
    if is_table(chart):
        rows = grids.table_cells(chart)
        parts: Any = [grids.fitted(rows, box._replace(height=10**6), TABLE_TYPE)]
    else:
        parts = figure.parts(box, CHART_TYPE if width == WIDTH else CHART_TYPE - 1)
    document.place(parts, figure.item.snapshot.title, cell)
    foot = [*(Run(f"{caveat} ") for caveat in chart.caveats), Run(figure.source, MUTED)]
    document.write(foot, SMALL_PRINT, cell, **beside)
    if note := figure.item.note.strip():
        document.write(note, within=cell, **beside)


def _badges(badges: Any) -> Run:
    return Run(" · ".join(badges), RED, bold=True)


def _words_height(figure: Figure, message: str, width: float) -> float:
    chart = figure.chart
    above = "\n".join(filter(None, [chart.title, message, " ".join([chart.unit, *chart.badges])]))
    return 14 + sum(
        text_height(text, TYPE[kind], width - _GUTTER)
        for text, kind in (
            (above, "Caption"),
            (chart.footer, SMALL_PRINT),
            (figure.item.note, "Normal"),
        )
    )


def _usual_height(figure: Figure) -> float:
    chart = figure.chart
    if figure.as_picture or chart.every(Map) or len(chart.panels) > 4:
        return 300
    return min(max(215, 12 * layout.category_rows(chart) + 50), 420)
