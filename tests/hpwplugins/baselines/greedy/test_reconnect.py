import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.baselines.path_greedy import PathGreedy
from hpwplugins.metrics.precomputed import Precomputed
from tests.support.oracles import distances
from tests.support.oracles.spanners import small_grids
from tests.support.samples.linked import assert_spans, behind_nat, length_matrices, pairs_of

STRETCH = 2**0.5
STRETCHES = st.sampled_from([1.1, STRETCH, 2, 3])
# Each input is a maker of the space of some rows, and the lengths between all the rows.
INPUTS = st.one_of(
    small_grids.map(lambda points: (lambda rows: hpw.VectorSpace(points[rows]), distances.minkowski(points))),
    (length_matrices(gaps=False) | length_matrices(gaps=True)).map(
        lambda lengths: (lambda rows: Precomputed().bind(lengths[np.ix_(rows, rows)]), lengths)
    ),
)


def connect(space, stretch=STRETCH):
    return pairs_of(PathGreedy(stretch).connect(space, hpw.Run()).edges)


def reconnect(space, kept, stretch=STRETCH):
    spanner = PathGreedy(stretch).reconnect(space, np.array(list(kept), int), hpw.Run())
    assert spanner.guarantee.spanning == stretch
    return pairs_of(spanner.edges)


@pytest.mark.usefixtures("either_size")
@settings(max_examples=100)
@given(INPUTS, STRETCHES, st.data())
def test_any_kept_edges_give_a_spanner_that_then_stays(given_input, stretch, data):
    bind, lengths = given_input
    vertex, space = st.integers(0, len(lengths) - 1), bind(np.arange(len(lengths)))
    kept = data.draw(st.lists(st.tuples(vertex, vertex), max_size=30))
    edges = reconnect(space, kept, stretch)
    assert_spans(edges, lengths, stretch)
    assert reconnect(space, [(v, u) for u, v in kept[::-1]], stretch) == edges
    assert reconnect(space, edges, stretch) == edges
    assert reconnect(space, edges | pairs_of(kept), stretch) <= edges | pairs_of(kept)


@pytest.mark.usefixtures("either_size")
@settings(max_examples=60)
@given(INPUTS, STRETCHES, st.data())
def test_unchanged_data_change_no_link_in_any_order_of_rows(given_input, stretch, data):
    bind, lengths = given_input
    space, rows = bind(np.arange(len(lengths))), np.array(data.draw(st.permutations(range(len(lengths)))))
    edges = connect(space, stretch)
    assert reconnect(space, [], stretch) == edges
    moved = pairs_of(np.argsort(rows)[np.array(list(edges), int).reshape(-1, 2)])
    assert reconnect(bind(rows), moved, stretch) == moved


def test_a_kept_path_serves_in_place_of_a_new_edge():
    space = hpw.VectorSpace([[0, 0], [10, 0], [0.5, 0.1]])
    assert connect(space) == {(0, 2), (1, 2)}
    assert reconnect(space, [(0, 1), (0, 2)]) == {(0, 1), (0, 2)}


def test_needless_edges_go():
    space = hpw.VectorSpace(np.random.default_rng(0).random((30, 2)))
    assert reconnect(space, np.argwhere(np.ones((30, 30)))) == connect(space)


@pytest.mark.parametrize("kind", ["points", "latencies", "gaps"])
def test_hundreds_of_swaps_add_few_links_each_and_pile_none_up(kind):
    random = np.random.default_rng(0)
    points = random.random((260, 2))
    lengths = distances.minkowski(points)
    if kind != "points":
        lengths = hpw.symmetrize(lengths * random.lognormal(0, 0.2, lengths.shape), "mean")
    lengths = behind_nat(lengths) if kind == "gaps" else lengths

    def bind(rows):
        return hpw.VectorSpace(points[rows]) if kind == "points" else Precomputed().bind(lengths[np.ix_(rows, rows)])

    rows, added, added_anew = np.arange(60), 0, 0
    edges = fresh = connect(bind(rows))
    for newcomer in range(60, 260):
        rows[(slot := random.integers(60))] = newcomer
        kept, earlier = ({edge for edge in graph if slot not in edge} for graph in (edges, fresh))
        edges, fresh = reconnect(bind(rows), kept), connect(bind(rows))
        added, added_anew = added + len(edges - kept), added_anew + len(fresh - earlier)
        assert len(edges) <= 1.3 * len(fresh)
    assert_spans(edges, lengths[np.ix_(rows, rows)], STRETCH)
    assert added < min(added_anew, 7 * 200)


@pytest.mark.parametrize("kept", [[[0, 3]], [[-1, 0]], [0, 1], [[0.0, 1.0]]], ids=str)
def test_kept_edges_that_are_no_rows_are_refused(kept):
    with pytest.raises(hpw.InputError, match="row numbers from 0 to 2"):
        PathGreedy().reconnect(hpw.VectorSpace([0, 1, 2]), kept, hpw.Run())
