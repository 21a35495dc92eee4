"""The built-in planner on hard inputs, its routes, its refusals and its updates."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwcore.pictures import contents
from tests.support.oracles import distances
from tests.support.oracles.plans import Wanted, audit_plan, hops_by_row, links
from tests.support.samples.plans import QUICK, data_of, latencies, lengths_of, plan

RANDOM = np.random.default_rng(0).random((40, 2))
GRID = np.indices((6, 6)).reshape(2, -1).T.astype(float)
HARD = {
    "one point": RANDOM[:1],
    "two points": RANDOM[:2],
    "three points": RANDOM[:3],
    "copies": np.repeat(RANDOM[:2], 20, axis=0),
    "neighbouring doubles": (1 + np.arange(8) * 2.0**-52)[:, None],
    "subnormal": (np.arange(12) ** 2 * 5e-324)[:, None],
    "an outlier": np.r_[RANDOM, [[1e23, 0]]],
    "tiny": GRID * 1e-200,
    "huge": GRID * 1e200,
    "deep": (0.5 ** np.arange(0, 1000, 20))[:, None],
    "ties": GRID * 0.1 + 1e6,
    "a line": np.arange(50.0)[:, None],
}


def ring(n):
    lengths = np.full((n, n), np.inf)
    for v in range(n):
        lengths[v, v], lengths[v, v - 1], lengths[v - 1, v] = 0, 1, 1
    return lengths


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("rules", [{}, {"max_hops": 3, "no_transit": [0], "survive": 1}], ids=["plain", "ruled"])
def test_hard_inputs(name, rules):
    points, options = HARD[name], {key: value for key, value in rules.items() if key != "survive"}
    wanted = Wanted(distances.minkowski(points, 1), stretch=1.5, **options)
    net = hpw.build(points, metric="manhattan", links="planned", planner=QUICK, stretch=1.5, **rules)
    audit_plan(net, wanted)
    assert net.n_edges <= 8 * len(points)
    if rules and len(points) > 1:
        audit_plan(net.without(1), wanted.without(1))


def test_a_python_function_is_measured_on_the_callers_thread():
    words = [f"{number:b}" for number in range(20)]
    net = hpw.build(words, metric=lambda a, b: abs(int(a) - int(b)) ** 1.5, max_degree=5, planner=QUICK)
    audit_plan(net, Wanted(np.array([[abs(int(a) - int(b)) ** 1.5 for a in words] for b in words]), max_degree=5))


@pytest.mark.parametrize("lengths", [latencies(80), distances.minkowski(RANDOM), distances.minkowski(GRID, 1)])
def test_with_no_limit_named_routes_are_shortest_paths_and_symmetric(lengths):
    net, n = plan(Wanted(lengths)), len(lengths)
    assert np.allclose(audit_plan(net, Wanted(lengths)).lengths, dijkstra(net.to_scipy()), rtol=1e-12)
    assert all(net.route(a, b).path == net.route(b, a).path[::-1] for a in range(n) for b in range(a))
    assert net.guarantee.hops <= 2 * np.log2(n) + 1


def test_the_usual_limit_on_hops_is_dropped_if_the_links_cannot_meet_it():
    assert plan(Wanted(ring(40), is_graph=True)).guarantee.hops == 20


def test_the_result_does_not_depend_on_the_workers():
    wanted = Wanted(latencies(300), max_hops=8, max_degree=20)
    one, other = (plan(wanted, workers=workers, planner="local-search:effort=0") for workers in (1, 3))
    assert links(one) == links(other)
    assert np.array_equal(hops_by_row(one), hops_by_row(other))


def test_effort_finds_fewer_links_and_fewer_than_the_other_builders():
    wanted = Wanted(latencies(40), max_hops=3)
    first, better = (plan(wanted, planner=f"local-search:effort={effort}").n_edges for effort in (0, 0.1))
    assert better < first < hpw.build(data_of(wanted), max_hops=3).n_edges


def test_the_links_on_planetlab(real_data):
    data = hpw.read(real_data / "latency/PlanetLabData_1", symmetrize="max")
    net = hpw.build(data, links="planned")
    audit_plan(net, Wanted(data.data, max_hops=18))
    assert net.n_edges <= 1.2 * 490


def test_noise_within_the_tolerance_changes_nothing():
    lengths, noise = latencies(100), np.triu(np.random.default_rng(0).uniform(0.9, 1.1, (100, 100)))
    net, later = plan(Wanted(lengths, stretch=1.5)), Wanted(lengths * np.maximum(noise, noise.T))
    new = net.update(data_of(later), tolerate=2)
    assert links(new) == links(net)
    assert np.array_equal(hops_by_row(new), hops_by_row(net))
    assert new.guarantee.stretch == pytest.approx(audit_plan(new, later).max_stretch)
    assert new.guarantee.stretch > 1.5
    audit_plan(new.update(data_of(later)), later._replace(stretch=1.5))


def test_a_slow_link_changes_only_the_trees_that_it_spoils():
    lengths = latencies(60)
    net = plan(Wanted(lengths, stretch=1.5))
    for a, b in net.edges[::8].tolist():
        later = Wanted(lengths.copy())
        later.lengths[a, b] = later.lengths[b, a] = 10 * lengths[a, b]
        new, before = net.update(data_of(later), tolerate=2), hops_by_row(net)
        audit_plan(new, later)
        assert links(net) <= links(new)
        assert new.n_edges <= net.n_edges + 4
        is_untouched = (before[a] != b) & (before[b] != a)
        assert np.array_equal(hops_by_row(new)[:, is_untouched], before[:, is_untouched])


def test_rows_in_another_order_change_nothing():
    lengths, order = lengths_of("grid", 30, 0), np.random.default_rng(0).permutation(30)
    net = plan(Wanted(lengths, max_hops=4))
    new = net.update(data_of(Wanted(lengths[np.ix_(order, order)])), rows=order)
    assert not hpw.diff(net, new, rows=order).affected


@pytest.mark.parametrize(
    ("wanted", "options", "cause"),
    [
        (Wanted(ring(9), True, max_hops=3), {}, "No path of allowed links from row 4 to row 0 keeps max_hops=3"),
        (
            Wanted(ring(9), True, no_transit=[1, 4]),
            {},
            "Under no_transit, no path of allowed links joins row 0 to row 2",
        ),
        (Wanted(ring(9), True, no_transit=[1]), {"survive": 1}, r"after the loss of row \d.* survive cannot be met"),
        (Wanted(ring(9), True, max_hops=4), {"survive": 1}, "keeps max_hops=4 and stretch 2 after the loss of row"),
        (Wanted(ring(9), True, required=[(0, 2)]), {}, "from row 0 to row 2, which the data do not have"),
        (Wanted(ring(9), True, max_degree={3: 1}), {}, "least cap that it met is 2, at row 3, .* no proof"),
        (Wanted(latencies(9), forbidden=[range(9)]), {}, "Under forbidden, no path"),
    ],
)
def test_a_goal_that_cannot_be_met_is_refused_with_its_cause(wanted, options, cause):
    with pytest.raises(hpw.InputError, match=cause):
        plan(wanted, **options)


def test_paths_that_fit_into_no_tree_are_refused_without_a_claim_of_proof():
    # Toward 0, vertex 3 needs 2 to go straight there, and 2 itself must go round by 1.
    lengths = np.full((5, 5), np.inf)
    for a, b, length in [(0, 1, 1), (1, 2, 1), (0, 2, 5), (2, 3, 10), (1, 4, 1), (3, 4, 50)]:
        lengths[a, b] = lengths[b, a] = length
    np.fill_diagonal(lengths, 0)
    with pytest.raises(hpw.InputError, match=r"from row 3 to row 0.* no proof"):
        plan(Wanted(lengths, True, max_hops=2))


def test_too_many_points_are_refused_before_any_is_measured():
    calls = []
    with pytest.raises(hpw.InputError, match=r"at most 3,000 .* not 3,001.*relay"):
        hpw.build(range(3_001), metric=lambda a, b: calls.append(a) or abs(a - b), links="planned")
    assert len(calls) < 3_000


@pytest.mark.parametrize("options", [{"stretch": 1.001}, {"max_hops": 1}, {"max_hops": 2}])
def test_the_edge_budget_is_kept(options):
    with pytest.raises(hpw.BudgetError, match="max_edges=60"):
        hpw.build(RANDOM, links="planned", planner=QUICK, max_edges=60, **options)


def test_progress_is_reported_and_an_interrupt_ends_the_search():
    stages = []

    def interrupt(stage, done, total):
        assert 0 <= done <= total
        stages.append(stage)
        if stages.count("Looking for fewer links") == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hpw.build(RANDOM, max_hops=3, links="planned", planner="local-search:effort=1e9", progress=interrupt)
    assert {"Finding the first links", "Adding links", "Dropping links"} < set(stages)


def test_the_viewer_measures_stretch_as_the_guarantee_does():
    wanted = Wanted(ring(9), True, no_transit=[1])
    net = plan(wanted)
    higher, lower = np.tril_indices(9, -1)
    _, arrays = contents._metric(net)
    assert np.array_equal(arrays["distances"], wanted.distances()[net.vertices[higher], net.vertices[lower]])
    assert net.route(0, 2).distance == 7
