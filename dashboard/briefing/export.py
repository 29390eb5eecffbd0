"""A briefing as a file. A figure that cannot be made is named there, and the rest goes out."""

import io
import re
from collections.abc import Mapping, Sequence

from dashboard.briefing.document import Briefing
from dashboard.briefing.webpage import to_html
from dashboard.render.spreadsheet import add_sheet, workbook
from engine import EurolensError

KINDS = ("pptx", "html", "xlsx")


def export(
    briefing: Briefing,
    kind: str,
    pictures: Mapping[int, bytes],
    missing: Sequence[str] = (),
    template: bytes | None = None,
) -> bytes:
    """`missing` names the figures already given up on; `pictures` are PNGs by place, for slides."""
    if not briefing.items:
        raise EurolensError(" ".join(["The briefing has no figure to export.", *missing]))
    if kind == "xlsx":
        return _to_excel(briefing, missing)
    for place, item in enumerate(briefing.items):
        drawn = pictures.get(place) if kind == "pptx" else item.snapshot.svg
        if not (drawn or item.snapshot.is_table):
            raise EurolensError(f"Figure {place + 1} came without its picture. Refresh it.")
    if kind == "html":
        return to_html(briefing, missing)
    # Imported here, as it would slow every start of the server.
    from dashboard.briefing.deck import to_powerpoint

    return to_powerpoint(briefing, pictures, missing, template)


def _to_excel(briefing: Briefing, missing: Sequence[str]) -> bytes:
    buffer = io.BytesIO()
    with workbook(buffer) as book:
        contents = book.add_worksheet("Contents")
        lines = [briefing.heading, briefing.dateline, " · ".join(briefing.marks)]
        for place, item in enumerate(briefing.items, 1):
            chart = item.chart()
            name = " ".join([str(place), *re.findall(r"\w+", chart.title)])[:31].strip()
            add_sheet(book, name, chart, [chart.message, item.note, *item.record()])
            lines.append(f"{place}. {chart.title}")
        lines += ["", "Figures that could not be made", *missing] * bool(missing)
        contents.write_string(0, 0, lines[0], book.add_format({"bold": True, "font_size": 14}))
        for row, line in enumerate(lines[1:], 1):
            contents.write_string(row, 0, line)
    return buffer.getvalue()
