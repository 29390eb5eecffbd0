"""EA-MD-QD workbooks, which a data folder keeps whole."""

import re
from collections import Counter

from engine import countries
from engine.data.contents import PANELS
from engine.data.panel import read_sheets
from engine.data.readers.packing import File, extract, is_workbook, members
from engine.data.readers.workbook import check_sheets, open_workbook
from engine.errors import DataError

Bundle = dict[str, bytes]
"""Contents by their path within a data folder. The paths are ours, never a file's."""

_WORKBOOK = re.compile(r"(?i)((?!raw/)[^/]+/)?[a-z]{2}data\.xlsx")
"""The release's zip also holds unadjusted workbooks of the same names, under raw/."""


def panels_in(file: File) -> Bundle:
    """The EA-MD-QD workbooks that a file is or holds; none if it is something else."""
    if is_workbook(file):
        return _panel(file) if {"data", "info"} <= set(open_workbook(file).sheet_names) else {}
    found: Bundle = {}
    for member in filter(_WORKBOOK.fullmatch, members(file)):
        workbook = extract(file, member)
        if (panel := _panel(workbook)).keys() & found.keys():
            raise DataError(f"{file.name} holds two workbooks for one country. Keep one release.")
        found |= panel
    return found


def _panel(file: File) -> Bundle:
    """The country is the one that the series are named for, as in GDP_DE."""
    check_sheets(file)
    names = read_sheets(file.content, file.name).data.columns
    endings = Counter(str(name).rpartition("_")[2] for name in names)
    for given in [*(ending for ending, _ in endings.most_common(1)), file.name[:2].upper()]:
        if (geo := countries.ISO_TO_EUROSTAT.get(given, given)) in countries.NAMES:
            return {f"{PANELS}/{geo}data.xlsx": file.content}
    raise DataError(f"{file.name} does not say whose panel it is. Name it like DEdata.xlsx.")
