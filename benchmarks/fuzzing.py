"""Damage our sample files at random: each must give a result, or a refusal in one line."""

import io
import json
import random
import re
import traceback
import zipfile
from pathlib import Path

from engine import DataError, Dataset, EurolensError
from engine.data import importing
from engine.data.catalogue import CATALOGUE
from engine.data.isolation import isolated
from engine.data.readers import Ambiguous, File

SAMPLES = Path(__file__).parents[1] / "tests" / "data" / "cases"
_WORDS = (
    *("", " ", '"', ",", ";", "\t", "\n", "\r", "\x00", "-", ":", "0", "-0", "1e308", "9" * 30),
    *("nan", "inf", "#N/A", "1,234", "٢٠٢٤", "²", "İ", "2024", "1800", "2199", "2024.5", "2024-13"),
    *("2024-Q1", "2024-02", "2024-W54", "31/02/2024", "13/01/2024", "2024-01-31 23:00Z", "45322"),
    *("März", "IV", "Date", "year", "month", "day", "geo", "value", "unit", "series", "column"),
    *("DE", "BD", "EA19", "FRA", "DE11", "USD", "a.b.DE", "reer", "F", "null", "[]", "{}", "true"),
)
_MOST_QUESTIONS = 4


def reader_failures(seed: int, trials: int) -> list[str]:
    """A traceback for each damaged file that gave anything else, with the file's start."""
    chance = random.Random(seed)
    cases = json.loads((SAMPLES / "cases.json").read_text("utf-8"))
    failures = []
    for _ in range(trials):
        case = chance.choice(cases)
        file = File(case["file"], _damaged((SAMPLES / case["file"]).read_bytes(), chance))
        series = case["series"] if chance.random() < 0.7 else chance.choice(list(CATALOGUE))
        choices = dict(word.split("=") for word in case["args"] if "=" in word)
        try:
            failure = isolated(file.name, _failure, file, series, choices, chance.random())
        except DataError:  # the parser ended its process, which is a refusal too
            continue
        if failure:
            failures.append(f"{file.name} as {series}, {file.content[:400]!r}:\n{failure}")
    return failures


def _failure(file: File, series: str, choices: dict[str, str], seed: float) -> str:
    """Import a file as a user would who answers each question at random."""
    chance = random.Random(seed)
    for _ in range(_MOST_QUESTIONS):
        try:
            proposal = importing.propose(file, series, choices)
            proposal.summary()
            present = Dataset.open(chance.choice(sorted(SAMPLES.glob("present_*"))))
            for data in (present, Dataset(proposal.contents)):
                importing.review(proposal, data, choices, merge=chance.random() < 0.5)
        except Ambiguous as question:
            choices[question.name] = chance.choice(question.options)
            continue
        except EurolensError as error:
            return f"Several lines: {error}" if "\n" in str(error) else ""
        except Exception:
            return traceback.format_exc(-3)
        finite = proposal.tidy()["value"].abs().lt(float("inf")).all()
        return "" if finite else "A value is not finite."
    return ""


def _damaged(content: bytes, chance: random.Random) -> bytes:
    if content.startswith(b"PK") and chance.random() < 0.9:
        buffer = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
            names = old.namelist()
            sheets = [name for name in names if "sheets/" in name or "Strings" in name]
            target = chance.choice(sheets * 4 + names)
            for name in names:
                part = old.read(name)
                new.writestr(
                    zipfile.ZipInfo(name), _damaged(part, chance) if name == target else part
                )
        return buffer.getvalue()
    for _ in range(chance.randint(1, 3)):
        content = _one_fault(content, chance)
    return content


def _one_fault(content: bytes, chance: random.Random) -> bytes:
    if chance.random() < 0.15:
        at = chance.randint(0, len(content))
        return content[:at] + chance.choice([b"", chance.randbytes(1) + content[at + 1 :]])
    by_line = chance.random() < 0.3
    pieces = content.splitlines(True) if by_line else re.split(rb'([,;\t\n<>"])', content)
    if not pieces:
        return content
    at, word = chance.randrange(len(pieces)), chance.choice(_WORDS).encode()
    pieces[at] = chance.choice([b"", word, word, chance.choice(pieces), pieces[at] * 2])
    return b"".join(pieces)
