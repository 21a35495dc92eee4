import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwplugins.baselines.path_greedy import PathGreedy
from hpwplugins.metrics.graph import Graph
from hpwplugins.metrics.precomputed import Precomputed
from tests.support.oracles import distances, spanners
from tests.support.samples.inputs import clustered, sparse_graph
from tests.support.samples.linked import assert_spans, behind_nat, length_matrices, pairs_of


def greedy(space, stretch):
    return pairs_of(PathGreedy(stretch).connect(space, hpw.Run()).edges)


@pytest.mark.usefixtures("either_size")
@settings(max_examples=50)
@given(length_matrices(gaps=True), st.sampled_from([1.1, 1.5, 2, 3]))
def test_it_is_the_definition_on_the_allowed_links(lengths, stretch):
    space = Graph().bind(
        sparse_graph(len(lengths), [(u, v, lengths[u, v]) for u, v in np.argwhere(lengths < math.inf)])
    )
    edges = greedy(space, stretch)
    assert edges == spanners.path_greedy(lengths, stretch) == greedy(Precomputed().bind(lengths), stretch)
    assert_spans(edges, lengths, stretch)
    assert not space.is_labelled


@pytest.mark.usefixtures("either_size")
def test_a_matrix_whose_graph_outgrows_the_buffers():
    lengths = behind_nat(distances.minkowski(clustered(120, 4)))
    assert greedy(Precomputed().bind(lengths), 1.01) == spanners.path_greedy(lengths, 1.01)


def test_few_links_serve_measured_latencies_behind_nat(real_data):
    lengths = behind_nat(hpw.symmetrize(np.loadtxt(real_data / "latency/PlanetLabData_1"), "mean"))
    edges = greedy(Precomputed().bind(lengths), 2**0.5)
    assert_spans(edges, lengths, 2**0.5)
    assert len(edges) <= 2.2 * len(lengths)


def test_roads_keep_the_stretch_of_their_shortest_paths(real_data):
    space = Graph().bind(hpw.read(real_data / "road/OL.cedge").data)
    u, v = np.array(sorted(greedy(space, 1.5))).T
    assert len(u) < space.links.nnz // 2
    subgraph, sources = sparse_graph(len(space), np.column_stack([u, v, space.links[u, v]])), np.arange(0, 6105, 100)
    assert (dijkstra(subgraph.tocsr(), indices=sources) <= 1.5 * dijkstra(space.links, indices=sources)).all()
