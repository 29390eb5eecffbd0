"""Would the model have warned us?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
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
    traces = [
        marks.line(actual, "Actual", theme.INK, width=1.5),
        *(
            marks.line(
                frame[model],
                words.MODEL_WORDS[model],
                words.MODEL_COLOURS[model],
                width=2.4 if model == trial.model else 1.2,
            )
            for model in MODELS
        ),
        marks.line(
            missed.clip(lower=axis["range"][0]),
            "Breach",
            mode="markers",
            marker={"color": theme.RED, "size": 9},
            cliponaxis=False,
            hoverinfo="skip",
            hovertemplate=None,
        ),
    ]
    table = frame.rename(columns=words.MODEL_WORDS).assign(Actual=actual)
    dates = ", ".join(map(periods.in_words, missed.index[:12])) + "…" * (len(missed) > 12)
    return Chart(
        *trial.chart_words("would it have warned us?", f"{words.UNIT}; {trial.tail} quantile"),
        marks.figure(
            traces,
            xaxis=marks.time_axis(frame.index),
            yaxis=axis,
            shapes=marks.shading(frame.index),
        ),
        lambda: by_period(table, "Quarter"),
        sample_of(frame.index),
        note=" ".join(filter(None, [dates and f"Breaches: {dates}.", REVISED, cut])),
        message=breaches(TrackRecord(trial.result, trial.geo, trial.horizon, trial.quantile)),
    )


def scores(trial: TrackRecord) -> Chart:
    """The four models' hit rates, tests and losses."""
    rows = trial.scores.assign(crps=trial.record.crps.mean(axis=1))

    def figures(column: str) -> list[str]:
        return ["–" if np.isnan(value) else f"{value:.3f}" for value in rows[column]]

    table = pd.DataFrame(
        {
            "Model": [words.MODEL_WORDS[model] for model in rows.index],
            "Forecasts": rows["forecasts"],
            "Breaches": rows["hits"],
            "Hit rate, %": 100 * rows["hit_rate"],
            "Coverage, p-value": figures("coverage_p"),
            "Independence, p-value": figures("independence_p"),
            "Pinball loss": figures("pinball"),
            "Loss as the paper's, p-value": figures("difference_p"),
            "CRPS": figures("crps"),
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
        None,
        lambda: table,
        footer["sample"],
        note=f"{message} {footer['note']}",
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
    traces = [marks.band(low, high, "Within chance", theme.MUTED, 0.12)] + [
        marks.line(rates[model], words.MODEL_WORDS[model], words.MODEL_COLOURS[model])
        for model in MODELS
    ]
    outside = int(((rates[trial.model] < low) | (rates[trial.model] > high)).sum())
    return Chart(
        *trial.chart_words("hit rates at every quantile", "% of outcomes below the quantile"),
        marks.figure(traces, xaxis={"title": {"text": "Quantile, %"}}, yaxis={"range": [0, 100]}),
        lambda: rates.rename(columns=words.MODEL_WORDS).reset_index(names="Quantile, %"),
        trial.footer["sample"],
        note=trial.footer["note"],
        message=f"The hit rate is further from its promise than chance allows at {outside} of "
        f"{len(LEVELS)} quantiles.",
    )


def pit(trial: TrackRecord) -> Chart:
    """Where in its forecast distribution each outcome fell."""
    tenths = [f"{10 * place}–{10 * place + 10}" for place in range(BINS)]
    counts = [np.histogram(row, BINS, (0, 1))[0] for row in trial.record.pit]
    shares = 100 * pd.DataFrame(counts, MODELS, tenths).T / len(trial.record.quarters)
    panels = {
        words.MODEL_WORDS[model]: [
            {
                "type": "bar",
                "x": np.arange(5, 100, 10),
                "y": marks.rounded(shares[model]),
                "marker": {"color": words.MODEL_COLOURS[model]},
                "showlegend": False,
                "hovertemplate": "%{y:.0f}% of outcomes<extra></extra>",
            }
        ]
        for model in MODELS
    }
    figure = marks.small_multiples(
        panels,
        2,
        yaxis={"range": [0, 1.05 * shares.max(axis=None)], "nticks": 4},
        bargap=0.08,
        shapes=[marks.rule(y=10, axis=axis, color=theme.INK) for axis in ("", "2", "3", "4")],
    )
    return Chart(
        *trial.chart_words("where outcomes fell (PIT)", "% of outcomes, by forecast percentile"),
        figure,
        lambda: shares.rename(columns=words.MODEL_WORDS).reset_index(names="Percentiles"),
        trial.footer["sample"],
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
        None,
        lambda: table,
        trial.footer["sample"],
        note=trial.footer["note"],
        message=f"The paper's estimator beats past growth alone in {wins.iloc[0]} of {len(table)} "
        f"countries, and the regularised one in {wins.iloc[1]}.",
    )


def _gap(ours: float, theirs: float) -> str:
    percent = round(100 * (ours / theirs - 1))
    if percent == 0:
        return "the same as"
    return f"{abs(percent)}% {'higher' if percent > 0 else 'lower'} than"
