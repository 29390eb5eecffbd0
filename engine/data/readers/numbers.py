"""Numbers as people write them: either decimal sign, thousands separators, flags."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from engine.data.readers.choices import Ambiguous, Choices, answer, quoted
from engine.errors import DataError

_GAP = "[ \u00a0\u202f\u2009'’]"
# Eurostat's letters. 'm' and 'bn' are left out, as after a number they may be its magnitude.
_FLAGS = r"(?:b[cdefprsuz]{0,3}|[cdefnprsuz][bcdefnprsuz]{0,3})(?:\|?@[a-z])?|\|?@[a-z]"
_FLAG = rf"(?i){_GAP}*(\(?(?:{_FLAGS})\)?|\*+|[¹²³†])$"
_SIGN_OF_UNIT = rf"{_GAP}*[%€$£]{_GAP}*"
_PLAIN = r"-?\d+(?:\.\d+)?"

DASH = r"[-–—]"
ERROR = r"(?i:#(?:div/0|ref|bezug|value|wert|valeur|valore|num|zahl|nombre|name|nom|null)[!?])"
MISSING = (
    r"(?i):(?: ?\(?[a-z@|]{1,5}\)?)?|\.{1,4}|…|[-–—]{1,2}|<?#?n[./]?[adv]\.?>?|nan|null|none|/"
    # Bloomberg's and Datastream's marks, and Stata's.
    rf"|#n/a .*|\$\$er:.*|\.[a-z]|{ERROR}"
)
NUMBER_LIKE = rf"(?i)[-+−–€$£ ]*[.,]?\d(?:[\d.,]|{_GAP})*(?:e[-+]?\d+)?[%€$£]?(?:{_FLAG[4:-1]})?"


def _written_with(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{thousands}\d{{3}})+|(?:{_GAP}\d{{3}})+)"
    number = rf"[-+]?(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?"
    return number.replace(r"\d", "[0-9]")  # other scripts' digits cannot be converted


_PATTERNS = {"point": _written_with(r"\.", ","), "comma": _written_with(",", r"\.")}


def read_numbers(
    texts: pd.Series, typed: pd.Series, usual: str, choices: Choices, where: Callable[[int], str]
) -> tuple[pd.Series, pd.Series]:
    """Each cell's value (NaN where it is missing) and flag.

    `typed` marks the cells that a workbook or JSON holds as numbers. `usual` is the decimal sign
    that the kind of file implies, if any; the cells themselves overrule it.
    """
    values = pd.Series(np.nan, texts.index)
    values[typed] = _as_floats(texts[typed])
    written = texts[~typed & (texts != "") & ~texts.str.fullmatch(MISSING)]
    bare = _bare(written)
    sign = answer(choices, "decimal", list(_PATTERNS)) or _decimal_sign(bare, usual, where)
    if not (valid := bare.str.fullmatch(_PATTERNS[sign])).all():
        first = valid.idxmin()
        other = bare[[first]].str.fullmatch("|".join(_PATTERNS.values())).all()
        reason = f" with a decimal {sign}, as the others are" if other else ""
        raise DataError(
            f"{where(first)}: the value {quoted(texts[first])} is not a number{reason}."
        )
    digits = bare.str.replace(f"{_GAP}|[{',' if sign == 'point' else '.'}]", "", regex=True)
    values[written.index] = _as_floats(digits.str.replace(",", "."))
    if (endless := np.isinf(values)).any():
        first = endless.idxmax()
        raise DataError(f"{where(first)}: the value {quoted(texts[first])} is too large.")
    flags = pd.Series("", texts.index)
    marked = written[written != bare]
    flags[marked.index] = marked.str.extract(_FLAG)[0].fillna("").str.strip("()")
    return values, flags


def evident_sign(texts: pd.Series) -> str:
    """The decimal sign that most of these cells leave no doubt about; empty if none does."""
    bare = _bare(texts)
    point, comma = (bare.str.fullmatch(pattern) for pattern in _PATTERNS.values())
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    return "" if points == commas == 0 else "point" if points >= commas else "comma"


def _bare(texts: pd.Series) -> pd.Series:
    odd = texts[~texts.str.fullmatch(_PLAIN)]
    if odd.empty:
        return texts
    for pattern, plain in ((_FLAG, ""), (_SIGN_OF_UNIT, ""), ("^[−–]", "-")):
        odd = odd.str.replace(pattern, plain, regex=True)
    return texts.mask(texts.index.isin(odd.index), odd)


def _decimal_sign(bare: pd.Series, usual: str, where: Callable[[int], str]) -> str:
    if sign := evident_sign(bare):
        return sign
    doubtful = bare[bare.str.fullmatch(r"[-+]?\d{1,3}[.,]\d{3}")]
    # A comma in a number is never to be taken for granted, whatever the kind of file.
    if doubtful.empty or usual == "comma" or (usual and not doubtful.str.contains(",").any()):
        return usual or "point"
    raise Ambiguous(
        f"{where(doubtful.index[0])}: {quoted(doubtful.iloc[0])} may hold a decimal sign or a "
        "thousands separator, and no other value tells. Which is the decimal sign?",
        "decimal",
        list(_PATTERNS),
    )


def _as_floats(texts: pd.Series) -> np.ndarray:
    return np.asarray(texts.astype("double[pyarrow]").to_numpy(float))
