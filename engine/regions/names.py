"""English names of NUTS regions, where they differ from those in the official boundaries."""

import csv
from functools import cache
from importlib.resources import files


@cache
def english_names() -> dict[str, str]:
    """By code. A code of three characters is the wider area that its regions are known by."""
    with (files("engine.regions") / "names.csv").open(encoding="utf-8") as file:
        return {row["geo"]: row["name"] for row in csv.DictReader(file)}
