"""The Outlook page."""

from dashboard.charts.chart import Chart
from dashboard.charts.forecasts import growth
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, Choice, Remark, Select
from dashboard.components.model_page import ModelPage, Tab
from dashboard.components.page import AHEAD
from dashboard.components.places import options
from dashboard.components.scenarios import HOW_TO_COMPARE, UNNAMED, Shelf, in_view, read_named
from dashboard.models.outlook import forecast, members, record, scenario, words
from dashboard.models.outlook.view import (
    Context,
    Scenario,
    View,
    common_horizon,
    figures,
    horizon_choice,
    own_horizon,
    place,
)
from engine import DataError, periods
from engine.outlook import Result


def headline(context: Context) -> str:
    """The forecast for the place in view, after any quarter that is out already."""
    result, geo = context.result, place(context)
    horizon, outcome = own_horizon(context), result.findings.get("outcome", geo)
    sentences = [forecast.sentence(result, geo, horizon)]
    if outcome and not context.view.horizon:
        sentences.append(
            f"In {periods.in_words(outcome.period)} growth was {growth(outcome.value)}."
        )
    if geo in figures(result, horizon):
        sentences += words.timing(result, horizon)
    return " ".join(sentences)


def _focus(context: Context) -> list[AnyControl]:
    places = options(context.result.diagnostics["places"])
    try:
        geo, horizon = place(context), own_horizon(context)
    except DataError:  # the chart says what is wrong; the controls must offer a way out
        return [Select("geo", places, 150)]
    said = record.in_full(context.result, geo, horizon)
    return [
        Select("geo", places, 150, value=geo),
        horizon_choice(horizon),
        Remark("record", f"{said} The Growth page has stress tests on a hundred series a country."),
    ]


def _ranked(context: Context) -> str:
    return context.view.horizon or common_horizon(context.result)


def _stressed(context: Context) -> str:
    return context.view.horizon or "year"


def _compared(context: Context) -> Chart:
    view = context.view
    named = read_named(view.compare, Scenario) or {UNNAMED: in_view(view, Scenario)}
    return scenario.compared(context.result, named, place(context), _stressed(context), view.change)


_MEMBERS = [
    Card[Context](
        "ranking",
        lambda s: members.ranking(s.result, _ranked(s), s.view.measure),
        "The worst comes first. Growth-at-risk is lowest where growth swings most, even in good "
        "times; the chance of a contraction also depends on how fast a country usually grows.",
        controls=lambda s: [Choice("measure")],
        half=True,
    ),
    Card[Context](
        "map",
        lambda s: members.on_map(s.result, _ranked(s), s.view.measure, s.data),
        "Click a country for its fan. Grey ones are not members, or have no forecast.",
        controls=lambda s: [horizon_choice(_ranked(s))],
        click={"geo": "{id}"},
        half=True,
    ),
]

_WHAT_IF = [
    Card[Context](
        "scenario",
        lambda s: scenario.ranking(
            s.result, in_view(s.view, Scenario), _stressed(s), s.view.change
        ),
        "Each bar is the change in the forecast if the next three months' surveys and share prices "
        "came in like this. It shows what such news has gone with, not what it causes. Sentiment "
        "averages 100, and 10 points is a standard deviation. A country whose growth swings widely "
        "loses more from the same news.",
        controls=lambda s: [Choice("change"), horizon_choice(_stressed(s))],
        panel=scenario.controls,
    ),
    Card[Context](
        "scenarios",
        _compared,
        HOW_TO_COMPARE,
        panel=lambda s: [
            Shelf("eurolens.scenarios.outlook", "Keep the scenario that is set above", Scenario)
        ],
    ),
]

_CAUSES = [
    Card[Context](
        "contributions",
        lambda s: forecast.contributions(s.result, place(s), own_horizon(s)),
        "Usual growth is the forecast with every indicator at its average since 2000. Each other "
        "bar is what one indicator adds to that, or takes off it.",
        half=True,
    ),
    Card[Context](
        "indicators",
        lambda s: forecast.indicators(s.result, place(s)),
        "Shares are taken to one month before the latest survey, and production to two months "
        "before. A series that is up to three months late is carried forward.",
        half=True,
    ),
    Card[Context](
        "forecasts",
        lambda s: forecast.table(s.result, place(s)),
        "The year is forecast on its own, so it need not equal the sum of its quarters.",
    ),
]

_RECORD = [
    Card[Context](
        "backtest",
        lambda s: record.forecasts(s.result, place(s), own_horizon(s)),
        "Each point is a forecast from a model estimated afresh on the data up to its date. A good "
        "one drops before growth does, and is breached one time in twenty.",
    ),
    Card[Context](
        "breaches",
        lambda s: record.breaches(s.result, _ranked(s)),
        "Breaches come together, when a crisis begins. Do not read growth-at-risk as the worst "
        "that a crisis can bring.",
        half=True,
    ),
    Card[Context](
        "benchmarks",
        lambda s: record.benchmarks(s.result, _ranked(s)),
        "Left of the dotted line the outlook did better than the rival. Where an interval crosses "
        "the line, the difference could be chance. The errors are pinball losses.",
        half=True,
    ),
    Card[Context](
        "records",
        lambda s: record.places(s.result, _ranked(s)),
        "Breaches should be near 5%. A place that lacks its own indicators today usually does no "
        "better than a forecast from its past growth alone.",
    ),
]

PAGE = ModelPage[Result, View](
    name="outlook",
    title="Outlook",
    question="What growth should we expect?",
    view=View,
    headline=headline,
    main=[
        Card(
            "fan",
            lambda s: forecast.fan(s.result, place(s), own_horizon(s)),
            "Growth is as likely to be above the median as below it, and has a 90% chance of "
            "falling within the lighter band. Growth-at-risk is the band's lower edge: growth "
            "should be worse one time in twenty, but in a crisis it is worse far more often. "
            "Settings can start the forecast from any quarter since 2008.",
            controls=_focus,
        )
    ],
    tabs=[
        Tab("members", "Members", _MEMBERS),
        Tab("scenario", "What if", _WHAT_IF),
        Tab("causes", "Behind the forecast", _CAUSES),
        Tab("backtest", "Track record", _RECORD),
    ],
    method=(
        "The forecast averages two models: one regression for all members on recent growth, "
        "economic sentiment, share prices and industrial production, and each place's own quantile "
        "regression on growth and sentiment. A skew-t density is fitted to the result. It is "
        "Eurolens's own design. The Growth page has the stress tests of Lissona and Ruiz (2025)."
    ),
    topic=AHEAD,
    caveats=words.CAVEATS,
    for_country=lambda geo: f"geo={geo}",
)
