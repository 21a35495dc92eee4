"""A router with tables, addresses and headers of its own is a whole citizen."""

import pickle

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore import testing
from hpwplugins.routers.heavy_path import HeavyPath
from tests.support.oracles.hpw_files import read_file, write_file
from tests.support.plugins.own_router import ByWayOf, ByWayOfZero
from tests.support.samples.routed import REGISTRY
from tests.support.samples.saved import POINTS, all_routes, saved

BUILDS = {
    "pairs": lambda router: hpw.build(POINTS, router=router, registry=REGISTRY),
    "via": lambda router: hpw.build(POINTS, wspd="relay", router=router, registry=REGISTRY),
    "baseline": lambda router: hpw.build_baseline(POINTS, "delaunay", router=router, registry=REGISTRY),
}


@pytest.mark.parametrize("build", BUILDS.values(), ids=BUILDS)
def test_it_builds_routes_saves_loads_and_verifies(build, tmp_path):
    net = build("by-way-of")
    assert (net.guarantee.stretch, net.guarantee.basis) == (None, "It delivers, by any detour.")
    assert all(route.delivered for route in all_routes(net))
    assert any(len(set(route.path)) < len(route.path) for route in all_routes(net)), "a revisit is no loss"
    loaded = hpw.load(path := saved(net, tmp_path), registry=REGISTRY)
    assert path.read_bytes()[8] == 2
    assert loaded.router.prepared == 0
    assert loaded.verify().ok
    for other in loaded, hpw.open_network(path, registry=REGISTRY), pickle.loads(pickle.dumps(net)):
        assert all_routes(other) == all_routes(net)


def test_a_study_shows_its_own_bits():
    net = BUILDS["pairs"]("by-way-of")
    row = net.measure()
    assert (row["mean_table_bits"], row["max_table_bits"], row["tables_suffice"]) == (5, 5, True)
    assert net.scheme.bits().address in row.values()


def test_it_passes_the_conformance_kit():
    assert testing.check_backend(ByWayOf())


def test_an_object_is_restored_when_it_is_passed_again(tmp_path):
    path = saved(net := BUILDS["baseline"](ByWayOf()), tmp_path)
    with pytest.warns(hpw.RouterWarning, match="shortest-path routes"):
        assert hpw.load(path).verify().ok
    again = ByWayOf()
    again.prepared = net.backends["router"].options.get("prepared", 0)
    assert all_routes(hpw.load(path, router=again)) == all_routes(net)


def test_forged_arrays_are_refused(tmp_path):
    metadata, arrays = read_file(path := saved(BUILDS["pairs"]("by-way-of"), tmp_path))
    arrays["scheme_parents"][5] = 99
    write_file(path, metadata, arrays)
    with pytest.raises(hpw.FormatError, match="cannot restore"):
        hpw.load(path, registry=REGISTRY)


def test_a_scheme_does_not_outlive_its_overlay():
    net, other = BUILDS["pairs"]("by-way-of"), hpw.build_baseline(POINTS, "delaunay")
    assert attrs.evolve(net, overlay=other.overlay).verify().ok
    assert attrs.evolve(net, router=HeavyPath()).route(0, 5) == hpw.build(POINTS).route(0, 5)


def _router(**members):
    scheme = type("Odd", (ByWayOfZero,), members)
    return type("Odd", (hpw.Router,), {"prepare": lambda self, *given: scheme(ByWayOf().prepare(*given).parents)})()


def test_a_message_that_never_arrives_is_lost_at_the_hop_limit():
    def bounce(self, table, header):
        return int(np.argmax(self.parents[1:] == 0)) + 1 if table is None else table, header

    net = hpw.build(POINTS, router=_router(step=bounce, hop_limit=7))
    assert max(route.hops for route in all_routes(net)) == 7
    assert net.verify().witness.reason == "the message is not delivered"


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({"step": lambda self, table, header: 3}, "a hop and a header"),
        ({"step": lambda self, table, header: (99, header)}, "not an edge"),
        ({"guarantee": hpw.Guarantee(stretch=np.nan)}, "finite number"),
        ({"guarantee": 2}, "with a Guarantee"),
        ({"arrays": lambda self: {"parents": [object()]}}, "cannot be saved"),
    ],
)
def test_a_faulty_scheme_is_named(members, reason, tmp_path):
    def use():
        net = hpw.build(POINTS, router=_router(**members))
        net.route(0, 1)
        net.save(tmp_path / "net.hpw")

    with pytest.raises(hpw.PluginError, match=reason):
        use()


def test_a_subclass_that_changes_the_paths_drops_the_scheme():
    class Direct(ByWayOf):
        def forward(self, table, label):
            return label if label in table.entries[:, 0] else None

    assert max(route.hops for route in all_routes(hpw.build(POINTS, router=Direct()))) == 1


def test_paths_of_an_unknown_name_are_promised_nothing(tmp_path):
    router = type("Own", (HeavyPath,), {"follows": "my own"})()
    net = hpw.build(POINTS, router=router)
    assert net.guarantee.stretch is None
    assert all_routes(hpw.load(saved(net, tmp_path), router=router)) == all_routes(net)
