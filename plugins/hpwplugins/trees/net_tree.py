"""The compressed net tree of Har-Peled and Mendel."""

import math

import attrs
import numpy as np

from hpwcore import HierarchicalTree, Run, Space, Tree
from hpwcore.bounds import number_above
from hpwplugins.trees.greedy import nested_nets


def _as_tau(tau: float) -> float:
    return number_above(tau, 1.01, "tau")


@attrs.frozen
class NetTree(HierarchicalTree):
    """Hangs each item of a net from the nearest item of the net one level up.

    With nets of radius `2 tau^level` a node's items lie within `bounds.covering_radius` of its pivot, as a
    geometric series shows, and it holds every item within `bounds.packing_radius`.

    Attributes:
        tau: The ratio between levels. The classic builder needs 11 or more; the others do better with 2 to 4.
    """

    tau: float = attrs.field(default=11.0, converter=_as_tau)
    provides = frozenset({"levels", "pivots"})

    def build(self, space: Space, run: Run) -> Tree:
        n = len(space)
        level, anchor = nested_nets(space, self.tau, run)
        rows, copies = np.arange(n, dtype=np.int32), level == -math.inf
        # Node i holds row i and its copies. An anchor gets a node for each level at which others join it.
        joiners = rows[np.isfinite(level)]
        joiners = joiners[np.lexsort((level[joiners], anchor[joiners]))]
        fresh = np.ones(len(joiners), np.bool_)
        fresh[1:] = (np.diff(anchor[joiners]) != 0) | (np.diff(level[joiners]) != 0)
        pivots = np.concatenate([rows, anchor[joiners[fresh]]])
        levels = np.concatenate([np.full(n, -math.inf), level[joiners[fresh]] + 1])
        # A pivot's nodes form a chain by level, whose top hangs from the node that the pivot joined.
        joined = np.full(n, -1)
        joined[joiners] = n + np.cumsum(fresh) - 1
        chain = np.argsort(pivots, kind="stable")
        parents = joined[pivots]
        continues = pivots[chain[1:]] == pivots[chain[:-1]]
        parents[chain[:-1][continues]] = chain[1:][continues]
        # The copies' own nodes are empty, so they are dropped wherever they hang.
        parents[:n][copies] = anchor[copies]
        tree = Tree.from_parents(space, parents, np.where(copies, anchor, rows), pivot=pivots, level=levels)
        return attrs.evolve(tree, pivot=_inherited_pivots(tree), tau=self.tau)


def _inherited_pivots(tree: Tree) -> np.typing.NDArray[np.int32]:
    """Within a pile of copies, a half that lacks the pile's pivot takes its own first row."""
    assert tree.pivot is not None
    position = np.argsort(tree.order)[tree.pivot]
    return np.where((tree.start <= position) & (position < tree.stop), tree.pivot, tree.order[tree.start])
