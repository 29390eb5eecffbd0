"""A country's equations, written as the shocks that they leave, and compiled to arrays.

`x[1]` is last quarter's x. The identities for output (1) and yields (19) are substituted out,
which leaves five states a country. Numbers are the paper's.
"""

import re
from typing import NamedTuple

import numpy as np

from engine.numerics.jit import Floats, Integers
from engine.stance.inputs import Sample
from engine.stance.priors import COUNTRY

STATES = ("gap", "yield_cycle", "pi_star", "r_star", "u_star")
"""In this order, no equation spans more than `BANDWIDTH` places."""
BANDWIDTH = 2 * len(STATES)
SHARED = ("common_growth", "common_u_change", "common_pi", "common_r", "common_gap", "rate")
"""The common states. `rate` is the shadow rate, which is data away from the lower bound."""
GATES = ("one", "member", "blind")
"""Ones and zeros that switch a term on, at the term's lag. A member is `blind` in a quarter when
last quarter's inflation is missing: it then expects trend inflation."""
KNOWN = (
    *SHARED, *GATES, "growth", "unemployment", "inflation", "last_inflation", "yield", "rule_share",
    "usual_premium",
)  # fmt: skip
FACTORS = (*COUNTRY, "anchoring", "adjustment", "alpha_y", "unit")
"""`anchoring` is 1 − beta, and `adjustment` is 1 − the rule's inertia."""


def _rate_gaps(lag: int) -> str:
    return (
        f"- lambda{lag}*member*rate[{lag}] + lambda{lag}*member*r_star[{lag}] "
        f"+ lambda{lag}*beta*member*last_inflation[{lag}] + lambda{lag}*beta*blind*pi_star[{lag}] "
        f"+ lambda{lag}*anchoring*member*pi_star[{lag}] - gamma{lag}*yield_cycle[{lag}]"
    )


EQUATIONS: dict[str, tuple[str | None, str]] = {
    # (1), (4), (7)
    "output": ("sd_trend_output", "growth - delta_y*common_growth - mu_y*one - gap + gap[1]"),
    # (2)
    "okun": ("sd_okun", "unemployment - u_star - theta1*gap - theta2*gap[1]"),
    # (3)
    "phillips": ("sd_inflation", "inflation - beta*last_inflation - anchoring*pi_star - kappa*gap"),
    # (8), (10)
    "is_curve": (
        "sd_gap",
        "gap - phi1*gap[1] - phi2*gap[2] - delta_c*common_gap + phi1*delta_c*common_gap[1] "
        f"+ phi2*delta_c*common_gap[2] {_rate_gaps(1)} {_rate_gaps(2)}",
    ),
    # (11), (12)
    "u_star": ("sd_trend_unemployment", "u_star - u_star[1] - delta_u*common_u_change - mu_u*one"),
    # (15), (16)
    "pi_star": (
        "sd_trend_inflation",
        "pi_star - rho_pi*pi_star[1] - delta_pi*common_pi + rho_pi*delta_pi*common_pi[1]",
    ),
    # (20), (21)
    "r_star": (
        "sd_natural_rate",
        "r_star - rho_r*r_star[1] - delta_r*common_r + rho_r*delta_r*common_r[1]",
    ),
    # (19) and section 2.2
    "yield_cycle": ("sd_yield_cycle", "yield_cycle - psi1*yield_cycle[1] - psi2*yield_cycle[2]"),
    "term_premium": (
        "sd_term_premium",
        "yield - r_star - pi_star - yield_cycle - yield[1] + r_star[1] + pi_star[1] "
        "+ yield_cycle[1]",
    ),
    # Section 2.3, as split among the countries by `rule.split`
    "rule": (None, "rule_share - adjustment*r_star - adjustment*pi_star - adjustment*alpha_y*gap"),
    "first_premium": (None, "yield - r_star - pi_star - yield_cycle - usual_premium"),
    "first_gap": (None, "gap - delta_c*common_gap"),
    "second_gap": (None, "gap - gap[1] - delta_c*common_gap + delta_c*common_gap[1]"),
    "first_yield_cycle": (None, "yield_cycle"),
    "second_yield_cycle": (None, "yield_cycle - yield_cycle[1]"),
    "first_pi_star": (None, "pi_star - delta_pi*common_pi"),
    "first_r_star": (None, "r_star - delta_r*common_r"),
    "first_u_star": (None, "u_star - 8*one"),
}
"""For each equation, its shock's standard deviation (None: fixed) and the shock."""
EQUATION = {name: place for place, name in enumerate(EQUATIONS)}

STARTS = {
    "first_gap": (0, 2.0), "second_gap": (1, 0.5), "first_yield_cycle": (0, 1.0),
    "second_yield_cycle": (1, 0.5), "first_pi_star": (0, 0.5), "first_r_star": (0, 0.5),
    "first_u_star": (0, 10.0),
}  # fmt: skip
"""The priors of the first states: their quarter and standard deviation."""
FIRST_PREMIUM_SD = 0.5
"""The paper's, about `Sample.usual_spread`. Together these priors set the level of r*."""
UNKNOWN_PREMIUM = (1.5, 10.0)
"""The mean and standard deviation for a country with too few yields to have a usual spread."""
UNANCHORED_SD = 0.2
"""More shocks to own trend inflation before entry, when the ECB's survey does not speak for it."""


def first_premium(sample: Sample) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each country's prior for its first term premium."""
    spread, (mean, sd) = sample.usual_spread, UNKNOWN_PREMIUM
    known = np.isfinite(spread)
    return np.where(known, spread, mean), np.where(known, FIRST_PREMIUM_SD, sd)


class Terms(NamedTuple):
    """All the equations' terms. Those of equation e on states come first: `bounds[e]` holds where
    they start, where the terms on known series start, and where those end."""

    bounds: Integers
    equation: Integers
    series: Integers
    """A place in `STATES` or in `KNOWN`."""
    lag: Integers
    gate: Integers
    """A place in `KNOWN`."""
    scale: Floats
    first_factor: Integers
    second_factor: Integers


def _compile() -> Terms:
    bounds, rows = [], list[tuple[float, ...]]()
    for equation, (_, text) in enumerate(EQUATIONS.values()):
        on_states, on_known = list[tuple[float, ...]](), list[tuple[float, ...]]()
        for sign, product, lag in re.findall(r"([-+]) ([\w.*]+)(?:\[(\d)\])?", f"+ {text}"):
            *words, series = product.split("*")
            gate = KNOWN.index(next((word for word in words if word in GATES), "one"))
            scale = float(sign + next((word for word in words if word[0].isdigit()), "1"))
            factors = [word for word in words if word not in GATES and not word[0].isdigit()]
            first, second = (FACTORS.index(word) for word in [*factors, "unit", "unit"][:2])
            names, group = (STATES, on_states) if series in STATES else (KNOWN, on_known)
            group.append((equation, names.index(series), int(lag or 0), gate, scale, first, second))
        start = len(rows)
        rows += on_states + on_known
        bounds.append((start, start + len(on_states), len(rows)))
    return Terms(np.array(bounds), *map(np.array, zip(*rows, strict=True)))


TERMS = _compile()
