"""Turns the nested apexes that each vertex hears of into a few disjoint intervals, as the adverts arrive."""

from typing import NamedTuple

import numpy as np

from hpwcore import Ints, Run, ViaTables, require_memory
from hpwcore.kernels import inline, kernel, pointer, wide
from hpwplugins.routers.balls.adverts import ANY_HOP, HEARER, HOPS, OWNER, stride
from hpwplugins.routers.balls.arcs import Arcs
from hpwplugins.routers.balls.chains import Chains
from hpwplugins.routers.balls.packing import ENTRY_BYTES, pack_tables
from hpwplugins.routers.balls.steps import step

_REMEDY = "Raise the router's stretch, or use fewer vertices."
_BLOCK = 1 << 20
# A vertex's state is a row of integers. The labels from `first` to `covered - 1` form its open interval, which each
# of `hops` serves. Then comes a stack, with the last label and the hops of each nested apex that it has heard of.
_FIRST, _COVERED, _HOPS, _TOP, _STACK = range(5)
_FRAME = 2


class _Sweep(NamedTuple):
    """Every vertex's state, and a block for closed intervals: rows of a vertex, a first label and a hop."""

    core: Arcs
    last: Ints
    states: Ints
    closed: Ints


class Intervals:
    """Every vertex's intervals. An interval grows for as long as one hop will do for all of it, which gives the fewest.

    Nothing is kept of an advert once its apex is passed, so memory is that of the tables, however large the balls.
    """

    def __init__(self, core: Arcs, chains: Chains) -> None:
        # A stack holds a chain of the core's apexes and three more: at the bottom the way out of a hanging tree, and
        # on top the vertex's own apex and a child's.
        frames = int(chains.depth[chains.in_core].max()) + 3
        states = np.zeros((core.n, _STACK + _FRAME * frames), np.int32)
        states[:, _TOP], states[:, _STACK], states[:, _STACK + 1] = _STACK, core.n, ~chains.up
        self._sweep = _Sweep(core, chains.last, states, np.empty((_BLOCK, 3), np.int32))
        self._blocks: list[Ints] = []
        self._count = 0

    def hear(self, adverts: Ints) -> None:
        """Take in adverts, which must come in the order of their owners."""
        while len(adverts):
            done, self._count = _hear(self._sweep, adverts, self._count)
            adverts = adverts[done:]
            if len(adverts):
                self._blocks.append(self._sweep.closed[: self._count].copy())
                self._count = 0
                require_memory(ENTRY_BYTES * _BLOCK * len(self._blocks), "The balls router's tables", _REMEDY)

    def tables(self, run: Run) -> ViaTables:
        """The tables, once every label has advertised."""
        n = self._sweep.core.n
        endings = np.zeros((n, 3), np.int32)
        endings[:, OWNER], endings[:, HEARER] = n, np.arange(n)
        step(run, self.hear, endings)
        blocks = [*self._blocks, self._sweep.closed[: self._count]]
        del self._sweep, self._blocks
        return pack_tables(blocks, n, run)


@kernel
def _hear(sweep: _Sweep, adverts: Ints, count: int) -> tuple[int, int]:
    n, width = sweep.states.shape
    for k in range(len(adverts)):
        if count + width > len(sweep.closed):
            return k, count
        advert = pointer(adverts, 3 * k)
        owner, v = wide(advert[OWNER]), wide(advert[HEARER])
        state = pointer(sweep.states, v * width)
        top = wide(state[_TOP])
        # Far from its owner, an apex mostly lies the same way as the one around it.
        if (state[top + 1] == advert[HOPS]) & (state[top] >= owner) & (owner < n):
            continue
        while state[_COVERED] < owner:
            hops = state[top + 1]
            if hops > 0 and state[_HOPS] > 0 and (hops & state[_HOPS]):
                state[_HOPS] &= hops
            elif hops != ANY_HOP and hops != state[_HOPS]:
                count = _close(sweep, v, count)
                state[_HOPS] = hops
            state[_COVERED] = min(state[top] + 1, owner)
            while state[top] < state[_COVERED]:
                top -= _FRAME
        if owner == n:
            count = _close(sweep, v, count)
        elif state[top + 1] != advert[HOPS]:
            top += _FRAME
            state[top], state[top + 1] = sweep.last[owner], advert[HOPS]
        state[_TOP] = top
    return len(adverts), count


@inline
def _close(sweep: _Sweep, v: int, count: int) -> int:
    """Record v's open interval, if it has one."""
    state = pointer(sweep.states, v * sweep.states.shape[1])
    if state[_HOPS] == ANY_HOP:
        return count
    row = pointer(sweep.closed, 3 * count)
    row[0], row[1], row[2] = v, state[_FIRST], _longest_hop(sweep.core, v, wide(state[_HOPS]))
    state[_FIRST] = state[_COVERED]
    return count + 1


@inline
def _longest_hop(core: Arcs, v: int, hops: int) -> int:
    """Of the hops that will do, the longest, so that routes have few."""
    if hops < 0:
        return ~hops
    slot, step, best = core.offsets[v], stride(core, v), -1
    while hops:
        if (hops & 1) and (best < 0 or core.lengths[slot] > core.lengths[best]):
            best = slot
        slot, hops = slot + step, hops >> 1
    return wide(core.heads[best])
