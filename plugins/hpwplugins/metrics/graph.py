"""Shortest-path distances in an undirected graph."""

import math
import sys
from typing import Any, Literal

import attrs
import numpy as np

from hpwcore import CompiledSpace, InputError, Metric, symmetrize
from hpwplugins.metrics.precomputed import LONGEST, ROUNDING


@attrs.frozen
class Graph(Metric):
    """Exact shortest paths in a SciPy sparse matrix of edge lengths, or a NetworkX graph.

    A stored zero is an edge of length 0, and of repeated arcs the shortest counts. Distances come from
    hub labels, not from an n x n matrix. NetworkX nodes 0 to n-1 keep their numbers; others are numbered in order.

    Attributes:
        weight: The NetworkX edge attribute that holds the length; an edge without it has length 1.
        symmetrize: How to merge two directions that differ; by default that is an error.
    """

    weight: str = "weight"
    symmetrize: Literal["min", "mean", "max"] | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, "min", "mean", "max"))
    )

    def bind(self, data: Any) -> CompiledSpace:
        from hpwplugins.metrics.hub_labels import hub_distance, label_hubs

        graph = _shortest_arcs(*self._arcs(data))
        if self.symmetrize is not None:
            graph = symmetrize(graph, self.symmetrize)
        _require_undirected(graph)
        _require_connected(graph)
        _require_finite_span(graph)
        return CompiledSpace(graph.shape[0], hub_distance, *label_hubs(graph), "proven", graph)

    def _arcs(self, data: Any) -> tuple[int, Any, Any, Any]:
        from scipy import sparse

        networkx = sys.modules.get("networkx")
        if networkx and isinstance(data, networkx.Graph):
            if self.weight != "weight" and data.size() and not any(self.weight in e[2] for e in data.edges(data=True)):
                raise InputError(f"No edge has the attribute {self.weight!r}. Name the one that holds the lengths.")
            numbered = set(data) == set(range(len(data)))
            row = {node: node if numbered else number for number, node in enumerate(data)}
            arcs = [(row[u], row[v], length) for u, v, length in data.edges(data=self.weight, default=1)]
            arcs += [] if data.is_directed() else [(v, u, length) for u, v, length in arcs]
            try:
                tails, heads, lengths = np.array(arcs, np.float64).reshape(-1, 3).T
            except (TypeError, ValueError, OverflowError) as error:
                raise InputError(f"The edge attribute {self.weight!r} must be a number: {error}.") from error
            return len(data), tails.astype(np.int64), heads.astype(np.int64), lengths
        if not sparse.issparse(data) or data.ndim != 2 or data.shape[0] != data.shape[1] or data.dtype.kind == "c":
            raise InputError(
                "The graph metric needs a square SciPy sparse matrix of edge lengths, or a NetworkX graph. "
                'For a full matrix of distances, use metric="precomputed".'
            )
        entries = data.tocoo(copy=True)
        if data.format == "bsr":
            # Zeros that only fill up a block are not edges.
            entries.eliminate_zeros()
        return data.shape[0], entries.row, entries.col, entries.data.astype(np.float64)


def _shortest_arcs(n: int, tails: Any, heads: Any, lengths: Any) -> Any:
    """A CSR array without loops, and with the shortest of repeated arcs, which SciPy would add up."""
    from scipy import sparse

    if n == 0:
        raise InputError("The graph has no vertices. Give at least one.")
    if (bad := ~((lengths >= 0) & (lengths < math.inf))).any():
        k = np.argmax(bad)
        raise InputError(
            f"The edge from {tails[k]} to {heads[k]} has length {lengths[k]:g}. "
            "Lengths must be finite and not negative: mend or remove it."
        )
    order = np.lexsort((lengths, heads, tails))
    tails, heads, lengths = tails[order], heads[order], lengths[order]
    keep = tails != heads
    keep[1:] &= (tails[1:] != tails[:-1]) | (heads[1:] != heads[:-1])
    return sparse.csr_array((lengths[keep], (tails[keep], heads[keep])), shape=(n, n))


def _require_undirected(graph: Any) -> None:
    arcs, n = graph.tocoo(), graph.shape[0]
    tails, heads = arcs.row.astype(np.int64), arcs.col.astype(np.int64)
    order = np.argsort(tails * n + heads)
    twins = order[np.searchsorted((tails * n + heads)[order], heads * n + tails).clip(max=max(arcs.nnz - 1, 0))]
    one_way = (tails[twins] != heads) | (heads[twins] != tails)
    if (bad := one_way | (np.abs(arcs.data - arcs.data[twins]) > ROUNDING * arcs.data)).any():
        k = np.argmax(bad)
        back = "there is no arc back" if one_way[k] else f"the arc back has {arcs.data[twins[k]]:g}"
        raise InputError(
            f"The graph is directed: the arc from {tails[k]} to {heads[k]} has length {arcs.data[k]:g}, and "
            f'{back}. Use --symmetrize min, mean or max, or metric="graph:symmetrize=min".'
        )


def _require_finite_span(graph: Any) -> None:
    from scipy.sparse.csgraph import dijkstra

    if graph.nnz and graph.data.max() > LONGEST / graph.shape[0] and dijkstra(graph, indices=0).max() > LONGEST / 2:
        raise InputError(
            "The graph spans too much: route lengths would pass the largest double (1.8e308). "
            "Divide the lengths by a constant."
        )


def _require_connected(graph: Any) -> None:
    from scipy.sparse.csgraph import connected_components

    count, part = connected_components(graph, directed=False)
    if count > 1:
        _, members, sizes = np.unique(part, return_index=True, return_counts=True)
        largest = np.argsort(-sizes, kind="stable")[:5]
        listed = ", ".join(f"{sizes[k]:,} with vertex {members[k]}" for k in largest)
        raise InputError(
            f"The graph is disconnected: it has {count:,} parts (components), whose vertices number {listed}"
            f"{', and so on' if count > len(largest) else ''}. Join the parts, or build a network for each."
        )
