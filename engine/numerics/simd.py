"""Rows of `WIDTH` numbers that kernels add and multiply as one value, in vector registers.

A row is the last axis of a C-contiguous array of doubles. `load`, `store` and `spread` work only
inside kernels, and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 24

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _RowType(types.Type):
    """Numba's name for a row."""


_ROW = _RowType(f"Row{WIDTH}")


@register_model(_RowType)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _is_row(array: Any, index: Any) -> bool:
    axes = len(index) if isinstance(index, types.BaseTuple) else 1
    return bool(array.dtype == types.float64 and array.layout == "C" and array.ndim == axes + 1)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    kinds, indices = [signature.args[1]], [values[1]]
    if isinstance(kinds[0], types.BaseTuple):
        kinds, indices = list(kinds[0]), cgutils.unpack_tuple(builder, values[1])
    row = context.get_constant(types.intp, 0)
    lengths = cgutils.unpack_tuple(builder, array.shape)
    for kind, index, length in zip(kinds, indices, lengths, strict=False):
        row = builder.add(builder.mul(row, length), context.cast(builder, index, kind, types.intp))
    first = builder.gep(array.data, [builder.mul(row, context.get_constant(types.intp, WIDTH))])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (_ROW(array, index), generate) if _is_row(array, index) else None


def _store(_: Any, array: Any, index: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, index, _ROW), generate) if _is_row(array, index) else None


def _spread(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(_VECTOR, ir.Undefined)
        first = builder.insert_element(empty, values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _ROW(types.float64), generate


load: Callable[[Any, Any], Any] = intrinsic(_load)
"""`load(array, index)` is the row `array[index]`."""
store: Callable[[Any, Any, Any], None] = intrinsic(_store)
"""`store(array, index, row)` is `array[index] = row`."""
spread: Callable[[float], Any] = intrinsic(_spread)
"""A row that repeats one number."""


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return getattr(builder, instruction)(*values, flags=("contract",))

        return _ROW(_ROW, _ROW), generate

    compiled = intrinsic(apply)

    def choose(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
        return (lambda left, right: compiled(left, right)) if left == right == _ROW else None

    overload(operation)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
