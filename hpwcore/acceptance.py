"""A builder from just an acceptance test, written in plain Python."""

import abc
import functools

import attrs
import numpy as np

from hpwcore.arrays import Floats, Ints
from hpwcore.execution import Run
from hpwcore.guarantee import Goal
from hpwcore.hierarchy import Hierarchy
from hpwcore.interfaces import WSPDBuilder
from hpwcore.pairs import Pairs
from hpwcore.spaces import Space


@attrs.frozen(eq=False)
class Cluster:
    """A node, as an acceptance test sees it.

    Attributes:
        node: Its number in the `Hierarchy`.
        rows: Its items, the representative first.
        center: The row at the centre of its ball.
        radius: No item lies farther from the centre.
        lower: With `upper`, the corners of its box; None without coordinates.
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
        """The row at which the node's edges end."""
        return int(self.rows[0])

    def gap(self, other: "Cluster") -> float:
        """A lower bound on the distance between the two clusters, from their balls."""
        return max(0.0, self.space.distance(self.center, other.center) - self.radius - other.radius)


class AcceptanceBuilder(WSPDBuilder):
    """Splits each two siblings until `accept` is content. The guarantee is computed from the pairs.

    Of a refused pair, the cluster with the longer climb is split. Two single items are always accepted.
    """

    @abc.abstractmethod
    def accept(self, a: Cluster, b: Cluster, goal: Goal) -> bool:
        """Whether one edge, between the two representatives, may serve all pairs of these clusters."""

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs:
        from hpwcore.kernels.python_test import find_pairs_in_python

        tree, space = hierarchy.tree, hierarchy.space
        balls, boxes = tree.balls(run), None if space.coordinates is None else tree.boxes()
        sizes = np.subtract(hierarchy.last, hierarchy.first) + 1

        @functools.cache
        def cluster(node: int) -> Cluster:
            own = hierarchy.source[node]
            lower, upper = (None, None) if boxes is None else (boxes.lower[own], boxes.upper[own])
            return Cluster(space, node, hierarchy.rows(node), int(balls.center[own]), balls.radius[own], lower, upper)

        def test(a: int, b: int) -> bool:
            return bool(sizes[a] == sizes[b] == 1 or self.accept(cluster(a), cluster(b), goal))

        return find_pairs_in_python(test, hierarchy, run)
