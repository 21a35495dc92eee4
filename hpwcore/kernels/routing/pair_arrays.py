"""The pairs behind a network's tables, as flat arrays.

A pair stands in two tables, once at each side's representative. It is counted at the lower label of the two, so the
pairs are the entries that lie above their owner, table by table.
"""

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.kernels.compiler.intrinsics import pointer, prefetch, select
from hpwcore.kernels.compiler.jit import inline, kernel, wide
from hpwcore.kernels.compiler.views import View, distance, larger
from hpwcore.kernels.routing.lengths import search
from hpwcore.records.tables import Tables

UP, BLOCKS, BEGIN, END, SHIFT = range(5)
"""The columns of an index: a label's `up`; a bit for each block of labels that its pairs reach into; the slots of
those pairs; and by how much such a slot exceeds the number of its pair."""
_BITS = 63


@inline
def _block(label: int, n: int) -> int:
    return int(label * (_BITS / n))


@kernel
def list_sides(tables: Tables, unmatched: Longs, first: Ints, sizes: Ints) -> None:
    """Fill in the (m, 2) first labels and sizes of the sides. `unmatched` starts as a copy of the offsets."""
    offsets, entries, _ = tables
    pair = 0
    for v in range(len(offsets) - 1):
        # Lower labels have matched the first entries of this table, and v is the next in each higher neighbour's.
        for slot in range(unmatched[v], offsets[v + 1]):
            w = entries[slot, 0]
            first[pair, 0], sizes[pair, 0] = v, entries[unmatched[w], 1] - v + 1
            first[pair, 1], sizes[pair, 1] = w, entries[slot, 1] - w + 1
            unmatched[w] += 1
            pair += 1


@kernel
def measure_reaches(space: View, starts: Longs, begin: int, end: int, reaches: Floats) -> None:
    """For each label v of `begin:end`, let `reaches[starts[v] + k]` be its largest distance to the next k labels."""
    for v in range(begin, end):
        reach = 0.0
        for k in range(starts[v + 1] - starts[v]):
            reaches[starts[v] + k] = reach = larger(reach, distance(space, v, v + k))


@kernel
def make_index(tables: Tables, index: Longs) -> None:
    """Put what a look-up needs of each label side by side."""
    offsets, entries, up = tables
    n_pairs = 0
    for v in range(len(up)):
        begin, end = search(pointer(entries, 0), offsets[v], offsets[v + 1], v), offsets[v + 1]
        # A representative's label is the lowest of its cluster, so every climb ends at label 0.
        index[v, UP], index[v, BLOCKS] = up[v] if 0 <= up[v] < v else 0, 0
        for slot in range(begin, end):
            for block in range(_block(wide(entries[slot, 0]), len(up)), _block(wide(entries[slot, 1]), len(up)) + 1):
                index[v, BLOCKS] |= 1 << block
        # A search reads one entry even of an empty range, so that must not start past the last.
        index[v, BEGIN], index[v, END] = (begin, end) if begin < end else (0, 0)
        index[v, SHIFT] = begin - n_pairs
        n_pairs += end - begin


@kernel
def find_pairs_of(
    entries: Ints, index: Longs, labels: Ints, rows_a: Ints, rows_b: Ints, batch: Longs, pairs: Longs
) -> None:
    """The pair that covers each two rows, or -1: climb from the lower label until a table holds the higher.

    The queries in a `batch`, five rows of scratch space, advance in step, so that their cache misses overlap.
    """
    width, listed = batch.shape[1], pointer(entries, 0)
    place, vertex, target = pointer(batch, 0), pointer(batch, width), pointer(batch, 2 * width)
    slot, span = pointer(batch, 3 * width), pointer(batch, 4 * width)
    waiting = live = 0
    while waiting < len(pairs) or live:
        while live < width and waiting < len(pairs):
            a, b = wide(labels[rows_a[waiting]]), wide(labels[rows_b[waiting]])
            place[live], vertex[live], target[live], pairs[waiting] = waiting, min(a, b), max(a, b), -1
            prefetch(pointer(index, min(a, b) * (SHIFT + 1)))
            live, waiting = live + (a != b), waiting + 1
        widest = 0
        for k in range(live):
            # Most tables on the way up reach only near labels, and need no search.
            v, block = vertex[k], 1 << _block(target[k], len(labels))
            while v > 0 and not index[v, BLOCKS] & block:
                v = index[v, UP]
            vertex[k], slot[k], span[k] = v, index[v, BEGIN], index[v, END] - index[v, BEGIN]
            widest = max(widest, span[k])
        while widest > 1:
            for k in range(live):
                half = span[k] >> 1
                slot[k] += select(listed[2 * (slot[k] + half)] <= target[k], half, 0)
                span[k] -= half
            widest -= widest >> 1
        kept = 0
        for k in range(live):
            v, holds = vertex[k], (span[k] > 0) & (listed[2 * slot[k]] <= target[k])
            holds &= target[k] <= listed[2 * slot[k] + 1]
            pairs[place[k]] = select(holds, slot[k] - index[v, SHIFT], -1)
            place[kept], vertex[kept], target[kept] = place[k], index[v, UP], target[k]
            kept += (not holds) & (v > 0)
        live = kept
