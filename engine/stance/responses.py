"""How each country responds to the policy rate and to its own yields (sections 5.3 and 5.4)."""

import numpy as np

from engine.numerics.jit import Floats
from engine.stance.priors import ROW

HORIZON = 20
LONGEST = 12
"""The most quarters for which the policy rate can be held up."""
FEWEST_QUARTERS = 20
"""With fewer in the euro, a country's response to the rate is mostly its prior, which allows
explosive paths. It is then kept out of the euro area's average."""
VARIABLES = ("unemployment", "inflation", "output")


def respond(values: Floats, rate: Floats, yield_shock: Floats | float) -> Floats:
    """Deviations from the baseline: ... x `VARIABLES` x horizons x countries.

    `values` is ... x parameters x countries. The policy rate follows the path `rate`, whatever
    the rule would do, and the yield cycle is hit once, at horizon 0.
    """
    p = {name: values[..., row, :] for name, row in ROW.items()}
    gap, inflation, cycle, real_rate = np.zeros((4, HORIZON + 3, *p["beta"].shape))
    for t in range(2, HORIZON + 3):
        cycle[t] = p["psi1"] * cycle[t - 1] + p["psi2"] * cycle[t - 2] + (t == 2) * yield_shock
        for lag in (1, 2):
            gap[t] += (
                p[f"phi{lag}"] * gap[t - lag]
                + p[f"lambda{lag}"] * real_rate[t - lag]
                + p[f"gamma{lag}"] * cycle[t - lag]
            )
        inflation[t] = p["beta"] * inflation[t - 1] + p["kappa"] * gap[t]
        real_rate[t] = rate[t - 2] - p["beta"] * inflation[t - 1]
    unemployment = p["theta1"] * gap[2:] + p["theta2"] * gap[1:-1]
    return np.moveaxis(np.stack([unemployment, inflation[2:], gap[2:]]), (0, 1), (-3, -2))


def held_for(pulse: Floats, quarters: int) -> Floats:
    """The response to a rate held up for some quarters, from that to a single quarter."""
    total = pulse.cumsum(axis=-2)
    total[..., quarters:, :] -= total[..., :-quarters, :].copy()
    return total
