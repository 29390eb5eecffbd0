"""Output, jobs, prices, yields and the policy rate, from the stance model's own equations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import countries
from engine.data.folder import Contents
from engine.demo.history import GDP_SHARES, MEMBERS, QUARTERS, add_series, bump
from engine.numerics.jit import Floats

# Of the size of the paper's posterior means. Each country's lie within a fifth of these.
TYPICAL = {
    "phi1": 1.0, "phi2": -0.25, "lambda1": -0.04, "lambda2": -0.04, "gamma1": -0.1, "gamma2": -0.06,
    "theta1": -0.25, "theta2": -0.2, "beta": 0.4, "kappa": 0.2, "delta_y": 1.0, "delta_c": 2.6,
    "delta_u": 0.25, "delta_r": 1.8, "sd_okun": 0.08, "sd_inflation": 0.7, "sd_term_premium": 0.08,
    "sd_yield_cycle": 0.25, "sd_trend_output": 0.5, "sd_gap": 0.22, "sd_trend_unemployment": 0.14,
    "sd_trend_inflation": 0.03, "sd_natural_rate": 0.09,
}  # fmt: skip
RULE = {"rho_rule": 0.85, "alpha_pi": 1.3, "alpha_y": 0.5, "sd_rule": 0.3}
_COMMON_SD = {
    "growth": 0.36, "drift": 0.035, "gap": 0.22, "u": 0.37, "u_drift": 0.03, "pi": 0.03, "r": 0.14
}  # fmt: skip
_DEBT_CRISIS = {"EL": 1.0, "PT": 0.45, "IE": 0.35, "CY": 0.25, "ES": 0.2, "IT": 0.2, "SI": 0.15}
_JOBLESS = {"EL": 12.0, "ES": 13.0, "IT": 9.5, "SK": 11.0, "HR": 11.0, "DE": 7.0, "NL": 6.5}


@dataclass(frozen=True)
class Simulation:
    """What an analyst would see, and the truth behind it."""

    series: dict[str, pd.DataFrame]
    truth: dict[str, pd.DataFrame]
    """By the variables of the table `paths`: quarters x countries."""
    parameters: pd.DataFrame


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Simulate every member through the euro's crises."""
    for name, frame in simulate(rng).series.items():
        add_series(contents, name, frame)


