"""Shortest-path distances in an undirected graph."""

import math
import sys
from collections.abc import Callable
from typing import Any, Literal

import attrs
import numpy as np

from hpwcore import CompiledSpace, InputError, Metric, numbered_nodes, symmetrize
from hpwplugins.metrics.lengths import ROUNDING, require_finite_paths
from hpwplugins.metrics.networkx_arcs import networkx_arcs

_Namer = Callable[[int], str]


@attrs.frozen
class Graph(Metric):
    """Exact shortest paths in a SciPy sparse matrix of edge lengths, or a NetworkX graph.

    A stored zero is an edge of length 0, and of repeated arcs the shortest counts. The edges are the space's
    `links`. Distances come from searches or hub labels, never from an n x n matrix. NetworkX nodes 0 to n-1 keep
    their numbers; others are numbered in order.

    Attributes:
        weight: The NetworkX edge attribute that holds the length. Where no edge has a `weight`, `length` stands
            in for it. An edge without the attribute has length 1, with a warning if other edges have it.
        symmetrize: How to merge two directions that differ; by default that is an error.
    """

    weight: str = "weight"
    symmetrize: Literal["min", "mean", "max"] | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, "min", "mean", "max"))
    )
    takes = "edges"

    def bind(self, data: Any) -> CompiledSpace:
        from hpwplugins.metrics.graph_space import GraphSpace

        networkx = sys.modules.get("networkx")
        nodes = numbered_nodes(data) if networkx and isinstance(data, networkx.Graph) else None

        def name(row: int) -> str:
            return str(row) if nodes is None else repr(nodes[row])

        tails, heads, lengths = _sparse_arcs(data) if nodes is None else networkx_arcs(data, nodes, self.weight)
        graph = _shortest_arcs(data.shape[0] if nodes is None else len(nodes), tails, heads, lengths, name)
        links = _undirected(graph if self.symmetrize is None else symmetrize(graph, self.symmetrize), name)
        require_finite_paths(links, "The graph", name)
        return GraphSpace(links, links)


def _sparse_arcs(data: Any) -> tuple[Any, Any, Any]:
    from scipy import sparse

    if not sparse.issparse(data) or data.ndim != 2 or data.shape[0] != data.shape[1] or data.dtype.kind == "c":
        raise InputError(
            "The graph metric needs a square matrix of edge lengths, or a NetworkX graph. "
            'For a full matrix of distances, use metric="precomputed".'
        )
    entries = data.tocoo(copy=data.format == "bsr")
    if data.format == "bsr":
        # Zeros that only fill up a block are not edges.
        entries.eliminate_zeros()
    return entries.row, entries.col, entries.data.astype(np.float64, copy=False)


def _shortest_arcs(n: int, tails: Any, heads: Any, lengths: Any, name: _Namer) -> Any:
    """A new CSR array without loops, and with the shortest of repeated arcs, which SciPy would add up."""
    from scipy import sparse

    if n == 0:
        raise InputError("The graph has no vertices. Give at least one.")
    if (bad := ~((lengths >= 0) & (lengths < math.inf))).any():
        k = np.argmax(bad)
        raise InputError(
            f"The edge from {name(tails[k])} to {name(heads[k])} has length {lengths[k]:g}. "
            "Lengths must be finite and not negative: mend or remove it."
        )
    if (np.diff(tails.astype(np.int64) * n + heads) <= 0).any():
        order = np.lexsort((lengths, heads, tails))
        tails, heads, lengths = tails[order], heads[order], lengths[order]
    keep = tails != heads
    keep[1:] &= (tails[1:] != tails[:-1]) | (heads[1:] != heads[:-1])
    ends = tails[keep].astype(np.int32, copy=False), heads[keep].astype(np.int32, copy=False)
    return sparse.csr_array((lengths[keep], ends), shape=(n, n))


def _undirected(graph: Any, name: _Namer) -> Any:
    """The same sorted arcs with exactly one length an edge, if the two directions differ by rounding alone."""
    from scipy import sparse

    back = graph.T.tocsr()
    same_arcs = np.array_equal(graph.indptr, back.indptr) and np.array_equal(graph.indices, back.indices)
    if not same_arcs or (np.abs(graph.data - back.data) > ROUNDING * graph.data).any():
        raise _directed(graph, name)
    return sparse.csr_array((np.minimum(graph.data, back.data), graph.indices, graph.indptr), shape=graph.shape)


def _directed(graph: Any, name: _Namer) -> InputError:
    arcs, n = graph.tocoo(), graph.shape[0]
    tails, heads = arcs.row.astype(np.int64), arcs.col.astype(np.int64)
    twins = np.searchsorted(tails * n + heads, heads * n + tails).clip(max=arcs.nnz - 1)
    one_way = (tails[twins] != heads) | (heads[twins] != tails)
    k = np.argmax(one_way | (np.abs(arcs.data - arcs.data[twins]) > ROUNDING * arcs.data))
    back = "there is no arc back" if one_way[k] else f"the arc back has {arcs.data[twins[k]]:g}"
    return InputError(
        f"The graph is directed: the arc from {name(tails[k])} to {name(heads[k])} has length {arcs.data[k]:g}, and "
        f'{back}. Use --symmetrize min, mean or max, or metric="graph:symmetrize=min".'
    )
