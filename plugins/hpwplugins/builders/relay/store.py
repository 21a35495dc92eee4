"""Every vertex's accepted entries and links, as lists that grow.

Kernels cannot allocate, so each worker cuts its blocks from a slab that Python hands it, and reuses the blocks that
it has outgrown. A list is known by its address, since any slab may hold it. A vertex's `head` has the address and the
length of its two lists. Only the task that works on a node touches the lists of that node's vertices.
"""

import numpy as np

from hpwcore import Longs
from hpwcore.kernels import CHECKED, COUNTED, Pointer, count_at_most, inline, outline, pointer, pointer_at, select, wide

# The places in a head: where each list's address stands. Its length follows.
TABLE, LINKS, HEAD_WIDTH = 0, 2, 4

# The words of an entry. The far nodes, or targets, by which a table is sorted, stand apart, so that a search reads few
# cache lines: they run backward from the table's address, as the entries run forward.
SOURCE_END = 0
"""The last label of the near node."""
# The way is the place of a link, with the hops in its lowest bits.
_WAY, _LENGTH, ENTRY_WIDTH = 1, 2, 3
_HOP_BITS = 6
MOST_HOPS = (1 << _HOP_BITS) - 1
ENTRY_BYTES = 4 * (ENTRY_WIDTH + 1)

# The words of a link: the neighbour, and the two halves of its length.
LINK_WIDTH = 3

# The places in a worker's `supply`: the unused part of its slab, then the first outgrown block of each size.
FREE, END, _OUTGROWN = range(3)
SUPPLY_SIZE = _OUTGROWN + 2 * 64
_SMALLEST = 8
_LOW_HALF = 0xFFFFFFFF


@inline
def listed(heads: Longs, vertex: int, which: int) -> tuple[Pointer[int], int]:
    """A vertex's TABLE or LINKS, and how many it has."""
    head = pointer(heads, vertex * HEAD_WIDTH + which)
    begin, end = (-head[1], ENTRY_WIDTH * head[1]) if which == TABLE else (0, LINK_WIDTH * head[1])
    return pointer_at(head[0], np.int32, begin, end), head[1]


@inline
def target_at(table: Pointer[int], place: int) -> int:
    """The far node of an entry."""
    return wide(pointer(table, -1 - place)[0])


@inline
def place_in(table: Pointer[int], count: int, leaf: int) -> int:
    """The last entry whose target is not after a leaf in preorder, or 0. The table must not be empty."""
    place = 0
    while count > COUNTED:
        half = count >> 1
        place = select(target_at(table, place + half) <= leaf, place + half, place)
        count -= half
    return max(place + count_at_most(pointer(table, -place), count, leaf) - 1, 0)


@inline
def entry_at(table: Pointer[int], place: int) -> Pointer[int]:
    """The words of an entry."""
    entry: Pointer[int] = pointer(table, place * ENTRY_WIDTH)
    return entry


@inline
def _double_of(high: int, low: int) -> float:
    """The double whose bits are these two words."""
    return float(np.int64((wide(high) << 32) | (low & _LOW_HALF)).view(np.float64))


@inline
def _high_half_rounded_up(length: float) -> int:
    """A word that bounds a length from above. Unlike a float32, it covers every scale."""
    return (int(np.float64(length).view(np.int64)) + _LOW_HALF) >> 32


@inline
def entry_length(entry: Pointer[int]) -> float:
    """No route from the entry's owner to an item of its target is longer."""
    return _double_of(entry[_LENGTH], 0)


@inline
def entry_hops(entry: Pointer[int]) -> int:
    """Nor has any more hops."""
    return entry[_WAY] & MOST_HOPS


@inline
def entry_link(entry: Pointer[int]) -> int:
    """The place of the entry's `via` among its owner's links."""
    return (entry[_WAY] & _LOW_HALF) >> _HOP_BITS


@inline
def link_at(links: Pointer[int], place: int) -> tuple[int, float]:
    """A neighbour, and its distance."""
    link = pointer(links, place * LINK_WIDTH)
    return wide(link[0]), _double_of(link[2], link[1])


