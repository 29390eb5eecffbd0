"""Loadings, priors against posteriors, and whether the chains agree."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import gaussian_kde

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart
from dashboard.models.stance import shared
from dashboard.models.stance.shared import in_sentence, name
from engine.stance import Result, convergence, priors
from engine.stance.groups import AREA
from engine.wording import listing, number

LOADINGS = {
    "delta_y": "Potential output",
    "delta_c": "Output gap",
    "delta_u": "Natural unemployment",
    "delta_pi": "Trend inflation",
    "delta_r": "Natural rate",
}
BLOCKS = {
    "common": ("Policy rule and common states", tuple(priors.COMMON)),
    "demand": ("IS curve", ("phi1", "phi2", "sd_gap", "lambda1", "lambda2", "gamma1", "gamma2")),
    "supply": (
        "Phillips curve and Okun's law",
        ("beta", "kappa", "sd_inflation", "theta1", "theta2", "sd_okun"),
    ),
    "yields": (
        "Yields and the natural rate",
        ("psi1", "psi2", "sd_yield_cycle", "sd_term_premium", "rho_r", "sd_natural_rate"),
    ),
    "trends": (
        "Other trends",
        (
            "mu_y",
            "sd_trend_output",
            "mu_u",
            "sd_trend_unemployment",
            "rho_pi",
            "sd_trend_inflation",
        ),
    ),
    "loadings": ("Loadings", priors.LOADINGS),
}
_HEADINGS = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "lower": "5th percentile",
    "upper": "95th percentile",
    "r_hat": "R-hat",
    "effective_draws": "Effective draws",
}


def clusters(result: Result, count: int) -> Chart:
    """The paper's Figure 10."""
    table = result.clusters(min(count, len(result.geos)))
    values = table[list(LOADINGS)].rename(columns=LOADINGS)
    values.index = [
        f"{name(geo)} ({n})" for geo, n in zip(table["geo"], table["cluster"], strict=True)
    ]
    figure = marks.heatmap(
        ((values - values.mean()) / values.std()).T,
        text=values.map(lambda value: number(value, 2)).to_numpy().tolist(),
        texttemplate="%{text}",
        textfont={"size": 11},
        hovertemplate="%{y}, %{x}: %{text}<extra></extra>",
        showscale=False,
        xgap=1,
        limit=3,
    )
    figure["layout"]["xaxis"] |= {"side": "top", "tickangle": 0}
    borders = np.flatnonzero(np.diff(table["cluster"])) + 0.5
    figure["layout"]["shapes"] = [
        marks.rule(y=y, color=theme.INK, width=2, dash="solid") for y in borders.tolist()
    ]
    largest = table[table["cluster"] == table["cluster"].mode()[0]]["geo"]
    parameters = result.tables["parameters"]
    marked = shared.warning(result, parameters[parameters["parameter"].isin(LOADINGS)])
    return Chart(
        f"How closely each country follows the common trends, in {table['cluster'].max()} clusters",
        "Loadings, posterior means; red is above the countries' average and blue below",
        figure,
        lambda: table.assign(geo=table["geo"].map(name)).rename(
            columns={"geo": "Country", "cluster": "Cluster", **LOADINGS}
        ),
        height=520,
        message=shared.hedged(
            f"The largest cluster holds {listing(sorted(map(in_sentence, largest)))}.", marked
        ),
        marks=marked,
    )


def updated(result: Result, block: str, geo: str) -> Chart:
    """Prior and posterior densities of one block of parameters."""
    words, names = BLOCKS[block]
    geo = AREA if block == "common" else shared.covered(result, [geo])[0]
    rows = result.tables["parameters"].set_index(["geo", "parameter"]).loc[geo].loc[list(names)]
    labels = [(priors.COUNTRY | priors.COMMON)[parameter].label for parameter in names]
    panels, overlaps = {}, []
    for parameter, label in zip(names, labels, strict=True):
        draws = result.parameter_draws(parameter, geo)
        low, high = np.quantile(draws, [0.005, 0.995])
        least, most = priors.RANGES.get(
            parameter, (0 if parameter[:2] == "sd" else -np.inf, np.inf)
        )
        grid = np.linspace(max(2 * low - high, least), min(2 * high - low, most), 90)
        prior = pd.Series(priors.density(parameter, grid), grid)
        posterior = pd.Series(gaussian_kde(draws)(grid) if np.ptp(draws) else np.nan, grid)
        overlaps.append(np.trapezoid(np.minimum(prior, posterior), grid))
        hover: dict[str, Any] = {"hovertemplate": "%{fullData.name} at %{x:.3f}<extra></extra>"}
        panels[label] = [
            marks.line(
                posterior,
                "Posterior",
                fill="tozeroy",
                fillcolor=theme.translucent(theme.BLUE, 0.16),
                **hover,
            ),
            marks.line(prior, "Prior", theme.MUTED, dash="dash", width=1.5, **hover),
        ]
    marked, whose = shared.warning(result, rows), f", {name(geo)}" * (geo != AREA)
    return Chart(
        f"{words}{whose}: what the data add to the priors",
        "Probability densities",
        marks.small_multiples(
            panels,
            3,
            yaxis={"showticklabels": False, "showgrid": False, "rangemode": "tozero"},
            xaxis={"zeroline": False},
            margin={"t": 26, "b": 56},
        ),
        lambda: (
            rows[list(_HEADINGS)]
            .rename(columns=_HEADINGS)
            .set_axis(labels)
            .reset_index(names="Parameter")
        ),
        height=90 + 170 * -(-len(names) // 3),
        message=shared.hedged(
            f"The data say most about “{labels[np.argmin(overlaps)]}”, and least about "
            f"“{labels[np.argmax(overlaps)]}”.",
            marked,
        ),
        marks=marked,
    )


def agreement(result: Result) -> Chart:
    """R-hat and effective draws of each latest stance."""
    latest, run = result.tables["latest"], result.diagnostics
    parameters = result.tables["parameters"]
    unsettled = (
        (parameters["r_hat"] >= convergence.LARGEST_OF_MANY).groupby(parameters["geo"]).sum()
    )
    table = pd.DataFrame(
        {
            "Country": latest["geo"].map(name),
            "Latest stance": np.where(latest["converged"], "Chains agree", "Not converged"),
            "R-hat": latest["r_hat"].map("{:.3f}".format),
            "Effective draws": latest["effective_draws"].map("{:,.0f}".format),
            "Parameters on which chains disagree": latest["geo"].map(unsettled),
            "Caveat": latest["caveat"],
        }
    ).sort_values("Country")
    return Chart(
        "Do the chains agree?",
        f"{run['chains']} chains from dispersed starts, each with {run['draws']:,} draws after "
        f"{run['warm_up']:,} of warm-up",
        None,
        lambda: table,
        height=600,
        message=convergence.verdict(latest),
        marks=shared.warning(result),
    )
