"""One place's forecast: its fan, its figures, and what lies behind them."""

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import ACTUAL, SECONDARY, WORRY
from dashboard.charts.common import by_sign
from dashboard.charts.forecasts import QUARTERLY, chance, growth, points
from dashboard.charts.marks import Band, Bars, Columns, Dots, Line, Mark, Table
from dashboard.models.outlook import record, words
from dashboard.models.outlook.view import figures, rows
from engine import DataError, countries, periods
from engine.data.transforms import percent
from engine.findings import Finding
from engine.outlook import Result
from engine.outlook.sample import AREA, PRODUCTION, SENTIMENT, SHARES

PAST = 8
MEDIAN, GAR, CONTRACTION = "Median", "Growth-at-risk", "Chance of a contraction, %"
USUAL, TOTAL = "Usual growth", "Median forecast"
CAUSES = {
    "usual": USUAL,
    "recent_growth": "Recent GDP growth",
    "sentiment_change": "Sentiment",
    "sentiment_next_quarter": "Sentiment",
    "sentiment_level": "Sentiment",
    "area_sentiment_change": "Euro-area sentiment",
    "shares_change": "Share prices",
    "production_next_quarter": "Industrial production",
    "area_production_next_quarter": "Euro-area production",
}
INDICATORS = {
    "sentiment_level": ("Sentiment, latest", SENTIMENT),
    "sentiment_change": ("Sentiment, change to the latest month, points", SENTIMENT),
    "sentiment_next_quarter": ("Sentiment, change to the next quarter, points", SENTIMENT),
    "area_sentiment_change": ("Euro-area sentiment, change, points", SENTIMENT),
    "shares_change": ("Share prices, change, %", SHARES),
    "production_next_quarter": ("Industrial production, change, %", PRODUCTION),
    "area_production_next_quarter": ("Euro-area production, change, %", PRODUCTION),
}


def sentence(result: Result, geo: str, horizon: str) -> str:
    """The median, growth-at-risk and the chance of a contraction; or the outcome, if it is out."""
    place, found = countries.in_sentence(geo), figures(result, horizon).get(geo)
    when = words.when(result, horizon, dated=True)
    if found is None:
        outcome = rows(result, "forecasts", geo=geo, horizon=horizon)["median"].item()
        return f"GDP for {when} is out: growth in {place} was {growth(outcome)}."
    if not found["median"].quotable:
        return f"There is no reliable forecast for {place} in {when}."
    return (
        f"Growth in {place} is put at {growth(found['median'].value)} in {when}, the chance of a "
        f"contraction at {chance(found['contraction'])}, and growth-at-risk (a 5% chance of "
        f"worse) at {growth(found['gar'].value)}."
    )


def quoted(result: Result, geo: str, horizon: str) -> list[Finding]:
    """The findings in that sentence."""
    found = figures(result, horizon).get(geo, {})
    return [found[name] for name in ("gar", "median", "contraction") if name in found]


def caveats(result: Result, geo: str, horizon: str) -> tuple[str, ...]:
    """The forecast's record, and whether its period is over."""
    if geo not in figures(result, horizon):
        return ()
    return (*record.in_brief(result, geo, horizon), *words.timing(result, horizon))


def fan(result: Result, geo: str, horizon: str, past: int = PAST) -> Chart:
    """The next four quarters. It opens from the last one that is published."""
    history = rows(result, "growth", geo=geo)
    actual = pd.Series(history["actual"].to_numpy(), periods.index(history["period"]))
    actual = actual.loc[words.target(result, "1") - past :]
    ahead = rows(result, "forecasts", geo=geo, published=False)
    ahead = ahead[ahead["horizon"] != "year"]
    ahead = ahead.set_axis(periods.index(ahead["period"]))
    paths = ahead[["gar", "q25", "median", "q75", "q95"]]
    if len(ahead) and (start := ahead.index[0] - 1) in actual.index:
        paths = pd.concat([pd.DataFrame(actual[start], [start], paths.columns), paths])
    chosen = ahead[ahead["horizon"] == horizon]
    marks: list[Mark] = [
        Line(actual, "Actual", ACTUAL, labelled=False),
        Line(paths["median"], MEDIAN, labelled=False),
        Band(paths["gar"], paths["q95"], "90% range", of=MEDIAN, headings=("5%", "95%")),
        Band(
            paths["q25"], paths["q75"], "50% range", of=MEDIAN, headings=("25%", "75%"), opacity=0.3
        ),
        Line(ahead["gar"], GAR, WORRY, points=True, labelled=False),
        Dots(chosen["median"], MEDIAN, labelled=True),
        Dots(chosen["gar"], GAR, WORRY, labelled=True),
        Columns((100 * ahead["contraction"]).to_frame(CONTRACTION)),
    ]
    return Chart(
        f"{countries.name(geo)}: the outlook for growth",
        QUARTERLY,
        marks,
        order=("Quarter", "Actual", MEDIAN, GAR, CONTRACTION),
        decimals=1,
        height=330,
        message=sentence(result, geo, horizon),
        findings=quoted(result, geo, horizon),
        caveats=caveats(result, geo, horizon),
        note=words.basis(result),
    )


