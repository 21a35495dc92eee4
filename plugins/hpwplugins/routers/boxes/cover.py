"""Covers each interval of a table with boxes that together contain all of its items and no other item."""

from typing import NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Overlay, Run, require_memory
from hpwcore.kernels import inline, kernel, larger, outline, smaller, wide

_ENTRIES_A_TASK, _INTERVALS_A_TASK = 1 << 18, 1 << 10
_LOWER, _UPPER = 0, 1


class Cover(NamedTuple):
    """Each distinct interval, cut into pieces of consecutive labels. A piece's box is measured when it is wanted.

    Attributes:
        extents: A segment tree over the n labels: node k has the children 2k and 2k + 1, and label v is node n + v.
            It gives the lower and the upper end of each coordinate, then of the rank among copies, then of the label.
        keys: `first * n + last` of each interval, in increasing order.
        offsets: The pieces of interval k are `pieces[offsets[k]:offsets[k + 1]]`.
        pieces: (k, 2) first and last labels.
    """

    extents: Floats
    keys: Longs
    offsets: Longs
    pieces: Ints

    @property
    def addresses(self) -> Floats:
        """Each label's coordinates and its rank among their copies. No two are equal."""
        return self.extents[len(self.extents) // 2 :, _LOWER, :-1]

    def find(self, entries: Ints) -> tuple[Longs, Longs]:
        """Where the pieces of each entry start, and how many it has."""
        slots = self.keys.searchsorted(_keys(entries, len(self.addresses)))
        return self.offsets[slots], self.offsets[slots + 1] - self.offsets[slots]

    def boxes(self, entries: Ints) -> tuple[Floats, Ints]:
        """The (k, 2, d + 1) lower and upper corners of the entries' boxes, and the neighbour that each stands for."""
        starts, counts = self.find(entries)
        pieces = self.pieces[np.repeat(starts - counts.cumsum() + counts, counts) + np.arange(counts.sum())]
        boxes = np.empty((len(pieces), 2, self.extents.shape[2] - 1))
        _measure_each(self.extents, pieces, boxes)
        return boxes, np.repeat(entries[:, 0], counts)


def cover_entries(overlay: Overlay, run: Run) -> Cover:
    """Cut every interval into the fewest pieces whose boxes hold no outsider: one, on a k-d tree or a quadtree."""
    n, entries = len(overlay), overlay.tables.entries
    extents = run.call(_extents, overlay)
    found = run.map_slices(lambda part: _distinct(_keys(entries[part], n)), len(entries), _ENTRIES_A_TASK)
    keys = _distinct(np.concatenate([np.empty(0, np.int64), *found]))
    firsts, lasts = np.divmod(keys, n)
    offsets = np.zeros(len(keys) + 1, np.int64)

    def cut(part: slice) -> Ints:
        pieces = np.empty(((lasts[part] - firsts[part] + 1).sum(), 2), np.int32)
        box, counts = np.empty((2, extents.shape[2] - 1)), offsets[1:][part]
        _cut(extents, firsts[part], lasts[part], box, run.stop, counts, pieces)
        return pieces[: counts.sum()].copy()

    pieces = np.concatenate([np.empty((0, 2), np.int32), *run.map_slices(cut, len(keys), _INTERVALS_A_TASK)])
    return Cover(extents, keys, offsets.cumsum(), pieces)


def _keys(entries: Ints, n: int) -> Longs:
    return entries[:, 0].astype(np.int64) * n + entries[:, 1]


def _distinct(keys: Longs) -> Longs:
    # Several times faster than the hashing of np.unique.
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _extents(overlay: Overlay) -> Floats:
    coordinates = overlay.require_space("The boxes router").coordinates
    assert coordinates is not None
    n, d = coordinates.shape
    require_memory(32 * n * (d + 2), "The boxes", "Use the router heavy-path, which takes the same routes.")
    points, extents = coordinates[overlay.order], np.zeros((2 * n, 2, d + 2))
    extents[n:] = np.column_stack([points, _ranks(points), np.arange(n)])[:, np.newaxis]
    end = n
    while end > 1:
        begin = (end + 1) // 2
        left, right = extents[2 * begin : 2 * end : 2], extents[2 * begin + 1 : 2 * end : 2]
        extents[begin:end, _LOWER] = np.minimum(left[:, _LOWER], right[:, _LOWER])
        extents[begin:end, _UPPER] = np.maximum(left[:, _UPPER], right[:, _UPPER])
        end = begin
    return extents


def _ranks(points: Floats) -> Longs:
    """For each point, how many copies of it come before it."""
    order, places = np.lexsort(points.T), np.arange(len(points))
    is_first = np.r_[True, (points[order[1:]] != points[order[:-1]]).any(axis=1)]
    ranks = np.empty(len(points), np.int64)
    ranks[order] = places - np.maximum.accumulate(places * is_first)
    return ranks


@inline
def _include(extents: Floats, node: int, box: Floats) -> None:
    for axis in range(box.shape[1]):
        box[_LOWER, axis] = smaller(box[_LOWER, axis], extents[node, _LOWER, axis])
        box[_UPPER, axis] = larger(box[_UPPER, axis], extents[node, _UPPER, axis])


@outline
def _measure(extents: Floats, first: int, last: int, box: Floats) -> None:
    """Make `box` the smallest around these labels."""
    for axis in range(box.shape[1]):
        box[_LOWER, axis], box[_UPPER, axis] = np.inf, -np.inf
    begin, end = len(extents) // 2 + first, len(extents) // 2 + last + 1
    while begin < end:
        if begin & 1:
            _include(extents, begin, box)
        if end & 1:
            _include(extents, end - 1, box)
        begin, end = (begin + 1) >> 1, end >> 1


@kernel
def _measure_each(extents: Floats, pieces: Ints, boxes: Floats) -> None:
    for k in range(len(pieces)):
        _measure(extents, wide(pieces[k, 0]), wide(pieces[k, 1]), boxes[k])


@inline
def _meets(extents: Floats, node: int, box: Floats) -> bool:
    for axis in range(box.shape[1]):
        if extents[node, _LOWER, axis] > box[_UPPER, axis] or extents[node, _UPPER, axis] < box[_LOWER, axis]:
            return False
    return True


@inline
def _holds_outsider(extents: Floats, box: Floats, first: int, last: int) -> bool:
    """Whether the box holds the address of a label outside `[first, last]`."""
    node, label = 1, box.shape[1]
    while node:
        has_outsider = extents[node, _LOWER, label] < first or extents[node, _UPPER, label] > last
        if has_outsider and _meets(extents, node, box):
            if node >= len(extents) // 2:
                return True
            node *= 2
        else:
            while node & 1:
                node >>= 1
            node += node > 0
    return False


@kernel
def _cut(extents: Floats, firsts: Longs, lasts: Longs, box: Floats, stop: Flags, counts: Longs, pieces: Ints) -> None:
    filled = 0
    for k in range(len(firsts)):
        first, last = firsts[k], lasts[k]
        start = first
        while start <= last and not stop[0]:
            # One label's box holds no other, and a box only grows with its piece: so gallop, then bisect.
            good, bad, trial = start, last + 1, last if start == first else start + 1
            while bad - good > 1:
                _measure(extents, start, trial, box)
                if _holds_outsider(extents, box, first, last):
                    bad = trial
                else:
                    good = trial
                trial = min((good + bad) // 2, 2 * good - start + 1)
            pieces[filled, 0], pieces[filled, 1] = start, good
            filled, start = filled + 1, good + 1
            counts[k] += 1
