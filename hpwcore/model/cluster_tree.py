"""A built network's tree, for people to look at. Backends work with `Tree` and `Hierarchy` instead."""

import functools
import itertools
from collections.abc import Sequence
from typing import Any, SupportsIndex, overload

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, read_only
from hpwcore._util.showing import pandas
from hpwcore.model.tree import children_of


class ClusterTree(Sequence["TreeNode"]):
    """The nested clusters of a network, as a sequence of nodes in preorder: the root first, and a leaf for each item.

    A node inherits its representative from its first child. The methods take a node or its index.
    """

    def __init__(self, first: Ints, last: Ints, order: Ints) -> None:
        self._first, self._last, self._order = first, last, read_only(order)

    def __len__(self) -> int:
        return len(self._first)

    def __repr__(self) -> str:
        return f"<ClusterTree of {len(self):,} nodes over {len(self._order):,} items>"

    @overload
    def __getitem__(self, index: SupportsIndex) -> "TreeNode": ...
    @overload
    def __getitem__(self, index: slice) -> list["TreeNode"]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if isinstance(index, slice):
            return [TreeNode(self, node) for node in range(len(self))[index]]
        return TreeNode(self, range(len(self))[index])

    @property
    def root(self) -> "TreeNode":
        """The node that holds all items."""
        return self[0]

    @functools.cached_property
    def parents(self) -> Ints:
        """The index of each node's parent; -1 for the root."""
        from hpwcore.kernels.trees.shapes import find_parents

        return read_only(find_parents(self._after))

    def rows(self, node: SupportsIndex) -> Ints:
        """The rows in a node, its representative first."""
        return self._order[self._first.item(self[node].index) : self._last.item(self[node].index) + 1]

    def children(self, node: SupportsIndex) -> list[int]:
        """The indices of a node's children; none for a leaf."""
        return list(children_of(self._after, self[node].index))

    def representative(self, node: SupportsIndex) -> int:
        """The row that stands for a node, and at which the edges of its pairs end."""
        return self.rows(node).item(0)

    def heavy_paths(self) -> list[list["TreeNode"]]:
        """For each item, in the order of the labels, the nodes that it represents, from the largest down to its leaf.

        Each node is on one path. With the default chooser a path always continues into the largest child.
        """
        starts = self._first.searchsorted(np.arange(len(self._order) + 1)).tolist()
        return [self[start:stop] for start, stop in itertools.pairwise(starts)]

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a row for each node. Raises `MissingExtraError` without pandas."""
        columns = {"parent": self.parents, "representative": self._order[self._first]}
        labels = {"first_label": self._first, "last_label": self._last}
        return pandas().DataFrame(columns | {"size": self._last - self._first + 1} | labels)

    @functools.cached_property
    def _after(self) -> Ints:
        return self._first.searchsorted(self._last + 1).astype(np.int32)


@attrs.frozen(repr=False)
class TreeNode:
    """One cluster of a `ClusterTree`. It can stand for its `index`."""

    tree: ClusterTree
    index: int

    def __index__(self) -> int:
        return self.index

    def __repr__(self) -> str:
        return f"<TreeNode {self.index}: size {len(self.rows):,}, representative {self.representative}>"

    @property
    def rows(self) -> Ints:
        """The rows in it, its representative first."""
        return self.tree.rows(self.index)

    @property
    def representative(self) -> int:
        """The row that stands for it."""
        return self.tree.representative(self.index)

    @property
    def children(self) -> list["TreeNode"]:
        """The clusters that it is split into; none for a leaf."""
        return [self.tree[child] for child in self.tree.children(self.index)]

    @property
    def parent(self) -> "TreeNode | None":
        """The cluster that it was split from; None for the root."""
        return self.tree[self.tree.parents[self.index]] if self.index else None
