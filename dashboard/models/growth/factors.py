"""The factors: their paths, what they stand for, and whether there are enough of them."""

import math

import numpy as np
import pandas as pd
from scipy import special

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, CONTEXT, MAIN, Scale
from dashboard.charts.common import episodes
from dashboard.charts.marks import Band, Bars, Columns, Heatmap, Line, Rule
from dashboard.charts.wording import sample_of
from dashboard.models.growth import words
from engine import countries, periods
from engine.growth import Result
from engine.growth.country import CountryModel
from engine.growth.factors import SECTORS
from engine.wording import number

STRONG = 0.5
"""A correlation that is worth pointing out."""


def paths(result: Result, model: CountryModel) -> Chart:
    """The paper's Figure 3 for one country."""
    names = words.factor_words(result, model.geo)
    headings = words.factor_headings(model.factor_names)
    rows = result.tables["factors"]
    errors = rows[rows["geo"] == model.geo].groupby("factor")["std_error"].first()
    frame = pd.DataFrame(model.factors, model.quarters, list(names.values()))
    spreads = {name: f"{heading}: standard error" for name, heading in headings.items()}
    panels = []
    for name, label in names.items():
        path, bands = frame[label], []
        for share in (95, 75):
            width = special.ndtri(0.5 + share / 200) * errors[name]
            low, high = (f"{headings[name]}: {share}% band, {end}" for end in ("low", "high"))
            ends = path - width, path + width
            bands.append(Band(*ends, f"{share}% band", of=label, headings=(low, high)))
        line = Line(path, label, heading=headings[name], weight="thin")
        spread = Columns(pd.DataFrame({spreads[name]: errors[name]}, frame.index))
        panels.append(Panel(label, [line, *bands, spread, *episodes()]))
    latest = frame.iloc[-1]
    return Chart(
        f"{countries.name(model.geo)}: macroeconomic and financial conditions",
        "Standard deviations; higher has gone with faster growth",
        panels=panels,
        order=("Quarter", *headings.values(), *spreads.values()),
        decimals=1,
        sample=sample_of(frame.index),
        height=70 + 190 * math.ceil(len(names) / 3),
        note=f"Bands allow for estimated loadings, by {result.diagnostics['subsamples']} "
        "subsamples of the series.",
        message=f"In {periods.in_words(frame.index[-1])} the weakest factor was "
        f"{wording.lower(latest.idxmin())}, at {number(latest.min())} standard deviations.",
    )


def loadings(result: Result, model: CountryModel) -> Chart:
    """The paper's Figure 4 for one country."""
    names, series = words.factor_words(result, model.geo), result.tables["series"]
    series = series[series["geo"] == model.geo].reset_index(drop=True)
    rows = result.tables["loadings"]
    wide = rows[rows["geo"] == model.geo].pivot(index="series", columns="factor", values="loading")
    wide = wide.loc[series["series"], list(names)].rename(columns=names).reset_index(drop=True)
    headings = list(words.factor_headings(model.factor_names).values())
    cells = wide.set_axis(series["label"])
    exported = cells.set_axis(headings, axis=1).assign(Group=series["group"].to_numpy())
    return Chart(
        f"{countries.name(model.geo)}: what each factor stands for",
        "Loading of each standardised series; point at a cell for its name",
        [Columns(exported), Heatmap(cells, Scale(-1, 1, worry=0))],
        order=("Series", "Group"),
        x=Index("Series", across=True, groups=tuple(series["group"])),
        decimals=2,
        height=80 + 40 * len(names),
        message="Each factor is named for the group of series that follows it most closely.",
    )


