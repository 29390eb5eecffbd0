"""The outlook's budgets, and its sliders."""

from collections.abc import Iterator

from benchmarks.measuring import REFERENCE, Measurement
from benchmarks.release import on_current
from benchmarks.sliding import slider_redraws

LATER = REFERENCE / "data" / "europe-later"
_SETUP = """
    from engine import Dataset, outlook
    data = Dataset.open(EUROPE.with_name("europe-later"))
"""


def run() -> Iterator[Measurement]:
    """With three months of surveys the backtest is run three times over, which costs most."""
    on_current("outlook.estimate(data, outlook.Settings(end='2008-Q1'))", _SETUP)  # compiles
    for what, settings in (("", ""), (", three months of surveys", "months=3")):
        cost = on_current(f"outlook.estimate(data, outlook.Settings({settings}))", _SETUP)
        yield Measurement(f"Forecast and backtest{what}", cost.seconds, "s", at_most=10)
        yield Measurement(f"Peak memory{what}", cost.megabytes, "MB", at_most=500)
    complete = "outlook?end=2025-Q2&months=2&tab=scenario"
    yield from slider_redraws(
        ("Sentiment slider", complete, "scenario", "sentiment"),
        ("Share-price slider", complete, "scenario", "shares"),
        data=LATER,
    )
