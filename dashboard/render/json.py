"""JSON for the browser."""

from typing import Any

import numpy as np
import orjson
import pandas as pd

from engine import periods


def to_json(value: object) -> bytes:
    """JSON of figures and components, with NumPy and pandas values as lists and NaN as null."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


def _plain(value: Any) -> Any:
    if hasattr(value, "to_plotly_json"):
        return value.to_plotly_json()
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, pd.Period):
        return periods.label(value)
    if isinstance(value, range | tuple):
        return list(value)
    raise TypeError(f"{type(value).__name__} cannot go into a figure")
