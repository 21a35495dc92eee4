"""Eight doubles at a time, in LLVM's portable vectors, for loops that it cannot vectorise by itself.

Lanes add, subtract and multiply like floats, and `<=` gives an integer with a bit for each lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from hpwcore.kernels.compiler.pointers import CHECKED, intrinsic, place_of, pointer_type

WIDTH = 8
"""Lanes a vector."""
COUNTED, SPARE_BYTES = 64, 64
"""See `count_at_most`."""

_I32, _I64, _DOUBLE = ir.IntType(32), ir.IntType(64), ir.DoubleType()
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def _shuffle(builder: Any, left: Any, right: Any, places: Any) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_I32, len(places))(list(places)))


def _everywhere(builder: Any, vector: Any, value: Any) -> Any:
    one = builder.insert_element(vector(None), value, _I32(0))
    return _shuffle(builder, one, one, [0] * vector.count)


@intrinsic
def spread(typer: Any, value: Any) -> Any:
    """One number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _everywhere(builder, _VECTOR, arguments[0])

    return _LANES(types.float64), generate


@intrinsic
def gather(typer: Any, table: Any, width: Any, rows: Any, column: Any) -> Any:
    """One column of the rows `rows[0]`, `rows[2]`, ... of a table, which must have a spare number at its end.

    Columns are loaded two at a time, and the compiler shares the loads: that beats the gather instruction.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, width, rows, column = arguments
        even, couples = builder.and_(column, _I64(-2)), []
        for lane in *range(0, WIDTH, 2), *range(1, WIDTH, 2):
            row = builder.load(place_of(context, builder, rows, _I64(2 * lane)))
            start = builder.mul(builder.sext(row, _I64), width)
            if CHECKED:
                place_of(context, builder, table, builder.add(start, column))
            address = builder.gep(place_of(context, builder, table, start), [even])
            couples.append(builder.load(builder.bitcast(address, ir.VectorType(_DOUBLE, 2).as_pointer()), align=8))
        while len(couples) > 2:
            joined = range(2 * couples[0].type.count)
            couples = [_shuffle(builder, couples[k], couples[k + 1], joined) for k in range(0, len(couples), 2)]
        first, second = (
            _shuffle(builder, couples[0], couples[1], [lane % 2 * WIDTH + lane // 2 * 2 + odd for lane in range(WIDTH)])
            for odd in (0, 1)
        )
        return builder.select(builder.icmp_signed("==", column, even), first, second)

    return _LANES(pointer_type(types.float64), types.intp, pointer_type(types.int32), types.intp), generate


@intrinsic
def count_at_most(typer: Any, end: Any, count: Any, limit: Any) -> Any:
    """How many of the `count` int32s before the pointer `end` are at most `limit`, for a count from 1 to `COUNTED`.

    It takes no jump, where a binary search would wait for one load after another. It also loads, and ignores, up to
    `SPARE_BYTES` before those numbers, so that memory must be there.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        end, count, limit = arguments
        place_of(context, builder, end, builder.neg(count))
        width = SPARE_BYTES // 4
        last, words = place_of(context, builder, end, _I64(-1)), ir.VectorType(_I32, width)
        counts, limits = (_everywhere(builder, words, builder.trunc(number, _I32)) for number in (count, limit))
        farthest, hits = builder.and_(builder.add(count, _I64(width - 1)), _I64(-width)), _I64(0)
        for back in range(width, COUNTED + 1, width):
            start = builder.select(builder.icmp_signed("<", farthest, _I64(back)), farthest, _I64(back))
            address = builder.gep(last, [builder.sub(_I64(1), start)])
            numbers = builder.load(builder.bitcast(address, words.as_pointer()), align=4)
            are_counted = builder.icmp_signed("<=", words(list(range(back, back - width, -1))), counts)
            found = builder.and_(are_counted, builder.icmp_signed("<=", numbers, limits))
            bits = builder.zext(builder.bitcast(found, ir.IntType(width)), _I64)
            hits = builder.or_(builder.shl(hits, _I64(width)), bits)
        return builder.ctpop(hits)

    return types.int64(pointer_type(types.int32), types.int64, types.int64), generate


@intrinsic
def roots(typer: Any, lanes: Any) -> Any:
    """Square roots."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), arguments)

    return _LANES(_LANES), generate


@intrinsic
def greater(typer: Any, x: Any, y: Any) -> Any:
    """The larger of two numbers in each lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return _LANES(_LANES, _LANES), generate


def _at_most(builder: Any, x: Any, y: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered("<=", x, y), ir.IntType(WIDTH)), _I64)


def _define(symbol: Callable[..., Any], operate: Callable[..., Any], result: Any = _LANES) -> None:
    type_callable(symbol)(lambda context: lambda x, y: result if x == y == _LANES else None)
    lower_builtin(symbol, _LANES, _LANES)(lambda context, builder, signature, arguments: operate(builder, *arguments))


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.le, _at_most, types.int64)
