"""What if confidence collapses? A scenario's sliders, and who it hurts most."""

from collections.abc import Mapping
from functools import lru_cache

import pandas as pd

from dashboard.charts import colours, wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, SECONDARY
from dashboard.charts.common import by_sign
from dashboard.charts.forecasts import points
from dashboard.charts.marks import Bars, Columns, Mark
from dashboard.components import places
from dashboard.components.controls import AnyControl, Presets, Remark, Select, Slider
from dashboard.components.scenarios import harshest
from dashboard.models.outlook import words
from dashboard.models.outlook.view import Context, Scenario, rows
from dashboard.models.outlook.words import SUBJECTS
from engine import DataError, countries, periods
from engine.findings import Finding
from engine.outlook import Result
from engine.outlook.findings import change_findings, hindsight
from engine.outlook.sample import AREA, LONGEST_CARRY, SENTIMENT, SHARES
from engine.outlook.scenarios import REPLAYS, STEPS
from engine.wording import listing, number

NAMED = 3
BASELINE = "Against three more months in which nothing moves, not against the forecast above."


def ranking(result: Result, scenario: Scenario, horizon: str, measure: str) -> Chart:
    """The places by what they lose; for a replay, beside what they really lost."""
    found = sorted(_changes(result, scenario, horizon, measure), key=lambda each: each.value)
    geos, names = [each.geo for each in found], [countries.name(each.geo) for each in found]
    values = pd.Series([each.value for each in found], names)
    roles = by_sign(values, -1).mask(values.index == countries.name(AREA), ACTUAL)
    marks: list[Mark] = [Bars(values, "Change", heading="Change, points", roles=roles)]
    panels, caveats = [], _left_out(result, geos)
    if scenario.replay:
        panels = [
            Panel("The replay", marks),
            _happened(result, scenario.replay, geos),
        ]
        caveats = [*_against_history(result, scenario.replay), *caveats]
    message, named = _who_loses(
        found, label(result, scenario), measure, words.when(result, horizon, dated=True)
    )
    return Chart(
        "Who is hurt most?",
        f"Change in {SUBJECTS[measure]} in {words.when(result, horizon)}, percentage points",
        () if panels else marks,
        panels=panels,
        columns=2,
        share_y=True,
        x=Index("Place"),
        y=Axis(include=(0, -2 if horizon == "year" else -0.5)),
        decimals=1 if values.abs().max() >= 1 else 2,
        signed=True,
        height=max(70 + 20 * len(found), 300),
        message=message,
        findings=named,
        also_shown=found,
        caveats=tuple(caveats),
        note=f"{_definition(scenario)} {BASELINE}",
    )


def compared(
    result: Result, scenarios: Mapping[str, Scenario], geo: str, horizon: str, measure: str
) -> Chart:
    """Named scenarios, for one place."""
    found = {}
    for name, scenario in scenarios.items():
        own = [each for each in _changes(result, scenario, horizon, measure) if each.geo == geo]
        if not own:
            raise DataError(_why_left_out(result, geo, horizon))
        found[name] = own[0]
    values = pd.Series({name: each.value for name, each in found.items()})
    roles = pd.Series([colours.category(n) for n in range(len(values))], values.index)
    labels = pd.Series({name: label(result, each) for name, each in scenarios.items()})
    worst, when = values.idxmin(), words.when(result, horizon)
    what = f"{SUBJECTS[measure]} in {when}"
    effect = f"{'lowers' if values[worst] < 0 else 'raises'} {what} by {points(values[worst])}"
    if abs(values[worst]) < 0.005:
        effect = f"leaves {what} as it is"
    return Chart(
        f"{countries.name(geo)}: scenarios compared",
        f"Change in {what}, percentage points",
        [Bars(values, "Change, points", roles=roles), Columns(labels.to_frame("What it is"))],
        x=Index("Scenario"),
        decimals=2,
        signed=True,
        height=70 + 40 * len(values),
        message=f"{harshest(worst, len(values))} {effect}.",
        findings=[found[worst]],
        note=" ".join([*(f"{name}: {text}." for name, text in labels.items()), BASELINE]),
    )


