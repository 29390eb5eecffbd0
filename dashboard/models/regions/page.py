"""The Regions page."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator

from dashboard.charts.chart import Chart
from dashboard.components import model_page
from dashboard.components.card import Card
from dashboard.components.controls import (
    AnyControl,
    Choice,
    MultiSelect,
    Presets,
    Remark,
    Select,
    Slider,
)
from dashboard.components.model_page import Basis, ModelPage, Tab
from dashboard.components.page import APART
from dashboard.components.places import as_code, options
from dashboard.components.search import Search
from dashboard.models.regions import (
    cohesion,
    coverage,
    links,
    maps,
    pairs,
    regressions,
    sectors,
    words,
)
from engine.regions import Result
from engine.regions.inputs import GDP
from engine.regions.network import EUROPE, STRONG_LINK
from engine.regions.smoothing import Estimator
from engine.settings import Countries, option

BEFORE_THE_CRISIS = 2007
WEAKEST_LINK = 0.05
LONG_MEMORY = {"breaks": "keep", "forgetting_factor": 0.99}
"""The settings under which the paper's border effect returns."""


def _as_place(text: str) -> str:
    return EUROPE if text.upper() == EUROPE.upper() else as_code(text)


PlaceCode = Annotated[str, AfterValidator(_as_place)]


class View(model_page.View):
    """What is looked at."""

    place: PlaceCode = option(EUROPE, "Synchronisation with", min_length=1, max_length=12)
    year: int | None = option(None, "Year")
    show: Literal["level", "change"] = option(
        "level", "Show", labels={"level": "One year", "change": "Change between two"}
    )
    since: int | None = option(None, "Compared with")
    other: PlaceCode = option("", "And", max_length=12)
    highlight: Countries = option((), "Pick out")
    threshold: float = option(STRONG_LINK, "Weakest link drawn", ge=WEAKEST_LINK, le=1)
    sector: Literal[
        "all", "agriculture", "industry", "construction", "trade", "business", "nonmarket"
    ] = option("all", "Sector", labels=sectors.SECTOR_NAMES)
    estimator: Estimator = option("local_constant", "Smoothing", labels=sectors.ESTIMATOR_NAMES)


Context = model_page.Context[Result, View]


def headline(context: Context) -> str:
    """Europe's cohesion or the chosen place's scores, and what to measure them by."""
    result, place = context.result, context.view.place
    year = words.year_of(result, context.view.year, place)
    answer, _ = (cohesion.sentence if place == EUROPE else maps.in_step)(result, place, year)
    return f"{answer} {words.scale_sentence(result, year)}"


def _since(context: Context) -> int:
    years = context.result.years
    usual = BEFORE_THE_CRISIS if BEFORE_THE_CRISIS in years[:-1] else int(years[0])
    return usual if context.view.since is None else context.view.since


def _map(context: Context) -> Chart:
    result, view = context.result, context.view
    if view.show == "change":
        return maps.change(result, context.data, view.place, _since(context), view.year)
    return maps.level(result, context.data, view.place, view.year)


@lru_cache(maxsize=1)
def _places(result: Result) -> dict[str, str]:
    """Countries, then regions, each in the order of their names."""
    labels = {code: words.search_label(result, code) for code in result.names}
    return dict(sorted(labels.items(), key=lambda item: (len(item[0]), item[1])))


def _year(context: Context, place: str = EUROPE) -> AnyControl:
    first, last = map(int, context.result.years[[0, -1]])
    year = context.view.year or words.latest_year(context.result, place)
    return Slider("year", first, last, 1, value=year, play=True)


