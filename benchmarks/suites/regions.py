"""The model against the last release and a plain sampler, its budgets, and Table 1."""

import itertools
import os
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import EUROPE, Measurement, fastest, run_command
from benchmarks.release import on_current, on_release
from benchmarks.sliding import slider_redraws
from engine import Dataset
from engine.data.folder import Contents
from engine.data.transforms import tidy
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.regions import Settings, estimate
from engine.regions.inputs import GDP, prepare
from engine.regions.pairs import all_pairs, estimate_pairs, prior_means
from engine.regions.sectors import EMPLOYMENT
from engine.regions.settings import PAPER_COUNTRIES, SWEEPS
from tests.regions.direct import direct_mean
from tests.regions.plain import plain_sampler
from tests.regions.simulation import score

DRAFT = SWEEPS["draft"]
PAPER_REGIONS = 213
REPLICATIONS = 1000
CLOSE = 0.9
"""The correlation from which a region is taken to follow its country."""

DESIGNS = list(itertools.product((0.5, 1, 2), repeat=2))
"""The gap between the regimes and the errors' variance, in the order of Table 1."""
TABLE_1 = {
    30: ((25, 25, 25, 21, 23, 24, 18, 19, 22), (30, 29, 29, 23, 27, 28, 13, 18, 24)),
    50: ((23, 24, 25, 19, 22, 23, 17, 17, 19), (29, 29, 30, 18, 25, 27, 10, 12, 19)),
    70: ((23, 24, 24, 17, 20, 23, 17, 17, 18), (28, 29, 29, 14, 23, 27, 9, 9, 16)),
    100: ((23, 24, 24, 17, 19, 22, 17, 17, 17), (27, 29, 29, 11, 21, 26, 7, 8, 12)),
    200: ((21, 23, 24, 17, 17, 21, 17, 17, 17), (26, 27, 29, 6, 16, 25, 4, 4, 6)),
    400: ((21, 23, 23, 17, 16, 20, 17, 17, 17), (22, 26, 28, 3, 8, 22, 2, 2, 3)),
}
"""By sample length, in hundredths: the paper's scores and those of its Markov-chain rival."""


def run() -> Iterator[Measurement]:
    """Every measurement of the suite."""
    data = Dataset.open(EUROPE)
    yield _beside_the_release()
    yield from _sampler(data)
    yield _distance_from_the_posterior(data)
    yield from _budgets()
    yield _scaling(data)
    yield from slider_redraws(
        ("Change of year on the map", "regions", "map", "year"),
        ("Threshold of the links", "regions?tab=links", "links", "threshold"),
    )
    yield from _table_1()


def _beside_the_release() -> Measurement:
    setup = """
        from engine import Dataset, regions
        data = Dataset.open(EUROPE)
        regions.estimate(data, regions.Settings(countries="AT,BE"))
    """
    work = "regions.estimate(data)"
    before, now = on_release(work, setup), on_current(work, setup)
    return Measurement(
        "Time of the default draft, over the last release's",
        now.seconds / before.seconds,
        "×",
        at_most=1.3,
        detail=f"{now.seconds:.1f} s against {before.seconds:.1f} s; "
        f"CPU {now.cpu_seconds:.1f} s against {before.cpu_seconds:.1f} s",
        differs="The release draws each region's regimes by itself, and has no scale, border "
        "regressions or findings.",
    )


def _distance_from_the_posterior(data: Dataset) -> Measurement:
    """On the pairs that the paper's own step gets wrong: regions that follow their country."""
    growth, rng, gaps = prepare(data, Settings()).growth, np.random.default_rng(0), []
    for region in growth.columns[growth.columns.str.len() == 4]:
        y = np.ascontiguousarray(growth.reindex(columns=[region, region[:2]]).dropna())
        if len(y) and np.corrcoef(y.T)[0, 1] >= CLOSE:
            ours = estimate_pairs(y, np.array([0]), np.array([1]), Settings(effort="full")).mean
            prior = prior_means(y.T[None].astype(np.float32))[0].astype(float)
            gaps.append(np.abs(ours[:, 0] - direct_mean(y, prior, 40_000, rng)).mean())
    return Measurement(
        "Distance of a score from the exact posterior mean",
        float(np.mean(gaps)),
        "",
        detail=f"{len(gaps)} regions against their country; at most {max(gaps):.2f}",
    )


