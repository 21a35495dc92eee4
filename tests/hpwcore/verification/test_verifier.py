"""The verifier agrees with the oracle on sound networks, and catches broken ones with a witness."""

import itertools
import math

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwplugins.routers.heavy_path import HeavyPath
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import Oracle

POINTS = np.random.default_rng(0).random((400, 2))
# So few routes that chance would find none of the local faults.
SAMPLED = {"exhaustive": False, "samples": 8}
both_ways = pytest.mark.parametrize("how", [{}, SAMPLED], ids=["exhaustive", "sampled"])


@pytest.fixture(scope="module")
def net():
    return hpw.build(POINTS)


def with_overlay(net, **changes):
    return attrs.evolve(net, overlay=attrs.evolve(net.overlay, **changes))


def damaged(net, damage):
    tables = hpw.Tables(*(array.copy() for array in net.overlay.tables))
    return with_overlay(net, tables=damage(tables) or tables)


def witness_of(net, **how):
    found = net.verify(**how)
    assert not found.ok
    assert not found
    return found.witness


def without(tables, *entries):
    keep = np.ones(len(tables.entries), bool)
    for owner, neighbour in entries:
        keep &= (tables.owners() != owner) | (tables.entries[:, 0] != neighbour)
    return tables._replace(offsets=np.r_[0, np.cumsum(keep)][tables.offsets], entries=tables.entries[keep])


def minor_edge(tables):
    """An edge from the root's representative to a leaf, along which nothing climbs."""
    return next((0, w) for w, last in tables.row(0) if w == last and tables.up[w] != 0)


def drop_an_edge(tables):
    return without(tables, minor_edge(tables), minor_edge(tables)[::-1])


def shrink_an_interval(tables):
    tables.entries[np.flatnonzero(np.diff(tables.row(0)) > 0)[-1], 1] -= 1


def forget_a_climb(tables):
    tables.up[250] = -1


def climb_in_a_circle(tables):
    v = np.flatnonzero(tables.up > 0)[-1]
    tables.up[tables.up[v]] = v


def skip_a_representative(tables):
    up = tables.up
    v = next(v for v in range(399, 0, -1) if up[v] > 0 and up[up[v]] in tables.row(v)[:, 0])
    up[v] = up[up[v]]


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
def test_its_figures_are_the_oracles(router):
    net, matrix = hpw.build(POINTS, router=router), minkowski(POINTS)
    oracle, ends = Oracle(net, matrix), np.nonzero(matrix)
    lengths, hops = (oracle.local_routes if router == "heavy-path" else oracle.build_paths)(*ends)
    stretch, routes = lengths / matrix[ends], 400 * 399
    expected = True, stretch.max(), stretch.mean(), hops.max(), hops.mean(), True, routes, routes
    assert attrs.astuple(net.verify(workers=2))[:-1] == pytest.approx(expected, rel=1e-12)
    assert net.verify(workers=1) == net.verify(workers=2)


def test_a_sample_is_seeded_and_unbiased(net):
    full, (one, again, other) = net.verify(), (net.verify(exhaustive=False, samples=20_000, seed=s) for s in (1, 1, 2))
    assert one == again != other
    assert (one.ok, one.exhaustive) == (True, False)
    assert 19_000 < one.n_routes <= 20_000
    assert one.mean_stretch == pytest.approx(full.mean_stretch, rel=0.01)
    assert 0.9 * full.max_stretch < one.max_stretch <= full.max_stretch


def test_past_twenty_thousand_points_it_samples():
    assert not hpw.build(np.arange(20_001)).verify(samples=100).exhaustive
    assert hpw.build([0]).router.exhaustive_limit == 20_000


def test_the_sample_holds_near_neighbours():
    class Aloof(hpw.Router):
        """Delivers to all but the source's nearest neighbour."""

        def path(self, overlay, source, target):
            near = overlay.space.distances(overlay.order[source], overlay.order).argsort()[1]
            return [source] if target == near else HeavyPath().path(overlay, source, target)

    points = np.random.default_rng(0).random((3000, 2))
    witness = witness_of(hpw.build(points, router=Aloof()), samples=200)
    assert np.linalg.norm(points - points[witness.source], axis=1).argsort()[1] == witness.target


