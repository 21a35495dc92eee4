"""Drives the walk: its tasks, its growing buffers, and the edge budget.

Small subtrees are independent tasks. The nodes above them must be settled children first, but that takes
only the few pairs that hold their representatives. All their other pairs are then shared out freely.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.budget import over_budget
from hpwcore._util.execution import Run
from hpwcore._util.sharing import BufferPool, EdgeCounter
from hpwcore.kernels.pairs import walk
from hpwcore.kernels.trees.shapes import find_parents
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.pairs import Pairs

_NOTHING = np.empty(0, np.int32)
_LARGEST_CHUNK = 1 << 22
_FEWEST_SHARES, _SHARES, _POINTS_A_SHARE = 32, 256, 1024
_SAMPLES, _FIRST_SAMPLES = 16, slice(2, None, 5)
# An estimate must pass the budget by this factor; nearer cases are left to the count itself.
_HOPELESS = 1.25


def find_pairs(test: Any, hierarchy: Hierarchy, run: Run, *, estimate: bool = True, rough: Any = None) -> Pairs:
    """The pairs that `test` accepts, which cover every two items once.

    With `estimate`, a sample is tested first, before any node is settled, to refuse a hopeless build early.
    Where `test` is dear, give a cheaper `rough` one for that sample. It must accept all that `test` accepts.
    """
    n = len(hierarchy.order)
    if n == 1:
        return Pairs((), is_partition=True)
    binary = len(hierarchy) == 2 * n - 1
    fanout = 2 if binary else int(np.bincount(find_parents(hierarchy.after)[1:]).max())
    shape = walk.Shape(hierarchy.first, hierarchy.after, fanout)
    if estimate and run.max_edges is not None and n * (n - 1) // 2 > run.max_edges:
        edges = _estimate_edges(test if rough is None else rough, hierarchy, shape, run.max_edges, run)
        if edges > _HOPELESS * run.max_edges:
            raise over_budget(run.max_edges, n, edges)
    walkers, top = _Walkers(test, shape, run, n), _Walkers(test, shape, run, n, chunk=1 << 16)
    hierarchy.schedule.children_first(walkers.decompose, run, lambda nodes: top.decompose(nodes, walk.SPINE))
    count = min(_SHARES, _FEWEST_SHARES + n // _POINTS_A_SHARE)
    shares = [share for chunk in top.chunks() for share in np.array_split(chunk, min(count, len(chunk)))]
    run.map(lambda share: walkers.decompose(_NOTHING, seeds=share), shares)
    return Pairs(tuple(walkers.chunks()), is_partition=True)


def _estimate_edges(test: Any, hierarchy: Hierarchy, shape: walk.Shape, budget: int, run: Run) -> float:
    """Each pair is shared equally among the points of its lower side; a few points' shares are averaged."""
    n = len(hierarchy.order)

    def share(label: int) -> float:
        walkers, leaf = _Walkers(test, shape, run, n, chunk=1 << 12), hierarchy.leaf(label)
        walkers.decompose(_ancestors(hierarchy, leaf), walk.SAMPLE, leaf)
        sides = np.concatenate([_NOTHING, *(chunk[:, 0] for chunk in walkers.chunks())])
        return float((1 / (hierarchy.last[sides] - hierarchy.first[sides] + 1)).sum())

    labels = [(2 * k + 1) * n // (2 * _SAMPLES) for k in range(_SAMPLES)]
    # Most builds are far within the budget, which the first few show.
    if (edges := n * run.call(lambda: max(map(share, labels[_FIRST_SAMPLES])))) < budget / 4:
        return edges
    shares = sorted(run.map(share, labels))
    # The largest is left out, so that one busy vertex among the samples cannot condemn a sparse network.
    return n * sum(shares[:-1]) / _SAMPLES


def _ancestors(hierarchy: Hierarchy, leaf: int) -> Ints:
    top = hierarchy.schedule.top
    begin = next(begin for begin, end in hierarchy.schedule.ranges if begin <= leaf < end)
    candidates = np.concatenate([top[top < leaf], np.arange(begin, leaf, dtype=np.int32)])
    ancestors: Ints = candidates[hierarchy.after[candidates] > leaf]
    return ancestors


class _Walkers:
    """What the tasks share. A task borrows a set of buffers, and leaves its pairs in it."""

    def __init__(self, test: Any, shape: walk.Shape, run: Run, n: int, chunk: int | None = None) -> None:
        self._test, self._shape, self._run = test, shape, run
        first_chunk = chunk or min(max(16 * n, 2 * walk.BATCH), _LARGEST_CHUNK)
        self._pool = BufferPool(lambda: _new_buffers(first_chunk))
        self._full: list[Ints] = []
        self._edges = EdgeCounter(run, n)

    def decompose(self, nodes: Ints, mode: int = walk.EVERY, leaf: int = -1, seeds: Ints = _NOTHING) -> None:
        """Decompose the pairs in `seeds`, and the children of each of `nodes`."""
        buffers = self._pool.borrow()
        cursor = buffers.cursor
        cursor[walk.OPENED] = cursor[walk.HEIGHT] = 0
        buffers = self._with_room(buffers, len(seeds))
        buffers.stack[: len(seeds)] = seeds.reshape(-1, 2)
        cursor[walk.HEIGHT] = len(seeds)
        done = False
        while not done:
            self._run.check()
            buffers = self._with_room(buffers)
            before = cursor[walk.EMITTED]
            done = walk.advance(self._test, self._shape, nodes, mode, leaf, buffers)
            self._edges.add(int(cursor[walk.EMITTED] - before))
        self._pool.give_back(buffers)

    def chunks(self) -> Iterator[Ints]:
        """All pairs found, once the tasks have ended."""
        yield from self._full
        for buffers in self._pool.drain():
            if buffers.cursor[walk.EMITTED]:
                yield buffers.out[: buffers.cursor[walk.EMITTED]]

    def _with_room(self, buffers: walk.WalkBuffers, seeds: int = 0) -> walk.WalkBuffers:
        height, emitted = buffers.cursor[walk.HEIGHT], buffers.cursor[walk.EMITTED]
        needed = height + seeds + (walk.batch_size(self._shape) + 1) * self._shape.fanout
        if needed > len(buffers.stack):
            stack = np.empty((2 * needed + 4096, 2), np.int32)
            stack[:height] = buffers.stack[:height]
            buffers = buffers._replace(stack=stack)
        if emitted + walk.BATCH > len(buffers.out):
            self._full.append(buffers.out[:emitted])
            buffers.cursor[walk.EMITTED] = 0
            buffers = buffers._replace(out=np.empty((min(2 * len(buffers.out), _LARGEST_CHUNK), 2), np.int32))
        return buffers


def _new_buffers(chunk: int) -> walk.WalkBuffers:
    stack, out = (np.empty((size, 2), np.int32) for size in (0, chunk))
    batch = np.zeros((walk.BATCH, 2), np.int32)
    return walk.WalkBuffers(np.zeros(4, np.int64), stack, batch, np.empty(walk.BATCH + 1, np.int32), out)
