"""Who published a file, as far as the file itself tells."""

import re
from typing import NamedTuple

from engine.data.readers import headings
from engine.data.readers.table import Table

_SIGNS = {
    "Eurostat": r"\bESTAT\b|\\TIME_PERIOD|GEO \((Labels|Codes)\)",
    "OECD": r"\bOECD\.\w+\.|^LOCATION ",
    "ECB": r"^KEY FREQ |^DATE TIME PERIOD ",
    "BIS": r"\bBIS[: ]|EER_BASKET|BORROWERS_CTY",
    "FRED": r"^observation_date ",
    "European Commission (ARDECO)": r"TERRITORY_ID|^NUTS Name Unit ",
    "Kenneth R. French": r"^Mkt-RF |^WML$",
}
_FEW = 5
"""A column with more texts than this describes places, not the series."""


class Origin(NamedTuple):
    """Each is empty where the file does not say."""

    provider: str
    dataset: str
    unit: str
    labels: tuple[tuple[str, str], ...] = ()
    """Whatever else describes the series: columns' names and texts, and captions with no name."""


def origin_of(table: Table) -> Origin:
    """The provider, dataset and unit of a table that has been narrowed to one series."""
    dataset = _only(table, ["dataflow", "structure_id", "key", "key_pattern"])
    evidence = "\n".join([dataset, *table.titles])
    provider = next((name for name, sign in _SIGNS.items() if re.search(sign, evidence, re.M)), "")
    stated = re.search(
        r"(?im)^(?:unit of measure\b|unit:|maßeinheit|unité de mesure)[: ]*(.+)", evidence
    )
    unit = _only(table, headings.UNIT) or (stated[1] if stated else "")
    labels = [("", caption) for caption in table.captions] + [("unit", unit)]
    for name in table.dimensions:
        texts = table.distinct(name)
        if len(texts) <= _FEW or name == "heading":
            labels += [(name, text) for text in texts[:_FEW]]
    described = tuple((name, text) for name, text in labels if 0 < len(text) <= 250)
    return Origin(provider, dataset[:200], unit[:200], described)


def _only(table: Table, columns: list[str]) -> str:
    found = (table.distinct(column) for column in columns)
    return next((texts[0] for texts in found if len(texts) == 1), "")
