"""The helpers, used as a third party would, and the guarantees that its backends get."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.routers.heavy_path import HeavyPath
from tests.support.oracles.distances import great_circle, minkowski
from tests.support.oracles.oracle import audit
from tests.support.plugins.backends import (
    POINTS,
    Apart,
    Caterpillar,
    Scanning,
    Siblings,
    Smallest,
    Thirds,
    having,
    taxicab,
)

GRID_POINTS = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=16).map(np.array)


@settings(max_examples=30)
@given(GRID_POINTS, st.sampled_from([Thirds, Caterpillar]), st.sampled_from(["manhattan", taxicab]))
def test_a_custom_tree_and_chooser_get_the_stretch_asked_for(points, tree, metric):
    net = hpw.build(points, metric=metric, tree=tree, representatives=Smallest, stretch=1.3)
    assert net.guarantee.stretch == 1.3
    audit(net, minkowski(points, 1), heavy=False)


@settings(max_examples=30)
@given(GRID_POINTS, st.sampled_from([Apart(0.5), Apart(3), Siblings()]), st.sampled_from(["manhattan", taxicab]))
def test_a_custom_builder_gets_a_guarantee_from_its_pairs(points, builder, metric):
    net = hpw.build(points, metric=metric, wspd=builder)
    assert net.guarantee.basis.startswith("Computed from the pairs")
    assert net.guarantee.stretch >= 1
    audit(net, minkowski(points, 1))


@settings(max_examples=30)
@given(GRID_POINTS, st.sampled_from([Thirds(), Caterpillar()]), st.booleans())
def test_the_papers_builder_claims_nothing_false_of_a_custom_tree(points, shape, with_cells):
    def build(space, run):
        tree = shape.build(space, run)
        return attrs.evolve(tree, cells=tree.boxes() if with_cells else None)

    net = hpw.build(points, tree=having(Thirds, build=build), representatives=Smallest, separation=2.1)
    audit(net, minkowski(points), heavy=False)


def test_a_stricter_test_earns_a_better_guarantee():
    loose, strict = (hpw.build(POINTS, wspd=Apart(s)).guarantee.stretch for s in (1, 8))
    assert strict < hpw.bounds.routing_ratio(8) < loose


@pytest.mark.parametrize(
    ("metric", "scale", "truth"),
    [
        ("euclidean", 1e200, minkowski(POINTS) * 1e200),
        ("minkowski:p=3", 1e-200, minkowski(POINTS, 3) * 1e-200),
        ("chebyshev", 1, minkowski(POINTS, np.inf)),
        ("haversine", 90, great_circle(POINTS * 90)),
        (taxicab, 1, minkowski(POINTS, 1)),
    ],
)
def test_a_clusters_bounds_are_true(metric, scale, truth):
    gaps = []

    def accept(a, b, goal):
        gaps.append(a.gap(b))
        assert gaps[-1] <= truth[np.ix_(a.rows, b.rows)].min() * (1 + 1e-9)
        assert a.diameter >= truth[np.ix_(a.rows, a.rows)].max() * (1 - 1e-9)
        assert a.radius >= truth[a.center, a.rows].max() * (1 - 1e-9)
        assert (a.representative, len(a), goal.stretch) == (a.rows[0], len(a.rows), 2)
        return gaps[-1] > 0

    hpw.build(POINTS * scale, metric=metric, wspd=having(hpw.AcceptanceBuilder, accept=accept))
    assert max(gaps) > 0


def test_copies_cost_a_test_that_accepts_nothing_one_edge_each():
    refusing = having(hpw.AcceptanceBuilder, accept=lambda a, b, goal: False)
    assert hpw.build(np.repeat([0, 1], 50), wspd=refusing).n_edges == 99


def test_a_router_from_forward_takes_the_paths_that_it_defines_and_is_promised_nothing():
    own, reference = hpw.build(POINTS, router=Scanning), hpw.build(POINTS)
    assert (own.guarantee.stretch, own.guarantee.hops, own.guarantee.spanning) == (None, None, 2)
    assert [own.route(3, q) for q in range(40)] == [reference.route(3, q) for q in range(40)]
    assert own.verify().max_stretch == pytest.approx(reference.verify().max_stretch)


def test_a_router_that_circles_loses_the_message():
    net = hpw.build(POINTS, router=having(hpw.Router, forward=lambda table, label: table.entries[0, 0]))
    assert not net.route(*net.vertices[[5, 39]]).delivered
    assert "not delivered" in net.verify().witness.reason


class GivingUp:
    def forward(self, table, label):
        return None


@pytest.mark.parametrize("decorate", [lambda cls: cls, attrs.frozen, attrs.define, attrs.frozen(slots=False)])
def test_a_subclass_keeps_the_proof_only_with_the_paths(decorate):
    @decorate
    class Changed(HeavyPath):
        def forward(self, table, label):
            return super().forward(table, label) if label % 2 else None

    @decorate
    class Mixed(GivingUp, HeavyPath):
        pass

    @decorate
    class Renamed(HeavyPath):
        pass

    @decorate
    class Claiming(Scanning):
        follows = "tables"

    for router, delivered in (Changed, 20), (Mixed, 0), (Renamed, 39), (Claiming, 39):
        net = hpw.build(POINTS, router=router())
        assert net.route_many(net.vertices[0], net.vertices[1:]).delivered.sum() == delivered
        assert net.guarantee.stretch == (2 if delivered == 39 else None)


@pytest.mark.parametrize("data", ["text", {"a": 1}, 3, np.float64(3)])
def test_a_function_needs_a_sequence_of_items(data):
    with pytest.raises(hpw.InputError, match="Give a list"):
        hpw.CallableMetric(taxicab).bind(data)


@pytest.mark.parametrize("arguments", [["euclidean"], [taxicab, True], [taxicab, "proved"]])
def test_a_callable_metric_checks_its_arguments(arguments):
    with pytest.raises(hpw.BackendError):
        hpw.CallableMetric(*arguments)
