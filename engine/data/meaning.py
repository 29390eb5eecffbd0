"""Check that a file's values are the catalogue's series, by its words and by their size."""

from typing import NamedTuple

import pandas as pd

from engine import countries, periods
from engine.data import statements
from engine.data.catalogue import Entry, describe
from engine.data.readers import Choices, Reading
from engine.data.readers.choices import answer, quoted, some
from engine.data.readers.languages import is_currency
from engine.data.readers.origin import Origin
from engine.data.readers.places import members_named
from engine.data.statements import stated

WARNINGS = ("unit", "prices", "adjustment", "range", "place", "frequency", "scale", "base")
_MEMBERS = ["EA", *countries.ENTRY_YEAR]
_POWER_WORDS = {0: "units", 3: "thousands", 6: "millions", 9: "billions", 12: "trillions"}
_LIKE_FRACTIONS = 0.15
_NEAR_ZERO_YEARS = ("2012", "2022")
"""When the euro area's interest rates really were as small as fractions."""


class DataWarning(NamedTuple):
    """A sign that a file is not what it is offered as. It stops an import until it is accepted."""

    name: str
    """One of `WARNINGS`."""
    text: str
    remedy: tuple[str, str, str] | None = None
    """A choice that would mend it: its key, its value, and what it does."""


def in_our_unit(
    rows: pd.DataFrame, origin: Origin, entry: Entry, choices: Choices, notes: list[str]
) -> tuple[pd.DataFrame, str]:
    """An amount in the catalogue's millions or thousands, and the unit to credit it with."""
    ignored = answer(choices, "multiplier", ["apply", "ignore"]) == "ignore"
    found = statements.stated_power(origin) if entry.kind == "amount" and not ignored else None
    if not found or found[0] == entry.power or "index" in stated(origin, statements.MEASURE):
        return rows, origin.unit
    power, words = found
    notes.append(
        f"The file is in {_POWER_WORDS.get(power, f'units of 1e{power}')} ({quoted(words)}), and "
        f"is converted to {_POWER_WORDS[entry.power]}. To prevent that, choose multiplier=ignore."
    )
    values = [float(f"{value * 10.0 ** (power - entry.power):.15g}") for value in rows["value"]]
    return rows.assign(value=values), entry.unit


def check(
    rows: pd.DataFrame, reading: Reading, entry: Entry, notes: list[str]
) -> list[DataWarning]:
    """The warnings about rows that were fitted to a series. What is only unusual is a note."""
    origin, series = reading.origin, describe(entry.series)
    finest = max(map(periods.frequency, rows["period"].unique()), key=periods.PER_YEAR.__getitem__)
    if periods.PER_YEAR[finest] < periods.PER_YEAR[entry.frequency]:
        words = periods.FREQUENCY_WORDS
        notes.append(
            f"The file is {words[finest]}; {series} can be had as {words[entry.frequency]} data."
        )
    found = {
        "unit": _other_unit(origin, entry),
        "prices": _other_prices(origin, entry),
        "adjustment": _unadjusted(origin, entry) if finest != "Y" else None,
        "place": _other_place(rows, reading, entry),
        "range": _implausible(rows, entry, notes),
    }
    return [DataWarning(name, f"{series} {text}") for name, text in found.items() if text]


def _other_unit(origin: Origin, entry: Entry) -> str | None:
    direct = stated(origin, statements.MEASURE, direct=True)
    if entry.is_level:
        said = direct or stated(origin, statements.MEASURE)
        wrong = ["change", "percent", "index"] if entry.kind == "amount" else ["change", "percent"]
        if not direct and "index" in said:  # a title such as 'Index and rates of change'
            wrong = wrong[2:]
    elif entry.kind == "change":  # its index may well be named beside it
        said, wrong = direct, [] if {"change", "percent"} & direct.keys() else ["index", "amount"]
    elif entry.kind == "rate":
        said, wrong = direct, ["change"] if "percent" in direct else ["change", "index", "amount"]
    else:
        said, wrong = direct, ["change"]
    words = {"change": "a change", "percent": "a percentage", "index": "an index"}
    for term in wrong:
        if term in said:
            return _mismatch(entry, words.get(term, "an amount"), said[term])
    span = stated(origin, statements.MONTHLY_CHANGE, direct=True)
    if "year earlier" in entry.unit and span.keys() == {"monthly"}:
        return _mismatch(entry, "a change on the month before", span["monthly"])
    money = stated(origin, statements.CURRENCY)
    if entry.kind == "amount" and "euro" in entry.unit and money.keys() == {"other"}:
        return _mismatch(entry, "another currency", money["other"])
    if "US$" in entry.unit:
        for name, text in origin.labels:
            if name in ("currency", "column") and is_currency(text) and text.upper() not in _OURS:
                return _mismatch(entry, "another currency", text)
    return None


