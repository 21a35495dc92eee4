"""Three ways to bound the distance between two nodes from below, and the choice among them."""

import math
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Hierarchy, Ints, Longs, NotAMetricError, Run, check_triangle, require_memory
from hpwcore.kernels import (
    Clusters,
    View,
    box_centre,
    can_measure_all,
    describe_clusters,
    dimension,
    distance,
    gap,
    generic,
    implements,
    inline,
    kernel,
    larger,
    outline,
    pack,
    pointer,
    record,
    smaller,
    wide,
)

_MEMO_SLOTS = 1 << 18
# A large odd factor, which sends neighbouring labels to far slots.
_SCATTER = 0x9E3779B1
# Dividing by no less than this cannot overflow.
_LEAST_APART = 1e-200


class BoxGaps(NamedTuple):
    """Gaps between the nodes' boxes."""

    clusters: Clusters


class FlatGaps(BoxGaps):
    """The same for many Euclidean points, where the build takes the shortcuts of `deadlines`, `queues` and `tasks`.

    The shortcuts measure along straight lines. On a sphere those are chords, which are never longer than the arcs.
    """


class BallGaps(NamedTuple):
    """Gaps between the nodes' balls. `asked` and `answers` remember recent distances, for one worker."""

    space: View
    center: Ints
    radius: Floats
    asked: Longs
    answers: Floats


class ExactGaps(NamedTuple):
    """The least distance between nodes a < b that share no item stands at `table[rows[a] + b]`."""

    table: Floats
    rows: Longs
    leaf: Ints


Gaps = BoxGaps | BallGaps | ExactGaps


def measure_gaps(hierarchy: Hierarchy, leaf: Ints, kind: str, run: Run) -> tuple[Gaps, str]:
    """The gaps of a `kind` (see `Relay.gaps`), and what a guarantee that rests on them must add to its basis."""
    space = hierarchy.space
    if kind != "exact" and space.coordinates is not None:
        return BoxGaps(describe_clusters(hierarchy, run)), ""
    if kind == "bounds":
        return _ball_gaps(hierarchy, run), ""
    # Exact gaps save edges even under a proven metric, but not enough to pay for calls of Python.
    if kind == "auto" and (not can_measure_all(space) or (space.in_python and space.triangle == "proven")):
        try:
            assumption = check_triangle(space, hierarchy.order, run)
        except NotAMetricError:
            pass
        else:
            return _ball_gaps(hierarchy, run), assumption
    return _exact_gaps(hierarchy, leaf, run), "Every gap was measured, so the triangle inequality is not needed."


@inline
def unit_of(gaps: FlatGaps) -> float:
    """The length of one unit of the coordinates. The points of a sphere are kept as unit vectors."""
    space: Any = gaps.clusters.space
    return float(space.radius) if space.radius > 0.0 else 1.0


def corners(gaps: FlatGaps, number: int) -> Floats:
    """The low and the high corner of a node's box, which end its record."""
    space: Any = gaps.clusters.space
    return unit_of(gaps) * gaps.clusters.records[number, -2 * space.points.shape[1] :].reshape(2, -1)


def for_one_worker(gaps: Gaps) -> Gaps:
    """The same gaps, with nothing that another thread writes."""
    if not isinstance(gaps, BallGaps):
        return gaps
    return gaps._replace(asked=np.zeros(_MEMO_SLOTS, np.int64), answers=np.zeros(_MEMO_SLOTS))


def _ball_gaps(hierarchy: Hierarchy, run: Run) -> BallGaps:
    balls = hierarchy.tree.balls(run)
    center, radius = hierarchy.labels[balls.center[hierarchy.source]], balls.radius[hierarchy.source]
    return BallGaps(hierarchy.view(run), center, radius, np.empty(0, np.int64), np.empty(0))


def _exact_gaps(hierarchy: Hierarchy, leaf: Ints, run: Run) -> ExactGaps:
    ends = np.cumsum(len(hierarchy) - hierarchy.after, dtype=np.int64)
    require_memory(
        8 * int(ends[-1]),
        f"Without the triangle inequality, the relay builder's gaps between {len(leaf):,} items",
        'Use wspd="exact" (--wspd exact), which keeps no such table, or fewer items; '
        'or, if the distance is a metric, wspd="relay:gaps=bounds".',
    )
    gaps, view = ExactGaps(np.empty(ends[-1]), ends - len(hierarchy), leaf), hierarchy.view(run)
    hierarchy.schedule.children_first(
        lambda nodes: _fill_rows(view, nodes, hierarchy.first, hierarchy.after, gaps, run.stop), run
    )
    return gaps


