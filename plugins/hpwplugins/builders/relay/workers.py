"""Spreads the nodes over threads, feeds the kernel its buffers, and keeps the budgets of edges and memory.

A node's pairs read and write only the lists of its own vertices. So subtrees that share no item are independent
tasks, and the result cannot depend on who runs them.
"""

from typing import Any

import numpy as np

from hpwcore import Hierarchy, Ints, Longs, Precedent, Run, require_memory
from hpwcore.kernels import BufferPool, EdgeCounter, Heap
from hpwplugins.builders.relay import settling, store
from hpwplugins.builders.relay.choice import LOOKED_AT, Shortlist
from hpwplugins.builders.relay.gaps import Gaps, for_one_worker
from hpwplugins.builders.relay.policy import THOROUGH
from hpwplugins.builders.relay.problem import Problem
from hpwplugins.builders.relay.settling import Scratch
from hpwplugins.builders.relay.trial import Trail

_TRAIL = THOROUGH[1] + 1
_SLAB_BYTES_A_POINT, _LARGEST_SLAB = 512, 1 << 25
REMEDY = "Raise the stretch or max_hops, or use fewer points or dimensions."


def settle_all(hierarchy: Hierarchy, site: "Site", run: Run) -> None:
    """Settle every pair."""
    waves = [[nodes_between(*stretch) for stretch in hierarchy.schedule.stretches], *_waves(hierarchy)]
    finished: list[int] = []
    total = sum(map(len, waves))
    # One count of tasks runs through all the waves.
    each = run.child(gauge=lambda: (len(finished), total))
    for wave in waves:
        each.map(lambda task: finished.append(site.settle(task)), wave)


def nodes_between(begin: int, end: int) -> Ints:
    """A task of whole subtrees: their nodes, children first."""
    return np.arange(end - 1, begin - 1, -1, dtype=np.int32)


def _waves(hierarchy: Hierarchy) -> list[list[Ints]]:
    """The nodes above the small subtrees, as tasks. Those of a wave wait only for earlier waves."""
    waves: list[list[int]] = []
    finished: list[tuple[int, int]] = []
    for number in hierarchy.schedule.top[::-1].tolist():
        height = 0
        while finished and finished[-1][0] < hierarchy.after[number]:
            height = max(height, finished.pop()[1] + 1)
        finished.append((number, height))
        if height == len(waves):
            waves.append([])
        waves[height].append(number)
    return [list(np.array(wave, np.int32)[:, None]) for wave in waves]


class Site:
    """What the workers of one build share. The lists in `heads` last as long as the site does."""

    def __init__(self, problem: Problem, gaps: Gaps, precedent: Precedent, run: Run) -> None:
        self._problem, self._gaps, self._precedent, self._run = problem, gaps, precedent, run.serial(quiet=True)
        self._n = len(problem.up)
        self.heads = np.zeros((self._n, store.HEAD_WIDTH), np.int64)
        self._slabs: list[Longs] = []
        self._pool = BufferPool(lambda: (for_one_worker(gaps), _new_buffers()))
        self._edges = EdgeCounter(run, self._n)

    def settle(self, parents: Ints) -> int:
        """Settle the pairs between the children of each of these nodes. Returns how many links that made."""
        gaps, scratch = self._pool.borrow()
        cursor, done = scratch.cursor, False
        cursor[:] = 0
        while not done:
            self._run.check()
            scratch, before = self._with_room(scratch), cursor[settling.LINKED]
            done = settling.advance(self._problem, gaps, self.heads, self._precedent, parents, scratch, self._run.stop)
            self._edges.add(int(cursor[settling.LINKED] - before))
        made = int(cursor[settling.LINKED])
        self._pool.give_back((gaps, scratch))
        return made

    def _with_room(self, scratch: Scratch) -> Scratch:
        cursor, supply = scratch.cursor, scratch.supply
        if (needed := cursor[settling.STACKED] + 2 * self._problem.fanout) > len(scratch.stack):
            scratch = scratch._replace(stack=_grown(scratch.stack, needed))
        if (queued := cursor[settling.QUEUED]) == len(scratch.queue.keys):
            scratch = scratch._replace(queue=Heap(*(_grown(column, queued) for column in scratch.queue)))
        if cursor[settling.WANTED] >= supply[store.END] - supply[store.FREE]:
            slab = self._new_slab(2 * int(cursor[settling.WANTED]))
            supply[store.FREE], supply[store.END] = slab.ctypes.data, slab.ctypes.data + slab.nbytes
        return scratch

    def _new_slab(self, least: int) -> Longs:
        size = least + min(_SLAB_BYTES_A_POINT * self._n, _LARGEST_SLAB)
        # The finished tables will need room beside the slabs.
        require_memory(size + sum(slab.nbytes for slab in self._slabs) // 4, "More table entries", REMEDY)
        slab = np.empty(size // 8, np.int64)
        self._slabs.append(slab)
        return slab


def _new_buffers() -> Scratch:
    return Scratch(
        cursor=_longs(settling.CURSOR_SIZE),
        supply=_longs(store.SUPPLY_SIZE),
        stack=_longs(0),
        queue=Heap(_longs(0), _longs(0)),
        shortlist=Shortlist(_longs(LOOKED_AT + 1), np.empty(LOOKED_AT + 1), np.empty(LOOKED_AT + 1)),
        trail=Trail(_longs(3 * _TRAIL), np.empty(_TRAIL), _longs(1)),
    )


def _longs(count: int) -> Longs:
    return np.zeros(count, np.int64)


def _grown(buffer: Any, needed: int) -> Any:
    size = 2 * int(needed) + 1024
    require_memory(3 * size * buffer.itemsize, "The pairs that wait for a hop", REMEDY)
    larger = np.empty(size, buffer.dtype)
    larger[: len(buffer)] = buffer
    return larger
