"""Appendix A's closed forms against solving its equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from engine import SettingsError
from engine.tradeoff import Theory

positive = st.floats(0.1, 3)
economies = st.builds(
    lambda e, g, w, s, p, a: Theory(
        supply_variance=e,
        demand_variance=g,
        output_weight=w,
        phillips_slope=s,
        inflation_response=p,
        risk_aversion=a,
    ),
    *(positive, st.floats(0, 3), positive, positive, st.floats(1, 5), positive),
)


@given(economies)
def test_the_taylor_rule_solves_the_model(theory):
    # Unknowns: inflation, the gap, the rate. Expectations are zero. Shocks: supply, demand.
    equations = [
        [1, -theory.phillips_slope, 0],
        [0, 1, 1 / theory.risk_aversion],
        [-theory.inflation_response, 0, 1],
    ]
    loadings = np.linalg.solve(equations, np.eye(3, 2))
    variances = loadings**2 @ [theory.supply_variance, theory.demand_variance]
    assert theory.taylor_rule()[:2] == pytest.approx(variances[:2])


@given(economies)
def test_the_optimum_minimises_the_loss_and_lies_on_the_frontier(theory):
    best = minimize_scalar(
        lambda x: (theory.phillips_slope * x + 1) ** 2 + theory.output_weight * x**2
    )
    optimum, frontier = theory.optimum(), theory.frontier(2001)
    assert optimum.loss == pytest.approx(best.fun * theory.supply_variance)
    on_frontier = np.interp(optimum.inflation_variance, *frontier.to_numpy().T)
    assert optimum.output_variance == pytest.approx(on_frontier, rel=0.01, abs=1e-4)
    assert theory.rules()["loss"].min() >= optimum.loss * (1 - 1e-12)


def test_impossible_parameters_are_named():
    with pytest.raises(SettingsError, match="phillips_slope"):
        Theory(phillips_slope=0)