@kernel
def _fill_rows(space: View, nodes: Ints, first: Ints, after: Ints, gaps: ExactGaps, stop: Any) -> None:
    for a in nodes:
        if stop[0]:
            return
        row = pointer(gaps.table, gaps.rows[a])
        if after[a] == a + 1:
            for b in range(len(after) - 1, a, -1):
                row[b] = distance(space, wide(first[a]), wide(first[b])) if after[b] == b + 1 else row[b + 1]
                child = after[b + 1] if after[b] > b + 1 else after[b]
                while child < after[b]:
                    row[b], child = smaller(row[b], row[child]), after[child]
        child = a + 1
        while child < after[a]:
            below = pointer(gaps.table, gaps.rows[child])
            for b in range(after[a], len(after)):
                row[b] = below[b] if child == a + 1 else smaller(row[b], below[b])
            child = after[child]


@generic
def gap_between(gaps: Any, a: int, b: int) -> float:
    """A lower bound on the distance from any item of node a to any item of node b."""
    return gap(gaps.clusters.space, record(gaps.clusters, a), record(gaps.clusters, b))


@generic
def span(gaps: Any, u: int, v: int) -> float:
    """The distance between two labels."""
    return distance(gaps.clusters.space, u, v)


@generic
def aim_at(gaps: Any, b: int, label: int, apart: float) -> Any:
    """What `span_to` measures to, for vertices about `apart` from node b: a label of b, or its box's centre."""
    return label, apart


@implements(aim_at, FlatGaps)
def _centre_of(gaps: FlatGaps, b: int, label: int, apart: float) -> Any:
    space: Any = gaps.clusters.space
    box = record(gaps.clusters, b)
    # There are two or three coordinates.
    centre = box_centre(space, box, 0), box_centre(space, box, 1), box_centre(space, box, dimension(space) - 1)
    return centre, unit_of(gaps) / larger(apart, _LEAST_APART)


@generic
def span_to(gaps: Any, u: int, aim: Any) -> float:
    """How far a label is from an aim, for ranking only. It may be wrong if that is vastly more or less than `apart`."""
    return span(gaps, u, aim[0])


@implements(span_to, BoxGaps)
def _unguarded_span(gaps: BoxGaps, u: int, aim: Any) -> float:
    space: Any = gaps.clusters.space
    label, apart = aim
    if not (space.p == 2.0 and space.radius == 0.0 and 1e-100 < apart < 1e100):
        return distance(space, u, label)
    d, squares = dimension(space), 0.0
    for k in range(d):
        side = pointer(space.points, u * d)[k] - pointer(space.points, label * d)[k]
        squares += side * side
    return math.sqrt(squares)


@implements(span_to, FlatGaps)
def _span_to_centre(gaps: FlatGaps, u: int, aim: Any) -> float:
    space: Any = gaps.clusters.space
    centre, scale = aim
    squares = 0.0
    for k in range(dimension(space)):
        side = scale * (pointer(space.points, u * dimension(space))[k] - centre[k])
        squares += side * side
    return math.sqrt(squares) * float(unit_of(gaps) / scale)


@implements(gap_between, ExactGaps)
@inline
def _look_up(gaps: ExactGaps, a: int, b: int) -> float:
    return float(pointer(gaps.table, pointer(gaps.rows, 0)[min(a, b)])[max(a, b)])


@implements(span, ExactGaps)
def _exact_span(gaps: ExactGaps, u: int, v: int) -> float:
    leaf = pointer(gaps.leaf, 0)
    return 0.0 if u == v else _look_up(gaps, wide(leaf[u]), wide(leaf[v]))


@implements(gap_between, BallGaps)
def _ball_gap(gaps: BallGaps, a: int, b: int) -> float:
    center, radius = pointer(gaps.center, 0), pointer(gaps.radius, 0)
    return larger(_remembered(gaps, wide(center[a]), wide(center[b])) - radius[a] - radius[b], 0.0)


@implements(span, BallGaps)
@inline
def _remembered(gaps: BallGaps, u: int, v: int) -> float:
    if u == v:
        return 0.0
    question = pack(min(u, v), max(u, v))
    slot = (min(u, v) * _SCATTER + max(u, v)) & (_MEMO_SLOTS - 1)
    asked, answers = pointer(gaps.asked, slot), pointer(gaps.answers, slot)
    if asked[0] != question:
        answers[0], asked[0] = _measure(gaps.space, u, v), question
    return float(answers[0])


@outline
def _measure(space: View, u: int, v: int) -> float:
    return distance(space, u, v)
