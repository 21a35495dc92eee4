"""The path-greedy spanner, built anew or from the edges of an earlier one."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, Self

import attrs
import numpy as np

from hpwcore import BackendError, Guarantee, InputError, Ints, Run, Space, VectorSpace
from hpwcore.baselines import DEFAULT_STRETCH, Baseline, Spanner, require_edges
from hpwcore.bounds import number_above
from hpwplugins.baselines.copies import Places
from hpwplugins.baselines.greedy import matrix
from hpwplugins.baselines.greedy.all_pairs import among_all_pairs
from hpwplugins.baselines.greedy.edges import all_pairs, distinct, keys_of, measured, spanning_forest
from hpwplugins.baselines.greedy.links import among_links
from hpwplugins.baselines.greedy.points import among_points

# A path that meets the stretch exactly, as on a grid, must not fail by a rounding error.
_SLACK = 1 + 1e-12
# In more dimensions, a search among points saves nothing until most of them lie well inside their cloud.
_FEW_DIMENSIONS, _POINTS_A_SIDE = 3, 8
_DENSE_SHARE = 1 / 16
_NO_EDGES = np.empty((0, 2), np.int32)

_Pass = Callable[[Ints], Ints]
"""One run through all the pairs: from the kept edges to the spanner's, both `distinct`."""


def _optional_stretch(value: float | None) -> float | None:
    return None if value is None else number_above(value, 1, "The stretch")


@attrs.frozen
class PathGreedy(Baseline):
    """Takes the pairs by distance, then by row, and joins each whose shortest path so far exceeds the stretch.

    Where the space has `links`, only those are pairs. It needs no triangle inequality. Its memory is linear past
    1,500 items. Its time is near linear on road-like graphs and on points that fill a region of the plane, of space
    or of a sphere, and otherwise at least quadratic.
    """

    stretch: float | None = attrs.field(default=None, converter=_optional_stretch)
    provides = frozenset({"links"})

    @staticmethod
    def rehearsals() -> Iterator[dict[str, Any]]:
        """Builds that call the kernels for a sparse graph, and for too many items to list their pairs."""
        from scipy import sparse

        yield {"data": sparse.csr_array(np.eye(64, k=1) + np.eye(64, k=-1))}
        yield {"data": np.outer(np.arange(matrix.MOST_ITEMS + 1), np.ones(_FEW_DIMENSIONS + 1))}

    def for_stretch(self, stretch: float | None) -> Self:
        if stretch is not None and self.stretch is not None and self.stretch > stretch:
            raise BackendError(f"path-greedy:stretch={self.stretch} does not meet a stretch of {stretch}. Give one.")
        return attrs.evolve(self, stretch=self.stretch or stretch or DEFAULT_STRETCH)

    def connect(self, space: Space, run: Run) -> Spanner:
        return self._spanner(self._pass(space, run)(_NO_EDGES), space)

    def reconnect(self, space: Space, kept: Any, run: Run) -> Spanner:
        """The same rule, but a pair whose path is too long first takes a path over `kept` edges, if one will do.

        Kept edges that no pair takes are dropped, as are those that the space does not allow. Given its own result,
        or that of `connect`, it returns the same edges. It costs one to three times `connect`.

        Args:
            kept: (m, 2) row numbers, in any order.
        """
        edges, once = distinct(_checked(kept, len(space))), self._pass(space, run)
        # A new edge may make an earlier choice needless. After the first pass edges only go, so this ends.
        while not np.array_equal(edges, found := once(edges)):
            edges = found
        return self._spanner(edges, space)

    def _pass(self, space: Space, run: Run) -> _Pass:
        prepare = _pass_over_places if isinstance(space, VectorSpace) else _pass_over_items
        return prepare(space, (self.stretch or DEFAULT_STRETCH) * _SLACK, run)

    def _spanner(self, edges: Ints, space: Space) -> Spanner:
        stretch = self.stretch or DEFAULT_STRETCH
        subject = "pair got an edge" if space.links is None else "allowed link was taken"
        basis = f"By construction: every {subject} unless its shortest path already met the stretch."
        return Spanner(edges, Guarantee(stretch, stretch, basis=basis))


def _pass_over_items(space: Space, stretch: float, run: Run) -> _Pass:
    """Each way gives the same edges; this takes the quickest."""
    n, links = len(space), space.links
    if isinstance(space, VectorSpace) and (
        (dimensions := space.coordinates.shape[1]) <= _FEW_DIMENSIONS or n >= _POINTS_A_SIDE**dimensions
    ):
        find = functools.partial(among_points, space)
    elif n <= matrix.MOST_ITEMS and (links is None or links.nnz >= _DENSE_SHARE * n * n):
        find = functools.partial(matrix.among_listed_pairs, n, all_pairs(space, run.child(quiet=True)))
    else:
        find = functools.partial(among_all_pairs, space) if links is None else functools.partial(among_links, links)
    return lambda kept: distinct(find(stretch, measured(space, kept, run.child(quiet=True)), run))


def _pass_over_places(space: Any, stretch: float, run: Run) -> _Pass:
    """Copies are joined first and at no cost, so the definition's other edges are those of the distinct places."""
    places = Places.of(space)
    rows, stars = np.sort(places.rows), places.stars.astype(np.int32)
    place = np.empty(len(space), np.int32)
    place[rows] = np.arange(len(rows))
    place[stars[:, 1]] = place[stars[:, 0]]
    find = _pass_over_items(VectorSpace(space.coordinates[rows], space.p, space.radius), stretch, run)

    def once(kept: Ints) -> Ints:
        between = np.sort(place[kept])
        found = find(distinct(between))
        require_edges(len(found) + len(stars), run)
        # Two places that a kept edge joined stay joined by that edge, whichever of their copies it is at.
        keys, firsts = np.unique(keys_of(np.concatenate([between, found])), return_index=True)
        chosen = np.concatenate([kept, rows[found]])[firsts[np.searchsorted(keys, keys_of(found))]]
        inside = spanning_forest(np.concatenate([kept[between[:, 0] == between[:, 1]], stars]), len(space))
        return distinct(np.concatenate([chosen, inside]))

    return once


def _checked(kept: Any, n: int) -> Any:
    edges = np.asarray(kept)
    if not edges.size:
        return _NO_EDGES
    if edges.ndim != 2 or edges.shape[1] != 2 or edges.dtype.kind not in "iu" or edges.min() < 0 or edges.max() >= n:
        raise InputError(f"The kept edges must be an (m, 2) array of row numbers from 0 to {n - 1}.")
    return edges.astype(np.int32)
