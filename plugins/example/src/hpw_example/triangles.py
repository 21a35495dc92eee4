"""A measure: figures of a built network, which become columns of `Network.measure` and of a study."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from scipy import sparse

import hpwcore as hpw


class Triangles(hpw.Measure):
    """Counts the triples of vertices that are all linked. An edge in a triangle has a way round in two hops."""

    columns: ClassVar[Mapping[str, str]] = {"triangles": "Triangles", "backed_share": "Share of edges in a triangle"}

    def measure(self, net: hpw.Network, run: hpw.Run) -> dict[str, float]:
        upper = sparse.csr_array((np.ones(net.n_edges, np.int64), tuple(net.edges.T)), shape=(net.n_points,) * 2)
        linked = upper + upper.T
        # For each edge, in both directions: how many neighbours its two ends have in common.
        common = (linked @ linked).multiply(linked)
        return {"triangles": common.sum() // 6, "backed_share": common.count_nonzero() / max(1, linked.nnz)}
