"""Ordinary inputs on which a guarantee could be false while the verifier said ok."""

import math

import attrs
import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import squareform

import hpwcore as hpw
from hpwplugins.routers.heavy_path import HeavyPath
from tests.support.samples.routed import routed
from tests.support.samples.saved import all_routes

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.random((60, 2))


@pytest.mark.parametrize(
    ("data", "metric"), [(squareform(RANDOM.lognormal(size=60 * 59 // 2)), "precomputed"), (POINTS, "sqeuclidean")]
)
def test_shortest_paths_are_shortest_without_the_triangle_inequality(data, metric):
    net = hpw.build(data, metric=metric, wspd="exact", stretch=1.3, router="shortest-path")
    routes = all_routes(net)
    assert [route.length for route in routes] == pytest.approx(dijkstra(net.to_scipy()).ravel())
    assert max(route.stretch for route in routes) <= 1.3 + 1e-9


class Dawdler(HeavyPath):
    """Its own paths start with a detour that one or both of its batch methods leave out."""

    follows = "tables"

    def path(self, overlay, source, target):
        return [source, overlay.neighbours(source)[0], *HeavyPath().path(overlay, source, target)]

    def route_to_each(self, overlay, targets, run):
        return HeavyPath().route_to_each(overlay, targets, run)


def test_the_paths_of_route_are_held_against_every_batch_method():
    assert "its route_to_each gives" in hpw.build(POINTS, router=Dawdler()).verify().witness.reason


def lopsided(start, end, factor=20):
    """Of row numbers: the Euclidean distance, but for one pair in one direction."""
    return lambda a, b: math.dist(POINTS[a], POINTS[b]) * (factor if (a, b) == (start, end) else 1)


@pytest.mark.parametrize("triangle", ["unknown", "proven"])
@pytest.mark.parametrize("factor", [20, 0.05])
def test_one_pair_that_differs_by_direction_is_refused_where_all_are_measured(triangle, factor):
    metric = hpw.CallableMetric(lopsided(41, 7, factor), triangle)
    with pytest.raises(hpw.InputError, match=r"not symmetric: d\(7, 41\)"):
        hpw.build(range(60), metric=metric, wspd="exact", stretch=1.5)


@pytest.fixture(scope="module")
def sampled():
    """A line so long that its build measures only some of its pairs."""
    factors = {}
    metric = hpw.CallableMetric(lambda a, b: abs(a - b) * factors.get((a, b), 1), "proven")
    return hpw.build(range(400), metric=metric), factors


def test_where_symmetry_is_sampled_the_basis_says_so(sampled):
    assert "the same both ways, which held for a seeded sample" in sampled[0].guarantee.basis
    assert "both ways" not in hpw.build(["a", "ab", "abc"] * 9).guarantee.basis


def test_verify_measures_in_the_direction_taken(sampled):
    net, factors = sampled
    low, high = sorted(net.edges[50].tolist())
    far = next(row for row in range(399, 0, -1) if net.route(row, 0).hops > 1)
    for ends, factor, reason in [((high, low), 20, "the metric gives"), ((far, 0), 0.05, "stretch")]:
        factors[ends] = factor
        witness = net.verify().witness
        factors.clear()
        assert (witness.source, witness.target) == ends
        assert reason in witness.reason


@pytest.mark.parametrize("how", [{}, {"exhaustive": False, "samples": 8}], ids=["exhaustive", "sampled"])
def test_one_wrong_via_is_caught(how):
    net = hpw.build(RANDOM.random((400, 2)), wspd="relay")
    tables, owners = net.overlay.tables, net.overlay.tables.owners()

    def turns_back(slot):
        hops = (
            w
            for w in net.overlay.neighbours(owners[slot])
            if not tables.entries[slot, 0] <= w <= tables.entries[slot, 1]
        )
        return next(
            (w for w in hops if net.router.forward(net.overlay.table(w), tables.entries[slot, 1]) == owners[slot]), None
        )

    slot = next(slot for slot in range(len(owners) - 1, 0, -1) if turns_back(slot) is not None)
    for wrong, reason in (turns_back(slot), "not delivered"), (owners[slot], "not its neighbour"):
        via = tables.via.copy()
        via[slot] = wrong
        broken = attrs.evolve(net, overlay=attrs.evolve(net.overlay, tables=tables._replace(via=via)))
        assert reason in broken.verify(**how).witness.reason


def test_an_edge_that_is_no_allowed_link_is_caught():
    net = routed("greedy")
    graph = hpw.Graph.of_edges([*net.labels[net.edges], net.labels[[0, 1]]], net.n_points)
    overlay = attrs.evolve(net.overlay, graph=graph)
    overlay = attrs.evolve(overlay, weights=np.nan_to_num(overlay.measure_edges(), nan=1.0))
    assert "not one of the allowed links" in attrs.evolve(net, overlay=overlay).verify().witness.reason
