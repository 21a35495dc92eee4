"""Rows that hold the same point stay separate vertices, joined by edges of length 0."""

import csv
import math

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components, dijkstra

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import METRIC_TREES, backends

PILE = 5000


def require_piles(net, pile, gap):
    """The rows alternate between piles, which lie `gap` apart."""
    n = net.n_points
    assert net.n_edges == n - 1
    sources, targets = np.random.default_rng(0).integers(n, size=(2, 500))
    routes = net.route_many(sources, targets)
    np.testing.assert_array_equal(routes.lengths, gap * (pile[sources] != pile[targets]))
    assert routes.hops.max() <= net.guarantee.hops <= 2 * math.log2(n) + 1
    assert net.route(0, 2).stretch == 1


@backends()
def test_large_piles_cost_one_edge_a_point(backend):
    require_piles(hpw.build(np.full((PILE, 2), 0.1), **backend), np.zeros(PILE), 0)
    require_piles(hpw.build(np.tile([[0, 0], [3, 4]], (PILE, 1)), **backend), np.arange(2 * PILE) % 2, 5)


@backends(METRIC_TREES, ["classic", "certified", "exact"])
def test_piles_without_coordinates_take_few_distances(backend):
    net = hpw.build(["kitten", "sitting"] * 1000, **backend)
    require_piles(net, np.arange(2000) % 2, 3)
    assert net.stats.evaluations < 100 * net.n_points


@backends()
def test_a_pile_among_other_points_adds_only_its_own_edges(backend):
    others = np.random.default_rng(1).random((30, 2))
    points = np.vstack([others, np.tile(others[7], (100, 1))])
    net = hpw.build(points, **backend)
    audit(net, minkowski(points))
    assert np.count_nonzero(net.weights == 0) == 100
    assert net.n_edges <= 100 + 30 * 29 // 2


@backends()
def test_zero_and_minus_zero_are_one_point(backend):
    points = [[0.0, -0.0], [1, 0], [-0.0, 0.0], [1, -0.0], [0.0, 0.0], [-0.0, -0.0]]
    net = hpw.build(points, **backend)
    audit(net, minkowski(points))
    assert net.n_edges == 5


@pytest.mark.parametrize("metric", ["euclidean", math.dist])
def test_edges_of_length_zero_survive_in_scipy_and_networkx(metric):
    net = hpw.build([[0, 0]] * 4 + [[3, 4]] * 3, metric=metric)
    matrix, graph = net.to_scipy(), net.to_networkx()
    assert matrix.nnz == 2 * graph.number_of_edges() == 12
    assert connected_components(matrix)[0] == 1
    assert dijkstra(matrix, indices=1).tolist() == [0] * 4 + [5] * 3
    assert sorted(weight for _, _, weight in graph.edges(data="weight")) == [0] * 5 + [5]


def test_zip_codes(real_data):
    path = real_data / "geo/zipcodes.csv"
    with path.open() as file:
        places = np.array([(float(row["latitude"]), float(row["longitude"])) for row in csv.DictReader(file)])
    net = hpw.build(hpw.read(path))
    _, place, sizes = np.unique(places, axis=0, return_inverse=True, return_counts=True)
    pile = np.flatnonzero(place == sizes.argmax())
    assert (net.n_points, len(sizes), len(pile)) == (42_049, 33_455, 452)
    assert np.count_nonzero(net.weights == 0) == 42_049 - 33_455
    assert not net.route_many(pile, pile[::-1]).lengths.any()
    assert net.verify(samples=20_000).ok
