"""The paper's local routing algorithm."""

from typing import ClassVar, Literal

import attrs
import numpy as np

from hpwcore import Floats, ForwardingTable, InputError, Ints, Overlay, PaperTable, Router, Run

ROUTES_A_TASK = 1 << 14
_LARGEST_TASK = 1 << 19


@attrs.frozen(slots=False)
class HeavyPath(Router):
    """Go to the neighbour whose interval holds the destination; if there is none, go up.

    `forward` is the definition. The other methods do the same in compiled code.
    """

    follows: ClassVar[Literal["tables"]] = "tables"
    exhaustive_limit: ClassVar[int] = 20_000

    def forward(self, table: ForwardingTable | PaperTable, label: int) -> int | None:
        if isinstance(label, bool) or not isinstance(label, int | np.integer) or label < 0:
            raise InputError(f"A label is an integer from 0 up, not {label!r}. Look it up in Network.labels.")
        if label == table.label:
            return table.label
        hop = table.descend(label)
        return table.ascend() if hop is None else hop

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        return follow_tables(overlay, source, target)

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        from hpwcore.kernels import follow_many

        lengths, hops, ruler = np.empty(len(sources)), np.empty(len(sources), np.int32), overlay.ruler

        def work(part: slice) -> None:
            ends, limit = (sources[part], targets[part]), overlay.hop_limit
            follow_many(overlay.tables, ruler, *ends, limit, lengths[part], hops[part])

        # The more messages a task has, the more tables they share. But a plugin's distance may be slow to compute.
        cheap = overlay.space is None or overlay.space.in_python or overlay.space.coordinates is not None
        share = min(-(-len(sources) // run.workers), _LARGEST_TASK) if cheap else 0
        run.map_slices(work, len(sources), max(share, ROUTES_A_TASK))
        return lengths, hops

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        from hpwcore.kernels import follow_to_each

        shape = len(targets), len(overlay)
        lengths, hops = np.empty(shape), np.empty(shape, np.int32)
        follow_to_each(overlay.tables, overlay.ruler, targets.start, lengths, hops)
        return lengths, hops


def follow_tables(overlay: Overlay, source: int, target: int) -> Ints:
    """The labels that one message visits."""
    from hpwcore import kernels

    path = np.empty(overlay.hop_limit + 1, np.int32)
    return path[: kernels.follow(*overlay.tables, source, target, path)]
