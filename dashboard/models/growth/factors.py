"""The factors: their paths, what they stand for, and whether there are enough of them."""

import numpy as np
import pandas as pd
from scipy import special

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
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
    names = words.factor_words(model.factor_names)
    rows = result.tables["factors"]
    errors = rows[rows["geo"] == model.geo].groupby("factor")["std_error"].first()
    frame = pd.DataFrame(model.factors, model.quarters, list(names.values()))
    panels = {}
    for name, label in names.items():
        widths = {share: special.ndtri(0.5 + share / 200) * errors[name] for share in (95, 75)}
        panels[label] = [
            *(
                marks.band(
                    frame[label] - width, frame[label] + width, f"{share}% band", opacity=shade
                )
                for (share, width), shade in zip(widths.items(), (0.15, 0.28), strict=True)
            ),
            marks.line(frame[label], "Factor", width=1.4),
        ]
    latest = frame.iloc[-1]
    spreads = {f"{label}: standard error": errors[name] for name, label in names.items()}
    return Chart(
        f"{countries.name(model.geo)}: macroeconomic and financial conditions",
        "Standard deviations; higher has gone with faster growth",
        marks.small_multiples(
            panels, 3, xaxis=marks.time_axis(frame.index), shade=(frame.index, ["recession"])
        ),
        lambda: by_period(frame.assign(**spreads), "Quarter"),
        sample_of(frame.index),
        height=70 + 190 * -(-len(names) // 3),
        note=f"Bands allow for estimated loadings, by {result.diagnostics['subsamples']} "
        "subsamples of the series.",
        message=f"In {periods.in_words(frame.index[-1])} the weakest factor is the "
        f"{words.in_sentence(latest.idxmin())} one, at {number(latest.min())} standard deviations.",
    )


def loadings(result: Result, model: CountryModel) -> Chart:
    """The paper's Figure 4 for one country."""
    names, series = words.factor_words(model.factor_names), result.tables["series"]
    series = series[series["geo"] == model.geo].reset_index(drop=True)
    rows = result.tables["loadings"]
    wide = rows[rows["geo"] == model.geo].pivot(index="series", columns="factor", values="loading")
    wide = wide.loc[series["series"], list(names)].rename(columns=names).reset_index(drop=True)
    figure = marks.heatmap(
        wide,
        limit=1,
        text=[[marks.plain(label) for label in series["label"]]] * len(names),
        hovertemplate="%{text}, on %{y}: %{z:.2f}<extra></extra>",
    )
    axis, edges = _groups(series["group"])
    figure["layout"] |= {
        "xaxis": {**axis, "tickfont": {"size": 11}},
        "shapes": [marks.rule(x=edge, color=theme.INK, dash="solid") for edge in edges],
        "plot_bgcolor": "white",
    }
    mainly = (wide**2).groupby(series["group"]).mean().idxmax()
    described = series[["label", "group"]].set_axis(["Series", "Group"], axis=1)
    return Chart(
        f"{countries.name(model.geo)}: what each factor stands for",
        "Loading of each standardised series; point at a cell for its name",
        figure,
        lambda: described.join(wide),
        sample_of(model.quarters),
        height=80 + 40 * len(names),
        message="The strongest loadings are on "
        + "; ".join(f"{g.lower()} for {words.in_sentence(name)}" for name, g in mainly.items())
        + ".",
    )


def scree(result: Result, model: CountryModel) -> Chart:
    """Variance by principal component, with the chosen numbers of factors in colour."""
    rows, settings = result.tables["scree"], result.settings
    panels, columns, kept = {}, {}, {}
    for geo, prefix in (("EA", ""), (model.geo, "country_")):
        for sector in SECTORS:
            chosen = rows[(rows["geo"] == geo) & (rows["sector"] == sector)]
            title = f"{countries.name(geo)}, {sector}"
            columns[title] = shares = 100 * chosen.set_index("component")["share"]
            count = getattr(settings, f"{prefix}{sector}_factors")
            kept[title] = shares.iloc[:count].sum()
            bars = {
                "type": "bar",
                "x": list(shares.index),
                "y": marks.rounded(shares),
                "marker": {
                    "color": [theme.BLUE if n <= count else theme.FAINT for n in shares.index]
                },
                "showlegend": False,
                "hovertemplate": "Component %{x}: %{y:.1f}%<extra></extra>",
            }
            panels[title] = [bars]
    macro, financial = list(kept.values())[:2]
    return Chart(
        "How many factors?",
        "% of variance by principal component; the country's after the euro-area factors",
        marks.small_multiples(panels, 4, xaxis={"dtick": 1}),
        lambda: pd.DataFrame(columns).reset_index(names="Component"),
        sample_of(model.quarters),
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
        pair = labels[row] + (f" with {labels[column]}" if row != column else "")
        message = f"Most is left unexplained in {pair} ({matrix[row, column]:.2f})."
    else:
        own = (series["geo"] == model.geo).to_numpy()
        matrix = values[:, own].T @ values[:, own]
        labels, groups = list(series["label"][own]), series["group"][own]
        title, unit = countries.name(model.geo), "Correlation between the series' residuals"
        share = (np.abs(matrix[np.triu_indices_from(matrix, 1)]) > STRONG).mean()
        message = f"{share:.1%} of the pairs of residuals have a correlation beyond ±{STRONG}."
    names = [marks.plain(label) for label in labels]
    cells = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": matrix.round(2),
        "hovertemplate": "%{x}<br>%{y}<br>%{z:.2f}<extra></extra>",
        **marks.colour_range(matrix, not everywhere, 1),
    }
    axis, edges = _groups(groups)
    axis |= {"type": "category", "showgrid": False}
    lines = [marks.rule(x=edge, dash="solid") for edge in edges]
    lines += [marks.rule(y=edge, dash="solid") for edge in edges]
    return Chart(
        f"{title}: what the factors leave unexplained",
        unit,
        marks.figure(
            [cells],
            xaxis={**axis, "tickangle": -90},
            yaxis={**axis, "autorange": "reversed"},
            shapes=lines,
        ),
        lambda: pd.DataFrame(matrix, labels, labels).reset_index(names="Series"),
        sample_of(model.quarters),
        height=430,
        message=message,
    )


def shared_factor(result: Result, model: CountryModel) -> Chart:
    """The bootstrap test that the two sectors share a factor."""
    test, simulated = result.diagnostics["shared_factor"], result.arrays["null_correlations"]
    correlation, p_value = test["correlation"], test["p_value"]
    counts, edges = np.histogram(simulated, 50, (min(correlation, simulated.min()), 1))
    table = pd.DataFrame({"Correlation": (edges[1:] + edges[:-1]) / 2, "Simulations": counts})
    bars = {
        "type": "bar",
        "x": table["Correlation"].to_numpy(),
        "y": counts,
        "marker": {"color": theme.BLUE},
        "hovertemplate": "%{x:.3f}: %{y}<extra></extra>",
    }
    label = {"x": correlation, "y": 1, "yref": "paper", "xanchor": "left", "xshift": 4}
    finding = "is rejected" if p_value <= 0.05 else "cannot be ruled out"
    message = (
        f"A factor shared by both sectors {finding}: the correlation is {correlation:.3f}, with a "
        f"p-value of {p_value:.3f}."
    )
    return Chart(
        "Do the macro and financial series share a factor?",
        f"Number of {len(simulated)} panels, simulated so that they do",
        marks.figure(
            [bars],
            xaxis={
                "title": {"text": "Largest canonical correlation between the sectors' factors"},
                "range": [edges[0] - 0.05 * (1 - edges[0]), 1],
            },
            bargap=0.05,
            shapes=[marks.rule(x=correlation, color=theme.RED, width=2, dash="solid")],
            annotations=[{**label, "text": "The data", "font": {"color": theme.RED}}],
        ),
        lambda: table,
        sample_of(model.quarters),
        height=430,
        note=message,
        message=message,
    )


def _typical(first: np.ndarray, second: np.ndarray) -> float:
    correlations = np.abs(first.T @ second)
    if first is second:
        correlations = correlations[np.triu_indices_from(correlations, 1)]
    return float(correlations.mean()) if correlations.size else np.nan


def _groups(groups: pd.Series) -> tuple[dict[str, object], list[float]]:
    """An axis that names each run of equal values, and the positions between the runs."""
    sizes = groups.groupby(groups.to_numpy(), sort=False).size()
    ends = sizes.cumsum() - 0.5
    axis = {"tickvals": list(ends - sizes / 2), "ticktext": list(sizes.index), "ticks": ""}
    return {**axis, "showline": False, "zeroline": False}, list(ends.iloc[:-1])
