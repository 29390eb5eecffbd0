"""What a file leaves open, and the user's answers."""

import shlex
from collections.abc import Mapping, Sequence

from engine.errors import DataError
from engine.wording import listing

Choices = Mapping[str, str]
"""Answers by the question's name, which is in lower case."""

MOST_NAMED = 8


class Ambiguous(DataError):
    """A file can be read in several ways. `options` are the answers to the question `name`."""

    def __init__(self, problem: str, name: str, options: Sequence[str]) -> None:
        self.problem, self.name, self.options = problem, name, list(options)
        example = shlex.quote(f"{name}={options[0][:80]}")
        super().__init__(f"{problem} Choose {some(options, 'or')}, as in --choose {example}.")

    def __reduce__(self) -> tuple[type, tuple[str, str, list[str]]]:
        return type(self), (self.problem, self.name, self.options)


def quoted(text: object) -> str:
    """A cell within a message: quoted, on one line, and not too long."""
    words = str(text)
    return repr(words if len(words) <= 70 else words[:70] + "…")


def some(items: Sequence[str], conjunction: str = "and") -> str:
    """The first few items, quoted, and how many more there are."""
    return listing([quoted(item) for item in items], conjunction, MOST_NAMED)


def answer(choices: Choices, name: str, options: Sequence[str]) -> str | None:
    """The option that the user chose, in any letter case, or None if there is no answer."""
    if name not in choices:
        return None
    given = choices[name].strip()
    for spelling in (str, str.casefold, lambda text: text.casefold().partition(":")[0]):
        found = [option for option in options if spelling(option) in (given, given.casefold())]
        if len(found) == 1:
            return found[0]
    raise Ambiguous(f"There is no {name} {quoted(given)}.", name, options)


def choose(choices: Choices, name: str, options: Sequence[str], problem: str) -> str:
    """The chosen option or the only one; otherwise ask."""
    chosen = answer(choices, name, options)
    if chosen is None and len(options) > 1:
        raise Ambiguous(problem, name, options)
    return options[0] if chosen is None else chosen
