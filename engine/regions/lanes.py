"""A numba type that holds one single-precision number for each of `WIDTH` pairs of regions.

Code written with it reads like the one-pair equations and compiles to vector instructions, without
relying on the compiler to discover them. Every operation is exactly rounded and none is fused or
reordered, so machines with different vector units compute the same bits.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray

WIDTH = 16

Lanes: TypeAlias = Any
"""`WIDTH` numbers, or the outcomes of comparing them. Exists only inside compiled code."""
Rows = NDArray[np.float32]
"""A C-ordered array with `WIDTH` columns, for `load` and `store`."""
Streams = NDArray[np.uint32]
"""4 x `WIDTH`: the state of each lane's random stream."""

Function = TypeVar("Function", bound=Callable[..., Any])

_REALS = ir.VectorType(ir.FloatType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_ROWS = types.Array(types.float32, 2, "C")
_STREAMS = types.Array(types.uint32, 2, "C")


class _Vector(types.Type):
    """The type of numbers or of flags in lanes."""


_LANES, _MASK = _Vector("Lanes"), _Vector("Mask")


@extending.register_model(_Vector)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        vector = _REALS if kind == _LANES else _FLAGS
        super().__init__(manager, kind, vector)  # type: ignore[no-untyped-call]


def inlined(function: Function) -> Function:
    """A small function on lanes, compiled into each of its callers."""
    return extending.register_jitable(forceinline=True)(function)


def compiled(function: Function) -> Function:
    """A function on lanes, to be called from a kernel."""
    return extending.register_jitable(error_model="numpy")(function)


def _widened(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """An argument as a vector: a plain number goes into every lane."""
    if not isinstance(kind, types.Number):
        return value
    number = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_REALS(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WORDS(0))


def _define_operator(symbol: Any, outcome: _Vector, emit: Callable[..., Any]) -> None:
    def typer(left: Any, right: Any) -> _Vector | None:
        return outcome if _LANES in (left, right) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_widened(context, builder, *pair) for pair in pairs))

    extending.type_callable(symbol)(lambda context: typer)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        extending.lower_builtin(symbol, *kinds)(lower)


for _symbols, _emit in (
    ((operator.add, operator.iadd), ir.IRBuilder.fadd),
    ((operator.sub, operator.isub), ir.IRBuilder.fsub),
    ((operator.mul, operator.imul), ir.IRBuilder.fmul),
    ((operator.truediv,), ir.IRBuilder.fdiv),
):
    for _symbol in _symbols:
        _define_operator(_symbol, _LANES, _emit)
_define_operator(operator.lt, _MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define_operator(operator.gt, _MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b))


def _instruction(outcome: Any, *kinds: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turn a function that emits LLVM into one that kernels call with arguments of these kinds.

    The emitter gets the builder, then the arguments; an array comes as a pointer to its first row.
    """

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def stub(*arguments: Any) -> Any:
            raise TypeError(f"{emit.__name__} works only in compiled code")

        def argument(context: Any, builder: Any, value: Any, given: Any, kind: Any) -> Any:
            if isinstance(kind, types.Array):
                data = context.make_array(given)(context, builder, value).data
                return builder.bitcast(data, (_REALS if kind == _ROWS else _WORDS).as_pointer())
            return _widened(context, builder, value, given) if kind == _LANES else value

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            triples = zip(values, signature.args, kinds, strict=True)
            made = emit(builder, *(argument(context, builder, *triple) for triple in triples))
            return context.get_dummy_value() if outcome == types.none else made

        def fits(given: Any, kind: Any) -> bool:
            number = kind == _LANES and isinstance(given, types.Number)
            return number or types.unliteral(given) == kind

        def typer(*given: Any) -> Any:
            return outcome if len(given) == len(kinds) and all(map(fits, given, kinds)) else None

        parameters = list(inspect.signature(emit).parameters.values())[1:]
        cast(Any, typer).pysig = inspect.Signature(parameters)
        stub.__name__, stub.__doc__ = emit.__name__, emit.__doc__
        extending.type_callable(stub)(lambda context: typer)
        extending.lower_builtin(stub, *[types.Any] * len(kinds))(lower)
        return stub

    return define


@_instruction(_LANES, _LANES)
def spread(builder: Any, number: Any) -> Any:
    """A number in every lane."""
    return number


@_instruction(_LANES, _ROWS, types.intp)
def load(builder: Any, rows: Any, row: Any) -> Any:
    """One row of an array. Bounds are not checked."""
    return builder.load(builder.gep(rows, [row]), align=4)


@_instruction(types.none, _ROWS, types.intp, _LANES)
def store(builder: Any, rows: Any, row: Any, value: Any) -> None:
    """Write one row of an array. Bounds are not checked."""
    builder.store(value, builder.gep(rows, [row]), align=4)


@_instruction(_LANES, _MASK, _LANES, _LANES)
def where(builder: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """Choose lane by lane."""
    return builder.select(condition, chosen, otherwise)


@_instruction(types.boolean, _MASK)
def everywhere(builder: Any, condition: Any) -> Any:
    """Whether a condition holds in every lane."""
    bits = ir.IntType(WIDTH)
    return builder.icmp_signed("==", builder.bitcast(condition, bits), bits(-1))


@_instruction(_LANES, _LANES)
def sqrt(builder: Any, x: Any) -> Any:
    """The square root."""
    kind, name = ir.FunctionType(_REALS, [_REALS]), f"llvm.sqrt.v{WIDTH}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [x])


@_instruction(_LANES, _LANES)
def power_of_two(builder: Any, n: Any) -> Any:
    """2ⁿ for whole n from −126 to 127."""
    biased = builder.add(builder.fptosi(n, _WORDS), _WORDS(127))
    return builder.bitcast(builder.shl(biased, _WORDS(23)), _REALS)


@_instruction(_LANES, _LANES)
def exponent(builder: Any, x: Any) -> Any:
    """The whole part of log₂ x, for positive x."""
    biased = builder.lshr(builder.bitcast(x, _WORDS), _WORDS(23))
    return builder.sitofp(builder.sub(biased, _WORDS(127)), _REALS)


@_instruction(_LANES, _STREAMS)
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
