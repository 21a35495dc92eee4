"""Seeing inside a network: its pairs' arrays, its tree, the reasons for its hops, and names for rows."""

import itertools
import pickle

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles import distances as true
from tests.support.samples.inputs import clustered

POINTS = np.vstack([clustered(90, 2), np.zeros((5, 2))])
DISTANCES, NAMES = true.minkowski(POINTS), ["<b>", "17", "twin", "twin", *(f"n{row}" for row in range(4, 95))]
OPTIONS = {
    "default": {},
    "paper": {"separation": 2.1},
    "first": {"stretch": 9, "representatives": "first", "tree": "bisector"},
    "function": {"stretch": 4, "metric": lambda a, b: np.hypot(*(a - b))},
}
NET = hpw.build(hpw.Dataset(POINTS, NAMES))


@pytest.fixture(scope="module", params=OPTIONS)
def net(request):
    return hpw.build(POINTS, **OPTIONS[request.param])


def test_the_arrays_describe_the_pairs(net):
    pairs = net.pairs
    assert pairs.representatives.tolist() == [[a[0], b[0]] for a, b in pairs] == net.edges.tolist()
    assert pairs.sizes.tolist() == [[len(a), len(b)] for a, b in pairs]
    np.testing.assert_allclose(pairs.radii, [[DISTANCES[side[0], side].max() for side in pair] for pair in pairs])
    np.testing.assert_allclose(pairs.lengths, [DISTANCES[a[0], b[0]] for a, b in pairs])
    assert pairs.to_pandas().radius_b.tolist() == pairs.radii[:, 1].tolist()
    assert not any(array.flags.writeable for array in (pairs.representatives, pairs.sizes, pairs.radii, pairs.lengths))


def test_pair_of_finds_the_one_pair(net):
    covering = np.full(DISTANCES.shape, -1)
    for index, (a, b) in enumerate(net.pairs):
        covering[np.ix_(a, b)] = covering[np.ix_(b, a)] = index
    ps, qs = np.tile(np.nonzero(~np.eye(95, dtype=bool)), 8)  # enough for several threads
    assert np.array_equal(net.pairs.pair_of(ps, qs), covering[ps, qs])
    assert np.array_equal(net.pairs.pair_of([[0], [1]], [2, 3, 94]), covering[:2, [2, 3, 94]])
    assert (net.pairs.pair_of(7, 3), net.pairs.pair_of([], []).shape) == (covering[7, 3], (0,))


@pytest.mark.parametrize(
    ("pairs", "p", "q", "words"),
    [
        (NET.pairs, [1, 3], [2, 3], "rows 3 and 3. Give two different"),
        (NET.pairs, 0, 95, "no vertex 95"),
        (NET.pairs, [0, 1], [2, 3, 4], "one q for each p"),
        (hpw.decompose([5]), 0, 0, "rows 0 and 0"),
        (hpw.build_baseline([0, 1, 2], [(0, 1), (1, 2)]).pairs, 2, 0, "only the edges are pairs"),
    ],
)
def test_no_pair(pairs, p, q, words):
    with pytest.raises(hpw.InputError, match=words):
        pairs.pair_of(p, q)


def test_the_tree(net):
    tree = net.tree
    assert (sorted(tree.root.rows), tree.root.parent) == (list(range(95)), None)
    for node in tree:
        children = node.children
        assert [row for child in children for row in child.rows] == (node.rows.tolist() if children else [])
        assert len(children) >= 2 or node.rows.tolist() == [node.representative]
        assert all(child.parent == node for child in children)
    paths = tree.heavy_paths()
    assert [node for path in paths for node in path] == list(tree)
    for path in paths:
        assert [node.children[:1] for node in path] == [*([node] for node in path[1:]), []]
        assert {tree.representative(node) for node in path} == {*path[-1].rows}
    assert {tuple(side) for pair in net.pairs for side in pair} <= {tuple(node.rows) for node in tree}
    assert tree.to_pandas()["size"].tolist() == [len(node.rows) for node in tree]


def test_heavy_paths_follow_the_largest_child(tmp_path):
    NET.save(tmp_path / "net.hpw")
    for path in hpw.load(tmp_path / "net.hpw").tree.heavy_paths():
        for node, below in itertools.pairwise(path):
            assert len(below.rows) == max(len(child.rows) for child in node.children)
    assert hpw.build_baseline(POINTS, NET.edges).tree is None


@pytest.mark.parametrize("options", [{}, {"wspd": "relay"}, {"router": "shortest-path"}], ids=str)
def test_explain_agrees_with_the_tables(options):
    net, kinds = hpw.build(POINTS, **options), set()
    for p, q in itertools.product(range(0, 95, 9), range(0, 95, 7)):
        steps, route, label = net.explain(p, q), net.route(p, q), net.labels[q]
        assert [(step.vertex, step.next) for step in steps] == list(itertools.pairwise(route.path))
        assert sum(step.length for step in steps) == pytest.approx(route.length)
        for step in steps:
            holding = [tuple(entry) for entry in net.table(step.vertex).entries if entry[0] <= label <= entry[1]]
            assert step.entry == (holding[0] if holding and "router" not in options else None)
            assert f"row {step.next}" in step.why
            kinds.add("goes up" in step.why)
            assert ("goes up" in step.why) == (not holding and "router" not in options)
    assert kinds == {False, "router" not in options}


def test_a_string_is_a_name(tmp_path):
    NET.save(tmp_path / "net.hpw")
    assert NET.route("17", "n9") == NET.route(1, 9) == hpw.open_network(tmp_path / "net.hpw").route("17", "n9")
    assert NET.table("n5") == NET.table(5)
    assert NET.explain("row:3", "n50") == NET.explain(3, 50)
    assert NET.pairs.pair_of("n5", ["n6", 7]).tolist() == NET.pairs.pair_of(5, [6, 7]).tolist()
    assert NET.without("n94").names == NAMES[:-1]
    for name, words in ("twin", "rows 2, 3"), ("18", "no vertex '18'"), ("N50", "Did you mean 'n50'"):
        with pytest.raises(hpw.InputError, match=words):
            NET.route(name, 0)


def test_distances_and_stretches_of_many_routes():
    routes = pickle.loads(pickle.dumps(NET.route_many(["n94", 17, "17"], "n93")))
    singles = [NET.route(p, 93) for p in (94, 17, 1)]
    assert routes.distances.tolist() == pytest.approx([route.distance for route in singles])
    assert routes.to_pandas().stretch.tolist() == pytest.approx([route.stretch for route in singles])
    assert (routes.stretches[0], repr(routes)) == (1, "<Routes of 3 messages, 3 delivered>")


def test_without_the_metric(tmp_path):
    hpw.build(POINTS[:9], **OPTIONS["function"]).save(tmp_path / "net.hpw")
    net = hpw.load(tmp_path / "net.hpw")
    assert (net.route_many(0, 1).stretches, net.explain(0, 1)[-1].next, len(net.pairs.sizes)) == (None, 1, net.n_edges)
    for wanted in lambda: net.pairs.radii, net.measure:
        with pytest.raises(hpw.InputError, match="metric="):
            wanted()


def test_a_network_shows_itself():
    frame = NET.to_pandas()
    assert frame[["source", "target"]].to_numpy().tolist() == NET.edges.tolist()
    assert frame.target_name.tolist() == [NAMES[row] for row in frame.target]
    assert frame.weight.tolist() == pytest.approx(DISTANCES[frame.source, frame.target])
    assert "at most 2" in NET._repr_html_()
    assert max(len(repr(shown)) for shown in (NET, NET.tree, NET.tree.root, NET.pairs)) < 80
