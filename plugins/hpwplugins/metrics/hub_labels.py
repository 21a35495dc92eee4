"""Exact graph distances by pruned landmark labelling (Akiba, Iwata and Yoshida, 2013).

Each vertex stores its distance to a few hubs, such that some shortest path between any two vertices passes
through a hub of both. Vertices become hubs in order of importance, and a search from each stops wherever
earlier hubs already give the distance.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hpwcore import Floats, Ints, Longs, Run, require_memory
from hpwcore.kernels import Heap, inline, kernel, pop, push

_SAMPLE_TREES = 48
_STEPS_A_CALL = 1 << 24
# Equal paths summed in different orders differ by rounding, which must not defeat the pruning.
_ROUNDING = 1 + 1e-14


class _Graph(NamedTuple):
    offsets: Longs
    heads: Ints
    lengths: Floats


class _Labels(NamedTuple):
    """Row v holds `sizes[v]` hubs, by rank, and v's distance to each."""

    sizes: Ints
    hubs: Ints
    reach: Floats


class _Search(NamedTuple):
    best: Floats
    from_hub: Floats
    touched: Ints
    heap: Heap


def hub_distance(reals: Any, integers: Any, i: int, j: int) -> float:
    """The best sum over the hubs that two labels share."""
    a, a_end, b, b_end = integers[i], integers[i + 1], integers[j], integers[j + 1]
    best = math.inf
    while a < a_end and b < b_end:
        hub_a, hub_b = integers[a], integers[b]
        best = min(best, reals[a] + reals[b] if hub_a == hub_b else math.inf)
        a, b = a + (hub_a <= hub_b), b + (hub_b <= hub_a)
    return best


def label_hubs(matrix: Any, run: Run | None = None) -> tuple[Floats, Longs]:
    """The arrays that `hub_distance` reads: n + 1 offsets, then each label's hubs beside their distances."""
    n = matrix.shape[0]
    graph = _Graph(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data.astype(np.float64))
    heap = Heap(np.empty(matrix.nnz + 1), np.empty(matrix.nnz + 1, np.int32))
    search = _Search(np.full(n, math.inf), np.full(n, math.inf), np.empty(n, np.int32), heap)
    labels = _Labels(np.zeros(n, np.int32), np.empty((n, 0), np.int32), np.empty((n, 0)))
    order, rank = _by_importance(matrix), 0
    while rank < n:
        if run is not None:
            run.check()
        if labels.sizes.max() == labels.hubs.shape[1]:
            labels = _widened(labels)
        rank = _add_hubs(graph, order, rank, labels, search)
    used = np.arange(labels.hubs.shape[1]) < labels.sizes[:, np.newaxis]
    offsets = n + 1 + np.concatenate([[0], np.cumsum(labels.sizes, dtype=np.int64)])
    return np.concatenate([np.zeros(n + 1), labels.reach[used]]), np.concatenate([offsets, labels.hubs[used]])


def _widened(labels: _Labels) -> _Labels:
    n, width = labels.hubs.shape
    extra = max(32, width // 2)
    remedy = "Keep to the graph's own edges (--links given or greedy), and ask for distances from few vertices."
    require_memory(36 * n * (width + extra), "The graph's distance labels", remedy)
    padding = (0, 0), (0, extra)
    return _Labels(labels.sizes, np.pad(labels.hubs, padding), np.pad(labels.reach, padding))


def _by_importance(matrix: Any) -> Ints:
    """Vertices at which a few sampled shortest-path trees fall into large parts come first."""
    n, random = matrix.shape[0], np.random.default_rng(0)
    score = random.random(n)
    for root in random.choice(n, min(n, _SAMPLE_TREES), replace=False):
        reach, parents = dijkstra(matrix, indices=root, return_predecessors=True)
        outermost_first = np.argsort(-reach).astype(np.int32)
        _score_tree(outermost_first, parents.astype(np.int32), np.ones(n, np.int32), np.zeros(n, np.int32), score)
    return np.argsort(-score).astype(np.int32)


@kernel
def _score_tree(outermost_first: Ints, parents: Ints, sizes: Ints, heaviest: Ints, score: Floats) -> None:
    for v in outermost_first:
        # Large where the subtree's size passes a power of two, so a long road is cut in halves, then quarters.
        score[v] += math.sqrt(sizes[v] ^ heaviest[v])
        if parents[v] >= 0:
            sizes[parents[v]] += sizes[v]
            heaviest[parents[v]] = max(heaviest[parents[v]], sizes[v])


@inline
def _is_covered(labels: _Labels, from_hub: Floats, v: int, length: float) -> bool:
    for k in range(labels.sizes[v]):
        if from_hub[labels.hubs[v, k]] + labels.reach[v, k] <= length * _ROUNDING:
            return True
    return False


@kernel
def _add_hubs(graph: _Graph, order: Ints, rank: int, labels: _Labels, search: _Search) -> int:
    """Search from the next hubs, until a label is full or it is time to look up; return the next rank."""
    steps, full = 0, False
    while rank < len(order) and steps < _STEPS_A_CALL and not full:
        hub = order[rank]
        for k in range(labels.sizes[hub]):
            search.from_hub[labels.hubs[hub, k]] = labels.reach[hub, k]
        search.best[hub], search.touched[0], search.heap.keys[0], search.heap.items[0] = 0.0, hub, 0.0, hub
        size = touched = 1
        while size:
            length, v = search.heap.keys[0], search.heap.items[0]
            pop(search.heap, size)
            size, steps = size - 1, steps + labels.sizes[v] + 16
            if length > search.best[v] or _is_covered(labels, search.from_hub, v, length):
                continue
            labels.hubs[v, labels.sizes[v]], labels.reach[v, labels.sizes[v]] = rank, length
            labels.sizes[v] += 1
            full |= labels.sizes[v] == labels.hubs.shape[1]
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                w, longer = graph.heads[arc], length + graph.lengths[arc]
                if longer < search.best[w]:
                    if search.best[w] == math.inf:
                        search.touched[touched], touched = w, touched + 1
                    search.best[w] = longer
                    push(search.heap, size, longer, w)
                    size += 1
        for k in range(touched):
            search.best[search.touched[k]] = math.inf
        for k in range(labels.sizes[hub]):
            search.from_hub[labels.hubs[hub, k]] = math.inf
        rank += 1
    return rank
