"""The findings, and what the page makes of them, on a small simulated economy."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.stance_coverage import as_data
from dashboard.components.model_page import Context
from dashboard.models.stance import today, words
from dashboard.models.stance.declaration import MODEL
from dashboard.models.stance.page import PAGE, View
from engine import DataError, countries, stance
from engine.findings import Finding
from engine.stance import caveats, convergence, findings
from engine.stance.inputs import prepare

SETTINGS = stance.Settings(countries="DE,EE,EL,SK", chains=2, draws=150)


@pytest.fixture(scope="module")
def series(small_economy):
    """Estonia has few yields, Slovakia's prices end early, and Greece's official gap is far off."""
    series = {name: frame.copy() for name, frame in small_economy.series.items()}
    series["yield_10y"].loc[:"2013", "EE"] = np.nan
    series["core_hicp"].loc["2015":, "SK"] = np.nan
    gap = small_economy.truth["output_gap"][["DE", "EL"]]
    series["official_output_gap"] = gap.groupby(lambda q: q.asfreq("Y")).mean().add([0, -10])
    return series


@pytest.fixture(scope="module")
def runs(series):
    """Short runs that count as converged, so that their seeds matter more than a draft's.

    Whether chains this short pass a real limit depends on the processor's rounding.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(convergence, "FEWEST_DRAWS", 0)
        patch.setattr(convergence, "LARGEST_R_HAT", np.inf)
        patch.setattr(convergence, "LARGEST_OF_MANY", np.inf)
        runs = [stance.estimate(as_data(series), SETTINGS.replace(seed=seed)) for seed in range(3)]
    assert all(run.converged for run in runs)
    return runs


@pytest.fixture
def draw(runs, economy):
    def chart(card, result=runs[0], **view):
        drawn = PAGE.cards[card].chart(Context(result, View(**view), economy))
        return PAGE.stamp(drawn, result, economy)

    return chart


def named(sentence):
    return frozenset(geo for geo in SETTINGS.countries if countries.name(geo) in sentence)


def test_a_stance_has_one_value_in_every_table_and_chart(runs, draw):
    result = runs[0]
    found = result.findings.get("stance", "DE")
    assert found.period == "2016-Q4"
    latest = result.tables["latest"].set_index("geo").loc["DE"]
    for value in (
        latest["median"],
        result.path("stance", "DE")["median"].iloc[-1],
        draw("ranking").table().set_index("Country").loc["Germany", "Stance, median"],
        draw("map").table().set_index("Country").loc["Germany", "Stance, median"],
        draw("stance", highlight="DE").table()["Germany, median"].iloc[-1],
        draw("heatmap").table()["Germany"].iloc[-1],
    ):
        assert value == pytest.approx(found.value, abs=1e-6)
    tight = result.findings.get("probability_tight", "DE").value
    assert tight == pytest.approx(100 * latest["probability_tight"])
    ranked = draw("ranking").table().set_index("Country")
    assert tight == pytest.approx(100 * ranked.loc["Germany", "Probability of being tight"])
    assert found.band == pytest.approx((latest["lower"], latest["upper"]), abs=1e-6)


def test_every_finding_and_caveat_has_its_words(runs, short_run):
    every = [*runs[0].findings, *short_run.findings]
    assert {each.name for each in every} <= set(MODEL.quantities)
    assert {key.partition(":")[0] for each in every for key in each.caveats} <= set(PAGE.caveats)


def test_the_doubt_about_the_bands_travels_with_the_stance(draw):
    for card in ("stance", "ranking", "rates"):
        assert "less certain than its band" in draw(card).footer


def test_a_fall_and_its_band_have_one_sign(draw):
    message = draw("rate_shock", rate_shock=-1).message
    assert "points lower" in message and "−" not in message


def test_across_seeds_sentences_name_the_same_countries_or_none(runs, draw):
    neutral, namings = runs[0].findings.get("neutral_rate").value, 0
    for rate in neutral + np.arange(-3, 3, 0.05):
        answers = {named(today.for_whom(run, rate)) for run in runs} - {frozenset()}
        assert len(answers) <= 1, rate
        namings += len(answers)
    assert namings > 0
    for card in ("effects", "groups"):
        assert len({named(draw(card, run).message) for run in runs} - {frozenset()}) <= 1


def test_the_size_of_each_revision_carries_its_own_noise(runs):
    noises = runs[0].arrays["revision_noise"].reshape(2, -1)
    for name, row in zip(("stance_revision", "cycle_revision"), noises, strict=True):
        found = runs[0].findings.named(name)
        assert [found[geo].noise for geo in (*SETTINGS.countries, "EA")] == pytest.approx(row)
        assert all(0 < each.noise < each.value / 2 for each in found.values())


def test_nobody_is_named_while_anybody_is_within_a_seed_of_very_likely():
    def odds(*values):
        return [
            Finding("probability_tight", geo, "2026-Q1", 100 * value, "%", noise=1)
            for geo, value in zip(("FI", "DE", "EL"), values, strict=True)
        ]

    assert findings.very_likely(odds(0.99, 0.91, 0.5), tight=True) is None
    assert [each.geo for each in findings.very_likely(odds(0.99, 0.8, 0.02), tight=True)] == ["FI"]
    assert [each.geo for each in findings.very_likely(odds(0.99, 0.8, 0.02), tight=False)] == ["EL"]


