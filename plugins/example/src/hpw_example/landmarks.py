"""The tables of `thorup-zwick`: how they are made, and how those from a file are checked."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hpw_example.searches import search
from hpwcore import Flags, Floats, Graph, InputError, Ints, Longs, Run, require_memory
from hpwcore.kernels import BufferPool, new_search

_SEARCHES_A_TASK = 64
_BYTES_AN_ENTRY = 40


class LandmarkTables(NamedTuple):
    """Every table and every address, by label.

    Attributes:
        offsets: The table of v is the slice `offsets[v]:offsets[v + 1]` of the next two arrays.
        destinations: The landmarks and the vertex's cluster, in increasing order.
        via: The next hop toward each destination.
        landmarks: Each vertex's nearest landmark.
        first_hops: The first hop from that landmark toward the vertex. A landmark is its own in both arrays.
    """

    offsets: Longs
    destinations: Ints
    via: Ints
    landmarks: Ints
    first_hops: Ints


def make_tables(graph: Graph, lengths: Floats, seed: int, run: Run) -> LandmarkTables:
    """Draw landmarks, `ceil(sqrt n)` at a time, among the vertices whose clusters exceed four times that many."""
    n, random = len(graph.degrees), np.random.default_rng(seed)
    batch, is_landmark, crowded = math.isqrt(n - 1) + 1, np.zeros(n, np.bool_), np.arange(n)
    while len(crowded):
        is_landmark[random.choice(crowded, min(batch, len(crowded)), replace=False)] = True
        entries = n * (int(is_landmark.sum()) + batch)
        require_memory(_BYTES_AN_ENTRY * entries, "The tables of thorup-zwick", "Use the router balls.")
        tables = _advertise(graph, lengths, is_landmark, run)
        crowded = np.flatnonzero(np.diff(tables.offsets) - is_landmark.sum() > 4 * batch)
    return tables


def _advertise(graph: Graph, lengths: Floats, is_landmark: Flags, run: Run) -> LandmarkTables:
    """A landmark tells everyone the way to it. Any other vertex tells those that come before its nearest landmark."""
    n = len(is_landmark)
    landmarks, first_hops = np.arange(n, dtype=np.int32), np.arange(n, dtype=np.int32)
    never, counts = np.zeros(n, np.bool_), np.zeros(n, np.int64)
    pool = BufferPool(lambda: (new_search(n), np.empty(n, np.int32), np.empty(n, np.int32)))

    def work(roots: slice) -> Ints:
        heap, parents, found = buffers = pool.borrow()
        told = []
        for v in range(n)[roots]:
            run.check()
            count = search(graph, lengths, v, never if is_landmark[v] else is_landmark, heap, parents, found)
            if not (count == n if is_landmark[v] else is_landmark[found[count - 1]]):
                raise InputError("The paths pass the largest double (1.8e308). Divide the lengths by a constant.")
            if not is_landmark[v]:
                count -= 1
                landmarks[v], first_hops[v] = found[count], parents[found[count]]
            counts[v] = count - 1
            told.append(np.stack([found[1:count], parents[found[1:count]]]))
        pool.give_back(buffers)
        return np.concatenate(told, axis=1)

    holders, via = np.concatenate(run.map_slices(work, n, _SEARCHES_A_TASK), axis=1)
    # A column for each destination becomes a row for each holder.
    rows = run.call(_by_rows, via, holders, np.concatenate([[0], counts.cumsum()]))
    return LandmarkTables(*Graph.of_matrix(rows), rows.data, landmarks, first_hops)


def _by_rows(values: Ints, rows: Ints, offsets: Longs) -> Any:
    from scipy import sparse

    return sparse.csc_array((values, rows, offsets), shape=(len(offsets) - 1,) * 2).tocsr()


def checked_tables(arrays: Mapping[str, Any], graph: Graph) -> LandmarkTables:
    """Tables that compiled code can follow without leaving its arrays or the edges. Raises `ValueError` otherwise."""

    def require(holds: Any, rule: str) -> None:
        if not holds:
            raise ValueError(rule)

    require(set(arrays) == set(LandmarkTables._fields), f"the arrays must be {', '.join(LandmarkTables._fields)}")
    n, tables = len(graph.degrees), LandmarkTables(**arrays)
    offsets, entries = tables.offsets, tables.destinations.size
    require(offsets.dtype == np.int64 and offsets.shape == (n + 1,), f"offsets must be {n + 1} 64-bit integers")
    require(offsets[0] == 0 and offsets[-1] == entries, "offsets must run from 0 to the number of entries")
    require((offsets[:-1] <= offsets[1:]).all(), "offsets must not fall")
    for name, size in {"destinations": entries, "via": entries, "landmarks": n, "first_hops": n}.items():
        labels = arrays[name]
        require(labels.dtype == np.int32 and labels.shape == (size,), f"{name} must be {size} 32-bit integers")
        require(((labels >= 0) & (labels < n)).all(), f"{name} must be labels")
    holders, others = Graph(offsets, tables.destinations).owners(), tables.landmarks != np.arange(n)
    require(((np.diff(tables.destinations) > 0) | (np.diff(holders) > 0)).all(), "each table must be sorted")
    tails, heads = np.r_[holders, tables.landmarks[others]], np.r_[tables.via, tables.first_hops[others]]
    require(not len(tails) or graph.to_scipy()[tails, heads].all(), "every hop must run along an edge")
    return tables
