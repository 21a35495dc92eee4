import pickle

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore._util import budget
from hpwcore.baselines import Baseline, Spanner, build_baseline
from hpwplugins.routers.theta import Theta
from tests.support.oracles.spanners import CLEAR, edge_set
from tests.support.walks import Given

POINTS = CLEAR["uniform"]
NAMES = ["path-greedy", "theta", "yao", "delaunay"]


@pytest.mark.parametrize("name", NAMES)
def test_the_result_is_an_ordinary_network(name, tmp_path):
    names = [f"p{row}" for row in range(40)]
    net = build_baseline(hpw.Dataset(POINTS, names), name)
    assert list(net.backends) == ["metric", "baseline", "router"]
    assert list(net.stats.seconds) == ["metric", "baseline", "tables"]
    assert (net.nodes, net.labels.tolist(), net.table(3).up) == (None, list(range(40)), None)
    assert [[*a, *b] for a, b in net.pairs] == net.edges.tolist()
    np.testing.assert_allclose(net.weights, np.linalg.norm(np.subtract(*POINTS[net.edges.T]), axis=1))
    net.save(tmp_path / "net.hpw")
    for copy in hpw.load(tmp_path / "net.hpw"), pickle.loads(pickle.dumps(net)):
        assert (list(copy.names), copy.backends, copy.router) == (names, net.backends, net.router)
        assert copy.guarantee == net.guarantee
        assert copy.guarantee.stretch <= 2
        assert copy.verify() == net.verify()
        assert copy.verify().ok


def test_the_record_rebuilds_the_same_graph():
    net = build_baseline(POINTS, "theta", stretch=2)
    assert [str(record) for record in net.backends.values()] == ["euclidean", "theta:cones=12", "theta:cones=12"]
    assert edge_set(build_baseline(POINTS, str(net.backends["baseline"]))) == edge_set(net)


@pytest.mark.parametrize(
    ("router", "stretch"),
    [
        (None, 2.618),
        ("theta", 2.618),
        ("theta:cones=10", 2.618),
        (Theta(10), 2.618),
        ("theta:cones=9", None),
        ("shortest-path", 1.618),
        ("greedy", None),
    ],
)
def test_a_routing_ratio_is_stated_only_for_the_router_that_has_it(router, stretch):
    guarantee = build_baseline(POINTS, "theta:cones=10", router=router).guarantee
    assert (guarantee.stretch, guarantee.spanning) == pytest.approx((stretch, 1.618), abs=1e-3)


@pytest.mark.parametrize(
    ("data", "baseline", "options", "message"),
    [
        (POINTS, "yao", {"router": "heavy-path"}, "tables of a pair decomposition"),
        (POINTS, "yao", {"router": "build-path"}, "tables of a pair decomposition"),
        (POINTS, "theta", {"metric": "manhattan"}, "flat Euclidean.*path-greedy"),
        (POINTS, "delaunay", {"metric": "haversine"}, "project latitude"),
        (["a", "b"], "yao", {}, "metric levenshtein"),
        (["a", "b"], "path-greedy", {"router": "compass"}, "needs coordinates.*shortest-path or greedy"),
        (np.eye(3), "delaunay", {}, "two dimensions, not 3"),
        ([1, 2, 3], "theta", {}, "two dimensions, not 1"),
        (POINTS, "thetta", {}, "Did you mean theta"),
        (POINTS, "delaunay:cones=3", {}, "Bad options"),
        (POINTS, 7, {}, "not a hpwcore.baselines.Baseline"),
        (POINTS, "theta", {"stretch": 1}, "above 1"),
        (POINTS, "delaunay", {"max_edges": 50}, "max_edges=50"),
        ([[0, 0], [1, np.nan]], "theta", {}, "Row 1"),
        ("points.csv", "theta", {}, "read it first"),
    ],
)
def test_refusals(data, baseline, options, message):
    with pytest.raises(hpw.InputError, match=message):
        build_baseline(data, baseline, **options)


@pytest.mark.parametrize("name", NAMES)
def test_too_little_memory_is_a_refusal(name, monkeypatch):
    monkeypatch.setattr(budget, "available_memory", lambda: 2**20)
    monkeypatch.setattr("hpwcore.construction.edge_list._BYTES_AN_EDGE", 2**26)
    with pytest.raises(hpw.BudgetError, match="1 MB are available"):
        build_baseline(POINTS, name, max_edges=10**6)


def test_edges_are_merged_whatever_their_form():
    for edges in [(0, 1), (1, 0), (2, 1), (0, 1)], np.array([[2, 1], [0, 1]], np.uint8):
        assert build_baseline(POINTS, Given(edges)).edges.tolist() == [[0, 1], [1, 2]]
    assert build_baseline(POINTS, Given([])).n_edges == 0


@pytest.mark.parametrize(
    ("baseline", "message"),
    [
        (Given([(0, 40)]), r"edges\[0\] is \[0, 40\]"),
        (Given([(0, 1), (-1, 2)]), r"edges\[1\]"),
        (Given([(3, 3)]), "two different rows"),
        (Given([(0.0, 1.0)]), "float64"),
        (Given([0, 1]), r"shape \(2,\)"),
        (Given([(0, 1), (2,)]), r"\(m, 2\)"),
        (Given(None), "object"),
        (Given([(0, 1)], 1.5), "Guarantee, not a float"),
        (Given([(0, 1)], hpw.Guarantee(spanning="2")), "spanning"),
        (Given([(0, 1)], hpw.Guarantee(stretch=np.nan)), "stretch"),
        (Given([(0, 1)], hpw.Guarantee(spanning=2)), "no path joins rows 0 and 2"),
    ],
)
def test_a_faulty_baseline_is_named(baseline, message):
    with pytest.raises(hpw.PluginError, match=f"baseline Given.* is at fault.*{message}"):
        build_baseline(POINTS, baseline)


@pytest.mark.parametrize(
    "members",
    [{"needs": "plane"}, {"router": None}, {"for_stretch": lambda *_: None}, {"connect": lambda *_: [(0, 1)]}],
)
def test_a_baseline_that_breaks_the_interface_is_named(members):
    with pytest.raises(hpw.PluginError, match="baseline Broken is at fault"):
        build_baseline(POINTS, type("Broken", (Baseline,), {"connect": Star.connect, **members}))


@attrs.frozen
class Star(Baseline):
    hub: int = 0
    needs = frozenset({"triangle"})

    def connect(self, space, run):
        return Spanner([(self.hub, row) for row in range(len(space)) if row != self.hub])


def test_a_third_party_s_baseline():
    class Plugin:
        @hpw.hookimpl
        def hpw_baselines(self):
            yield hpw.Backend("star", Star)

    net = build_baseline(POINTS, "star:hub=5", registry=hpw.Registry([Plugin()]))
    assert (net.route(1, 2).path, net.guarantee.stretch) == ([1, 5, 2], None)
    assert (str(net.backends["baseline"]), net.backends["baseline"].provider) == ("star:hub=5", "Plugin")
    assert str(build_baseline(POINTS, Star).backends["baseline"]) == "Star:hub=0"
    with pytest.raises(hpw.NotAMetricError):
        build_baseline([[0, 1, 5], [1, 0, 1], [5, 1, 0]], Star(), metric="precomputed")
