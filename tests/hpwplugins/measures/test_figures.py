"""Each figure against its definition: for all pairs, under traffic, and on later distances."""

import collections
import itertools
import math

import attrs
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwplugins.measures.spanning import hop_diameter
from tests.support.oracles import distances as true
from tests.support.oracles.figures import all_paths, graph_figures, load_figures, mst_weight, route_figures
from tests.support.samples.inputs import clustered

POINTS = clustered(40, 2)
COPIES = np.repeat(POINTS[:12], 3, axis=0)
WORDS = ["".join(letters) for letters in itertools.product("ab", "abc", ["", "c", "dddd", "ddddeeee"])]
CASES = {
    "default": lambda: (hpw.build(POINTS, stretch=3), cdist(POINTS, POINTS)),
    "copies": lambda: (hpw.build(COPIES, stretch=3), cdist(COPIES, COPIES)),
    "words": lambda: (hpw.build(WORDS, stretch=3), true.levenshtein(WORDS)),
    "relay": lambda: (hpw.build(POINTS, wspd="relay"), cdist(POINTS, POINTS)),
    "theta": lambda: (hpw.build_baseline(POINTS, "theta:cones=7"), cdist(POINTS, POINTS)),
    "lossy": lambda: (hpw.build_baseline(POINTS, "path-greedy", router="greedy", stretch=4), cdist(POINTS, POINTS)),
}


