import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from tests.support.oracles import distances, spanners
from tests.support.oracles.spanners import BLURRED, CLEAR, assert_guarantee, each, edge_set, small_grids
from tests.support.samples.inputs import case, clustered


@each(CLEAR)
@pytest.mark.parametrize("stretch", [1.01, 2**0.5, 3])
def test_it_is_the_definition(points, stretch):
    net = build_baseline(points, "path-greedy", stretch=stretch)
    direct = net.overlay.space.distances(*np.indices((len(points),) * 2))
    assert edge_set(net) == spanners.path_greedy(direct, stretch)
    assert net.guarantee.stretch == net.guarantee.spanning == stretch
    assert_guarantee(net, points)


@each(BLURRED)
def test_the_guarantee_survives_rounding(points):
    assert_guarantee(build_baseline(points, "path-greedy", stretch=1.2), points)


@settings(max_examples=40)
@given(small_grids, st.sampled_from([1.1, 1.5, 2]))
def test_ties_fall_by_row(points, stretch):
    direct = np.sqrt(np.square(points[:, None] - points).sum(axis=2))
    assert edge_set(build_baseline(points, "path-greedy", stretch=stretch)) == spanners.path_greedy(direct, stretch)


@pytest.mark.usefixtures("either_size")
def test_rows_that_list_their_suspects_many_times():
    points = np.concatenate([clustered(200, 2), np.zeros((80, 2))])
    net = build_baseline(points, "path-greedy", stretch=1.1)
    assert edge_set(net) == spanners.path_greedy(distances.minkowski(points), 1.1)
    as_matrix = build_baseline(distances.minkowski(points), "path-greedy", metric="precomputed", stretch=1.1)
    assert edge_set(as_matrix) == edge_set(net)


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize("name", ["callable", "precomputed", "levenshtein"])
def test_any_metric(name):
    metric, data, direct = case(name, 50, 1 if name == "levenshtein" else 3)
    net = build_baseline(data, "path-greedy", metric=metric, stretch=1.5)
    assert edge_set(net) == spanners.path_greedy(direct, 1.5)
    assert net.verify().ok
    assert net.stats.evaluations >= 50 * 49 / 2


@pytest.mark.usefixtures("either_size")
def test_it_needs_no_triangle_inequality():
    direct = np.triu(np.random.default_rng(0).integers(0, 30, (60, 60)), 1).astype(float)
    net = build_baseline(direct + direct.T, "path-greedy", metric="precomputed", stretch=1.3)
    assert edge_set(net) == spanners.path_greedy(direct + direct.T, 1.3)
    assert net.verify().ok


@pytest.mark.usefixtures("either_size")
def test_a_complete_graph_outgrows_its_buffers_and_meets_the_budget():
    direct = 1 - np.eye(70)
    assert build_baseline(direct, "path-greedy", metric="precomputed", stretch=1.5).n_edges == 70 * 69 // 2
    with pytest.raises(hpw.BudgetError, match="max_edges=100"):
        build_baseline(direct, "path-greedy", metric="precomputed", stretch=1.5, max_edges=100)


def test_the_stretch_as_an_option():
    points = CLEAR["uniform"]
    assert build_baseline(points, "path-greedy").guarantee.stretch == 2
    assert build_baseline(points, "path-greedy:stretch=1.5", stretch=2).guarantee.stretch == 1.5
    with pytest.raises(hpw.BackendError, match="does not meet"):
        build_baseline(points, "path-greedy:stretch=3", stretch=2)
    with pytest.raises(hpw.InputError, match="above 1"):
        build_baseline(points, "path-greedy:stretch=0.5")


@pytest.mark.usefixtures("either_size")
def test_a_callable_s_error_comes_through():
    def failing(a, b):
        if {a, b} == {17, 40}:
            raise KeyError("mine")
        return abs(a - b)

    with pytest.raises(KeyError, match="mine"):
        build_baseline(range(50), "path-greedy", metric=failing)