def test_an_unreliable_country_has_no_figure_in_a_sentence_or_a_ranking(runs, draw, economy):
    headline = PAGE.headline(Context(runs[0], View(highlight="EE"), economy))
    assert headline == "There is no reliable estimate of the stance for Estonia."
    assert "Unreliable" in draw("stance", highlight="EE").badges
    row = draw("ranking").table().set_index("Country").loc["Estonia"]
    assert row.drop("Caveat").isna().all()
    assert "Estonia" not in today.for_whom(runs[0], 20)
    assert today.for_whom(runs[0], 20).endswith("every member with a reliable estimate")


@pytest.mark.parametrize("card", ["ranking", "map", "heatmap", "groups", "compared"])
def test_doubted_countries_are_marked_on_every_card_that_shows_them(draw, card):
    footer = draw(card).footer
    assert "Slovakia: core inflation only to 2014 Q4" in footer
    assert "Estonia: too few bond yields" in footer


def test_the_headline_names_the_rate_and_follows_the_choice(runs, economy):
    area, chosen = (
        PAGE.headline(Context(runs[0], View(**view), economy)) for view in ({}, {"highlight": "EL"})
    )
    rate = runs[0].findings.get("policy_rate").value
    assert rate > 0
    assert f"main refinancing rate ({rate:.2f}%)" in area
    assert "2016 Q4 (" in area  # with how long ago that was
    assert (
        f"{words.against(runs[0].findings.get('stance', 'EL').value)} neutral for Greece" in chosen
    )


def test_the_cycle_stands_beside_the_official_gap_and_in_no_briefing(runs, draw, series):
    result, chart = runs[0], draw("cycle", geo="EL")
    row = result.tables["official_gap"].set_index(["geo", "period"]).loc["EL", "2016"]
    assert row["official"] == pytest.approx(series["official_output_gap"]["EL"].iloc[-1], abs=1e-3)
    assert row["cycle"] == pytest.approx(result.path("output_gap", "EL")["median"]["2016"].mean())
    assert chart.table()["Commission's output gap"].iloc[-1] == row["official"]
    standings = {geo: each.standing for geo, each in result.findings.named("cycle").items()}
    assert (standings["EL"], standings["DE"]) == ("unreliable", "provisional")
    assert "has no output gap from the Commission" in draw("cycle", geo="SK").note
    offered = [*MODEL.briefing.values(), *MODEL.profile("SK").values()]
    assert {"cycle", "stars", "compared"}.isdisjoint(address.card for address in offered)


def test_the_effects_of_a_move_are_ranked_by_size_with_their_bands(runs, draw):
    rise = draw("effects").table().set_index("Country")
    assert rise["Largest effect"].abs().is_monotonic_decreasing
    responses = runs[0].rate_shock().query("geo == 'DE' and variable == 'output'")
    trough = responses.loc[responses["median"].idxmin(), ["median", "lower", "upper"]]
    np.testing.assert_allclose(rise.loc["Germany"], trough.astype(float))
    assert runs[0].findings.get("rate_effect_output", "DE").value == trough["median"]
    cut = draw("effects", rate_shock=-2, highlight="DE")
    assert (
        f"would raise output at the peak by {-2 * trough['median']:.2f}% in Germany" in cut.message
    )
    assert "nothing moves" in draw("effects", rate_shock=0).message


def test_the_responses_table_has_every_place_whichever_are_drawn(runs, draw):
    table = draw("rate_shock", highlight="SK").table()
    assert list(table)[:4] == ["Country", "Variable", "Quarters after the shock", "Median"]
    np.testing.assert_allclose(table["Median"], runs[0].rate_shock()["median"])


def test_the_area_inherits_what_most_of_its_members_lack(series):
    sample, _ = prepare(as_data(series), SETTINGS)
    assert caveats.find(sample).keys["EA"] == []
    ended = pd.DataFrame(sample.unemployment, sample.quarters)
    ended.loc["2014":, 0] = np.nan
    keys = caveats.find(replace(sample, unemployment=ended.to_numpy(), coverage=0.4)).keys["EA"]
    assert keys == ["part_of_area:40%", "mostly_old_unemployment_rate:2013-Q4"]


def test_a_run_that_has_not_converged_offers_no_figure_to_quote(short_run, draw, economy):
    assert PAGE.headline(Context(short_run, View(), economy)) == words.UNSETTLED
    for card in PAGE.cards:
        chart = draw(card, short_run)
        assert "Not converged" in chart.badges, card
        assert "not converged" in chart.message, card


def test_a_chart_of_a_country_that_was_not_estimated(draw):
    with pytest.raises(DataError, match="not estimated for France"):
        draw("stance", highlight="FR")


@pytest.mark.parametrize("card", ["outliers", "clusters"])
def test_released_tabs_still_lead_to_their_cards(card):
    tab = next(tab for tab in PAGE.tabs if card in tab.also)
    assert card in [each.name for each in tab.cards]


def test_a_chance_is_never_printed_as_a_certainty():
    text = MODEL.quantities["probability_tight"].text
    assert [text(value) for value in (100, 92.4, 0, np.nan)] == [">99", "92", "<1", "–"]


def test_a_gap_that_rounds_to_zero_has_no_side():
    assert {words.against(0.04), words.against(-0.04)} == {"close to"}
    assert words.against(-0.4) == "0.4 points below"


@pytest.mark.parametrize(
    ("least", "most", "phrase"),
    [
        (-0.4, 0.5, "between 0.4 points below and 0.5 points above"),
        (-1.2, -0.3, "between 0.3 and 1.2 points below"),
        (-0.7, 0.02, "up to 0.7 points below"),
        (0.31, 0.33, "0.3 points above"),
    ],
)
def test_a_range_of_stances_in_words(least, most, phrase):
    assert words.between(least, most) == phrase
