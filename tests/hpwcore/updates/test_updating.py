import math

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwplugins.builders.certified import Certified
from tests.support.oracles.hpw_files import FIXTURES
from tests.support.oracles.meshes import audit, behind_nat, hosts, latencies, links_of
from tests.support.samples.routed import REGISTRY, ROUTED, routed
from tests.support.samples.saved import KINDS, POINTS, network, saved, taxicab

FEW_CHANGES = pytest.mark.parametrize("options", [{"wspd": "relay"}, {"links": "greedy"}], ids=str)
MATRIX = latencies(420)


@pytest.mark.parametrize("kind", [*KINDS, *ROUTED])
def test_unchanged_data_changes_no_link(kind, tmp_path):
    built = routed(kind) if kind in ROUTED else network(kind)
    loaded = hpw.load(saved(built, tmp_path), registry=REGISTRY, metric=taxicab if kind == "function" else None)
    for net in built, loaded:
        new = net.update(built.overlay.space.data)
        assert not hpw.diff(net, new)
        assert (new.guarantee.stretch, new.backends, new.goal) == (net.guarantee.stretch, net.backends, net.goal)


@pytest.mark.parametrize("kind", [kind for kind in [*KINDS, *ROUTED] if kind != "one point"])
def test_every_kind_of_network_can_lose_a_vertex(kind):
    net = routed(kind) if kind in ROUTED else network(kind)
    rest = net.without(3)
    assert (rest.n_points, rest.guarantee.stretch) == (net.n_points - 1, net.guarantee.stretch)
    assert rest.names == (net.names and [*net.names[:3], *net.names[4:]])
    assert rest.route(0, 1).distance == net.route(0, 1).distance
    assert rest.verify().ok


@pytest.mark.parametrize("kind", ["plane", "classic", "theta", "build-path", "shortest-path", "baseline"])
def test_a_file_of_the_last_release_keeps_its_guarantee(kind):
    old = hpw.load(FIXTURES / "release-1" / f"{kind}.hpw")
    new = old.update(np.r_[POINTS, [[0.5, 0.5]]])
    assert (new.guarantee.stretch, new.guarantee.separation) == (old.guarantee.stretch, old.guarantee.separation)
    assert new.verify().ok


@pytest.mark.parametrize("options", [{"wspd": "relay"}, {"links": "greedy"}, {}, {"survive": 1}], ids=str)
def test_the_order_of_named_rows_changes_no_link(options):
    net = hpw.build(hosts(MATRIX, range(30)), **options)
    new = net.update(hosts(MATRIX, np.random.default_rng(0).permutation(30)))
    assert links_of(new) == links_of(net)
    assert new.verify().ok


WORDS = ["aaaac", "baaab", "baac", "aabb", "bbbbb", "c", "ccaa", "bcca", "aacca", "a"]
TIED = [[5, 3], [5, 5], [0, 1], [1, 3], [4, 2], [5, 2], [5, 3], [4, 1], [3, 4], [5, 5]]
GRID = np.indices((7, 7)).reshape(2, -1).T


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (WORDS, {"wspd": "exact"}),
        (cdist(TIED, TIED), {"wspd": "hubs", "tree": "net-tree"}),
        (GRID, {"wspd": "relay", "router": "balls"}),
        (GRID[:14], {"links": "greedy", "survive": 1}),
        (hpw.unit_disk(GRID, 1).data, {"wspd": "relay", "router": "thorup-zwick"}),
        (GRID, {"baseline": "delaunay"}),
    ],
    ids=lambda each: str(each) if isinstance(each, dict) else "",
)
def test_the_same_items_in_any_order_keep_every_link_and_next_hop(data, options, tmp_path):
    net = (hpw.build_baseline if "baseline" in options else hpw.build)(data, **options)
    for seed in range(2):
        rows = np.random.default_rng(seed).permutation(net.n_points)
        data = [data[row] for row in rows] if isinstance(data, list) else data[rows]
        data = data[:, rows] if np.shape(data)[1:] == (len(rows),) else data
        old, net = net, hpw.load(saved(net.update(data, rows=rows), tmp_path))
        assert not hpw.diff(old, net, rows=rows)
        assert [rows[net.route(0, q).path].tolist() for q in range(9)] == [old.route(rows[0], q).path for q in rows[:9]]
    assert net.verify(exhaustive=True).ok


@pytest.mark.parametrize("wspd", ["relay", "certified"])
def test_a_router_with_labels_of_its_own_costs_no_further_changes(wspd, tmp_path):
    points = np.random.default_rng(0).random((306, 2))
    added = {}
    for router, stretch in ("heavy-path", 2), ("balls", 4):
        net, added[router] = hpw.build(points[:300], wspd=wspd, router=router, stretch=stretch), 0
        for n in range(301, 307):
            old, net = net, hpw.load(saved(net, tmp_path)).update(points[:n])
            added[router] += len(hpw.diff(old, net).added)
    assert added["balls"] <= 1.5 * added["heavy-path"]
    assert net.verify().ok


