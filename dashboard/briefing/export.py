"""A briefing as a file. A figure that cannot be made is named there, and the rest goes out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dashboard.briefing.contents import Contents, Figure
from dashboard.briefing.document import Briefing
from dashboard.render.house import PLAIN, Style
from dashboard.render.table import is_bespoke, is_table
from engine import EurolensError

KINDS = ("pptx", "docx", "xlsx", "html")


class Options(NamedTuple):
    """How a file is made."""

    style: Style = PLAIN
    template: bytes | None = None
    template_name: str = ""
    as_pictures: bool = False
    """Charts that could be native are pictures too."""
    single: bool = False
    """Slides of the figures alone, with no title slide or summary."""


class Export(NamedTuple):
    """A file, and what its maker should be told."""

    content: bytes
    missing: list[str]
    """A line for each figure that is not in it."""
    notes: list[str]
    """On figures that are in it, but as pictures or cut short."""
    written: int
    """How many figures are in it."""


def export(
    briefing: Briefing,
    kind: str,
    pictures: Mapping[int, bytes],
    missing: Sequence[str] = (),
    options: Options | None = None,
) -> Export:
    """`missing` names the figures already given up on; `pictures` are PNGs by place."""
    options, missing, figures = options or Options(), list(missing), []
    for place, item in enumerate(briefing.items):
        chart = item.chart(options.style)
        as_picture = is_bespoke(chart) or (options.as_pictures and not is_table(chart))
        figures.append(Figure(item, chart, pictures.get(place, b""), as_picture))
    while figures:
        contents = Contents(briefing, figures, options.style, missing)
        content = _write(contents, kind, options)
        if not contents.failures:
            written = contents.on_paper if kind == "docx" else figures
            return Export(content, missing, _notes(written, kind), len(written))
        missing += contents.failures.values()
        figures = [figure for figure in figures if figure not in contents.failures]
    raise EurolensError(
        " ".join(" ".join(["The briefing has no figure to export.", *missing]).split())
    )


def _notes(figures: Sequence[Figure], kind: str) -> list[str]:
    def applies(figure: Figure) -> bool:
        if is_table(figure.chart):
            return kind != "xlsx"
        return kind != "html" and bool(figure.png)

    return [f"{f.chart.title}: {f.shortfall}" for f in figures if applies(f) and f.shortfall]


def _write(contents: Contents, kind: str, options: Options) -> bytes:
    # Imported here, as they would slow every start of the server.
    from dashboard.briefing import deck, paper, sheets, webpage
    from dashboard.render.office.template import Template

    if kind == "pptx":
        slides = Template(options.template, options.style, options.template_name)
        return deck.to_powerpoint(contents, slides, single=options.single)
    return {"docx": paper.to_word, "xlsx": sheets.to_excel, "html": webpage.to_html}[kind](contents)
