"""The paper's two well-separated pair decompositions, with each two siblings walked once."""

import math
import sys
from typing import NamedTuple

import attrs
import numpy as np

from hpwcore import (
    BackendError,
    Floats,
    Goal,
    Guarantee,
    Hierarchy,
    InputError,
    Ints,
    Metric,
    Pairs,
    Run,
    Space,
    Stage,
    Tree,
    WSPDBuilder,
    bounds,
)
from hpwcore.kernels import (
    Clusters,
    accepts,
    describe_clusters,
    diameter,
    distance,
    find_pairs,
    gap,
    implements,
    kernel,
    larger,
    proven_stretch,
    record,
    wide,
)

_SOURCE = "Bose and Tuttle's theorems"
_NO_NET_TREE = "Either it is no net tree or the distances are no metric. Use the builder exact."


@attrs.frozen
class Classic(WSPDBuilder):
    """Accepts {a, b} when their distance is at least s times the larger diameter.

    On a tree with cells or levels, which shrink geometrically, the paper bounds the routing ratio. On any
    other it bounds only the spanning ratio, so the routing ratio is computed from the pairs, and s is
    raised until a requested stretch is met.
    """

    needs = frozenset({"triangle"})

    def objection(self, stages: dict[str, Stage]) -> str | None:
        tau = getattr(stages["tree"], "tau", math.inf)
        if "levels" in stages["tree"].provides and tau < bounds.MIN_TAU:
            return f"its bounds need tau >= 11, not {tau:g}. Use net-tree:tau=11, or the builder certified or exact."
        return None

    def default_tree(self, metric: Metric) -> str:
        return "quadtree" if "coordinates" in metric.provides else "net-tree"

    def widest(self, goal: Goal) -> float:
        # The gap is s diameters, and no stretch needs a smaller s than its spanning ratio does.
        return 1 / (goal.separation or _separation_for(attrs.evolve(goal, build_path=True), None))

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs:
        tree = hierarchy.tree
        tau = None if tree.level is None or tree.pivot is None else tree.tau
        _require_finite_routes(tree.space, run)
        s = goal.separation or _separation_for(goal, tau)
        while True:
            pairs = find_pairs(_on_levels(hierarchy, s, run) if tau else _on_bounds(hierarchy, s, run), hierarchy, run)
            if s <= 2:
                return pairs.proving(Guarantee(basis=f"{_SOURCE} need a separation above 2.", separation=s))
            spanning = bounds.spanning_ratio(s, tau)
            if goal.build_path:
                stretch, basis = bounds.build_path_ratio(s), f"{_SOURCE} for BuildPath on {s:.6g}-separated pairs."
            elif tau or tree.cells is not None:
                kind = f"net tree with tau = {tau:g}" if tau else "compressed quadtree"
                stretch, basis = bounds.routing_ratio(s, tau), f"{_SOURCE} for {s:.6g}-separated pairs on a {kind}."
            else:
                stretch = proven_stretch(pairs, hierarchy, goal, run)
                basis = f"Spanning: {_SOURCE} for {s:.6g}-separated pairs. Stretch: computed from the pairs."
            if goal.stretch is None or stretch <= goal.stretch:
                return pairs.proving(Guarantee(stretch, spanning, basis=basis, separation=s))
            # The excess over 1 falls about as 1/s.
            s *= 1.05 * min((stretch - 1) / (goal.stretch - 1), 4.0)


def _require_finite_routes(space: Space, run: Run) -> None:
    """The theorems allow a route four times the diameter. Coordinates are known to leave room for that."""
    if space.coordinates is None and space.distances(0, np.arange(len(space)), run).max() > sys.float_info.max / 8:
        raise InputError(
            "The distances are too long: route lengths could pass the largest double (1.8e308). "
            "Divide them by a constant."
        )


def _separation_for(goal: Goal, tau: float | None) -> float:
    assert goal.stretch is not None
    if goal.build_path:
        return bounds.separation_for_spanning(goal.stretch)
    return bounds.separation_for_stretch(goal.stretch, tau)


class _Separated(NamedTuple):
    """Algorithm 1 of the paper. Each record starts with the node's diameter."""

    clusters: Clusters
    separation: float


def _on_bounds(hierarchy: Hierarchy, s: float, run: Run) -> _Separated:
    clusters, halving = describe_clusters(hierarchy, run, cells=True), hierarchy.tree.cells is not None
    hierarchy.schedule.children_first(lambda nodes: _measure(clusters, nodes, hierarchy.after, halving), run)
    return _Separated(clusters, s)


@kernel
def _measure(clusters: Clusters, nodes: Ints, after: Ints, halving: bool) -> None:
    for node in nodes:
        own = record(clusters, wide(node))
        own[0] = diameter(clusters.space, own)
        # The ascent bound needs diameters that halve at each level. Make sure, as rounding may spoil that.
        child = node + 1
        while halving and child < after[node]:
            own[0], child = larger(own[0], 2.0 * record(clusters, child)[0]), wide(after[child])


@implements(accepts, _Separated)
def _well_separated(test: _Separated, a: int, b: int) -> bool:
    own, other = record(test.clusters, a), record(test.clusters, b)
    return test.separation * larger(own[0], other[0]) <= gap(test.clusters.space, own, other)


class _FarPivots(NamedTuple):
    """Algorithm 3 of the paper. Each record starts with the covering radius of the node's level."""

    clusters: Clusters
    pivots: Ints
    separation: float


def _on_levels(hierarchy: Hierarchy, s: float, run: Run) -> _FarPivots:
    tree = hierarchy.tree
    assert tree.pivot is not None
    clusters = describe_clusters(hierarchy, run, bounded=False)
    clusters.records[:, 0] = _covering_radii(tree, run)[hierarchy.source]
    # Pivots 8s radii apart leave a gap of s diameters only from s = 1/3 on.
    return _FarPivots(clusters, hierarchy.labels[tree.pivot[hierarchy.source]], max(s, 1 / 3))


def _covering_radii(tree: Tree, run: Run) -> Floats:
    """The radii that the levels promise. The proof rests on them, so they are measured, never trusted."""
    assert tree.level is not None
    assert tree.tau is not None
    with np.errstate(over="ignore"):
        radii: Floats = bounds.covering_radius(tree.level, tree.tau)
    above = tree.level[tree.parent[1:]]
    if (high := tree.level[1:] > above - 1).any():
        raise BackendError(f"Node {np.argmax(high) + 1} of the tree is not a level below its parent. {_NO_NET_TREE}")
    measured = attrs.evolve(tree, center=tree.pivot, radius=None).balls(run).radius
    if (outside := measured > radii * (1 + 1e-12)).any():
        node = np.argmax(outside)
        raise BackendError(
            f"Node {node} of the tree has an item {measured[node]:g} from its pivot, past the {radii[node]:g} "
            f"that its level allows. {_NO_NET_TREE}"
        )
    return radii


@implements(accepts, _FarPivots)
def _pivots_far_apart(test: _FarPivots, a: int, b: int) -> bool:
    radius = larger(record(test.clusters, a)[0], record(test.clusters, b)[0])
    if radius == 0.0:
        return True
    return 8.0 * test.separation * radius <= distance(test.clusters.space, wide(test.pivots[a]), wide(test.pivots[b]))
