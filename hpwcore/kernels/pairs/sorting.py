"""Sorts the many short runs of numbers that become table rows: a bitonic network over vectors of 32-bit keys."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from hpwcore.kernels.compiler.intrinsics import Pointer, intrinsic, pointer
from hpwcore.kernels.compiler.jit import inline
from hpwcore.kernels.compiler.pointers import CHECKED

LANES = 16
"""Keys a vector."""

_I32 = ir.IntType(32)
_VECTOR = ir.VectorType(_I32, LANES)
_KEYS = types.CPointer(types.int32)
# A step compares lane i with lane i ^ step. The first of each merge mirrors its two sorted halves.
_SORT_STEPS = 1, 3, 1, 7, 2, 1, 15, 4, 2, 1
_MERGE_STEPS = 8, 4, 2, 1


@inline
def sort_into(keys: Pointer[int], count: int, out: Pointer[int]) -> None:
    """Write `count` keys to `out` in order. It reads and writes up to LANES places past them."""
    if CHECKED:
        # The vectors take bare addresses, so try the last place that they will touch.
        last = max(count - 1, 0) | (LANES - 1)
        out[last] = keys[last]
    _sort_vector(keys, count, out)
    for start in range(LANES, count, LANES):
        _sort_vector(pointer(keys, start), count - start, pointer(out, start))
    # Vectors past the end would hold the largest keys and never move, so they are left out.
    half = LANES
    while half < count:
        step, mirrored = half, True
        while step >= LANES:
            for high in range(step, count, LANES):
                if high & step:
                    low = high ^ (2 * step - LANES if mirrored else step)
                    _exchange(pointer(out, low), pointer(out, high), mirrored)
            step, mirrored = step >> 1, False
        for start in range(0, count, LANES):
            _merge_vector(pointer(out, start))
        half *= 2


@intrinsic
def _sort_vector(typer: Any, keys: Any, count: Any, out: Any) -> Any:
    """Sort one vector into `out`, with the largest key in the lanes from `count` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        keys, count, out = arguments
        counts = _shuffle(builder, builder.insert_element(_VECTOR(None), count, _I32(0)), lambda lane: 0)
        used = builder.icmp_signed("<", _VECTOR(list(range(LANES))), counts)
        padded = builder.select(used, _load(builder, keys), _VECTOR([2**31 - 1] * LANES))
        _store(builder, _compare_lanes(builder, padded, _SORT_STEPS), out)

    return types.void(_KEYS, types.int32, _KEYS), generate


@intrinsic
def _merge_vector(typer: Any, keys: Any) -> Any:
    """Sort a bitonic vector in place."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        _store(builder, _compare_lanes(builder, _load(builder, *arguments), _MERGE_STEPS), *arguments)

    return types.void(_KEYS), generate


@intrinsic
def _exchange(typer: Any, low: Any, high: Any, mirrored: Any) -> Any:
    """Leave the smaller key of each lane in `low`, and the larger in `high`, which is reversed if `mirrored`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        low, high, mirrored = arguments
        upper = _load(builder, high)
        upper = builder.select(mirrored, _shuffle(builder, upper, lambda lane: LANES - 1 - lane), upper)
        smaller, larger = _ordered(builder, _load(builder, low), upper)
        _store(builder, smaller, low)
        _store(builder, larger, high)

    return types.void(_KEYS, _KEYS, types.boolean), generate


def _compare_lanes(builder: Any, vector: Any, steps: tuple[int, ...]) -> Any:
    for step in steps:
        smaller, larger = _ordered(builder, vector, _shuffle(builder, vector, step.__xor__))
        places = [lane + LANES * (lane > lane ^ step) for lane in range(LANES)]
        vector = builder.shuffle_vector(smaller, larger, _VECTOR(places))
    return vector


def _ordered(builder: Any, x: Any, y: Any) -> tuple[Any, Any]:
    kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
    least, most = (
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}i32") for name in ("smin", "smax")
    )
    return builder.call(least, [x, y]), builder.call(most, [x, y])


def _shuffle(builder: Any, vector: Any, source: Callable[[int], int]) -> Any:
    return builder.shuffle_vector(vector, vector, _VECTOR(list(map(source, range(LANES)))))


def _load(builder: Any, address: Any) -> Any:
    return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=4)


def _store(builder: Any, vector: Any, address: Any) -> None:
    builder.store(vector, builder.bitcast(address, _VECTOR.as_pointer()), align=4)
