"""`stretch_factor` against SciPy's all pairs, and a graph of one's own as a network."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph
from scipy.spatial import Delaunay

import hpwcore as hpw
from tests.support.oracles import distances as true
from tests.support.samples.inputs import clustered, sparse_graph

RANDOM = np.random.default_rng(5)
SQUARE, GRID = RANDOM.random((150, 2)), np.array(list(itertools.product(range(12), repeat=2)), float)
ANGLES = np.linspace(0, 2 * np.pi, 150, endpoint=False)
HARD = {
    "two": [[0, 0], [1, 1]],
    "a line": RANDOM.random((100, 1)),
    "two piles": np.repeat([[0, 0], [1, 1]], 60, axis=0),
    "copies": np.repeat(SQUARE[:40], 3, axis=0),
    "neighbouring doubles": [[1 + k * 2**-52, -1 - (k % 2) * 2**-52] for k in range(9)],
    "huge offset": SQUARE + 1e9,
    "one far point": np.vstack([SQUARE, [1e23, 0]]),
    "tiny": GRID * 1e-200,
    "huge": GRID * 1e200,
    "deep": np.column_stack([2.0 ** -np.arange(300), 2.0 ** -np.arange(300) * (np.arange(300) % 3)]),
    "grid": GRID,
    "moved grid": GRID * 0.1 + 1e6,
    "collinear": np.outer(np.arange(80), [3, 4]),
    "circle": np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]),
    "clusters": clustered(300, 2),
    "12D": RANDOM.random((120, 12)),
}


def all_ratios(distances, edges):
    lengths = np.full(distances.shape, np.inf)
    for p, q in edges:
        lengths[p, q] = lengths[q, p] = distances[p, q]
    paths = csgraph.dijkstra(csgraph.csgraph_from_dense(lengths, null_value=np.inf))
    with np.errstate(all="ignore"):
        ratios = np.where(paths == distances, 1, paths / distances)
    np.fill_diagonal(ratios, -np.inf)
    return ratios


def assert_exact(data, edges, distances, **options):
    found, ratios = hpw.stretch_factor(data, edges, **options), all_ratios(distances, edges)
    assert found.value == pytest.approx(ratios.max(), rel=1e-11)
    assert ratios[found.pair] == pytest.approx(found.value, rel=1e-11)


def near_edges(distances, k):
    """A lightest spanning tree, and each item's k nearest."""
    ranks = np.argsort(np.argsort(distances, axis=None)).reshape(distances.shape) + 1.0
    tree = np.column_stack(csgraph.minimum_spanning_tree(ranks).nonzero()).tolist()
    return tree + [(p, q) for p, row in enumerate(distances.argsort(axis=1)[:, : k + 1].tolist()) for q in row]


@settings(max_examples=100)
@given(st.data())
def test_any_graph_on_any_points(data):
    metric, p = data.draw(st.sampled_from([("euclidean", 2), ("manhattan", 1)]))
    coordinate = st.integers(0, 4) | st.integers(-(10**6), 10**6).map(lambda k: k / 999)
    points = np.array(data.draw(st.lists(st.tuples(coordinate, coordinate), min_size=2, max_size=40)), float)
    row, distances = st.integers(0, len(points) - 1), true.minkowski(points, p)
    edges = data.draw(st.lists(st.tuples(row, row), max_size=60))
    if (k := data.draw(st.integers(-1, 6))) >= 0:
        edges += near_edges(distances, k)
    assert_exact(points, edges, distances, metric=metric)


@pytest.mark.parametrize(("metric", "p"), [("euclidean", 2), ("minkowski:p=3", 3)])
@pytest.mark.parametrize("name", HARD)
def test_hard_inputs(name, metric, p):
    distances = true.minkowski(np.array(HARD[name], float), p)
    for k in 0, 3, 12:
        assert_exact(HARD[name], near_edges(distances, k), distances, metric=metric)


def winding_arc(random):
    """The worst pair is far apart, at a spike that no centre of a cluster shows."""
    turns = np.sort(random.random(100)) * random.uniform(1, 6)
    radii = 1 + 0.1 * np.sin(np.outer(turns, [2, 3, 5]) + random.random(3) * 6).sum(axis=1)
    points = radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)]) * [60, 130]
    points = np.vstack([points, points[-1] + random.normal(0, 3, (3, 2)).cumsum(axis=0)])
    return points, [*itertools.pairwise(range(103)), *((k, k + 2) for k in range(98))]


