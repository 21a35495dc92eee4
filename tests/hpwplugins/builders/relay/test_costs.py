"""How many edges, entries and distances the relay builder takes, and how it keeps its budgets."""

import math
import sys
import time
import traceback

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore._util import budget
from hpwplugins.builders.relay import workers
from tests.support.oracles.oracle import same_network
from tests.support.samples.inputs import sparse_graph

POINTS = np.random.default_rng(0).random((10_000, 2))


def relay(data, **options):
    return hpw.build(data, wspd="relay", **options)


def largest_degree(net):
    return np.bincount(net.edges.ravel()).max()


def same_tables(one, other):
    return same_network(one, other) and all(map(np.array_equal, one.overlay.tables, other.overlay.tables))


def test_uniform_points():
    net = relay(POINTS)
    assert net.n_edges <= 3.1 * len(POINTS)
    assert largest_degree(net) <= 40
    assert len(net.overlay.tables.via) <= 14.5 * len(POINTS)
    assert net.verify(exhaustive=False).ok


@pytest.mark.parametrize(
    ("name", "limit"), [("tsplib/usa13509.tsp", 3.1), ("scan/bunny_ascii.ply", 4), ("latency/PlanetLabData_1", 2.6)]
)
def test_real_inputs(real_data, name, limit):
    net = relay(hpw.read(real_data / name))
    assert net.n_edges <= limit * net.n_points
    assert net.verify(exhaustive=False).ok


def test_ten_hops():
    assert relay(POINTS, max_hops=10).n_edges <= 4.1 * len(POINTS)


def test_a_looser_limit_is_never_noticeably_dearer():
    edges = np.array([relay(POINTS[:1500], max_hops=limit).n_edges for limit in [*range(2, 24), 1000, None]])
    assert (edges <= 1.01 * np.minimum.accumulate(edges)).all()


def test_one_hop_is_the_complete_graph():
    assert relay(POINTS[:60], max_hops=1).n_edges == 60 * 59 // 2


def test_copies_cost_one_edge_each():
    assert relay(np.repeat(POINTS[:2], 5000, axis=0)).n_edges == 9999


def test_a_callable_is_asked_for_few_distances():
    assert relay(POINTS[:5000].tolist(), metric=math.dist).stats.evaluations <= 400 * 5000


@pytest.mark.parametrize("max_hops", [None, 7])
def test_the_workers_do_not_matter(max_hops):
    ring = sparse_graph(3000, [(v, (v + 1) % 3000, length) for v, length in enumerate(POINTS[:3000, 0])])
    for data in POINTS[:6000], ring:
        assert same_tables(relay(data, workers=1, max_hops=max_hops), relay(data, workers=5, max_hops=max_hops))


def test_nor_do_the_pauses_for_room(monkeypatch):
    roomy = relay(POINTS[:3000])
    monkeypatch.setattr(workers, "_LARGEST_SLAB", 64)
    assert same_tables(roomy, relay(POINTS[:3000]))


def test_the_edge_budget_is_exact():
    edges = relay(POINTS[:6000]).n_edges
    assert relay(POINTS[:6000], max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError, match="max_edges"):
        relay(POINTS[:6000], max_edges=edges - 1)


def test_far_too_many_edges_are_refused_from_a_sample():
    with pytest.raises(hpw.BudgetError, match=r"needs about .* edges"):
        relay(np.random.default_rng(0).random((50_000, 5)), stretch=1.3, max_edges=150_000)


@pytest.mark.parametrize(("d", "options"), [(50, {}), (2, {"stretch": 1.0001}), (2, {"max_hops": 1})])
def test_entries_beyond_the_memory_are_refused_from_a_sample(monkeypatch, d, options):
    monkeypatch.setattr(budget, "available_memory", lambda: 4 * 10**9)
    with pytest.raises(hpw.BudgetError, match=r"About .* table entries"):
        relay(np.random.default_rng(0).random((30_000, d)), **options)


def test_exact_gaps_beyond_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr(budget, "available_memory", lambda: 10**9)
    with pytest.raises(hpw.BudgetError, match=r'gaps between 10,000 items would take 1\.6 GB.*wspd="exact"'):
        relay(POINTS, metric="sqeuclidean")


def test_progress_counts_up_through_the_whole_tree():
    reports = []
    relay(POINTS[:3000].tolist(), metric=math.dist, progress=lambda *report: reports.append(report))
    counts = [(done, total) for stage, done, total in reports if stage == "Finding relays"][1:]
    shares = [done / total for done, total in counts]
    assert len(set(shares)) > 8
    assert shares == pytest.approx(sorted(shares), abs=1e-3)
    assert max(shares[:-1]) < shares[-1] == 1


def test_an_interrupted_build_stops_its_workers():
    def interrupt(stage, done, total):
        if stage == "Finding relays" and total > 1:
            raise KeyboardInterrupt

    def is_working():
        # Idle threads stay in their pool, so it is their stacks that tell.
        frames = (frame for top in sys._current_frames().values() for frame, _ in traceback.walk_stack(top))
        return any(frame.f_code.co_name == "drain" for frame in frames)

    assert hpw.Run().call(is_working)
    with pytest.raises(KeyboardInterrupt):
        relay(np.random.default_rng(0).random((4900, 40)), progress=interrupt)
    deadline = time.monotonic() + 20
    while is_working():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_callables_own_error_comes_through():
    stages = []

    def failing(a, b):
        return 1 / 0 if stages[-1] == "Finding relays" else math.dist(a, b)

    with pytest.raises(ZeroDivisionError):
        relay(POINTS[:1000].tolist(), metric=failing, progress=lambda stage, *_: stages.append(stage))


def test_an_unknown_kind_of_gaps_is_refused():
    with pytest.raises(hpw.BackendError, match="auto, bounds or exact"):
        hpw.Pipeline(wspd="relay:gaps=tight")


def test_progress_keeps_moving_where_the_last_few_nodes_hold_most_entries():
    items, reports = np.random.default_rng(0).random((520, 12)).tolist(), []
    hpw.build(items, metric=math.dist, wspd="relay:gaps=bounds", progress=lambda *report: reports.append(report))
    done, total = np.array([counts for stage, *counts in reports if stage == "Finding relays"][1:]).T
    assert total[0] == pytest.approx(done[-1], rel=0.3)
    assert np.diff(done).max() < 0.3 * done[-1]
