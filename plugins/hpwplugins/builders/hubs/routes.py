"""Tests the routes p, u, v, q from each p of one node to each q of another, and back. Two hops have u = v."""

from typing import Any, NamedTuple

from hpwcore import Floats, Ints, Longs
from hpwcore.kernels import (
    Normed,
    View,
    distance,
    generic,
    implements,
    inline,
    larger,
    outline,
    pack,
    pointer,
    smaller,
    unpack,
    wide,
)
from hpwplugins.builders.hubs.ranking import Ranking

EFFORT = 128
"""How many pairs of descendants a proof by bounds may look at."""
# A large odd factor, which sends neighbouring labels to far slots.
_SCATTER = 0x9E3779B1


class Problem(NamedTuple):
    """What the kernels read and never change.

    Attributes:
        is_metric: Whether bounds may rest on the triangle inequality. If not, every route is measured.
    """

    space: View
    ranking: Ranking
    stretch: float
    hops: int
    is_metric: bool


class Notes(NamedTuple):
    """One worker's buffers for tests. `asked` and `answers` remember recent distances; their size is a power of 2."""

    asked: Longs
    answers: Floats
    stack: Longs
    candidates: Ints


@generic
def span(space: Any, notes: Notes, i: int, j: int) -> float:
    """The distance between two labels."""
    return _remembered(space, notes, min(i, j), max(i, j))


@implements(span, Normed)
def _span_of_points(space: Normed, notes: Notes, i: int, j: int) -> float:
    return _measured(space, i, j)


@outline
def _measured(space: View, i: int, j: int) -> float:
    return distance(space, i, j)


@outline
def _remembered(space: View, notes: Notes, low: int, high: int) -> float:
    question, slot = pack(low, high), (low * _SCATTER + high) & (len(notes.asked) - 1)
    if notes.asked[slot] != question:
        notes.answers[slot], notes.asked[slot] = distance(space, low, high), question
    return float(notes.answers[slot])


@inline
def fits(length: float, direct: float, stretch: float) -> bool:
    """Whether `length <= stretch * direct`, in a form that overflow cannot make true wrongly."""
    return length - stretch * direct <= 0.0


@inline
def splits_first(ranking: Ranking, a: int, b: int) -> bool:
    """Whether a is the node to split: the wider, or else the one with more items. So it is never a leaf."""
    radius, first, last = pointer(ranking.radius, 0), pointer(ranking.first, 0), pointer(ranking.last, 0)
    return bool(radius[a] > radius[b] if radius[a] != radius[b] else last[a] - first[a] >= last[b] - first[b])


@generic
def routes_fit(space: Any, problem: Problem, notes: Notes, a: int, b: int, u: int, v: int) -> bool:
    """Whether all routes between a and b are shown to keep the stretch, also where u or v skips the other."""
    if problem.is_metric:
        return _bounds_fit(space, problem, notes, a, b, u, v)
    return _every_route_fits(space, problem, notes, a, b, u, v)


@implements(routes_fit, Normed)
@inline
def _bounds_fit(space: Any, problem: Problem, notes: Notes, a: int, b: int, u: int, v: int) -> bool:
    """Bound the routes by the nodes' balls, and by their children's where those are too loose."""
    ranking, stack, crossing = problem.ranking, pointer(notes.stack, 0), span(space, notes, u, v)
    hub, radius, after = pointer(ranking.hub, 0), pointer(ranking.radius, 0), pointer(ranking.after, 0)
    stack[0], height, stacked, reach_a, reach_b = pack(a, b), 1, 1, 0.0, 0.0
    while height:
        height -= 1
        x, y = unpack(stack[height])
        p, q = wide(hub[x]), wide(hub[y])
        ascent, descent, direct = span(space, notes, p, u), span(space, notes, v, q), span(space, notes, p, q)
        if not fits(ascent + crossing + descent, direct, problem.stretch):
            return False
        if stacked == 1:
            reach_a, reach_b = ascent + radius[a], descent + radius[b]
        longest = smaller(ascent + radius[x], reach_a) + crossing + smaller(descent + radius[y], reach_b)
        if fits(longest, direct - radius[x] - radius[y], problem.stretch):
            continue
        parent = x if splits_first(ranking, x, y) else y
        child = parent + 1
        while child < after[parent]:
            if stacked == EFFORT:
                return False
            stack[height] = pack(child, y) if parent == x else pack(x, child)
            child, height, stacked = wide(after[child]), height + 1, stacked + 1
    return True


@inline
def _every_route_fits(space: Any, problem: Problem, notes: Notes, a: int, b: int, u: int, v: int) -> bool:
    first, last, crossing = problem.ranking.first, problem.ranking.last, span(space, notes, u, v)
    for p in range(wide(last[a]), first[a] - 1, -1):
        ascent, past_u = span(space, notes, p, u), span(space, notes, p, v)
        for q in range(wide(last[b]), first[b] - 1, -1):
            descent = span(space, notes, v, q)
            longest = ascent + crossing + descent
            if u != v:
                # A hub sends straight to the items that use it, and here that may be the longer way.
                longest = larger(longest, larger(ascent + span(space, notes, u, q), past_u + descent))
            if not fits(longest, span(space, notes, p, q), problem.stretch):
                return False
    return True
