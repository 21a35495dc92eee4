"""The search that skips most pairs must still give the very edges of the definition."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.baselines.path_greedy import PathGreedy
from hpwplugins.metrics.sphere import Haversine
from tests.support.oracles import distances, spanners
from tests.support.samples.inputs import clustered
from tests.support.samples.linked import assert_spans, pairs_of

RANDOM = np.random.default_rng(0)
N = 240
_TURNS = RANDOM.random(N) * math.tau
_DIRECTIONS = RANDOM.normal(size=(N, 3))
POINTS = {
    "uniform": RANDOM.random((N, 2)),
    "clustered": clustered(N, 2),
    "far-clouds": RANDOM.random((N, 2)) + 30 * RANDOM.integers(3, size=(N, 2)),
    "ring": np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]),
    "rails": np.column_stack([RANDOM.random(N), 0.2 * RANDOM.integers(2, size=N)]),
    "grid": RANDOM.permutation(np.indices((16, 15)).reshape(2, -1).T).astype(float),
    "sieve": RANDOM.integers(25, size=(N, 2)).astype(float),
    "scales": RANDOM.normal(size=(N, 2)) * 0.5 ** RANDOM.integers(25, size=(N, 1)),
    "solid": RANDOM.random((N, 3)),
    "shell": _DIRECTIONS / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True),
    "line": RANDOM.random((N, 1)),
    "five-dimensions": RANDOM.random((80, 5)),
}
DEGREES = {
    "globe": np.column_stack([np.degrees(np.arcsin(RANDOM.uniform(-1, 1, N))), RANDOM.uniform(-180, 180, N)]),
    "poles": np.column_stack([RANDOM.uniform(80, 90, N) * RANDOM.choice([-1, 1], N), RANDOM.uniform(-180, 180, N)]),
    "belt": np.column_stack([RANDOM.normal(40, 1, N), RANDOM.uniform(-180, 180, N)]),
    "town": [48, 179.9995] + 0.001 * clustered(N, 2),
}


def assert_is_the_definition(space, stretch):
    found = pairs_of(PathGreedy(stretch).connect(space, hpw.Run()).edges)
    assert found == spanners.path_greedy(space.distances(*np.indices((len(space),) * 2)), stretch)


@spanners.each(POINTS)
@pytest.mark.parametrize("stretch", [1.2, 2**0.5, 4])
def test_flat_points(points, stretch):
    assert_is_the_definition(hpw.VectorSpace(points), stretch)


@spanners.each(DEGREES)
@pytest.mark.parametrize("stretch", [1.2, 2**0.5, 4])
def test_on_the_sphere(points, stretch):
    assert_is_the_definition(Haversine().bind(points), stretch)


@pytest.mark.parametrize("shape", ["uniform", "far-clouds", "sieve", "solid"])
@pytest.mark.parametrize("p", [1, 1.5, 3, math.inf])
def test_other_norms(shape, p):
    assert_is_the_definition(hpw.VectorSpace(POINTS[shape], p), 2**0.5)


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(2, 70), st.sampled_from([1, 2, 2, 3]), st.floats(1.01, 5))
def test_the_stretch_holds_at_scales_that_rounding_blurs(seed, n, p, stretch):
    random = np.random.default_rng(seed)
    points = np.zeros((n, 2))
    for row in range(1, n):
        points[row] = points[random.integers(row)] + random.normal(size=2) * 10.0 ** random.integers(-18, 3)
    points *= 10.0 ** random.choice([-250, 0, 250])
    edges = PathGreedy(stretch).connect(hpw.VectorSpace(points, p), hpw.Run()).edges
    assert_spans(pairs_of(edges), distances.minkowski(points, p), stretch)


def test_many_uniform_points_get_few_edges_and_a_low_degree():
    net = hpw.build_baseline(np.random.default_rng(0).random((10_000, 2)), "path-greedy", stretch=2**0.5)
    assert net.n_edges <= 2.2 * net.n_points
    assert net.degrees.max() <= 10


def test_the_budget_counts_the_edges_between_copies():
    with pytest.raises(hpw.BudgetError, match="max_edges=20"):
        hpw.build_baseline(np.zeros((50, 2)), "path-greedy", max_edges=20)


def test_it_reports_progress_and_stops_on_ctrl_c():
    reports = []

    def interrupt(stage, done, total):
        reports.append((done, total))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        PathGreedy(1.2).connect(hpw.VectorSpace(np.random.default_rng(0).random((20_000, 2))), hpw.Run(1, interrupt))
    ((done, total),) = reports
    assert done < total


@pytest.mark.parametrize("p", [1, 2, math.inf])
@pytest.mark.parametrize("shape", ["far-clouds", "scales", "solid"])
def test_the_edges_at_a_point_head_apart_which_bounds_its_degree(shape, p):
    points, stretch = POINTS[shape], 1.5
    edges = PathGreedy(stretch).connect(hpw.VectorSpace(points, p), hpw.Run()).edges
    arcs = np.concatenate([edges, edges[:, ::-1]])
    for v, point in enumerate(points):
        steps = points[arcs[arcs[:, 0] == v, 1]] - point
        apart = distances.minkowski(steps / np.linalg.norm(steps, p, axis=1, keepdims=True), p)
        assert (apart + np.eye(len(steps)) > 1 - 1 / stretch).all()


def test_many_dimensions_once_there_are_enough_points(monkeypatch):
    monkeypatch.setattr("hpwplugins.baselines.path_greedy._POINTS_A_SIDE", 1)
    assert_is_the_definition(hpw.VectorSpace(np.random.default_rng(0).random((N, 4))), 2)
