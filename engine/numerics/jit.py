"""The one way that kernels are compiled, and the array types that they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a serial function once, cache it on disk, and let threads run it side by side."""

    def compile_(function: Function) -> Function:
        settings = {"cache": True, "nogil": True, "error_model": "numpy", **options}
        return cast(Function, numba.njit(**settings)(function))

    return compile_
