"""The tables and steps of `boxes`. A table is put together when it is asked for, so none is stored."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Bits, Floats, Guarantee, Ints, Longs, Overlay, Run, Scheme, TableScheme
from hpwcore.bounds import label_bits
from hpwplugins.routers.boxes.cover import Cover
from hpwplugins.routers.boxes.skipping import route_with_skips

_COORDINATE_BITS = 64
_ENTRIES_A_TASK = 1 << 20


class BoxTable(NamedTuple):
    """All that a vertex knows at reach 1. Its neighbours are named by their labels.

    Attributes:
        address: The vertex's own address, by which it recognises a message for itself.
        up: Where to send a message that no box holds; None at the root's representative.
        boxes: (k, 2, d + 1) lower and upper corners, in the coordinates and the rank among copies.
        hops: The neighbour for each box.
    """

    address: Floats
    up: int | None
    boxes: Floats
    hops: Ints

    def descend(self, address: Floats) -> int | None:
        """The neighbour whose box holds the address, if any."""
        holds = ((self.boxes[:, 0] <= address) & (address <= self.boxes[:, 1])).all(axis=1)
        return int(self.hops[holds.argmax()]) if holds.any() else None


class WideTable(NamedTuple):
    """All that a vertex knows at reach 2: its own table, and that of each neighbour."""

    own: BoxTable
    neighbours: Mapping[int, BoxTable]


class _Neighbours(Mapping[int, BoxTable]):
    """A hub has hundreds of neighbours, of whose tables a step reads few. So each is made when it is looked up."""

    def __init__(self, labels: list[int], make: Callable[[int], BoxTable]) -> None:
        self._labels, self._make = labels, make

    def __getitem__(self, label: int) -> BoxTable:
        if label not in self._labels:
            raise KeyError(label)
        return self._make(label)

    def __iter__(self) -> Iterator[int]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy is a plain dictionary, which holds nothing else of the network.
        return dict, (dict(self),)


class _BoxScheme(Scheme):
    """An address is an array of the destination's coordinates and its rank among copies."""

    def __init__(self, overlay: Overlay, cover: Cover, guarantee: Guarantee) -> None:
        self._overlay, self._cover = overlay, cover
        self.guarantee, self.hop_limit = guarantee, overlay.hop_limit

    def address(self, vertex: int) -> Floats:
        return np.array(self._cover.addresses[vertex])

    def _box_table(self, vertex: int) -> BoxTable:
        tables = self._overlay.tables
        up = tables.up.item(vertex)
        return BoxTable(self.address(vertex), None if up < 0 else up, *self._cover.boxes(tables.row(vertex)))

    def _box_bits(self) -> Bits:
        """A table has an address and `up`, and for each box two corners and a neighbour."""
        tables, addresses, label = self._overlay.tables, self._cover.addresses, label_bits(len(self._overlay))
        address = _COORDINATE_BITS * (addresses.shape[1] - 1) + int(addresses[:, -1].max()).bit_length()
        parts = np.array_split(tables.entries, len(tables.entries) // _ENTRIES_A_TASK + 1)
        boxes = _row_sums(np.concatenate([self._cover.find(part)[1] for part in parts]), tables.offsets)
        return Bits(address + label + boxes * (2 * address + label), address, 0)


class OneLocal(_BoxScheme):
    """The scheme at reach 1. `step` defines it, but its routes equal the tables', so batches follow those instead."""

    known_paths = "tables"
    exhaustive_limit = 20_000

    def table(self, vertex: int) -> BoxTable:
        return self._box_table(vertex)

    def step(self, table: BoxTable, header: Floats) -> tuple[int | None, Floats]:
        hop = table.descend(header)
        return table.up if hop is None else hop, header

    def bits(self) -> Bits:
        return self._box_bits()

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        return TableScheme.route_many(overlay, sources, targets, run)

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        return TableScheme.route_to_each(overlay, targets, run)


class TwoLocal(_BoxScheme):
    """The scheme at reach 2. A vertex simulates the climb in its neighbours' tables, and skips as far as it can."""

    exhaustive_limit = 5_000

    def table(self, vertex: int) -> WideTable:
        neighbours = self._overlay.tables.row(vertex)[:, 0].tolist()
        return WideTable(self._box_table(vertex), _Neighbours(neighbours, self._box_table))

    def step(self, table: WideTable, header: Floats) -> tuple[int | None, Floats]:
        hop, ahead = table.own.descend(header), table.own
        if hop is not None:
            return hop, header
        for _ in table.neighbours:
            if ahead.up is None or (above := table.neighbours.get(ahead.up)) is None:
                break
            hop, ahead = ahead.up, above
            if ahead.descend(header) is not None:
                break
        return hop, header

    def bits(self) -> Bits:
        own, tables = self._box_bits(), self._overlay.tables
        return own._replace(tables=own.tables + _row_sums(own.tables[tables.entries[:, 0]], tables.offsets))

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        return route_with_skips(overlay, sources, targets, run)


def _row_sums(values: Longs, offsets: Longs) -> Longs:
    return np.diff(np.concatenate([[0], values.cumsum()])[offsets])