def _map_controls(context: Context) -> list[AnyControl]:
    result, view = context.result, context.view
    first, last = map(int, result.years[[0, -1]])
    largest = result.tables["conduits"]["geo"].iloc[0]
    shortcuts = [EUROPE, *(code for code in ("DE", "UK") if code in result.names), largest]
    presets = {words.names(result).get(code, code): {"place": code} for code in shortcuts}
    chosen = words.names(result).get(view.place, view.place)
    since = (
        [Slider("since", first, last, 1, value=_since(context))] if view.show == "change" else []
    )
    return [
        Search("place", {EUROPE: EUROPE} | _places(result)),
        Remark("search", "Type a name, or click a region on the map."),
        Presets("Shortcuts", presets, chosen),
        Choice("show"),
        _year(context, view.place if view.place in result.names else EUROPE),
        *since,
    ]


def _pair(context: Context) -> tuple[str, str]:
    return pairs.pair_of(context.result, context.view.place, context.view.other)


def _pair_controls(context: Context) -> list[AnyControl]:
    (place, other), places = _pair(context), _places(context.result)
    return [
        Search("place", places, width=250, label="Between", value=place),
        Search("other", places, width=250, value=other),
    ]


def _highlight(context: Context) -> list[AnyControl]:
    codes = cohesion.cohesions(context.result).columns.drop(EUROPE)
    return [MultiSelect("highlight", options(codes))]


def _memory(context: Context) -> list[AnyControl]:
    usual, long = "As usual", "Long memory, data as published"
    changed = context.result.settings.changed().keys() & LONG_MEMORY.keys()
    is_long = LONG_MEMORY.items() <= dict(context.result.settings).items()
    chosen = long if is_long else None if changed else usual
    return [Presets("Estimate", {usual: dict.fromkeys(LONG_MEMORY), long: LONG_MEMORY}, chosen)]


