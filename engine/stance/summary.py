"""From draws to tables."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import periods
from engine.numerics.jit import Booleans, Floats
from engine.parallel import map_threads
from engine.stance import convergence, priors, responses
from engine.stance.caveats import Caveats
from engine.stance.chain import PATHS
from engine.stance.groups import AREA, GROUPS
from engine.stance.inputs import PRESAMPLE, Sample
from engine.stance.outliers import KINDS
from engine.stance.sampler import Draws
from engine.stance.settings import Settings

BAND = {"median": 0.5, "lower": 0.05, "upper": 0.95}
VARIABLES = ("stance", "neutral_rate", *PATHS)
_KEPT = 1000
"""Parameter draws behind the responses and the densities."""


def quantiles(draws: Floats) -> Floats:
    """The `BAND` of (chains, draws, ...), on a new first axis."""
    pooled = np.moveaxis(draws.reshape(-1, *draws.shape[2:]), 0, -1)
    ordered = np.sort(np.ascontiguousarray(pooled))
    ranks = np.array(list(BAND.values())) * (ordered.shape[-1] - 1)
    below, above = (
        ordered[..., np.floor(ranks).astype(int)],
        ordered[..., np.ceil(ranks).astype(int)],
    )
    return np.asarray(np.moveaxis(below + (ranks % 1) * (above - below), -1, 0))


def thinned(draws: NDArray[Any]) -> NDArray[Any]:
    """About `_KEPT` of (chains, draws, ...)."""
    return draws[:, :: max(draws.shape[0] * draws.shape[1] // _KEPT, 1)]


def paths(sample: Sample, draws: Draws) -> pd.DataFrame:
    """Every variable for the countries, the euro area and the groups, with its worst R-hat."""
    places, weights = _aggregates(sample)
    begun = np.logical_or.accumulate(np.any(list(sample.observed.values()), axis=0))
    begun = np.column_stack([begun, weights.any(axis=1)])
    member = np.column_stack([sample.member, (weights * sample.member[..., None]).any(axis=1)])
    begun[:PRESAMPLE] = False

    def summarise(name: str) -> pd.DataFrame:
        every = _with_averages(_variable(draws, name), weights)
        shown = begun & sample.has_rate[:, None] if name == "stance" else begun
        return _rows(sample, name, every, (*sample.geos, *places), shown, member)

    frames = map_threads(summarise, VARIABLES)
    ruled, in_area = sample.has_rate[:, None], member[:, [len(sample.geos)]]
    frames.append(_rows(sample, "shadow_rate", draws.rate[..., None], (AREA,), ruled, in_area))
    seen = np.broadcast_to(np.nan_to_num(sample.policy_rate)[:, None], (2, 4, *ruled.shape))
    known = np.isfinite(sample.policy_rate)[:, None]
    frames.append(_rows(sample, "policy_rate", seen, (AREA,), known, in_area))
    return pd.concat(frames, ignore_index=True)


def last_quarter(sample: Sample, draws: Draws) -> dict[str, Floats]:
    """Each variable's draws in the last quarter: chains x draws x the countries and the area."""
    weights, last = _aggregates(sample)[1][-1:], slice(-1, None)
    every = {name: _with_averages(_variable(draws, name, last), weights) for name in VARIABLES}
    return {name: drawn[:, :, 0, : len(sample.geos) + 1] for name, drawn in every.items()}


def kept_draws(sample: Sample, draws: Draws) -> dict[str, NDArray[Any]]:
    """What the result's methods need of the draws, with the chains joined."""
    by_chain = {
        "neutral": last_quarter(sample, draws)["neutral_rate"],
        "values": thinned(draws.values),
        "common": thinned(draws.common),
    }
    return {name: np.concatenate(chains, dtype=np.float32) for name, chains in by_chain.items()}


def _variable(draws: Draws, name: str, quarters: slice = slice(None)) -> NDArray[Any]:
    """Chains x draws x quarters x countries."""
    if name in PATHS:
        return draws.paths[:, :, PATHS.index(name), quarters]
    neutral = _variable(draws, "r_star", quarters) + _variable(draws, "pi_star", quarters)
    if name == "neutral_rate":
        return np.asarray(neutral)
    return np.asarray(draws.rate[:, :, quarters, None].astype(neutral.dtype) - neutral)


def _with_averages(drawn: Floats, weights: Floats) -> Floats:
    averages = np.matmul(drawn.transpose(2, 0, 1, 3), weights[:, None].astype(drawn.dtype))
    return np.concatenate([drawn, averages.transpose(1, 2, 0, 3)], axis=3)


def _aggregates(sample: Sample) -> tuple[list[str], Floats]:
    """The area and the groups, and the weights of their members: quarters x countries x those."""
    inside = {AREA: np.ones(len(sample.geos), bool)}
    inside |= {name: np.isin(sample.geos, group.members) for name, group in GROUPS.items()}
    weights = sample.weights[..., None] * np.column_stack(list(inside.values()))
    early = ~sample.member.any(axis=1)
    first = sample.member[early.argmin()]
    weights[early] *= first[:, None]
    return list(inside), weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def _rows(
    sample: Sample,
    name: str,
    draws: Floats,
    places: tuple[str, ...],
    shown: Booleans,
    member: Booleans,
) -> pd.DataFrame:
    # A path is smooth, so one quarter a year shows as well as four whether the chains agree.
    checked = np.arange(len(shown))[::-4]
    r_hat = convergence.worst_r_hat(draws[:, :, checked] * shown[checked])
    place, quarter = shown.T.nonzero()
    return pd.DataFrame(
        {
            "geo": np.array(places)[place],
            "period": np.array(periods.labels(sample.quarters))[quarter],
            "variable": name,
            **dict(zip(BAND, quantiles(draws)[:, quarter, place].astype(float), strict=True)),
            "member": member[quarter, place],
            "r_hat": r_hat[place],
            "converged": r_hat[place] < convergence.LARGEST_OF_MANY,
        }
    )


