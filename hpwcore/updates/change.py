"""Which items of two networks are the same, and what differs between them."""

import collections
import functools
import itertools
import operator
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, Longs, read_only
from hpwcore._util.showing import brief, html_table, pandas
from hpwcore.construction.parts import Parts
from hpwcore.errors import InputError
from hpwcore.model.overlay import Overlay
from hpwcore.updates.rerouting import rerouted_rows

Vertex = str | int
KINDS = "joined", "left", "added", "dropped"
"""The lists of a `Change`."""
_COLUMNS = "change", "vertex", "other"


@attrs.frozen(repr=False)
class Change:
    """What `diff` found. A vertex is its name if its network has names, else its row; an edge is a pair of them.

    It is true if a vertex or an edge differs. Next hops may differ all the same: see `rerouted` and `affected`.

    Attributes:
        joined: The vertices that only the new network has; `left`, those that only the old one has.
        added: The edges that only the new network has; `dropped`, those that only the old one has.
        rows: For each new row, the old one, or -1.
        added_rows: `added` as an (a, 2) array of new rows; `dropped_rows` is `dropped` in old rows.
    """

    joined: list[Vertex]
    left: list[Vertex]
    added: list[tuple[Vertex, Vertex]]
    dropped: list[tuple[Vertex, Vertex]]
    rows: Ints = attrs.field(eq=False)
    added_rows: Ints = attrs.field(eq=False)
    dropped_rows: Ints = attrs.field(eq=False)
    _networks: tuple[Parts, Parts] | None = attrs.field(default=None, eq=False, kw_only=True)

    def __bool__(self) -> bool:
        return bool(self.joined or self.left or self.added or self.dropped)

    def __repr__(self) -> str:
        return f"Change({', '.join(f'{kind}={brief(getattr(self, kind))}' for kind in KINDS)})"

    def _repr_html_(self) -> str:
        caption = ", ".join(f"{len(getattr(self, kind)):,} {kind}" for kind in KINDS)
        return html_table(f"Change: {caption}", self._lines(), _COLUMNS)

    @functools.cached_property
    def rerouted(self) -> list[Vertex] | None:
        """The vertices that now send the messages for some destination to another neighbour.

        Only vertices and destinations that both networks have are compared. That takes time and memory that grow as
        n squared, so it is None beyond 5,000 vertices under a router that follows the tables, 2,000 under
        `shortest-path`, and 300 under any other.
        """
        if self._networks is None or (rows := rerouted_rows(*self._networks, self.rows)) is None:
            return None
        return _titles(self._networks[1].names, rows)

    @functools.cached_property
    def affected(self) -> list[Vertex] | None:
        """The vertices of the new network whose links or next hops differ, and which therefore need new files.

        If a vertex has joined or left, those are all of them. It is None where that would take an unknown `rerouted`.
        """
        if self._networks is None:
            return None
        everyone = _titles(self._networks[1].names, np.arange(len(self.rows)))
        if self.joined or self.left:
            return everyone
        if self.rerouted is None:
            return None
        ends = {*self.added_rows.flat, *reversed_match(self.rows, len(self.rows))[self.dropped_rows].flat}
        rerouted = set(self.rerouted)
        return [vertex for row, vertex in enumerate(everyone) if row in ends or vertex in rerouted]

    def to_pandas(self) -> Any:
        """A table with a row for each vertex and each edge that differs.

        Its columns are `change` (`joined`, `left`, `added` or `dropped`), `vertex`, and an edge's `other` end.

        Raises:
            MissingExtraError: If pandas is not installed.
        """
        return pandas().DataFrame(list(self._lines()), columns=_COLUMNS, dtype=object)

    def _lines(self) -> Iterator[tuple[str, Vertex, Vertex | None]]:
        for kind in KINDS:
            for each in getattr(self, kind):
                yield (kind, each[0], each[1]) if isinstance(each, tuple) else (kind, each, None)


