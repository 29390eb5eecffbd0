"""A numba type that holds one single-precision number for each of `WIDTH` separate problems.

Code written with it reads like the equations of one problem and compiles to vector instructions,
without relying on the compiler to discover them. Every operation is exactly rounded and none is
fused or reordered, so machines with different vector units compute the same bits. `simd` is its
neighbour in double precision, which has arithmetic only and lets the compiler fuse it.

The file has three parts: the types, `_define`, which teaches numba one operation, and the
operations. Each of those is a function that writes LLVM instructions with a `builder`.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing import templates
from numpy.typing import NDArray

WIDTH = 16

Lanes: TypeAlias = Any
"""`WIDTH` numbers, or the outcomes of comparing them. Exists only inside compiled code."""
Rows = NDArray[np.float32]
"""A C-ordered array with `WIDTH` columns, for `load` and `store`."""
Streams = NDArray[np.uint32]
"""4 x `WIDTH`: the state of each lane's random stream."""

Function = TypeVar("Function", bound=Callable[..., Any])
Operation = Callable[..., Any]

# The types as LLVM knows them.
_REALS = ir.VectorType(ir.FloatType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)

# A single-precision number is a sign, an exponent plus this bias, and a fraction of so many bits.
_BIAS, _FRACTION_BITS = _WORDS(127), _WORDS(23)


class _VectorType(types.Type):
    """Numba's name for numbers or flags in lanes."""


# The types as numba knows them.
_LANES, _MASK = _VectorType("Lanes"), _VectorType("Mask")
_ROWS = types.Array(types.float32, 2, "C")
_STREAMS = types.Array(types.uint32, 2, "C")


@extending.register_model(_VectorType)
class _VectorModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        vector = _REALS if kind == _LANES else _FLAGS
        super().__init__(manager, kind, vector)  # type: ignore[no-untyped-call]


@extending.lower_cast(types.Number, _VectorType)  # type: ignore[untyped-decorator]
def _into_every_lane(context: Any, builder: Any, kind: Any, _: Any, number: Any) -> Any:
    """How a plain number stands in for lanes, as the 1.0 does in `1.0 - p`."""
    single = context.cast(builder, number, kind, types.float32)
    first = builder.insert_element(_REALS(ir.Undefined), single, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WORDS(0))


def inlined(function: Function) -> Function:
    """A small function on lanes, compiled into each of its callers."""
    return extending.register_jitable(forceinline=True)(function)


def compiled(function: Function) -> Function:
    """A function on lanes, to be called from a kernel."""
    return extending.register_jitable(error_model="numpy")(function)


def _define(name: Operation, signature: Any, write: Operation) -> None:
    """Compile calls of `name` that fit `signature` by `write(builder, *arguments)`.

    An array reaches `write` as a pointer to its first row.
    """

    class Typing(templates.AbstractTemplate):
        key = name

        def generic(self, given: tuple[Any, ...], keywords: Any) -> Any:
            return signature if _fits(name, given, signature.args) else None

    def generate(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        arguments = []
        for kind, value in zip(signature.args, values, strict=True):
            if isinstance(kind, types.Array):
                row = _REALS if kind == _ROWS else _WORDS
                data = context.make_array(kind)(context, builder, value).data
                arguments.append(builder.bitcast(data, row.as_pointer()))
            else:
                arguments.append(value)
        outcome = write(builder, *arguments)
        return context.get_dummy_value() if outcome is None else outcome

    templates.infer_global(name, types.Function(Typing))
    extending.lower_builtin(name, *signature.args)(generate)


def _fits(name: Operation, given: tuple[Any, ...], wanted: tuple[Any, ...]) -> bool:
    """A plain number may stand for lanes, but numba keeps its own arithmetic of plain numbers."""
    if len(given) != len(wanted) or (name in _OPERATORS and _LANES not in given):
        return False
    return all(
        types.unliteral(each) == kind or (kind == _LANES and isinstance(each, types.Number))
        for each, kind in zip(given, wanted, strict=True)
    )


def _operation(signature: Any) -> Callable[[Operation], Operation]:
    """Let kernels call the decorated function, leaving out its `builder`."""

    def define(write: Operation) -> Operation:
        _define(write, signature, write)
        return write

    return define


_OPERATORS: dict[Operation, tuple[_VectorType, Operation]] = {
    operator.add: (_LANES, ir.IRBuilder.fadd),
    operator.iadd: (_LANES, ir.IRBuilder.fadd),
    operator.sub: (_LANES, ir.IRBuilder.fsub),
    operator.isub: (_LANES, ir.IRBuilder.fsub),
    operator.mul: (_LANES, ir.IRBuilder.fmul),
    operator.imul: (_LANES, ir.IRBuilder.fmul),
    operator.truediv: (_LANES, ir.IRBuilder.fdiv),
    operator.lt: (_MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b)),
    operator.gt: (_MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b)),
}
for _symbol, (_outcome, _write) in _OPERATORS.items():
    _define(_symbol, _outcome(_LANES, _LANES), _write)


