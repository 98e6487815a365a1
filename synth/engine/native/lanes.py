"""Eight numbers as one value, with the usual operators.

numba vectorises only plain loops, and never the scatter into the grid. LLVM maps these vectors
to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from synth.engine.layout import LANES

_INDEX = ir.IntType(32)
_INTEGERS = ir.VectorType(_INDEX, LANES)
_WORDS = ir.VectorType(ir.IntType(64), LANES)
_REST_BITS = 22
_FUSED = ("contract",)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, number: Any) -> None:
        self.element, self.vector = element, ir.VectorType(number, LANES)
        super().__init__(f"Lanes({element})")


register_model(_LanesType)(lambda dmm, kind: models.PrimitiveModel(dmm, kind, kind.vector))
_SINGLE = _LanesType(types.float32, ir.FloatType())
_DOUBLE = _LanesType(types.float64, ir.DoubleType())
_WHOLE = _LanesType(types.uint32, _INDEX)  # only to be stored
_OF_ELEMENT = {kind.element: kind for kind in (_SINGLE, _DOUBLE, _WHOLE)}


def _shuffled(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(picks))(picks))


def _spread(context: Any, builder: Any, kind: Any, given: Any, value: Any) -> Any:
    if isinstance(given, _LanesType):
        return value
    number = context.cast(builder, value, given, kind.element)
    one = builder.insert_element(kind.vector(None), number, _INDEX(0))
    return _shuffled(builder, one, one, [0] * LANES)


def _lanewise(emit: Callable[..., Any], *given: Any, result: Any = None) -> Any:
    """An intrinsic whose plain numbers stand for eight of the same."""
    kind = next((each for each in given if isinstance(each, _LanesType)), _SINGLE)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_spread(context, builder, kind, *pair) for pair in pairs))

    return (result or kind)(*given), generate


def _declare_operator(symbol: Any, instruction: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, right, flags=_FUSED)

    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, given: Any, _keywords: Any) -> Any:
            has_lanes = any(isinstance(each, _LanesType) for each in given)
            return _lanewise(emit, *given)[0] if has_lanes else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _lanewise(emit, *signature.args)[1](context, builder, signature, values)

    infer_global(symbol)(Typing)
    for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(symbol, *pair)(lower)


for _name, _llvm in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _declare_operator(getattr(operator, _name), _llvm)
    _declare_operator(getattr(operator, f"i{_name}"), _llvm)


def _cells(context: Any, builder: Any, row: Any, value: Any, start: Any) -> Any:
    array = context.make_array(row)(context, builder, value)
    if context.enable_boundscheck:
        for index in start, builder.add(start, start.type(LANES - 1)):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    vector = ir.VectorType(context.get_data_type(row.dtype), LANES)
    return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())


def _load(_typing: Any, row: Any, start: Any) -> Any:
    """`start` counts through all dimensions of the array."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_cells(context, builder, row, *values), align=4)

    return _OF_ELEMENT[row.dtype](row, types.intp), generate


