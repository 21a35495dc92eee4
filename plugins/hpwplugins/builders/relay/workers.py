"""Spreads the tasks over threads, feeds the kernel its buffers, and keeps the budgets of edges and memory.

A task reads and writes only the lists of its own vertices. So tasks that share no item are independent, and the
result cannot depend on who runs them.
"""

import math
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np

from hpwcore import Longs, Precedent, Run, require_memory
from hpwcore.kernels import SPARE_BYTES, BufferPool, EdgeCounter, pack
from hpwplugins.builders.relay import rounds, store
from hpwplugins.builders.relay.choice import LOOKED_AT, Shortlist
from hpwplugins.builders.relay.gaps import Gaps, for_one_worker
from hpwplugins.builders.relay.problem import AFTER, Problem
from hpwplugins.builders.relay.queues import new_queue
from hpwplugins.builders.relay.rounds import RelayBuffers
from hpwplugins.builders.relay.tasks import Couple, Task
from hpwplugins.builders.relay.trial import new_trail
from hpwplugins.builders.relay.tuning import Tuning

_SLAB_BYTES_A_POINT, _LARGEST_SLAB = 512, 1 << 25
_AT_LEAST_LEFT = 1.05
REMEDY = "Raise the stretch or max_hops, or use fewer points or dimensions."


def join_all(waves: Iterable[list[Task]], workers: "Workers", expected: float, run: Run) -> None:
    """Give every two items an entry. Progress is the count of entries, out of about `expected`."""

    def gauge() -> tuple[int, int]:
        # An estimate that proves too low gives way, so that the stage is never called done too soon.
        return workers.entries, math.ceil(max(expected, _AT_LEAST_LEFT * workers.entries, 1))

    counting = run.child(gauge=gauge)
    for wave in waves:
        counting.map(lambda task: workers.join_children(task, counting), wave)
    run.report(workers.entries, max(workers.entries, 1))


class Workers:
    """What the workers of one build share. The lists in `heads` last as long as this object does."""

    def __init__(self, problem: Problem, gaps: Gaps, precedent: Precedent, run: Run) -> None:
        self._problem, self._precedent = problem, precedent
        self._n = len(problem.up)
        self.heads = np.zeros((self._n, store.HEAD_WIDTH), np.int64)
        self._slabs: list[Longs] = []
        self._pool = BufferPool(lambda: (for_one_worker(gaps), _new_buffers(problem.tuning, gaps)))
        self._edges = EdgeCounter(run, self._n)
        self.entries, self._lock = 0, threading.Lock()

    def join_children(self, task: Task, run: Run) -> int:
        """Make the entries of a task. Returns how many links that made."""
        gaps, buffers = self._pool.borrow()
        cursor, done, links = buffers.cursor, False, 0
        cursor[:] = 0
        if task.couples is not None:
            buffers = self._begin_part(task, task.couples, buffers)
        while not done:
            run.check()
            buffers = self._with_room(buffers)
            cursor[rounds.LINKED] = cursor[rounds.ENTERED] = 0
            done = rounds.advance(self._problem, gaps, self.heads, self._precedent, task.parents, buffers, run.stop)
            links += int(cursor[rounds.LINKED])
            self._edges.add(int(cursor[rounds.LINKED]))
            with self._lock:
                self.entries += int(cursor[rounds.ENTERED])
        self._pool.give_back((gaps, buffers))
        return links

    def release_buffers(self) -> None:
        """Let go of the gaps and the buffers once the last task has ended, to make room for the tables."""
        del self._pool

    def _begin_part(self, task: Task, couples: list[Couple], buffers: RelayBuffers) -> RelayBuffers:
        """Set the buffers as if the task had paused, with its node open and its pairs on the stack."""
        cursor, parent = buffers.cursor, task.parents[0]
        pairs = [pack(*pair) for a, b in couples for pair in ((a, b), (b, a))]
        cursor[[rounds.IS_PART, rounds.OPENED, rounds.STACKED]] = True, 1, len(pairs)
        cursor[[rounds.BLOCK, rounds.OTHER_BLOCK]] = task.blocks or 0
        # Only the last part has a sibling left, whose link up is still to be made.
        cursor[rounds.SIBLING] = self._problem.nodes[parent if task.blocks else parent + 1, AFTER]
        return buffers._replace(stack=np.array(pairs, np.int64))

    def _with_room(self, buffers: RelayBuffers) -> RelayBuffers:
        cursor, supply = buffers.cursor, buffers.supply
        if (needed := cursor[rounds.STACKED] + 2 * self._problem.fanout) > len(buffers.stack):
            buffers = buffers._replace(stack=_grown(buffers.stack, needed))
        if (queued := cursor[rounds.QUEUED]) == len(buffers.queue.keys):
            keys, items = _grown(buffers.queue.keys, queued), _grown(buffers.queue.items, queued)
            buffers = buffers._replace(queue=buffers.queue._replace(keys=keys, items=items))
        if cursor[rounds.WANTED] >= supply[store.END] - supply[store.FREE]:
            slab = self._new_slab(2 * int(cursor[rounds.WANTED]))
            # The search of a table may read a little before its block.
            supply[store.FREE], supply[store.END] = slab.ctypes.data + SPARE_BYTES, slab.ctypes.data + slab.nbytes
        return buffers

    def _new_slab(self, least: int) -> Longs:
        size = SPARE_BYTES + least + min(_SLAB_BYTES_A_POINT * self._n, _LARGEST_SLAB)
        # The finished tables will need room beside the slabs.
        require_memory(size + sum(slab.nbytes for slab in self._slabs) // 4, "More table entries", REMEDY)
        slab = np.empty(size // 8, np.int64)
        self._slabs.append(slab)
        return slab


def _new_buffers(tuning: Tuning, gaps: Gaps) -> RelayBuffers:
    return RelayBuffers(
        cursor=_longs(rounds.CURSOR_SIZE),
        supply=_longs(store.SUPPLY_SIZE),
        stack=_longs(0),
        queue=new_queue(gaps),
        shortlist=Shortlist(_longs(LOOKED_AT + 1), np.empty(LOOKED_AT + 1), np.empty(LOOKED_AT + 1), _longs(1)),
        trail=new_trail(max(tuning.to_save_a_link[1], tuning.to_save_a_split[1])),
    )


def _longs(count: int) -> Longs:
    return np.zeros(count, np.int64)


def _grown(buffer: Any, needed: int) -> Any:
    size = 2 * int(needed) + 1024
    require_memory(3 * size * buffer.itemsize, "The pairs that wait for a hop", REMEDY)
    larger = np.empty(size, buffer.dtype)
    larger[: len(buffer)] = buffer
    return larger
