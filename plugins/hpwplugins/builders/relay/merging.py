"""From accepted entries to finished tables: neighbouring intervals with one `via` merge, and those for `up` go."""

import numpy as np

from hpwcore import Ints, Longs, Run, ViaTables, require_memory
from hpwcore.kernels import inline, kernel, pointer, prefetch, wide
from hpwplugins.builders.relay.problem import FIRST, LAST, Problem, node
from hpwplugins.builders.relay.store import LINKS, TABLE, entry_at, entry_link, link_at, listed, target_at
from hpwplugins.builders.relay.workers import REMEDY, Workers

_VERTICES_A_TASK = 1 << 13
# The lists of a vertex this far ahead are fetched into the cache, as the processor cannot foresee where they lie.
_AHEAD, _WORDS_A_LINE = 4, 16


def finish_tables(problem: Problem, workers: Workers, run: Run) -> ViaTables:
    """The tables. They send every label where the accepted entries do, which are used up."""
    n = len(problem.up)
    offsets = np.zeros(n + 1, np.int64)
    # A task holds `workers` itself: after Ctrl-C it may outlive this call, and the slabs must not be freed under it.
    run.map_slices(lambda rows: _merge(problem, workers.heads, rows.start, rows.stop, offsets[1:]), n, _VERTICES_A_TASK)
    np.cumsum(offsets, out=offsets)
    require_memory(12 * int(offsets[-1]), "The tables", REMEDY)
    entries, via = np.empty((offsets[-1], 2), np.int32), np.empty(offsets[-1], np.int32)
    run.map_slices(lambda rows: _copy(workers.heads, rows.start, rows.stop, offsets, entries, via), n, _VERTICES_A_TASK)
    return ViaTables(offsets, entries, via, problem.up)


@inline
def _fetch_lists(heads: Longs, vertex: int) -> None:
    prefetch(listed(heads, vertex, LINKS)[0])
    for line in range(-1, 5):
        prefetch(pointer(listed(heads, vertex, TABLE)[0], line * _WORDS_A_LINE))


@kernel
def _merge(problem: Problem, heads: Longs, begin: int, end: int, counts: Longs) -> None:
    """Overwrite the start of each table with its finished entries, of three words each."""
    for vertex in range(begin, end):
        _fetch_lists(heads, min(vertex + _AHEAD, end - 1))
        (table, count), links = listed(heads, vertex, TABLE), listed(heads, vertex, LINKS)[0]
        kept, open_via, next_label = 0, -1, -1
        for place in range(count):
            entry, target = entry_at(table, place), node(problem, target_at(table, place))
            first, last = wide(target[FIRST]), wide(target[LAST])
            via = link_at(links, entry_link(entry))[0]
            if via == problem.up[vertex]:
                continue
            if via != open_via or first != next_label:
                table[3 * kept], table[3 * kept + 2] = first, via
                kept += 1
            # No message asks a vertex for its own label, so an interval may run across that.
            table[3 * kept - 2], open_via, next_label = last, via, last + 1 + (last + 1 == vertex)
        counts[vertex] = kept


@kernel
def _copy(heads: Longs, begin: int, end: int, offsets: Longs, entries: Ints, via: Ints) -> None:
    for vertex in range(begin, end):
        _fetch_lists(heads, min(vertex + _AHEAD, end - 1))
        entry = listed(heads, vertex, TABLE)[0]
        for place in range(offsets[vertex], offsets[vertex + 1]):
            entries[place, 0], entries[place, 1], via[place] = entry[0], entry[1], entry[2]
            entry = pointer(entry, 3)
