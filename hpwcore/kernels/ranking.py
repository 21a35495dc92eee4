"""Sorts the many short runs of distinct numbers that become table rows."""

from typing import NamedTuple

import numpy as np

from hpwcore.arrays import Ints
from hpwcore.kernels.intrinsics import LANES, Pointer, pointer, rank_lanes
from hpwcore.kernels.jit import inline, outline

# Up to this many keys, counting the smaller ones with vector instructions beats a radix sort.
_RANKED = 384
_DIGIT = 8
_DIGITS = 1 << _DIGIT


class Ranker(NamedTuple):
    """Buffers for `rank`, which leaves its answer in `ranks`."""

    ranks: Ints
    buckets: Ints


def make_ranker(longest: int) -> Ranker:
    """Buffers for runs of up to `longest` keys."""
    return Ranker(np.empty(longest + LANES, np.int32), np.empty(_DIGITS, np.int32))


@inline
def rank(keys: Pointer[int], count: int, ranker: Ranker) -> None:
    """Find each key's place in increasing order. It may rearrange the keys, and reads up to LANES past them."""
    if count > _RANKED:
        _radix_sort(keys, count, pointer(ranker.ranks, 0), pointer(ranker.buckets, 0))
    else:
        for start in range(0, count, LANES):
            rank_lanes(keys, count, start, pointer(ranker.ranks, 0))


@outline
def _radix_sort(keys: Pointer[int], count: int, ranks: Pointer[int], buckets: Pointer[int]) -> None:
    """Sort the keys, with `ranks` as the spare buffer until the end."""
    least = greatest = keys[0]
    for k in range(count):
        least, greatest = min(least, keys[k]), max(greatest, keys[k])
    shift, source, target = 0, keys, ranks
    while (greatest - least) >> shift:
        for digit in range(_DIGITS):
            buckets[digit] = 0
        for k in range(count):
            buckets[(source[k] - least) >> shift & _DIGITS - 1] += 1
        total = 0
        for digit in range(_DIGITS):
            buckets[digit], total = total, total + buckets[digit]
        for k in range(count):
            digit = (source[k] - least) >> shift & _DIGITS - 1
            target[buckets[digit]] = source[k]
            buckets[digit] += 1
        source, target, shift = target, source, shift + _DIGIT
    for k in range(count):
        keys[k], ranks[k] = source[k], k
