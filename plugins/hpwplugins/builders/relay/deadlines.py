"""Whether every route from the source of a pair keeps the stretch, given its length after the representative.

A route climbs to r(a) first, and its ends are at least a gap apart. The longest climb and the least gap seldom belong
to one item, so the test is made for parts of a. There are two ways to choose them, a thorough one and a quick one.
"""

from typing import Any, NamedTuple

from hpwcore import Longs
from hpwcore.kernels import (
    Pointer,
    generic,
    implements,
    inline,
    larger,
    pointer,
    record,
    scaled_square_of_gap,
    select,
    smaller,
    wide,
)
from hpwplugins.builders.relay.gaps import FlatGaps, Gaps, gap_between, unit_of
from hpwplugins.builders.relay.problem import AFTER, FIRST, Pair, Problem, climb_of, is_leaf, node

# How many nodes under a are opened, when the bound for the whole of a is too coarse.
_OPENINGS = 4
# The quick test takes the distance between the representatives as its unit, or this if they are closer. A length whose
# square then rounds to zero is itself zero, or far less than that distance, which the pair's gap is known to allow.
_LEAST_UNIT = 1e-200
# A smaller scale for the gaps makes the test stricter, never wrong.
_LARGEST_SCALE = 1e250


class Openings(NamedTuple):
    """The thorough test. `suspect[0]` is the node under a that last missed the stretch, or -1."""

    suspect: Longs


class Halves(NamedTuple):
    """The quick test, for `FlatGaps`: the records of a's two children, and their longest climbs to r(a).

    Lengths are multiplied by `scale`, and gaps by `gap_scale`, so that their squares neither vanish nor overflow.
    """

    heavy: Pointer[float]
    light: Pointer[float]
    heavy_climb: float
    light_climb: float
    scale: float
    gap_scale: float


@generic
def deadline_for(gaps: Any, problem: Problem, pair: Pair, suspect: Longs) -> Any:
    """What `in_time` needs to know of a pair."""
    return Openings(suspect)


@implements(deadline_for, FlatGaps)
def _halves(gaps: FlatGaps, problem: Problem, pair: Pair, suspect: Longs) -> Halves:
    heavy = pair.a + (not is_leaf(problem, pair.a))
    light = select(heavy == pair.a, heavy, wide(node(problem, heavy)[AFTER]))
    # If a has no children, or more than two, the whole of it stands in for the light half.
    is_one = (light != heavy) & (node(problem, light)[AFTER] == node(problem, pair.a)[AFTER])
    light = select(is_one, light, pair.a)
    step = select(is_one, pointer(problem.step, 0)[node(problem, light)[FIRST]], 0.0)
    scale = 1 / larger(pair.direct, _LEAST_UNIT)
    return Halves(
        record(gaps.clusters, heavy),
        record(gaps.clusters, light),
        climb_of(problem, heavy),
        climb_of(problem, light) + step,
        scale,
        smaller(unit_of(gaps) * scale * problem.stretch, _LARGEST_SCALE),
    )


@generic
def in_time(deadline: Any, problem: Problem, gaps: Gaps, pair: Pair, piece: int, rest: float) -> bool:
    """Whether every route from a to `piece` keeps the stretch, if none is longer than `rest` after r(a).

    The suspect is asked first. An overflow can only make a comparison false.
    """
    if climb_of(problem, pair.a) + rest - problem.stretch * pair.gap <= 0.0:
        return True
    suspect = pointer(deadline.suspect, 0)
    if suspect[0] >= 0 and not _node_in_time(problem, gaps, pair, suspect[0], piece, rest):
        return False
    under, end, openings = pair.a, node(problem, pair.a)[AFTER], _OPENINGS
    while under < end:
        has_failed = under == pair.a and piece == pair.b
        if under == suspect[0] or (not has_failed and _node_in_time(problem, gaps, pair, under, piece, rest)):
            under = wide(node(problem, under)[AFTER])
        elif is_leaf(problem, under) or not openings:
            suspect[0] = under
            return False
        else:
            under, openings = under + 1, openings - 1
    return True


@inline
def _node_in_time(problem: Problem, gaps: Gaps, pair: Pair, under: int, piece: int, rest: float) -> bool:
    length, vertex = climb_of(problem, under) + rest, wide(node(problem, under)[FIRST])
    while vertex != node(problem, pair.a)[FIRST]:
        length, vertex = length + pointer(problem.step, 0)[vertex], wide(pointer(problem.up, 0)[vertex])
    return length - problem.stretch * gap_between(gaps, under, piece) <= 0.0


@implements(in_time, Halves)
def _halves_in_time(halves: Halves, problem: Problem, gaps: FlatGaps, pair: Pair, piece: int, rest: float) -> bool:
    space: Any = gaps.clusters.space
    far = record(gaps.clusters, piece)
    heavy, light = (halves.heavy_climb + rest) * halves.scale, (halves.light_climb + rest) * halves.scale
    passes = heavy * heavy - scaled_square_of_gap(space, halves.heavy, far, halves.gap_scale) <= 0.0
    return passes & (light * light - scaled_square_of_gap(space, halves.light, far, halves.gap_scale) <= 0.0)
