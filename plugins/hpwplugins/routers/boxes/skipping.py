"""Routes `boxes:reach=2` in compiled code. Boxes hold exactly their intervals' items, so labels can stand in."""

import math
from typing import cast

import numpy as np

from hpwcore import Floats, Ints, Overlay, Run, Tables, TableScheme
from hpwcore.kernels import EdgeLengths, edge_length, find_crossings, kernel, next_hop, wide

_ROUTES_A_TASK = 1 << 14


def route_with_skips(overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
    """The length and the hops of each message: a climb with skips, and from its top the tables' route."""
    tables, limit, count = cast(Tables, overlay.tables), overlay.hop_limit, len(sources)
    tops, lengths, hops = np.empty(count, np.int32), np.zeros(count), np.zeros(count, np.int32)

    def climb(part: slice) -> None:
        find_crossings(tables, sources[part], targets[part], limit, tops[part])
        _climb(tables, overlay.lengths, sources[part], tops[part], limit, lengths[part], hops[part])

    run.map_slices(climb, count, _ROUTES_A_TASK)
    onward = TableScheme.route_many(overlay, tops, targets, run)
    return lengths + onward[0], hops + onward[1]


@kernel
def _climb(
    tables: Tables, edges: EdgeLengths, sources: Ints, tops: Ints, limit: int, lengths: Floats, hops: Ints
) -> None:
    for k in range(len(sources)):
        holder = ahead = wide(sources[k])
        for _ in range(limit):
            if ahead == tops[k]:
                break
            ahead = wide(tables.up[ahead])
            beyond = wide(tables.up[ahead])
            # A table sends a message straight to its target exactly if that is a neighbour.
            if ahead == tops[k] or next_hop(tables, holder, beyond) != beyond:
                lengths[k] += edge_length(edges, holder, ahead)
                hops[k] += 1
                holder = ahead
        if holder != tops[k]:
            lengths[k] = math.inf
