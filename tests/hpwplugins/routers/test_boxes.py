import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.oracles.messages import assert_survives, audit_messages, paths_of, send_all
from tests.support.plugins.backends import Caterpillar, Siblings
from tests.support.samples import inputs

REACHES = "boxes", "boxes:reach=2"
GRID = np.indices((5, 5), float).reshape(2, -1).T[[*range(25), 0, 0, 12, 12, 12, 7]]
CASES = {
    "ties and copies": inputs.Case("euclidean", GRID, distances.minkowski(GRID)),
    "clusters": inputs.case("euclidean", 36),
    "sphere": inputs.case("haversine", 36),
    "manhattan": inputs.case("manhattan", 30, 3),
}
PLANE = np.random.default_rng(0).random((60, 2))


def skipping(path, net):
    """A heavy-path route, without the steps of its climb that a vertex can see past."""
    neighbours = {ends for u, v in net.edges.tolist() for ends in ((u, v), (v, u))}
    top = next(k for k, v in enumerate(path) if v == path[-1] or net.table(v).descend(net.labels[path[-1]]) is not None)
    kept = [path[0]]
    for k in range(1, len(path)):
        if k >= top or (kept[-1], path[k + 1]) not in neighbours:
            kept.append(path[k])
    return kept


def assert_routes(case, **options):
    plain = hpw.build(case.data, metric=case.metric, **options)
    near, far = (hpw.build(case.data, metric=case.metric, router=router, **options) for router in REACHES)
    assert (near.guarantee.stretch, near.guarantee.hops) == (plain.guarantee.stretch, plain.guarantee.hops)
    assert (far.guarantee.stretch, far.guarantee.hops) == (plain.guarantee.stretch, plain.guarantee.hops)
    paths = {ends: plain.route(*ends).path for ends in itertools.product(range(plain.n_points), repeat=2)}
    assert paths_of(audit_messages(near, case.distances)) == paths
    assert paths_of(audit_messages(far, case.distances)) == {ends: skipping(paths[ends], plain) for ends in paths}


@pytest.mark.parametrize("tree", inputs.TREES)
@pytest.mark.parametrize("name", ["ties and copies", "sphere"])
def test_the_routes_are_heavy_paths_or_skip_some_of_their_climb(name, tree):
    assert_routes(CASES[name], tree=tree, stretch=3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("clusters", {"separation": 2.5}),
        ("clusters", {"representatives": "random", "stretch": 6}),
        ("clusters", {"tree": Caterpillar(), "stretch": 4}),
        ("manhattan", {"tree": "bisector", "wspd": "exact"}),
    ],
)
def test_other_builders_choosers_and_norms(name, options):
    assert_routes(CASES[name], **options)


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.sampled_from([-0.0, 0.0, 1.0, 2.0, 5.0])] * 2), min_size=1, max_size=12))
def test_any_few_points_on_a_tree_that_is_blind_to_them(points):
    points = np.array(points)
    net = hpw.build(points, tree=Caterpillar(), wspd=Siblings(), router="boxes")
    plain = hpw.build(points, tree=Caterpillar(), wspd=Siblings())
    assert all(plain.route(*ends).path == path for ends, path in paths_of(send_all(net)).items())


def test_skips_save_hops_and_length():
    rows = np.indices((60, 60)).reshape(2, -1)
    near, far = (hpw.build(PLANE, stretch=4, router=router).route_many(*rows) for router in REACHES)
    assert far.hops.sum() < near.hops.sum()
    assert far.lengths.sum() < near.lengths.sum()


@pytest.mark.parametrize("tree", ["kd-ball", "quadtree"])
@pytest.mark.parametrize("name", CASES)
def test_a_neighbour_has_one_box_where_siblings_do_not_overlap(name, tree):
    net = hpw.build(CASES[name].data, metric=CASES[name].metric, tree=tree, router="boxes")
    assert [len(net.scheme.table(label).boxes) for label in net.labels] == net.degrees.tolist()


@pytest.mark.parametrize(("data", "address"), [(PLANE, 128), (PLANE[[*range(55), *[0] * 5]], 128 + 3)])
def test_the_bits_are_those_of_the_tables_extra_boxes_included(data, address):
    near, far = (hpw.build(data, tree="bisector", stretch=8, router=router) for router in REACHES)

    def size(table):
        return address + 6 + len(table.boxes) * (2 * address + 6)

    tables = [near.scheme.table(label) for label in range(60)]
    assert sum(len(table.boxes) for table in tables) > 2 * near.n_edges
    assert near.scheme.bits().tables.tolist() == [size(table) for table in tables]
    wide = [far.scheme.table(label) for label in range(60)]
    assert [sorted(table.neighbours) for table in wide] == [sorted(set(table.hops.tolist())) for table in tables]
    assert far.scheme.bits().tables.tolist() == [sum(map(size, [t.own, *t.neighbours.values()])) for t in wide]
    assert near.scheme.bits()[1:] == far.scheme.bits()[1:] == (address, 0)


def test_an_address_is_the_coordinates_and_a_rank_among_copies():
    net = hpw.build(GRID, router="boxes")
    addresses = np.array([net.scheme.address(label) for label in net.labels])
    assert np.array_equal(addresses[:, :2], GRID)
    assert sorted(addresses[(GRID[12] == GRID).all(axis=1), 2]) == [0, 1, 2, 3]


@pytest.mark.parametrize("router", REACHES)
def test_it_saves_loads_and_pickles(router, tmp_path):
    net = hpw.build(CASES["sphere"].data[:20], metric="haversine", tree="bisector", router=router)
    assert_survives(net, hpw.load, tmp_path / "net.hpw")
    assert hpw.open_network(tmp_path / "net.hpw").route(3, 17).path == net.route(3, 17).path


def test_it_claims_no_stretch_on_pairs_that_were_made_for_build_path(tmp_path):
    hpw.build(PLANE, router="stack").save(tmp_path / "net.hpw")
    assert hpw.load(tmp_path / "net.hpw", router="boxes:reach=2").guarantee.stretch is None


def test_it_reports_progress_and_can_be_interrupted():
    def interrupt(stage, done, total):
        if "router" in stage and done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hpw.build(PLANE, router="boxes", progress=interrupt)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: hpw.build(["a", "bc"], router="boxes"), "needs coordinates"),
        (lambda: hpw.build(PLANE, router="boxes", links="greedy"), "each entry is an edge"),
        (lambda: hpw.build_baseline(PLANE, "delaunay", router="boxes"), "each entry is an edge"),
        *[(lambda r=r: hpw.build(PLANE, router=f"boxes:reach={r}"), "1 or 2") for r in (0, 3, 1.5, "true", "far")],
    ],
)
def test_what_cannot_work_is_refused(attempt, message):
    with pytest.raises(hpw.BackendError, match=message):
        attempt()
