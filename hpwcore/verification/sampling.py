"""The routes of a sampled verification: uniform ones, which are nearly all far apart and easy, and harder ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpwcore._util.arrays import Ints, Longs
from hpwcore._util.execution import Run
from hpwcore.model.overlay import Overlay
from hpwcore.records.tables import ViaTables
from hpwcore.verification.neighbours import nearest_neighbours

_NEIGHBOURS = 8
# Past this many dimensions, a search for neighbours is hardly faster than trying every point.
_SEARCHABLE = 8
_SUSPECTS = 8
_ENTRIES_A_BATCH = 1 << 21
# A far distance in a large graph takes a search of all of it, so such routes share a few ends.
_LARGE_GRAPH, _ANCHORS = 50_000, 64


def anchors_of(overlay: Overlay, random: np.random.Generator) -> Ints | None:
    """In a large graph, the few labels at which every far route starts or ends; else None."""
    if len(overlay) <= _LARGE_GRAPH or overlay.require_space("Verifying").links is None:
        return None
    return random.integers(len(overlay), size=_ANCHORS, dtype=np.int32)


def uniform_pairs(overlay: Overlay, count: int, anchors: Ints | None, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Sources and targets that are each as likely as any other."""
    ends = random.integers(len(overlay), size=(2, count), dtype=np.int32)
    if anchors is not None:
        ends[np.arange(count) % 2, np.arange(count)] = random.choice(anchors, count)
    return ends[0], ends[1]


def hard_pairs(overlay: Overlay, count: int, anchors: Ints | None, random: np.random.Generator) -> tuple[Ints, Ints]:
    """`count` pairs of near neighbours and as many from the tables' own pairs, each in both directions."""
    n, tables = len(overlay), overlay.tables
    sources = random.integers(n, size=count)
    near = (
        _along_links(overlay, sources, random)
        if overlay.on_links or anchors is not None
        else _nearest(overlay, sources, random)
    )
    if anchors is not None or not len(tables.entries):
        return _both_ways(sources, near)
    # An edge's ends are the two representatives; the worst routes start and end elsewhere in their clusters.
    slots = random.integers(len(tables.entries), size=count)
    owners, (first, last) = np.searchsorted(tables.offsets, slots, side="right") - 1, tables.entries[slots].T
    far = random.integers(first, last + 1)
    own = np.minimum(owners + random.integers(0, last - first + 1), n - 1)
    return _both_ways(np.concatenate([sources, own]), np.concatenate([near, far]))


def nearest_pairs(overlay: Overlay, run: Run) -> tuple[Ints, Ints]:
    """Every label with its nearest neighbour, in both directions. One missing edge spoils just such a route."""
    nearest = overlay.labels[nearest_neighbours(overlay.require_space("Verifying"), run)[overlay.order]]
    labels = np.arange(len(overlay))
    once = (labels <= nearest) | (nearest[nearest] != labels)
    return _both_ways(labels[once], nearest[once])


def table_pairs(overlay: Overlay, anchors: Ints | None, run: Run) -> Iterator[tuple[Ints, Ints]]:
    """Batches of routes that a flaw in one table would spoil, which a sample would miss.

    Via tables get a route through each entry and each `up`. In others a checksum finds the vertices at which the
    tables look wrong, and a few of those are routed from and to all.
    """
    from hpwcore.kernels.checks.suspects import find_suspects

    tables, everyone = overlay.tables, np.arange(len(overlay), dtype=np.int32)
    if isinstance(tables, ViaTables):
        if anchors is not None:
            yield from ((everyone, np.full_like(everyone, anchor)) for anchor in anchors[:2])
            return
        owners = tables.owners()
        for begin in range(0, len(owners), _ENTRIES_A_BATCH):
            part = slice(begin, begin + _ENTRIES_A_BATCH)
            yield owners[part], tables.entries[part, 1].copy()
        yield _both_ways(everyone, np.zeros_like(everyone))
    elif len(suspects := find_suspects(tables, run)):
        chosen = suspects[:: max(1, -(-len(suspects) // _SUSPECTS))]
        yield _both_ways(*(side.ravel() for side in np.meshgrid(chosen, everyone)))


def _both_ways(there: Any, back: Any) -> tuple[Ints, Ints]:
    return np.concatenate([there, back], dtype=np.int32), np.concatenate([back, there], dtype=np.int32)


def _along_links(overlay: Overlay, sources: Longs, random: np.random.Generator) -> Ints:
    """Where a few random steps along the input's links lead from each source."""
    links, rows = overlay.require_space("Verifying").links, overlay.order[sources]
    steps = random.integers(1, _NEIGHBOURS + 1, size=len(rows))
    for step in range(_NEIGHBOURS if links.nnz else 0):
        rows = np.where(step < steps, links.indices[random.integers(links.indptr[rows], links.indptr[rows + 1])], rows)
    return overlay.labels[rows]


def _nearest(overlay: Overlay, sources: Longs, random: np.random.Generator) -> Ints:
    """One of each source's nearest neighbours; without coordinates, a leaf that is close to it in the tree."""
    n, points = len(overlay), overlay.require_space("Verifying").coordinates
    rank = random.integers(1, _NEIGHBOURS + 1, size=len(sources))
    nearby: Ints = np.minimum(sources + rank, n - 1).astype(np.int32)
    if points is None or points.shape[1] > _SEARCHABLE:
        return nearby
    from scipy.spatial import KDTree

    # The maximum norm squares nothing, so the search neither overflows nor sees tiny distances as ties.
    # Copies would make it quadratic, and they are neighbours in the tree in any case.
    points = points[overlay.order]
    distinct = np.flatnonzero(np.r_[True, (points[1:] != points[:-1]).any(axis=1)])
    tree = KDTree(points[distinct], balanced_tree=False)
    found = tree.query(points[sources], k=_NEIGHBOURS + 1, p=np.inf)[1][np.arange(len(sources)), rank]
    real = found < len(distinct)
    nearby[real] = distinct[found[real]]
    return nearby
