"""Files that are no tables of text: Stata's are read, and the others are called by their name."""

import io
import re

import numpy as np
import pandas as pd

from engine.data.readers.choices import quoted
from engine.data.readers.grid import Grid
from engine.data.readers.packing import File
from engine.data.readers.workbook import cell_text
from engine.errors import DataError

_STATA = re.compile(rb"<stata_dta>|[\x69\x6c\x6e-\x73][\x01\x02]\x01\x00")
_OTHERS = {
    rb"RD[XAB][23]\n|[XAB]\n\x00\x00\x00[\x02\x03]": "R",
    rb"\$FL[23]@": "SPSS",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "SAS",
    rb"MATLAB \d": "MATLAB",
    rb"New MicroTSP Workfile|EViews File": "EViews",
    rb"PAR1": "Parquet",
    rb"ARROW1": "Arrow",
    rb'(?:CHARSET|AXIS-VERSION)="': "PC-Axis",
}


def stata_grid(file: File) -> Grid | None:
    """The cells of a Stata dataset; None for any other file."""
    if not _STATA.match(file.content):
        return None
    try:
        frame = pd.read_stata(io.BytesIO(file.content))
    except Exception as error:
        raise DataError(
            f"{file.name} is a Stata file that cannot be read ({quoted(error)}). Export it as CSV."
        ) from None
    # Through text, so that a 2.1 of single precision stays 2.1.
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
    columns = [
        (cells.astype(str) if is_number else cells.astype(object)).where(cells.notna(), "")
        for (_, cells), is_number in zip(frame.items(), numeric, strict=True)
    ]
    rows = [list(frame.columns), *zip(*columns, strict=True)]
    typed = np.vstack([np.zeros(len(numeric), bool), frame.notna().to_numpy() & numeric])
    texts = ([cell_text(cell).removesuffix(".0") for cell in row] for row in rows)
    return Grid.of(file.name, enumerate(texts), typed)


def refuse_other_formats(file: File) -> None:
    """Say which program's file this is."""
    for start, program in _OTHERS.items():
        if re.match(start, file.content):
            raise DataError(f"{file.name} is in the format of {program}. Export it as CSV.")


def refuse_markup(file: File) -> None:
    """Providers send their errors as XML or web pages: pass on what they say."""
    start = file.content[:1000].lstrip()
    if re.match(rb"(?i)<(\?xml|!doctype|html|head|body|\w+:\w+)", start):
        kind = "a web page" if b"html" in start.lower() else "XML"
        said = re.search(
            rb"(?i)<(?:\w+:)?(?:faultstring|text|title)\b[^<>]*>([^<]+)", file.content[:9999]
        )
        saying = f" It says {quoted(said[1].decode(errors='replace').strip())}." if said else ""
        raise DataError(f"{file.name} is {kind}, not CSV, JSON-stat or a workbook.{saying}")