_OURS = ("USD", "EUR", "XAU")


def _mismatch(entry: Entry, measure: str, words: str) -> str:
    return f"has the unit {quoted(entry.unit)}, but the file holds {measure}: {quoted(words)}."


def _other_prices(origin: Origin, entry: Entry) -> str | None:
    said = stated(origin, statements.PRICES)
    if not entry.prices or not said or entry.prices in said:
        return None
    terms = {"real": "real terms (volumes)", "nominal": "nominal terms (current prices)"}
    other, words = said.popitem()
    return (
        f"is in {terms[entry.prices]}, with the unit {quoted(entry.unit)}, but the file is in "
        f"{terms[other]}: {quoted(words)}."
    )


def _unadjusted(origin: Origin, entry: Entry) -> str | None:
    if entry.adjusted and (said := stated(origin, statements.ADJUSTMENT)):
        return f"must be seasonally adjusted, but the file says {quoted(said['unadjusted'])}."
    return None


def _other_place(rows: pd.DataFrame, reading: Reading, entry: Entry) -> str | None:
    geos = rows["geo"].unique().tolist()
    if entry.covers == "euro area" and "EA" not in geos:
        held = some([f"{countries.name(geo)} ({geo})" for geo in geos])
        return f"is for the euro area, but the file holds only {held}, which no model would read."
    if reading.placed:
        return None
    titled = {geo: text for _, text in reading.origin.labels for geo in members_named(text)}
    if len(titled) == 1 and titled.keys() != set(geos):
        geo, text = titled.popitem()
        return (
            f"would be stored for {countries.in_sentence(geos[0])}, but the file names "
            f"{countries.in_sentence(geo)} ({geo}): {quoted(text)}."
        )
    return None


def _implausible(rows: pd.DataFrame, entry: Entry, notes: list[str]) -> str | None:
    """The ranges are the euro area's, so other countries are judged only if they come alone."""
    members = rows[rows["geo"].str[:2].isin(_MEMBERS)]
    rows = rows if members.empty else members
    values = rows["value"]
    if _like_fractions(rows, entry):
        return (
            f"is in {entry.unit}, but the values look like fractions, not percentages: the largest "
            f"is {values.abs().max():.4g}. Multiply them by 100."
        )
    usual = values.groupby(rows["geo"]).transform("median")
    high = values > entry.high
    # Inflation has been far above any range, so a few high values are only mentioned.
    wrong = (values < entry.low) | (high & (usual > entry.high))
    if not (wrong | high).any():
        return None
    odd = wrong if wrong.any() else high
    geo, period, value = rows.loc[odd.idxmax(), ["geo", "period", "value"]]
    bound = f"below {entry.low:,.10g}" if value < entry.low else f"above {entry.high:,.10g}"
    text = (
        f"has the unit {quoted(entry.unit)} and is not expected {bound}, but the file has "
        f"{value:,.10g} for {countries.in_sentence(geo)} in {period}"
    )
    text += f", and {odd.sum() - 1:,} more outside the range." if odd.sum() > 1 else "."
    if wrong.any():
        return text
    notes.append(f"{describe(entry.series)} {text}")
    return None


def _like_fractions(rows: pd.DataFrame, entry: Entry) -> bool:
    if not entry.unit.startswith("%") or not (largest := rows["value"].abs().max()) > 0:
        return False
    if entry.low == 0:  # a share of GDP or of the labour force
        return bool(100 * largest <= entry.high)
    years = rows["period"].str[:4]
    near_zero = entry.unit == "% a year" and years.between(*_NEAR_ZERO_YEARS).all()
    return bool(largest < _LIKE_FRACTIONS and len(rows) >= 3 and not near_zero)
