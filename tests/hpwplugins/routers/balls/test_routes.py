"""Every route of the balls router, held against shortest paths."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import hpwcore as hpw
from tests.support.oracles.table_walks import SLACK, audit_routes, hops_by_reading, hops_by_step, walk
from tests.support.samples.link_graphs import complete, grid, linked, ring, road_like, star, straight, unit_disk

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.random((120, 2))
GRAPHS = {
    "one vertex": linked(1, []),
    "two vertices": linked(2, [(0, 1)]),
    "two copies": linked(2, [(0, 1)], 0),
    "unit disk": unit_disk(POINTS, 0.2),
    "dense unit disk": unit_disk(POINTS, 0.6),
    "unit disk with copies": unit_disk(POINTS[RANDOM.integers(40, size=100)], 0.35),
    "roads": road_like(150),
    "grid": grid(11, 10),
    "grid whose ties round": grid(11, 10, [0.1, 0.2, 0.3]),
    "grid with zeros": grid(11, 10, RANDOM.integers(3, size=199)),
    "grid of zeros": grid(8, 8, 0),
    "grid whose sums absorb edges": grid(10, 10, RANDOM.choice([1e-17, 1e-16, 1, 1 + 2e-16], 180)),
    "grid of all scales": grid(10, 10, 10 ** RANDOM.uniform(-300, 300, 180)),
    "grid with huge edges": grid(8, 8, [1, 2, 1, 3] * 16 + [1.7e308] * 48),
    "ring": ring(61),
    "ring of doubling edges": ring(80, 2.0 ** np.arange(80)),
    "path": grid(1, 50),
    "star": star(70, RANDOM.random(69)),
    "tree": linked(90, [(v, RANDOM.integers(v)) for v in range(1, 90)], RANDOM.integers(3, size=89)),
    "wheel": star(70) + linked(70, [(v, (v + 1) % 69) for v in range(69)], 0.5),
    "complete": complete(70),
    "complete, no metric": complete(70, RANDOM.random(2415) ** 3),
}


def routed(graph, router):
    return hpw.build(graph, metric="graph", links="given", router=router)


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize(("stretch", "slack"), [(1, "auto"), (1.2, "auto"), (2, "auto"), (3, 0), (20, 0.9)])
def test_every_step_from_its_own_table(name, stretch, slack):
    net = routed(GRAPHS[name], f"balls:stretch={stretch},slack={slack}")
    assert (net.guarantee.stretch, net.guarantee.spanning, net.guarantee.hops) == (stretch, 1, None)
    assert net.n_edges == GRAPHS[name].nnz // 2
    audit_routes(GRAPHS[name], hops_by_step(net), stretch)


@st.composite
def connected_graphs(draw):
    n = draw(st.integers(2, 18))
    edges = [(v, draw(st.integers(0, v - 1))) for v in range(1, n)]
    extra = draw(st.lists(st.tuples(st.integers(0, n - 1), st.integers(1, n - 1)), min_size=n // 3, max_size=2 * n))
    edges += [(v, (v + step) % n) for v, step in extra]
    kinds = st.integers(0, 3), st.sampled_from([0, 1e-17, 0.1, 0.2, 0.3, 1e16]), st.floats(1e-3, 1e3)
    return linked(n, edges, draw(st.lists(draw(st.sampled_from(kinds)), min_size=len(edges), max_size=len(edges))))


@settings(max_examples=300)
@given(connected_graphs(), st.sampled_from([1, 1 + 1e-15, 1.1, 1.5, 2, 3, 5, 1e9]), st.sampled_from([0, 0.3, 0.99]))
def test_any_connected_graph(graph, stretch, slack):
    audit_routes(graph, hops_by_step(routed(graph, f"balls:stretch={stretch},slack={slack}")), stretch)


@pytest.mark.parametrize("name", ["unit disk", "roads", "grid with zeros", "star"])
def test_the_compiled_routes_and_forward_take_the_same_steps(name):
    net, n = routed(GRAPHS[name], "balls"), GRAPHS[name].shape[0]
    nexts = hops_by_step(net)
    walks, (targets, sources) = walk(GRAPHS[name], nexts, np.arange(n)), np.indices((n, n)).reshape(2, -1)
    routes = net.route_many(sources, targets)
    np.testing.assert_allclose(routes.lengths, walks.lengths.ravel(), rtol=1e-12)
    assert routes.hops.tolist() == walks.hops.ravel().tolist()
    assert [net.router.forward(net.table(7), label) for label in net.labels] == net.labels[nexts[:, 7]].tolist()
    assert (hops_by_reading(net) == nexts).all()
    assert net.verify().ok


def test_the_bound_is_reached_and_the_oracle_notices():
    graph = grid(20, 20)
    nexts = hops_by_reading(routed(graph, "balls:stretch=2"))
    assert audit_routes(graph, nexts, 2) == 2
    with pytest.raises(AssertionError, match="too long"):
        audit_routes(graph, nexts, 1.99)
    nexts[399, :2] = 1, 0
    with pytest.raises(AssertionError, match="circles"):
        audit_routes(graph, nexts, 2)
    nexts[399, 0] = 399
    with pytest.raises(AssertionError, match="not a link"):
        audit_routes(graph, nexts, 2)


def test_copies_are_crossed_in_few_hops():
    graph = complete(100, 0)
    assert walk(graph, hops_by_reading(routed(graph, "balls")), np.arange(100)).hops.max() <= 2


@pytest.mark.parametrize("links", ["given", "greedy"])
def test_a_matrix_with_gaps(links):
    noise = np.random.default_rng(1).uniform(1, 3, (60, 60))
    matrix = cdist(POINTS[:60], POINTS[:60]) * (noise + noise.T)
    matrix[30:, 30:] = np.nan
    np.fill_diagonal(matrix, 0)
    allowed = np.argwhere(np.triu(matrix > 0))
    net = hpw.build(matrix, metric="precomputed", links=links, stretch=1.5)
    assert net.guarantee.stretch <= 1.5 * SLACK
    audit_routes(linked(60, allowed, matrix[tuple(allowed.T)]), hops_by_step(net), net.guarantee.stretch)


@pytest.mark.parametrize("source", ["theta", "yao", "delaunay", "path-greedy", "certified"])
def test_any_spanner_gets_the_product_of_the_two_stretches(source):
    points = np.r_[POINTS[:70], POINTS[:5]]
    if source == "certified":
        net = hpw.build(points, router="balls:stretch=1.2")
    else:
        net = hpw.build_baseline(points, source, router="balls:stretch=1.2")
    assert net.guarantee.stretch == pytest.approx(1.2 * net.guarantee.spanning)
    assert net.guarantee.hops is None
    walks = walk(straight(points, net.edges), hops_by_step(net), np.arange(len(points)))
    assert (walks.lengths <= 1.2 * SLACK * walks.shortest).all()
    assert (walks.lengths <= net.guarantee.stretch * SLACK * cdist(points, points)).all()


def test_oldenburg(real_data):
    rows = np.loadtxt(real_data / "road" / "OL.cedge")
    rows = rows[np.argsort(rows[:, 3])]
    graph = linked(6105, rows[:, 1:3], rows[:, 3])
    net = hpw.build(graph, metric="graph", links="given", stretch=2)
    assert len(net.overlay.tables.entries) <= 9 * 6105
    audit_routes(graph, hops_by_reading(net), 2)


def test_a_unit_disk_graph_of_5000_points_has_a_third_fewer_entries_with_slack():
    graph = unit_disk(np.random.default_rng(0).random((5000, 2)), 0.03)
    net, strict = routed(graph, "balls"), routed(graph, "balls:slack=0")
    assert len(net.overlay.tables.entries) <= min(32 * 5000, len(strict.overlay.tables.entries) * 2 / 3)
    walks = walk(graph, hops_by_reading(net), np.arange(0, 5000, 20))
    assert (walks.lengths <= 2 * SLACK * walks.shortest).all()
