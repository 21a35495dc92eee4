"""The places where the paper cannot be taken literally, and its lower-bound example."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore import bounds
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.oracles.paper import coverage, quadtree, wspd

P1, P2, P3, P4, P5, P6, P7, P8 = range(8)


class Outward(hpw.RepresentativeChooser):
    """In the example all siblings are equally heavy. Take the one nearer to 0 or 1."""

    def choose(self, tree, run):
        def outwardness(node):
            return np.abs(tree.space.coordinates[tree.rows(node)] - 0.5).max()

        return [max(tree.children(node), key=outwardness, default=-1) for node in range(len(tree))]


def example(points, s, router="heavy-path"):
    net = hpw.build(points, separation=s, tree="quadtree:origin=0,side=1", representatives=Outward(), router=router)
    audit(net, minkowski(points))
    return net


def test_the_recursion_as_printed_covers_some_points_twice():
    points = np.random.default_rng(0).random((120, 2))
    root = quadtree(points, np.zeros(2), 1)
    assert coverage(wspd(root, root, 3), 120).max() == 2
    audit(hpw.build(points, separation=3, tree="quadtree:origin=0,side=1"), minkowski(points))


@pytest.mark.parametrize("s", [2.5, 4, 6, 14, 100])
def test_the_corrected_example(s):
    points = bounds.lower_bound_example(s)
    net = example(points, s)
    assert net.n_edges == 13
    assert [(sorted(a), sorted(b)) for a, b in net.pairs if len(a) > 1] == [([P1, P2, P3, P4], [P5, P6, P7, P8])]
    assert net.route(P4, P5).path == [P4, P3, P1, P8, P5]
    assert example(points, s, "build-path").route(P4, P5).path == [P4, P1, P8, P5]


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
@pytest.mark.parametrize("s", [6, 14])
def test_its_ratio_tends_to_the_lower_bound(s, router):
    shifts = 0, 0.5, 0.99, 1 - 1e-8
    ratios = [example(bounds.lower_bound_example(s, shift), s, router).route(P4, P5).stretch for shift in shifts]
    assert ratios == sorted(ratios)
    assert 1 + 4 / s - 1e-8 < ratios[-1] < 1 + 4 / s == bounds.lower_bound(s)


def test_with_the_printed_k_the_clusters_are_not_well_separated():
    s = 6
    alpha = 2.0 ** -math.ceil(math.log2(4 * s + 8))
    left = alpha * np.array([1, 3, 5, 7])
    assert example([*left, *(1 - left[::-1])], s).n_edges == 25
    assert (1 + 16 * alpha) / (1 - 16 * alpha) > bounds.routing_ratio(s)


def test_the_error_lemmas_do_not_hold_route_by_route():
    points = np.random.default_rng(0).random(500)
    sources, targets = np.nonzero(~np.eye(500, dtype=bool))
    local, built = (
        hpw.build(points, separation=2.5, router=router).route_many(sources, targets).lengths
        for router in ("heavy-path", "build-path")
    )
    assert ((local - built) / np.abs(points[sources] - points[targets])).max() > 0.1716
    assert (local / built).max() > 1.0790


def test_the_net_trees_constants_give_most_of_the_complete_graph():
    points = np.random.default_rng(0).random((1000, 2))
    classic, certified = (hpw.build(points, tree="net-tree", wspd=wspd) for wspd in ("classic", "certified"))
    assert classic.n_edges > 0.5 * math.comb(1000, 2) > 2 * certified.n_edges
