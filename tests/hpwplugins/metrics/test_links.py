"""The spaces that have links: graphs, and matrices with gaps."""

import datetime
import math
import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import squareform

import hpwcore as hpw
from hpwplugins.metrics.graph import Graph
from hpwplugins.metrics.precomputed import Precomputed
from tests.support.oracles.distances import shortest_paths
from tests.support.samples.inputs import sparse_graph

GAP = math.nan
GAPPED = np.array([[0, 9, GAP, 1], [9, 0, 0, 2], [GAP, 0, 0, GAP], [1, 2, GAP, 0]])


def every_distance(space):
    rows = np.arange(len(space))
    return space.distances(rows[:, None], rows)


def arcs(space):
    """The links as they are stored, so that their order counts too."""
    assert isinstance(space.links, sparse.csr_array)
    listed = space.links.tocoo()
    return list(zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True))


def grid(side):
    edges = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges)
    return sparse_graph(side**2, np.column_stack([edges, 1 + np.random.default_rng(0).random(len(edges))]))


@settings(max_examples=40)
@given(st.data(), st.integers(1, 12))
def test_links_searches_and_labels_in_any_multigraph(data, n):
    length, vertex = st.sampled_from([0, 0.1, 0.2, 0.3, 1, 1e9]), st.integers(0, n - 1)
    edges = [(v, data.draw(st.integers(0, v - 1)), data.draw(length)) for v in range(1, n)]
    edges += data.draw(st.lists(st.tuples(vertex, vertex, length), max_size=20))
    space, least = Graph().bind(sparse_graph(n, edges)), {}
    for u, v, stated in sorted(edges, key=lambda edge: -edge[2]):
        least[u, v] = least[v, u] = stated
    assert arcs(space) == sorted((u, v, stated) for (u, v), stated in least.items() if u != v)
    searched = every_distance(space)
    assert not space.is_labelled
    space.view()
    assert space.is_labelled
    np.testing.assert_allclose([searched, every_distance(space)], [shortest_paths(n, edges)] * 2, rtol=1e-12, atol=0)


def test_links_are_exactly_symmetric_and_not_the_callers_arrays():
    graph = sparse.csr_array([[0, 0.1 + 0.2], [0.3, 0]])
    space = Graph().bind(graph)
    graph.data[:], graph.indices[:] = 5, 0
    assert arcs(space) == [(0, 1, 0.3), (1, 0, 0.3)]


def test_labels_are_built_only_for_many_far_pairs():
    graph, random = grid(40), np.random.default_rng(0)
    space, true = Graph().bind(graph), dijkstra(graph.tocsr())
    few, many = random.integers(1600, size=20).repeat(100), random.integers(1600, size=2000)
    near = space.links.nonzero()
    for firsts, seconds in (near, (np.r_[few, many], np.r_[many, few]), ([], []), (3, 1500)):
        found = space.distances(firsts, seconds, hpw.Run(2))
        np.testing.assert_allclose(found, true[firsts, seconds], rtol=1e-12)
    np.testing.assert_allclose(space.distances(many[:400, None], np.arange(1600)), true[many[:400]], rtol=1e-12)
    assert not space.is_labelled
    np.testing.assert_allclose(space.distances(many, many[::-1]), true[many, many[::-1]], rtol=1e-12)
    assert space.is_labelled


def test_single_distances_add_up_to_labels():
    space = Graph().bind(grid(5))
    assert len({round(space.distance(0, 24), 9) for _ in range(300)}) == 1
    assert space.is_labelled


@pytest.mark.parametrize("row", [-1, 25, 1.5, True, "a", 2**70, [[1], [1, 2]]], ids=str)
def test_a_bad_row_is_refused_before_any_search(row):
    space = Graph().bind(grid(5))
    with pytest.raises(hpw.InputError):
        space.distances(0, row)
    assert not space.is_labelled


def test_a_pickled_space_keeps_its_links():
    space = Precomputed().bind(GAPPED)
    copy = pickle.loads(pickle.dumps(space))
    assert copy.has_gaps
    assert arcs(copy) == arcs(space)
    assert (every_distance(copy) == every_distance(space)).all()


