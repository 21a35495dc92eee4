"""Baselines by their definitions, and plane inputs that are hard on them. Nothing here imports the product."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import strategies as st

from tests.support.oracles import distances
from tests.support.samples.inputs import clustered

GRID = np.random.default_rng(0).permutation(np.indices((6, 5)).reshape(2, -1).T).astype(float)
_STEPS = np.arange(24.0)
_CIRCLE = np.column_stack([np.cos(_STEPS * math.pi / 12), np.sin(_STEPS * math.pi / 12)])
_NEXT = [1.0, np.nextafter(1.0, 2), np.nextafter(np.nextafter(1.0, 2), 2)]

# Ties here are exact or absent, so an oracle in doubles can name the very edges.
CLEAR = {
    "one": np.array([[1.0, 2.0]]),
    "two": np.array([[1.0, 2.0], [0.0, 2.0]]),
    "three": np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]),
    "pile": np.ones((7, 2)),
    "uniform": np.random.default_rng(1).random((40, 2)),
    "clustered": clustered(40, 2),
    "grid": GRID,
    "grid-with-copies": np.concatenate([GRID[:20], GRID[5:15], -0.0 * GRID[:2]]),
    "tiny-grid": GRID * 2.0**-700,
    "huge-grid": GRID * 2.0**700,
    "vertical": GRID[:, :1] * [0, 1],
    "diagonal": np.column_stack([_STEPS, -_STEPS])[::-1],
    "neighbouring-doubles": np.array(list(itertools.product(_NEXT, _NEXT))),
}
# Here rounding decides the ties.
BLURRED = {
    "offset-grid": GRID * 0.1 + 1e6,
    "grid-1e-200": GRID * 1e-200,
    "grid-1e200": GRID * 1e200,
    "hexagonal": GRID @ [[1, 0], [0.5, math.sqrt(0.75)]],
    "circle": _CIRCLE,
    "wheel": np.concatenate([_CIRCLE, [[0, 0]]]),
    "slanted-line": _STEPS[:, None] * [math.sqrt(0.75), 0.5],
    "chain": 2.0 ** (-40 * _STEPS[:, None]) * _CIRCLE,
    "outlier": np.concatenate([CLEAR["uniform"][:20], [[1e23, 0]]]),
}
small_grids = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=16).map(
    lambda rows: np.array(rows, float)
)


def each(inputs):
    """Run a test that takes `points` on each of these inputs."""
    return pytest.mark.parametrize("points", inputs.values(), ids=inputs)


def edge_set(net):
    return {tuple(sorted(edge)) for edge in net.edges.tolist()}


def assert_guarantee(net, points):
    """The spanning ratio by SciPy's shortest paths, and the routes by the verifier."""
    direct = distances.minkowski(points)
    paths = distances.shortest_paths(len(points), [(u, v, direct[u, v]) for u, v in edge_set(net)])
    assert np.isfinite(paths).all()
    if net.guarantee.spanning is not None:
        assert (paths <= net.guarantee.spanning * (1 + 1e-9) * direct).all()
    if net.guarantee.stretch is not None:
        assert net.verify(workers=1).ok


def first_rows(points):
    """The first row at each place, and the edges to it from its copies."""
    first = {}
    joined = {(first.setdefault(tuple(point), row), row) for row, point in enumerate(points.tolist())}
    return list(first.values()), {(u, v) for u, v in joined if u != v}


def path_greedy(direct, stretch):
    n, edges = len(direct), set()
    paths = np.where(np.eye(n), 0, math.inf)
    for length, u, v in sorted((direct[u, v], u, v) for u, v in itertools.combinations(range(n), 2)):
        if paths[u, v] > stretch * length * (1 + 1e-12):
            edges.add((u, v))
            through = paths[:, [u]] + length + paths[[v]]
            paths = np.minimum(paths, np.minimum(through, through.T))
    return edges


def cone_and_projection(step, cones):
    """For cones that are turned clockwise by a hair."""
    angle, width = (math.atan2(step[1], step[0]) + 1e-9) % math.tau, math.tau / cones
    return angle // width, math.hypot(*step) * math.cos(angle % width - width / 2)


def cone_graph(points, cones, by_distance):
    rows, edges = first_rows(points)
    for u in rows:
        best = {}
        for v in set(rows) - {u}:
            cone, projection = cone_and_projection(points[v] - points[u], cones)
            square = sum(Fraction(side) ** 2 for side in points[v] - points[u]) if by_distance else 0
            best[cone] = min(best.get(cone, (math.inf,)), (square, projection, v))
        edges |= {(min(u, v), max(u, v)) for *_, v in best.values()}
    return edges


def assert_delaunay(points, edges):
    """The edges have empty circles and do not cross, and no other such edge could be added. In integers."""
    rows, stars = first_rows(points)
    unit = max(Fraction(x).denominator for x in points.flat)
    exact = {row: [int(Fraction(x) * unit) for x in points[row]] for row in rows}

    def side(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = exact[a], exact[b], exact[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def has_empty_circle(a, b):
        # The circles through a and b form one family, and each other point rules out one end of it.
        low, high = (-1, 0), (1, 0)
        for c in set(rows) - {a, b}:
            power = sum((exact[c][k] - exact[a][k]) * (exact[c][k] - exact[b][k]) for k in range(2))
            if (turn := side(a, b, c)) > 0 and power * high[1] < high[0] * turn:
                high = power, turn
            elif turn < 0 and -power * low[1] > low[0] * -turn:
                low = -power, -turn
            elif turn == 0 and power < 0:
                return False
        return low[0] * high[1] <= high[0] * low[1]

    def crosses(a, b):
        return any(side(a, b, c) * side(a, b, d) < 0 > side(c, d, a) * side(c, d, b) for c, d in edges - stars)

    assert edges - stars == {
        pair for pair in itertools.combinations(sorted(rows), 2) if has_empty_circle(*pair) and not crosses(*pair)
    }
    assert stars <= edges
