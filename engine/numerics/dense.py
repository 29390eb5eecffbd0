"""LAPACK on blocks of one matrix, in place and without the interpreter's lock.

SciPy's wrappers copy a block that is not contiguous, and keep other threads waiting.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from numba.extending import get_cython_function_address

from engine.numerics.jit import Floats


def cholesky_in_place(block: Floats) -> None:
    """Overwrite the upper triangle of a symmetric block A with U, where A = U'U."""
    failure = ctypes.c_int()
    _call("lapack", "dpotrf", b"L", len(block), *_block(block), ctypes.byref(failure))
    if failure.value:
        raise np.linalg.LinAlgError("the matrix is not positive definite")


def whiten_in_place(upper: Floats, block: Floats) -> None:
    """Overwrite `block` with U'⁻¹ block."""
    shape = block.shape[::-1]
    _call("blas", "dtrsm", b"R", b"L", b"T", b"N", *shape, 1.0, *_block(upper), *_block(block))


def solve_upper(upper: Floats, vector: Floats, *, transposed: bool = False) -> Floats:
    """U⁻¹ vector, or U'⁻¹ vector."""
    return _triangular("dtrsv", upper, vector, transposed)


def multiply_upper(upper: Floats, vector: Floats) -> Floats:
    """U vector."""
    return _triangular("dtrmv", upper, vector, False)


def add_square(block: Floats, to: Floats) -> None:
    """Add block' block to the upper triangle of `to`."""
    _call("blas", "dsyrk", b"L", b"N", *block.shape[::-1], 1.0, *_block(block), 1.0, *_block(to))


def _triangular(name: str, upper: Floats, vector: Floats, transposed: bool) -> Floats:
    out = np.array(vector, dtype=np.float64).reshape(len(upper))
    how, start = b"N" if transposed else b"T", ctypes.c_void_p(out.ctypes.data)
    _call("blas", name, b"L", how, b"N", len(upper), *_block(upper), start, 1)
    return out


def _block(block: Floats) -> tuple[object, int]:
    """Where a block starts and how far apart its rows are. Fortran sees its transpose."""
    if block.dtype != np.float64 or block.ndim != 2 or (block.size and block.strides[1] != 8):
        raise ValueError("a block must be rows of adjacent doubles")
    return ctypes.c_void_p(block.ctypes.data), max(block.strides[0] // 8, block.shape[1], 1)


def _call(library: str, name: str, *arguments: object) -> None:
    def by_reference(value: object) -> object:
        if isinstance(value, int):
            return ctypes.byref(ctypes.c_int(value))
        return ctypes.byref(ctypes.c_double(value)) if isinstance(value, float) else value

    _routine(library, name, len(arguments))(*map(by_reference, arguments))


@cache
def _routine(library: str, name: str, arguments: int) -> Callable[..., None]:
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
