import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwplugins.metrics.graph import Graph
from tests.support.oracles.distances import shortest_paths
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import METRIC_TREES, backends, sparse_graph

SHAPES = {
    "path": nx.path_graph(70),
    "cycle": nx.cycle_graph(41),
    "star": nx.star_graph(40),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 8)),
    "clique": nx.complete_graph(40),
    "tree": nx.balanced_tree(3, 3),
    "barbell": nx.barbell_graph(8, 20),
}
LENGTHS = {
    "ties": lambda random, m: np.ones(m),
    "tenths": lambda random, m: random.integers(1, 4, m) / 10,
    "some zeros": lambda random, m: random.integers(3, size=m),
    "all zeros": lambda random, m: np.zeros(m),
    "all scales": lambda random, m: 10 ** random.uniform(-30, 30, m),
}


def weighted(shape, lengths):
    graph = SHAPES[shape]
    drawn = LENGTHS[lengths](np.random.default_rng(0), graph.size())
    return len(graph), [(u, v, length) for (u, v), length in zip(graph.edges, drawn, strict=True)]


def all_distances(data, **options):
    space = Graph(**options).bind(data)
    rows = np.arange(len(space))
    return searched_and_labelled(space, rows[:, None], rows)


def searched_and_labelled(space, firsts, seconds):
    searched = space.distances(firsts, seconds)
    space.view()
    labelled = space.distances(firsts, seconds)
    np.testing.assert_allclose(searched, labelled, rtol=1e-12, atol=0)
    return labelled


@pytest.mark.parametrize("lengths", LENGTHS)
@pytest.mark.parametrize("shape", SHAPES)
def test_distances_are_dijkstras(shape, lengths):
    graph = sparse_graph(*weighted(shape, lengths))
    np.testing.assert_allclose(all_distances(graph), dijkstra(graph.tocsr()), rtol=1e-12, atol=0)


@settings(max_examples=30)
@given(st.data(), st.integers(1, 12))
def test_distances_in_any_multigraph(data, n):
    length, vertex = st.sampled_from([0, 0.1, 0.2, 0.3, 1, 1e9]), st.integers(0, n - 1)
    edges = [(v, data.draw(st.integers(0, v - 1)), data.draw(length)) for v in range(1, n)]
    edges += data.draw(st.lists(st.tuples(vertex, vertex, length), max_size=20))
    np.testing.assert_allclose(all_distances(sparse_graph(n, edges)), shortest_paths(n, edges), rtol=1e-12, atol=0)


def test_distances_on_roads(real_data):
    _, u, v, lengths = np.loadtxt(real_data / "road/OL.cedge").T
    once = np.unique(np.column_stack([np.minimum(u, v), np.maximum(u, v), lengths]), axis=0)
    graph, sources = sparse_graph(6105, once), np.arange(0, 6105, 500)
    found = searched_and_labelled(Graph().bind(graph), sources[:, None], np.arange(6105))
    np.testing.assert_allclose(found, dijkstra(graph.tocsr(), indices=sources), rtol=1e-12)


@backends(METRIC_TREES, ["classic", "certified", "exact"])
def test_networks_on_awkward_graphs(backend):
    for shape, lengths in itertools.product(["star", "grid", "barbell"], ["ties", "some zeros", "all scales"]):
        n, edges = weighted(shape, lengths)
        audit(hpw.build(sparse_graph(n, edges), **backend), shortest_paths(n, edges))


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix])
def test_every_sparse_format(kind, form):
    n, edges = weighted("grid", "tenths")
    matrix = kind(sparse_graph(n, edges))
    matrix = matrix.tobsr((2, 2)) if form == "bsr" else matrix.asformat(form)
    np.testing.assert_allclose(all_distances(matrix), shortest_paths(n, edges))


def test_the_shortest_of_repeated_arcs_is_kept():
    edges = [(0, 1, 5), (0, 1, 2), (1, 0, 3), (1, 1, 7)]
    multigraph = nx.MultiGraph()
    multigraph.add_weighted_edges_from(edges)
    assert hpw.build(sparse_graph(2, edges)).weights.tolist() == hpw.build(multigraph).weights.tolist() == [2]


def test_networkx_nodes_keep_their_numbers_or_are_numbered_in_order():
    numbered, named = nx.Graph(), nx.Graph()
    numbered.add_weighted_edges_from([(2, 0, 1), (0, 1, 5)])
    named.add_weighted_edges_from([("c", "a", 1), ("a", "b", 5)], weight="km")
    assert all_distances(numbered)[0].tolist() == [0, 5, 1]
    assert all_distances(named, weight="km")[0].tolist() == [0, 1, 6]
    assert all_distances(named)[0].tolist() == [0, 1, 2]
    with pytest.raises(hpw.InputError, match="No edge has the attribute 'miles'"):
        all_distances(named, weight="miles")


@pytest.mark.parametrize(("how", "length"), [("min", 2), ("mean", 3), ("max", 4)])
def test_symmetrize_settles_a_directed_graph(how, length):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 2), (1, 0, 4), (1, 2, 0), (3, 2, 10)])
    assert all_distances(graph, symmetrize=how)[0].tolist() == [0, length, length, length + 10]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (
            sparse_graph(6, [(0, 1, 1), (2, 3, 0), (3, 4, 1)]),
            "3 parts.* 3 with vertex 2, 2 with vertex 0, 1 with vertex 5",
        ),
        (nx.empty_graph(9), "9 parts.*and so on"),
        (nx.DiGraph([(0, 1)]), "from 0 to 1.*no arc back.*--symmetrize"),
        (sparse.csr_array([[0, 1], [2, 0]]), "arc back has 2.*--symmetrize"),
        (sparse_graph(2, [(0, 1, -1)]), "from 0 to 1 has length -1"),
        (sparse_graph(2, [(0, 1, math.nan)]), "from 0 to 1 has length nan"),
        (nx.Graph([(0, 1, {"weight": "far"})]), "must be a number"),
        (nx.Graph(), "no vertices"),
        (sparse.csr_array((2, 3)), "square"),
        (np.zeros((2, 2)), "2 parts"),
        (np.zeros((2, 3)), "square.*precomputed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_graph_is_refused(graph, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(graph, metric="graph")
