"""One, two and three items, and none."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit, same_network
from tests.support.samples.inputs import COORDINATE_METRICS, METRIC_TREES, METRICS, TREES, backends, case


@backends()
def test_one_two_and_three_points(backend):
    for points in [[1, 2]], [[1, 2], [4, 6]], [[1, 2], [1, 2]], [[0, 0], [1, 0], [9, 9]], [5], [5, 7, 5]:
        for router in "heavy-path", "build-path":
            net = hpw.build(points, router=router, **backend)
            audit(net, minkowski(points))
            assert net.route(0, 0) == hpw.Route([0], 0, 0)


@pytest.mark.parametrize("metric", sorted(METRICS.keys() - {"sklearn-mahalanobis"}))
def test_under_every_metric(metric):
    for n in 1, 2, 3:
        given = case(metric, n)
        for tree in TREES if metric in COORDINATE_METRICS else METRIC_TREES:
            net = hpw.build(given.data, metric=given.metric, tree=tree)
            audit(net, given.distances)
        assert net.verify().n_delivered == n * (n - 1)
        assert net.verify(exhaustive=False, samples=10).ok


def test_all_that_a_single_point_can_be_asked():
    net = hpw.build([[1, 2]])
    assert (net.n_edges, net.edges.shape, net.weights.shape, list(net.pairs)) == (0, (0, 2), (0,), [])
    assert (net.to_scipy().shape, list(net.to_networkx()), net.degrees.tolist()) == ((1, 1), [0], [0])
    assert hpw.ForwardingTable.unpack(net.table(0).pack(1), 1) == net.table(0)
    assert hpw.PaperTable.unpack(net.paper_table(0).pack(1), 1) == net.paper_table(0)


def test_a_flat_sequence_is_points_on_a_line():
    assert same_network(hpw.build([3, 1, 4, 1, 5]), hpw.build([[3], [1], [4], [1], [5]]))


@pytest.mark.parametrize(
    "metric", [None, "haversine", "angular", "cosine", "precomputed", "levenshtein", "hamming", math.dist]
)
@pytest.mark.parametrize("nothing", [[], np.empty((0, 2))])
def test_no_points_is_an_error(nothing, metric):
    with pytest.raises(hpw.InputError, match="at least one"):
        hpw.build(nothing, metric=metric)
