"""The oracle follows all pairs under each limit on hops."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.oracles.distances import great_circle, minkowski
from tests.support.oracles.via_oracle import audit_tables, audit_via
from tests.support.samples.inputs import METRICS, TREES, case, clustered

CHOOSERS = "heavy-path", "first", "central", "random"
RANDOM = np.random.default_rng(0)
GRID = np.indices((14, 14)).reshape(2, -1).T.astype(float)
ANGLES = np.linspace(0, 2 * np.pi, 150, endpoint=False)
NEIGHBOURS = np.array([[1.0], [1 + 2**-52], [1 + 2**-51]])
HARD = {
    "one point": np.zeros((1, 2)),
    "two points": np.eye(2),
    "three points": np.eye(3),
    "one pile": np.ones((200, 2)),
    "piles among points": np.r_[np.repeat([[0.2, 0.2], [0.7, 0.5]], 80, axis=0), RANDOM.random((60, 2))],
    "neighbouring doubles": np.r_[NEIGHBOURS, -NEIGHBOURS],
    "huge offset": RANDOM.random((150, 2)) + 1e9,
    "far outlier": np.r_[RANDOM.random((150, 2)), [[1e23, 0]]],
    "tiny grid": GRID * 1e-200,
    "huge grid": GRID * 1e200,
    "grid": GRID,
    "rounded grid": GRID * 0.1 + 1e6,
    "line": np.arange(200.0)[:, np.newaxis] * [1, 2],
    "circle": np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]),
    "chain": 2.0 ** -np.arange(300.0)[:, np.newaxis],
    "chained clouds": (1 + RANDOM.random((250, 2))) * 0.5 ** RANDOM.integers(40, size=(250, 1)),
    "many dimensions": RANDOM.random((150, 12)),
}


def check(data, distances, limit, stretch=2, **options):
    net = hpw.build(data, stretch=stretch, max_hops=limit, **options)
    assert net.guarantee.stretch <= stretch
    assert net.guarantee.hops <= limit
    audit_via(net, distances)
    return net


@pytest.mark.parametrize("limit", [1, 2, 3, 4, 6, 9])
@pytest.mark.parametrize("name", HARD)
def test_hard_inputs_through_the_automatic_choice(name, limit):
    net = check(HARD[name], minkowski(HARD[name]), limit)
    assert limit > 3 or net.backends["builder"].name == "hubs"


@pytest.mark.parametrize("limit", [2, 3])
@pytest.mark.parametrize("chooser", CHOOSERS)
@pytest.mark.parametrize("tree", TREES)
def test_every_tree_and_chooser(tree, chooser, limit):
    for points in clustered(200, 2), HARD["piles among points"], HARD["grid"]:
        check(points, minkowski(points), limit, 1.5, tree=tree, representatives=chooser)


@pytest.mark.parametrize("limit", [1, 2, 3])
@pytest.mark.parametrize("metric", METRICS)
def test_every_metric(metric, limit):
    spec, data, distances = case(metric, 90, METRICS[metric][1][-1])
    check(data, distances, limit, metric=spec)


@pytest.mark.parametrize("limit", [2, 3])
def test_poles_antipodes_and_the_date_line(limit):
    places = np.array([(lat, lon) for lat in (-90, -89.9, -30, 0, 30, 89.9, 90) for lon in (-179.9, 0, 0.1, 179.9)])
    net = hpw.build(places, metric="haversine", max_hops=limit)
    assert net.verify().ok
    # A pole has one place under many longitudes, whose distances are only rounding errors.
    check(places[4:-4], great_circle(places[4:-4]), limit, metric="haversine")


@pytest.mark.parametrize("limit", [1, 2, 3, 4, 6, 9])
def test_planetlab(limit, real_data):
    matrix = hpw.read(real_data / "latency" / "PlanetLabData_1", symmetrize="mean").data
    net = check(matrix, matrix, limit, metric="precomputed")
    assert "not needed" in net.guarantee.basis or limit == 1
    assert net.n_edges <= 490 * {1: 244.5, 2: 7.5}.get(limit, 6.2)


@pytest.mark.parametrize("limit", [2, 3])
@pytest.mark.parametrize("power", [1, 2])
def test_a_function_of_many_items_is_trusted_only_while_no_triangle_breaks(power, limit):
    points = np.random.default_rng(1).random((620, 2))
    net = check(points.tolist(), minkowski(points) ** power, limit, metric=lambda p, q: math.dist(p, q) ** power)
    assert ("assumes the triangle inequality" if power == 1 else "not needed") in net.guarantee.basis


def test_a_large_matrix_with_one_short_cut_is_not_taken_for_a_metric():
    matrix = squareform(pdist(np.random.default_rng(1).random((1600, 2))))
    p, q = np.unravel_index(matrix.argmax(), matrix.shape)
    matrix[p, q] = matrix[q, p] = 0.3
    assert hpw.build(matrix, metric="precomputed", max_hops=3).route(p, q).length <= 0.6


class Halves(hpw.HierarchicalTree):
    """Parts four items in the middle, even if they are copies."""

    def build(self, space, run):
        return hpw.Tree.from_parents(space, [-1, 0, 0, 1, 1, 2, 2], [3, 4, 5, 6])


def test_rounding_opens_no_gap_between_copies_in_different_clusters():
    # Where the ends are the hubs, their balls touch at the copies.
    for seed in range(60):
        points = np.sort(np.random.default_rng(seed).normal(size=3))[[0, 1, 1, 2], np.newaxis] * [1, 3]
        check(points, minkowski(points), 2, 1e300, tree=Halves(), representatives=f"random:seed={seed}")


@pytest.mark.parametrize("limit", [2, 3])
def test_one_wrong_via_is_caught(limit):
    points = clustered(120, 2)
    net = hpw.build(points, max_hops=limit)
    tables, order = net.overlay.tables, net.overlay.order
    distances = minkowski(points[order])
    audit_tables(tables, distances, 2, limit)
    owners = tables.owners()
    lengths = distances[owners, tables.via]
    slot = np.argmin(np.where(lengths > 0, lengths, np.inf))
    neighbours = net.overlay.graph.row(owners[slot])
    via = tables.via.copy()
    via[slot] = neighbours[distances[owners[slot], neighbours].argmax()]
    broken = tables._replace(via=via)
    with pytest.raises(AssertionError):
        audit_tables(broken, distances, 2, limit)
    assert not attrs.evolve(net, overlay=attrs.evolve(net.overlay, tables=broken)).verify().ok


# Differences of these stay clear of the subnormal numbers, which have too few digits for a guarantee.
ANY_SCALE = st.floats(-1e100, 1e100).map(lambda x: x if abs(x) > 1e-100 else 0.0)
LIMITS, STRETCHES = st.sampled_from([1, 2, 2, 3, 3, 3, 4, 5]), st.sampled_from([1 + 1e-12, 1.1, 2, 3, 10, 1e300])


@settings(max_examples=150)
@given(st.data(), LIMITS, STRETCHES, st.sampled_from(TREES), st.sampled_from(CHOOSERS))
def test_any_points(data, limit, stretch, tree, chooser):
    coordinate = data.draw(st.sampled_from([st.integers(-3, 3), ANY_SCALE, st.integers(-40, 0).map(lambda k: 2.0**k)]))
    points = data.draw(st.lists(st.tuples(*[coordinate] * data.draw(st.integers(1, 4))), min_size=1, max_size=40))
    p = data.draw(st.sampled_from([1, 2, 1000, math.inf]))
    check(points, minkowski(points, p), limit, stretch, metric=f"minkowski:p={p}", tree=tree, representatives=chooser)


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.integers(2, 70), LIMITS, STRETCHES, st.sampled_from(CHOOSERS), st.booleans())
def test_any_matrix(seed, n, limit, stretch, chooser, near_the_plane):
    random = np.random.default_rng(seed)
    # Noisy planar distances make large pairs, whose hubs' direct links are often the longer way.
    noise = random.choice([0.7, 1, 1, 1, 1.4, 3] if near_the_plane else [0, 1e-9, 1, 2, 5, 1e9], math.comb(n, 2))
    matrix = squareform(noise * (pdist(random.random((n, 2))) if near_the_plane else 1))
    check(matrix, matrix, limit, stretch, metric="precomputed", representatives=chooser)