def label(result: Result, scenario: Scenario) -> str:
    """A scenario as the subject of a sentence."""
    if scenario.replay:
        return f"a replay of {scenario.replay}"
    sentiment, shares = _moves(result, scenario)
    moves = []
    if sentiment:
        size = "1 point" if abs(sentiment) == 1 else f"{abs(sentiment):g} points"
        moves.append(f"a {'fall' if sentiment < 0 else 'rise'} of {size} in sentiment")
    if shares:
        moves.append(f"a {'fall' if shares < 0 else 'rise'} of {abs(shares):g}% in shares")
    if not moves:
        return "a scenario in which nothing moves"
    where = "" if scenario.member == AREA else f" in {countries.in_sentence(scenario.member)}"
    return " with ".join(moves) + where


def controls(context: Context) -> list[AnyControl]:
    """The sliders, the replays, and a way to an origin at which every member can be moved."""
    result, view = context.result, context.view
    members = countries.by_name(geo for geo in result.diagnostics["places"] if geo != AREA)
    replays = {name: {"replay": name} for name in result.tables["replays"]["scenario"].unique()}
    steady = {"replay": None}
    found: list[AnyControl] = [
        Presets("Replay", {"None": steady, **replays}, view.replay or "None"),
        Select("member", {AREA: "All members", **places.options(members)}, also=steady),
    ]
    sliders = (
        ("sentiment", SENTIMENT, -30, 15, _in_points(view.sentiment)),
        ("shares", SHARES, -60, 30, f"{number(view.shares, 0, signed=True)}%"),
    )
    for name, series, low, high, reading in sliders:
        stuck = not _can_move(result, name, view.member)
        if stuck or view.replay:
            reading = "cannot be moved" if stuck else "not in use"
        found.append(Slider(name, low, high, 1, reading=reading, disabled=stuck, also=steady))
        if stuck:
            found.append(Remark(name, _why_stuck(result, series, view.member)))
    if _can_move(result, "shares", view.member):
        found.append(Remark("together", _shares_alone(result)))
    return [*found, *_origins(result)]


@lru_cache(maxsize=16)
def _changes(result: Result, scenario: Scenario, horizon: str, measure: str) -> list[Finding]:
    if scenario.replay:
        table = rows(result, "scenarios", scenario=scenario.replay)
        if table.empty:
            raise DataError(
                f"The data of this outlook does not reach the replay of {scenario.replay}."
            )
    else:
        member = None if scenario.member == AREA else scenario.member
        table = result.scenario(*_moves(result, scenario), geo=member)
    found = change_findings(result, table, horizon, measure, scenario.replay or "")
    out = set(rows(result, "forecasts", horizon=horizon, published=True)["geo"])
    if not (ahead := [each for each in found if each.geo not in out]):
        raise DataError("No place has current sentiment, so a scenario cannot be worked out.")
    return ahead


def _in_points(move: float) -> str:
    return f"{number(move, 0, signed=True)} {'point' if abs(move) == 1 else 'points'}"


def _can_move(result: Result, slider: str, member: str) -> bool:
    movable = result.diagnostics["movable"][slider]
    return bool(movable) if member == AREA else member in movable


def _moves(result: Result, scenario: Scenario) -> tuple[float, float]:
    """The sliders that can act."""
    return (
        scenario.sentiment if _can_move(result, "sentiment", scenario.member) else 0.0,
        scenario.shares if _can_move(result, "shares", scenario.member) else 0.0,
    )


def _why_stuck(result: Result, series: str, member: str) -> str:
    ends = result.diagnostics["latest"][series]
    end = max(ends.values(), default="") if member == AREA else ends.get(member)
    what = "sentiment" if series == SENTIMENT else "share prices"
    if member != AREA:
        what += f" for {countries.in_sentence(member)}"
    if not end:
        return f"The data has no {what}."
    if periods.parse(end) < words.last_survey(result) - LONGEST_CARRY:
        return f"The data on {what} ends in {periods.in_words(end)}, so a move would do nothing."
    return f"The data on {what} is too short or patchy for a move to have any effect."


def _shares_alone(result: Result) -> str:
    usual = result.diagnostics["sentiment_with_shares"]
    if usual is None or usual > -1.5:
        return "Shares alone do little: the outlook leans on sentiment."
    return (
        f"Shares alone do little. A fall of 20% has usually come with {-usual:.0f} points less "
        "sentiment."
    )


def _origins(result: Result) -> list[AnyControl]:
    options: dict[str, Mapping[str, str | None]] = {}
    if complete := result.diagnostics["complete"]:
        options[f"{periods.in_words(complete['end'])}, with every member"] = complete
    if result.settings.end or result.settings.months is not None:
        options["The latest data"] = {"end": None, "months": None}
    return [Presets("Start from", options)] if options else []


