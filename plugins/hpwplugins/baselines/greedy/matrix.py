"""The path-greedy spanner of few items, with all their shortest paths kept up to date in a matrix."""

import math
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Longs, Run
from hpwcore.kernels import Search, kernel, new_search, outline, smaller, wide
from hpwplugins.baselines.greedy.edges import Measured
from hpwplugins.baselines.greedy.growth import STEPS_A_CALL, Growth, arcs_used, grow, has_room, join

MOST_ITEMS = 1500
"""With the sorted pairs, this many take about 100 MB."""


class _Paths(NamedTuple):
    """The spanner's shortest paths, two lists of scratch space, and how many pairs are done."""

    lengths: Floats
    sides: Ints
    passed: Longs


def among_listed_pairs(n: int, pairs: Measured, stretch: float, kept: Measured, run: Run) -> Ints:
    """The spanner's edges, for one look-up a pair."""
    paths = _Paths(np.full((n, n), math.inf), np.empty((2, n), np.int32), np.zeros(1, np.int64))
    np.fill_diagonal(paths.lengths, 0)
    search = new_search(n)
    return grow(n, stretch, kept, lambda graph: _advance(pairs, graph, paths, search), len(pairs.lengths), run)


@outline
def _shorten(paths: _Paths, v: int, w: int, length: float) -> int:
    """Take in a new edge; return the steps taken. A path gains only if one end gains toward w, and one toward v."""
    lengths, sides, behind_v, behind_w = paths.lengths, paths.sides, 0, 0
    for x in range(len(lengths)):
        if lengths[v, x] + length < lengths[w, x]:
            sides[0, behind_v], behind_v = x, behind_v + 1
        elif lengths[w, x] + length < lengths[v, x]:
            sides[1, behind_w], behind_w = x, behind_w + 1
    for i in range(behind_v):
        x = wide(sides[0, i])
        across = lengths[v, x] + length
        for j in range(behind_w):
            y = wide(sides[1, j])
            lengths[x, y] = lengths[y, x] = smaller(lengths[x, y], across + lengths[w, y])
    return len(lengths) + behind_v * behind_w


@kernel
def _advance(pairs: Measured, graph: Growth, paths: _Paths, search: Search) -> int:
    """Work for a moment, or until the graph is full; return how many pairs were passed."""
    steps, before = 0, paths.passed[0]
    while steps < STEPS_A_CALL and has_room(graph) and paths.passed[0] < len(pairs.lengths):
        pair = paths.passed[0]
        paths.passed[0] += 1
        v, w, known = wide(pairs.ends[pair, 0]), wide(pairs.ends[pair, 1]), arcs_used(graph)
        if paths.lengths[v, w] > graph.stretch * pairs.lengths[pair]:
            join(graph, search, v, w, pairs.lengths[pair])
            for arc in range(known, arcs_used(graph), 2):
                steps += _shorten(paths, wide(graph.heads[arc]), wide(graph.heads[arc + 1]), graph.lengths[arc])
    return int(paths.passed[0] - before)
