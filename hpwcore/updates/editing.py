"""Edits a network's tree for new items, so that nearly every cluster keeps its items and its representative."""

import bisect
import collections
from typing import NamedTuple, Self

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore._util.execution import Run
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.spaces import Space
from hpwcore.model.tree import Tree

# The search for the newcomers' nearest items takes at most this many distances for each item that stayed.
_DISTANCES_AN_ITEM = 24
# How far a cluster reaches is judged by this many of its items, evenly spread over its labels.
_PROBES = 16
_BATCH = 1 << 14


class Shape(NamedTuple):
    """A network's tree in preorder, the chosen child first. A node holds the labels `start:stop`."""

    start: Ints
    stop: Ints
    parent: Ints

    @classmethod
    def of(cls, nodes: tuple[Ints, Ints], n: int) -> Self:
        """From a network's `nodes`. Raises `PluginError` if they are no tree."""
        from hpwcore.kernels.trees.shapes import find_parents, require_nested

        start, stop = np.array(nodes[0]), nodes[1] + 1
        after = np.searchsorted(start, stop).astype(np.int32)
        require_nested(np.arange(n, dtype=np.int32), start, stop, after, Run(1, inline=True))
        return cls(start, stop, find_parents(after))


def edited(old: Shape, row_of_label: Ints, space: Space, fresh: Hierarchy | None, deepest: int, run: Run) -> Hierarchy:
    """The old tree, without those who left, and with each newcomer beside its nearest item as an unchosen child.

    Args:
        row_of_label: For each leaf of the old tree, the new row; -1 to drop it.
        fresh: A new build's tree of all rows. Newcomers that land together, and branches that have grown too deep,
            are clustered as they are in it. It is needed only if there are newcomers.
        deepest: The most unchosen edges that a leaf may have above it; at least lg n, rounded down.
    """
    leaves, stayed = np.flatnonzero(old.stop - old.start == 1), np.flatnonzero(row_of_label >= 0)
    holders, rows = np.full(len(space), -1, np.int32), row_of_label[stayed]
    holders[rows] = leaves[stayed]
    parents, grafts = old.parent, collections.defaultdict(list)
    if len(newcomers := np.flatnonzero(holders < 0)):
        assert fresh is not None
        run.begin("Placing the newcomers")
        nearest, distances = _nearest(newcomers, rows, fresh, run)
        nodes = _beside(old, leaves[stayed[nearest]], distances, row_of_label, space, run.serial(quiet=True))
        parents, number = _with_new_parents(old.parent, np.unique(nodes))
        holders[rows] = number[leaves[stayed]]
        for row, parent in zip(newcomers.tolist(), parents[number[nodes]].tolist(), strict=True):
            grafts[parent].append(row)
    hierarchy = _grafted(space, parents, holders, grafts, fresh, run)
    if hierarchy.light_depth.max() <= deepest:
        return hierarchy
    tree = hierarchy.tree
    holders[hierarchy.order] = np.flatnonzero(tree.sizes == 1)
    return _grafted(space, tree.parent, holders, _drifted(hierarchy, deepest), fresh or hierarchy, run)


def _with_new_parents(parents: Ints, nodes: Longs) -> tuple[Ints, Ints]:
    """The parents once each of these sorted nodes has a new node above it, and each old node's new number.

    A new node is numbered just before its child, so that it takes the child's place among the siblings.
    """
    is_lowered = np.zeros(len(parents), np.int32)
    is_lowered[nodes] = 1
    number = np.arange(len(parents), dtype=np.int32) + np.cumsum(is_lowered, dtype=np.int32)
    renumbered = np.where(parents < 0, np.int32(-1), number[parents])
    extended = np.insert(renumbered, nodes, renumbered[nodes])
    extended[number[nodes]] = number[nodes] - 1
    return extended, number


