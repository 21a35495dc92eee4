"""The numbers in the rules of thumb: one set for most inputs, and two quicker ones for many points."""

from typing import NamedTuple

from hpwcore import Goal, Space, VectorSpace

MANY_POINTS = 50_000


class Tuning(NamedTuple):
    """How pairs (a, b) are ordered, tried and split. A node's climb stands for its size.

    Attributes:
        climb_share: How much of a's climb must fit in the stretch, for the pair to be tried at all.
        target_delay: A pair waits for its turn as if it were farther apart by this share of b's climb.
        untried_bias: How many times longer b's climb must be than a's, for b to be the side that is split. A climb
            costs more than a descent, since it takes no notice of the target.
        refused_bias: The same, for a pair that was tried and refused.
        takes_shortcuts: Whether the build uses `FlatGaps`, which need p = 2. Neighbours are then ranked by their
            distance to the centre of b's box, not to r(b).
        farthest: A neighbour is tried only if it is at most this many times as far from b as r(a) is.
        remaining_weight: In ranking the neighbours, the weight of the distance on to b, against 1 for the link.
        to_save_a_link: How many neighbours are tried, and how many entries are followed from each, where the pair
            would otherwise get a new link.
        to_save_a_split: The same, where it would otherwise be split.
        link_slack: A pair may get a link if its two climbs and the link pass its gap by at most this many times
            what the stretch allows.
        busy_link_slack: The same, if an end of the link has many links already.
    """

    climb_share: float
    target_delay: float
    untried_bias: float
    refused_bias: float
    takes_shortcuts: bool
    farthest: float
    remaining_weight: float
    to_save_a_link: tuple[int, int]
    to_save_a_split: tuple[int, int]
    link_slack: float
    busy_link_slack: float


CAREFUL = Tuning(
    climb_share=1.0,
    target_delay=0.0,
    untried_bias=1.7,
    refused_bias=3.4,
    takes_shortcuts=False,
    farthest=1.1,
    remaining_weight=2.0,
    to_save_a_link=(5, 4),
    to_save_a_split=(2, 2),
    link_slack=1.4,
    busy_link_slack=0.9,
)
"""Tuned for few edges and a low degree, on points in two and three dimensions, on latencies, and under limits on hops.

A saved network that survives a loss finds its tables for each loss by running the builder again, and has only the
links that these numbers chose. So a change to them, or to the order of the pairs, breaks such files.
"""

QUICK = Tuning(
    climb_share=0.9,
    target_delay=0.5,
    untried_bias=2.3,
    refused_bias=3.5,
    takes_shortcuts=True,
    farthest=1.14,
    remaining_weight=1.5,
    to_save_a_link=(5, 7),
    to_save_a_split=(1, 4),
    link_slack=1.4,
    busy_link_slack=0.9,
)
"""Tuned for speed on no more edges, at the price of a higher degree."""

QUICKEST = QUICK._replace(
    climb_share=1.0, to_save_a_link=(2, 5), to_save_a_split=(1, 3), link_slack=2.2, busy_link_slack=1.3
)
"""For the plane at a generous stretch, where one of the first two neighbours nearly always passes."""


def choose_tuning(space: Space, goal: Goal) -> Tuning:
    """A quick tuning for many Euclidean points, where it was measured to cost no edges; otherwise `CAREFUL`.

    With a tight stretch, a limit on hops or more dimensions, a relay is harder to find, and fewer tries cost links.
    """
    assert goal.stretch is not None
    if not isinstance(space, VectorSpace) or space.p != 2 or len(space) < MANY_POINTS or goal.max_hops is not None:
        return CAREFUL
    dimensions = space.coordinates.shape[1]
    if dimensions == 2 and goal.stretch >= 1.5:
        return QUICKEST if goal.stretch >= 2 else QUICK
    return QUICK if dimensions == 3 and goal.stretch >= 2 else CAREFUL