def scree(result: Result, model: CountryModel) -> Chart:
    """Variance by principal component, with the chosen numbers of factors in colour."""
    rows, settings = result.tables["scree"], result.settings
    panels, kept = [], {}
    for geo, prefix in (("EA", ""), (model.geo, "country_")):
        for sector in SECTORS:
            chosen = rows[(rows["geo"] == geo) & (rows["sector"] == sector)]
            title = f"{countries.name(geo)}, {sector}"
            shares = 100 * chosen.set_index("component")["share"]
            count = getattr(settings, f"{prefix}{sector}_factors")
            kept[title] = shares.iloc[:count].sum()
            roles = pd.Series(np.where(shares.index <= count, MAIN, CONTEXT), shares.index)
            panels.append(Panel(title, [Bars(shares, title, roles=roles)]))
    macro, financial = list(kept.values())[:2]
    return Chart(
        "How many factors?",
        "% of variance by principal component; the country's after the euro-area factors",
        panels=panels,
        columns=4,
        x=Index("Component"),
        decimals=1,
        height=240,
        message=f"The euro-area components kept hold {macro:.0f}% of the macro series' variance "
        f"and {financial:.0f}% of the financial series'.",
    )


def residuals(result: Result, model: CountryModel, everywhere: bool) -> Chart:
    """The paper's Figure C1: one country's series, or every country's by group."""
    series, values = result.tables["series"], result.arrays["residuals"].astype(float)
    values = (values - values.mean(axis=0)) / values.std(axis=0) / np.sqrt(len(values))
    if everywhere:
        members = series.groupby(["geo", "group"], sort=False).indices
        blocks = [values[:, columns] for columns in members.values()]
        matrix = np.array([[_typical(a, b) for b in blocks] for a in blocks])
        labels = [f"{countries.name(geo)}: {group.lower()}" for geo, group in members]
        groups = pd.Series([countries.name(geo) for geo, _ in members])
        title, unit = "All countries", "Mean absolute correlation between groups of series"
        row, column = np.unravel_index(np.nanargmax(matrix), matrix.shape)
        pair = labels[row] if row == column else f"{labels[row]} with {labels[column]}"
        message = f"Most is left unexplained in {pair} ({matrix[row, column]:.2f})."
    else:
        own = (series["geo"] == model.geo).to_numpy()
        matrix = values[:, own].T @ values[:, own]
        labels, groups = list(series["label"][own]), series["group"][own]
        title, unit = countries.name(model.geo), "Correlation between the series' residuals"
        share = (np.abs(matrix[np.triu_indices_from(matrix, 1)]) > STRONG).mean()
        message = f"{share:.1%} of the pairs of residuals have a correlation beyond ±{STRONG}."
    scale = Scale(0, 1, centre=None) if everywhere else Scale(-1, 1, worry=0)
    return Chart(
        f"{title}: what the factors leave unexplained",
        unit,
        [Heatmap(pd.DataFrame(matrix, labels, labels), scale)],
        x=Index("Series", groups=tuple(groups)),
        decimals=2,
        height=430,
        message=message,
    )


def shared_factor(result: Result, model: CountryModel) -> Chart:
    """The bootstrap test that the two sectors share a factor."""
    test, simulated = result.diagnostics["shared_factor"], result.arrays["null_correlations"]
    correlation, p_value = test["correlation"], test["p_value"]
    counts, edges = np.histogram(simulated, 50, (min(correlation, simulated.min()), 1))
    bars = Bars(pd.Series(counts, (edges[1:] + edges[:-1]) / 2), "Simulations")
    found = Rule(
        at=float(np.clip(correlation, *bars.values.index[[0, -1]])), label="The data", role=ACTUAL
    )
    finding = "is rejected" if p_value <= 0.05 else "cannot be ruled out"
    message = (
        f"A factor shared by both sectors {finding}: the correlation is {correlation:.3f}, with a "
        f"p-value of {p_value:.3f}."
    )
    return Chart(
        "Do the macro and financial series share a factor?",
        f"Number of {len(simulated)} panels, simulated so that they do",
        [bars, found],
        x=Index("Correlation", title="Largest canonical correlation between the sectors' factors"),
        height=430,
        message=message,
    )


def _typical(first: np.ndarray, second: np.ndarray) -> float:
    correlations = np.abs(first.T @ second)
    if first is second:
        correlations = correlations[np.triu_indices_from(correlations, 1)]
    return float(correlations.mean()) if correlations.size else np.nan
