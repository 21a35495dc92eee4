"""The greedy, compass and theta routers, each against its definition."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from tests.support.oracles import distances
from tests.support.oracles.spanners import BLURRED, CLEAR, cone_and_projection, each
from tests.support.samples.inputs import case
from tests.support.walks import Given, all_routes

POINTS = CLEAR["uniform"]
walkers = pytest.mark.parametrize("router", ["greedy", "compass", "theta"])


def greedy(direct):
    def hop(v, neighbours, target):
        return min(
            (w for w in neighbours if direct[w, target] < direct[v, target]), key=direct[target].item, default=None
        )

    return hop


def compass(bearing):
    def hop(v, neighbours, target):
        return min(neighbours, key=lambda w: abs(math.remainder(bearing(v, w) - bearing(v, target), math.tau)))

    return hop


def theta(v, neighbours, target):
    seen = {w: cone_and_projection(POINTS[w] - POINTS[v], 8) for w in [*neighbours, target]}
    return min((w for w in neighbours if seen[w][0] == seen[target][0]), key=seen.get, default=None)


HOPS = {
    "greedy": greedy(distances.minkowski(POINTS)),
    "compass": compass(lambda v, w: math.atan2(*(POINTS[w] - POINTS[v]))),
    "theta": theta,
}


def check(net, hop, direct):
    """Hold all routes against the definition; return how many are lost."""
    lengths, hops = all_routes(net)
    neighbours = [net.vertices[net.overlay.neighbours(label)].tolist() for label in net.labels]
    for target in range(net.n_points):
        nexts = [target if target in near or v == target else hop(v, near, target) for v, near in enumerate(neighbours)]
        for source in range(net.n_points):
            path = [source]
            while nexts[path[-1]] not in (None, *path):
                path.append(nexts[path[-1]])
            length = direct[path[:-1], path[1:]].sum() if path[-1] == target else math.inf
            assert math.isclose(lengths[source, target], length)
            assert hops[source, target] == len(path) - 1
    return np.isinf(lengths).sum()


@walkers
def test_on_our_network_it_is_the_definition_and_claims_nothing(router):
    net = hpw.build(POINTS, stretch=4, router=router)
    check(net, HOPS[router], distances.minkowski(POINTS))
    assert (net.guarantee.stretch, net.guarantee.hops) == (None, None)


@walkers
def test_on_a_sparse_graph_it_loses_messages_and_says_so(router):
    net = build_baseline(POINTS, "path-greedy", stretch=3, router=router)
    lost = check(net, HOPS[router], distances.minkowski(POINTS))
    found = net.verify()
    assert found.n_routes - found.n_delivered == lost > 0
    assert "not delivered" in found.witness.reason
    assert net.guarantee.stretch is None


def test_greedy_in_any_metric():
    direct = distances.minkowski(np.random.default_rng(0).random((30, 4)), 1)
    check(hpw.build(direct, metric="precomputed", stretch=3, router="greedy"), greedy(direct), direct)


def test_compass_follows_great_circles():
    degrees = POINTS * [170, 360] - [85, 180]
    latitude, longitude = np.radians(degrees).T

    def bearing(v, w):
        east = longitude[w] - longitude[v]
        north = np.cos(latitude[v]) * np.tan(latitude[w]) - np.sin(latitude[v]) * np.cos(east)
        return math.atan2(np.sin(east), north)

    ring = Given([(v, (v + step) % 40) for v in range(40) for step in (1, 7, 11)])
    net = build_baseline(degrees, ring, metric="haversine", router="compass")
    check(net, compass(bearing), distances.great_circle(degrees))


@pytest.mark.parametrize("router", ["greedy", "compass"])
@each(CLEAR | {name: BLURRED[name] for name in ("grid-1e-200", "grid-1e200", "offset-grid")})
def test_a_delaunay_triangulation_delivers_everything(router, points):
    assert np.isfinite(all_routes(build_baseline(points, "delaunay", router=router))[0]).all()


def test_compass_does_not_overshoot_on_a_line():
    points = np.arange(6)[:, None] * [0.1, 0.3]
    net = build_baseline(points, Given([(0, 1), (1, 2), (0, 4), (0, 5)]), router="compass")
    assert net.route(0, 2).path == [0, 1, 2]


@walkers
def test_messages_find_their_way_among_copies_on_our_networks(router):
    points = np.repeat([[0.0, 0], [1, 2]], 20, axis=0)
    lengths, _ = all_routes(hpw.build(points, router=router))
    np.testing.assert_allclose(lengths, distances.minkowski(points))


@pytest.mark.parametrize("router", ["greedy", "shortest-path"])
@pytest.mark.parametrize("name", ["precomputed", "callable"])
def test_a_loaded_network_routes_or_asks_for_its_metric(router, name, tmp_path):
    (metric, data, _), path = case(name, 20), tmp_path / "net.hpw"
    net = build_baseline(data, "path-greedy", metric=metric, router=router)
    net.save(path)
    loaded = hpw.load(path)
    if (router, name) == ("greedy", "callable"):
        with pytest.raises(hpw.InputError, match="routing needs the network's metric"):
            loaded.route(0, 1)
        loaded = hpw.load(path, metric=metric, data=data)
    np.testing.assert_array_equal(all_routes(loaded), all_routes(net))


def test_impossible_data_are_refused():
    metric, data, _ = case("precomputed", 10)
    with pytest.raises(hpw.BackendError, match="needs coordinates"):
        hpw.build(data, metric=metric, router="compass")
    with pytest.raises(hpw.BackendError, match="flat Euclidean"):
        hpw.build(POINTS, metric="manhattan", router="theta")
    with pytest.raises(hpw.BackendError, match="two dimensions"):
        build_baseline(np.eye(3), Given([(0, 1)]), router="theta").route(0, 1)
