"""Sentiment, public finances and other everyday series, which follow the simulated economy."""

import numpy as np
import pandas as pd

from engine.data.contents import Contents
from engine.data.dataset import Dataset
from engine.demo.history import GDP_SHARES, MEMBERS, MONTHS, add_series, bump, persistent

SURVEY_MONTHS = pd.period_range(MONTHS[0], MONTHS[-1] + 2)
"""Surveys are published first, so they run two months past the last quarter of GDP."""

_LEAD = 2  # months by which sentiment leads growth
_LAST_YEAR = "2024"
_FIRST_DEBT = {"BE": 105, "CY": 60, "EE": 12, "EL": 105, "IT": 112, "LU": 15, "PT": 62}
_USUAL_SURPLUS = {"AT": 2, "CY": -5, "DE": 5, "EL": -6, "ES": -1, "LU": 6, "NL": 6, "PT": -4}


def add_to(rng: np.random.Generator, contents: Contents) -> None:
    """Derive the series from the GDP and the policy rate that are there already."""
    data = Dataset(contents)
    real = data.wide("real_gdp")
    add_series(contents, "economic_sentiment", _sentiment(rng, real))

    gap = _output_gap(data.wide("real_gdp", MEMBERS, "Y"))
    balance = -2.3 + 0.6 * gap + 1.1 * persistent(rng, gap.shape, 0.7)
    rescues = 3 * bump(gap.index, "2009-12", 12) + 3.5 * bump(gap.index, "2020-10", 8)
    balance = balance.sub(rescues, axis=0)
    usual = np.array([_USUAL_SURPLUS.get(geo, -0.5) for geo in gap])
    annual = {
        "official_output_gap": gap,
        "government_balance": balance,
        "government_debt": _debt(balance, data.wide("nominal_gdp", MEMBERS, "Y")),
        "current_account_balance": usual - 0.4 * gap + 1.8 * persistent(rng, gap.shape, 0.85),
    }
    for name, frame in annual.items():
        area = frame @ (GDP_SHARES / GDP_SHARES.sum())
        add_series(contents, name, frame.assign(EA=area).loc[:_LAST_YEAR])

    policy = data.wide("policy_rate")
    corridor = pd.Series(1.0, policy.index)
    corridor.loc["2013-05":], corridor.loc["2024-09":] = 0.5, 0.15
    add_series(contents, "deposit_rate", policy.sub(corridor, axis=0))


def _sentiment(rng: np.random.Generator, real_gdp: pd.DataFrame) -> pd.DataFrame:
    """A noisy reading of recent and coming growth, with a mean of 100 and a deviation of 10."""
    growth = 100 * real_gdp.apply(np.log).diff()
    growth -= growth.mean()
    # Surveys fell far less than output in the lockdown, and were slower to recover.
    limit = growth.abs().median()
    growth = growth.clip(-10 * limit, 4 * limit, axis=1)
    ahead = growth.reindex((SURVEY_MONTHS + _LEAD).asfreq("Q")).set_axis(SURVEY_MONTHS).fillna(0)
    mood = ahead.ewm(halflife=4, adjust=False).mean()
    mood = mood / mood.std() + 0.5 * persistent(rng, mood.shape, 0.8)
    return (100 + 10 * (mood - mood.mean()) / mood.std()).round(1)


def _output_gap(real_gdp: pd.DataFrame) -> pd.DataFrame:
    """Annual output against its Hodrick-Prescott trend, in per cent."""
    output = 100 * real_gdp.apply(np.log)
    identity = np.eye(len(output))
    curvature = np.diff(identity, 2, axis=0)
    return output - np.linalg.solve(identity + 100 * curvature.T @ curvature, output)


def _debt(balance: pd.DataFrame, nominal_gdp: pd.DataFrame) -> pd.DataFrame:
    """Each year's deficit adds to the debt, and nominal growth wears its ratio down."""
    growth = (nominal_gdp / nominal_gdp.shift()).to_numpy()
    debt = np.empty(balance.shape)
    debt[0] = [_FIRST_DEBT.get(geo, 52) for geo in balance]
    for year in range(1, len(debt)):
        debt[year] = np.maximum(debt[year - 1] / growth[year] - balance.to_numpy()[year], 3)
    return pd.DataFrame(debt, balance.index, balance.columns)
