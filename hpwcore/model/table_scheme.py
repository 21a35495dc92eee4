"""The scheme that follows a network's own tables, in compiled code."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.bounds import label_bits
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Bits, Scheme
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.tables import ForwardingTable, ViaTables

_ROUTES_A_TASK, _LARGEST_TASK = 1 << 14, 1 << 19


def table_bits(overlay: Overlay) -> Bits:
    """The sizes of an overlay's own tables, as `ForwardingTable.pack` writes them."""
    width, labels_an_entry = label_bits(len(overlay)), 3 if overlay.has_via else 2
    return Bits((labels_an_entry * np.diff(overlay.tables.offsets) + 2) * width, width, 0)


class TableScheme(Scheme):
    """Follows the overlay's tables: to the next hop of the entry that holds the destination, or else to `up`.

    A router that makes ordinary via tables returns `TableScheme(overlay.relabelled(order, tables), guarantee)`.
    The network then adopts that overlay, so that its labels, tables, files and pictures are the router's.
    """

    known_paths = "tables"
    keeps_to_edges = True
    exhaustive_limit = 20_000

    def __init__(self, overlay: Overlay, guarantee: Guarantee) -> None:
        self.overlay, self.guarantee, self.hop_limit = overlay, guarantee, overlay.hop_limit

    def table(self, vertex: int) -> ForwardingTable:
        return self.overlay.table(vertex)

    def step(self, table: ForwardingTable, header: Any) -> tuple[int | None, Any]:
        hop = table.descend(header)
        return table.ascend() if hop is None else hop, header

    def bits(self) -> Bits:
        return table_bits(self.overlay)

    @staticmethod
    def path(overlay: Overlay, source: int, target: int) -> Ints:
        from hpwcore.kernels.routing import following

        tables, path = overlay.tables, np.empty(overlay.hop_limit + 1, np.int32)
        if isinstance(tables, ViaTables):
            return path[: following.follow_via(*tables, source, target, path)]
        return path[: following.follow(*tables, source, target, path)]

    @staticmethod
    def route_many(overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        from hpwcore.kernels.routing.batches import follow_many

        lengths, hops, edges = np.empty(len(sources)), np.empty(len(sources), np.int32), overlay.lengths

        def work(part: slice) -> None:
            ends, limit = (sources[part], targets[part]), overlay.hop_limit
            follow_many(overlay.tables, edges, *ends, limit, lengths[part], hops[part])

        # The more messages a task has, the more tables they share. But a plugin's distance may be slow to compute,
        # and Ctrl-C must not wait for many long routes.
        cheap = overlay.weights is not None or overlay.require_space("Routing").coordinates is not None
        share = min(-(-len(sources) // run.workers), _LARGEST_TASK) if cheap and overlay.hop_limit <= 256 else 0
        run.map_slices(work, len(sources), max(share, _ROUTES_A_TASK))
        return lengths, hops

    @staticmethod
    def route_to_each(overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        from hpwcore.kernels.routing.following import follow_to_each

        shape = len(targets), len(overlay)
        lengths, hops = np.empty(shape), np.empty(shape, np.int32)
        follow_to_each(overlay.tables, overlay.lengths, targets.start, lengths, hops)
        return lengths, hops
