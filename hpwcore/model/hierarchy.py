"""A tree with its representatives chosen and its leaves labelled: what a `WSPDBuilder` works on."""

import functools
from typing import TYPE_CHECKING, Any, NoReturn, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, as_indices, inverse, read_only
from hpwcore._util.execution import Run
from hpwcore._util.schedule import Schedule
from hpwcore.errors import PluginError
from hpwcore.model.spaces import Space
from hpwcore.model.tree import Tree, children_of

if TYPE_CHECKING:
    from hpwcore.kernels.compiler.views import View


@attrs.frozen(eq=False, slots=False)
class Hierarchy:
    """A tree whose representatives are chosen, numbered so that every cluster is an interval of labels.

    Each inner node takes its representative from one *chosen* child. The nodes are numbered depth first, with the
    chosen child before its siblings, and the items get their *labels* in that order. So a node holds the labels from
    `first[node]` to `last[node]`, its representative is `first[node]`, and its chosen child is `node + 1`.

    Attributes:
        tree: The tree as its backend made it.
        source: Each node's number in `tree`.
        after: The first node past each node's subtree.
        order: The row that has each label.
        up: For each label, the next representative on the way to the root; -1 for label 0.
        light_depth: For each label, how many steps on the way down to its leaf go to a child that was not chosen.
    """

    tree: Tree
    source: Ints
    first: Ints
    last: Ints
    after: Ints
    order: Ints
    up: Ints
    light_depth: Ints

    @classmethod
    def of(cls, tree: Tree, chosen: Any, run: Run | None = None) -> Self:
        """Label a checked tree, given each inner node's chosen child. Entries for leaves are ignored.

        Raises:
            PluginError: If a chosen node is not a child of its node.
        """
        from hpwcore.kernels.trees.labelling import label

        children = as_indices(chosen, "chosen", -1, len(tree) + 1, len(tree))

        def refuse(node: int) -> NoReturn:
            raise PluginError(
                f"For node {node} it chose {children[node]}, which is not a child. "
                f"Choose one of tree.children({node}): {tree.children(node)[:8]}."
            )

        shape = tree.order, tree.start, tree.stop, tree.after
        return cls(tree, *label(*shape, children, tree.schedule, run or Run(), refuse))

    def __len__(self) -> int:
        return len(self.after)

    @property
    def space(self) -> Space:
        """The items."""
        return self.tree.space

    @property
    def hop_bound(self) -> int:
        """The most hops of a route over any pairs on this tree: `light_depth` up, one across, and as many down."""
        return 2 * int(self.light_depth.max()) + 1

    @functools.cached_property
    def labels(self) -> Ints:
        """Each row's label."""
        return inverse(self.order)

    @functools.cached_property
    def schedule(self) -> Schedule:
        """The nodes divided into subtrees, as tasks for threads."""
        return Schedule.of(self.after)

    def rows(self, node: int) -> Ints:
        """The rows under a node, its representative first."""
        return read_only(self.order[self.first[node] : self.last[node] + 1])

    def children(self, node: int) -> list[int]:
        """A node's children, the chosen one first."""
        return list(children_of(self.after, node))

    def view(self, run: Run) -> "View":
        """The space for kernels, with labels as positions."""
        return self.space.view(self.order, run)

    def leaf(self, label: int) -> int:
        """The node that holds just this label, by binary search."""
        return int(np.searchsorted(self.first, np.int32(label), side="right")) - 1
