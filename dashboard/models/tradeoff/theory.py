"""The textbook economy: the efficient frontier, and where a Taylor rule lands."""

from typing import Any

import pandas as pd

from dashboard.charts import colours
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke
from dashboard.render.plotly.style import Trace, rounded, styled
from engine.tradeoff import Theory
from engine.wording import number

_HOVER = "%{fullData.name}<br>Inflation %{x:.2f}, output gap %{y:.2f}<extra></extra>"
_HEADINGS = {
    "inflation_variance": "Variance of inflation",
    "output_variance": "Variance of the output gap",
    "loss": "Loss",
}
_STEPS = (1.2, 2.2, 4.4, 8, 13, 25, 50, 100, 250, 500, 1000)


def verdict(theory: Theory) -> str:
    """What following the rule costs."""
    excess = 100 * (theory.taylor_rule().loss / theory.optimum().loss - 1)
    return (
        f"Under the Taylor rule, inflation and output together swing {number(excess, 0)}% more "
        "than under the best policy, by their weighted variances."
    )


def frontier(theory: Theory) -> Chart:
    """The frontier with the best policy on it, and the Taylor rule beyond it."""
    curves = {"Efficient frontier": theory.frontier(), "Other Taylor rules": theory.rules()}
    points = {"Best policy": theory.optimum(), "Taylor rule": theory.taylor_rule()}
    styles = [(colours.BLUE, 2.5, "solid"), (colours.DISTINCT[1], 1.5, "dot")]
    # Axes move in steps, so that a slider is seen to move the curve and not the scale.
    axes: dict[str, dict[str, Any]] = {}
    for place, (axis, column) in enumerate(zip(("xaxis", "yaxis"), _HEADINGS, strict=False)):
        needed = 1.1 * max(point[place] for point in points.values())
        needed = max(needed, (theory.supply_variance, 4 * theory.supply_variance)[place])
        top = next((step for step in _STEPS if step >= needed), needed)
        axes[axis] = {"title": {"text": _HEADINGS[column]}, "range": [0, top]}

    traces: list[Trace] = []
    for (name, curve), (label, point), (colour, width, dash) in zip(
        curves.items(), points.items(), styles, strict=True
    ):
        has_room_below = label == "Best policy" and point[1] > 0.09 * axes["yaxis"]["range"][1]
        side = "bottom left" if has_room_below and point[0] > 0.1 else "top right"
        traces += [
            {
                "type": "scatter",
                "mode": "lines",
                "name": name,
                "x": rounded(curve["inflation_variance"]),
                "y": rounded(curve["output_variance"]),
                "line": {"color": colour, "width": width, "dash": dash},
                "hovertemplate": _HOVER,
            },
            {
                "type": "scatter",
                "mode": "markers+text",
                "name": label,
                "x": [point.inflation_variance],
                "y": [point.output_variance],
                "text": [label],
                "textposition": side,
                "marker": {"color": colour, "size": 12, "line": {"color": "white", "width": 1.5}},
                "hovertemplate": _HOVER,
                "cliponaxis": False,
                "showlegend": False,
            },
        ]

    parts = {name: pd.DataFrame([point]) for name, point in points.items()} | curves
    rows = pd.concat(parts, names=["Policy"]).reset_index("Policy").reset_index(drop=True)
    table = rows.rename(columns=_HEADINGS | {"inflation_response": "Response to inflation"})
    return Chart(
        "What policy could achieve, in theory",
        "Long-run variances in a New Keynesian model",
        [Bespoke(styled(traces, **axes), table)],
        height=380,
        note=(
            f"An illustration, not an estimate. Shock variances: supply "
            f"{theory.supply_variance:g}, demand {theory.demand_variance:g}; weight on output "
            f"{theory.output_weight:g}; Phillips slope {theory.phillips_slope:g}; response to "
            f"inflation {theory.inflation_response:g}."
        ),
        message=verdict(theory),
        source="Source: Eurolens calculations.",
    )
