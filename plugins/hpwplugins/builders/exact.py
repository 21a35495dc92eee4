"""The sparsest builder: it tests every route through a pair, and so needs no triangle inequality."""

from typing import Any, Literal, NamedTuple

import attrs
import numpy as np

from hpwcore import (
    BackendError,
    Flags,
    Floats,
    Goal,
    Guarantee,
    Hierarchy,
    Ints,
    Longs,
    Pairs,
    Run,
    WSPDBuilder,
    require_memory,
)
from hpwcore.kernels import (
    Clusters,
    accepts,
    distance,
    find_pairs,
    implements,
    kernel,
    larger,
    link,
    outline,
    pointer,
    record,
    settle,
    settle_descent,
)
from hpwplugins.builders.certified import Certificate, certificate, certifies

_AUTO_LIMIT = 32
# Up to this many items, trying all n^2 routes takes seconds.
_AUTO_UNLIMITED = 10_000
# The estimate of the edges tries the routes of so many items a side: all would cost as much as the build.
_ROUGHLY_TRIED = 32


def _check_limit(builder: Any, field: Any, limit: Any) -> None:
    if limit not in ("auto", None) and (type(limit) is not int or limit < 1):
        raise BackendError(f"The exact builder's limit must be auto, none or a positive integer, not {limit!r}.")


@attrs.frozen
class Exact(WSPDBuilder):
    """Accepts a pair when each route through it meets the stretch, from each item's own climb and descent.

    Attributes:
        limit: With None, every route is tried, which takes n^2 distances and assumes nothing. With a number,
            the certified test runs first, and routes are tried only where it fails and neither side has more
            items than that. `"auto"` is 32 for more than 10,000 items under a proven metric, and None otherwise.
    """

    limit: int | Literal["auto"] | None = attrs.field(default="auto", validator=_check_limit)
    provides = frozenset({"any-tree"})

    @property
    def needs(self) -> frozenset[str]:
        return frozenset({"stretch", "triangle"} if isinstance(self.limit, int) else {"stretch"})

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs:
        n, proven = len(hierarchy.order), hierarchy.space.triangle == "proven"
        limit = (_AUTO_LIMIT if proven and n > _AUTO_UNLIMITED else None) if self.limit == "auto" else self.limit
        shortcut = certificate(hierarchy, goal, run)
        routes = _route_lengths(hierarchy, goal, run)
        test = _EveryRoute(shortcut.clusters, shortcut, routes, min(limit or n, n), n, proven or bool(limit), run.stop)
        basis = (
            "Exact: every pair passed the certified test, or had each of its routes measured."
            if test.certifies
            else "Exact: every route was measured, so the triangle inequality is not needed."
        )
        pairs = find_pairs(test, hierarchy, run, rough=test._replace(tried=_ROUGHLY_TRIED))
        return pairs.proving(Guarantee(goal.stretch, goal.stretch, basis=basis))


class _Routes(NamedTuple):
    """For a representative v and a label q under it, both route lengths stand at `blocks[v] + q - v`."""

    first: Ints
    last: Ints
    blocks: Longs
    climbs: Floats
    descents: Floats


class _EveryRoute(NamedTuple):
    clusters: Clusters
    shortcut: Certificate
    routes: _Routes
    limit: int
    tried: int
    certifies: bool
    stop: Flags


def _route_lengths(hierarchy: Hierarchy, goal: Goal, run: Run) -> _Routes:
    labels = np.arange(len(hierarchy.order), dtype=np.int32)
    sizes = hierarchy.last[np.searchsorted(hierarchy.first, labels)] - labels + 1
    blocks = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
    require_memory(16 * blocks[-1], "The exact builder's route lengths", "Use heavy-path representatives.")
    climbs = descents = np.zeros(blocks[-1])
    if not goal.build_path:
        steps = hierarchy.space.distances(hierarchy.order, hierarchy.order[hierarchy.up.clip(min=0)], run)
        climbs = np.zeros(blocks[-1])
        run.call(_add_up_climbs, blocks, hierarchy.up, steps, climbs)
    return _Routes(hierarchy.first, hierarchy.last, blocks, climbs, descents)


@kernel
def _add_up_climbs(blocks: Longs, up: Ints, steps: Floats, climbs: Floats) -> None:
    for v in range(len(up)):
        climb = pointer(climbs, blocks[v])
        for q in range(1, blocks[v + 1] - blocks[v]):
            climb[q] = steps[v + q] + climb[up[v + q] - v]


@outline
def _every_route_fits(test: _EveryRoute, a: int, b: int) -> bool:
    first, last, blocks, climbs, descents = test.routes
    climb_a, descent_a = pointer(climbs, blocks[first[a]]), pointer(descents, blocks[first[a]])
    climb_b, descent_b = pointer(climbs, blocks[first[b]]), pointer(descents, blocks[first[b]])
    space, stretch = test.clusters.space, test.shortcut.stretch
    crossing = link(space, record(test.clusters, a), record(test.clusters, b))
    # The last labels lie farthest from the representatives, so a route that is too long shows soonest there.
    end_a, end_b = last[a] - first[a], last[b] - first[b]
    for p in range(end_a, max(end_a - test.tried, -1), -1):
        for q in range(end_b, max(end_b - test.tried, -1), -1):
            longest = larger(climb_a[p] + descent_b[q], climb_b[q] + descent_a[p]) + crossing
            if not longest - stretch * distance(space, first[a] + p, first[b] + q) <= 0.0:
                return False
        if test.stop[0]:
            return False
    return True


@implements(accepts, _EveryRoute)
def _accepts(test: _EveryRoute, a: int, b: int) -> bool:
    size = max(test.routes.last[a] - test.routes.first[a], test.routes.last[b] - test.routes.first[b]) + 1
    if size == 1 or (test.certifies and certifies(test.shortcut, a, b)):
        return True
    return bool(size <= test.limit and _every_route_fits(test, a, b))


@implements(settle, _EveryRoute)
def _extend_descents(test: _EveryRoute, node: int, far: int) -> None:
    first, last, blocks, _, descents = test.routes
    length = settle_descent(test.clusters, node, far)
    own, onward = (
        pointer(descents, blocks[first[node]] + first[far] - first[node]),
        pointer(descents, blocks[first[far]]),
    )
    for q in range(last[far] - first[far] + 1):
        own[q] = length + onward[q]