@FEW_CHANGES
def test_a_join_or_a_leave_on_planetlab_adds_at_most_seven_links(options, real_data):
    matrix = hpw.read(real_data / "latency" / "PlanetLabData_1", symmetrize="mean").data
    whole, joins, leaves = hpw.build(hosts(matrix, range(490)), **options), [], []
    for host in range(0, 490, 41):
        others = hosts(matrix, np.delete(range(490), host))
        fewer = hpw.build(others, **options)
        leaves.append(len(links_of(whole.update(others)) - links_of(whole)))
        joins.append(len(links_of(joined := fewer.update(hosts(matrix, range(490)))) - links_of(fewer)))
    audit(joined, matrix)
    assert max(np.mean(joins), np.mean(leaves)) <= 7


@FEW_CHANGES
def test_three_hundred_swaps(options):
    random, present, added = np.random.default_rng(0), list(range(120)), 0
    net = hpw.build(hosts(MATRIX, present), **options)
    for newcomer in range(120, 420):
        present[random.integers(120)] = newcomer
        old, net = net, net.update(hosts(MATRIX, present), workers=1)
        added += len(hpw.diff(old, net).added)
    audit(net, hosts(MATRIX, present).data)
    assert net.n_edges <= 1.4 * hpw.build(hosts(MATRIX, present), **options).n_edges
    assert added / 300 < 15


@pytest.mark.parametrize("shrink", [1, 0.93])
def test_three_hundred_newcomers_that_each_sit_beside_the_last(shrink):
    chain = 0.5 + np.cumsum(1e-3 * shrink ** np.arange(300))[:, None] * [1, 0.3]
    points = np.r_[np.random.default_rng(0).random((40, 2)), chain]
    net = hpw.build(points[:40], wspd="relay")
    for n in range(41, 341):
        net = net.update(points[:n], workers=1)
        assert net.guarantee.hops <= 2 * math.log2(n) + 1
    audit(net, cdist(points, points))
    assert net.n_edges <= 1.4 * hpw.build(points, wspd="relay").n_edges


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=2, max_size=40), st.data())
def test_any_change_keeps_the_guarantee(places, data):
    points, subsets = np.array(places, float), st.lists(st.sampled_from(range(len(places))), min_size=1, unique=True)
    before, after = data.draw(subsets), data.draw(subsets)
    net = hpw.build(points[before], wspd="relay", tree=data.draw(st.sampled_from(["kd-ball", "quadtree"])))
    new = net.update(points[after], rows=[before.index(row) if row in before else -1 for row in after])
    audit(new, cdist(points[after], points[after]))


def test_a_host_that_moves_changes_few_links():
    points = np.random.default_rng(0).random((500, 2))
    net = hpw.build(points, wspd="relay")
    points[7] = 1 - points[7]
    new = net.update(points)
    assert len(hpw.diff(net, new).added) < 40
    audit(new, cdist(points, points))


def test_other_items_altogether_cost_little_more_than_a_new_build():
    net, others = hpw.build(POINTS, wspd="relay"), np.random.default_rng(5).random((24, 2))
    assert net.update(others).n_edges <= 1.4 * hpw.build(others, wspd="relay").n_edges


def test_links_stay_allowed():
    gaps = behind_nat(MATRIX[:31, :31])
    audit(hpw.build(hosts(gaps, range(29)), links="greedy").update(hosts(gaps, range(31))), gaps)


def test_the_result_does_not_depend_on_the_workers():
    points = np.random.default_rng(0).random((3000, 2))
    net = hpw.build(points[:2900], wspd="relay")
    assert not hpw.diff(net.update(points, workers=1), net.update(points, workers=2))


def test_a_backend_that_was_an_object_must_be_at_hand(tmp_path):
    net = hpw.build(POINTS, wspd=Certified())
    assert net.update(POINTS[:20]).n_points == 20
    with pytest.raises(hpw.InputError, match="builder Certified is not a registered backend"):
        hpw.load(saved(net, tmp_path)).update(POINTS)
    with pytest.raises(hpw.InputError, match="metric="):
        hpw.load(saved("function", tmp_path)).update(POINTS)


def test_an_update_keeps_the_edge_budget_and_refuses_a_damaged_tree():
    net = routed("relay")
    with pytest.raises(hpw.BudgetError):
        net.update(POINTS, max_edges=23)
    with pytest.raises(hpw.InputError, match="tree is damaged"):
        attrs.evolve(net, nodes=(net.nodes[0][:-3], net.nodes[1][:-3])).update(POINTS)
