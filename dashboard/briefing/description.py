"""A chart's description as plain data, and back. It comes from users' files, so all is checked.

The keys are the fields of the classes in `dashboard.charts`, less those that have their default.
Renaming a field, or changing a default, therefore takes a new format of saved briefings.
"""

import math
import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache, lru_cache, reduce
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
import pydantic
import shapely
from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Tag, TypeAdapter

from dashboard.charts import colours
from dashboard.charts.chart import Chart
from dashboard.charts.marks import (
    Band,
    Bars,
    Bespoke,
    Dots,
    Heatmap,
    Map,
    Mark,
    Rule,
    Series,
    Shade,
    Span,
    Table,
)
from dashboard.charts.outlines import Outlines
from engine import periods

MOST_PANELS, MOST_MARKS, MOST_DECIMALS, LARGEST = 60, 1000, 10, 1e30
STRICT = ConfigDict(extra="forbid", allow_inf_nan=False, hide_input_in_errors=True)

Cell = str | bool | int | float | None

_MARKS = {kind.__name__.lower(): kind for kind in get_args(Mark) if kind is not Bespoke}
_KEPT_BESIDE = {"message", "findings", "also_shown", "note", "sample", "inputs", "source"}
_KEPT_BESIDE |= {"subject", "about_latest", "badges", "renamed", "results"}
_ENDLESS = {"inf": math.inf, "-inf": -math.inf}
_PERIOD = re.compile(periods.PATTERN)
_ROLE = re.compile("|".join([*colours.ROLES, r"place:.*", r"category:\d{1,4}"]))


def describe(chart: Chart) -> dict[str, Any]:
    """All that is needed to draw a chart that is not bespoke."""
    return dict(_plain(chart))


def restore(description: Mapping[str, Any]) -> Chart:
    """The chart of a description. Raises `ValueError`, or pydantic's kind of it."""
    chart: Chart = _reader().validate_python(description)
    _check(chart)
    return chart


def _plain(value: Any) -> Any:
    match value:
        case pd.DataFrame():
            cells = [_column(values) for _, values in value.items()]
            return {"index": _column(value.index), "names": _column(value.columns), "cells": cells}
        case pd.Series():
            name = value.name if isinstance(value.name, str) else None
            return {"index": _column(value.index), "values": _column(value), "name": name}
        case Outlines():
            shapes = {code: _rings(shape) for code, shape in value.geometries.items()}
            return {"shapes": shapes, "names": dict(value.names), "credit": value.credit}
        case Mapping():
            return {str(key): _plain(each) for key, each in value.items()}
        case tuple() | list():
            return [_plain(each) for each in value]
    if not is_dataclass(value):
        return _cell(value)
    name = type(value).__name__.lower()
    plain: dict[str, Any] = {"mark": name} if name in _MARKS else {}
    for field in _fields(type(value)):
        kept = _plain(getattr(value, field.name))
        if _is_required(field) or kept != _plain(_default(field)):
            plain[field.name] = kept
    return plain


def _column(values: pd.Series | pd.Index) -> dict[str, Any]:
    """With its type, since a browser's JSON writes 2.0 as 2."""
    if isinstance(values, pd.PeriodIndex):
        return {"type": "period", "values": periods.labels(values)}
    if pd.api.types.is_float_dtype(values):
        numbers = values.to_numpy(float, na_value=np.nan).tolist()
        cells = [n if math.isfinite(n) else None if math.isnan(n) else str(n) for n in numbers]
        return {"type": "number", "values": cells}
    return {"type": "other", "values": [_cell(value) for value in values.tolist()]}


def _cell(value: Any) -> Any:
    if isinstance(value, pd.Period):
        return periods.label(value)
    if pd.isna(value):
        return None
    return value.item() if isinstance(value, np.generic) else value


def _rings(shape: Any) -> list[Any]:
    return [
        [shapely.get_coordinates(ring).round(3).tolist() for ring in shapely.get_rings(polygon)]
        for polygon in shape.geoms
    ]


def _fields(kind: Any) -> list[Field[Any]]:
    return [field for field in fields(kind) if kind is not Chart or field.name not in _KEPT_BESIDE]


def _is_required(field: Field[Any]) -> bool:
    return field.default is MISSING and field.default_factory is MISSING


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


