"""The estimated tradeoff curve, and a country's path through it."""

import numpy as np
import pandas as pd

from dashboard.charts import colours, wording
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke
from dashboard.models.tradeoff import words
from dashboard.render.plotly.style import Trace, rounded, styled, translucent
from engine import SettingsError, countries
from engine.findings import Finding
from engine.tradeoff import Result

SIDES = {False: ("Without the euro", colours.MUTED), True: ("With the euro", colours.BLUE)}
_HOVER = "%{text}<br>Inflation %{x:.2f}, output gap %{y:.2f}<extra></extra>"
_LOG_TICKS = [step * 10.0**power for power in range(-3, 4) for step in (1, 3)]


def studied(result: Result) -> list[str]:
    """The countries that have a VAR, by name."""
    return list(countries.by_name(result.tables["chains"]["geo"].tolist()))


def country_of(result: Result, country: str | None) -> str:
    """The chosen country; by default Germany, or else the first member."""
    geos = studied(result)
    if country is None:
        return min(geos, key=lambda geo: (geo != "DE", geo not in countries.GROUPS["EA"]))
    if country not in geos:
        raise SettingsError(
            f"This tradeoff estimate does not cover {countries.in_sentence(country[:40])}."
        )
    return country


def tradeoff(result: Result, country: str | None, adjusted: bool) -> Chart:
    """Both curves among all countries' periods, with one country's periods joined in order."""
    rows, curve, years = result.tables["variances"], result.tables["curve"], words.years(result)
    prefix = "adjusted_" if adjusted else ""
    x, y = (rows[f"{prefix}{name}_variance"].to_numpy() for name in ("inflation", "output"))
    geos, euro = rows["geo"].to_numpy(), rows["euro"].to_numpy()
    when = np.array([years[period] for period in rows["period"].tolist()])
    labels = np.array([f"{countries.name(g)}, {w}" for g, w in zip(geos, when, strict=True)])

    def points(keep: np.ndarray, **trace: object) -> Trace:
        return {
            "type": "scatter",
            "x": rounded(x[keep]),
            "y": rounded(y[keep]),
            "text": labels[keep].tolist(),
            "hovertext": geos[keep].tolist(),
            "hovertemplate": _HOVER,
            **trace,
        }

    traces = []
    along = curve["inflation_variance"].to_numpy(), curve["output_variance"].to_numpy()
    for member, (name, colour) in SIDES.items():
        dots = {"color": translucent(colour, 0.3), "size": 6}
        on = curve["euro"].to_numpy() == member
        line = {"x": rounded(along[0][on]), "y": rounded(along[1][on]), "hoverinfo": "skip"}
        traces += [
            points(euro == member, mode="markers", marker=dots, showlegend=False),
            {"mode": "lines", "name": name, "line": {"color": colour, "width": 2.5}, **line},
        ]
    geo = country_of(result, country)
    own = geos == geo
    note = "Points are moved to average shocks, country and period." if adjusted else ""
    if own.any():
        traces.append(
            points(
                own,
                name=countries.name(geo),
                mode="lines+markers+text",
                texttemplate=[str(list(years.values()).index(w) + 1) for w in when[own]],
                textfont={"color": "white", "size": 10},
                line={"color": translucent(colours.INK, 0.35), "width": 1},
                marker={"color": [SIDES[member][1] for member in euro[own]], "size": 16},
                showlegend=False,
            )
        )
        spans = list(years.values())
        path = f"from 1 ({spans[0]}) to {len(spans)} ({spans[-1]})"
        note = f"Numbers: {countries.name(geo)}, {path}. {note}"
    figure = styled(
        traces,
        xaxis=_log_axis("Variance of inflation", x),
        yaxis=_log_axis("Variance of the output gap", y),
    )
    table = {
        "Country": [countries.name(g) for g in geos],
        "Period": when,
        "In the euro": np.where(euro, "Yes", "No"),
        "Variance of inflation": x,
        "Variance of the output gap": y,
    }
    message, quoted = _message(result, country)
    # The two curves are the euro's effect, so its doubts stay with them whatever is quoted.
    shift = words.shifts(result)["all"]
    doubts = wording.caveats([shift], (), words.CAVEATS)
    if doubts and shift not in quoted:
        doubts = (f"The gap between the curves – {' '.join(doubts)}",)
    return Chart(
        "The tradeoff with and without the euro",
        f"Variances within periods of {result.settings.period_length} quarters; log scales",
        [Bespoke(figure, pd.DataFrame(table))],
        height=370,
        note=f"{note.strip()} The curves' slope is weak evidence: chance alone gives one like it.",
        message=message,
        findings=quoted,
        caveats=doubts,
    )


def _message(result: Result, country: str | None) -> tuple[str, list[Finding]]:
    """A chosen country's own record, or else the euro's effect."""
    output, inflation = (
        result.findings.get(f"observed_{name}_variance", country or "")
        for name in ("output", "inflation")
    )
    if not (output and inflation):
        return words.main_effect(result), [words.shifts(result)["all"]]
    return (
        f"From {result.settings.first_euro_quarter.year} to {wording.dated(output.period)}, the "
        f"output gap's variance in {countries.in_sentence(output.geo)} was "
        f"{words.compared(output.value)} than before, and inflation's "
        f"{words.compared(inflation.value)}.",
        [output, inflation],
    )


def _log_axis(title: str, values: np.ndarray) -> dict[str, object]:
    ends = np.log10([values.min(), values.max()]) + np.array([-0.1, 0.1])
    return {
        "type": "log",
        "title": {"text": title},
        "range": ends.tolist(),
        "tickvals": _LOG_TICKS,
        "ticktext": [f"{tick:g}" for tick in _LOG_TICKS],
    }
