"""Which links a network may have, and how a goal is shared or refused."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hpwcore as hpw
from tests.support.samples.routed import routed, with_gaps
from tests.support.samples.saved import POINTS, roads


class Ring(hpw.WSPDBuilder):
    """A third party's builder with a `via`: every message goes to the next label, round the ring."""

    provides = frozenset({"via"})

    def __init__(self, **changes):
        self._changes = changes

    def decompose(self, hierarchy, goal, run):
        n = len(hierarchy.order)
        tables = hpw.ViaTables(range(n + 1), [(0, n - 1)] * n, np.roll(range(n), -1), [-1] * n)
        return hpw.Relays(tables._replace(**self._changes), hpw.Guarantee(hops=n - 1))


def test_a_third_partys_entries_may_have_a_via():
    net = hpw.build(POINTS, wspd=Ring())
    assert (net.n_edges, net.n_entries, net.max_degree, net.verify().max_hops) == (24, 24, 2, 23)
    table = net.table(3)
    assert hpw.ForwardingTable.unpack(table.pack(24), 24, via=True) == table
    assert len(table.pack(24)) == net.scheme.bits().tables[net.labels[3]] == 25
    for read in lambda: net.pairs, lambda: net.paper_table(0):
        with pytest.raises(hpw.HpwError, match="via"):
            read()


@pytest.mark.parametrize(
    "changes",
    [
        {"via": range(24)},
        {"via": [99] * 24},
        {"via": [1]},
        {"offsets": [0, 24]},
        {"entries": [(5, 2)] * 24},
        {"up": [0] * 24},
    ],
    ids=str,
)
def test_malformed_via_tables_are_the_builders_fault(changes):
    with pytest.raises(hpw.PluginError, match="builder Ring is at fault"):
        hpw.build(POINTS, wspd=Ring(**changes))


def test_on_a_graph_the_edges_that_are_not_its_own_are_counted():
    net, own = hpw.build(roads()), {frozenset(ends) for ends in zip(*roads().tocoo().coords, strict=True)}
    assert net.stats.unlisted_edges == len({*map(frozenset, net.edges.tolist())} - own) > 0
    assert (routed("given").stats.unlisted_edges, hpw.build(POINTS).stats.unlisted_edges) == (0, None)


def test_a_given_link_keeps_its_own_length():
    net = hpw.build(
        [[0, 1, 9, 1], [1, 0, 1, np.nan], [9, 1, 0, 5], [1, np.nan, 5, 0]],
        metric="precomputed",
        links="given",
        stretch=1,
    )
    assert (net.to_scipy()[0, 2], net.route(0, 2).length, net.route(0, 2).distance) == (9, 2, 2)
    assert net.verify().ok


def test_all_pairs_of_a_full_matrix_are_given():
    assert hpw.build(pdist(POINTS), metric="precomputed", links="given").n_edges == 24 * 23 // 2


@pytest.mark.parametrize("router", ["balls", "balls:stretch=1.1"])
@pytest.mark.parametrize("links", ["any", "greedy"])
def test_the_graph_and_the_router_share_the_stretch(links, router):
    net = hpw.build(POINTS, links=links, router=router, stretch=1.5)
    assert net.guarantee.spanning < net.guarantee.stretch == pytest.approx(1.5)
    assert net.verify().ok


def test_a_named_builder_that_meets_a_limit_on_hops_is_kept():
    assert hpw.build(POINTS, wspd="certified", max_hops=20).guarantee == hpw.build(POINTS).guarantee


@pytest.mark.parametrize(
    ("data", "options", "reason"),
    [
        (POINTS, {"links": "given"}, "unit_disk.*--radius"),
        (POINTS, {"links": "some"}, "any, given or greedy"),
        (POINTS, {"links": "greedy", "wspd": "relay"}, "wspd does not apply"),
        (POINTS, {"links": "greedy", "max_hops": 3}, "max_hops does not apply"),
        (POINTS, {"links": "greedy", "router": "heavy-path"}, "pair decomposition"),
        (POINTS, {"links": "greedy", "router": "balls:stretch=3"}, "leaves nothing"),
        (POINTS, {"wspd": "relay", "router": "build-path"}, "each entry is an edge"),
        (POINTS, {"wspd": "certified", "max_hops": 3}, "more than max_hops=3"),
        (POINTS, {"wspd": "relay", "max_hops": 9, "router": "shortest-path"}, "within 9 hops"),
        (POINTS, {"max_hops": 0}, "whole number"),
        (POINTS, {"wspd": "relay", "max_edges": 23}, "max_edges"),
        (roads(), {"links": "given", "max_edges": 5}, "max_edges"),
        (with_gaps(), {"metric": "precomputed"}, r"Entry \[0, 1\].*--links"),
    ],
)
def test_refusals(data, options, reason):
    with pytest.raises(hpw.InputError, match=reason):
        hpw.build(data, **options)


def test_the_theta_router_needs_a_plane_wherever_it_is_asked_for():
    assert hpw.build(POINTS, router="theta").route(0, 0).delivered
    with pytest.raises(hpw.BackendError, match="two dimensions, not 3"):
        hpw.build(POINTS.reshape(-1, 3), router="theta")


def test_in_high_dimension_a_looser_limit_on_hops_costs_no_more():
    points = np.random.default_rng(0).random((400, 50))
    assert hpw.build(points, max_hops=10).n_edges <= hpw.build(points, max_hops=9).n_edges
