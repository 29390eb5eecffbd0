"""Would the model have warned us?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, SECONDARY, WORRY
from dashboard.charts.common import episodes
from dashboard.charts.forecasts import QUARTERLY, REVISED, gap, usual_range
from dashboard.charts.marks import Band, Bars, Columns, Dots, Line, Mark, Rule, Table
from dashboard.charts.wording import sample_of
from dashboard.models.growth import words
from engine import countries
from engine.data.transforms import percent
from engine.growth import Result
from engine.growth.backtest import MODELS
from engine.growth.regressions import LEVELS
from engine.growth.result import country_models, record_of
from engine.growth.scoring import Record

BINS = 10
BREACHED, BREACHED_IN_EXPORTS = "Breached, %", "Hit rate, %"


@dataclass(frozen=True)
class TrackRecord:
    """The backtest of one country, horizon and quantile."""

    result: Result
    geo: str
    horizon: int
    quantile: float
    pandemic: bool = True
    """Whether the pandemic's quarters are scored."""

    @cached_property
    def record(self) -> Record:
        """The forecasts and outcomes."""
        record = record_of(self.result, self.geo, self.horizon)
        return record if self.pandemic else record.without_pandemic()

    @cached_property
    def scores(self) -> pd.DataFrame:
        """By model, at the quantile at risk."""
        return self.record.scores(np.array([self.quantile])).set_index("model")

    @property
    def model(self) -> str:
        """The model that draws the page's fan."""
        return self.result.settings.backtest_model

    @property
    def tail(self) -> str:
        """The quantile at risk: '5%'."""
        return f"{100 * self.quantile:g}%"

    def chart_words(self, title: str, unit: str) -> tuple[str, str]:
        """A title with the country, and a unit with the horizon."""
        ahead = f"{words.HORIZON_WORDS[self.horizon]} ahead"
        return f"{countries.name(self.geo)}: {title}", f"{unit}; {ahead}"

    @property
    def sample(self) -> str:
        """The quarters scored."""
        whole = sample_of(self.record.quarters)
        return whole if self.pandemic else f"{whole}, without 2020 Q1 to Q3"


def breaches(track: TrackRecord) -> str:
    """How often growth fell below growth-at-risk, and whether chance explains that."""
    row = track.scores.loc[track.model]
    direction = "understates" if row["hit_rate"] > track.quantile else "overstates"
    judgement = f"so it {direction} the risk"
    if row["coverage_p"] >= 0.1:
        judgement = "which chance could explain"
    elif row["coverage_p"] >= 0.05:
        judgement = f"so it probably {direction} the risk"
    return (
        f"In the backtest, growth-at-risk was breached in {row['hits']:.0f} of "
        f"{row['forecasts']:.0f} quarters ({row['hit_rate']:.0%}, against {track.tail} promised), "
        f"{judgement}."
    )


def against_past_growth(track: TrackRecord) -> str:
    """Whether the factors beat a quantile autoregression."""
    losses, record = track.scores["pinball"], track.record
    sentence = (
        "Against a forecast from past growth alone, its errors were "
        f"{gap(losses[track.model] / losses['ar'])}"
    )
    if len((calm := record.without_pandemic()).quarters) < len(record.quarters):
        ours, theirs = calm.losses(track.quantile)[[MODELS.index(track.model), MODELS.index("ar")]]
        sentence += f", and outside the pandemic {gap(ours / theirs)}"
    return f"{sentence}."


def forecasts(track: TrackRecord) -> Chart:
    """Growth-at-risk as it would have been forecast at the time."""
    record = track.record
    frame = pd.DataFrame(
        percent(record.densities.quantile(track.quantile).T), record.quarters, MODELS
    )
    actual = pd.Series(percent(record.actual), record.quarters)
    axis, cut = usual_range(frame.assign(actual=actual))
    missed = actual[actual < frame[track.model]]
    lines = [
        Line(
            frame[model],
            words.MODEL_WORDS[model],
            words.MODEL_ROLES[model],
            weight="thick" if model == track.model else "thin",
        )
        for model in MODELS
    ]
    marks: list[Mark] = [
        *lines,
        Line(actual, "Actual", ACTUAL, weight="thin"),
        Dots(missed, "Breach", WORRY),
    ]
    return Chart(
        *track.chart_words(
            "would it have warned us?", f"{QUARTERLY}; growth-at-risk ({track.tail})"
        ),
        [*marks, *episodes()],
        y=axis,
        decimals=1,
        sample=sample_of(frame.index),
        note=f"{REVISED} {cut}".strip(),
        message=breaches(track),
        caveats=(against_past_growth(track),),
    )