def test_networkx_length_stands_in_for_weight_even_as_text():
    for value in 7.5, "7.5", datetime.timedelta(seconds=7.5), np.timedelta64(7500, "ms"):
        assert hpw.build(nx.Graph([(0, 1, {"length": value})])).weights.tolist() == [7.5]
    assert hpw.build(nx.Graph([(0, 1, {"length": 7.5, "weight": 2})])).weights.tolist() == [2]
    with pytest.raises(hpw.InputError, match=r"'length' must be a number, and from 'a' to 'b' it is 'far'"):
        hpw.build(nx.Graph([("a", "b", {"length": "far"})]))


@pytest.mark.parametrize("key", ["weight", "length"])
def test_an_edge_without_a_length_among_others_gets_a_warning(key):
    graph = nx.Graph([("a", "b", {key: 40}), ("b", "c", {key: 30}), ("a", "c"), ("c", "d", {key: None})])
    with pytest.warns(UserWarning, match=rf"from 'a' to 'c' has no '{key}'.* 2 of 4"):
        assert Graph().bind(graph).distance(0, 3) == 2


def test_a_graph_without_any_length_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        assert Graph().bind(nx.path_graph(4)).distance(0, 3) == 3


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(["ab", "cd", "de"]), "3 with vertex 'c', 2 with vertex 'a'.*--largest-part.*largest_part=True"),
        (nx.DiGraph(["ab", "ba", "bc"]), "from 'b' to 'c'.*no arc back.*--symmetrize"),
        (nx.DiGraph(["ab", "bc", "ca"]), "from 'a' to 'b'.*no arc back.*--symmetrize"),
    ],
    ids=["parts", "one-way", "ring"],
)
def test_a_refusal_names_the_nodes_and_the_remedy(graph, message):
    with pytest.raises(hpw.InputError, match=message):
        Graph().bind(graph)


@pytest.mark.parametrize(
    "matrix",
    [
        GAPPED,
        np.nan_to_num(GAPPED, nan=math.inf),
        np.ma.masked_equal(np.nan_to_num(GAPPED, nan=-1).astype(int), -1),
        squareform(GAPPED, checks=False),
        GAPPED + np.diag([GAP, math.inf, 0, 0]),
        np.where(np.isnan(np.triu(GAPPED)), math.inf, GAPPED),
    ],
    ids=["nan", "inf", "mask", "condensed", "open-diagonal", "mixed"],
)
@pytest.mark.filterwarnings("error")
def test_a_matrix_with_gaps_is_the_graph_of_its_other_entries(matrix):
    first = Precomputed().bind(matrix)
    for space in first, Precomputed().bind(first.data):
        assert space.has_gaps
        assert space.first_gap[:2] == (0, 2)
        assert [arc for arc in arcs(space) if arc[0] < arc[1]] == [(0, 1, 9), (0, 3, 1), (1, 2, 0), (1, 3, 2)]
        assert every_distance(space)[0].tolist() == [0, 3, 3, 1]


def test_a_full_matrix_has_no_links_even_if_its_diagonal_is_open():
    space = Precomputed().bind([[GAP, 9, 1], [9, GAP, 1], [1, 1, GAP]])
    assert (space.links, space.has_gaps, space.distance(0, 1), space.distance(1, 1)) == (None, False, 9, 0)


def test_gaps_that_cut_the_matrix_in_parts_are_refused():
    with pytest.raises(hpw.InputError, match=r"gaps.*2 parts.*2 with vertex 0, 1 with vertex 2.*--largest-part"):
        Precomputed().bind([[0, 1, GAP], [1, 0, GAP], [GAP, GAP, 0]])


@pytest.mark.parametrize("gap", [math.nan, math.inf])
@pytest.mark.parametrize("entry", [(0, 1), (1, 0)])
def test_a_gap_in_one_direction_needs_symmetrize(gap, entry):
    matrix = GAPPED.copy()
    matrix[entry] = gap
    with pytest.raises(hpw.InputError, match=rf"is {gap}, but its reverse is 9.*--symmetrize"):
        Precomputed().bind(matrix)


def test_minus_infinity_is_no_gap():
    with pytest.raises(hpw.InputError, match="is -inf"):
        Precomputed().bind(np.nan_to_num(GAPPED, nan=-math.inf))


@pytest.mark.parametrize("how", ["min", "mean", "max"])
def test_under_symmetrize_one_measured_direction_is_enough(how):
    space = Precomputed(symmetrize=how).bind(np.where(np.tri(4, k=-1), math.inf, GAPPED))
    assert arcs(space) == arcs(Precomputed().bind(GAPPED))