def _sampler(data: Dataset) -> Iterator[Measurement]:
    inputs = prepare(data, Settings(countries=PAPER_COUNTRIES, end="2014"))
    growth: Floats = inputs.growth[inputs.gdp.columns].dropna(axis=1).to_numpy()
    regions = growth.shape[1]
    a, b = all_pairs(growth, regions, 10)
    pairs = len(a)

    def ours(threads: int) -> float:
        with patch.dict(os.environ, EUROLENS_THREADS=str(threads)):
            return fastest(lambda: estimate_pairs(growth, a, b, Settings()), 3)

    some = np.stack([growth.T[:-1], growth.T[1:]], axis=1)
    priors, rng = prior_means(some.astype(np.float32)).astype(float), np.random.default_rng(0)
    series = np.ascontiguousarray(some.transpose(0, 2, 1))

    def plainly() -> None:
        for y, prior in zip(series, priors, strict=True):
            np.quantile(plain_sampler(y, prior, *DRAFT, rng)[0], (0.25, 0.5, 0.75), axis=0)

    plain, one, two = fastest(plainly, 3) / len(some), ours(1) / pairs, ours(2) / pairs
    each = 1e6 / sum(DRAFT)
    detail = f"{each * one:.2f} µs a sweep against {each * plain:.1f} µs, at {len(growth)} years"
    yield Measurement(
        "Sampler against plain numba, one core",
        plain / one,
        "×",
        4,
        detail=detail,
        differs="The peer is our test oracle, not tuned: one pair at a time, in double precision, "
        "with library functions, keeping every draw. Ours is single precision, and bins its draws.",
    )
    yield Measurement("Two cores against one", one / two, "×", 1.8, detail=f"{pairs:,} pairs")


def _budgets() -> Iterator[Measurement]:
    command = ("estimate", "regions", "--data", str(EUROPE))
    seconds, megabytes = run_command(*command)
    detail = f"all of Europe, {sum(DRAFT)} sweeps, {megabytes:.0f} MB"
    yield Measurement("Default draft", seconds, "s", at_most=30, detail=detail)
    paper = ("--set", f"countries={','.join(PAPER_COUNTRIES)}", "--set", "end=2014", "--full")
    seconds, megabytes = run_command(*command, *paper)
    detail = f"its 16 countries, {sum(SWEEPS['full']):,} sweeps"
    yield Measurement("The paper's full size", seconds, "s", at_most=180, detail=detail)
    yield Measurement("The paper's full size, memory", megabytes, "MB", at_most=1000)


def _scaling(data: Dataset) -> Measurement:
    """The whole model on real regions drawn again and again, each time with some noise."""
    rng = np.random.default_rng(0)
    frames = {name: data.wide(name).loc[:"2014"] for name in (GDP, *EMPLOYMENT)}
    complete = frames[GDP].dropna(axis=1).columns.intersection(frames[EMPLOYMENT[0]].columns)

    def seconds_and_pairs(count: int) -> tuple[float, int]:
        drawn = rng.choice(complete, count)
        codes = [f"{code[:2]}{np.base_repr(n, 35):0>2}" for n, code in enumerate(drawn)]
        contents = Contents()
        for name, frame in frames.items():
            noise = np.exp(0.005 * rng.standard_normal((len(frame), count)))
            contents.series[name] = tidy((frame[drawn] * noise).set_axis(codes, axis=1))
        started = time.perf_counter()
        pairs = estimate(Dataset(contents, simulated=True)).diagnostics["pairs"]
        return time.perf_counter() - started, pairs

    few, few_pairs = seconds_and_pairs(PAPER_REGIONS)
    many, many_pairs = seconds_and_pairs(round(PAPER_REGIONS * 10**0.5))
    return Measurement(
        "Time for each pair, at ten times the paper's pairs",
        (many / many_pairs) / (few / few_pairs),
        "×",
        at_most=1,
        detail=f"{many_pairs:,} pairs in {many:.1f} s, {few_pairs:,} in {few:.1f} s",
    )


def _table_1() -> Iterator[Measurement]:
    cases = [(years, gap, variance) for years in TABLE_1 for gap, variance in DESIGNS]
    scores = map_threads(lambda case: score(*case, REPLICATIONS, DRAFT), cases)
    by_case = dict(zip(cases, scores, strict=True))
    for gap, variance in ((0.5, 1), (2, 0.5)):
        published = TABLE_1[30][0][DESIGNS.index((gap, variance))]
        yield Measurement(
            f"Score at 30 years, gap {gap}, variance {variance}",
            by_case[30, gap, variance],
            "",
            at_least=(published - 3) / 100,
            at_most=(published + 3) / 100,
            detail=f"the paper: {published / 100}",
        )
    for years, (paper, rival) in TABLE_1.items():
        ours = np.array([by_case[years, gap, variance] for gap, variance in DESIGNS])
        wins = int((np.rint(100 * ours) < rival).sum())
        detail = (
            f"the paper {np.mean(paper) / 100:.3f}, its rival {np.mean(rival) / 100:.3f}; below "
            f"the rival in {wins} of 9: {' '.join(f'{value:.2f}' for value in ours)}"
        )
        yield Measurement(f"Mean score at {years} years", float(ours.mean()), "", detail=detail)
