"""What shocks do: impulse responses, and a mix of them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.chart import Chart, Figure
from dashboard.models.drivers import panels, words
from engine import SettingsError
from engine.drivers import Result
from engine.drivers.system import OWN
from engine.wording import number


def own_shocks(result: Result) -> list[str]:
    """The indicators' own shocks."""
    return [f"{OWN}_{code}" for code in words.cast(result).variables["divergence"][1:]]


def to_shock(
    result: Result, shock: str, variables: Sequence[str], horizon: int, unit: bool
) -> Chart:
    """One shock, a panel for each variable."""
    paths = {v: result.responses(v, shock, unit=unit).iloc[: horizon + 1] for v in variables}
    name = words.shock_name(result, shock)
    colour = words.cast(result).colours.get(name, theme.MUTED)
    named = {words.name(variable): path for variable, path in paths.items()}
    clearest = max(paths, key=lambda variable: _clarity(paths[variable]))
    return _chart(
        result,
        f"Responses to a shock: {name[0].lower()}{name[1:]}",
        f"{_size(unit)}; {words.units_of_change(variables)}",
        panels.panels(named, dict.fromkeys(named, colour)),
        named,
        f"After {words.mention(result, shock)}, {_course(clearest, paths[clearest])}.",
    )


def of_variable(result: Result, variable: str, horizon: int, unit: bool) -> Chart:
    """One variable, a panel for each shock."""
    cast, shocks = words.cast(result), list(result.shocks)
    if variable in cast.variables["divergence"]:
        shocks += own_shocks(result)
    paths = {s: result.responses(variable, s, unit=unit).iloc[: horizon + 1] for s in shocks}
    named = {words.shock_name(result, shock): path for shock, path in paths.items()}
    colours = {name: cast.colours.get(name, theme.MUTED) for name in named}
    largest = max(result.shocks, key=lambda shock: np.abs(paths[shock].to_numpy()[:, 0]).max())
    return _chart(
        result,
        f"How {words.subject(variable)} responds to each shock",
        f"{_size(unit)}; {words.unit_of_change(variable)}",
        panels.panels(named, colours, share_y=not unit),
        named,
        f"The largest response to a common shock follows {words.mention(result, largest)}: "
        f"{_course(variable, paths[largest])}.",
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
    named = {words.name(variable): path for variable, path in paths.items()}
    indicators = words.cast(result).variables["divergence"]
    colours = {words.name(v): theme.RED if v in indicators else theme.BLUE for v in paths}
    given = [f"{result.shocks[s]}: {number(x, signed=True)}" for s, x in mix.items() if x]
    lasting = "once" if months == 1 else f"in each of {months} months"
    return _chart(
        result,
        "What this mix of shocks would do",
        f"Departure from the path without them; {words.units_of_change(variables)}",
        panels.panels(named, colours),
        named,
        f"Under this mix, {_course(variables[0], paths[variables[0]])}."
        if given
        else "With no shock, nothing departs from its path.",
        f"Shocks in standard deviations, {lasting}. {'; '.join(given) or 'None'}.",
    )


def _size(unit: bool) -> str:
    return "A unit shock" if unit else "A shock of one standard deviation"


def _clarity(path: pd.DataFrame) -> float:
    median, lower, upper = path.to_numpy().T
    return float(np.max(np.abs(median) / np.maximum(upper - lower, 1e-12)))


def _course(variable: str, path: pd.DataFrame) -> str:
    """'inflation is 0.3 percentage points higher at the peak, after 4 months'."""
    month = int(np.abs(path.to_numpy()[:, 0]).argmax())
    median, lower, upper = path.to_numpy()[month]
    if median == 0:
        return f"{words.subject(variable)} does not move"
    when = {0: "at once", 1: "after a month"}.get(month, f"after {month} months")
    return (
        f"{words.subject(variable)} {'rises' if median > 0 else 'falls'} by up to "
        f"{words.amount(abs(median))} {words.unit_of_change(variable)}, {when}"
        + ", though the band includes zero"
        * bool(lower <= 0 <= upper)
    )


def _chart(
    result: Result,
    title: str,
    unit: str,
    figure: Figure,
    paths: Mapping[str, pd.DataFrame],
    message: str,
    note: str = "",
) -> Chart:
    def table() -> pd.DataFrame:
        headings = {"median": "Median", "lower": "Lower (5%)", "upper": "Upper (95%)"}
        return pd.concat(paths, names=["Panel", "Month"]).rename(columns=headings).reset_index()

    return Chart(
        title,
        unit,
        figure,
        table,
        words.cast(result).sample,
        height=panels.ROW_PIXELS * panels.rows(len(paths)) + 4,
        note=f"Months after the shock; medians and 90% bands. {note}".strip(),
        message=message,
    )