def simulate(
    rng: np.random.Generator,
    geos: tuple[str, ...] = MEMBERS,
    quarters: pd.PeriodIndex = QUARTERS,
    *,
    crises: bool = True,
    fixed: Mapping[str, float] | None = None,
) -> Simulation:
    """Run the model forward. With `crises`, its shocks follow the euro area's history.

    `fixed` gives parameters the same value in every country.
    """
    n, length = len(geos), len(quarters) + 2
    padded = pd.period_range(quarters[0] - 2, quarters[-1])
    p = {name: value * rng.uniform(0.8, 1.2, n) for name, value in TYPICAL.items()}
    entry = np.array([countries.ENTRY_YEAR[geo] for geo in geos])
    member = padded.year.to_numpy()[:, None] >= entry
    p |= {"delta_pi": rng.uniform(0.9, 1.15, n), "mu_y": np.where(entry > 2001, 0.35, 0.0)}
    p |= {name: np.full(n, value) for name, value in (fixed or {}).items()}
    shared = {name: sd * rng.standard_normal(length) for name, sd in _COMMON_SD.items()}
    own = {
        name: sd * rng.standard_normal((length, n)) for name, sd in p.items() if name[:2] == "sd"
    }
    surprises = RULE["sd_rule"] * rng.standard_normal(length)
    if crises:
        _add_history(shared, own, padded, geos)

    drift = 0.5 + shared["drift"].cumsum()
    potential = np.outer((np.roll(drift, 1) + shared["growth"]).cumsum(), p["delta_y"])
    potential += (p["mu_y"] + own["sd_trend_output"]).cumsum(axis=0)
    common_u = (np.roll(shared["u_drift"].cumsum(), 1) + shared["u"])[1:].cumsum()
    u_star = np.outer([0, *common_u], p["delta_u"]) + own["sd_trend_unemployment"].cumsum(axis=0)
    u_star += [_JOBLESS.get(geo, 8.5) for geo in geos]
    common_pi = 1.85 + shared["pi"].cumsum()
    pi_star = np.outer(common_pi, p["delta_pi"]) + _autoregress(own["sd_trend_inflation"], 0.9)
    common_r = 1.3 + (0.7 * shared["drift"] + shared["r"]).cumsum()
    r_star = np.outer(common_r, p["delta_r"]) + _autoregress(own["sd_natural_rate"], 0.9)
    cycle = _autoregress(own["sd_yield_cycle"], 1.2, -0.3)
    premium = np.where(entry > 2001, 2.2, 1.4) + own["sd_term_premium"].cumsum(axis=0)
    common_gap = np.outer(_autoregress(shared["gap"], 1.45, -0.55), p["delta_c"])

    shares = GDP_SHARES[list(geos)].to_numpy()
    weights = shares * (member | ~member.any(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    neutral = r_star + pi_star
    shadow = (weights * neutral).sum(axis=1)
    own_gap, rate_gap = np.zeros((2, length, n))
    inflation = pi_star.copy()
    for t in range(2, length):
        own_gap[t] = own["sd_gap"][t]
        for lag in (1, 2):
            own_gap[t] += p[f"phi{lag}"] * own_gap[t - lag] + p[f"gamma{lag}"] * cycle[t - lag]
            own_gap[t] += p[f"lambda{lag}"] * rate_gap[t - lag]
        gap = common_gap[t] + own_gap[t]
        expected = p["beta"] * inflation[t - 1] + (1 - p["beta"]) * pi_star[t]
        inflation[t] = expected + p["kappa"] * gap + own["sd_inflation"][t]
        excess = inflation[max(t - 3, 0) : t + 1].mean(axis=0) - 2
        aim = weights[t] @ (neutral[t] + RULE["alpha_pi"] * excess + RULE["alpha_y"] * gap)
        shadow[t] = aim + RULE["rho_rule"] * (shadow[t - 1] - aim) + surprises[t]
        rate_gap[t] = member[t] * (shadow[t] - expected - r_star[t])
    gap = common_gap + own_gap
    unemployment = u_star + p["theta1"] * gap + p["theta2"] * np.roll(gap, 1, axis=0)
    unemployment += own["sd_okun"]
    if crises:  # a rate must stay above zero, which the linear model does not know
        unemployment = 1.5 + np.logaddexp(0, 2 * (unemployment - 1.5)) / 2

    def frame(values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values[2:], quarters, geos if values.ndim == 2 else ["EA"])

    output, prices = np.exp((potential + gap) / 100), np.exp(inflation.cumsum(axis=0) / 400)
    volume = 2.6e6 * shares * output / output[-1]
    season = np.exp(np.array([-0.6, 0.4, -0.1, 0.3])[padded.quarter - 1, None] / 100)
    policy = frame(np.maximum(shadow, 0)).loc["1999":]
    series = {
        "real_gdp": frame(volume),
        "nominal_gdp": frame(1.2 * volume * prices / prices[-1]),
        "unemployment_rate": _monthly(frame(unemployment)),
        "core_hicp": _monthly(frame(120 * season * prices / prices[-1])),
        "yield_10y": _monthly(frame(neutral + premium + cycle)),
        "policy_rate": _monthly(policy, smooth=False),
        "inflation_expectations": frame(common_pi + rng.normal(0, 0.04, length)).loc["1999":],
    }
    truth = {
        "r_star": r_star, "pi_star": pi_star, "output_gap": gap, "yield_cycle": cycle,
        "natural_unemployment": u_star, "shadow_rate": shadow, "stance": shadow[:, None] - neutral,
    }  # fmt: skip
    return Simulation(series, {k: frame(v) for k, v in truth.items()}, pd.DataFrame(p, geos))


def _add_history(
    shared: dict[str, Floats],
    own: dict[str, Floats],
    quarters: pd.PeriodIndex,
    geos: tuple[str, ...],
) -> None:
    """Bend the shocks: two recessions, a falling r*, the debt crisis, lockdowns, a price surge."""

    def at(month: str, width: float) -> Floats:
        return bump(quarters, month, width)

    # Random walks are tied to the calendar every three years, so that any seed looks like Europe.
    for name, shocks in shared.items():
        shocks -= (
            pd.Series(shocks).groupby(np.arange(len(shocks)) // 12).transform("mean").to_numpy()
        )
        shocks *= 0.5 if name in ("gap", "u_drift") else 1
    shared["gap"] += 0.15 * (at("2000-02", 8) + at("2007-02", 9) + at("2022-02", 6))
    shared["gap"] -= 0.55 * at("2008-12", 3) + 0.2 * at("2012-03", 7) + 0.3 * at("2020-05", 2)
    shared["drift"] -= 0.012 * at("2007-06", 30)
    shared["r"] += 0.3 * at("2022-08", 5) - 0.06 * at("2014-06", 50) - 0.04 * at("2002-06", 20)
    exposure = np.array([_DEBT_CRISIS.get(geo, -0.02) for geo in geos])
    own["sd_yield_cycle"] += 2.2 * np.outer(at("2011-06", 8), exposure)
    lockdown = -3 * at("2020-02", 0.5) - 11 * at("2020-05", 0.5) + 12 * at("2020-08", 0.5)
    own["sd_trend_output"] += np.outer(lockdown, np.linspace(0.7, 1.2, len(geos)))
    own["sd_inflation"] += 1.6 * at("2022-10", 6)[:, None]


def _autoregress(shocks: Floats, first: float, second: float = 0) -> Floats:
    values = np.concatenate([np.zeros_like(shocks[:2]), shocks])
    for t in range(2, len(values)):
        values[t] += first * values[t - 1] + second * values[t - 2]
    return values[2:]


def _monthly(frame: pd.DataFrame, *, smooth: bool = True) -> pd.DataFrame:
    """Months whose averages are the quarters."""
    values = np.repeat(frame.to_numpy(), 3, axis=0)
    if smooth:
        slopes = np.gradient(frame.to_numpy(), axis=0) / 3
        values += (slopes[:, None] * np.array([-1, 0, 1])[:, None]).reshape(values.shape)
    months = pd.period_range(frame.index[0].asfreq("M", "start"), periods=len(values))
    return pd.DataFrame(values, months, frame.columns)
