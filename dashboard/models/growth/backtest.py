"""Would the model have warned us?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, SECONDARY, WORRY
from dashboard.charts.common import episodes
from dashboard.charts.marks import Band, Bars, Dots, Line, Rule, Table
from dashboard.charts.wording import sample_of
from dashboard.models.growth import words
from dashboard.models.growth.risk import usual_range
from engine import countries, periods
from engine.growth import Result
from engine.growth.backtest import MODELS
from engine.growth.regressions import LEVELS
from engine.growth.result import country_models, record_of
from engine.growth.scoring import Record

REVISED = "Each forecast uses only data up to its date, but as revised today."
BINS = 10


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
        return "factors" if self.result.settings.estimator == "paper" else "regularised"

    @property
    def tail(self) -> str:
        """The quantile at risk: '5%'."""
        return f"{100 * self.quantile:g}%"

    def chart_words(self, title: str, unit: str) -> tuple[str, str]:
        """A title with the country, and a unit with the horizon."""
        ahead = f"{words.HORIZON_WORDS[self.horizon]} ahead"
        return f"{countries.name(self.geo)}: {title}", f"{unit}; {ahead}"

    @property
    def footer(self) -> dict[str, str]:
        """A chart's sample and note."""
        left_out = " 2020 Q1 to Q3 are left out." * (not self.pandemic)
        return {"sample": sample_of(self.record.quarters), "note": REVISED + left_out}


def breaches(trial: TrackRecord) -> str:
    """How often growth fell below growth-at-risk, and whether chance explains that."""
    row = trial.scores.loc[trial.model]
    if row["coverage_p"] >= 0.1:
        judgement = "which chance could explain"
    else:
        direction = "understated" if row["hit_rate"] > trial.quantile else "overstated"
        judgement = f"so the risk is {'probably ' * int(row['coverage_p'] >= 0.05)}{direction}"
    return (
        f"Out of sample, growth fell below growth-at-risk in {row['hits']:.0f} of "
        f"{row['forecasts']:.0f} quarters ({row['hit_rate']:.0%}, against {trial.tail} promised), "
        f"{judgement}."
    )


def against_past_growth(trial: TrackRecord) -> str:
    """Whether the factors beat a quantile autoregression."""
    losses, record = trial.scores["pinball"], trial.record
    sentence = f"Its loss was {_gap(losses[trial.model], losses['ar'])} with past growth alone"
    if len((calm := record.without_pandemic()).quarters) < len(record.quarters):
        ours, theirs = calm.losses(trial.quantile)[[MODELS.index(trial.model), MODELS.index("ar")]]
        sentence += f" ({_gap(ours, theirs).rsplit(' ', 1)[0]} outside the pandemic)"
    return f"{sentence}."


def forecasts(trial: TrackRecord) -> Chart:
    """Growth-at-risk as it would have been forecast at the time."""
    record = record_of(trial.result, trial.geo, trial.horizon)
    frame = pd.DataFrame(record.densities.quantile(trial.quantile).T, record.quarters, MODELS)
    actual = pd.Series(record.actual, record.quarters)
    axis, cut = usual_range(frame.assign(actual=actual))
    missed = actual[actual < frame[trial.model]]
    lines = [
        Line(
            frame[model],
            words.MODEL_WORDS[model],
            words.MODEL_ROLES[model],
            weight="thick" if model == trial.model else "thin",
        )
        for model in MODELS
    ]
    marks = [*lines, Line(actual, "Actual", ACTUAL, weight="thin"), Dots(missed, "Breach", WORRY)]
    dates = ", ".join(map(periods.in_words, missed.index[:12])) + "…" * (len(missed) > 12)
    return Chart(
        *trial.chart_words("would it have warned us?", f"{words.UNIT}; {trial.tail} quantile"),
        [*marks, *episodes()],
        y=axis,
        decimals=1,
        sample=sample_of(frame.index),
        note=" ".join(filter(None, [dates and f"Breaches: {dates}.", REVISED, cut])),
        message=breaches(TrackRecord(trial.result, trial.geo, trial.horizon, trial.quantile)),
    )


