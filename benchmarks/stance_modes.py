"""Which of the stance model's two modes has the mass: `python -m benchmarks.stance_modes [N]`.

In a chain that keeps the posterior, the flows between two modes balance. So their masses are in
the ratio of the times that a chain stays in each. N chains (8) run on the real data, from the
usual dispersed starts.
"""

import sys
from collections import Counter

import numpy as np
from scipy import stats

from benchmarks.measuring import EUROPE
from engine import Dataset, stance
from engine.parallel import map_threads
from engine.stance.chain import Chain
from engine.stance.inputs import prepare
from engine.stance.priors import ROW

TUNING, SWEEPS = 80, 1000
MAIN_BELOW, SECOND_ABOVE = 0.55, 1.35
"""Of Italy's `delta_y` plus Spain's `delta_u`, which is about 0.45 in one mode and 1.6 in the
other. Between the two a chain counts as being where it last was."""


def stays(trace: list[float]) -> tuple[Counter[str], Counter[str]]:
    """The sweeps spent in each mode, and the departures from it."""
    sweeps, departures, mode = Counter[str](), Counter[str](), ""
    for value in trace:
        now = "main" if value < MAIN_BELOW else "second" if value > SECOND_ABOVE else mode
        if mode and now != mode:
            departures[mode] += 1
        mode = now
        sweeps[mode] += 1
    return sweeps, departures


def report(traces: list[list[float]]) -> None:
    """Print the counts, and the second mode's share of the mass with its upper 95% limit."""
    counts = [stays(trace) for trace in traces]
    sweeps, departures = (sum(each, Counter[str]()) for each in zip(*counts, strict=True))
    for mode in ("main", "second"):
        print(f"{mode}: {sweeps[mode]} sweeps, left {departures[mode]} times")
    if not departures["second"]:
        print("No chain left the second mode: run more.")
        return
    entries, exits = departures["main"], departures["second"]
    shares = entries / (entries + exits), stats.beta.ppf(0.95, entries + 1, exits)
    odds = [share / (1 - share) * sweeps["second"] / sweeps["main"] for share in shares]
    estimate, limit = (each / (1 + each) for each in odds)
    print(f"The second mode has {estimate:.1%} of the mass, and at most {limit:.1%}.")


def main(count: int) -> None:
    """Run the chains and report."""
    settings = stance.Settings()
    sample, _ = prepare(Dataset.open(EUROPE), settings)
    italy, spain = sample.geos.index("IT"), sample.geos.index("ES")

    def trace(number: int) -> list[float]:
        chain, values = Chain(sample, settings, np.random.default_rng(number)), []
        for sweep in range(TUNING + SWEEPS):
            chain.advance(tune=sweep < TUNING)
            values.append(chain.values[ROW["delta_y"], italy] + chain.values[ROW["delta_u"], spain])
        return values[TUNING:]

    report(map_threads(trace, range(count)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8)
