"""The factors keep their meaning, and the shocks their names, as months are added."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ortho_group

from engine import SettingsError, drivers
from engine.drivers import Settings, factors, sample, split


def test_a_rotation_is_undone_and_a_stranger_is_unlike_its_reference():
    rng = np.random.default_rng(0)
    truth = pd.DataFrame(np.linalg.qr(rng.standard_normal((300, 3)))[0] * np.sqrt(300))
    mixed = truth @ ortho_group.rvs(3, random_state=1)
    turned, likeness = factors.anchored(mixed, truth.iloc[:250])
    assert_allclose(turned, truth, atol=1e-10)
    assert_allclose(likeness, 1)
    stranger = truth.iloc[:250].copy()
    stranger[2] = rng.standard_normal(250)
    assert list(factors.anchored(mixed, stranger)[1] > 0.7) == [True, True, False]


def test_on_the_papers_window_the_factors_are_the_papers_components(on_europe):
    about = on_europe.tables["factor_dynamics"]
    shares = on_europe.tables["variance_shares"].query("component <= 3")["share"]
    assert_allclose(about["reference_correlation"], 1)
    assert_allclose(about["share"], shares)


def test_later_data_keeps_the_names_and_the_factors(on_later, on_europe):
    assert on_later.diagnostics["end"] == "2025-03"
    assert list(on_later.shocks)[3:] == ["demand", "supply", "output_and_jobs"]
    now, then = (
        result.tables["factors"].pivot(index="period", columns="factor", values="value")
        for result in (on_later, on_europe)
    )
    reported = on_later.tables["factor_dynamics"].set_index("factor")["reference_correlation"]
    assert_allclose(now.corrwith(then)[reported.index], reported, atol=0.01)
    assert (reported.filter(like="cycle") > 0.85).all()
    cycles = now.filter(like="cycle")
    assert_allclose(cycles.T @ cycles / len(cycles), np.eye(3), atol=1e-10)


def test_the_names_hold_at_the_end_date_at_which_inflation_is_nearly_unstable(later):
    assert {"demand", "supply"} <= set(drivers.estimate(later, Settings(end="2024-05")).shocks)


def test_unanchored_factors_are_the_principal_components(later):
    settings = Settings(anchor=False)
    observed = sample.prepare(later, settings, [])
    assert observed.reference is None
    found = factors.components(
        split.split(observed.macro, observed.clock, 2, False), None, settings
    )
    loadings = found.scores[:, 3:].T @ found.inputs["st"] / len(found.scores)
    assert_allclose((loadings**2).mean(axis=1), found.shares["st"][:3])


def test_the_reruns_leave_out_each_variable_and_move_the_end(on_later):
    reruns = on_later.tables["reruns"]
    demand = reruns[reruns["shock"] == "demand"]
    assert demand["kind"].value_counts().to_dict() == {"left_out": 23, "end": 6}
    assert demand["change"].iloc[-1] == "2024-03"
    shocks = on_later.tables["shocks"].set_index("shock")
    assert_allclose(reruns.groupby("shock")["held"].mean()[shocks.index], shocks["survival"])
    assert shocks.loc["supply", "standing"] == "tentative"
    assert shocks.loc["supply", "survival"] < 0.9


def test_a_rerun_tells_what_leaving_the_variable_out_would_do(on_later, later):
    reruns = on_later.tables["reruns"].query("change == 'cg' and shock == 'demand'")
    assert not reruns["held"].item()
    assert "demand" not in drivers.estimate(later, Settings(leave_out="cg")).shocks


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"reference_start": "2020", "reference_end": "2023"}, "cover 48 months of the reference"),
        ({"reference_end": "2012", "start": "2010"}, "shares 36 months with the reference"),
        ({"reference_start": "1950", "reference_end": "1960"}, "cover 0 months of the reference"),
        ({"end": "2019"}, "past the end of the sample"),
    ],
)
def test_a_reference_window_that_does_not_suit_the_sample_is_noted(economy, settings, note):
    notes = []
    observed = sample.prepare(economy, Settings(**settings), notes)
    assert note in " ".join(notes)
    assert (observed.reference is None) == ("end" not in settings)


def test_a_reference_window_that_ends_before_it_starts_is_refused():
    with pytest.raises(SettingsError, match=r"start \(2024\) is after its end \(2023-11\)"):
        Settings(reference_start="2024")
