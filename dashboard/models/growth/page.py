"""The Growth page."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.charts.wording import sample_of
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, Choice, Select
from dashboard.components.model_page import Basis, ModelPage, Tab
from dashboard.components.page import AHEAD, PageRequest
from dashboard.components.scenarios import HOW_TO_COMPARE, Shelf
from dashboard.models.growth import backtest, factors, fan, regressions, risk, words
from dashboard.models.growth.scenario import Scenario
from dashboard.models.growth.view import (
    Context,
    View,
    case,
    compared,
    every_case,
    focus_controls,
    horizon,
    model,
    scenario_controls,
    track_record,
)
from dashboard.workspace import Pending
from engine import EurolensError, countries
from engine.growth import Result, Settings
from engine.growth.result import country_models
from engine.growth.settings import COVERED, PAPER_COUNTRIES
from engine.settings import ModelSettings


class GrowthPage(ModelPage[Result, View]):
    """The paper has four countries. The figures of six more come from one run on all ten."""

    def read(self, query: Mapping[str, str], problems: list[str]) -> tuple[ModelSettings, View]:
        """Asking for one of the six brings in that run."""
        settings, view = super().read(query, problems)
        if view.geo is None or view.geo in settings.countries:
            return settings, view
        if view.geo in COVERED and settings.countries == PAPER_COUNTRIES:
            return settings.replace(countries=COVERED), view
        name = countries.in_sentence(view.geo)
        if view.geo in COVERED:
            problems.append(f"The countries chosen in the settings leave out {name}.")
        else:
            problems.append(f"The paper's data does not cover {name}; the Outlook does.")
        return settings, view.replace(geo=None)

    def render(self, request: PageRequest) -> list[Any]:
        """That run stays out of the address, so that going back to Germany leaves it."""
        content = super().render(request)
        if "search" in request.reply and "countries" not in request.query:
            kept = [pair for pair in parse_qsl(request.reply["search"]) if pair[0] != "countries"]
            request.reply["search"] = urlencode(kept, safe=",")
        return content

    def result(self, request: PageRequest, settings: ModelSettings | None = None) -> Any:
        """The default result also has the findings of the six, where they can be had."""
        result = super().result(request, settings)
        if settings is not None or set(request.workspace.data.panels) <= set(PAPER_COUNTRIES):
            return result
        try:
            wider = super().result(request, Settings(countries=COVERED))
        except Pending:
            raise
        except EurolensError:
            return result
        return _widened(result, wider)


@lru_cache(maxsize=2)
def _widened(result: Result, wider: Result) -> Result:
    others = [each for each in wider.findings if each.geo not in result.settings.countries]
    return result.with_findings([*result.findings, *others])


def headline(context: Context) -> str:
    """The risk in the quarter forecast, normally and in the scenario."""
    shown = case(context)
    return f"{fan.risk_sentence(shown)} {fan.contraction_sentence(shown)}"


def _numbers_of_factors(context: Context) -> list[AnyControl]:
    return [
        Select(f"{prefix}{sector}_factors", {n: str(n) for n in range(fewest, 4)}, 210, also=reset)
        for prefix, fewest in (("", 1), ("country_", 0))
        for sector in ("macro", "financial")
        for reset in [{"shocks": None, "stress": None}]
    ]


_OVER_TIME = [
    Card[Context](
        "history",
        lambda s: risk.over_time(case(s)),
        "Each point is the forecast for that quarter, from regressions fitted with hindsight; "
        "the Track record tab has forecasts without it. Click a point to draw the fan from it.",
        click={"origin": "{id}"},
    ),
    Card[Context](
        "densities",
        lambda s: fan.densities(case(s)),
        "The further a curve reaches to the left, the deeper the falls that it allows. The "
        "unconditional curve knows nothing of current conditions.",
        half=True,
    ),
    Card[Context](
        "measures",
        lambda s: fan.measures(case(s)),
        "Growth-at-risk says where the worst outcomes begin. Expected shortfall is their average.",
        half=True,
    ),
]

_COUNTRIES = [
    Card[Context](
        "countries",
        lambda s: risk.countries_now(every_case(s)),
        "Each country gets the scenario chosen above, worked out from its own factors. The table "
        "has growth-at-risk before and after. Add countries under Settings.",
    ),
    Card[Context](
        "histories",
        lambda s: risk.countries_over_time(every_case(s)),
        "The wider the gap between the blue and red lines, the more a country is exposed to "
        "stress. The panels share one scale.",
    ),
]

_CAUSES = [
    Card[Context](
        "contributions",
        lambda s: risk.contributions(case(s)),
        "A factor's effect is its move times its coefficient. The remainder arises when crossing "
        "quantiles are sorted and a smooth density is fitted to them.",
        half=True,
    ),
    Card[Context](
        "presets",
        lambda s: risk.presets(case(s), s.view.severity / 100),
        "Each bar stresses only the factors that it names. If joint stress is far worse than any "
        "one of them, the risks reinforce each other.",
        half=True,
    ),
    Card[Context](
        "deviations",
        lambda s: risk.deviations(case(s), s.view.severity / 100),
        "Each row is a scenario. A factor moves in whichever direction lowers the quantile at "
        "risk, which need not be the direction that lowers average growth.",
    ),
]

_COMPARE = [
    Card[Context](
        "scenarios",
        lambda s: fan.compared(compared(s)),
        HOW_TO_COMPARE,
        panel=lambda s: [
            Shelf("eurolens.scenarios", "Keep the scenario that is set above", Scenario)
        ],
    )
]

_RECORD = [
    Card[Context](
        "backtest",
        lambda s: backtest.forecasts(track_record(s, whole=True)),
        "Each line is a forecast from a model estimated afresh on the data up to its date. A good "
        "one drops before growth does, and is breached as often as its quantile says.",
    ),
    Card[Context](
        "scores",
        lambda s: backtest.scores(track_record(s)),
        "A p-value below 0.05 says that breaches are too many or too few (coverage), come in runs "
        "(independence), or that the loss really differs from that of the paper's estimator. "
        "Lower is better for the pinball loss, which judges one quantile, and for the CRPS, which "
        "judges the whole distribution. Beyond one quarter forecasts overlap, so the coverage "
        "test rejects too readily.",
        controls=lambda s: [Choice("score_pandemic")],
    ),
    Card[Context](
        "calibration",
        lambda s: backtest.calibration(track_record(s)),
        "A well-calibrated model stays in the grey band. Above it on the left, bad quarters come "
        "more often than promised.",
        half=True,
    ),
    Card[Context](
        "pit",
        lambda s: backtest.pit(track_record(s)),
        "Sound forecasts give level bars at the dotted line. Tall bars at both ends mean that the "
        "fan is too narrow.",
        half=True,
    ),
    Card[Context](
        "records",
        lambda s: backtest.all_countries(track_record(s)),
        "Breaches should be near the quantile. The losses are pinball losses, divided by that of "
        "a quantile autoregression.",
    ),
]

_FACTORS = [
    Card[Context](
        "factors",
        lambda s: factors.paths(s.result, model(s)),
        "Each factor sums up what many series do together. A wide band says that it changes much "
        "when a few series are left out.",
    ),
    Card[Context](
        "loadings",
        lambda s: factors.loadings(s.result, model(s)),
        "Each column is a series. Green ones rise with the factor, brown ones fall; macro series "
        "do not load on financial factors, nor the reverse.",
    ),
]

_REGRESSIONS = [
    Card[Context](
        "coefficients",
        lambda s: regressions.coefficients(s.result, model(s), horizon(s)),
        "A line that is level shifts the whole distribution. One that is further from zero on the "
        "left matters more in bad times.",
    ),
    Card[Context](
        "fit",
        lambda s: regressions.fit(s.result, model(s), horizon(s)),
        "R¹ is the share of the unconditional quantile's loss that the regression removes.",
        half=True,
    ),
    Card[Context](
        "unconditional",
        lambda s: regressions.unconditional(s.result, model(s)),
        "A negative slant means that falls are deeper than rises; few degrees of freedom, that "
        "extremes are common.",
        half=True,
    ),
]

_SPECIFICATION = [
    Card[Context](
        "scree",
        lambda s: factors.scree(s.result, model(s)),
        "Keep the components (blue) before the bars level off. Changing a number re-estimates the "
        "model.",
        controls=_numbers_of_factors,
    ),
    Card[Context](
        "residuals",
        lambda s: factors.residuals(s.result, model(s), s.view.all_countries),
        "A strong block within one country calls for another national factor; one that repeats "
        "between countries, for another euro-area factor.",
        controls=lambda s: [Choice("all_countries")],
        half=True,
    ),
    Card[Context](
        "sectors",
        lambda s: factors.shared_factor(s.result, model(s)),
        "If the line lies left of the bars, the sectors are too loosely related to share a "
        "factor, and can be modelled apart. That does not make them uncorrelated.",
        half=True,
    ),
]

PAGE = GrowthPage(
    name="growth",
    title="Growth",
    question="How bad could growth get under stress?",
    view=View,
    headline=headline,
    main=[
        Card(
            "fan",
            lambda s: fan.fan(case(s)),
            "Blue is the range of growth given the conditions in the starting quarter; its dots "
            "mark growth-at-risk, the figure below which growth falls with the chosen chance. Red "
            "is the same figure after one shock to the factors. A stress is "
            "aimed at the horizon that you choose, and may do less harm at others. Severity is "
            "the paper's scale of stress, not a probability: the line under the sliders says how "
            "rare the conditions are.",
            controls=focus_controls,
            panel=scenario_controls,
        )
    ],
    tabs=[
        Tab("history", "Over time", _OVER_TIME),
        Tab("countries", "Countries", _COUNTRIES),
        Tab("causes", "Scenarios", [*_COMPARE, *_CAUSES], also=("compare",)),
        Tab("backtest", "Track record", _RECORD),
        Tab(
            "diagnostics",
            "Diagnostics",
            [*_FACTORS, *_REGRESSIONS, *_SPECIFICATION],
            also=("factors", "regressions", "specification"),
        ),
    ],
    topic=AHEAD,
    caveats=words.CAVEATS,
    basis=lambda result: Basis(sample_of(next(iter(country_models(result).values())).quarters)),
    for_country=lambda geo: f"geo={geo}" if geo in COVERED else "",
    method=(
        "Following Lissona and Ruiz (2025), euro-area and national factors are drawn from about a "
        "hundred series a country. Quantile regressions relate future growth to them, and a skew-t "
        "density is fitted to the quantiles. Growth-in-stress is the quantile at risk when the "
        "factors take their most harmful values at a given severity. The Outlook page has a "
        "forecast for every member, from monthly data."
    ),
)