def scores(trial: TrackRecord) -> Chart:
    """The four models' hit rates, tests and losses."""
    rows = trial.scores.assign(crps=trial.record.crps.mean(axis=1))

    table = pd.DataFrame(
        {
            "Model": [words.MODEL_WORDS[model] for model in rows.index],
            "Forecasts": rows["forecasts"],
            "Breaches": rows["hits"],
            "Hit rate, %": 100 * rows["hit_rate"],
            "Coverage, p-value": rows["coverage_p"],
            "Independence, p-value": rows["independence_p"],
            "Pinball loss": rows["pinball"],
            "Loss as the paper's, p-value": rows["difference_p"],
            "CRPS": rows["crps"],
        }
    ).reset_index(drop=True)
    shrunk, paper = rows.loc["regularised"], rows.loc["factors"]
    message = (
        f"With regularisation the loss at {trial.tail} is "
        f"{_gap(shrunk['pinball'], paper['pinball'])} with the paper's estimator, and over the "
        f"whole distribution {_gap(shrunk['crps'], paper['crps']).rsplit(' ', 1)[0]}."
    )
    footer = trial.footer
    return Chart(
        *trial.chart_words("the models' records", f"At the {trial.tail} quantile"),
        [Table(table, decimals=dict.fromkeys(table.columns[4:], 3))],
        sample=footer["sample"],
        note=footer["note"],
        message=message,
    )


def calibration(trial: TrackRecord) -> Chart:
    """Promised against actual frequencies, at every quantile."""
    rates = 100 * trial.record.scores(LEVELS).pivot(
        index="quantile", columns="model", values="hit_rate"
    )
    rates = rates[list(MODELS)].set_axis((100 * LEVELS).round().astype(int))
    count = len(trial.record.quarters)
    low, high = (
        pd.Series(100 * e / count, rates.index) for e in stats.binom.interval(0.95, count, LEVELS)
    )
    lines = [
        Line(rates[model], words.MODEL_WORDS[model], words.MODEL_ROLES[model], labelled=False)
        for model in MODELS
    ]
    outside = int(((rates[trial.model] < low) | (rates[trial.model] > high)).sum())
    return Chart(
        *trial.chart_words("hit rates at every quantile", "% of outcomes below the quantile"),
        [*lines, Band(low, high, "Within chance", role=SECONDARY, opacity=0.12)],
        x=Index("Quantile, %", title="Quantile, %"),
        y=Axis(include=(0, 100)),
        decimals=0,
        sample=trial.footer["sample"],
        note=trial.footer["note"],
        message=f"The hit rate is further from its promise than chance allows at {outside} of "
        f"{len(LEVELS)} quantiles.",
    )


def pit(trial: TrackRecord) -> Chart:
    """Where in its forecast distribution each outcome fell."""
    tenths = [f"{10 * place}–{10 * place + 10}" for place in range(BINS)]
    counts = [np.histogram(row, BINS, (0, 1))[0] for row in trial.record.pit]
    shares = 100 * pd.DataFrame(counts, MODELS, tenths).T / len(trial.record.quarters)
    panels = [
        Panel(name, [Bars(shares[model], name, words.MODEL_ROLES[model]), Rule(value=100 / BINS)])
        for model, name in words.MODEL_WORDS.items()
    ]
    return Chart(
        *trial.chart_words("where outcomes fell (PIT)", "% of outcomes, by forecast percentile"),
        panels=panels,
        columns=2,
        share_y=True,
        x=Index("Percentiles", across=True, labels={each: each.split("–")[1] for each in tenths}),
        decimals=0,
        sample=trial.footer["sample"],
        note=trial.footer["note"],
        message=f"{shares[trial.model].iloc[[0, -1]].sum():.0f}% of outcomes fell in the two outer "
        "tenths of their forecast, where 20% should.",
    )


def all_countries(trial: TrackRecord) -> Chart:
    """Each country's hit rates, and losses relative to the autoregression's."""
    rows = []
    for geo in country_models(trial.result):
        each = TrackRecord(trial.result, geo, trial.horizon, trial.quantile, trial.pandemic).scores
        row = {"Country": countries.name(geo)}
        for model in MODELS:
            row[f"Hit rate, %: {words.in_sentence(words.MODEL_WORDS[model])}"] = (
                100 * each.loc[model, "hit_rate"]
            )
        for model in MODELS[:2]:
            row[f"Relative loss: {words.in_sentence(words.MODEL_WORDS[model])}"] = (
                each.loc[model, "pinball"] / each.loc["ar", "pinball"]
            )
        rows.append(row)
    table = pd.DataFrame(rows)
    wins = (table.iloc[:, -2:] < 1).sum()
    return Chart(
        "The record in every country",
        f"At the {trial.tail} quantile, {words.HORIZON_WORDS[trial.horizon]} ahead; a relative "
        "loss below 1 beats past growth alone",
        [Table(table)],
        sample=trial.footer["sample"],
        note=trial.footer["note"],
        message=f"The paper's estimator beats past growth alone in {wins.iloc[0]} of {len(table)} "
        f"countries, and the regularised one in {wins.iloc[1]}.",
    )


def _gap(ours: float, theirs: float) -> str:
    percent = round(100 * (ours / theirs - 1))
    if percent == 0:
        return "the same as"
    return f"{abs(percent)}% {'higher' if percent > 0 else 'lower'} than"
