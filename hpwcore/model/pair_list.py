"""A network's pairs, read from its tables on demand."""

import functools
import operator
from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs, inverse, read_only
from hpwcore._util.execution import Run
from hpwcore._util.showing import pandas
from hpwcore.errors import InputError
from hpwcore.model.spaces import Space
from hpwcore.records.names import VertexFinder
from hpwcore.records.tables import Tables

Pair = tuple[Ints, Ints]
_LABELS_A_TASK, _QUERIES_A_TASK, _BATCH = 1 << 12, 1 << 16, 128


class PairList(Sequence[Pair]):
    """Pairs of clusters, in the order of `Network.edges`. Every two items lie on the two sides of exactly one pair.

    As a sequence it gives `(A, B)` arrays of row numbers, each with its representative first. The attributes give
    all pairs at once, as read-only arrays that are made on first use.
    """

    def __init__(
        self, tables: Tables, order: Ints, space: Space | None = None, names: Sequence[str] | None = None
    ) -> None:
        self._tables, self._order, self._space, self._finder = tables, order, space, VertexFinder(len(order), names)

    def __len__(self) -> int:
        return len(self._tables.entries) // 2

    def __repr__(self) -> str:
        return f"<{len(self):,} pairs>"

    @overload
    def __getitem__(self, index: int) -> Pair: ...
    @overload
    def __getitem__(self, index: slice) -> list[Pair]: ...
    def __getitem__(self, index: int | slice) -> Pair | list[Pair]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        (a, b), (size_a, size_b) = (array[operator.index(index)].tolist() for array in self._sides)
        return read_only(self._order[a : a + size_a]), read_only(self._order[b : b + size_b])

    def __iter__(self) -> Iterator[Pair]:
        return map(self.__getitem__, range(len(self)))

    @functools.cached_property
    def representatives(self) -> Ints:
        """The (m, 2) rows that stand for the two sides, and that the pair's edge joins."""
        return read_only(self._order.take(self._sides[0]))

    @property
    def sizes(self) -> Ints:
        """The (m, 2) numbers of items on the two sides."""
        return read_only(self._sides[1])

    @functools.cached_property
    def radii(self) -> Floats:
        """The (m, 2) largest distances from each side's representative to one of its items.

        Raises:
            InputError: If the network was loaded without its metric.
        """
        from hpwcore.kernels.routing.pair_arrays import measure_reaches

        (first, sizes), n, (space, run) = self._sides, len(self._order), self._measuring()
        largest = np.zeros(n, np.int32)
        np.maximum.at(largest, first.ravel(), sizes.ravel())
        starts = np.concatenate([[0], largest.cumsum(dtype=np.int64)])
        view, reaches = space.view(self._order, run), np.empty(starts[-1])
        run.map_slices(lambda part: measure_reaches(view, starts, part.start, part.stop, reaches), n, _LABELS_A_TASK)
        slots = (starts - 1).take(first)
        slots += sizes
        return read_only(reaches.take(slots))

    @functools.cached_property
    def lengths(self) -> Floats:
        """The (m,) distances between the two representatives. Raises as `radii` does."""
        space, run = self._measuring()
        return read_only(space.distances(self.representatives[:, 0], self.representatives[:, 1], run))

    def pair_of(self, p: Any, q: Any) -> Any:
        """The index of the pair that covers two rows or names; for arrays of them, which broadcast, an array.

        Either of the two may be on the pair's first side.

        Raises:
            InputError: If there is no such row, or no pair covers the two: none covers an item with itself.
        """
        from hpwcore.kernels.routing.pair_arrays import find_pairs_of

        given = self._finder.rows(p), self._finder.rows(q)
        try:
            shape = np.broadcast_shapes(given[0].shape, given[1].shape)
        except ValueError as error:
            raise InputError(f"Give one q for each p, not shapes {given[0].shape} and {given[1].shape}.") from error
        ps, qs = (side.ravel() if side.shape == shape else np.broadcast_to(side, shape).flatten() for side in given)
        (index, labels), found = self._index, np.full(len(ps), -1, np.int64)

        def work(part: slice) -> None:
            batch = np.empty((5, _BATCH), np.int64)
            find_pairs_of(self._tables.entries, index, labels, ps[part], qs[part], batch, found[part])

        if len(self):
            Run(inline=len(found) <= _QUERIES_A_TASK).map_slices(work, len(found), _QUERIES_A_TASK)
        if found.min(initial=0) < 0:
            a, b = ps[found.argmin()], qs[found.argmin()]
            reason = "Give two different rows" if a == b else "In a graph without tables, only the edges are pairs"
            raise InputError(f"No pair covers rows {a} and {b}. {reason}.")
        return found.reshape(shape) if shape else found.item()

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` of the arrays, with a row for each pair. Raises `MissingExtraError` without pandas."""
        arrays: dict[str, Any] = {"representative": self.representatives, "size": self.sizes, "radius": self.radii}
        columns = {f"{name}_{side}": array[:, k] for name, array in arrays.items() for k, side in enumerate("ab")}
        return pandas().DataFrame(columns | {"length": self.lengths})

    @functools.cached_property
    def _sides(self) -> tuple[Ints, Ints]:
        """The first label and the size of each side."""
        from hpwcore.kernels.routing.pair_arrays import list_sides

        first, sizes = np.empty((2, len(self), 2), np.int32)
        list_sides(self._tables, self._tables.offsets.copy(), first, sizes)
        return first, sizes

    @functools.cached_property
    def _index(self) -> tuple[Longs, Ints]:
        """What `find_pairs_of` reads of each label, and each row's label."""
        from hpwcore.kernels.routing.pair_arrays import SHIFT, make_index

        index = np.empty((len(self._order), SHIFT + 1), np.int64)
        make_index(self._tables, index)
        return index, inverse(self._order)

    def _measuring(self) -> tuple[Space, Run]:
        if self._space is None:
            raise InputError("Radii and lengths need the network's metric. Pass it again: hpw.load(path, metric=...).")
        return self._space, Run(inline=self._space.in_python)
