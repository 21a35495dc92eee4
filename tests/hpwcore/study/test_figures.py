"""Each figure against its definition, worked out from the edges, the routes and a distance matrix."""

import collections
import itertools
import math

import attrs
import networkx as nx
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from hpwcore.study import figures, generators
from hpwcore.study.grid.job import Effort
from hpwcore.study.spanning_tree import weight_over_all_pairs

POINTS = generators.clustered(40, clusters=5, spread=0.03)
COPIES = np.repeat(POINTS[:12], 3, axis=0)
WORDS = ["".join(letters) for letters in itertools.product("ab", "abc", ["", "c", "dddd", "ddddeeee"])]
CASES = {
    "default": lambda: (hpw.build(POINTS, stretch=3), cdist(POINTS, POINTS)),
    "copies": lambda: (hpw.build(COPIES, stretch=3), cdist(COPIES, COPIES)),
    "words": lambda: (
        hpw.build(WORDS, stretch=3),
        np.array([[Levenshtein.distance(a, b) for a in WORDS] for b in WORDS]),
    ),
    "relay": lambda: (hpw.build(POINTS, wspd="relay"), cdist(POINTS, POINTS)),
    "theta": lambda: (build_baseline(POINTS, "theta:cones=7"), cdist(POINTS, POINTS)),
    "lossy": lambda: (build_baseline(POINTS, "path-greedy", router="greedy", stretch=4), cdist(POINTS, POINTS)),
}


def mst_weight(weighted_edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(weighted_edges)
    return nx.minimum_spanning_tree(graph).size("weight")


@pytest.fixture(scope="module", params=CASES)
def case(request):
    net, distances = CASES[request.param]()
    return net, distances, [(p, q, distances[p, q]) for p, q in net.edges.tolist()]


def test_size_and_weight(case):
    net, distances, edges = case
    n, degrees = len(distances), collections.Counter(net.edges.ravel().tolist())
    bits = [len(net.table(vertex).pack(n)) for vertex in range(n)]
    size = figures.size(net)
    assert (size["max_degree"], size["mean_degree"]) == (max(degrees.values()), degrees.total() / n)
    assert (size["max_table_bits"], size["mean_table_bits"]) == pytest.approx((max(bits), sum(bits) / n))
    assert size["tables_suffice"] == ("baseline" not in net.backends)
    entries = [len(net.table(vertex).entries) for vertex in range(n)]
    assert (size["max_table_entries"], size["mean_table_entries"]) == pytest.approx((max(entries), sum(entries) / n))

    total = sum(length for *_, length in edges)
    true = mst_weight((p, q, distances[p, q]) for p, q in itertools.combinations(range(n), 2))
    for given, mst in (weight_over_all_pairs(net.overlay.space), true), (None, mst_weight(edges)):
        expected = {"weight": total, "mst_weight": mst, "weight_over_mst": total / mst}
        assert figures.weight(net, given) == pytest.approx(expected | {"mst_exhaustive": given is not None})


def test_routes_and_load(case):
    net, distances, _ = case
    routes = {(p, q): net.route(p, q).path for p, q in itertools.permutations(range(len(distances)), 2)}
    arrived = {ends: path for ends, path in routes.items() if path[-1] == ends[1]}
    lengths = {ends: distances[path[:-1], path[1:]].sum() for ends, path in arrived.items()}
    stretches = [length / distances[ends] if length else 1 for ends, length in lengths.items()]
    hops = [len(path) - 1 for path in arrived.values()]
    assert (len(arrived) < len(routes)) == (net.backends["router"].name == "greedy")
    found, breach = figures.routes(net, Effort(), 0)
    assert breach is None
    assert found == pytest.approx(
        {
            "max_stretch": max(stretches),
            "mean_stretch": np.mean(stretches),
            "max_hops": max(hops),
            "mean_hops": np.mean(hops),
            "delivery_rate": len(arrived) / len(routes),
            "n_routes": len(routes),
            "routes_exhaustive": True,
        }
    )
    busiest = max(collections.Counter(v for path in routes.values() for v in path[1:-1]).values()) / len(routes)
    assert figures.load(net, Effort(), 0) == {"max_load": busiest, "load_exhaustive": True}
    sampled = figures.load(net, Effort(messages=500), 0)
    assert sampled == {"max_load": pytest.approx(busiest, abs=0.06), "load_exhaustive": False}


def test_spanning_ratio(case):
    net, distances, edges = case
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    paths = dict(nx.all_pairs_dijkstra_path_length(graph))
    worst = [max(paths[p][q] / distances[p, q] for q in graph if distances[p, q]) for p in graph]
    expected = {"spanning_ratio": pytest.approx(max(worst)), "spanning_exhaustive": True}
    assert figures.spanning(net, Effort(), 0) == (expected, None)
    sampled, _ = figures.spanning(net, Effort(exhaustive=5, sources=2), 0)
    assert not sampled["spanning_exhaustive"]
    assert any(math.isclose(sampled["spanning_ratio"], ratio) for ratio in worst)


def test_a_false_guarantee_is_found():
    net = attrs.evolve(hpw.build(POINTS, stretch=3), guarantee=hpw.Guarantee(stretch=1.001, spanning=1.001))
    assert "above 1.001" in figures.routes(net, Effort(), 0)[1]
    assert "above 1.001" in figures.spanning(net, Effort(), 0)[1]


@pytest.mark.parametrize("points", [[[1, 2]], [[1, 2]] * 3])
def test_networks_without_length(points):
    net = hpw.build(points)
    for given in weight_over_all_pairs(net.overlay.space), None:
        assert figures.weight(net, given)["weight_over_mst"] == 1
    assert figures.routes(net, Effort(), 0)[0]["delivery_rate"] == 1
    assert figures.spanning(net, Effort(), 0)[0]["spanning_ratio"] == 1
    assert figures.load(net, Effort(), 0)["load_exhaustive"]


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
    net = build_baseline(POINTS[:5], "path-greedy", stretch=1 + 1e-9, router=DirectRouter())
    size = figures.size(net)
    assert [size[f"{name}_bits"] for name in ("mean_table", "max_table", "address", "header")] == [2, 4, 7, 5]
    assert (size["tables_suffice"], "max_table_entries" in size) == (True, False)
    assert (figures.routes(net, Effort(), 0)[0]["max_hops"], figures.load(net, Effort(), 0)["max_load"]) == (1, 0)