@inline
def find_link(heads: Longs, vertex: int, neighbour: int) -> int:
    """The place of a neighbour among a vertex's links, or -1."""
    links, place = listed(heads, vertex, LINKS)
    place -= 1
    while place >= 0 and links[place * LINK_WIDTH] != neighbour:
        place -= 1
    return place


@inline
def room_to_grow(heads: Longs, u: int, v: int) -> int:
    """Bytes that are enough for one more entry at u, and a link from u to v."""
    cells = listed(heads, u, TABLE)[1] + listed(heads, u, LINKS)[1] + listed(heads, v, LINKS)[1]
    return 2 * ENTRY_BYTES * (cells + 2 * _SMALLEST)


@inline
def add_link(heads: Longs, supply: Longs, u: int, v: int, length: float) -> int:
    """Join two vertices. Returns the link's place at u."""
    bits = np.float64(length).view(np.int64)
    for end in range(2):
        vertex, neighbour = (u, v) if end else (v, u)
        place = _lengthen(pointer(heads, vertex * HEAD_WIDTH + LINKS), pointer(supply, 0), LINKS)
        link = pointer(listed(heads, vertex, LINKS)[0], place * LINK_WIDTH)
        link[0], link[1], link[2] = neighbour, bits, bits >> 32
    return place


@inline
def add_entry(
    heads: Longs, supply: Longs, owner: int, target: int, source_end: int, link: int, length: float, hops: int
) -> None:
    """Insert an entry."""
    place = _lengthen(pointer(heads, owner * HEAD_WIDTH + TABLE), pointer(supply, 0), TABLE)
    table = listed(heads, owner, TABLE)[0]
    entry, key = pointer(table, place * ENTRY_WIDTH), pointer(table, -1 - place)
    while place and key[1] > target:
        earlier = pointer(entry, -ENTRY_WIDTH)
        key[0], entry[0], entry[1], entry[2] = key[1], earlier[0], earlier[1], earlier[2]
        entry, key, place = earlier, pointer(key, 1), place - 1
    key[0], entry[SOURCE_END] = target, source_end
    entry[_WAY], entry[_LENGTH] = (link << _HOP_BITS) | hops, _high_half_rounded_up(length)


@inline
def _lengthen(head: Pointer[int], supply: Pointer[int], which: int) -> int:
    """Add a place to a TABLE or to LINKS, and return it."""
    count = head[1]
    if count == 0 or _is_block_size(count):
        _move_to_larger_block(head, supply, wide(which))
    head[1] = count + 1
    return count


@inline
def _is_block_size(count: int) -> bool:
    """Blocks have 8, 12, 16, 24, 32, ... places: a power of two, or three times one."""
    lowest_bit = count & -count
    return _SMALLEST <= count <= 3 * lowest_bit


@inline
def _next_block_size(size: int) -> int:
    is_power_of_two = (size & (size - 1)) == 0
    return size + (size // 2 if is_power_of_two else size // 3)


@outline
def _move_to_larger_block(head: Pointer[int], supply: Pointer[int], which: int) -> None:
    # The outgrown blocks of one kind and size form a chain, each holding the address of the next.
    outgrown, size = pointer(supply, _OUTGROWN + (which == LINKS)), _SMALLEST
    while size <= head[1]:
        outgrown, size = pointer(outgrown, 2), _next_block_size(size)
    # A table has one word a place behind its address, for the targets.
    behind, width = (1, ENTRY_WIDTH) if which == TABLE else (0, LINK_WIDTH)
    block = outgrown[0]
    if block:
        outgrown[0] = pointer_at(block, np.int64, 0, 1)[0]
    else:
        block, supply[FREE] = supply[FREE] + 4 * behind * size, supply[FREE] + 4 * (width + behind) * size
        if CHECKED and supply[FREE] > supply[END]:
            raise IndexError("A block of relay's lists runs past the end of its slab.")
    if head[1]:
        begin, end = -behind * head[1], width * head[1]
        old = pointer_at(head[0], np.int32, begin, end)
        new = pointer_at(block, np.int32, -behind * size, width * size)
        for word in range(begin, end):
            new[word] = old[word]
        pointer_at(head[0], np.int64, 0, 1)[0], outgrown[-2] = outgrown[-2], head[0]
    head[0] = block
