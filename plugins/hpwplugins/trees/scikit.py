"""scikit-learn's own trees, which cut at the median."""

from typing import Any, ClassVar

import attrs
import numpy as np

from hpwcore import HierarchicalTree, Run, Space, Tree


class _ScikitTree(HierarchicalTree):
    needs = frozenset({"coordinates"})
    class_name: ClassVar[str]

    def build(self, space: Space, run: Run) -> Tree:
        from sklearn import neighbors

        # A median cut would scatter a pile of copies over many nodes, so each pile goes in as one point.
        points, pile = np.unique(np.asarray(space.coordinates), axis=0, return_inverse=True)
        grown: Any = run.call(getattr(neighbors, self.class_name), points, 1)
        _, order, nodes, _ = grown.get_arrays()
        # scikit-learn keeps the children of node k at 2k + 1 and 2k + 2, and a point or two in each leaf.
        leaves = np.flatnonzero(nodes["is_leaf"])
        leaf_of = np.empty(len(points), np.int64)
        leaf_of[order] = np.repeat(leaves, nodes["idx_end"][leaves] - nodes["idx_start"][leaves])
        parents = np.concatenate([(np.arange(len(nodes)) - 1) // 2, leaf_of])
        return Tree.from_parents(space, parents, len(nodes) + pile.reshape(-1))


@attrs.frozen
class ScikitKd(_ScikitTree):
    """The clusters of `sklearn.neighbors.KDTree`."""

    class_name: ClassVar[str] = "KDTree"


@attrs.frozen
class ScikitBall(_ScikitTree):
    """The clusters of `sklearn.neighbors.BallTree`."""

    class_name: ClassVar[str] = "BallTree"
