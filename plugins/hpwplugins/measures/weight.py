"""A network's total length, against that of a minimum spanning tree under any metric."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from hpwcore import Flags, Floats, Ints, Measure, Network, Run, Space, Survey
from hpwcore.kernels import View, distance, kernel, wide
from hpwcore.measures import standard_columns, stretch_of


class Weight(Measure):
    """Lightness. Past `Effort.mst` points the tree is sought among the network's edges, which may understate it."""

    columns = standard_columns("weight mst_weight weight_over_mst mst_exhaustive")
    activity = "weighing the network"

    def measure(self, net: Network, run: Survey) -> dict[str, Any]:
        total, space = float(net.weights.sum()), net.overlay.require_space("A spanning tree")
        exhaustive = net.n_points <= run.effort.mst or space.links is not None
        if exhaustive and "mst_weight" not in run.memo:
            run.memo["mst_weight"] = _over_all_pairs(space, run)
        mst = run.memo["mst_weight"] if exhaustive else _among(net.edges.T, net.weights, net.n_points)
        figures = {"weight": total, "mst_exhaustive": exhaustive}
        return figures | ({"mst_weight": mst, "weight_over_mst": stretch_of(total, mst)} if mst < math.inf else {})


def _over_all_pairs(space: Space, run: Run) -> float:
    """Prim's algorithm on the complete graph: n(n-1)/2 distances, linear memory, no triangle inequality."""
    if space.links is not None:
        # A pair that is no link is as far apart as a path of links, so a lightest tree has no need of it.
        links = space.links.tocoo()
        return _among((links.row, links.col), links.data, len(space))
    reach = np.full(len(space), math.inf)
    run.call(_grow, space.view(run=run), np.arange(len(space), dtype=np.int32), reach, run.stop)
    return math.fsum(reach[1:])


def _among(ends: Any, lengths: Floats, n: int) -> float:
    """The weight of the lightest spanning tree among some edges; infinite if they do not join all n rows."""
    # SciPy takes a length of 0 for no edge, so it is given ranks.
    order = np.argsort(lengths, kind="stable")
    ranks = csr_array((np.arange(1.0, len(order) + 1), (ends[0][order], ends[1][order])), shape=(n, n))
    kept = csgraph.minimum_spanning_tree(ranks).data.astype(np.int64) - 1
    return math.fsum(lengths[order[kept]]) if len(kept) == n - 1 else math.inf


@kernel
def _grow(space: View, rows: Ints, reach: Floats, stop: Flags) -> None:
    # The tree holds rows[:size], and reach[k] is the length of the shortest edge from rows[k] into it.
    for size in range(1, len(rows)):
        if stop[0]:
            break
        newest, nearest, least = wide(rows[size - 1]), size, math.inf
        for k in range(size, len(rows)):
            length = min(reach[k], distance(space, newest, wide(rows[k])))
            reach[k] = length
            if length < least:
                nearest, least = k, length
        rows[size], rows[nearest] = rows[nearest], rows[size]
        reach[size], reach[nearest] = least, reach[size]
