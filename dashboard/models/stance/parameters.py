"""The loadings, and priors against posteriors."""

import math

import numpy as np
import pandas as pd
from scipy.stats import gaussian_kde

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import SECONDARY, Scale
from dashboard.charts.marks import Columns, Heatmap, Line, Rule
from dashboard.models.stance import words
from dashboard.models.stance.bands import badges
from dashboard.models.stance.words import name
from engine.stance import Result, priors
from engine.stance.groups import AREA

LOADINGS = {
    "delta_y": "Potential output",
    "delta_c": "Cycle",
    "delta_u": "Natural unemployment",
    "delta_pi": "Trend inflation",
    "delta_r": "Natural rate",
}
BLOCKS = {
    "common": ("Policy rule and common states", tuple(priors.COMMON)),
    "demand": (
        "Demand (IS curve)",
        ("phi1", "phi2", "sd_gap", "lambda1", "lambda2", "gamma1", "gamma2"),
    ),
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
    table = result.clusters(min(count, len(result.geos))).set_index("geo").rename(name)
    values = table[list(LOADINGS)].rename(columns=LOADINGS)
    scores = ((values - values.mean()) / values.std()).fillna(0)
    widest = str((values.std() / values.mean()).idxmax())
    message = (
        f"Countries differ most in how closely they follow the area's {wording.lower(widest)}."
    )
    parameters = result.tables["parameters"]
    return Chart(
        "How closely each country follows the common trends, in "
        + wording.counted(int(table["cluster"].max()), "cluster"),
        "Loadings; green is above the countries' average and brown below",
        [
            Heatmap(values, Scale(-3, 3, worry=0), colours=scores, labelled=True),
            Columns(table["cluster"].to_frame("Cluster")),
            *(Rule(at=row + 0.5) for row in np.flatnonzero(np.diff(table["cluster"])).tolist()),
        ],
        x=Index("Country", labels={key: f"{key} ({n})" for key, n in table["cluster"].items()}),
        decimals=2,
        height=520,
        message=message if result.converged else words.UNSETTLED,
        note="" if result.settings.estimate_delta_pi else "That of trend inflation is set to one.",
        badges=badges(parameters[parameters["parameter"].isin(LOADINGS)]),
    )


def updated(result: Result, block: str, geo: str) -> Chart:
    """Prior and posterior densities of those of a block's parameters that are estimated."""
    title, every = BLOCKS[block]
    names = [parameter for parameter in every if parameter not in result.settings.fixed]
    geo = AREA if block == "common" else words.covered(result, [geo])[0]
    rows = result.tables["parameters"].set_index(["geo", "parameter"]).loc[geo].loc[names]
    panels, overlaps = [], {}
    for parameter, row in rows.iterrows():
        label = (priors.COUNTRY | priors.COMMON)[str(parameter)].label
        prior, posterior = _densities(result, str(parameter), geo)
        overlaps[label] = np.trapezoid(np.minimum(prior, posterior), prior.index)
        lines = [
            Line(posterior, "Posterior", labelled=False),
            Line(prior, "Prior", SECONDARY, dashed=True, labelled=False),
        ]
        keys = {"Parameter": label, **{text: row[key] for key, text in _HEADINGS.items()}}
        panels.append(Panel(label, lines, keys=keys))
    most, *_, least = sorted(overlaps, key=overlaps.__getitem__)
    message = f"The data say most about “{most}”, and least about “{least}”."
    return Chart(
        f"{title if geo == AREA else f'{title}, {name(geo)}'}: what the data add to the priors",
        "Probability densities",
        panels=panels,
        x=Index("Value"),
        y=Axis(include=(0,)),
        height=90 + 170 * math.ceil(len(names) / 3),
        message=message if result.converged else words.UNSETTLED,
        badges=badges(rows),
    )


def _densities(result: Result, parameter: str, geo: str) -> tuple[pd.Series, pd.Series]:
    draws = result.parameter_draws(parameter, geo)
    low, high = np.quantile(draws, [0.005, 0.995])
    least, most = priors.RANGES.get(parameter, (0 if parameter[:2] == "sd" else -np.inf, np.inf))
    grid = np.linspace(max(2 * low - high, least), min(2 * high - low, most), 90)
    posterior = gaussian_kde(draws)(grid) if np.ptp(draws) else np.nan
    return pd.Series(priors.density(parameter, grid), grid), pd.Series(posterior, grid)
