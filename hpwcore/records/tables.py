"""Forwarding tables: all of a network's as flat arrays, and one vertex's in our form and in the paper's."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, Longs, as_vertex, read_only
from hpwcore.bounds import label_bits
from hpwcore.errors import InputError
from hpwcore.records.graph import Graph, owners_of


class Tables(NamedTuple):
    """Every vertex's table, by label, for a network of pairs. Each entry is one end of an edge.

    Attributes:
        offsets: The table of label v is `entries[offsets[v]:offsets[v + 1]]`.
        entries: (2m, 2) intervals `[first, last]`, sorted and disjoint in a table. A message for any label in an
            interval goes to `first`, which is a neighbour.
        up: Where each label sends what no interval holds; -1 if there is nowhere.
    """

    offsets: Longs
    entries: Ints
    up: Ints

    def row(self, label: int) -> Ints:
        """One label's intervals."""
        return self.entries[self.offsets[label] : self.offsets[label + 1]]

    def owners(self) -> Ints:
        """The label in whose table each entry stands."""
        return owners_of(self.offsets)

    @classmethod
    def of_neighbours(cls, graph: Graph) -> Self:
        """Tables in which each interval holds just its neighbour, and nothing is sent up."""
        entries = np.repeat(graph.neighbours[:, np.newaxis], 2, axis=1)
        return cls(graph.offsets, entries, np.full(len(graph.offsets) - 1, -1, np.int32))

    def apex_last(self) -> Ints:
        """For each label, the last label of the largest node that it represents."""
        last, up = np.arange(len(self.up), dtype=np.int32), self.up
        below: Any = np.flatnonzero(up >= 0)
        while len(below):
            before = last[up[below]]
            np.maximum.at(last, up[below], last[below])
            grown = np.unique(up[below][last[up[below]] > before])
            below = grown[up[grown] >= 0]
        return last


class ViaTables(NamedTuple):
    """Every vertex's table, by label, where each entry names its next hop, so that many can share one edge.

    Attributes:
        offsets: The table of label v is `entries[offsets[v]:offsets[v + 1]]`.
        entries: (k, 2) intervals `[first, last]`, sorted and disjoint in a table. One may hold its own vertex.
        via: (k,) the neighbour to which each entry sends its labels.
        up: Where each label sends what no interval holds; -1 if there is nowhere.
    """

    offsets: Longs
    entries: Ints
    via: Ints
    up: Ints

    def row(self, label: int) -> Ints:
        """One label's intervals."""
        return self.entries[self.offsets[label] : self.offsets[label + 1]]

    def owners(self) -> Ints:
        """The label in whose table each entry stands."""
        return owners_of(self.offsets)


AnyTables = Tables | ViaTables


def _as_entries(entries: Any) -> Ints:
    return read_only(np.asarray(entries, np.int32))


_BY_VALUE = attrs.cmp_using(eq=np.array_equal)


@attrs.frozen
class ForwardingTable:
    """All that one vertex needs to forward a message: intervals of destinations, each with its next hop.

    Attributes:
        label: The vertex's own label.
        up: Where to send a message that no interval holds; None if there is nowhere.
        entries: (k, 2) sorted, disjoint intervals `[first, last]`.
        via: The next hop for each interval. None where it is always the interval's `first`.
    """

    label: int
    up: int | None
    entries: Ints = attrs.field(converter=_as_entries, eq=_BY_VALUE, hash=False)
    via: Ints | None = attrs.field(
        default=None, converter=attrs.converters.optional(_as_entries), eq=_BY_VALUE, hash=False
    )

    def __len__(self) -> int:
        return len(self.entries)

    def descend(self, label: int) -> int | None:
        """The next hop of the interval that holds `label`, if any, by binary search."""
        slot = int(self.entries[:, 1].searchsorted(label)) if len(self) else 0
        if slot == len(self) or self.entries[slot, 0] > label:
            return None
        return int(self.entries[slot, 0] if self.via is None else self.via[slot])

    def ascend(self) -> int | None:
        """The next hop for a label that no interval holds: `up`."""
        return self.up

    def pack(self, n: int) -> str:
        """The table of a network of n vertices, as a string of zeros and ones: `ceil(lg n)` for each label.

        Raises:
            InputError: If the table holds a label of n or more.
        """
        rows = self.entries if self.via is None else np.column_stack([self.entries, self.via])
        return _pack([self.label, self.label if self.up is None else self.up, *rows.flat], n)

    @classmethod
    def unpack(cls, bits: str, n: int, *, via: bool = False) -> Self:
        """The inverse of `pack`. The bits do not say whether the table had a `via`.

        Raises:
            InputError: If these are not the bits of such a table for n vertices.
        """
        (label, up), rows = _unpack(bits, n, 2, 2 + via, ordered=2)
        return cls(label, None if up == label else up, rows[:, :2], rows[:, 2] if via else None)


@attrs.frozen
class PaperTable:
    """A vertex's table in the paper's form. It stores no `up`, and finds that hop by a search of its entries.

    Attributes:
        entries: (deg, 3) rows of a neighbour v, the last label of its side of the pair, and the last label
            of h(v), the largest node that v represents.
    """

    label: int
    entries: Ints = attrs.field(converter=_as_entries, eq=_BY_VALUE, hash=False)

    def __len__(self) -> int:
        return len(self.entries)

    def descend(self, label: int) -> int | None:
        """The neighbour whose side of the pair holds `label`, if any, by a scan of the entries."""
        return next((v for v, last, _ in self.entries.tolist() if v <= label <= last), None)

    def ascend(self) -> int | None:
        """Among the neighbours v whose h(v) holds this vertex, the one with the smallest h(v)."""
        holders = [(apex - v, v) for v, _, apex in self.entries.tolist() if v <= self.label <= apex]
        return int(min(holders)[1]) if holders else None

    def pack(self, n: int) -> str:
        """The table of a network of n vertices, as a string of `(3 deg + 1) ceil(lg n)` zeros and ones."""
        return _pack([self.label, *self.entries.flat], n)

    @classmethod
    def unpack(cls, bits: str, n: int) -> Self:
        """The inverse of `pack`.

        Raises:
            InputError: If these are not the bits of such a table for n vertices.
        """
        (label,), entries = _unpack(bits, n, 1, 3, ordered=3)
        return cls(label, entries)


def _pack(labels: Sequence[Any], n: int) -> str:
    width = label_bits(n)
    numbers = [as_vertex(label, n, "label") for label in labels]
    return "".join(format(number, f"0{width}b") for number in numbers) if width else ""


def _unpack(bits: str, n: int, head: int, columns: int, ordered: int) -> tuple[list[int], Ints]:
    width = label_bits(n)
    body = len(bits) - head * width if isinstance(bits, str) and not bits.strip("01") else -1
    if body < 0 or (body % (columns * width) if width else body):
        raise InputError(
            f"These are not the bits of a table for {n} vertices: "
            f"give a string of {head} + {columns} deg labels, each {width} zeros and ones."
        )
    chopped = [int(bits[k : k + width], 2) for k in range(0, len(bits), width)] if width else [0] * head
    labels = [as_vertex(label, n, "label") for label in chopped]
    entries = np.array(labels[head:], np.int32).reshape(-1, columns)
    if (np.diff(entries[:, :ordered]) < 0).any() or (entries[1:, 0] <= entries[:-1, 1]).any():
        raise InputError(f"These bits give intervals that overlap or are out of order. Check that n is {n}.")
    return labels[:head], entries
