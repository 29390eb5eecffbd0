"""Seeded damage to a saved briefing, for the tests and for a longer run among the benchmarks."""

import json
import random
from collections.abc import Iterator
from typing import Any

from dashboard.briefing.document import read_briefing
from dashboard.briefing.export import KINDS, export
from engine import EurolensError

_ODD: list[Any] = [
    *(None, True, 0, -1, 2, 0.5, 1e-300, 1e29, 1e308, 10**15, "", "x", "inf", "\x00", "<r>&</r>"),
    *("1800", "2199-12", "2020-Q1", "place:", "category:x", "log", "ratio", "period", "other"),
    *("line", "bars", "area", "heatmap", "table", [], [[]], [0, 0], ["x"], {}, {"mark": "line"}),
]


def spoiled(sample: bytes, seed: int) -> bytes:
    """One of its figures, with a few values changed, dropped or repeated; or with bytes changed."""
    dice, saved = random.Random(seed), json.loads(sample)
    saved["items"] = [dice.choice(saved["items"])]
    for _ in range(dice.randint(1, 2)):
        places = list(_places(saved))
        # Keys are few beside the cells of long lists, and matter more.
        weights = [1 / len(holder) if isinstance(holder, list) else 1 for holder, _ in places]
        holder, key = dice.choices(places, weights)[0]
        match dice.randrange(6):
            case 0:
                del holder[key]
            case 1 if isinstance(holder, list):
                holder.insert(key, holder[key])
            case 2:
                other, own = dice.choice(places)
                holder[key] = json.loads(json.dumps(other[own]))
            case _:
                alike = [odd for odd in _ODD if type(odd) is type(holder[key])]
                holder[key] = json.loads(json.dumps(dice.choice([*_ODD, *alike * 4])))
    content = bytearray(json.dumps(saved).encode())
    if dice.random() < 0.1:
        content[dice.randrange(len(content))] = dice.randrange(256)
    return bytes(content)


def outcome(content: bytes, seed: int) -> str:
    """'exported' or 'refused'. Anything but a file or a refusal of one line raises."""
    try:
        export(read_briefing(content), KINDS[seed % len(KINDS)], {})
    except EurolensError as error:
        if "\n" in str(error) or "unexpected error" in str(error):
            raise AssertionError(f"Seed {seed}: {error}") from error
        return "refused"
    return "exported"


def _places(value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])