@lru_cache(maxsize=64)
def _periods(labels: tuple[Any, ...]) -> pd.PeriodIndex:
    if not all(isinstance(label, str) and _PERIOD.fullmatch(label) for label in labels):
        raise ValueError("a period must be written as 2024, 2024-Q1 or 2024-01")
    if len(set(map(periods.frequency, labels))) > 1:
        raise ValueError("its periods have different frequencies")
    return periods.index(labels)


class _Column(BaseModel):
    model_config = STRICT

    type: Literal["period", "number", "other"]
    values: list[Cell]

    def build(self) -> pd.Index:
        if self.type == "period":
            return _periods(tuple(self.values))
        if any(isinstance(cell, int | float) and abs(cell) > LARGEST for cell in self.values):
            raise ValueError("a number is too large")
        if self.type == "other":
            mixed = len(set(map(type, self.values))) > 1  # counts among decimals stay whole
            return pd.Index(self.values, dtype=object if mixed else None)
        if any(isinstance(cell, str) and cell not in _ENDLESS for cell in self.values):
            raise ValueError("there is text among its numbers")
        return pd.Index(np.array(self.values, float))


_Values = Annotated[_Column, AfterValidator(_Column.build)]


def _check_lengths(index: Any, columns: Sequence[Any]) -> None:
    if any(len(column) != len(index) for column in columns):
        raise ValueError("it has not one value for each label")


class _Series(BaseModel):
    model_config = STRICT

    index: _Values
    values: _Values
    name: str | None = None

    def build(self) -> pd.Series:
        _check_lengths(self.index, [self.values])
        return pd.Series(self.values, self.index, name=self.name)


class _Frame(BaseModel):
    model_config = STRICT

    index: _Values
    names: _Values
    cells: list[_Values]

    def build(self) -> pd.DataFrame:
        _check_lengths(self.index, self.cells)
        frame = pd.DataFrame(dict(enumerate(self.cells)), self.index)
        return frame.set_axis(self.names, axis=1)


_Degrees = Annotated[float, pydantic.Field(ge=-90, le=90)]
_Ring = Annotated[list[tuple[_Degrees, _Degrees]], pydantic.Field(min_length=4)]
_Polygon = Annotated[list[_Ring], pydantic.Field(min_length=1)]


class _Outlines(BaseModel):
    model_config = STRICT

    shapes: dict[str, Annotated[list[_Polygon], pydantic.Field(min_length=1)]]
    names: dict[str, str]
    credit: str

    def build(self) -> Outlines:
        if self.shapes.keys() != self.names.keys():
            raise ValueError("its shapes and their names do not match")
        geometries = {
            code: shapely.MultiPolygon([(outer, holes) for outer, *holes in polygons])
            for code, polygons in self.shapes.items()
        }
        return Outlines(geometries, self.names, self.credit)


_Period = Annotated[str, AfterValidator(lambda label: _periods((label,))[0])]
_SAVED: dict[Any, Any] = {
    Any: Cell,
    pd.Period: _Period,
    pd.Series: Annotated[_Series, AfterValidator(_Series.build)],
    pd.DataFrame: Annotated[_Frame, AfterValidator(_Frame.build)],
    Outlines: Annotated[_Outlines, AfterValidator(_Outlines.build)],
    Span: Annotated[tuple[_Period, _Period, str], AfterValidator(Span._make)],
}


@cache
def _reader() -> TypeAdapter[Any]:
    return TypeAdapter(_saved(Chart))


@cache
def _saved(hint: Any) -> Any:
    """The type that pydantic checks in place of one of ours, and from which it builds ours."""
    if hint in _SAVED:
        return _SAVED[hint]
    if hint == Mark:
        tagged = (Annotated[_saved(kind), Tag(name)] for name, kind in _MARKS.items())
        return Annotated[reduce(operator.or_, tagged), Discriminator(_kind_of_mark)]
    if is_dataclass(hint):
        return _saved_class(hint)
    origin: Any = get_origin(hint)
    if origin in (None, Literal):
        return hint
    inner = tuple(map(_saved, get_args(hint)))
    if origin in (Union, UnionType):
        return reduce(operator.or_, inner)
    containers: dict[Any, Any] = {Sequence: list, Mapping: dict}
    return containers.get(origin, origin)[inner]


def _kind_of_mark(saved: Any) -> str:
    return str(saved.get("mark"))[:40] if isinstance(saved, dict) else ""


