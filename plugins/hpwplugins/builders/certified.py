"""The default builder: it tests the routing bound itself, not a separation that implies it."""

from typing import NamedTuple

import attrs

from hpwcore import Goal, Guarantee, Hierarchy, Pairs, Run, WSPDBuilder
from hpwcore.kernels import (
    CLIMB,
    DESCENT,
    Clusters,
    Pointer,
    accepts,
    describe_clusters,
    detour,
    find_pairs,
    implements,
    inline,
    record,
    screen,
    screen_stretch,
    settle,
    settle_descent,
    within_stretch,
)


@attrs.frozen
class Certified(WSPDBuilder):
    """Accepts {a, b} when `max(U(a) + D(b), U(b) + D(a)) + d(r(a), r(b)) <= stretch * gap(a, b)`.

    U is the longest climb to a node's representative r, and D the longest descent from it, so the left side
    bounds every route through the pair. The pairs need not be well separated, and the paper's bound on
    their number is not proven for them.
    """

    needs = frozenset({"stretch", "triangle"})
    provides = frozenset({"any-tree"})

    def widest(self, goal: Goal) -> float:
        # The detour is at least the two radii, and the gap is the distance less those.
        assert goal.stretch is not None
        return (goal.stretch - 1) / (goal.stretch + 1)

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs:
        basis = "Certified: for every pair, the longest climb, crossing and descent fit the stretch times its gap."
        pairs = find_pairs(certificate(hierarchy, goal, run), hierarchy, run)
        return pairs.proving(Guarantee(goal.stretch, goal.stretch, basis=basis))


class Certificate(NamedTuple):
    """The inequality, as a test for the walk."""

    clusters: Clusters
    stretch: float
    ascent: int


def certificate(hierarchy: Hierarchy, goal: Goal, run: Run) -> Certificate:
    """The test for a goal."""
    assert goal.stretch is not None
    return Certificate(describe_clusters(hierarchy, run), goal.stretch, DESCENT if goal.build_path else CLIMB)


@implements(accepts, Certificate)
@inline
def certifies(test: Certificate, a: int, b: int) -> bool:
    """Whether the inequality holds for two nodes."""
    own, other = record(test.clusters, a), record(test.clusters, b)
    return within_stretch(test.clusters.space, own, other, detour(own, other, test.ascent), test.stretch)


@implements(screen, Certificate)
def _screen(test: Certificate, pairs: Pointer[int], count: int) -> tuple[int, int]:
    return screen_stretch(test.clusters.space, test.clusters, pairs, count, test.ascent, test.stretch)


@implements(settle, Certificate)
def _extend_descent(test: Certificate, node: int, far: int) -> None:
    settle_descent(test.clusters, node, far)
