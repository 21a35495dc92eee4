"""A router with tables and addresses of its own, in the manner of Thorup and Zwick's scheme of stretch 3."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hpw_example.landmarks import LandmarkTables, checked_tables, make_tables
from hpw_example.searches import follow
from hpwcore import BackendError, Bits, Floats, Guarantee, Ints, Overlay, Router, Run, Scheme, bounds
from hpwcore.kernels import require_connected

STRETCH = 3.0
_ROUTES_A_TASK = 1 << 12


@dataclasses.dataclass(frozen=True)
class ThorupZwick(Router):
    """Routes within three times the shortest paths of any connected graph, with tables of about `2 sqrt n` entries.

    Args:
        seed: It decides which vertices are landmarks. The stretch holds for every seed.
    """

    seed: int = 0

    def __post_init__(self) -> None:
        if isinstance(self.seed, bool) or not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise BackendError(f"The seed must be an integer from 0 up, not {self.seed!r}.")

    @property
    def own_stretch(self) -> float:
        return STRETCH

    def prepare(self, overlay: Overlay, proven: Guarantee, run: Run) -> Scheme:
        remedy = "thorup-zwick needs a connected graph. Add links, or route in each part alone."
        require_connected(overlay.graph.to_scipy(), "The network", lambda label: str(overlay.order[label]), remedy)
        lengths = overlay.edge_lengths(run)
        return LandmarkScheme(make_tables(overlay.graph, lengths, self.seed, run), lengths, proven)

    def restore(self, overlay: Overlay, proven: Guarantee, arrays: Mapping[str, Any]) -> Scheme:
        return LandmarkScheme(checked_tables(arrays, overlay.graph), overlay.edge_lengths(), proven)


class Address(NamedTuple):
    """A destination, its nearest landmark, and the first hop from that landmark toward it."""

    label: int
    landmark: int
    first_hop: int


class Table(NamedTuple):
    """All that a vertex knows: the next hop toward each landmark, and toward each member of its cluster."""

    label: int
    destinations: Ints
    via: Ints

    def toward(self, label: int) -> int | None:
        """The next hop toward a label, if it is listed."""
        slot = self.destinations.searchsorted(label)
        return int(self.via[slot]) if slot < len(self.via) and self.destinations[slot] == label else None


class LandmarkScheme(Scheme):
    """The router, prepared for one network. A header is just the address."""

    def __init__(self, tables: LandmarkTables, lengths: Floats, proven: Guarantee) -> None:
        self._tables, self._lengths = tables, lengths
        stretch = None if proven.spanning is None else STRETCH * proven.spanning
        basis = f"{proven.basis} A route by way of a landmark is at most three times a shortest path."
        self.guarantee = Guarantee(stretch, proven.spanning, None, basis, proven.separation)

    def address(self, vertex: int) -> Address:
        return Address(vertex, self._tables.landmarks.item(vertex), self._tables.first_hops.item(vertex))

    def table(self, vertex: int) -> Table:
        row = slice(*self._tables.offsets[vertex : vertex + 2])
        return Table(vertex, self._tables.destinations[row], self._tables.via[row])

    def step(self, table: Table, header: Address) -> tuple[int | None, Address]:
        hop = table.toward(header.label)
        if hop is None:
            hop = header.first_hop if table.label == header.landmark else table.toward(header.landmark)
        return hop, header

    def bits(self) -> Bits:
        label = bounds.label_bits(len(self._tables.landmarks))
        return Bits(tables=(2 * np.diff(self._tables.offsets) + 1) * label, address=3 * label, header=0)

    def arrays(self) -> dict[str, Any]:
        return self._tables._asdict()

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        lengths, hops = np.zeros(len(sources)), np.zeros(len(sources), np.int32)

        def work(part: slice) -> None:
            follow(overlay.graph, self._lengths, self._tables, sources[part], targets[part], lengths[part], hops[part])

        run.map_slices(work, len(sources), _ROUTES_A_TASK)
        return lengths, hops