@_operation(_LANES(_LANES))
def spread(builder: Any, number: Any) -> Any:
    """A number in every lane."""
    return number


@_operation(_LANES(_ROWS, types.intp))
def load(builder: Any, rows: Any, row: Any) -> Any:
    """One row of an array. Bounds are not checked."""
    return builder.load(builder.gep(rows, [row]), align=4)


@_operation(types.none(_ROWS, types.intp, _LANES))
def store(builder: Any, rows: Any, row: Any, value: Any) -> None:
    """Write one row of an array. Bounds are not checked."""
    builder.store(value, builder.gep(rows, [row]), align=4)


@_operation(_LANES(_MASK, _LANES, _LANES))
def where(builder: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """Choose lane by lane."""
    return builder.select(condition, chosen, otherwise)


@_operation(types.boolean(_MASK))
def everywhere(builder: Any, condition: Any) -> Any:
    """Whether a condition holds in every lane."""
    bits = ir.IntType(WIDTH)
    return builder.icmp_signed("==", builder.bitcast(condition, bits), bits(-1))


@_operation(_LANES(_LANES))
def sqrt(builder: Any, x: Any) -> Any:
    """The square root."""
    kind, name = ir.FunctionType(_REALS, [_REALS]), f"llvm.sqrt.v{WIDTH}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [x])


@_operation(_LANES(_LANES))
def power_of_two(builder: Any, n: Any) -> Any:
    """2ⁿ for whole n from −126 to 127."""
    biased = builder.add(builder.fptosi(n, _WORDS), _BIAS)
    return builder.bitcast(builder.shl(biased, _FRACTION_BITS), _REALS)


@_operation(_LANES(_LANES))
def exponent(builder: Any, x: Any) -> Any:
    """The whole part of log₂ x, for positive x."""
    biased = builder.lshr(builder.bitcast(x, _WORDS), _FRACTION_BITS)
    return builder.sitofp(builder.sub(biased, _BIAS), _REALS)


@_operation(_LANES(_STREAMS))
def random_integer(builder: Any, streams: Any) -> Any:
    """23 random bits from each lane's stream, by Blackman and Vigna's xoshiro128+."""
    places = [builder.gep(streams, [ir.IntType(32)(word)]) for word in range(4)]
    a, b, c, d = (builder.load(place, align=4) for place in places)
    ac, bd = builder.xor(a, c), builder.xor(b, d)
    following = (
        builder.xor(a, bd),
        builder.xor(b, ac),
        builder.xor(ac, builder.shl(b, _WORDS(9))),
        builder.or_(builder.shl(bd, _WORDS(11)), builder.lshr(bd, _WORDS(21))),
    )
    for word, place in zip(following, places, strict=True):
        builder.store(word, place, align=4)
    return builder.sitofp(builder.lshr(builder.add(a, d), _WORDS(9)), _REALS)
