"""Rows of `WIDTH` numbers that kernels add and multiply as one value, in vector registers.

A row is the last axis of a C-contiguous array of doubles. `load`, `store` and `spread` work only
inside kernels, and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.extending import models, overload, register_model

WIDTH = 24

# An intrinsic is called without the typing context that its definition takes first.
_intrinsic: Callable[[Any], Any] = extending.intrinsic

# LLVM takes a vector apart in loops unless its length is a power of two, so a row is three.
_PART = 8
_VECTOR = ir.VectorType(ir.DoubleType(), _PART)
_PARTS = range(WIDTH // _PART)
_VECTORS = ir.ArrayType(_VECTOR, len(_PARTS))


class _RowType(types.Type):
    """Numba's name for a row."""


_ROW = _RowType(f"Row{WIDTH}")


@register_model(_RowType)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTORS)  # type: ignore[no-untyped-call]


def _is_row(array: Any, index: Any) -> bool:
    axes = len(index) if isinstance(index, types.BaseTuple) else 1
    return bool(array.dtype == types.float64 and array.layout == "C" and array.ndim == axes + 1)


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    kinds, indices = [signature.args[1]], [values[1]]
    if isinstance(kinds[0], types.BaseTuple):
        kinds, indices = list(signature.args[1]), cgutils.unpack_tuple(builder, values[1])
    row = context.get_constant(types.intp, 0)
    lengths = cgutils.unpack_tuple(builder, array.shape)
    for kind, index, length in zip(kinds, indices, lengths, strict=False):
        row = builder.add(builder.mul(row, length), context.cast(builder, index, kind, types.intp))
    first = builder.gep(array.data, [builder.mul(row, context.get_constant(types.intp, WIDTH))])
    starts = [builder.gep(first, [ir.IntType(32)(part * _PART)]) for part in _PARTS]
    return [builder.bitcast(start, _VECTOR.as_pointer()) for start in starts]


def _load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        return cgutils.pack_array(builder, [builder.load(at, align=8) for at in addresses])

    return (_ROW(array, index), generate) if _is_row(array, index) else None


def _store(_: Any, array: Any, index: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for part, at in enumerate(_addresses(context, builder, signature, values)):
            builder.store(builder.extract_value(values[2], part), at, align=8)

    return (types.void(array, index, _ROW), generate) if _is_row(array, index) else None


def _spread(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(_VECTOR, ir.Undefined)
        first = builder.insert_element(empty, values[0], ir.IntType(32)(0))
        vector = builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), _PART)(None))
        return cgutils.pack_array(builder, [vector for _ in _PARTS])

    return _ROW(types.float64), generate


load: Callable[[Any, Any], Any] = _intrinsic(_load)
"""`load(array, index)` is the row `array[index]`."""
store: Callable[[Any, Any, Any], None] = _intrinsic(_store)
"""`store(array, index, row)` is `array[index] = row`."""
spread: Callable[[float], Any] = _intrinsic(_spread)
"""A row that repeats one number."""


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(*(cgutils.unpack_tuple(builder, row) for row in values), strict=True)
            parts = [getattr(builder, instruction)(*pair, flags=("contract",)) for pair in pairs]
            return cgutils.pack_array(builder, parts)

        return _ROW(_ROW, _ROW), generate

    compiled = _intrinsic(apply)

    def choose(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
        return (lambda left, right: compiled(left, right)) if left == right == _ROW else None

    overload(operation)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
