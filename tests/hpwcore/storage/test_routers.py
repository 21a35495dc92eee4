import pytest

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from hpwplugins.routers.heavy_path import HeavyPath
from tests.support.samples.saved import POINTS, all_routes, network, saved


class NeighboursOnly(hpw.Router):
    def forward(self, table, label):
        return label if label in table.entries[:, 0] else None


def test_an_object_that_follows_the_tables_needs_no_argument(tmp_path, recwarn):
    built = hpw.build(POINTS, router=HeavyPath())
    loaded = hpw.load(saved(built, tmp_path))
    assert (loaded.guarantee, loaded.backends) == (built.guarantee, built.backends)
    assert all_routes(loaded) == all_routes(built)
    assert not recwarn


@pytest.mark.parametrize(
    ("build", "stand_in"),
    [
        (hpw.build, "heavy-path"),
        (lambda data, router: build_baseline(data, "delaunay", router=router), "shortest-path"),
    ],
)
def test_any_other_object_gets_a_stand_in_and_a_warning(build, stand_in, tmp_path):
    built = build(POINTS, router=NeighboursOnly())
    path = saved(built, tmp_path)
    with pytest.warns(hpw.RouterWarning, match=f"NeighboursOnly .* {stand_in} routes") as caught:
        loaded = hpw.load(path)
    assert caught[0].filename == __file__
    assert loaded.backends["router"].name == stand_in
    assert loaded.verify().ok
    again = hpw.load(path, router=NeighboursOnly())
    assert again.guarantee == built.guarantee
    assert all_routes(again) == all_routes(built)


@pytest.mark.parametrize(
    ("kind", "router", "stretch", "has_hops"),
    [
        ("plane", "heavy-path", 2, True),
        ("plane", "build-path", None, True),
        ("plane", "shortest-path", 2, False),
        ("plane", NeighboursOnly(), None, False),
        ("build-path", "heavy-path", None, True),
    ],
)
def test_another_router_keeps_only_what_is_proven_of_it(kind, router, stretch, has_hops, tmp_path):
    before, after = network(kind).guarantee, hpw.load(saved(kind, tmp_path), router=router).guarantee
    assert (after.stretch, after.spanning, after.hops) == (stretch, before.spanning, before.hops if has_hops else None)


def test_a_baselines_bound_stays_with_its_own_router(tmp_path):
    built = build_baseline(POINTS, "theta:cones=12")
    path = saved(built, tmp_path)
    assert built.guarantee.stretch is not None
    assert hpw.load(path).guarantee == hpw.load(path, router=str(built.backends["router"])).guarantee == built.guarantee
    assert hpw.load(path, router="theta:cones=7").guarantee.stretch is None


@pytest.mark.parametrize(
    ("kind", "router", "reason"),
    [
        ("words", "compass", "needs coordinates"),
        ("sphere", "theta", "flat Euclidean"),
        ("baseline", "heavy-path", "pair decomposition"),
        ("plane", "heavy", "Unknown router"),
    ],
)
def test_a_router_that_cannot_work_is_refused(kind, router, reason, tmp_path):
    with pytest.raises(hpw.BackendError, match=reason):
        hpw.load(saved(kind, tmp_path), router=router)
