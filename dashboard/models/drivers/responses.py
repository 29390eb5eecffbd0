"""What shocks do: impulse responses, and a mix of them."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import MAIN, SECONDARY, WORRY, Role
from dashboard.charts.marks import Band, Line
from dashboard.charts.wording import lower
from dashboard.models.drivers import words
from engine import SettingsError
from engine.drivers import Result
from engine.drivers.findings import unit_of_change
from engine.drivers.system import OWN
from engine.wording import number


def own_shocks(result: Result) -> list[str]:
    """The indicators' own shocks."""
    return [f"{OWN}_{code}" for code in words.contents(result).variables["divergence"][1:]]


def to_shock(
    result: Result, shock: str, variables: Sequence[str], horizon: int, unit: bool
) -> Chart:
    """One shock, a panel for each variable."""
    shock = result.shock_code(shock)
    paths = {v: result.responses(v, shock, unit=unit).iloc[: horizon + 1] for v in variables}
    name = words.shock_name(result, shock)
    role = words.contents(result).roles.get(name, SECONDARY)
    named = {words.titled(result, variable): path for variable, path in paths.items()}
    # By the central estimates, so that no seed changes the choice.
    clearest = max(paths, key=lambda v: result.variance_decomposition(v)[shock].iloc[horizon - 1])
    return _chart(
        result,
        f"Responses to a shock: {lower(name)}",
        f"{_size(unit)}; {words.units_of_change(variables)}",
        [_panel(title, path, role) for title, path in named.items()],
        f"After {words.mention(result, shock)}, {_course(clearest, paths[clearest])}.",
    )


def of_variable(result: Result, variable: str, horizon: int, unit: bool) -> Chart:
    """One variable, a panel for each shock."""
    contents, shocks = words.contents(result), list(result.shocks)
    if variable in contents.variables["divergence"]:
        shocks += own_shocks(result)
    paths = {s: result.responses(variable, s, unit=unit).iloc[: horizon + 1] for s in shocks}
    named = {words.shock_name(result, shock): path for shock, path in paths.items()}
    largest = (
        result.variance_decomposition(variable).iloc[horizon - 1][list(result.shocks)].idxmax()
    )
    return _chart(
        result,
        f"How {words.subject(variable)} responds to each shock",
        f"{_size(unit)}; {unit_of_change(variable)}",
        [_panel(name, path, contents.roles.get(name, SECONDARY)) for name, path in named.items()],
        f"After {words.mention(result, largest)}, the common shock that matters most for it, "
        f"{_course(variable, paths[largest])}.",
        share_y=not unit,
    )


def mixed(result: Result, sizes: Sequence[float], months: int, variables: Sequence[str]) -> Chart:
    """The paths that a mix of the common shocks would bring."""
    if len(sizes) > len(result.shocks):
        raise SettingsError(
            f"The mix gives {len(sizes)} sizes, but there are only {len(result.shocks)} shocks."
        )
    if not variables:
        raise SettingsError("Choose at least one path to show.")
    mix = dict(zip(result.shocks, sizes, strict=False))
    paths = result.scenario(mix, months, variables)
    indicators = words.contents(result).variables["divergence"]
    given = [f"{result.shocks[s]}: {number(x, signed=True)}" for s, x in mix.items() if x]
    lasting = "once" if months == 1 else f"in each of {months} months"
    return _chart(
        result,
        "What this mix of shocks would do",
        f"Departure from the path without them; {words.units_of_change(variables)}",
        [_panel(words.name(v), paths[v], WORRY if v in indicators else MAIN) for v in paths],
        f"Under this mix, {_course(variables[0], paths[variables[0]])}."
        if given
        else "With no shock, nothing departs from its path.",
        f"Shocks in standard deviations, {lasting}. {'; '.join(given)}." if given else "",
    )


def _size(unit: bool) -> str:
    return "A unit shock" if unit else "A shock of typical size (one standard deviation)"


def _course(variable: str, path: pd.DataFrame) -> str:
    """'inflation is 0.3 percentage points higher at the peak, after 4 months'."""
    month = int(np.abs(path.to_numpy()[:, 0]).argmax())
    median, low, high = path.to_numpy()[month]
    if median == 0:
        return f"{words.subject(variable)} does not move"
    when = {0: "at once", 1: "after a month"}.get(month, f"after {month} months")
    clause = (
        f"{words.subject(variable)} {'rises' if median > 0 else 'falls'} by up to "
        f"{words.amount(abs(median))} {unit_of_change(variable)}, {when}"
    )
    return f"{clause}, though even the direction is uncertain" if low <= 0 <= high else clause


def _panel(title: str, path: pd.DataFrame, role: Role) -> Panel:
    band = Band(path["lower"], path["upper"], of="Median", headings=("Lower (5%)", "Upper (95%)"))
    line = Line(path["median"], "Median", role, labelled=False)
    return Panel(title, [line, band], keys={"Panel": title})


def _chart(
    result: Result,
    title: str,
    unit: str,
    panels: Sequence[Panel],
    message: str,
    note: str = "",
    *,
    share_y: bool = False,
) -> Chart:
    return Chart(
        title,
        unit,
        panels=panels,
        columns=4,
        share_y=share_y,
        x=Index("Month", title="Months after the shock"),
        y=Axis(include=(0,)),
        height=180 * math.ceil(len(panels) / 4) + 4,
        note=f"Medians and 90% bands. {note}".strip(),
        message=message,
    )