def cloud_behind_a_gate(random):
    """Row 0 reaches a cloud only through row 1, which is on its way to most of the cloud but not to all."""
    source, centre = np.array([0, random.choice([-85, 85])]), random.uniform([-20, 70], [20, 90])
    centre[1] *= -np.sign(source[1])
    points = np.vstack([source, source + random.normal(0, 15, 2).clip(-60, 60), centre + random.normal(0, 6, (40, 2))])
    return points, [(0, 1), *itertools.combinations(range(1, 42), 2)]


@pytest.mark.parametrize("shape", [winding_arc, cloud_behind_a_gate])
@pytest.mark.parametrize(("metric", "p"), [("euclidean", 2), ("manhattan", 1), ("haversine", None)])
def test_bounds_that_are_too_bold_would_show(shape, metric, p):
    def measured(points):
        return true.minkowski(points, p) if p else true.great_circle(points)

    for seed in range(16):
        points, edges = shape(np.random.default_rng(seed))
        # Tiny decoys that are nearly as bad make the search rule out all that it dares from the start.
        decoy = 1 + 0.999 * (all_ratios(measured(points), edges).max() - 1)
        for row in range(1, len(points), 2):
            edges += [(row, len(points)), (row, len(points) + 1)]
            points = np.vstack([points, points[row] + np.outer([1, 1 - 2 / (1 + decoy)], [1e-4, 0])])
        found = hpw.stretch_factor(points, edges, metric=metric)
        assert found.value == pytest.approx(all_ratios(measured(points), edges).max(), rel=1e-9)


def test_the_sphere():
    degrees = np.column_stack([np.degrees(np.arcsin(RANDOM.uniform(-1, 1, 300))), RANDOM.uniform(-180, 180, 300)])
    band = degrees * [0.05, 0.95]
    for places in np.vstack([degrees, [[90, 0], [-90, 0], [0, 179.9], [0, -179.9], [0, 0.1]]]), band:
        distances = true.great_circle(places)
        for k in 4, 25:
            found = hpw.stretch_factor(places, edges := near_edges(distances, k), metric="haversine")
            assert found.value == pytest.approx(all_ratios(distances, edges).max(), rel=1e-7)


def test_items_without_coordinates():
    words = ["".join(RANDOM.choice(list("abc"), RANDOM.integers(1, 9))) for _ in range(90)]
    distances = true.levenshtein(words)
    assert_exact(words, near_edges(distances, 4), distances)

    roads = [(p, q, RANDOM.uniform(0.1, 3)) for p, q in {*map(tuple, near_edges(true.minkowski(SQUARE), 4))} if p < q]
    roads += [(p, p + 1, 9.0) for p in range(149) if not any(road[:2] == (p, p + 1) for road in roads)]
    distances = true.shortest_paths(150, roads)
    assert_exact(sparse_graph(150, roads), near_edges(distances, 2), distances)


def test_data_that_is_no_metric():
    noisy = true.minkowski(SQUARE) * (noise := RANDOM.uniform(0.5, 1, (150, 150))) * noise.T
    noisy = np.minimum(noisy, noisy.T)
    edges = near_edges(noisy, 5)
    far = np.unravel_index(noisy.argmax(), noisy.shape)
    noisy[far] = noisy[far[::-1]] = 0.01
    assert_exact(noisy, edges, noisy, metric="precomputed")
    assert hpw.stretch_factor(noisy, edges, metric="precomputed").pair == tuple(sorted(far))
    squares = true.minkowski(SQUARE[:50]) ** 2
    assert_exact(SQUARE[:50], near_edges(squares, 3), squares, metric=lambda a, b: ((a - b) ** 2).sum())


def test_a_trusted_function_is_asked_for_few_pairs():
    calls, points = itertools.count(), RANDOM.random((3000, 1)).cumsum().reshape(-1, 1)
    edges = [(0, 1), (0, 2), *itertools.pairwise(range(2, 3000))]

    def apart(a, b):
        next(calls)
        return abs(a[0] - b[0])

    found = hpw.stretch_factor(points.tolist(), edges, metric=apart, assume_metric=True)
    assert (found.value, found.pair) == (pytest.approx(hpw.stretch_factor(points, edges).value), (1, 2))
    assert next(calls) < 3000 * 2999 / 2 / 5


