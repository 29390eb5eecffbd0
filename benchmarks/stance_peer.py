"""The stance model in statsmodels' state-space form: the state draw's oracle and its peer.

It is written from the paper's equations in their own terms (a country's deviations are the
states, the rule is the shadow rate's law of motion), and shares only constants with the engine.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from statsmodels.tsa.statespace.simulation_smoother import SimulationSmoother

from engine.numerics.jit import Floats
from engine.stance.common import FIRST_VALUES, SECOND_GAP_SD, VARIANCES
from engine.stance.equations import STARTS, UNANCHORED_SD, first_premium
from engine.stance.inputs import Sample
from engine.stance.priors import COUNTRY
from engine.stance.states import FIRST_RATE_SD

_COMMON = ("growth_drift", "common_growth", "u_drift", "common_u_change", "common_pi", "common_r",
           "common_gap", "last_common_gap", "rate")  # fmt: skip
_OWN = ("gap", "last_gap", "last_rate_gap", "pi", "r", "u_star", "cycle", "last_cycle", "premium")


class StateSpace:
    """A linear combination is a vector over (a constant, the states)."""

    def __init__(self, sample: Sample, values: Floats, common: Mapping[str, float]) -> None:
        self.sample, self.common = sample, common
        self.p = dict(zip(COUNTRY, values[:, :, None], strict=True))
        n = len(sample.geos)
        unit = np.eye(1 + len(_COMMON) + len(_OWN) * n)
        self.one = unit[0]
        self.z = dict(zip(_COMMON, unit[1:], strict=False))
        self.x = dict(zip(_OWN, np.split(unit[1 + len(_COMMON) :], len(_OWN)), strict=True))
        p, z, x = self.p, self.z, self.x
        self.country = {
            "gap": p["delta_c"] * z["common_gap"] + x["gap"],
            "pi_star": p["delta_pi"] * z["common_pi"] + x["pi"],
            "r_star": p["delta_r"] * z["common_r"] + x["r"],
            "yield_cycle": x["cycle"],
            "u_star": x["u_star"],
        }

    def smoother(
        self,
        outliers: Mapping[str, Floats] | None = None,
        given: Mapping[str, Floats] | None = None,
    ) -> SimulationSmoother:
        """The model bound to the sample.

        `outliers` adds variance to the equations that it names; `given` observes common states.
        """
        sample, quarters = self.sample, range(len(self.sample.quarters))
        extra = defaultdict(lambda: np.zeros(sample.member.shape), outliers or {})
        motions = [self._motion(t, extra["u_star"][t]) for t in quarters]
        slopes, loadings, variances = (
            np.stack(part, axis=-1) for part in zip(*motions, strict=True)
        )
        readings = [self._reading(t, extra["output"][t], extra["phillips"][t]) for t in quarters]
        seen, design, noise = (np.stack(part, axis=-1) for part in zip(*readings, strict=True))
        for name, path in (given or {}).items():
            if name == "rate":
                seen[len(sample.geos) * 4 + 1] = path
            elif "drift" not in name:
                row = np.broadcast_to(self.z[name][:, None], design.shape[1:])
                seen, design = np.vstack([seen, path]), np.concatenate([design, [row]])
                noise = np.vstack([noise, 0 * path])
        shocked = np.flatnonzero(variances.any(axis=1))
        model = SimulationSmoother(len(seen), len(slopes), len(shocked))
        model.bind(np.ascontiguousarray(seen.T))
        model["obs_intercept"], model["design"] = design[:, 0], design[:, 1:]
        model["obs_cov"] = np.eye(len(seen))[:, :, None] * noise
        later = np.roll(quarters, -1)  # statsmodels dates a transition by the quarter it leaves
        model["state_intercept"], model["transition"] = slopes[:, 0, later], slopes[:, 1:, later]
        model["selection"] = loadings[:, shocked][..., later]
        model["state_cov"] = np.eye(len(shocked))[:, :, None] * variances[shocked][:, later]
        first = loadings[..., 0]
        model.initialize_known(slopes[:, 0, 0], first * variances[:, 0] @ first.T)
        return model

    def _expected(self, t: int) -> Floats:
        """(3): expected inflation, or trend inflation where last quarter's is missing."""
        last = self.sample.inflation[t - 1, :, None] if t else np.nan
        beta = np.where(np.isnan(last), 0, self.p["beta"])
        return np.asarray(
            beta * np.nan_to_num(last) * self.one + (1 - beta) * self.country["pi_star"]
        )

    def _reading(self, t: int, output: Floats, phillips: Floats) -> tuple[Floats, Floats, Floats]:
        s, p, z, x, own = self.sample, self.p, self.z, self.x, self.country
        last_gap = p["delta_c"] * z["last_common_gap"] + x["last_gap"]
        inflation = s.inflation[t] + 0 * s.inflation[t - 1] if t else s.inflation[t]
        rows = [
            (
                s.growth[t],
                p["delta_y"] * z["common_growth"] + p["mu_y"] * self.one + own["gap"] - last_gap,
                p["sd_trend_output"][:, 0] ** 2 + output,
            ),
            (
                s.unemployment[t],
                x["u_star"] + p["theta1"] * own["gap"] + p["theta2"] * last_gap,
                p["sd_okun"][:, 0] ** 2,
            ),
            (
                inflation,
                self._expected(t) + p["kappa"] * own["gap"],
                p["sd_inflation"][:, 0] ** 2 + phillips,
            ),
            (s.yields[t], own["r_star"] + own["pi_star"] + x["premium"] + x["cycle"], 0 * output),
            ([s.expectations[t]], [z["common_pi"]], [self.common["sd_survey"] ** 2]),
            ([np.nan if s.latent_rate[t] else s.policy_rate[t]], [z["rate"]], [0]),
        ]
        seen, design, noise = (np.concatenate(part) for part in zip(*rows, strict=True))
        return seen, design, noise

    def _motion(self, t: int, u_outliers: Floats) -> tuple[Floats, Floats, Floats]:
        """Each state is `past` x last quarter's states + `now` x this quarter's + its shock."""
        s, p, z, x, one, c = self.sample, self.p, self.z, self.x, self.one, self.common
        past, now = np.zeros((2, len(one), len(one)))
        variance = np.zeros(len(one))

        def law(
            state: Floats, before: Floats, sd: Floats | float = 0, during: Floats | float = 0
        ) -> None:
            rows = np.atleast_2d(state).argmax(axis=1)
            past[rows], now[rows], variance[rows] = before, during, np.ravel(sd) ** 2

        sd = {name: value**0.5 for name, value in VARIANCES.items()}
        for name, first in FIRST_VALUES.items():
            law(z[name], *((z[name], sd[name]) if t else (first * one, 1)))
        for name, drift in (("common_growth", "growth_drift"), ("common_u_change", "u_drift")):
            law(z[name], z[drift] * (t > 0), sd[name], z[drift] * (t == 0))
        if t == 0:
            law(z["common_gap"], 0 * one, 1)
            for name, start in {
                "gap": "gap",
                "cycle": "yield_cycle",
                "pi": "pi_star",
                "r": "r_star",
            }.items():
                law(x[name], 0 * one, STARTS[f"first_{start}"][1])
            law(x["u_star"], 8 * one, STARTS["first_u_star"][1])
        else:
            link = c["omega"] * z["growth_drift"]
            law(z["common_r"], z["common_r"] - link, sd["common_r"], link)
            linked = (s.member[t - 1] & s.has_rate[t - 1])[:, None]
            rate_gap = linked * (z["rate"] - self._expected(t - 1) - self.country["r_star"])
            law(x["last_rate_gap"], rate_gap)
            for last in ("last_gap", "last_cycle"):
                law(x[last], x[last.removeprefix("last_")])
            law(z["last_common_gap"], z["common_gap"])
            free = UNANCHORED_SD * ~s.member[t, :, None]
            law(x["pi"], p["rho_pi"] * x["pi"], np.hypot(p["sd_trend_inflation"], free))
            law(x["r"], p["rho_r"] * x["r"], p["sd_natural_rate"])
            wide = np.sqrt(p["sd_trend_unemployment"] ** 2 + u_outliers[:, None])
            law(
                x["u_star"],
                x["u_star"] + p["mu_u"] * one,
                wide,
                p["delta_u"] * z["common_u_change"],
            )
            if t == 1:
                law(z["common_gap"], z["common_gap"], SECOND_GAP_SD)
                law(x["gap"], x["gap"], STARTS["second_gap"][1])
                law(x["cycle"], x["cycle"], STARTS["second_yield_cycle"][1])
            else:
                cycle = c["common_phi1"] * z["common_gap"] + c["common_phi2"] * z["last_common_gap"]
                law(z["common_gap"], cycle, sd["common_gap"])
                gap = p["phi1"] * x["gap"] + p["lambda1"] * rate_gap + p["gamma1"] * x["cycle"]
                gap += p["phi2"] * x["last_gap"] + p["lambda2"] * x["last_rate_gap"]
                law(x["gap"], gap + p["gamma2"] * x["last_cycle"], p["sd_gap"])
                law(
                    x["cycle"],
                    p["psi1"] * x["cycle"] + p["psi2"] * x["last_cycle"],
                    p["sd_yield_cycle"],
                )
        begun = np.isfinite(s.yields[:t]).sum(axis=0)[:, None] > 0
        usual, doubt = (part[:, None] for part in first_premium(s))
        walk = np.where(begun, p["sd_term_premium"], doubt)
        law(x["premium"], np.where(begun, x["premium"], usual * one), walk)
        if s.ruled[t]:
            own, adjustment = self.country, 1 - c["rho_rule"]
            aim = s.weights[t] @ (own["r_star"] + own["pi_star"] + c["alpha_y"] * own["gap"])
            known = (
                c["rho_rule"] * z["rate"]
                + adjustment * c["alpha_pi"] * (s.area_inflation[t] - 2) * one
            )
            law(z["rate"], known, c["sd_rule"], adjustment * aim)
        else:
            law(z["rate"], 0 * one, FIRST_RATE_SD)
        loading = np.asarray(np.linalg.inv(np.eye(len(one) - 1) - now[1:, 1:]), float)
        return loading @ past[1:], loading, variance[1:]
