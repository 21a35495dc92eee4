"""Drives the walk: its tasks, and what they spend of the budgets."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Hierarchy, Ints, Longs, Run, over_budget
from hpwcore.kernels import BufferPool, EdgeCounter
from hpwplugins.builders.hubs import walk
from hpwplugins.builders.hubs.buffers import with_room
from hpwplugins.builders.hubs.limits import (
    REMEDY,
    pairs_allowed,
    require_entries,
    too_many_pairs,
)
from hpwplugins.builders.hubs.routes import Problem

_SAMPLES, _UNANIMOUS = 16, 3
# An estimate must pass a budget by this factor, with so many standard errors to spare. Nearer cases are left to
# the count itself.
_LEAST_EXCESS, _STANDARD_ERRORS = 1.25, 4
# One sampled vertex counts for at most this many fair shares, so that one busy vertex cannot condemn a sparse network.
_MOST_SHARES = 4
_ROWS_A_CHECK = 1 << 20


class Piece(NamedTuple):
    """What the walk found for some consecutive vertices: see `walk.HubBuffers`."""

    rows: Ints
    joined: Ints


def walk_all(
    hierarchy: Hierarchy, problem: Problem, pool: BufferPool[walk.HubBuffers], run: Run
) -> tuple[list[Piece], Longs]:
    """The pieces in the order of their vertices, and the (2, n) counts of each vertex's rows and joined hubs."""
    walkers = _Walkers(hierarchy, problem, pool, run)
    run.call(walkers.refuse_hopeless)
    found = run.map(walkers.finish, hierarchy.schedule.ranges)
    return [piece for pieces in found for piece in pieces], walkers.counts


class _Walkers:
    """What all tasks share. A task borrows a set of buffers."""

    def __init__(self, hierarchy: Hierarchy, problem: Problem, pool: BufferPool[walk.HubBuffers], run: Run) -> None:
        self._hierarchy, self._problem, self._run, self._n = hierarchy, problem, run, len(hierarchy.order)
        self._pool = pool
        self._edges, self._rows, self._lock = EdgeCounter(run, self._n, REMEDY), 0, threading.Lock()
        self.counts = np.zeros((2, self._n), np.int64)

    def finish(self, nodes: tuple[int, int]) -> list[Piece]:
        """Finish the vertices of a range of nodes."""
        pieces = []
        for buffers in self._steps(*nodes):
            rows, joined = buffers.cursor[walk.ROWS], buffers.cursor[walk.JOINED]
            pieces.append(Piece(buffers.rows[:rows].copy(), buffers.joined[:joined].copy()))
            self._spend(float(buffers.tally[walk.EDGES]), int(rows))
        return pieces

    def refuse_hopeless(self) -> None:
        """Estimate the whole from the walks to a few vertices."""
        n, budget = self._n, self._run.max_edges
        if budget is None or n * (n - 1) // 2 <= budget:
            return
        allowed, samples = pairs_allowed(budget), []
        for label in np.random.default_rng(0).integers(n, size=_SAMPLES).tolist():
            samples.append(self._sample(label, allowed))
            edges, pairs, rows = n * np.array(samples).T
            if _is_hopeless(pairs, allowed):
                raise too_many_pairs(allowed)
            if _is_hopeless(edges, budget):
                raise over_budget(budget, n, edges.mean(), remedy=REMEDY)
        require_entries(np.median(rows))

    def _sample(self, label: int, allowed: int) -> tuple[float, float, int]:
        leaf, pairs = self._hierarchy.leaf(label), 0.0
        for buffers in self._steps(leaf, leaf + 1):
            pairs += float(buffers.tally[walk.PAIRS])
            if self._n * pairs > _MOST_SHARES * allowed:
                break
        return float(buffers.tally[walk.EDGES]), pairs, int(buffers.cursor[walk.ROWS])

    def _steps(self, begin: int, end: int) -> Iterator[walk.HubBuffers]:
        """The buffers after each call of the kernel, with that call's output and tally."""
        buffers, done = self._pool.borrow(), False
        walk.start(buffers, self._n)
        try:
            while not done:
                buffers = with_room(buffers)
                buffers.cursor[walk.ROWS] = buffers.cursor[walk.JOINED] = buffers.tally[:] = 0
                done = walk.advance(self._problem, begin, end, buffers, self.counts, self._run.stop)
                self._run.check()
                yield buffers
        finally:
            self._pool.give_back(buffers)

    def _spend(self, edges: float, rows: int) -> None:
        self._edges.add(edges)
        with self._lock:
            before, self._rows = self._rows, self._rows + rows
        # Asking the system for its free memory is slow, so it is seldom done.
        if before // _ROWS_A_CHECK != self._rows // _ROWS_A_CHECK:
            require_entries(self._rows)


def _is_hopeless(estimates: Floats, budget: int) -> bool:
    """Whether the samples so far decide it: a few that all pass the budget by far, or the mean of all."""
    shares = np.minimum(estimates / budget, _MOST_SHARES)
    if len(shares) < _SAMPLES:
        return bool(len(shares) >= _UNANIMOUS and shares.min() == _MOST_SHARES)
    return bool(shares.mean() - _STANDARD_ERRORS * shares.std(ddof=1) / np.sqrt(_SAMPLES) > _LEAST_EXCESS)