def test_a_graph_in_parts_and_a_lone_point():
    assert hpw.stretch_factor([0, 1, 2, 3], [(0, 1), (2, 3)]) == hpw.StretchFactor(math.inf, (0, 2))
    assert hpw.stretch_factor([0, 1, 0], [(0, 1), (1, 2)]) == hpw.StretchFactor(math.inf, (0, 2))
    assert hpw.stretch_factor([0, 1], []).value == math.inf
    assert hpw.stretch_factor([[1, 2]], []) == hpw.StretchFactor(1, None)


def test_the_pair_does_not_depend_on_the_workers():
    edges = near_edges(true.minkowski(GRID), 2)
    for metric in "euclidean", "minkowski:p=3":
        assert len({hpw.stretch_factor(GRID, edges, metric=metric, workers=k) for k in (1, 2, 5)}) == 1


def test_a_sample_of_routes_finds_the_one_missing_edge():
    points = np.random.default_rng(0).random((2100, 2))
    edges = np.unique(np.sort(Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    shortest = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T).argmin()
    net = hpw.build_baseline(points, np.delete(edges, shortest, axis=0))
    found = hpw.stretch_factor(net)
    assert (found.pair, found.value > 10) == (tuple(edges[shortest]), True)
    assert net.verify(exhaustive=False, samples=10).max_stretch == pytest.approx(found.value)


@pytest.mark.parametrize("name", ["copies", "tiny", "deep", "12D"])
def test_nearest_neighbours(name):
    distances = true.minkowski(HARD[name])
    np.fill_diagonal(distances, np.inf)
    nearest = hpw.measures.nearest_neighbours(hpw.VectorSpace(HARD[name]), hpw.Run())
    np.testing.assert_allclose(distances[np.arange(len(nearest)), nearest], distances.min(axis=1), rtol=1e-12)


NAMED = hpw.Dataset(np.array([[0, 0], [3, 0], [3, 4.0]]), ["10", "20", "30"])


@pytest.mark.parametrize(
    "edges",
    [
        np.array([[1, 0], [2, 1], [0, 1], [2, 2]], np.uint8),
        {frozenset({0, 1}), frozenset({1, 2})},
        [("10", "20"), (2, "20")],
        nx.path_graph(3),
        nx.path_graph([10, 20, 30]),
        nx.MultiDiGraph([("10", "20"), ("30", "20")]),
        sparse_graph(3, [(0, 1, 7.0), (1, 2, 7.0)]),
    ],
    ids=lambda edges: type(edges).__name__,
)
def test_forms_of_a_graph(edges):
    net = hpw.build_baseline(NAMED, edges)
    assert (net.edges.tolist(), net.weights.tolist()) == ([[0, 1], [1, 2]], [3, 4])


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([(0, 3)], "no vertex 3"),
        ([(0, -1)], "no vertex -1"),
        ([(0, 1.5)], "does not fit"),
        ([(0, 1, 2.0)], r"shape \(1, 3\)"),
        ([(0, 1), (2,)], "two ends"),
        (nx.path_graph([1, 2, 3]), "no vertex 3"),
        (nx.grid_2d_graph(2, 2), "does not fit"),
        ([("10", "40")], "No vertex is named '40'"),
    ],
)
def test_edges_that_do_not_fit(edges, words):
    with pytest.raises(hpw.InputError, match=words):
        hpw.stretch_factor(NAMED, edges)


def test_an_own_graph_is_a_whole_network(tmp_path):
    net = hpw.build_baseline(NAMED, [(0, 1), (1, 2)])
    net.save(tmp_path / "own.hpw")
    assert hpw.load(tmp_path / "own.hpw").route(0, 2).path == [0, 1, 2]
    assert net.without(0).edges.tolist() == [[0, 1]]
    with pytest.raises(hpw.InputError, match="newcomer"):
        net.update(SQUARE[:4])

    gaps = np.array([[0, 1, np.nan], [1, 0, 2], [np.nan, 2, 0]])
    assert hpw.stretch_factor(gaps, [(0, 1), (1, 2)], metric="precomputed").value == 1
    with pytest.raises(hpw.InputError, match="row 0 to row 2 has no distance"):
        hpw.build_baseline(gaps, [(0, 2)], metric="precomputed")
