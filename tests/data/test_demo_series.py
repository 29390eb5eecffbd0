import numpy as np

from engine import countries, demo


def test_sentiment_leads_growth_and_runs_past_the_last_gdp():
    data = demo.economy()
    growth = np.log(data.wide("real_gdp")).diff().loc[:"2019"]
    mood = data.wide("economic_sentiment", frequency="Q").diff().shift().loc[:"2019"]
    assert set(mood) == {*countries.GROUPS["EA"], "EA"}
    assert 0.25 < growth.corrwith(mood).median() < 0.7
    assert data.rows("real_gdp")["period"].max() == "2025-Q4"
    assert data.rows("economic_sentiment")["period"].max() == "2026-02"


def test_the_deposit_rate_lies_below_the_main_rate():
    data = demo.economy()
    assert (data.series("deposit_rate") < data.series("policy_rate")).all()
