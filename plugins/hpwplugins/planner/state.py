"""The arrays that the search works on, and the few operations on its links."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Problem
from hpwcore.kernels import inline, outline

NOBODY = -1
REQUIRED = -2
"""The `source` of an arc whose link must stay."""
# Sums of the same lengths in another order must not count as too long. The core allows five times as much.
_ROUNDING = 1e-10
_SMALLEST_NORMAL = sys.float_info.min
TINY = math.ulp(0.0)
"""Added to a budget, it makes a bound that a path of length 0 can beat."""


def record(**fields: str) -> Any:
    """The type of an array whose elements have these fields."""
    return np.dtype(list(fields.items()), align=True)


ARC = record(length="f8", head="i2", source="i2", target="i2", lost="i2")
"""One direction of a link. The route from `source` to `target` without the vertex `lost` was last seen to need it."""
ROUTE = record(length="f8", next="i2", hops="i2")
PATH = record(length="f8", earlier="i4", vertex="i2", hops="i2")
"""A path that no other to its vertex beats in both length and hops. `earlier` is the one with fewer hops before it."""
_OFFER = record(length="f8", other="i4", vertex="i2", via="i2")
_SPOT = record(allowance="f8", step="f8", last="i4", choice="i2", hops="i2", origin="i2", waits="?")
_EDIT = record(length="f8", next="i2", hops="i2", target="i2", vertex="i2")
_TALLY = record(
    work="i8", most_work="i8", members="i8", paths="i8", edits="i8", stranded="i8", lost="i8", is_tangled="?"
)


class Net(NamedTuple):
    """The problem, with the links and the routes so far.

    Attributes:
        offsets: The arcs that leave v are `arcs[offsets[v]:offsets[v + 1]]`, sorted by head. An arc of infinite
            length is muted: its link is taken out on trial.
        allowed: With `allowed_offsets`, all allowed arcs in the same form, if distances change after a loss.
        routes: `routes[q, v]` is the route from v to q.
        patience: How many ways of choosing next hops are tried before a destination counts as failed.
        is_steady: Whether a vertex keeps its next hop where it can, as in an update.
    """

    lengths: Floats
    distances: Floats
    transit: Flags
    offsets: Longs
    arcs: Any
    allowed_offsets: Longs
    allowed: Any
    routes: Any
    stretch: float
    max_hops: int
    patience: int
    survives: bool
    is_steady: bool


class Scratch(NamedTuple):
    """One thread's room for routing toward one destination.

    Attributes:
        spots: For each member, its `last` path, its `choice` of a next hop, and the demand on it: see `trees`.
        members: The vertices whose routes are being sought.
        best: The length that a path to each member must beat; minus infinity for all other vertices.
        offers: Paths that enter the members from outside. `first_offer` starts a list for each number of hops.
        detours: The distances to the destination after a loss.
        edits: The routes that were overwritten since a move began; `tally.edits` is -1 if none are to be noted.
        tally: One record of counts, and of why the last destination failed.
    """

    members: Ints
    best: Floats
    spots: Any
    paths: Any
    offers: Any
    first_offer: Ints
    queue: Ints
    detours: Floats
    edits: Any
    tally: Any


def new_scratch(net: Net, edits: int = 0) -> Scratch:
    """Room to work on this net, and to note so many edits."""
    n, tally = len(net.transit), np.zeros(1, _TALLY)
    tally["edits"] = -1
    # Most of `paths` and `offers` is never touched, and so takes no memory.
    return Scratch(
        members=np.empty(n, np.int32),
        best=np.full(n, -np.inf),
        spots=np.zeros(n, _SPOT),
        paths=np.empty(n * min(net.max_hops, n) + 1, PATH),
        offers=np.empty(len(net.arcs) // 2 + 1, _OFFER),
        first_offer=np.full(net.max_hops + 2, NOBODY, np.int32),
        queue=np.empty(n + 1, np.int32),
        detours=np.empty(n),
        edits=np.empty(edits, _EDIT),
        tally=tally,
    )


def new_net(problem: Problem, is_link: Flags, max_hops: int, patience: int, *, grows: bool = True) -> Net:
    """A net with the links of a symmetric (n, n) mask and no routes. If it `grows`, it has room for all others."""
    n, is_allowed = len(problem), problem.lengths < np.inf
    offsets, arcs = np.zeros(n + 1, np.int64), np.empty(np.count_nonzero(is_allowed if grows else is_link), ARC)
    allowed_offsets, allowed = np.zeros(n + 1, np.int64), np.empty(0, ARC)
    if problem.has_gaps and problem.survive:
        allowed = np.empty(np.count_nonzero(is_allowed), ARC)
        _fill_arcs(allowed_offsets, allowed, problem, is_allowed)
    routes = np.empty((n, n), ROUTE)
    routes["length"], routes["next"] = np.inf, NOBODY
    net = Net(
        lengths=problem.lengths,
        distances=problem.distances,
        transit=problem.transit,
        offsets=offsets,
        arcs=arcs,
        allowed_offsets=allowed_offsets,
        allowed=allowed,
        routes=routes,
        stretch=problem.stretch,
        max_hops=max_hops,
        patience=patience,
        survives=bool(problem.survive),
        is_steady=False,
    )
    relink(net, problem, is_link)
    return net


def relink(net: Net, problem: Problem, is_link: Flags) -> None:
    """Give the net the links of a symmetric (n, n) mask, which holds the required ones."""
    _fill_arcs(net.offsets, net.arcs, problem, is_link)
    for u, v in [*problem.required.tolist(), *problem.required[:, ::-1].tolist()]:
        net.arcs["source"][net.offsets[u] + np.count_nonzero(is_link[u, :v])] = REQUIRED


def _fill_arcs(offsets: Longs, arcs: Any, problem: Problem, is_link: Flags) -> None:
    tails, heads = is_link.nonzero()
    used, offsets[:] = arcs[: len(tails)], np.searchsorted(tails, np.arange(len(offsets)))
    used["length"], used["head"], used["source"] = problem.lengths[tails, heads], heads, NOBODY


def usual_hops(n: int) -> int:
    """2 lg n + 1, rounded down."""
    return (n * n).bit_length()


def links_of(net: Net) -> Ints:
    """The (m, 2) ends of the links, the lower first."""
    tails = np.repeat(np.arange(len(net.transit), dtype=np.int32), np.diff(net.offsets))
    ends = np.column_stack([tails, net.arcs["head"][: len(tails)]])
    links: Ints = ends[ends[:, 0] < ends[:, 1]]
    return links


@inline
def budget(stretch: float, distance: float) -> float:
    """The longest that a route may be between two vertices at this distance."""
    # A product among the subnormal numbers may be rounded up by half.
    return distance * stretch * (1 + _ROUNDING) if distance >= _SMALLEST_NORMAL else distance


@inline
def scramble(state: int) -> int:
    """The next state of a linear congruential generator, whose high bits are good. It relies on overflow."""
    return state * 6364136223846793005 + 1442695040888963407


@inline
def fraction(state: int) -> float:
    """A number from 0 up to 1, from the high bits of such a state."""
    return ((state >> 33) & (2**31 - 1)) / 2**31


@outline
def arc_slot(offsets: Longs, arcs: Any, u: int, v: int) -> int:
    """Where the arc from u to v stands, or would stand."""
    slot = offsets[u]
    while slot < offsets[u + 1] and arcs[slot].head < v:
        slot += 1
    return int(slot)


@outline
def join(offsets: Longs, arcs: Any, u: int, v: int, length: float) -> None:
    """Add a link that is not there."""
    for tail, head in ((u, v), (v, u)):
        slot = arc_slot(offsets, arcs, tail, head)
        for later in range(offsets[-1], slot, -1):
            arcs[later] = arcs[later - 1]
        arcs[slot].length, arcs[slot].head, arcs[slot].source = length, head, NOBODY
        for w in range(tail + 1, len(offsets)):
            offsets[w] += 1


@outline
def part(offsets: Longs, arcs: Any, u: int, v: int) -> None:
    """Delete a link that is there."""
    for tail, head in ((u, v), (v, u)):
        for slot in range(arc_slot(offsets, arcs, tail, head), offsets[-1] - 1):
            arcs[slot] = arcs[slot + 1]
        for w in range(tail + 1, len(offsets)):
            offsets[w] -= 1
