"""Building, loading and updating make one plan, so none of them accepts what another refuses."""

import warnings

import attrs
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import hpwcore as hpw
from hpwcore.records.guarantee import SURVIVAL
from tests.support.oracles.hpw_files import read_file, write_file
from tests.support.plugins.backends import Scanning, having
from tests.support.samples.saved import saved

POINTS = np.random.default_rng(0).random((9, 2))
DATA = {"points": POINTS, "matrix": hpw.Dataset(pdist(POINTS), metric="precomputed")}
ROUTERS = ["heavy-path", "balls", "balls:stretch=3", "shortest-path", "build-path", "stack", "boxes", "greedy"]
ON_A_TREE = st.fixed_dictionaries({}, optional={"wspd": st.sampled_from(["certified", "classic", "relay", "hubs"])})
RULES = {"no_transit": st.just([0, 1]), "max_degree": st.just(6), "required": st.just([(0, 8)])}
OPTIONS = st.builds(
    lambda kind, goal: kind | goal,
    ON_A_TREE
    | st.sampled_from([{"separation": 4}, {"links": "given"}, {"links": "greedy"}])
    | st.fixed_dictionaries({"links": st.just("planned")}, optional=RULES),
    st.sampled_from([{}, {"max_hops": 3}, {"max_hops": 7}, {"survive": 1}, {"survive": 1, "max_hops": 5}])
    | st.sampled_from([{"router": router} for router in ROUTERS]),
)


def accepted(call, *arguments, **options):
    """The network and whether it came with a warning; None for a refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hpw.GuaranteeWarning)
        try:
            return call(*arguments, **options), bool(caught)
        except hpw.InputError:
            return None, False


def options_of(net):
    """The options of `build` that a network says it has."""
    goal, backends = net.goal, {kind: str(record) for kind, record in net.backends.items()}
    rules = {rule: getattr(goal.rules, rule) for rule in goal.rules.words()}
    asked = attrs.asdict(goal, filter=attrs.filters.exclude("build_path", "rules"))
    return {**asked, **rules, "wspd": backends.get("builder"), "router": backends["router"]}


@settings(max_examples=60)
@given(data=st.sampled_from(list(DATA)), options=OPTIONS, router=st.sampled_from(ROUTERS))
@example(data="points", options={"survive": 1}, router="balls")
@example(data="points", options={"links": "greedy"}, router="heavy-path")
@example(data="points", options={"links": "greedy"}, router="balls")
@example(data="points", options={"max_hops": 3}, router="shortest-path")
@example(data="points", options={"links": "planned", "survive": 1}, router="shortest-path")
def test_what_load_and_update_accept_build_accepts(data, options, router, tmp_path_factory):
    items = DATA[data]
    if (built := accepted(hpw.build, items, **options)[0]) is None:
        return
    loaded, warned = accepted(hpw.load, saved(built, tmp_path_factory.getbasetemp()), router=router)
    if loaded is None:
        return
    given_up = (loaded.goal.max_hops, loaded.goal.survive) != (built.goal.max_hops, built.goal.survive)
    assert warned == given_up
    assert loaded.rules == built.rules
    updated = loaded.update(items)
    toggled = accepted(loaded.update, items, survive=1 - loaded.goal.survive)[0]
    for net in filter(None, [loaded, updated, toggled]):
        assert accepted(hpw.build, items, **options_of(net))[0] is not None
        assert (SURVIVAL in net.guarantee.basis) == bool(net.goal.survive)
        assert router == "greedy" or net.verify().ok
    assert updated.goal == loaded.goal


@pytest.mark.parametrize(
    ("options", "router", "lost"),
    [({"survive": 1}, "balls", "survive=1"), ({"max_hops": 3}, "shortest-path", "max_hops=3")],
)
def test_a_promise_that_another_router_cannot_keep_is_given_up(options, router, lost, tmp_path):
    with pytest.warns(hpw.RouterWarning, match=f"no longer keep {lost}") as caught:
        loaded = hpw.load(saved(hpw.build(POINTS, **options), tmp_path), router=router)
    assert caught[0].filename == __file__
    assert (loaded.goal.survive, loaded.goal.max_hops) == (0, None)
    assert loaded.without(0).verify().ok


def test_a_router_that_adds_stretch_leaves_the_graph_its_own(tmp_path):
    loaded = hpw.load(saved(hpw.build(POINTS, wspd="relay", stretch=1.5), tmp_path), router="balls:stretch=1.2")
    assert loaded.goal.stretch == loaded.guarantee.stretch == pytest.approx(1.8)
    assert loaded.update(POINTS).guarantee.spanning == pytest.approx(1.5)


def test_a_router_that_only_follows_tables_leaves_their_maker_on_record(tmp_path):
    built = hpw.build(POINTS, links="greedy")
    loaded = hpw.load(saved(built, tmp_path), router="heavy-path")
    assert loaded.backends == built.backends
    assert np.array_equal(loaded.update(POINTS).edges, built.edges)


@pytest.mark.parametrize(
    ("options", "kind"),
    [({"wspd": "relay"}, "builder"), ({"links": "greedy"}, "baseline"), ({"links": "planned"}, "planner")],
)
def test_a_backend_that_a_file_does_not_record_gets_no_default(options, kind, tmp_path):
    metadata, arrays = read_file(path := saved(hpw.build(POINTS, **options), tmp_path))
    del metadata["backends"][kind]
    write_file(path, metadata, arrays)
    with pytest.raises(hpw.InputError, match="that built this network is not a registered backend"):
        hpw.load(path).without(0)


class Relabelling(Scanning):
    """It makes tables of its own, and does not say so by a stretch of its own."""

    def prepare(self, overlay, proven, run):
        return hpw.TableScheme(overlay.relabelled(overlay.order, overlay.tables), proven)


def test_a_router_that_silently_replaces_the_tables_promises_no_survival():
    with pytest.raises(hpw.BackendError, match="replaces the tables"):
        hpw.build(POINTS, survive=1, router=Relabelling())


def star(bound):
    edges = [(0, row) for row in range(1, len(POINTS))]
    return having(hpw.Baseline, connect=lambda space, run: hpw.Spanner(edges, hpw.Guarantee(bound, bound)))


@pytest.mark.parametrize("router", [None, "balls"])
@pytest.mark.parametrize(("bound", "message"), [(None, "no stretch, not the 2"), (99, "stretch 99, not the 2")])
def test_a_baseline_that_does_not_prove_the_stretch_warns(bound, message, router):
    with pytest.warns(hpw.GuaranteeWarning, match=message) as caught:
        hpw.build_baseline(POINTS, star(bound), stretch=2, router=router)
    assert caught[0].filename == __file__


def test_a_baseline_that_proves_it_does_not(recwarn):
    hpw.build_baseline(POINTS, star(99), stretch=99)
    hpw.build_baseline(POINTS, star(None))
    hpw.build_baseline(POINTS, "theta", stretch=2, router="greedy")
    assert not recwarn
