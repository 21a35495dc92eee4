"""Every route of a relay network, followed by an oracle that shares no code with the builder."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import squareform

import hpwcore as hpw
from hpwcore.testing import parametrize_with_checks
from tests.support.oracles import distances
from tests.support.oracles.via_oracle import audit_tables, audit_via
from tests.support.samples import inputs

LIMITS = None, 1, 2, 3, 4, 6, 10
GRID = np.mgrid[:13, :13].reshape(2, -1).T.astype(float)
TURNS = np.linspace(0, 2 * np.pi, 128, endpoint=False)
UNIFORM = np.random.default_rng(0).random((200, 2))
HARD = {
    "one point": [[1, 2]],
    "two points": [[0, 0], [1, 1]],
    "three points": [[0, 0], [1, 0], [3, 0]],
    "copies": np.zeros((150, 2)),
    "two piles": np.repeat([[0, 0], [1, 1]], 70, axis=0),
    "neighbouring doubles": [[sign * (1 + k * 2.0**-52), 0] for sign in (1, -1) for k in range(3)],
    "huge offset": UNIFORM + 1e9,
    "one far point": np.r_[UNIFORM, [[1e23, 0]]],
    "grid": GRID,
    "rounded grid": GRID * 0.1 + 1e6,
    "tiny grid": GRID * 1e-200,
    "huge grid": GRID * 1e200,
    "near overflow": GRID * 1e306,
    "collinear": np.arange(150.0)[:, None] * [3, 4],
    "circle": np.c_[np.cos(TURNS), np.sin(TURNS)],
    "chain": np.c_[0.5 ** np.arange(0, 1000, 5), np.zeros(200)],
    "clouds at many scales": (1 + UNIFORM) * 0.5 ** (np.arange(200)[:, None] % 40 * 7),
}


def audit(data, matrix, max_hops=None, stretch=2, wspd="relay", heavy=True, **options):
    net = hpw.build(data, wspd=wspd, stretch=stretch, max_hops=max_hops, **options)
    assert net.guarantee.stretch == stretch
    assert net.guarantee.hops <= (max_hops or math.inf)
    assert not heavy or net.guarantee.hops <= 2 * math.log2(len(matrix)) + 1
    audit_via(net, matrix)
    return net


@parametrize_with_checks("relay")
def test_conformance(check):
    check()


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("wspd", ["relay", "relay:gaps=exact"])
def test_hard_points(name, wspd):
    matrix = distances.minkowski(HARD[name])
    for limit in LIMITS:
        audit(HARD[name], matrix, limit, wspd=wspd)


@pytest.mark.parametrize("tree", inputs.TREES)
@pytest.mark.parametrize("chooser", ["heavy-path", "first", "random", "central"])
def test_every_tree_and_chooser(tree, chooser):
    for points in inputs.clustered(200, 2), HARD["chain"][:80]:
        for limit in None, 2, 5:
            options = {"tree": tree, "representatives": chooser, "heavy": chooser == "heavy-path"}
            audit(points, distances.minkowski(points), limit, **options)


@pytest.mark.parametrize("metric", inputs.METRICS)
def test_every_metric(metric):
    case = inputs.case(metric, 25 if metric == "sklearn-canberra" else 120, inputs.METRICS[metric][1][-1])
    for wspd in ["relay"] if metric in inputs.COORDINATE_METRICS else ["relay", "relay:gaps=bounds"]:
        for limit, stretch in (None, 2), (None, 1.1), (4, 3):
            audit(case.data, case.distances, limit, stretch, wspd, metric=case.metric)


def test_poles_and_antipodes():
    degrees = np.array([(lat, lon) for lat in (-90, -89.9, -45, 0, 45, 89.9, 90) for lon in (-179.9, -90, 0, 0.1, 90)])
    for stretch in 1.001, 2:
        audit(degrees, distances.great_circle(degrees), stretch=stretch, metric="haversine")


def test_a_deep_tree_keeps_its_own_bound_on_hops():
    points = np.c_[0.5 ** np.arange(300), np.zeros(300)]
    options = {"tree": "quadtree", "representatives": "random", "heavy": False}
    net = audit(points, distances.minkowski(points), **options)
    assert 64 < net.guarantee.hops == hpw.build(points, tree="quadtree", representatives="random").guarantee.hops
    audit(points, distances.minkowski(points), 12, **options)


def test_one_node_with_every_item_as_a_child():
    class Flat(hpw.HierarchicalTree):
        def build(self, space, run):
            return hpw.Tree.from_parents(space, [len(space)] * len(space) + [-1])

    assert audit(UNIFORM, distances.minkowski(UNIFORM), tree=Flat()).n_edges < 4 * len(UNIFORM)


@pytest.mark.parametrize("limit", [None, 2, 3, 6, 10])
def test_measured_latencies(real_data, limit):
    matrix = np.loadtxt(real_data / "latency/PlanetLabData_1")
    net = audit(matrix, matrix, limit, metric="precomputed")
    assert "not needed" in net.guarantee.basis


@pytest.mark.parametrize("n", [150, 1600])
def test_a_distance_that_is_no_metric(n):
    points = np.random.default_rng(n).random((n, 2))
    net = audit(points, distances.minkowski(points) ** 2, metric="sqeuclidean")
    assert "not needed" in net.guarantee.basis
    with pytest.raises(hpw.NotAMetricError):
        hpw.build(points, metric="sqeuclidean", wspd="relay:gaps=bounds")


def test_one_short_cut_in_a_large_matrix_is_not_missed():
    matrix = distances.minkowski(np.random.default_rng(1).random((1600, 2)))
    matrix[5, 900] = matrix[900, 5] = 1e-6
    assert hpw.build(matrix, metric="precomputed", wspd="relay").route(5, 900).path == [5, 900]


def test_a_large_callable_states_what_it_assumes():
    points = np.random.default_rng(2).random((700, 2))
    net = audit(points.tolist(), distances.minkowski(points), metric=math.dist)
    assert "assumes the triangle inequality" in net.guarantee.basis


LIMIT = st.none() | st.integers(1, 8)
STRETCH = st.sampled_from([1.0001, 1.25, 2, 3, 1e6])
COORDINATE = (
    st.integers(-4, 4) | st.floats(-1e3, 1e3).map(lambda x: round(x, 9)) | st.integers(-60, 60).map((2.0).__pow__)
)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(COORDINATE, COORDINATE), min_size=1, max_size=50), LIMIT, STRETCH, st.sampled_from(inputs.TREES)
)
def test_any_points(points, limit, stretch, tree):
    audit(points, distances.minkowski(points), limit, stretch, tree=tree)


@settings(max_examples=150)
@given(st.integers(2, 40), st.integers(0, 2**32), st.sampled_from([0, 1, 30]), LIMIT, STRETCH, st.integers(0, 9))
def test_any_symmetric_numbers(n, seed, spread, limit, stretch, chooser):
    random, count = np.random.default_rng(seed), n * (n - 1) // 2
    matrix = squareform(random.integers(0, 6, count) * np.exp(spread * random.normal(size=count)))
    audit(matrix, matrix, limit, stretch, metric="precomputed", representatives=f"random:seed={chooser}", heavy=False)


def test_the_oracle_and_verify_catch_one_wrong_via():
    class Misdirected(hpw.WSPDBuilder):
        provides = frozenset({"via"})

        def decompose(self, hierarchy, goal, run):
            relays = hpw.default_registry().create("builder", "relay")[0].decompose(hierarchy, goal, run)
            tables, by_label = relays.tables, distances.minkowski(UNIFORM[hierarchy.order])
            audit_tables(tables, by_label, 2, relays.guarantee.hops)
            # The root sends its last labels to a child that sends them straight back.
            entry = tables.offsets[1] - 1
            children = np.flatnonzero(tables.up == 0)
            silent = [v for v in children if tables.row(v)[:, 1].max(initial=v) < tables.entries[entry, 1]]
            tables.via[entry] = silent[0]
            return relays

    net = hpw.build(UNIFORM, wspd=Misdirected())
    with pytest.raises(AssertionError, match="circles"):
        audit_via(net, distances.minkowski(UNIFORM))
    assert not net.verify().ok


def test_the_oracle_catches_a_via_that_only_makes_a_detour():
    matrix, up = distances.minkowski([0, 1, 10]), [-1, 0, 0]
    offsets, entries = [0, 2, 2, 3], np.array([[1, 1], [2, 2], [1, 1]])
    audit_tables((offsets, entries, np.array([1, 2, 1]), up), matrix, 2, 3)
    with pytest.raises(AssertionError, match="stretch 19"):
        audit_tables((offsets, entries, np.array([2, 2, 1]), up), matrix, 2, 3)
