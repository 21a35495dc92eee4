import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.inputs import case

GIVEN = case("euclidean", 60)
NAMES = [f"place {row}" for row in range(60)]


@pytest.fixture(scope="module", params=["euclidean", math.dist])
def net(request):
    return hpw.build(hpw.Dataset(GIVEN.data, names=NAMES), metric=request.param)


def both_directions(net):
    listed = dict(zip(map(tuple, net.edges.tolist()), net.weights.tolist(), strict=True))
    return listed | {(v, u): weight for (u, v), weight in listed.items()}


def test_labels_degrees_and_tables_describe_the_same_edges(net):
    assert net.vertices[net.labels].tolist() == list(range(60))
    assert net.degrees.tolist() == np.bincount(net.edges.ravel()).tolist()
    in_tables = {(u, int(v)) for u in range(60) for v in net.vertices[net.table(u).entries[:, 0]]}
    assert in_tables == both_directions(net).keys()


def test_to_scipy(net):
    matrix = net.to_scipy().tocoo()
    assert dict(zip(zip(*matrix.coords, strict=True), matrix.data, strict=True)) == both_directions(net)
    assert (matrix.shape, matrix.nnz) == ((60, 60), 2 * net.n_edges)


def test_to_networkx(net):
    graph = net.to_networkx()
    assert {(u, v): weight for u, v, weight in graph.to_directed().edges(data="weight")} == both_directions(net)
    assert list(graph.nodes(data=True)) == [(v, {"label": net.labels[v], "name": NAMES[v]}) for v in range(60)]


def test_what_it_hands_out_cannot_damage_it(net):
    for array in net.labels, net.vertices, net.edges, net.weights, net.table(0).entries:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    matrix = net.to_scipy()
    matrix.data[:], matrix.indices[:] = 7, 0
    assert net.verify().ok


def test_a_route_is_in_row_numbers(net):
    for target in range(1, 60):
        route = net.route(0, target)
        assert (route.path[0], route.path[-1], route.hops) == (0, target, len(route.path) - 1)
        assert route.length == pytest.approx(GIVEN.distances[route.path[:-1], route.path[1:]].sum())
        assert route.distance == pytest.approx(GIVEN.distances[0, target])


def test_one_vertex_may_stand_for_all(net):
    assert net.route_many(3, range(60)).lengths.tolist() == net.route_many([3] * 60, range(60)).lengths.tolist()
    assert net.route_many(range(60), 3).hops.tolist() == [net.route(v, 3).hops for v in range(60)]
    assert (len(net.route_many(3, 4)), len(net.route_many([], []))) == (1, 0)


def test_its_repr_gives_its_size(net):
    assert f"60 points and {net.n_edges} edges" in repr(net)
