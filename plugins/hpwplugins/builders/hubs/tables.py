"""From the walk's rows to finished tables: hubs learn whom to serve directly, and the commonest hop becomes `up`."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hpwcore import Ints, Longs, Run, ViaTables
from hpwcore.kernels import EdgeCounter, inline, kernel, wide
from hpwplugins.builders.hubs.limits import REMEDY, require_entries
from hpwplugins.builders.hubs.workers import Piece

_VERTICES_A_TASK = 1 << 13


class _Draft(NamedTuple):
    """Each vertex's `rows` of `(last label, next hop)`, and the sorted `members` to which it must send directly."""

    row_offsets: Longs
    rows: Ints
    member_offsets: Longs
    members: Ints


def complete_tables(n: int, run: Run) -> ViaTables:
    """The tables in which every vertex sends straight to every other."""
    EdgeCounter(run, n, REMEDY).add(n * (n - 1) // 2)
    require_entries(n * (n - 1))
    others = np.arange(n - 1, dtype=np.int32)
    via = (others + (others >= np.arange(n)[:, np.newaxis])).ravel()
    offsets = np.arange(n + 1, dtype=np.int64) * (n - 1)
    return ViaTables(offsets, np.column_stack([via, via]), via, np.full(n, -1, np.int32))


def finish_tables(pieces: list[Piece], counts: Longs, rank: Ints, run: Run) -> ViaTables:
    """The tables, from what `walk_all` returned. The pieces are used up."""
    n, draft = len(rank), run.call(_gather, pieces, counts)
    offsets, up = np.zeros(n + 1, np.int64), np.full(n, -1, np.int32)
    tables = ViaTables(offsets, np.empty((0, 2), np.int32), np.empty(0, np.int32), up)

    def measure(vertices: slice) -> None:
        _choose_up(draft, vertices.start, vertices.stop, rank, np.zeros(n, np.int32), up)
        _write(draft, vertices.start, vertices.stop, tables, False)

    run.map_slices(measure, n, _VERTICES_A_TASK)
    np.cumsum(offsets, out=offsets)
    require_entries(int(offsets[-1]))
    tables = ViaTables(offsets, np.empty((offsets[-1], 2), np.int32), np.empty(offsets[-1], np.int32), up)
    run.map_slices(lambda vertices: _write(draft, vertices.start, vertices.stop, tables, True), n, _VERTICES_A_TASK)
    return tables


def _gather(pieces: list[Piece], counts: Longs) -> _Draft:
    n, offsets = counts.shape[1], np.pad(counts, ((0, 0), (1, 0))).cumsum(axis=1)
    rows, joined = (np.concatenate(columns) for columns in zip(*pieces, strict=True))
    pieces.clear()
    members = sparse.csr_array((np.ones(len(joined), np.bool_), joined, offsets[1]), (n, n)).tocsc()
    return _Draft(offsets[0], rows, members.indptr.astype(np.int64), members.indices.astype(np.int32))


@kernel
def _choose_up(draft: _Draft, begin: int, end: int, rank: Ints, votes: Ints, up: Ints) -> None:
    """Only a higher hub may be `up`, so that following `up` never circles."""
    for vertex in range(begin, end):
        most = 0
        for place in range(draft.row_offsets[vertex], draft.row_offsets[vertex + 1]):
            via = draft.rows[place, 1]
            votes[via] += 1
            if votes[via] > most and rank[via] > rank[vertex]:
                up[vertex], most = via, wide(votes[via])
        for place in range(draft.row_offsets[vertex], draft.row_offsets[vertex + 1]):
            votes[draft.rows[place, 1]] = 0


@kernel
def _write(draft: _Draft, begin: int, end: int, tables: ViaTables, is_filling: bool) -> None:
    """Write the entries or, without `is_filling`, just their number after each vertex's place in the offsets."""
    for vertex in range(begin, end):
        member, place = draft.member_offsets[vertex], draft.row_offsets[vertex]
        slot, first, open_via = tables.offsets[vertex] if is_filling else 0, 0, -1
        while place < draft.row_offsets[vertex + 1]:
            last, via = wide(draft.rows[place, 0]), wide(draft.rows[place, 1])
            if member < draft.member_offsets[vertex + 1] and draft.members[member] <= last:
                direct = wide(draft.members[member])
                last, via, member = (direct, direct, member + 1) if direct == first else (direct - 1, via, member)
            place += last == draft.rows[place, 0]
            # No message asks a vertex for its own label, so an interval may run across that.
            if not first == last == vertex:
                if via != tables.up[vertex]:
                    slot += via != open_via
                    if is_filling:
                        _extend(tables, slot - 1, first, last, via, via != open_via)
                open_via = via
            first = last + 1
        if not is_filling:
            tables.offsets[vertex + 1] = slot


@inline
def _extend(tables: ViaTables, slot: int, first: int, last: int, via: int, is_new: bool) -> None:
    if is_new:
        tables.entries[slot, 0], tables.via[slot] = first, via
    tables.entries[slot, 1] = last
