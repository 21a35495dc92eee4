"""Bowyer and Watson's Delaunay triangulation in integers, for points that are too degenerate for Qhull."""

import attrs
import numpy as np

from hpwcore import Floats, Longs, Run, VectorSpace
from hpwplugins.baselines.predicates import Predicates, circle_terms, turn_terms
from hpwplugins.trees.kd_ball import KdBall

# A vertex at infinity, which makes a triangle with each side of the hull.
_GHOST = -1
_POINTS_A_REPORT = 1 << 10


def triangulate(exact: Predicates, run: Run) -> Longs:
    """The triangles of distinct points that are sorted by x and then by y, and not all on one line."""
    n = len(exact.points)
    turns = exact.turns(*np.broadcast_arrays(0, n - 1, np.arange(n)))
    third = int(np.flatnonzero(turns)[0])
    corners = (0, n - 1, third) if turns[third] > 0 else (n - 1, 0, third)
    mesh = _Mesh(*exact.integers.tolist())
    mesh.begin(*corners)
    for done, point in enumerate(_insertion_order(exact.points, run)):
        if point not in corners:
            mesh.insert(point)
        if done % _POINTS_A_REPORT == 0:
            run.report(done, n)
    return np.array([(a, b, c) for (a, b), c in mesh.apex.items() if _GHOST < a < min(b, c)], np.int64)


def _insertion_order(points: Floats, run: Run) -> list[int]:
    """Random rounds of growing size keep cavities small; a k-d tree's order within a round keeps walks short."""
    order = KdBall().build(VectorSpace(points), Run(run.workers)).order
    rounds = np.random.default_rng(0).geometric(0.75, len(points))
    return list(order[np.argsort(-rounds, kind="stable")].tolist())


@attrs.define
class _Mesh:
    """`apex[a, b]` is the third corner of the triangle on the left of the side from a to b."""

    x: list[int]
    y: list[int]
    apex: dict[tuple[int, int], int] = attrs.Factory(dict)
    recent: tuple[int, int] = (0, 0)

    def begin(self, a: int, b: int, c: int) -> None:
        for triangle in (a, b, c), (b, a, _GHOST), (c, b, _GHOST), (a, c, _GHOST):
            self._add(*triangle)

    def insert(self, point: int) -> None:
        """Remove the triangles whose circles hold the point, and join it to the rim of the cavity."""
        a, b, c = self._locate(point)
        self._remove(a, b, c)
        rim = [(a, b), (b, c), (c, a)]
        while rim:
            a, b = rim.pop()
            c = self.apex[b, a]
            if self._conflicts(b, a, c, point):
                self._remove(b, a, c)
                rim += (a, c), (c, b)
            else:
                self._add(a, b, point)

    def _add(self, a: int, b: int, c: int) -> None:
        self.apex[a, b], self.apex[b, c], self.apex[c, a] = c, a, b
        if _GHOST not in (a, b, c):
            self.recent = a, b

    def _remove(self, a: int, b: int, c: int) -> None:
        del self.apex[a, b], self.apex[b, c], self.apex[c, a]

    def _turn(self, a: int, b: int, c: int) -> int:
        return int(sum(turn_terms(self.x, self.y, a, b, c)))

    def _locate(self, point: int) -> tuple[int, int, int]:
        """A triangle that holds the point, or a ghost whose side faces it. This walk ends in any Delaunay mesh."""
        a, b = self.recent
        if self._turn(a, b, point) < 0:
            a, b = b, a
        while (c := self.apex[a, b]) != _GHOST:
            if self._turn(b, c, point) < 0:
                a = c
            elif self._turn(c, a, point) < 0:
                b = c
            else:
                break
        return a, b, c

    def _conflicts(self, a: int, b: int, c: int, point: int) -> bool:
        if _GHOST not in (a, b, c):
            return bool(sum(circle_terms(self.x, self.y, a, b, c, point)) > 0)
        # A ghost's circle is the open half-plane beyond its side, and the side itself, along which rows are sorted.
        a, b = (a, b) if c == _GHOST else (b, c) if a == _GHOST else (c, a)
        turn = self._turn(a, b, point)
        return turn > 0 or (turn == 0 and min(a, b) < point < max(a, b))