_MAP = Card[Context](
    "map",
    _map,
    "Each pair of places is explained in two ways: they pass through booms and recessions "
    "together, or each has its own. Synchronisation is the weight that the data up to that year "
    "give to the first, with older years fading. Calm years tell the two apart poorly, so values "
    "then drift to 0.5, the neutral colour. It is no correlation, and even a region's own copy "
    "scores well below 1. Against Europe, a region's value is its average with all other regions. "
    "The colours mean the same in every year. Overseas regions are in the table but off the map.",
    panel=_map_controls,
    click={"place": "{id}"},
)
_COHESION = [
    Card[Context](
        "cohesion",
        lambda s: cohesion.european(s.result),
        "The higher the line, the more Europe's regions share one cycle. It jumps when they fall "
        "into recession together. Where the two lines part, the cause is regions joining or "
        "leaving the data. Click a year to see its map.",
        click={"year": "{year}"},
    ),
    Card[Context](
        "national",
        lambda s: cohesion.national(s.result, s.view.highlight, s.view.place),
        "Each line averages the pairs of regions within one country. Unless you pick some, the "
        "map's country and the largest are in colour. Year-to-year noise that two regions share "
        "does not "
        "count: only shared booms and recessions do.",
        controls=_highlight,
        half=True,
    ),
    Card[Context](
        "countries",
        lambda s: cohesion.national_grid(s.result),
        "Green cells are years in which a country's regions shared one cycle. A country of few "
        "regions rests on few pairs, so one faulty series can colour its whole row.",
        half=True,
    ),
]
_PAIR = [
    Card[Context](
        "pair",
        lambda s: pairs.pair(s.result, s.view.place, s.view.other),
        "The line is the estimate, and the band holds the middle half of its plausible values. "
        "A break in the line is a year without usable data.",
        controls=_pair_controls,
        half=True,
    ),
    Card[Context](
        "partners",
        lambda s: pairs.partners(s.result, _pair(s)[0]),
        "Differences of a few hundredths are within the uncertainty of a single pair. Click a dot "
        "to see that pair's path.",
        click={"other": "{id}"},
        half=True,
    ),
]
_LINKS = [
    Card[Context](
        "links",
        lambda s: links.links(s.result, s.data, s.view.year, s.view.threshold),
        "A link is strong when two regions are both large and in step, so that a shock to one is "
        "likely to be felt widely. A dot grows with its number of links; point at one for its "
        "name.",
        controls=lambda s: [_year(s), Slider("threshold", WEAKEST_LINK, 1, 0.01, decimals=2)],
        click={"place": "{id}"},
        half=True,
    ),
    Card[Context](
        "conduits",
        lambda s: links.conduits(s.result),
        "Each bar adds up all of a region's links, weak and strong. Click one to see that region "
        "on the map at the top.",
        click={"place": "{id}"},
        half=True,
    ),
]
_SECTORS = [
    Card[Context](
        "border",
        lambda s: regressions.border(s.result),
        "Where the band is above zero, regions of one country were more in step than similar "
        "pairs across a border. The paper finds this in the 1990s. We do so only if evidence "
        "fades slowly and the data's known breaks are kept, and those breaks hit all of a "
        "country's regions at once. The second button estimates the model that way.",
        controls=_memory,
    ),
    Card[Context](
        "similarity",
        lambda s: sectors.similarity_density(s.result, s.view.sector),
        "Similarity compares two regions' shares of employment in six sectors. The further right "
        "a curve lies, the more alike the regions were in that year. The table has every year.",
        controls=lambda s: [Select("sector", width=260)],
        half=True,
    ),
    Card[Context](
        "kernel",
        lambda s: sectors.kernel_curves(s.result, s.view.sector, s.view.estimator),
        "A rising curve means that, in that year, regions with similar economies were more in "
        "step. No shape is imposed; the smoothing is chosen by cross-validation.",
        controls=lambda s: [Choice("estimator")],
        half=True,
    ),
    Card[Context](
        "sectors",
        lambda s: sectors.kernel_grid(s.result, s.view.estimator),
        "Each column of cells is one year's curve, with the most alike pairs at the top. Green "
        "above brown means that being alike in this sector went with being in step.",
    ),
]
_DIAGNOSTICS = [
    Card[Context](
        "scale",
        lambda s: cohesion.scale(s.result),
        "Each region is paired with an exact copy of itself, and with random numbers of the same "
        "average and spread. Forty years of annual data hold few recessions, so neither comes "
        "near the ends of the scale.",
    ),
    Card[Context](
        "regression",
        lambda s: regressions.panel(s.result),
        "Each row is how much higher a pair's synchronisation is when the term rises by one, the "
        "others held equal. An interval that spans zero is no evidence of a relation. The groups "
        "are central, Nordic, Mediterranean and eastern Europe, and the British Isles.",
    ),
    Card[Context](
        "yearly",
        lambda s: regressions.yearly(s.result),
        "Where the band leaves the dashed line, that year's relation differs from the usual one.",
    ),
    Card[Context](
        "left-out",
        lambda s: coverage.left_out(s.result),
        "A region with some years left out is estimated on the rest. The rules are in Settings.",
    ),
]

PAGE = ModelPage[Result, View](
    name="regions",
    title="Regions",
    question="Which regions' cycles move together?",
    topic=APART,
    view=View,
    caveats=words.CAVEATS,
    basis=lambda result: Basis(words.sample(result.years), (GDP,)),
    for_country=lambda geo: f"place={geo}",
    headline=headline,
    main=[_MAP],
    tabs=[
        Tab("cohesion", "Over time", _COHESION),
        Tab("pair", "Two places", _PAIR),
        Tab("links", "Links", _LINKS),
        Tab("sectors", "Borders and sectors", _SECTORS),
        Tab("diagnostics", "Diagnostics", _DIAGNOSTICS, also=("regressions", "coverage")),
    ],
    method=(
        "Every pair of NUTS2 regions gets its own Markov-switching model of annual GDP growth, "
        "estimated by Gibbs sampling. Dynamic model averaging weighs one shared cycle against two "
        "independent ones, year by year, following Gadea, Gómez-Loscos and Leiva-León (2017)."
    ),
)
