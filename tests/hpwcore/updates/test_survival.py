import attrs
import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwplugins.builders.relay.builder import Relay
from tests.support.oracles.meshes import audit, behind_nat, hosts, latencies, links_of
from tests.support.samples.saved import saved

MATRIX = latencies(36)
KINDS = {
    "relay": (MATRIX, {"wspd": "relay"}),
    "few hops": (MATRIX, {"max_hops": 5}),
    "greedy": (MATRIX, {"links": "greedy"}),
    "greedy behind NAT": (behind_nat(MATRIX), {"links": "greedy"}),
    "given": (behind_nat(MATRIX), {"links": "given"}),
}


def audit_losses(net, matrix, ids, step=1):
    for row in range(0, len(ids), step):
        rest = net.without(row)
        assert links_of(rest) <= links_of(net)
        assert rest.guarantee.hops is None or rest.guarantee.hops <= (net.goal.max_hops or 99)
        audit(rest, hosts(matrix, np.delete(ids, row)).data)


@pytest.mark.parametrize(("matrix", "options"), KINDS.values(), ids=KINDS)
def test_any_loss_is_survived_on_existing_links(matrix, options, tmp_path):
    net = hpw.load(saved(hpw.build(hosts(matrix, range(32)), survive=1, **options), tmp_path))
    audit(net, matrix[:32, :32])
    audit_losses(net, matrix, range(32))
    assert (net.cut_vertices, net.verify().ok, net.verify().n_losses) == ([], True, 32)
    new = net.update(hosts(matrix, range(1, 34)))
    audit_losses(new, matrix, range(1, 34), step=3)
    assert len(hpw.diff(net, new).added) <= new.n_edges / 3


def test_planetlab_has_at_most_seven_and_a_half_links_a_host(real_data):
    matrix = hpw.read(real_data / "latency" / "PlanetLabData_1", symmetrize="mean").data
    net = hpw.build(hosts(matrix, range(490)), wspd="relay", survive=1)
    assert net.n_edges <= 7.5 * 490
    audit_losses(net, matrix, range(490), step=49)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=2, max_size=16))
def test_copies_and_ties(places):
    matrix = cdist(places, places)
    audit_losses(
        hpw.build(hpw.Dataset(places, hosts(matrix, range(len(places))).names), survive=1), matrix, range(len(places))
    )


@pytest.mark.parametrize("options", [{"wspd": "relay"}, {"links": "greedy"}], ids=str)
def test_verify_catches_a_network_without_its_spares(options):
    plain, spared = (hpw.build(hosts(MATRIX, range(36)), survive=survive, **options) for survive in (0, 1))
    assert links_of(plain) < links_of(spared)
    found = attrs.evolve(plain, goal=spared.goal, spares=spared.spares).verify()
    assert not found.ok
    assert "ithout row" in found.witness.reason


@pytest.mark.parametrize("links", ["given", "greedy"])
def test_a_host_whose_loss_the_allowed_links_cannot_survive_is_named(links):
    graph = networkx.Graph([("a", "b"), ("b", "gate"), ("gate", "a"), ("gate", "behind")])
    with pytest.raises(hpw.InputError, match=r"loss of 'gate' \(row 2\)"):
        hpw.build(graph, links=links, survive=1)
    with pytest.raises(hpw.InputError, match="loss of 'gate'"):
        hpw.build(graph, links=links).without(2)


@pytest.mark.parametrize("seed", range(6))
def test_the_vertices_whose_loss_cuts_a_network(seed):
    net = hpw.build(np.random.default_rng(seed).random((60, 2)), wspd="relay", stretch=4 + 2 * seed)
    assert net.cut_vertices == sorted(networkx.articulation_points(net.to_networkx()))
    assert net.cut_vertices


@pytest.mark.parametrize(
    ("n", "options", "reason"),
    [
        (2001, {"survive": 1, "tree": "quadtree"}, "at most 2,000"),
        (9, {"survive": 2}, "0 or 1"),
        (9, {"survive": 1, "wspd": "certified"}, "relay"),
    ],
)
def test_refusals(n, options, reason):
    with pytest.raises(hpw.InputError, match=reason):
        hpw.build(np.arange(n), **options)


def test_one_vertex_has_no_rest():
    net = hpw.build([0], survive=1)
    assert net.verify().ok
    with pytest.raises(hpw.InputError, match="no other vertex"):
        net.without(0)


def test_the_links_keep_their_own_bound_under_another_router(tmp_path):
    built = hpw.build(hosts(MATRIX, range(30)), links="greedy", survive=1)
    rest = hpw.load(saved(built, tmp_path), router="balls:stretch=1.9").without(3)
    assert rest.guarantee.spanning == built.guarantee.spanning
    audit(rest, hosts(MATRIX, np.delete(range(30), 3)).data, stretch=1.9 * 2**0.5)


@pytest.mark.parametrize("options", [{"wspd": "relay"}, {"links": "greedy"}], ids=str)
def test_a_function_may_give_other_distances_by_the_next_update(options):
    matrix, items = MATRIX[:20, :20].copy(), hpw.Dataset(list(range(20)), hosts(MATRIX, range(20)).names)
    net = hpw.build(items, metric=lambda a, b: matrix[a, b], survive=1, **options)
    matrix[:] = latencies(20, seed=1)
    new = net.update(items)
    audit(new, matrix)
    audit_losses(new, matrix, range(20), step=4)


def test_an_update_can_give_up_surviving_and_take_it_up_again():
    ring = networkx.cycle_graph(6)
    net, line = hpw.build(ring, links="greedy", survive=1), networkx.path_graph(5)
    with pytest.raises(hpw.InputError, match=r"survive=0 \(--survive 0\)"):
        net.update(line)
    plain = net.update(line, survive=0)
    assert (plain.goal.survive, plain.n_edges, "loss" in plain.guarantee.basis) == (0, 4, False)
    assert plain.update(ring, survive=1).verify().n_losses == 6

    spared = hpw.build(hosts(MATRIX, range(20)), survive=1)
    plain = spared.update(hosts(MATRIX, range(20)), survive=0)
    assert links_of(plain) < links_of(spared)
    audit_losses(plain.update(hosts(MATRIX, range(20)), survive=1), MATRIX, range(20), step=5)


def test_an_update_cannot_ask_for_a_survival_that_a_build_would_refuse():
    points = np.random.default_rng(0).random((9, 2))
    refused = [(hpw.build(points), 1, "relay"), (hpw.build_baseline(points, "path-greedy"), 1, "greedy")]
    for net, survive, reason in [*refused, (hpw.build(points, wspd="relay"), 2, "0 or 1")]:
        with pytest.raises(hpw.InputError, match=reason):
            net.update(points, survive=survive)


class Laxer(Relay):
    """Proves only a larger stretch from a precedent."""

    def decompose(self, hierarchy, goal, run):
        return Relay().decompose(hierarchy, goal, run)

    def revise(self, hierarchy, goal, precedent, run):
        return super().revise(hierarchy, attrs.evolve(goal, stretch=3), precedent, run)


def test_survival_is_not_promised_at_a_stretch_that_a_loss_does_not_keep():
    with pytest.raises(hpw.BackendError, match="stretch of 2, but not once row"):
        hpw.build(MATRIX[:9, :9], wspd=Laxer(), survive=1)
