import attrs
import pytest

import hpwcore as hpw
from hpwcore.pictures.journey import Journey, caption
from tests.support.samples.pictured import legs_by_pairs, longest_route, pictured


@pytest.mark.parametrize("kind", ["plane", "first child", "build-path", "copies", "boxes", "stack"])
def test_the_crossing_is_the_edge_of_the_pair_that_separates_the_ends(kind):
    network = pictured(kind)
    for source in range(0, network.n_points, 7):
        for target in range(0, network.n_points, 4):
            assert Journey.of(network, (source, target)).legs == legs_by_pairs(network, source, target)


@pytest.mark.parametrize("kind", ["greedy", "shortest-path", "baseline", "relay", "unit disk", "skips"])
def test_other_routers_have_no_legs(kind):
    assert set(Journey.of(pictured(kind), longest_route(pictured(kind))).legs) == {"route"}


@pytest.mark.parametrize(
    ("kind", "words"),
    [("plane", "(at most 2)"), ("greedy", "(no bound is proven)"), ("no metric", "stretch unknown without the metric")],
)
def test_a_headline_claims_only_what_is_known(kind, words):
    assert words in Journey.of(pictured(kind), (0, 9)).headline(pictured(kind))


def test_a_bound_is_never_rounded_down():
    network = attrs.evolve(pictured("plane"), guarantee=hpw.Guarantee(stretch=2.00001))
    assert "(at most 2.001)" in Journey.of(network, (0, 9)).headline(network)


def test_a_lost_message_is_said_to_be_lost():
    class GivesUp(hpw.Router):
        def forward(self, table, label):
            return None

    network = attrs.evolve(pictured("plane"), router=GivesUp())
    assert Journey.of(network, (3, 9)).headline(network) == "3 → 9: not delivered, lost at 3"


def test_captions_are_short_and_printable():
    network = attrs.evolve(pictured("copies"), names=["a\nb", "x" * 99, *[""] * 7])
    assert [caption(network, row) for row in range(3)] == ["a b", "x" * 31 + "…", "2"]
    assert caption(pictured("one word"), 0) == "alone"