@both_ways
@pytest.mark.parametrize(
    "damage", [drop_an_edge, shrink_an_interval, forget_a_climb, climb_in_a_circle, skip_a_representative]
)
def test_tables_that_lose_a_few_messages(net, damage, how):
    broken = damaged(net, damage)
    witness = witness_of(broken, **how)
    route = broken.route(witness.source, witness.target)
    assert not route.delivered or route.stretch > 2 or route.hops > net.guarantee.hops
    assert route.delivered == broken.route_many(witness.source, witness.target).delivered[0]


@both_ways
@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda tables: without(tables, minor_edge(tables)), "the target's does not"),
        (lambda tables: tables.entries.put(-1, 2**30), "out of order or out of range"),
        (lambda tables: tables.entries.put(0, -7), "out of order or out of range"),
        (lambda tables: tables._replace(entries=tables.entries[::-1].copy()), "out of order|does not"),
        (lambda tables: tables.up.put(5, 2**30), "not its neighbour"),
        (lambda tables: tables.up.put(399, 399), "not its neighbour"),
        (lambda tables: tables.offsets.put(7, 2**40), "outside the network's entries"),
    ],
)
def test_malformed_tables(net, damage, reason, how):
    assert any(part in witness_of(damaged(net, damage), **how).reason for part in reason.split("|"))


@pytest.mark.parametrize("how", [{}, {"exhaustive": False}])
def test_a_guarantee_that_claims_too_much(net, how):
    boastful = attrs.evolve(net, guarantee=hpw.Guarantee(stretch=1.5))
    witness = witness_of(boastful, **how)
    assert f"stretch {net.route(witness.source, witness.target).stretch:.10g}, above 1.5" in witness.reason
    witness = witness_of(attrs.evolve(net, guarantee=hpw.Guarantee(hops=5)), **how)
    assert f"{net.route(witness.source, witness.target).hops} hops, above 5" in witness.reason


@pytest.mark.parametrize(("excess", "ok"), [(1e-10, True), (1e-8, False)])
def test_the_tolerance_is_a_billionth(net, excess, ok):
    claim = hpw.Guarantee(stretch=net.verify().max_stretch / (1 + excess))
    assert attrs.evolve(net, guarantee=claim).verify().ok == ok


@both_ways
def test_points_that_do_not_match_the_tables(net, how):
    assert "stretch" in witness_of(with_overlay(net, space=hpw.VectorSpace(POINTS[::-1])), **how).reason


def test_copies_that_are_joined_by_a_detour(net):
    moved = POINTS.copy()
    a, b = next(pair for pair in itertools.combinations(range(400), 2) if net.route(*pair).hops > 2)
    moved[a] = moved[b]
    assert with_overlay(net, space=hpw.VectorSpace(moved)).verify().max_stretch == math.inf


@both_ways
def test_a_stored_length_that_is_wrong(how):
    net = hpw.build(POINTS[:50], metric=math.dist)
    weights = net.overlay.weights.copy()
    weights[77] *= 0.999
    witness = witness_of(with_overlay(net, weights=weights), **how)
    assert f"the metric gives {math.dist(POINTS[witness.source], POINTS[witness.target]):g}" in witness.reason


class Teleporter(hpw.Router):
    def forward(self, table, label):
        return label


class Flatterer(HeavyPath):
    def route_many(self, overlay, sources, targets, run):
        lengths, hops = super().route_many(overlay, sources, targets, run)
        return 0.9 * lengths, hops


@both_ways
@pytest.mark.parametrize(("router", "reason"), [(Teleporter(), "not an edge"), (Flatterer(), "route_many gives")])
def test_a_router_that_cheats(net, router, reason, how):
    assert reason in witness_of(attrs.evolve(net, router=router), **how).reason


@pytest.mark.parametrize(
    "how", [{"samples": 0}, {"samples": 10**15}, {"seed": -1}, {"seed": 0.5}, {"exhaustive": "no"}]
)
def test_wrong_options_are_refused(net, how):
    with pytest.raises(hpw.InputError, match=r"sample|seed|exhaustive"):
        net.verify(**how)
