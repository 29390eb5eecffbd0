"""Where a person gets an input that could not be downloaded, and how to bring it in."""

import shlex
import tomllib
from importlib.resources import files
from typing import NamedTuple

from engine.data.catalogue import CATALOGUE
from engine.data.providers.sources import Attempt, Sources

_SAVE = "Open the link in a browser, and save the file."
_FIND = "Download the newest version from this page. A zip need not be unpacked."
_WRITTEN = tomllib.loads((files("engine.data.providers") / "by_hand.toml").read_text("utf-8"))


class Instructions(NamedTuple):
    """The links to open, what to do there, and the arguments of `eurolens import FILE`."""

    links: list[str]
    steps: str
    options: list[str]

    @property
    def command(self) -> str:
        """The command that imports the saved file."""
        return shlex.join(["eurolens", "import", "FILE", *self.options])


def instructions(sources: Sources, name: str) -> Instructions:
    """For any input of the catalogue, the panels or the boundaries."""
    options = ["--series", name] if name in CATALOGUE else []
    attempts = sources.series[name].attempts if name in sources.series else ()
    whole = [attempt for attempt in attempts if _imports_as_it_is(attempt)]
    if name in _WRITTEN or not whole:
        written = _WRITTEN.get(name, {})
        steps = written.get("steps", "Save the series as a table of places and periods.")
        return Instructions(written.get("links", []), steps, options + written.get("options", []))
    for key, value in whole[0].choose.items():
        options += ["--choose", f"{key}={value}"]
    provider = sources.providers[whole[0].provider]
    if provider.page:
        return Instructions([provider.page.replace("{dataset}", whole[0].dataset)], _FIND, options)
    return Instructions([provider.urls(whole[0])[0]], _SAVE, options)


def _imports_as_it_is(attempt: Attempt) -> bool:
    """Not if the download joins it to another, or shifts, scales or smooths it."""
    return not (attempt.gaps or attempt.levels or attempt.shift) and attempt.window == 1