def _who_loses(
    found: list[Finding], cause: str, measure: str, when: str
) -> tuple[str, list[Finding]]:
    """A sentence, and the findings in it. They come in rising order, which no seed can change."""
    members = [each for each in found if each.geo != AREA and each.quotable]
    subject = wording.capital(cause)
    losers = [each for each in members[:NAMED] if each.value <= -0.005]
    winners = [each for each in members[::-1][:NAMED] if each.value >= 0.005]
    named = losers or winners
    if not named:
        return f"{subject} leaves every member's {SUBJECTS[measure]} in {when} as it is.", []
    # A move in one member hardly touches the others, so only the comparable are named.
    named = [each for each in named if abs(each.value) > abs(named[0].value) / 3]
    first, *rest = (countries.in_sentence(each.geo) for each in named)
    sentence = (
        f"{subject} {'lowers' if losers else 'raises'} {SUBJECTS[measure]} in {when} most in "
        f"{first} ({points(named[0].value)})"
    )
    return f"{sentence}, then {listing(rest)}." if rest else f"{sentence}.", named


def _left_out(result: Result, ranked: list[str]) -> list[str]:
    movable = result.diagnostics["movable"]["sentiment"]
    absent = [geo for geo in result.diagnostics["places"] if geo not in ranked]
    said = []
    if stuck := countries.by_name(geo for geo in absent if geo not in movable):
        said.append(f"Not ranked, for want of current sentiment: {countries.names(stuck)}.")
    if others := countries.by_name(geo for geo in absent if geo in movable):
        reason = "as the outcome is known or the episode's sentiment is not"
        said.append(f"Not ranked, {reason}: {countries.names(others)}.")
    return said


def _why_left_out(result: Result, geo: str, horizon: str) -> str:
    place = countries.in_sentence(geo)
    if len(rows(result, "forecasts", geo=geo, horizon=horizon, published=True)):
        return f"GDP for {words.when(result, horizon)} is out for {place}. Choose a later quarter."
    if geo in result.diagnostics["movable"]["sentiment"]:
        return f"The data has no sentiment for {place} in the episode that is replayed."
    way_out = " Start from the earlier date offered." if result.diagnostics["complete"] else ""
    return f"No scenario can move {place}, for want of current sentiment.{way_out}"


def _definition(scenario: Scenario) -> str:
    if not scenario.replay:
        return "The moves come in three equal monthly steps."
    month, quarter = REPLAYS[scenario.replay]
    return (
        f"Each place's sentiment and shares, where current, move as they did from "
        f"{periods.in_words(month)} to {periods.in_words(month + STEPS)}. What happened is "
        f"growth in the year to {periods.in_words(quarter + 4)}, less its average until then."
    )


def _happened(result: Result, replay: str, geos: list[str]) -> Panel:
    own = rows(result, "replays", scenario=replay).set_index("geo").reindex(geos)
    own = own.rename(countries.name)
    year = f"the year to {periods.in_words(REPLAYS[replay].quarter + 4)}"
    moves = {
        "actual": f"Growth in {year}, %",
        "sentiment": "Move in sentiment then, points",
        "shares": "Move in shares then, %",
    }
    heading = "Real shortfall, points"
    bars = Bars(own["shortfall"], "What happened", SECONDARY, heading=heading)
    return Panel("What really happened", [bars, Columns(own[list(moves)].rename(columns=moves))])


def _against_history(result: Result, replay: str) -> list[str]:
    said = []
    if found := hindsight(result, replay):
        said.append(
            f"Over a year, the replay changes these members' growth by "
            f"{number(found.change, signed=True)} points on average; what happened was "
            f"{number(found.shortfall, signed=True)}. The two rankings have a correlation of "
            f"{number(found.correlation, 2)}."
        )
    if not result.diagnostics["movable"]["shares"]:
        said.append("No share prices are current, so only sentiment moves.")
    then = rows(result, "replays", scenario=replay)
    if replay == "2011":
        rose = countries.names(countries.by_name(then["geo"][then["sentiment"] > 0]))
        example = f": sentiment rose in {rose}" if rose else ""
        said.append(f"These three months are not the debt crisis{example}.")
    return said
