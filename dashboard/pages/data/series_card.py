"""The chart of one series."""

from dataclasses import replace

import pandas as pd

from dashboard.charts.chart import Chart
from dashboard.charts.stamping import stamped
from dashboard.components.card import Card
from dashboard.components.controls import Select
from dashboard.components.places import of_series
from dashboard.pages.data.context import DataContext
from dashboard.pages.data.series_chart import series_chart
from engine import DataError, countries
from engine.data.contents import BOUNDARIES, PANELS, credits_by_place
from engine.data.inventory import Holding, frames

FIRST = "hicp_inflation"


def leading(geos: tuple[str, ...], wanted: str = "") -> str:
    """The place to highlight."""
    return next(geo for geo in (wanted, "EA", "DE", "DE11", *geos) if geo in geos)


def _charted(context: DataContext) -> dict[str, Holding]:
    return {n: each for n, each in context.holdings.items() if each.present and n not in BOUNDARIES}


def _chosen(context: DataContext) -> tuple[Holding, str]:
    charted, wanted = _charted(context), context.view.series
    if wanted and wanted not in charted:
        context.data.rows(wanted[:60])  # raises, with the reason
    if not charted:
        raise DataError("There is no series to draw yet.")
    holding = charted.get(wanted) or charted.get(FIRST) or next(iter(charted.values()))
    return holding, leading(holding.places, context.view.geo)


def _variable(context: DataContext, geo: str) -> tuple[pd.DataFrame, str]:
    panel = context.data.panels[geo].sheets.data.dropna(axis=1, how="all").rename(columns=str)
    if panel.empty:
        raise DataError(f"The panel of {countries.name(geo)} has no values.")
    return panel, context.view.variable if context.view.variable in panel else panel.columns[0]


def _controls(context: DataContext) -> list[Select]:
    labels = {name: each.label for name, each in _charted(context).items()}
    picker = Select("series", labels, 330, also={"variable": None})
    try:
        holding, geo = _chosen(context)
    except DataError:
        return [picker] if labels else []
    controls = [replace(picker, value=holding.name)]
    if len(holding.places) > 1:
        places = {code: context.names.get(code, code) for code in countries.by_name(holding.places)}
        controls.append(Select("geo", places, 240, value=geo))
    if holding.name == PANELS:
        panel, variable = _variable(context, geo)
        controls.append(Select("variable", {name: name for name in panel}, value=variable))
    return controls


def _chart(context: DataContext) -> Chart:
    data, (holding, geo) = context.data, _chosen(context)
    if holding.name == PANELS:
        panel, variable = _variable(context, geo)
        values = panel[variable].dropna()
        if len(set(values.index.month % 3)) == 1:  # quarters stand in one of their months
            values = values.set_axis(values.index.asfreq("Q"))
        title = f"{holding.label}: {variable}"
        chart = series_chart(
            PANELS, title, "As published", values.to_frame(geo), geo, context.names
        )
        provider, dataset, note = holding.provider, "", ""
    else:
        frame = next(frame for frame in frames(data, holding.name) if geo in frame)
        credits = credits_by_place(data.sources, holding.name, data.rows(holding.name))
        provider, dataset, unit, note = credits.loc[geo]
        names = context.names | of_series(holding.name)
        chart = series_chart(holding.name, holding.label, unit or holding.unit, frame, geo, names)
    credited = replace(
        chart,
        note=note and f"{note.removesuffix('.')}.",
        source=f"Source: {', '.join(filter(None, [provider, dataset]))}.",
        renamed={countries.name(geo): name for geo, name in of_series(holding.name).items()},
    )
    return stamped(credited, data)


SERIES = Card(
    "series",
    _chart,
    "The values as the models receive them, before any transformation. The highlighted place is "
    "in colour and the others are grey; click a line to highlight it. The unit, source and note "
    "are the highlighted place's. A ring marks a jump that may be a break in the series.",
    controls=_controls,
    click={"geo": "{id}"},
)
