"""The shape of a tree, with no geometry: checking it, and arranging it in preorder from a parent array."""

from collections.abc import Sized
from typing import Any

import numpy as np

from hpwcore._util.arrays import Ints, as_indices
from hpwcore._util.execution import Run
from hpwcore.errors import PluginError
from hpwcore.kernels.compiler.jit import kernel


def require_nested(order: Ints, start: Ints, stop: Ints, after: Ints, run: Run) -> None:
    """Refuse arrays, already known to be in range, that are not a tree in preorder."""
    seen = np.zeros(len(order), np.bool_)
    seen[order] = True
    if not seen.all():
        raise PluginError(f"order must hold every row once, and row {np.argmin(seen)} is missing.")
    if not len(after) or (start[0], stop[0], after[0]) != (0, len(order), len(after)):
        raise PluginError("Node 0 must be the root, which holds every row and every node.")
    faults = run.map_slices(lambda part: _misshapen(start, stop, after, part.start, part.stop), len(after), 1 << 18)
    if max(faults) >= 0:
        raise PluginError(
            f"Node {max(faults)} must be a leaf with one item, or be shared out in order among two or more "
            "children. Tree.from_parents and Tree.from_split arrange that for you."
        )


@kernel
def _misshapen(start: Ints, stop: Ints, after: Ints, begin: int, end: int) -> int:
    for node in range(begin, end):
        if not node < after[node] <= len(after):
            return node
        child, position, children = node + 1, start[node], 0
        while child < after[node]:
            if start[child] != position or not child < after[child] <= after[node]:
                return node
            child, position, children = after[child], stop[child], children + 1
        if children == 1 or stop[node] != (position if children else position + 1):
            return node
    return -1


def find_parents(after: Ints) -> Ints:
    """Each node's parent in a tree in preorder."""
    parents = np.full(len(after), -1, np.int32)
    _adopt(after, parents)
    return parents


@kernel
def _adopt(after: Ints, parents: Ints) -> None:
    for node in range(len(after)):
        child = node + 1
        while child < after[node]:
            parents[child] = node
            child = after[child]


def arrange(n: int, parents: Any, holders: Any) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """`order`, `start`, `stop` and `after` for `Tree.from_parents`, and the given node behind each new one."""
    parents = as_indices(parents, "parents", -1, len(parents) if isinstance(parents, Sized) else 0)
    holders = as_indices(np.arange(n) if holders is None else holders, "holders", 0, len(parents), n)
    roots = np.flatnonzero(parents < 0)
    if len(roots) != 1:
        raise PluginError(f"parents must hold -1 exactly once, for the root, not {len(roots)} times.")
    # Rows become nodes too, numbered after the given nodes. A node whose children are all rows is split in halves.
    parents = np.concatenate([parents, holders])
    children = np.argsort(parents, kind="stable").astype(np.int32)
    child_offsets = np.bincount(parents + 1, minlength=len(parents) + 1).cumsum(dtype=np.int32)
    sizes, visited = np.zeros((2, len(parents)), np.int32)
    sizes[-n:] = 1
    if _count_rows(int(roots[0]), parents, children, child_offsets, visited, sizes) < len(parents):
        raise PluginError("parents has a cycle: some nodes never reach the root.")
    order, (start, stop, source) = np.empty(n, np.int32), np.empty((3, 2 * n), np.int32)
    stack = np.empty((len(parents) + 64, 3), np.int32)
    count = _lay_out(int(roots[0]), parents, children, child_offsets, sizes, stack, order, start, stop, source)
    start, stop = start[:count].copy(), stop[:count].copy()
    return order, start, stop, np.searchsorted(start, stop).astype(np.int32), source[:count]


@kernel
def _count_rows(root: int, parents: Ints, children: Ints, offsets: Ints, queue: Ints, sizes: Ints) -> int:
    queue[0], reached, head = root, 1, 0
    while head < reached:
        for slot in range(offsets[queue[head]], offsets[queue[head] + 1]):
            queue[reached] = children[slot]
            reached += 1
        head += 1
    for head in range(reached - 1, 0, -1):
        sizes[parents[queue[head]]] += sizes[queue[head]]
    return reached


@kernel
def _lay_out(
    root: int,
    parents: Ints,
    children: Ints,
    offsets: Ints,
    sizes: Ints,
    stack: Ints,
    order: Ints,
    start: Ints,
    stop: Ints,
    source: Ints,
) -> int:
    """Depth first. A stack entry is a given node with a range of its children: all of them, or a half."""
    first_row = len(parents) - len(order)
    stack[0, 0], stack[0, 1], stack[0, 2] = root, offsets[root], offsets[root + 1]
    height, count, placed = 1, 0, 0
    while height:
        height -= 1
        node, low, high = stack[height, 0], stack[height, 1], stack[height, 2]
        while low < high and not sizes[children[low]]:
            low += 1
        if node >= first_row:
            start[count], stop[count], source[count] = placed, placed + 1, parents[node]
            order[placed] = node - first_row
            count, placed = count + 1, placed + 1
        elif high - low > 1 and children[low] >= first_row:
            start[count], stop[count], source[count] = placed, placed + high - low, node
            middle = (low + high + 1) // 2
            stack[height, 1], stack[height + 1, 0] = middle, node
            stack[height + 1, 1], stack[height + 1, 2] = low, middle
            count, height = count + 1, height + 2
        else:
            bottom = height
            for slot in range(high - 1, low - 1, -1):
                child = children[slot]
                if sizes[child]:
                    stack[height, 0], stack[height, 1], stack[height, 2] = (
                        child,
                        offsets[child],
                        offsets[child + 1],
                    )
                    height += 1
            if height - bottom > 1:
                start[count], stop[count], source[count] = placed, placed + sizes[node], node
                count += 1
    return count
