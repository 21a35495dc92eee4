"""A builder from just an acceptance test, written in plain Python."""

import abc
import functools
import math
from typing import Any, TypeGuard

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.errors import PluginError
from hpwcore.interfaces import WSPDBuilder
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.pairs import Pairs
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.records.guarantee import Goal


@attrs.frozen(eq=False)
class Cluster:
    """A node of the tree and its items, as `AcceptanceBuilder.accept` receives it.

    Attributes:
        node: The node's number in the `Hierarchy`.
        rows: The rows of its items, the representative first.
        center: The row at the centre of a ball that contains the items.
        radius: The radius of that ball.
        lower: With `upper`, the corners of the items' bounding box; None without coordinates.
    """

    space: Space
    node: int
    rows: Ints
    center: int
    radius: float
    lower: Floats | None
    upper: Floats | None

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def representative(self) -> int:
        """The row of the item at which this cluster's edges end."""
        return int(self.rows[0])

    @property
    def diameter(self) -> float:
        """An upper bound on the distance between two of its items."""
        if self.lower is None or self.upper is None or not _is_flat(self.space):
            return 2 * self.radius
        return min(2 * self.radius, _norm(self.upper - self.lower, self.space.p))

    def gap(self, other: "Cluster") -> float:
        """A lower bound on the distance between the two clusters: from boxes in flat space, else from balls."""
        boxes: Any = self.lower, self.upper, other.lower, other.upper
        if _is_flat(self.space):
            return _norm(np.maximum(boxes[0] - boxes[3], boxes[2] - boxes[1]), self.space.p)
        return max(0.0, self.space.distance(self.center, other.center) - self.radius - other.radius)


def _is_flat(space: Space) -> TypeGuard[VectorSpace]:
    return isinstance(space, VectorSpace) and not space.radius


def _norm(sides: Floats, p: float) -> float:
    """The p-norm of the positive sides, scaled so that no power overflows."""
    positive = [side for side in sides.tolist() if side > 0]
    longest = max(positive, default=0.0)
    return float(longest if p == math.inf else longest * sum((side / longest) ** p for side in positive) ** (1 / p))


class AcceptanceBuilder(WSPDBuilder):
    """A builder defined by one method, `accept`, which says whether two clusters may form a pair.

    The builder starts with every two sibling nodes. If `accept` refuses a pair, one cluster is replaced by its
    children: the one in which a message has the longer climb to the representative. Two single items are always
    accepted, and so are two clusters that each hold only copies of one item. The guarantee is computed from the
    resulting pairs, so it holds whatever `accept` does.
    """

    @abc.abstractmethod
    def accept(self, a: Cluster, b: Cluster, goal: Goal) -> bool:
        """Whether one edge between the two representatives may carry all routes between these clusters."""

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs:
        """The pairs that `accept` allows, with one call in Python for each pair tried.

        Raises:
            PluginError: If `accept` returns anything but True or False.
        """
        from hpwcore.kernels.pairs.python_test import find_pairs_in_python

        tree, space = hierarchy.tree, hierarchy.space
        balls, boxes = tree.balls(run), None if space.coordinates is None else tree.boxes()

        @functools.cache
        def cluster(node: int) -> Cluster:
            own = hierarchy.source[node]
            lower, upper = (None, None) if boxes is None else (boxes.lower[own], boxes.upper[own])
            center, radius = balls.center.item(own), balls.radius.item(own)
            return Cluster(space, node, hierarchy.rows(node), center, radius, lower, upper)

        def test(a: int, b: int) -> bool:
            one, other = cluster(a), cluster(b)
            verdict = one.radius == other.radius == 0 or self.accept(one, other, goal)
            if not isinstance(verdict, bool | np.bool_):
                raise PluginError(f"accept must return True or False, not {verdict!r}.")
            return bool(verdict)

        return find_pairs_in_python(test, hierarchy, run)
