"""One variable out of the European Commission's AMECO database, which comes only as a whole."""

import io
import re
from datetime import date

import pandas as pd

from engine.data.readers import File, NoValues
from engine.data.readers.packing import extract, members
from engine.errors import DataError


def variable(archive: File, chapter: str, code: str) -> File:
    """A tidy CSV of the rows whose CODE is a place and then `code`, such as `1.0.0.0.AVGDGP`.

    AMECO does not mark its forecasts, so this year and later ones are left out.
    """
    names = [name for name in members(archive) if name.upper().endswith(chapter.upper())]
    if not names:
        raise DataError(f"{archive.name} is not a zip that holds {chapter}.")
    text = extract(archive, names[0]).content.decode("latin-1")
    separator = ";" if ";" in text.partition("\n")[0] else ","
    try:
        table = pd.read_csv(io.StringIO(text), sep=separator, dtype=str, index_col=False)
        places = table["CODE"].str.extract(rf"^([A-Z]{{3}}|EA\d\d)\.{re.escape(code)}$")[0]
    except (ValueError, KeyError):
        raise DataError(f"{chapter} is not a table with a column CODE.") from None
    years = [name for name in table if name.isdecimal() and int(name) < date.today().year]
    rows = table[years].assign(geo=places).dropna(subset="geo")
    rows = rows.melt("geo", var_name="period").dropna()
    if rows.empty:
        raise NoValues(f"{chapter} has no rows for {code}.")
    return File(archive.name, rows.to_csv(index=False).encode())
