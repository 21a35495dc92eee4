"""Guarantees that are computed from a third party's pairs, and what each router keeps of one."""

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import case


class Whimsical(hpw.AcceptanceBuilder):
    """Accepts pairs by chance, but keeps clusters that touch apart."""

    def __init__(self, chance):
        self.chance, self.random = chance, np.random.default_rng(0)

    def accept(self, a, b, goal):
        return a.space.distances(a.rows[:, None], b.rows).min() > 0 and self.random.random() < self.chance


class Siblings(hpw.AcceptanceBuilder):
    def accept(self, a, b, goal):
        return True


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
@pytest.mark.parametrize("chooser", ["heavy-path", "random"])
@pytest.mark.parametrize(
    ("metric", "tree"),
    [("euclidean", "kd-ball"), ("haversine", "quadtree"), ("graph", "bisector"), ("graph", "net-tree")],
)
def test_a_computed_guarantee_holds_for_any_pairs(metric, tree, chooser, router):
    given = case(metric, 60)
    for builder in Whimsical(0.4), Siblings():
        options = {"tree": tree, "representatives": chooser, "router": router, "wspd": builder}
        net = hpw.build(given.data, metric=given.metric, **options)
        assert "Computed from the pairs" in net.guarantee.basis
        audit(net, given.distances, heavy=chooser == "heavy-path")


@pytest.mark.parametrize("options", [{}, {"metric": "precomputed"}], ids=["a metric", "no metric"])
def test_it_holds_when_the_work_is_cut_into_tasks(options):
    given = case("euclidean", 330)
    matrix = given.distances**2 if options else given.distances
    audit(hpw.build(matrix if options else given.data, wspd=Siblings(), **options), matrix)


def test_the_complete_graph_is_proven_to_have_stretch_one():
    assert hpw.build([0, 1, 3, 7], wspd=Whimsical(0)).guarantee.stretch == 1


def test_no_stretch_is_claimed_when_a_pair_parts_two_copies():
    class EvenAndOdd(hpw.HierarchicalTree):
        def build(self, space, run):
            return hpw.Tree.from_split(space, lambda rows: rows % 2)

    guarantee = hpw.build([0, 5, 5, 9], tree=EvenAndOdd(), wspd=Siblings()).guarantee
    assert (guarantee.stretch, guarantee.spanning, guarantee.hops) == (None, None, 5)


@pytest.mark.parametrize(
    ("follows", "stretch", "hops"),
    [("tables", 3, 9), ("build-path", 3, 9), ("shortest-path", 2, None), (None, None, None)],
)
def test_a_router_keeps_what_is_proven_of_its_paths(follows, stretch, hops):
    router = type("Some", (hpw.Router,), {"follows": follows})()
    kept = router.prepare(hpw.build([0, 1]).overlay, hpw.Guarantee(3, 2, 9), hpw.Run()).guarantee
    assert (kept.stretch, kept.spanning, kept.hops) == (stretch, 2, hops)
