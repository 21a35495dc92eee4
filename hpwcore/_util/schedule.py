"""Cuts a tree into independent tasks."""

from collections.abc import Callable
from typing import Self, TypeVar

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run

_Result = TypeVar("_Result")


def task_size(n_nodes: int) -> int:
    """Nodes a task: enough tasks to balance a skewed tree, each small enough to stay in cache."""
    return min(max(n_nodes // 32, 512), 1 << 16)


@attrs.frozen(eq=False)
class Schedule:
    """The few `top` nodes with large subtrees, and `ranges` of nodes that hold whole small subtrees, in preorder.

    Each method calls `work(nodes)` with arrays of node numbers, so that every node is handled once.
    """

    top: Ints
    ranges: list[tuple[int, int]]

    @property
    def stretches(self) -> list[tuple[int, int]]:
        """Another name of `ranges`, which released plugins use."""
        return self.ranges

    @classmethod
    def of(cls, after: Ints) -> Self:
        """The schedule for a tree in preorder, where `after[node]` is the first node past its subtree."""
        size = task_size(len(after))
        top: list[int] = []
        ranges: list[tuple[int, int]] = []
        node = 0
        while node < len(after):
            end = after.item(node)
            if end - node > size:
                top.append(node)
                end = node + 1
            elif ranges and ranges[-1][1] == node and end - ranges[-1][0] <= size:
                ranges[-1] = ranges[-1][0], end
            else:
                ranges.append((node, end))
            node = end
        return cls(np.array(top, np.int32), ranges)

    def parents_first(self, work: Callable[[Ints], _Result], run: Run) -> list[_Result]:
        """Handle each node before its children."""
        return [work(self.top), *run.map(lambda span: work(np.arange(*span, dtype=np.int32)), self.ranges)]

    def children_first(
        self, work: Callable[[Ints], object], run: Run, top_work: Callable[[Ints], object] | None = None
    ) -> None:
        """Handle each node after its children; the top nodes with `top_work`, if given."""
        run.map(lambda span: work(np.arange(span[1] - 1, span[0] - 1, -1, dtype=np.int32)), self.ranges)
        if len(self.top):
            run.call(top_work or work, self.top[::-1].copy())

    def in_any_order(self, work: Callable[[Ints], _Result], run: Run) -> list[_Result]:
        """Handle nodes that do not depend on each other; a top node is then a task by itself."""
        spans = [*((node, node + 1) for node in self.top.tolist()), *self.ranges]
        return run.map(lambda span: work(np.arange(*span, dtype=np.int32)), spans)
