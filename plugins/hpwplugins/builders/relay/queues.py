"""Where pairs wait for their turn: the near ones first, in rounds of about equal distance.

A heap takes the pairs of a round by their sources, an order on which saved networks rely. `Piles` takes the latest
first, which gives as few edges and is faster.
"""

from typing import Any, NamedTuple

import numpy as np

from hpwcore import Ints, Longs
from hpwcore.kernels import (
    Heap,
    generic,
    implements,
    inline,
    pack,
    pointer,
    pop,
    prefetch,
    push,
    record,
    select,
    unpack,
    wide,
)
from hpwplugins.builders.relay.gaps import FlatGaps, Gaps
from hpwplugins.builders.relay.problem import FIRST, Problem, node
from hpwplugins.builders.relay.store import HEAD_WIDTH

# Of a double's 52 bits after the point, three are kept: eight rounds to each doubling of the distance.
_DROPPED_BITS = 49
_ROUNDS = 1 << (63 - _DROPPED_BITS)
_NEAREST, _FREED = range(2)


class Piles(NamedTuple):
    """A pile of pairs for each round. A place of -1 stands for none.

    Attributes:
        keys: For each place in `items`, the place below it in its pile. Freed places form one more pile.
        tops: For each round, the top of its pile.
        marks: The nearest round that may have a pair, and the top of the freed places.
    """

    keys: Longs
    items: Longs
    tops: Ints
    marks: Longs


Queue = Heap | Piles


def new_queue(gaps: Gaps) -> Queue:
    """An empty queue without room. To make room, lengthen its `keys` and `items`."""
    keys, items = np.zeros(0, np.int64), np.zeros(0, np.int64)
    if isinstance(gaps, FlatGaps):
        return Piles(keys, items, np.full(_ROUNDS, -1, np.int32), np.array([0, -1], np.int64))
    return Heap(keys, items)


@generic
def enqueue(queue: Any, size: int, farness: float, source: int, pair: int) -> None:
    """Add a pair to a queue that holds `size` pairs, and has room for one more."""
    push(queue, size, pack(_round_of(farness), source), pair)


@generic
def front(queue: Any) -> int:
    """The pair whose turn it is. The queue must not be empty."""
    return int(queue.items[0])


@generic
def dequeue(queue: Any, size: int) -> None:
    """Remove the pair that `front` has just returned."""
    pop(queue, size)


@generic
def fetch_ahead(queue: Any, problem: Problem, gaps: Gaps, heads: Longs) -> None:
    """After `front`, start to load into the cache what the next pairs need, if the queue can tell which they are."""


@inline
def _round_of(farness: float) -> int:
    # The bits of a double that is not negative sort as its values do.
    return int(np.float64(farness).view(np.int64)) >> _DROPPED_BITS


@implements(enqueue, Piles)
def _put_on_top(queue: Piles, size: int, farness: float, source: int, pair: int) -> None:
    number, marks, below = _round_of(farness), pointer(queue.marks, 0), pointer(queue.keys, 0)
    # If no place has been freed, the first `size` places are the ones in use.
    place = select(marks[_FREED] < 0, size, marks[_FREED])
    marks[_FREED] = select(marks[_FREED] < 0, -1, below[place])
    top = pointer(queue.tops, number)
    below[place], pointer(queue.items, 0)[place], top[0] = top[0], pair, place
    marks[_NEAREST] = select(size == 0, number, min(marks[_NEAREST], number))


@implements(front, Piles)
def _top(queue: Piles) -> int:
    marks, tops = pointer(queue.marks, 0), pointer(queue.tops, 0)
    while tops[marks[_NEAREST]] < 0:
        marks[_NEAREST] += 1
    return int(pointer(queue.items, 0)[tops[marks[_NEAREST]]])


@implements(dequeue, Piles)
def _take_top(queue: Piles, size: int) -> None:
    marks, below = pointer(queue.marks, 0), pointer(queue.keys, 0)
    top = pointer(queue.tops, marks[_NEAREST])
    place = wide(top[0])
    top[0], below[place], marks[_FREED] = below[place], marks[_FREED], place


@implements(fetch_ahead, Piles)
def _fetch_below(queue: Piles, problem: Problem, gaps: FlatGaps, heads: Longs) -> None:
    # Past the end of the pile it reads place 0, which holds some pair.
    below, items = pointer(queue.keys, 0), pointer(queue.items, 0)
    second = max(below[pointer(queue.tops, 0)[pointer(queue.marks, 0)[_NEAREST]]], 0)
    for side in unpack(items[second]):
        prefetch(pointer(heads, HEAD_WIDTH * node(problem, side)[FIRST]))
    for side in unpack(items[max(below[second], 0)]):
        prefetch(node(problem, side))
        prefetch(pointer(problem.climb, side))
        prefetch(record(gaps.clusters, side))
        prefetch(record(gaps.clusters, side + 1))