def scores(track: TrackRecord) -> Chart:
    """The four models' breaches, tests and losses."""
    rows = track.scores.assign(crps=track.record.crps.mean(axis=1))

    table = pd.DataFrame(
        {
            "Model": [words.MODEL_WORDS[model] for model in rows.index],
            "Forecasts": rows["forecasts"],
            "Breaches": rows["hits"],
            BREACHED: 100 * rows["hit_rate"],
            "Coverage, p-value": rows["coverage_p"],
            "Independence, p-value": rows["independence_p"],
            "Pinball loss": rows["pinball"],
            "Loss as the paper's, p-value": rows["difference_p"],
            "CRPS": rows["crps"],
        }
    ).reset_index(drop=True)
    shrunk, paper = rows.loc["regularised"], rows.loc["factors"]
    message = (
        "With regularisation, the errors of growth-at-risk were "
        f"{gap(shrunk['pinball'] / paper['pinball'])}, and those of the whole distribution "
        f"{gap(shrunk['crps'] / paper['crps'])}."
    )
    return Chart(
        *track.chart_words("the models' records", f"At the {track.tail} quantile"),
        _table(table, {BREACHED: 0, **dict.fromkeys(table.columns[4:], 3)}),
        order=tuple(map(_exported, table)),
        sample=track.sample,
        note=REVISED,
        message=message,
    )


def calibration(track: TrackRecord) -> Chart:
    """Promised against actual frequencies, at every quantile."""
    rates = 100 * track.record.scores(LEVELS).pivot(
        index="quantile", columns="model", values="hit_rate"
    )
    rates = rates[list(MODELS)].set_axis((100 * LEVELS).round().astype(int))
    count = len(track.record.quarters)
    low, high = (
        pd.Series(100 * e / count, rates.index) for e in stats.binom.interval(0.95, count, LEVELS)
    )
    lines = [
        Line(rates[model], words.MODEL_WORDS[model], words.MODEL_ROLES[model], labelled=False)
        for model in MODELS
    ]
    outside = int(((rates[track.model] < low) | (rates[track.model] > high)).sum())
    return Chart(
        *track.chart_words("breaches at every quantile", "% of outcomes below the quantile"),
        [*lines, Band(low, high, "Within chance", role=SECONDARY, opacity=0.12)],
        x=Index("Quantile, %", title="Quantile, %"),
        y=Axis(include=(0, 100)),
        decimals=0,
        sample=track.sample,
        note=REVISED,
        message=f"Breaches are further from their promise than chance allows at "
        f"{outside or 'none'} of "
        f"{len(LEVELS)} quantiles.",
    )


def pit(track: TrackRecord) -> Chart:
    """Where in its forecast distribution each outcome fell."""
    tenths = [f"{10 * place}–{10 * place + 10}" for place in range(BINS)]
    counts = [np.histogram(row, BINS, (0, 1))[0] for row in track.record.pit]
    shares = 100 * pd.DataFrame(counts, MODELS, tenths).T / len(track.record.quarters)
    panels = [
        Panel(name, [Bars(shares[model], name, words.MODEL_ROLES[model]), Rule(value=100 / BINS)])
        for model, name in words.MODEL_WORDS.items()
    ]
    return Chart(
        *track.chart_words("where outcomes fell", "% of outcomes, by forecast percentile"),
        panels=panels,
        columns=2,
        share_y=True,
        x=Index("Percentiles", across=True, labels={each: each.split("–")[1] for each in tenths}),
        decimals=0,
        sample=track.sample,
        note=REVISED,
        message=f"{shares[track.model].iloc[[0, -1]].sum():.0f}% of outcomes fell in the two outer "
        "tenths of their forecast, where 20% should.",
    )


def all_countries(track: TrackRecord) -> Chart:
    """Each country's breaches, and losses relative to the autoregression's."""
    rows = []
    for geo in country_models(track.result):
        each = TrackRecord(track.result, geo, track.horizon, track.quantile, track.pandemic).scores
        row = {"Country": countries.name(geo)}
        for model in MODELS:
            row[f"{BREACHED}: {wording.lower(words.MODEL_WORDS[model])}"] = (
                100 * each.loc[model, "hit_rate"]
            )
        for model in MODELS[:2]:
            row[f"Relative loss: {wording.lower(words.MODEL_WORDS[model])}"] = (
                each.loc[model, "pinball"] / each.loc["ar", "pinball"]
            )
        rows.append(row)
    table = pd.DataFrame(rows)
    wins = (table.iloc[:, -2:] < 1).sum()
    return Chart(
        "The record in every country",
        f"At the {track.tail} quantile, {words.HORIZON_WORDS[track.horizon]} ahead; a relative "
        "loss below 1 beats past growth alone",
        _table(table, dict.fromkeys(table.columns[1:-2], 0)),
        order=tuple(map(_exported, table)),
        sample=track.sample,
        note=REVISED,
        message=f"The paper's estimator beats past growth alone in {wins.iloc[0] or 'none'} of "
        f"{wording.counted(len(table), 'country', 'countries')}, and the regularised one in "
        f"{wins.iloc[1] or 'none'} of them.",
    )


def _table(cells: pd.DataFrame, decimals: dict[str, int]) -> list[Mark]:
    """Exports keep the headings that programs may rely on."""
    rates = cells.filter(like=BREACHED).rename(columns=_exported)
    return [Table(cells, decimals=decimals), Columns(rates)]


def _exported(heading: str) -> str:
    return heading.replace(BREACHED, BREACHED_IN_EXPORTS)
