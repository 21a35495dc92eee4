"""Shortest paths, which need the whole network and so are a yardstick for the local routers."""

import math
from typing import Any, ClassVar, Literal, NamedTuple

import attrs
import numpy as np

from hpwcore import Floats, Graph, Ints, Longs, Overlay, Router, Run
from hpwcore.kernels import (
    SETTLED,
    Search,
    View,
    clear,
    distance,
    generic,
    implements,
    is_empty,
    kernel,
    known_reach,
    new_search,
    offer,
    take,
    wide,
)

# A guide that falls short by this much keeps rounding from settling a vertex before its predecessor.
_GUIDE = 1 - 1e-7
# From this many messages to one target on, one unguided search serves them all.
_CROWD = 6
_ENTRIES_A_TASK = 1 << 24


@attrs.frozen(slots=False)
class ShortestPath(Router):
    """A* where the items have coordinates, else Dijkstra. It stops once both ends are joined.

    Among paths of one length it prefers fewer hops. The search starts at the target.
    """

    follows: ClassVar[Literal["shortest-path"]] = "shortest-path"
    keeps_to_edges: ClassVar[bool] = True
    exhaustive_limit: ClassVar[int] = 20_000

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        sources, targets = np.array([[source], [target]], np.int32)
        lengths, hops, nexts = _search(overlay, _costs(overlay), sources, targets)
        path = [source]
        for _ in range(hops[0] if lengths[0] < math.inf else 0):
            path.append(nexts.item(path[-1]))
        return np.array(path, np.int32)

    def hops_toward(self, overlay: Overlay, target: int) -> Ints:
        # A crowd of sources shares one search.
        sources = np.resize(np.arange(len(overlay), dtype=np.int32), max(len(overlay), _CROWD))
        _, hops, nexts = _search(overlay, _costs(overlay), sources, np.full(len(sources), target, np.int32))
        return np.where(hops[: len(overlay)] > 0, nexts, np.int32(-1))

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        # Edges have no direction, so a few sources can share their searches just as a few targets do.
        if _CROWD * _distinct(sources) < _distinct(targets):
            sources, targets = targets, sources
        order, costs = np.argsort(targets, kind="stable"), _costs(overlay)
        lengths, hops = np.empty(len(sources)), np.empty(len(sources), np.int32)

        def work(messages: Longs) -> None:
            lengths[messages], hops[messages], _ = _search(overlay, costs, sources[messages], targets[messages])

        step = max(1, min(_ENTRIES_A_TASK // (2 * overlay.n_edges + len(overlay)), 1024))
        run.map(work, np.split(order, np.flatnonzero(np.diff(targets[order]))[step - 1 :: step] + 1))
        return lengths, hops


class _Weights(NamedTuple):
    """A length for each of the graph's neighbours."""

    lengths: Floats


class _Unguided(NamedTuple):
    """Distances that give the edges' lengths, but do not guide the search."""

    space: View


def _distinct(labels: Ints) -> int:
    return int(np.count_nonzero(np.bincount(labels))) if len(labels) > _CROWD else len(labels)


def _costs(overlay: Overlay) -> Any:
    if overlay.weights is not None:
        return _Weights(overlay.weights)
    # A guide changes which of two tied paths is found, and only coordinates still guide once a network is loaded.
    return _Unguided(overlay.view) if overlay.require_space("Routing").coordinates is None else overlay.view


def _search(overlay: Overlay, costs: Any, sources: Ints, targets: Ints) -> tuple[Floats, Ints, Ints]:
    """Lengths and hops of messages that are grouped by target, and the next hops toward the last target."""
    lengths, hops = np.empty(len(sources)), np.empty(len(sources), np.int32)
    nexts, depths = np.empty((2, len(overlay)), np.int32)
    _route(overlay.graph, costs, new_search(len(overlay)), nexts, depths, sources, targets, lengths, hops)
    return lengths, hops, nexts


@generic
def _cost(costs: Any, slot: int, v: int, w: int) -> float:
    return distance(costs, v, w)


@implements(_cost, _Weights)
def _stored_cost(costs: _Weights, slot: int, v: int, w: int) -> float:
    return float(costs.lengths[slot])


@implements(_cost, _Unguided)
def _measured_cost(costs: _Unguided, slot: int, v: int, w: int) -> float:
    return distance(costs.space, v, w)


@generic
def _estimate(costs: Any, v: int, goal: int) -> float:
    return _GUIDE * distance(costs, v, goal)


@implements(_estimate, _Unguided)
@implements(_estimate, _Weights)
def _no_estimate(costs: Any, v: int, goal: int) -> float:
    # Such distances may be dear, unavailable after loading, or not a metric.
    return 0.0


@kernel
def _route(
    graph: Graph,
    costs: Any,
    search: Search,
    nexts: Ints,
    depths: Ints,
    sources: Ints,
    targets: Ints,
    lengths: Floats,
    hops: Ints,
) -> None:
    guided = True
    for k in range(len(sources)):
        source, target = wide(sources[k]), wide(targets[k])
        if guided or target != targets[k - 1]:
            guided = k + _CROWD > len(sources) or targets[k + _CROWD - 1] != target
            clear(search)
            offer(search, target, 0.0, 0.0)
            depths[target] = 0
        while search.place[source] != SETTLED and not is_empty(search):
            v = take(search)
            for slot in range(graph.offsets[v], graph.offsets[v + 1]):
                w = wide(graph.neighbours[slot])
                if search.place[w] == SETTLED:
                    continue
                reach, best = search.reach[v] + _cost(costs, slot, v, w), known_reach(search, w)
                if reach < best or (reach == best < math.inf and depths[v] + 1 < depths[w]):
                    offer(search, w, reach, reach + _estimate(costs, w, source) if guided else reach)
                    nexts[w], depths[w] = v, depths[v] + 1
        lengths[k], hops[k] = known_reach(search, source), depths[source] if search.place[source] else 0
