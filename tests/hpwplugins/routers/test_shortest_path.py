import itertools

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from tests.support.oracles import distances
from tests.support.oracles.spanners import BLURRED, CLEAR, each
from tests.support.samples import saved
from tests.support.samples.inputs import case
from tests.support.walks import Given, all_routes


def check(net):
    lengths, _ = all_routes(net)
    edges = [(u, v, length) for (u, v), length in zip(net.edges.tolist(), net.weights, strict=True)]
    np.testing.assert_allclose(lengths, distances.shortest_paths(net.n_points, edges), rtol=1e-12)


@each(CLEAR | BLURRED)
def test_on_a_baseline(points):
    check(build_baseline(points, "yao:cones=5"))


@pytest.mark.parametrize("name", ["euclidean", "precomputed"])
def test_on_our_networks(name):
    metric, data, _ = case(name, 40)
    net = hpw.build(data, metric=metric, router="shortest-path")
    check(net)
    assert (net.guarantee.stretch, net.guarantee.hops) == (net.guarantee.spanning, None)
    assert net.verify().ok


def test_of_equal_paths_it_takes_the_fewest_hops():
    net = build_baseline(np.arange(5)[:, None] * [1, 0], Given([*itertools.pairwise(range(5)), (1, 4)]))
    assert net.route(0, 4).path == [0, 1, 4]


def test_a_message_to_another_part_is_lost():
    net = build_baseline(CLEAR["three"], Given([(0, 1)]))
    check(net)
    assert (net.route(0, 2).path, net.route(0, 2).delivered) == ([0], False)
    assert not net.verify().ok


def test_one_source_may_stand_for_all_and_no_messages_are_fine():
    net = build_baseline(CLEAR["uniform"], "delaunay")
    lengths, hops = all_routes(net)
    routes = net.route_many(7, range(40))
    np.testing.assert_allclose(routes.lengths, lengths[7])
    assert routes.hops.tolist() == hops[7].tolist()
    assert len(net.route_many([], [])) == 0


@pytest.mark.parametrize("kind", ["graph", "words", "grid"])
def test_tied_paths_are_the_same_after_saving_and_loading(kind, tmp_path):
    grid = np.indices((6, 6)).reshape(2, -1).T
    data, metric = {
        "graph": (hpw.unit_disk(grid, radius=1), None),
        "words": (["".join(letters) for letters in itertools.product("abc", repeat=3)], None),
        "grid": (grid, "manhattan"),
    }[kind]
    net = hpw.build(data, metric=metric, router="shortest-path", stretch=3)
    assert saved.all_routes(hpw.load(saved.saved(net, tmp_path))) == saved.all_routes(net)