def assert_has(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def assert_load(found, net, paths, demands=None):
    figures, vertex_load, edge_load = load_figures(net, paths, demands)
    assert_has(found, figures)
    assert (found.vertex_load, found.edge_load) == (pytest.approx(vertex_load), pytest.approx(edge_load))


@pytest.fixture(scope="module", params=CASES)
def case(request):
    net, distances = CASES[request.param]()
    return net, distances, all_paths(net)


def test_all_pairs(case):
    net, distances, paths = case
    found, n, degrees = net.measure(), len(distances), collections.Counter(net.edges.ravel().tolist())
    bits = [len(net.table(vertex).pack(n)) for vertex in range(n)]
    entries = [len(net.table(vertex).entries) for vertex in range(n)]
    assert_has(found, {"max_degree": max(degrees.values()), "mean_degree": degrees.total() / n})
    assert_has(found, {"max_table_bits": max(bits), "mean_table_bits": sum(bits) / n})
    assert_has(found, {"max_table_entries": max(entries), "mean_table_entries": sum(entries) / n})
    assert found["tables_suffice"] == ("baseline" not in net.backends)
    assert_has(found, graph_figures(net, distances) | route_figures(paths, distances))
    assert_load(found, net, paths)
    assert (found["delivery_rate"] < 1) == (net.backends["router"].name == "greedy")
    assert (found.ok, found.sampled, found.keys()) == (True, [], hpw.measures.FIGURES.keys())


def test_a_figure_from_a_sample_says_so(case):
    net, distances, _ = case
    exact, found = net.measure(), net.measure(exhaustive=5, routes=4000, messages=500, mst=5, sources=1)
    flags = "routes_exhaustive", "load_exhaustive", "mst_exhaustive", "hop_diameter_exhaustive"
    assert [found[flag] for flag in flags] == [False] * 4
    assert {"p99_stretch", "max_edge_load", "weight_over_mst", "hop_diameter"} <= {*found.sampled}
    assert (found["spanning_ratio"], found["spanning_exhaustive"]) == (exact["spanning_ratio"], True)
    for name in "max_load", "asymmetric_share", "median_stretch", "mean_stretch":
        assert found[name] == pytest.approx(exact[name], abs=0.08)
    assert exact["p99_stretch"] <= found["max_stretch"] <= exact["max_stretch"] * (1 + 1e-12)
    assert found["mst_weight"] == pytest.approx(mst_weight((p, q, distances[p, q]) for p, q in net.edges.tolist()))


def test_traffic(case):
    net, distances, paths = case
    demands = np.random.default_rng(1).choice([0, 0, 0, 1, 2, 9], distances.shape)
    demands[0, 5] = 300
    found = net.measure(traffic=demands * 1e300)
    assert_has(found, route_figures(paths, distances, demands))
    assert_load(found, net, paths, demands)
    assert_has(net.measure(traffic=np.full(distances.shape, 0.1)), dict(net.measure()))
    sampled = net.measure(traffic=demands, messages=200)
    assert (sampled["max_load"], sampled["load_exhaustive"]) == (pytest.approx(found["max_load"], abs=0.1), False)


@pytest.mark.parametrize("name", ["default", "relay", "theta", "lossy"])
def test_later_points(name):
    net, _ = CASES[name]()
    moved = POINTS + np.random.default_rng(2).normal(0, 0.05, POINTS.shape)
    paths, distances, before = all_paths(net), cdist(moved, moved), net.weights.copy()
    shuffle, demands = np.random.default_rng(3).permutation(40), np.random.default_rng(4).integers(3, size=(40, 40))
    found = net.measure(data=np.vstack([moved[shuffle], [[9, 9]]]), rows=[*shuffle, -1])
    assert_has(found, graph_figures(net, distances) | route_figures(paths, distances))
    assert_load(found, net, paths)
    assert found.ok == (net.guarantee.stretch is None)
    assert_has(net.measure(data=moved, traffic=demands), route_figures(paths, distances, demands))
    assert_has(net.measure(data=POINTS), dict(net.measure()))
    assert np.array_equal(net.weights, before)


@pytest.mark.parametrize("options", [{"wspd": "relay"}, {"links": "greedy"}, {"router": "shortest-path"}], ids=str)
def test_later_pings_with_a_lost_link_and_a_lost_host(options):
    names, pings = [f"h{row}" for row in range(20)], true.minkowski(np.random.default_rng(5).random((20, 2)))
    net = hpw.build(hpw.Dataset(pings, names, "precomputed"), **options)
    paths, gone = all_paths(net), int(net.degrees.argmin())
    p, q = next(edge for edge in net.edges.tolist() if gone not in edge)
    later, rest = pings**1.01, [row for row in range(19, -1, -1) if row != gone]
    later[p, q] = later[q, p] = later[gone] = later[:, gone] = math.inf
    found = net.measure(data=hpw.Dataset(later[np.ix_(rest, rest)], [names[row] for row in rest], "precomputed"))
    distances = true.shortest_paths(20, [(a, b, later[a, b]) for a in rest for b in rest if a < b])
    staying = {ends: path for ends, path in paths.items() if gone not in ends}
    assert_has(found, route_figures(staying, distances, lengths=later))
    assert found.left.tolist() == [gone]
    assert found.unmeasured.tolist() == [edge for edge in net.edges.tolist() if gone in edge or edge == [p, q]]
    assert "is not delivered" in found.breaches[0]


def test_a_sample_on_later_distances_holds_the_nearest_neighbours():
    points = np.random.default_rng(6).random((300, 2))
    net, moved = hpw.build(points), points.copy()
    moved[7] = points[np.hypot(*(points - points[7]).T).argmax()] + 1e-7
    assert net.measure(data=moved, exhaustive=5, routes=2)["max_stretch"] > 1e5


@pytest.mark.parametrize("exhaustive", [5, 2000])
def test_a_false_guarantee_is_found(exhaustive):
    net = attrs.evolve(hpw.build(POINTS, stretch=3), guarantee=hpw.Guarantee(stretch=1.001, spanning=1.001))
    for traffic in None, {tuple(net.edges[0].tolist()): 1}:
        route, path = net.measure(exhaustive=exhaustive, traffic=traffic).breaches
        assert "route has stretch" in route
        assert "above 1.001" in route
        assert "shortest path has stretch" in path
        assert "above 1.001" in path


@pytest.mark.parametrize("points", [[[1, 2]], [[1, 2]] * 3])
def test_networks_without_length(points):
    for mst in 1, 9:
        found = hpw.build(points).measure(mst=mst)
        assert_has(found, dict.fromkeys(["weight_over_mst", "delivery_rate", "spanning_ratio", "median_stretch"], 1))
        assert found["load_exhaustive"]


def test_a_graph_in_parts():
    found = hpw.build_baseline([0, 1, 2, 3], [(0, 1), (2, 3)]).measure()
    assert_has(found, {"spanning_ratio": math.inf, "hop_diameter": math.inf, "delivery_rate": 1 / 3})


@pytest.mark.parametrize("seed", range(20))
def test_hop_diameter(seed):
    graph = nx.connected_watts_strogatz_graph(30 + seed, 2 + seed % 3, seed / 40, seed=seed)
    found = hop_diameter(hpw.Graph.of_edges(list(graph.edges), len(graph)), len(graph), hpw.Run())
    assert found == (nx.diameter(graph), True)


class Direct(hpw.Scheme):
    """On a complete graph, go straight to the target."""

    def __init__(self, n):
        self.n = n

    def table(self, vertex):
        return None

    def step(self, table, header):
        return header, header

    def bits(self):
        return hpw.Bits(np.arange(self.n), 7, 5)


class DirectRouter(hpw.Router):
    def prepare(self, overlay, proven, run):
        return Direct(len(overlay))


def test_a_scheme_shows_its_own_bits():
    found = hpw.build_baseline(POINTS[:5], nx.complete_graph(5), router=DirectRouter()).measure()
    assert [found[f"{name}_bits"] for name in ("mean_table", "max_table", "address", "header")] == [2, 4, 7, 5]
    assert (found["tables_suffice"], found["max_table_entries"]) == (True, None)
    assert (found["max_hops"], found["max_load"]) == (1, 0)


def test_rules_set_the_direct_distances():
    pings = true.minkowski(np.random.default_rng(7).random((13, 2))) ** 1.5
    pings[0, 1] = pings[1, 0] = math.inf
    net = hpw.build(pings[:12, :12], metric="precomputed", links="planned", no_transit=[2, 3, 4], forbidden=[(5, 6)])
    allowed = [(p, q, pings[p, q]) for p, q in itertools.combinations(range(12), 2) if (p, q) not in [(0, 1), (5, 6)]]
    distances = np.zeros((12, 12))
    for p, q in itertools.permutations(range(12), 2):
        closed = {2, 3, 4} - {p, q}
        open_ways = nx.Graph((a, b, {"weight": length}) for a, b, length in allowed if not closed & {a, b})
        distances[p, q] = nx.dijkstra_path_length(open_ways, p, q)
    for found in net.measure(), net.measure(data=pings):
        assert_has(found, route_figures(all_paths(net), distances, lengths=pings))
        assert (found.ok, 1 <= found["spanning_ratio"] <= found["max_stretch"] * (1 + 1e-12)) == (True, True)
