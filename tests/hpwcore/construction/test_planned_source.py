"""The options of planned links: how they are chosen and refused, and how their rules are saved and kept."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.oracles.hpw_files import read_file, split, write_file
from tests.support.samples.saved import all_routes, saved

NAMES = ["ams", "fra", "lon", "par", "waw", "laptop", "pi", "nas"]
POINTS = np.random.default_rng(0).random((8, 2))
HOSTS = hpw.Dataset(POINTS, NAMES)
RULES = {
    "max_degree": {None: 5, "pi": 2},
    "no_transit": ["laptop"],
    "required": [("ams", "waw")],
    "forbidden": [("laptop", "pi", "nas")],
}
BY_ROW = hpw.Rules(5, ((6, 2),), (5,), ((0, 4),), ((5, 6, 7),))


class LinkAll(hpw.Planner):
    """A third party's planner: with a link between every two vertices, none need forward."""

    provides = frozenset({"no_transit", "max_hops"})

    def plan(self, problem, run):
        n = len(problem)
        return hpw.Routing(np.column_stack(np.triu_indices(n, 1)), np.indices((n, n))[0])


class Stranger:
    @hpw.hookimpl
    def hpw_planners(self):
        yield hpw.Backend("link-all", LinkAll)


@pytest.mark.parametrize("option", RULES)
def test_any_rule_picks_the_planner(option):
    net = hpw.build(HOSTS, **{option: RULES[option]})
    assert (net.goal.links, net.rules.words(), list(net.backends)) == (
        "planned",
        {option},
        ["metric", "planner", "router"],
    )


def test_a_pipeline_keeps_a_rule_that_came_as_an_iterator():
    pipeline = hpw.Pipeline(no_transit=iter(["laptop"]))
    assert pipeline.build(HOSTS).rules.no_transit == pipeline.build(HOSTS).rules.no_transit == (5,)


def test_a_third_partys_planner_is_chosen_by_name_and_gets_only_what_it_declares(tmp_path):
    registry = hpw.Registry([Stranger()])
    net = hpw.build(HOSTS, planner="link-all", no_transit="laptop", max_hops=1, registry=registry)
    assert (net.n_edges, net.guarantee.hops, net.backends["planner"].provider) == (28, 1, "Stranger")
    assert hpw.load(saved(net, tmp_path), registry=registry).without(0).rules.no_transit == (4,)
    assert hpw.load(saved(net, tmp_path), router="heavy-path").verify().ok
    with pytest.raises(hpw.BackendError, match="does not provide max_degree"):
        hpw.build(HOSTS, planner=LinkAll, max_degree=7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": "greedy", "max_hops": 3}, "--links planned"),
        ({"links": "given", "max_hops": 3}, "--links planned"),
        ({"links": "greedy", "max_degree": 3}, "only a planner keeps rules"),
        ({"links": "any", "no_transit": [0]}, "only a planner keeps rules"),
        ({"max_degree": 3, "wspd": "relay"}, r"Leave out wspd \(--wspd\) or max_degree"),
        ({"links": "planned", "separation": 4}, "separation does not apply to planned links"),
        ({"planner": "local-serch"}, "Did you mean local-search"),
        ({"no_transit": ["laptob"]}, "Did you mean 'laptop'"),
        ({"links": "planned", "router": "build-path"}, "each entry is an edge"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(HOSTS, **options)


@pytest.mark.parametrize(
    ("options", "router"),
    [
        *(({"no_transit": [5]}, router) for router in ["shortest-path", "balls", "greedy"]),
        ({"max_hops": 3}, "shortest-path"),
        ({"survive": 1}, "balls"),
    ],
)
def test_a_router_that_would_break_a_rule_is_refused_by_build_and_load_alike(options, router, tmp_path):
    path, message = saved(hpw.build(HOSTS, links="planned", **options), tmp_path), f"cannot keep {min(options)}"
    with pytest.raises(hpw.BackendError, match=message):
        hpw.build(HOSTS, links="planned", router=router, **options)
    with pytest.raises(hpw.BackendError, match=message):
        hpw.load(path, router=router)


def test_a_router_with_a_stretch_of_its_own_shares_the_goal_and_keeps_the_rules_on_links():
    net = hpw.build(HOSTS, router="balls", max_degree=4, stretch=2)
    assert net.guarantee.spanning < net.guarantee.stretch == pytest.approx(2)
    assert net.max_degree <= net.rules.max_degree == 4
    assert net.verify().ok


def with_gaps():
    matrix = squareform(pdist(POINTS))
    matrix[[0, 1, 2, 7], [1, 0, 7, 2]] = np.nan
    return hpw.Dataset(matrix, NAMES, "precomputed")


@pytest.mark.parametrize("data", [HOSTS, with_gaps()], ids=["points", "gaps"])
def test_the_rules_are_saved_and_direct_distances_stay_the_same(data, tmp_path):
    net = hpw.build(data, **RULES)
    path = saved(net, tmp_path)
    assert path.read_bytes()[8] == 3
    for copy in hpw.load(path), hpw.open_network(path), pickle.loads(pickle.dumps(net)):
        assert copy.goal.rules == BY_ROW
        assert all_routes(copy) == all_routes(net)
    assert hpw.load(path).rules == BY_ROW
    assert hpw.load(path).verify() == net.verify()


@pytest.mark.parametrize(
    "rules",
    [
        None,
        {},
        {**BY_ROW.as_json(), "no_transit": [8]},
        {**BY_ROW.as_json(), "caps": 3},
        {**BY_ROW.as_json(), "caps": [[0, 1, 2]]},
        {**BY_ROW.as_json(), "required": [[5, 6]]},
        {**BY_ROW.as_json(), "max_degree": "many"},
    ],
)
def test_forged_rules_are_refused(rules, tmp_path):
    metadata, arrays = read_file(path := saved(hpw.build(HOSTS, links="planned"), tmp_path))
    write_file(path, metadata, arrays)
    assert hpw.load(path).goal.links == "planned"
    metadata["goal"]["rules"] = rules
    write_file(path, metadata, arrays)
    with pytest.raises(hpw.FormatError, match="rules"):
        hpw.load(path)


def test_any_other_network_is_saved_without_rules(tmp_path):
    assert b"rules" not in split(saved(hpw.build(HOSTS, wspd="relay"), tmp_path).read_bytes())[0]
