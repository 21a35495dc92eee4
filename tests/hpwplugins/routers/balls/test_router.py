"""The balls router as a backend: its options, refusals, files and manners."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from hpwcore._util import budget
from hpwcore.testing import parametrize_with_checks
from hpwplugins.routers.balls import intervals, steps
from hpwplugins.routers.balls.router import BallRouter
from tests.support.oracles.table_walks import audit_routes, hops_by_reading
from tests.support.samples.link_graphs import complete, grid, ring, road_like, star
from tests.support.walks import Given

ROADS = road_like(3000)
POINTS = np.random.default_rng(0).random((40, 2))
STAGES = "Clustering the graph", "Measuring the clusters", "Advertising the clusters", "Packing the tables"


def routed(graph, **options):
    return hpw.build(graph, metric="graph", links="given", **options)


def contents(overlay):
    return [array.tolist() for array in (overlay.order, *overlay.tables)]


@parametrize_with_checks("balls", BallRouter(stretch=1.2, slack=0.5))
def test_conformance(check):
    check()


def test_the_stretch_is_the_routers_else_the_callers_else_2():
    assert BallRouter().own_stretch == routed(ring(5)).guarantee.stretch == 2
    assert BallRouter().for_stretch(1.5).own_stretch == routed(ring(5), stretch=1.5).guarantee.stretch == 1.5
    assert BallRouter(1.2, 0.5).for_stretch(1.5) == BallRouter(1.2, 0.5)


@pytest.mark.parametrize("option", ["stretch=0.9", "stretch=inf", "stretch=true", "stretch=two", "slack=1", "slack=-1"])
def test_a_wrong_option_is_named(option):
    with pytest.raises(hpw.BackendError, match=f"{option.partition('=')[0]} must be"):
        routed(ring(5), router=f"balls:{option}")


def test_a_graph_without_a_proof_is_routed_with_none():
    net = hpw.build_baseline(POINTS, Given([(v, (v + 1) % 40) for v in range(40)]), router="balls")
    assert (net.guarantee.stretch, net.guarantee.hops) == (None, None)
    audit_routes(net.to_scipy(), hops_by_reading(net), 2)


def test_a_graph_in_parts_is_refused():
    with pytest.raises(hpw.InputError, match=r"has 3 parts .* 3 with vertex 0, 1 with vertex 2, .*\. Add links"):
        hpw.build_baseline(POINTS[:5], Given([(0, 1), (1, 3)]), router="balls")


def test_lengths_whose_sums_overflow_are_refused():
    points = np.array([[0.0], [1e306]] * 200)
    with pytest.raises(hpw.InputError, match="The network's paths pass the largest double"):
        hpw.build_baseline(points, Given([(v, v + 1) for v in range(399)]), router="balls")


def test_the_tables_depend_only_on_the_graph_by_row():
    ties = sparse.csr_array(grid(30, 30, [0, 1, 1, 2, 1]))
    for graph in ROADS, ties:
        net = routed(graph, workers=1)
        assert contents(routed(graph, workers=5).overlay) == contents(net.overlay)
        assert contents(net.router.prepare(net.overlay, net.guarantee, hpw.Run(2)).overlay) == contents(net.overlay)


def test_the_sizes_of_tasks_and_buffers_do_not_matter(monkeypatch):
    expected = contents(routed(ROADS).overlay)
    monkeypatch.setattr(intervals, "_BLOCK", 500)
    monkeypatch.setattr(steps, "_ARCS_A_TASK", 20_000)
    assert contents(routed(ROADS, workers=4).overlay) == expected


@pytest.mark.parametrize("mmap", [False, True])
def test_it_saves_and_loads_without_preparing_again(tmp_path, monkeypatch, mmap):
    net = routed(grid(12, 12, [0, 1, 2]), router="balls:stretch=1.3")
    net.save(tmp_path / "net.hpw")
    monkeypatch.setattr(BallRouter, "prepare", None)
    for copy in hpw.load(tmp_path / "net.hpw", mmap=mmap), pickle.loads(pickle.dumps(net)):
        assert (copy.guarantee, copy.router) == (net.guarantee, net.router)
        assert contents(copy.overlay) == contents(net.overlay)
        assert copy.route(0, 143).path == net.route(0, 143).path
        assert copy.verify().ok


def test_verify_catches_a_wrong_entry():
    net = routed(grid(12, 12))
    tables = net.overlay.tables
    owner = tables.owners()[0]
    # The neighbour to which the first entry points now sends everything back.
    tables.via[tables.owners() == tables.via[0]], tables.up[tables.via[0]] = owner, owner
    assert not net.verify().ok


def test_it_asks_the_space_for_no_distance(monkeypatch):
    net = routed(ROADS)
    for method in "view", "distance":
        monkeypatch.setattr(type(net.overlay.space), method, None)
    assert contents(routed(ROADS).overlay) == contents(net.overlay)


def test_memory_follows_the_tables_even_where_every_ball_is_the_whole_graph():
    routed(ring(5))
    n = 4000
    tracemalloc.start()
    try:
        routed(ring(n), router="balls:stretch=1", workers=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3 * n * n


def test_trees_need_no_searches():
    net = routed(star(200_000), router="balls:stretch=1")
    assert len(net.overlay.tables.entries) < 200_000
    assert net.route(5, 6).path == [5, 199_999, 6]


def test_tables_that_outgrow_memory_are_refused(monkeypatch):
    monkeypatch.setattr(budget, "available_memory", lambda: 10**9)
    monkeypatch.setattr(intervals, "_BLOCK", 1000)
    monkeypatch.setattr(intervals, "ENTRY_BYTES", 10**5)
    with pytest.raises(hpw.BudgetError, match=r"tables would take .* Raise the router's stretch"):
        routed(complete(150))


def test_progress_only_advances():
    reports = []
    routed(ROADS, progress=lambda *report: reports.append(report))
    for stage in STAGES:
        shares = [done / total for name, done, total in reports if name == stage]
        assert shares == sorted(shares)
        assert shares[-1] > 0.9


@pytest.mark.parametrize("moment", STAGES)
def test_an_interrupted_build_leaves_the_next_one_whole(moment):
    def interrupt(stage, done, total):
        if stage == moment and done:
            raise KeyboardInterrupt

    before = contents(routed(ROADS).overlay)
    with pytest.raises(KeyboardInterrupt):
        routed(ROADS, progress=interrupt)
    assert contents(routed(ROADS).overlay) == before
