"""Sizes, budgets, interruption and files."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore._util import budget
from hpwcore.testing import check_backend
from tests.support.oracles.distances import minkowski
from tests.support.oracles.via_oracle import audit_via


def uniform(n, d=2):
    return np.random.default_rng(0).random((n, d))


def same_tables(one, other):
    return all(map(np.array_equal, one.overlay.tables, other.overlay.tables))


@pytest.mark.parametrize(("limit", "edges", "entries"), [(2, 19, 115), (3, 12, 55)])
def test_sizes_on_uniform_points_whatever_the_workers(limit, edges, entries):
    net, threaded = (hpw.build(uniform(10_000), max_hops=limit, workers=workers) for workers in (1, 3))
    assert net.n_edges <= edges * 10_000
    assert len(net.overlay.tables.via) <= entries * 10_000
    assert limit == 2 or net.overlay.graph.degrees.max() <= 1500
    assert same_tables(net, threaded)


def test_one_hop_is_the_complete_graph():
    net = hpw.build(uniform(50), max_hops=1)
    assert (net.n_edges, net.guarantee.stretch, net.guarantee.hops) == (math.comb(50, 2), 1, 1)


@pytest.mark.parametrize("limit", [None, 4, 100])
def test_a_looser_limit_gives_three_hops(limit):
    net = hpw.build(uniform(500), wspd="hubs", max_hops=limit)
    assert net.guarantee.hops == 3
    assert same_tables(net, hpw.build(uniform(500), max_hops=3))


@pytest.mark.parametrize("d", [1, 2, 3, 8])
def test_three_hops_never_cost_more_than_two(d):
    two, three = (hpw.build(uniform(1000, d), max_hops=limit).n_edges for limit in (2, 3))
    assert three < two if d <= 2 else three <= two
    assert hpw.build(uniform(1000, d), max_hops=3, max_edges=three).n_edges == three


@pytest.mark.parametrize("limit", [2, 3])
@pytest.mark.parametrize("tree", ["kd-ball", "quadtree", "bisector"])
@pytest.mark.parametrize(("piles", "edges"), [(1, 4999), (2, 14_998)])
def test_edges_are_linear_in_a_pile(piles, edges, tree, limit):
    net = hpw.build(np.repeat(uniform(piles), 5000, axis=0), tree=tree, max_hops=limit)
    assert net.n_edges <= edges
    assert net.route(17, 4321).length == 0


@pytest.mark.parametrize("limit", [2, 3])
@pytest.mark.parametrize("chooser", ["heavy-path", "first"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_deep_tree_stays_sparse_under_any_chooser(sign, chooser, limit):
    points = sign * 2.0 ** -np.arange(1000.0)[:, np.newaxis]
    net = hpw.build(points, representatives=chooser, max_hops=limit)
    assert net.n_edges <= 3000
    assert net.verify().ok


def test_plans_outgrow_their_first_buffer():
    # At this stretch no two targets share a hop, so the plans of a deep leaf's ancestors add up to n^2 / 2 rows.
    points = 0.9 ** np.arange(1500.0)[:, np.newaxis] * np.exp(1j * np.arange(1500.0))[:, np.newaxis].view(float)
    assert hpw.build(points, stretch=1 + 1e-12, max_hops=2).verify().ok


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_the_edge_budget_is_exact(limit):
    edges = hpw.build(uniform(400), max_hops=limit).n_edges
    assert hpw.build(uniform(400), max_hops=limit, max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError, match=f"max_edges={edges - 1:,}.*max_hops"):
        hpw.build(uniform(400), max_hops=limit, max_edges=edges - 1)


@pytest.mark.parametrize("limit", [2, 3])
def test_a_hopeless_build_is_refused_from_a_sample(limit):
    with pytest.raises(hpw.BudgetError, match="needs about"):
        hpw.build(uniform(20_000), max_hops=limit, max_edges=30_000)
    with pytest.raises(hpw.BudgetError, match="pairs of clusters"):
        hpw.build(uniform(60_000), stretch=1.0001, max_hops=limit, max_edges=10**8)


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_entries_count_against_memory(limit, monkeypatch):
    monkeypatch.setattr(budget, "available_memory", lambda: 2**26)
    with pytest.raises(hpw.BudgetError, match=r"Tables of [\d,]+ entries would take"):
        hpw.build(uniform(40_000), max_hops=limit, max_edges=10**9)


@pytest.mark.parametrize("metric", ["euclidean", math.dist])
def test_ctrl_c_between_tasks_leaves_the_next_build_whole(metric):
    def interrupt(stage, done, total):
        if stage == "Finding pairs" and done and total > 1:
            raise KeyboardInterrupt

    before = hpw.build(uniform(700), metric=metric, max_hops=3)
    with pytest.raises(KeyboardInterrupt):
        hpw.build(uniform(700), metric=metric, max_hops=3, progress=interrupt)
    assert same_tables(before, hpw.build(uniform(700), metric=metric, max_hops=3))


def test_a_functions_own_error_comes_through():
    stages = []

    def failing(p, q):
        if stages[-1:] == ["Finding pairs"] and math.dist(p, q) > 1.2:
            raise LookupError("the service is down")
        return math.dist(p, q)

    with pytest.raises(LookupError, match="the service is down"):
        hpw.build(uniform(200), metric=failing, max_hops=3, progress=lambda stage, *_: stages.append(stage))


@pytest.mark.parametrize("limit", [1, 2, 3])
@pytest.mark.parametrize("n", [1, 2, 200])
def test_save_and_load(n, limit, tmp_path):
    net = hpw.build(uniform(n), max_hops=limit)
    net.save(tmp_path / "net.hpw")
    loaded = hpw.load(tmp_path / "net.hpw")
    assert loaded.guarantee == net.guarantee
    assert same_tables(loaded, net)
    audit_via(loaded, minkowski(uniform(n)))


def test_conformance():
    results = check_backend("hubs", "builder")
    assert [result for result in results if not result.ok] == []
    assert {"pairs_of_nodes", "keeps_guarantee"} <= {result.name for result in results if not result.skipped}