def _saved_class(kind: Any) -> Any:
    hints = get_type_hints(kind)
    keys: dict[str, Any] = {
        field.name: (_saved(hints[field.name]), ... if _is_required(field) else None)
        for field in _fields(kind)
    }
    if kind in _MARKS.values():
        keys["mark"] = (str, ...)

    def build(saved: BaseModel) -> Any:
        return kind(**{name: getattr(saved, name) for name in saved.model_fields_set - {"mark"}})

    model = pydantic.create_model(kind.__name__, __config__=STRICT, **keys)
    return Annotated[model, AfterValidator(build)]


def _check(chart: Chart) -> None:
    """What types alone cannot say."""
    marks = [mark for plot in chart.plots for mark in plot.marks]
    if not 0 < len(marks) <= MOST_MARKS or len(chart.panels) > MOST_PANELS:
        raise ValueError(f"it must have 1 to {MOST_MARKS} marks, in at most {MOST_PANELS} panels")
    decimals = [chart.decimals or 0, *(n for t in chart.every(Table) for n in t.decimals.values())]
    if not all(0 <= count <= MOST_DECIMALS for count in decimals):
        raise ValueError(f"decimals must be from 0 to {MOST_DECIMALS}")
    if chart.columns < 1 or not all(0 <= band.opacity <= 1 for band in chart.every(Band)):
        raise ValueError("its columns, or a band's opacity, are out of range")
    for mark in marks:
        _check_roles(mark)
        if isinstance(mark, Series | Band | Heatmap | Map):
            _check_data(mark, chart)
        if isinstance(mark, Table | Heatmap):
            _check_cells(mark)
    for plot in chart.plots:
        indexes = [mark.values.index for mark in plot.marks if isinstance(mark, Series)]
        indexes += [m.low.index for m in plot.marks if isinstance(m, Band)]
        repeats = not all(index.is_unique for index in indexes)
        if repeats and not all(index.equals(indexes[0]) for index in indexes):
            raise ValueError("its marks repeat a label")
        if len({pd.api.types.is_numeric_dtype(index) for index in indexes if len(index)}) > 1:
            raise ValueError("its marks mix numbers and names as labels")


def _check_roles(mark: Mark) -> None:
    roles = [mark.role] if isinstance(mark, Series | Shade | Rule | Band) else []
    if isinstance(mark, Bars | Dots) and mark.roles is not None:
        roles += map(str, mark.roles)
    for role in roles:
        if role is not None and not _ROLE.fullmatch(role):
            raise ValueError(f"there is no colour role {role[:40]!r}")


def _check_cells(mark: Table | Heatmap) -> None:
    cells, suffixes = mark.cells, mark.suffixes
    if not len(cells.columns):
        raise ValueError("its table has no columns")
    if suffixes is not None and not (
        suffixes.index.equals(cells.index)
        and suffixes.columns.is_unique
        and suffixes.columns.isin(cells.columns).all()
        and (isinstance(mark, Table) or suffixes.shape == cells.shape)
        and all(isinstance(text, str) or pd.isna(text) for text in suffixes.to_numpy().ravel())
    ):
        raise ValueError("its suffixes are not words for its cells")
    if isinstance(mark, Heatmap) and mark.colours is not None and mark.colours.shape != cells.shape:
        raise ValueError("its colours do not match its cells")


def _check_data(mark: Series | Band | Heatmap | Map, chart: Chart) -> None:
    parts = {name: part for name, part in vars(mark).items() if hasattr(part, "iloc")}
    if len(set(map(len, parts.values()))) > 1:
        raise ValueError("the parts of a mark differ in length")
    if isinstance(mark, Band) and not mark.low.index.equals(mark.high.index):
        raise ValueError("a band's sides have different labels")
    if "aside" in parts and not parts["aside"].index.isin(parts["values"].index).all():
        raise ValueError("its words aside are not for its dots")
    for name, part in parts.items():
        if name in ("values", "low", "high", "cells", "colours"):
            try:
                part.astype(float)
            except (ValueError, TypeError):
                raise ValueError(f"a mark's {name} must be numbers") from None
        if chart.span and len(part) and getattr(part.index, "freq", None) != chart.span[0].freq:
            raise ValueError("its marks are not all over periods of one frequency")