def _store(_typing: Any, row: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        stored = _spread(context, builder, _OF_ELEMENT[row.dtype], lanes, values[2])
        builder.store(stored, _cells(context, builder, row, *values[:2]), align=4)
        return context.get_dummy_value()

    return types.void(row, types.intp, lanes), generate


def _called(name: str) -> Callable[..., Any]:
    def emit(builder: Any, lanes: Any) -> Any:
        full = f"llvm.{name}.v{LANES}{lanes.type.element.intrinsic_name}"
        kind = ir.FunctionType(lanes.type, [lanes.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full), [lanes])

    return emit


def _unary(emit: Callable[..., Any], result: Any = None) -> Any:
    return intrinsic(lambda _typing, lanes: _lanewise(emit, lanes, result=result))


def _choice(comparison: str) -> Any:
    """The second where the first is not a number."""

    def emit(builder: Any, first: Any, second: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)

    return intrinsic(lambda _typing, first, second: _lanewise(emit, first, second))


def _where_negative(_typing: Any, test: Any, then: Any, otherwise: Any) -> Any:
    def emit(builder: Any, tested: Any, *choices: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", tested, tested.type(None)), *choices)

    return _lanewise(emit, test, then, otherwise)


def _total(builder: Any, lanes: Any) -> Any:
    for half in 4, 2, 1:
        other = _shuffled(builder, lanes, lanes, [lane ^ half for lane in range(LANES)])
        lanes = builder.fadd(lanes, other)
    return builder.fpext(builder.extract_element(lanes, _INDEX(0)), ir.DoubleType())


def _any(builder: Any, truths: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(truths, ir.IntType(8)), ir.IntType(8)(0))


def _any_set(builder: Any, lanes: Any) -> Any:
    return _any(builder, builder.fcmp_unordered("!=", lanes, lanes.type(None)))


def _any_above(_typing: Any, lanes: Any, limit: Any) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return _any(builder, builder.fcmp_unordered(">", left, right))

    return _lanewise(emit, lanes, limit, result=types.boolean)


def _on_bits(emit: Callable[..., Any]) -> Any:
    def on_floats(builder: Any, lanes: Any) -> Any:
        return builder.bitcast(emit(builder, builder.bitcast(lanes, _INTEGERS)), lanes.type)

    return _unary(on_floats)


def _all(number: int) -> Any:
    return _INTEGERS([number] * LANES)


def _exponent(builder: Any, lanes: Any) -> Any:
    biased = builder.lshr(builder.bitcast(lanes, _INTEGERS), _all(23))
    return builder.sitofp(builder.sub(biased, _all(127)), lanes.type)


def _power_of_two(builder: Any, whole: Any) -> Any:
    biased = builder.add(builder.fptosi(whole, _INTEGERS), _all(127))
    return builder.bitcast(builder.shl(biased, _all(23)), whole.type)


def _cell_and_rest(_typing: Any, places: Any, unit: Any) -> Any:
    """Splits float64 places from 0 to 1,023 on a grid whose cells hold eight numbers each.

    Gives where the nearest cell starts, and the distance from it times `unit`.
    """
    result = types.Tuple((_WHOLE, _SINGLE))

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        # The low word of this sum is the place in fixed point, which spares three conversions.
        offset = _DOUBLE.vector([1.5 * 2.0 ** (52 - _REST_BITS)] * LANES)
        words = builder.bitcast(builder.fadd(values[0], offset, flags=_FUSED), _WORDS)
        fixed = builder.trunc(words, _INTEGERS)
        cell = builder.lshr(builder.add(fixed, _all(1 << _REST_BITS - 1)), _all(_REST_BITS))
        rest = builder.sitofp(builder.shl(fixed, _all(32 - _REST_BITS)), _SINGLE.vector)
        scale = builder.fmul(values[1], values[1].type(2.0**-32))
        rest = builder.fmul(rest, _spread(context, builder, _SINGLE, unit, scale))
        return context.make_tuple(builder, result, [builder.mul(cell, _all(LANES)), rest])

    return result(places, unit), generate


def _transposed(_typing: Any, rows: Any) -> Any:
    """Of eight lanes of eight."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        lanes = cgutils.unpack_tuple(builder, values[0])
        for order, picks, step in (
            ((0, 2, 4, 6), [0, 8, 1, 9, 4, 12, 5, 13], 2),
            ((0, 1, 4, 5), [0, 1, 8, 9, 4, 5, 12, 13], 2),
            ((0, 1, 2, 3), [0, 1, 2, 3, 8, 9, 10, 11], 4),
        ):
            apart = min(set(range(LANES)) - set(order))
            lanes = [
                _shuffled(builder, lanes[n], lanes[n + apart], [pick + up for pick in picks])
                for n in order
                for up in (0, step)
            ]
        return context.make_tuple(builder, rows, lanes[::2] + lanes[1::2])

    return rows(rows), generate


load, store = intrinsic(_load), intrinsic(_store)
spread = _unary(lambda _builder, lanes: lanes)
counting = _unary(lambda builder, first: builder.fadd(first, first.type([*map(float, range(8))])))
narrow = _unary(lambda builder, lanes: builder.fptrunc(lanes, _SINGLE.vector), _SINGLE)
widen = _unary(lambda builder, lanes: builder.fpext(lanes, _DOUBLE.vector), _DOUBLE)
rint, root, absolute = (_unary(_called(name)) for name in ("rint", "sqrt", "fabs"))
lesser, greater, where_negative = _choice("<"), _choice(">"), intrinsic(_where_negative)
total, any_set = _unary(_total, types.float64), _unary(_any_set, types.boolean)
any_above = intrinsic(_any_above)
exponent, power_of_two = _unary(_exponent), _unary(_power_of_two)
mantissa = _on_bits(lambda at, bits: at.or_(at.and_(bits, _all(0x7FFFFF)), _all(0x3F800000)))
# Halving the exponent's bits gives 1 over the root, within 4%.
rough_inverse_root = _on_bits(lambda at, bits: at.sub(_all(0x5F376000), at.lshr(bits, _all(1))))
cell_and_rest, transposed = intrinsic(_cell_and_rest), intrinsic(_transposed)
