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


class Origin(NamedTuple):
    """Each is empty where the file does not say."""

    provider: str
    dataset: str
    unit: str


def origin_of(table: Table) -> Origin:
    """The provider, dataset and unit of a table that has been narrowed to one series."""
    dataset = _only(table, ["dataflow", "structure_id", "key", "key_pattern"])
    evidence = "\n".join([dataset, *table.titles])
    provider = next((name for name, sign in _SIGNS.items() if re.search(sign, evidence, re.M)), "")
    stated = re.search(r"(?im)^unit(?: of measure\b|:)[: ]*(.+)", evidence)
    unit = _only(table, headings.UNIT) or (stated[1] if stated else "")
    return Origin(provider, dataset[:200], unit[:200])


def _only(table: Table, columns: list[str]) -> str:
    found = (table.distinct(column) for column in columns)
    return next((texts[0] for texts in found if len(texts) == 1), "")