def table(result: Result, geo: str) -> Chart:
    """Every horizon's figures."""
    own = rows(result, "forecasts", geo=geo)
    names = [wording.capital(words.when(result, horizon)) for horizon in own["horizon"]]
    ahead = own.where(~own["published"])
    cells = pd.DataFrame(
        {
            "Period": names,
            "Published, %": own["median"].where(own["published"]),
            f"{MEDIAN}, %": ahead["median"],
            f"{GAR}, %": ahead["gar"],
            CONTRACTION: 100 * ahead["contraction"],
        }
    ).dropna(axis=1, how="all")
    return Chart(
        f"{countries.name(geo)}: the forecast in figures",
        "GDP growth on the previous quarter; for the year, on a year earlier",
        [Table(cells.reset_index(drop=True), decimals={CONTRACTION: 0})],
        decimals=1,
        message=sentence(result, geo, "year"),
        findings=quoted(result, geo, "year"),
        caveats=caveats(result, geo, "year"),
        note=words.basis(result),
    )


def contributions(result: Result, geo: str, horizon: str) -> Chart:
    """What takes the median above or below usual growth."""
    when, found = words.when(result, horizon), figures(result, horizon).get(geo)
    if found is None:
        raise DataError(f"GDP for {when} is out, so there is no forecast to explain.")
    names = {name: _own(cause, geo) for name, cause in CAUSES.items()}
    parts = rows(result, "contributions", geo=geo, horizon=horizon)
    effects = parts.groupby(parts["indicator"].map(names), sort=False)["effect"].sum()
    used = rows(result, "indicators", geo=geo)
    present = used.groupby(used["indicator"].map(names))["used"].any()
    moves = effects.drop(USUAL)
    largest = moves.abs().idxmax()
    message = f"No indicator takes the median for {when} far from usual growth."
    if abs(moves[largest]) >= 0.005:
        verb = "adds {} to" if moves[largest] > 0 else "takes {} off"
        message = (
            f"The largest effect is that of {wording.lower(largest)}, which "
            f"{verb.format(points(moves[largest]))} the median for {when}."
        )
    bars = pd.concat([effects, pd.Series({TOTAL: effects.sum()})])
    roles = pd.Series([SECONDARY, *by_sign(moves, -1), ACTUAL], bars.index)
    missing = {name: f"{name} (no data)" for name in present.index[~present]}
    return Chart(
        f"{countries.name(geo)}: what makes up the forecast",
        f"Percentage points of median growth in {when}",
        [Bars(bars, "Contribution, points", roles=roles)],
        x=Index("Cause", labels=missing, strong=(TOTAL,)),
        decimals=2,
        signed=True,
        height=300,
        message=message,
        findings=[found["median"]],
        note=words.basis(result),
    )


def indicators(result: Result, geo: str) -> Chart:
    """The monthly indicators as the forecast sees them."""
    own = rows(result, "indicators", geo=geo).set_index("indicator")
    latest, cells = result.diagnostics["latest"], []
    for name, (label, series) in INDICATORS.items():
        of_area = name.startswith("area_")
        if geo == AREA and of_area:
            continue
        ends = latest[series]
        end = ends.get(AREA if of_area else geo, "")
        if series != SENTIMENT and (of_area or geo == AREA):
            end = max(ends.values(), default="")
        values = own["value"].where(own["used"])[name], own["usual"][name]
        now, usual = values if series == SENTIMENT else percent(values)
        cells.append((label, now, usual, periods.in_words(end) if end else "No data"))
    frame = pd.DataFrame(cells, columns=["Indicator", "Now", "On average", "Data to"])
    count, origin = frame["Now"].count(), periods.in_words(result.diagnostics["origin"])
    return Chart(
        f"{countries.name(geo)}: the monthly indicators",
        f"Changes are from the mean of {origin}",
        [Table(frame)],
        decimals=1,
        message=f"The forecast can use {count or 'none'} of these {len(frame)} indicators.",
        note="A dash: too old or too short to use. The forecast then takes it to be average.",
        inputs=(SENTIMENT, SHARES, PRODUCTION),
    )


def _own(cause: str, geo: str) -> str:
    """The area's indicators are its own."""
    merged = {"Euro-area sentiment": "Sentiment", "Euro-area production": "Industrial production"}
    return merged.get(cause, cause) if geo == AREA else cause