def latest(sample: Sample, draws: Draws, caveats: Caveats) -> pd.DataFrame:
    """The last quarter's stance of each country and of the euro area."""
    last = last_quarter(sample, draws)
    neutral, stance = last["neutral_rate"], last["stance"]
    table = pd.DataFrame(
        {
            "geo": [*sample.geos, AREA],
            "period": periods.label(sample.quarters[-1]),
            "neutral_rate": quantiles(neutral)[0],
            **dict(zip(BAND, quantiles(stance), strict=True)),
            "probability_tight": (stance > 0).mean(axis=(0, 1)),
            "unreliable": [*caveats.unreliable, False],
            "caveat": [*caveats.by_country, ""],
        }
    )
    return table.join(convergence.of_latest(stance))


def dispersion(sample: Sample, draws: Draws, caveats: Caveats) -> pd.DataFrame:
    """The standard deviation of the stance across the members whose natural rate is reliable."""
    counted = sample.member & sample.has_rate[:, None] & ~np.array(caveats.unreliable)
    quarters = np.flatnonzero(counted.sum(axis=1) >= 2)
    neutral = _variable(draws, "neutral_rate")[:, :, quarters]
    spread = neutral.std(axis=3, ddof=1, where=counted[quarters])
    r_hat = convergence.worst_r_hat(spread[..., None])[0] if len(quarters) else np.nan
    return pd.DataFrame(
        {
            "period": periods.labels(sample.quarters[quarters]),
            **dict(
                zip(
                    BAND,
                    quantiles(spread).astype(float) if len(quarters) else [[]] * 3,
                    strict=True,
                )
            ),
            "countries": counted[quarters].sum(axis=1),
            "converged": r_hat < convergence.LARGEST_OF_MANY,
        }
    )


def parameters(sample: Sample, draws: Draws, settings: Settings) -> pd.DataFrame:
    """Each parameter's posterior. The common ones stand under the euro area."""
    every = np.concatenate(
        [draws.values.reshape(*draws.common.shape[:2], -1), draws.common.astype(np.float32)], axis=2
    )
    table = pd.DataFrame(
        {
            "geo": [*sample.geos * len(priors.COUNTRY), *[AREA] * len(priors.COMMON)],
            "parameter": [*np.repeat(list(priors.COUNTRY), len(sample.geos)), *priors.COMMON],
            "mean": every.mean(axis=(0, 1), dtype=float),
            "sd": every.std(axis=(0, 1), dtype=float),
            **dict(zip(BAND, quantiles(every).astype(float), strict=True)),
            **convergence.diagnose(every),
        }
    )
    fixed = table["parameter"].isin(settings.fixed)
    return table.assign(converged=fixed | (table["r_hat"] < convergence.LARGEST_OF_MANY))


def outliers(sample: Sample, draws: Draws) -> pd.DataFrame:
    """The observations that are outliers in a tenth of the draws or more, and their mean shifts."""
    counts, shifts = draws.outliers.sum(axis=0)
    probability = counts / draws.rate[..., 0].size
    kind, quarter, place = found = (probability >= 0.1).nonzero()
    return pd.DataFrame(
        {
            "geo": np.array(sample.geos)[place],
            "period": np.array(periods.labels(sample.quarters))[quarter],
            "variable": np.array(list(KINDS))[kind],
            "probability": probability[found],
            "shift": shifts[found] / counts[found],
            "converged": True,
        }
    )


def unit_responses(sample: Sample, draws: Draws) -> dict[str, NDArray[Any]]:
    """`BAND` x variables x horizons x the countries and the area, for shocks of size one.

    The rate's has a first axis of durations, and the yields' one for a percentage point and for a
    standard deviation. `response_converged` is shocks x variables x places. `response_noise` is
    variables x places: the seed's noise in a response to the rate, as a share of its band's width.
    """
    values = thinned(draws.values)
    seasoned = (sample.member & sample.has_rate[:, None]).sum(axis=0) >= responses.FEWEST_QUARTERS
    weights = sample.weights[-1] * (seasoned | ~seasoned.any())

    def with_area(response: Floats) -> Floats:
        area = response @ (weights / weights.sum())
        return np.concatenate([response, area[..., None]], axis=-1).astype(np.float32)

    quiet = np.zeros(responses.HORIZON + 1)
    pulse = with_area(responses.respond(values, np.eye(len(quiet))[0], 0))
    point = responses.respond(values, quiet, 1)
    typical = values[:, :, None, None, priors.ROW["sd_yield_cycle"]]
    yields = [with_area(point), with_area(point * typical)]
    checked = np.stack([responses.held_for(pulse, 4), yields[0]], axis=2)[..., 4::4, :]
    after_a_year = checked[:, :, 0, :, 0]
    _, lower, upper = quantiles(after_a_year)
    durations = range(1, responses.LONGEST + 1)
    r_hat = convergence.worst_r_hat(np.moveaxis(checked, 4, 2))
    return {
        "rate_responses": np.stack([quantiles(responses.held_for(pulse, n)) for n in durations]),
        "yield_responses": np.stack([quantiles(response) for response in yields]),
        "response_from_prior": np.append(~seasoned, not seasoned.any()),
        "response_noise": convergence.seed_noise(after_a_year) / np.maximum(upper - lower, 1e-12),
        "response_converged": r_hat < convergence.LARGEST_OF_MANY,
    }
