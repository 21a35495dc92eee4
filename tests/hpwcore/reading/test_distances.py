import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import hpwcore as hpw

ARCS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 3)), min_size=1, max_size=12)


@given(ARCS, st.sampled_from(["min", "mean", "max"]))
def test_arcs_become_edges_as_by_hand(arcs, how):
    shortest = {(u, v): min(w for a, b, w in arcs if (a, b) == (u, v)) for u, v, _ in arcs if u != v}
    expected = {}
    for (u, v), length in shortest.items():
        expected[u, v] = expected[v, u] = getattr(np, how)([length, shortest.get((v, u), length)])
    tails, heads, lengths = np.array(arcs).T
    read = hpw.graph_dataset(5, tails, heads, lengths, origin="", directed=True, symmetrize=how).data
    merged = hpw.symmetrize(sparse.coo_array((lengths, (tails, heads)), shape=(5, 5)), how)
    for graph in read.tocoo(), merged.tocoo():
        assert {(u, v): w for u, v, w in zip(graph.row, graph.col, graph.data, strict=True) if u != v} == expected


def test_rounding_is_not_asymmetry():
    data = hpw.matrix_dataset([[0, 0.1 + 0.2], [0.3, 0]], origin="").data
    assert data[0, 1] == data[1, 0]


def test_the_mean_of_huge_distances_is_finite():
    assert hpw.symmetrize([[0, 1.5e308], [1.7e308, 0]], "mean")[0, 1] == pytest.approx(1.6e308)


@pytest.mark.parametrize("data", [[[1, 2, 3]], [["a"]], sparse.csr_array((2, 3))])
def test_only_a_square_of_numbers_can_be_symmetrized(data):
    with pytest.raises(hpw.InputError, match="square"):
        hpw.symmetrize(data, "min")