def diff(old: Parts, new: Parts, *, rows: Any = None) -> Change:
    """The vertices and the edges in which two networks differ. It takes a sort of their edges.

    Args:
        rows: For each row of `new`, its row in `old`, or -1. By default names are matched if both networks have
            them, and else row numbers. Of a repeated name, the k-th in one network is the k-th in the other.

    Raises:
        InputError: If `rows` does not fit the two networks.

    >>> from hpwcore import build
    >>> diff(build([0, 1, 2]), build([0, 1, 2, 3])).joined
    [3]
    """
    for network in old, new:
        if not isinstance(network, Parts):
            raise InputError(f"Give two Networks, from hpw.build or hpw.load, not a {type(network).__name__}.")
    old_rows = match_rows(old.names, len(old.overlay), new.names, len(new.overlay), rows)
    new_rows = reversed_match(old_rows, len(old.overlay))
    before, after = edges_of(old.overlay), edges_of(new.overlay)
    added, dropped = after[~among(old_rows[after], before)], before[~among(new_rows[before], after)]
    return Change(
        _titles(new.names, np.flatnonzero(old_rows < 0)),
        _titles(old.names, np.flatnonzero(new_rows < 0)),
        list(zip(_titles(new.names, added[:, 0]), _titles(new.names, added[:, 1]), strict=True)),
        list(zip(_titles(old.names, dropped[:, 0]), _titles(old.names, dropped[:, 1]), strict=True)),
        *map(read_only, (old_rows, added, dropped)),
        networks=(old, new),
    )


def match_rows(old_names: Sequence[str] | None, n_old: int, names: Sequence[str] | None, n: int, given: Any) -> Ints:
    """For each of n new rows, the old one, or -1: as `given`, else by name, else by number."""
    if given is not None:
        return _checked_rows(given, n_old, n)
    # Where the names agree as far as both go, their numbers give the same match much sooner.
    if old_names is None or names is None or all(map(operator.eq, map(str, old_names), map(str, names))):
        return np.where(np.arange(n) < n_old, np.arange(n), -1).astype(np.int32)
    row_named = dict(zip(map(str, old_names), range(n_old), strict=True))
    found = np.fromiter(map(row_named.get, map(str, names), itertools.repeat(-1)), np.int32, n)
    if len(row_named) == n_old and np.bincount(found + 1)[1:].max(initial=0) <= 1:
        return found
    # Some name is repeated, so its rows are matched in order.
    waiting: dict[str, collections.deque[int]] = collections.defaultdict(collections.deque)
    for row, name in enumerate(old_names):
        waiting[str(name)].append(row)
    return np.array([rows.popleft() if (rows := waiting.get(str(name))) else -1 for name in names], np.int32)


def reversed_match(old_of_new: Ints, n_old: int) -> Ints:
    """For each old number the new one, or -1."""
    new_of_old, stayed = np.full(n_old, -1, np.int32), np.flatnonzero(old_of_new >= 0)
    new_of_old[old_of_new[stayed]] = stayed
    return new_of_old


def edges_of(overlay: Overlay) -> Ints:
    """The (m, 2) rows that the edges join, the lower first, sorted."""
    ends = overlay.order[overlay.graph.edges()]
    ends.sort(axis=1)
    return ends[np.argsort(_keys(ends))]


def surviving(edges: Ints, new_of_old: Ints) -> Ints:
    """The edges whose two ends have stayed, in the new numbers."""
    moved = new_of_old.take(edges)
    kept: Ints = moved.compress((moved[:, 0] >= 0) & (moved[:, 1] >= 0), axis=0)
    return kept


def among(edges: Ints, others: Ints) -> Any:
    """Which edges are also in `others`, in either direction."""
    return np.isin(_keys(edges), _keys(others))


def _keys(edges: Ints) -> Longs:
    keys: Longs = (np.minimum(*edges.T).astype(np.int64) << 32) + np.maximum(*edges.T)
    return keys


def _titles(names: Sequence[str] | None, rows: Any) -> list[Vertex]:
    return [row if names is None else names[row] for row in rows.tolist()]


def _checked_rows(given: Any, n_old: int, n: int) -> Ints:
    remedy = f"Give one integer for each of the {n} new rows: its old row, from 0 to {n_old - 1}, or -1."
    try:
        rows = np.asarray(given)
    except ValueError as error:
        raise InputError(f"rows is not flat. {remedy}") from error
    if rows.shape != (n,) or rows.dtype.kind not in "iu":
        raise InputError(f"rows is {rows.dtype} of shape {rows.shape}. {remedy}")
    if (wrong := (rows < -1) | (rows >= n_old)).any():
        raise InputError(f"rows[{wrong.argmax()}] is {rows[wrong.argmax()]}. {remedy}")
    rows = rows.astype(np.int32)
    if (counts := np.bincount(rows[rows >= 0], minlength=1)).max() > 1:
        raise InputError(
            f"rows gives the old row {counts.argmax()} to {counts.max()} new rows. Give -1 to all but one."
        )
    return rows