def _nearest(newcomers: Longs, rows: Ints, fresh: Hierarchy, run: Run) -> tuple[Longs, Floats]:
    """For each newcomer, the index in `rows` of a near item, and their distance.

    A few newcomers are measured against all of `rows`. Many are measured only against those that stand around them
    among the leaves of the fresh tree.
    """
    width = min(len(rows), _DISTANCES_AN_ITEM * len(rows) // len(newcomers))
    by_place = np.argsort(fresh.labels[rows])
    places = fresh.labels[rows[by_place]].searchsorted(fresh.labels[newcomers])
    starts = (places - width // 2).clip(0, len(rows) - width)

    def search(batch: slice) -> tuple[Longs, Floats]:
        # Sorted, so that of equally near items the one with the lowest old label is taken.
        window = np.sort(by_place[starts[batch, np.newaxis] + np.arange(width)])
        distances = fresh.space.distances(newcomers[batch, np.newaxis], rows[window], run.serial(quiet=True))
        return window[np.arange(len(window)), distances.argmin(axis=1)], distances.min(axis=1)

    nearest, distances = zip(*run.map_slices(search, len(newcomers), max(1, _BATCH // width)), strict=True)
    return np.concatenate(nearest), np.concatenate(distances)


def _beside(old: Shape, leaves: Longs, distances: Floats, row_of_label: Ints, space: Space, run: Run) -> Longs:
    """For each newcomer, the largest cluster around its nearest leaf that reaches less far than the newcomer is.

    Put inside such a cluster, the newcomer would make it much wider. All newcomers climb together, a level a turn.
    """
    stayed = np.flatnonzero(row_of_label >= 0)
    nodes, climbing = leaves.copy(), np.arange(len(leaves))
    while len(climbing := climbing[old.parent[nodes[climbing]] >= 0]):
        distinct, first, which = np.unique(leaves[climbing], return_index=True, return_inverse=True)
        parents = old.parent[nodes[climbing[first]]]
        low, high = stayed.searchsorted(old.start[parents]), stayed.searchsorted(old.stop[parents]) - 1
        probes = row_of_label[stayed[np.linspace(low, high, _PROBES, axis=1).round().astype(int)]]
        reach = space.distances(row_of_label[old.start[distinct], np.newaxis], probes, run).max(axis=1)
        goes_on = reach[which] < distances[climbing]
        climbing = climbing[goes_on]
        nodes[climbing] = parents[which[goes_on]]
    return nodes


def _drifted(hierarchy: Hierarchy, deepest: int) -> dict[int, list[int]]:
    """The smallest clusters in which heavy children bring every leaf back within the depth, with their rows."""
    tree, roots = hierarchy.tree, set()
    suffices = hierarchy.light_depth[tree.start] + np.log2(tree.sizes).astype(int) <= deepest
    for label in np.flatnonzero(hierarchy.light_depth > deepest).tolist():
        node = hierarchy.leaf(label)
        while not suffices[node]:
            node = tree.parent.item(node)
        roots.add(node)
    outermost: list[int] = []
    for node in sorted(roots):
        if not outermost or node >= tree.after[outermost[-1]]:
            outermost.append(node)
    return {node: tree.rows(node).tolist() for node in outermost}


def _grafted(
    space: Space, parents: Ints, holders: Ints, grafts: dict[int, list[int]], guide: Hierarchy | None, run: Run
) -> Hierarchy:
    """The tree in which the rows `grafts[node]` hang from each node, clustered as in the guide, heavy child first."""
    added: list[int] = []
    holders = holders.copy()
    for root, rows in grafts.items():
        assert guide is not None
        pending = [(root, 0, sorted(guide.labels[rows].tolist()))]
        while pending:
            parent, node, labels = pending.pop()
            number = len(parents) + len(added)
            added.append(parent)
            if len(labels) == 1:
                holders[guide.order[labels[0]]] = number
            else:
                pending += [(number, *group) for group in _groups(guide, node, labels)]
    tree = Tree.from_parents(space, np.concatenate([parents, np.array(added, np.int32)]), holders)
    return Hierarchy.of(tree, np.arange(1, len(tree) + 1), run)


def _groups(guide: Hierarchy, node: int, labels: list[int]) -> list[tuple[int, list[int]]]:
    """The children, with their labels, at which the guide first parts these sorted labels; the heaviest last."""
    while True:
        cut = [
            (
                child,
                labels[bisect.bisect_left(labels, guide.first[child]) : bisect.bisect_right(labels, guide.last[child])],
            )
            for child in reversed(guide.children(node))
        ]
        if len(groups := [group for group in cut if group[1]]) > 1:
            return sorted(groups, key=lambda group: len(group[1]))
        node = groups[0][0]
