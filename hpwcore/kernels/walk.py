"""The one traversal behind every builder: split two siblings until a test accepts the pieces.

A test is a named tuple with a `clusters` field, for which `accepts` is implemented. Of a refused pair, the
node whose record starts with the larger number is split, never a leaf. Two leaves are always accepted.
"""

from typing import Any, NamedTuple

from hpwcore.arrays import Ints, Longs
from hpwcore.kernels.clusters import record
from hpwcore.kernels.intrinsics import Pointer, pointer, select
from hpwcore.kernels.jit import generic, inline, kernel

BATCH = 128
"""Pairs tested in one go. They are independent and jump-free, so the processor overlaps them."""

# What to do with the pairs under a node.
EVERY = 0
"""Decompose them all."""
SPINE = 1
"""Decompose those that hold the node's representative, which settle the node, and put the rest out untested."""
SAMPLE = 2
"""Decompose those whose lower side holds one given leaf, drop the rest, and settle nothing."""

# Where a paused walk stands: the places in `Scratch.cursor`.
OPENED, SIBLING, HEIGHT, EMITTED = range(4)
_TESTS_A_CALL = 1 << 19


class Shape(NamedTuple):
    """The hierarchy's nodes, and the most children that one has."""

    first: Ints
    after: Ints
    fanout: int


class Scratch(NamedTuple):
    """One worker's buffers. `stack`, `batch` and `out` hold pairs of nodes, the lower first."""

    cursor: Longs
    stack: Ints
    batch: Ints
    spine: Ints
    out: Ints


@generic
def accepts(test: Any, a: int, b: int) -> bool:
    """Whether nodes a and b make a pair."""
    raise NotImplementedError


@generic
def settle(test: Any, node: int, far: int) -> None:
    """Learn of an accepted pair that joins `node`'s representative to its descendant `far`.

    All such pairs are reported before `node` is first tested.
    """


@inline
def batch_size(shape: Shape) -> int:
    """Pairs a batch: fewer on a very wide tree, where each may push many."""
    return max(1, min(BATCH, (1 << 16) // shape.fanout))


@inline
def _test_batch(
    test: Any, shape: Shape, scratch: Scratch, count: int, owner: int, height: int, emitted: int
) -> tuple[int, int, int]:
    """Put out or split each pair of the batch. Both outcomes are written, and only one is counted."""
    first: Pointer[int] = pointer(shape.first, 0)
    after: Pointer[int] = pointer(shape.after, 0)
    batch, stack, out = pointer(scratch.batch, 0), pointer(scratch.stack, 0), pointer(scratch.out, 0)
    spine, on_spine = pointer(scratch.spine, 0), 0
    for k in range(count):
        a, b = batch[2 * k] + 0, batch[2 * k + 1] + 0
        a_is_leaf, b_is_leaf = after[a] == a + 1, after[b] == b + 1
        accepted = accepts(test, a, b) | (a_is_leaf & b_is_leaf)
        out[2 * emitted], out[2 * emitted + 1], spine[on_spine] = a, b, b
        emitted += accepted
        on_spine += accepted & (first[a] == owner)
        split_a = b_is_leaf | ((record(test.clusters, a)[0] > record(test.clusters, b)[0]) & (not a_is_leaf))
        # An accepted pair may be two leaves, so it goes through the motions with the root.
        parent = select(accepted, 0, select(split_a, a, b))
        child = after[parent + 1]
        stack[2 * height], stack[2 * height + 1] = (
            select(split_a, parent + 1, a),
            select(split_a, b, parent + 1),
        )
        stack[2 * height + 2], stack[2 * height + 3] = select(split_a, child, a), select(split_a, b, child)
        height += 2 - 2 * accepted
        if shape.fanout > 2 and not accepted:
            while after[child] < after[parent]:
                child = after[child]
                stack[2 * height], stack[2 * height + 1] = (
                    select(split_a, child, a),
                    select(split_a, b, child),
                )
                height += 1
    return height, emitted, on_spine


@kernel
def advance(test: Any, shape: Shape, nodes: Ints, mode: int, leaf: int, scratch: Scratch) -> bool:
    """Work off the stack, then the pairs of children of each of `nodes`. Returns whether all is done.

    It pauses when a buffer could overflow, and now and then for Ctrl-C and the edge budget.
    """
    first, after, cursor = shape.first, shape.after, scratch.cursor
    stack, batch, out = pointer(scratch.stack, 0), pointer(scratch.batch, 0), pointer(scratch.out, 0)
    opened, sibling, height, emitted = cursor[OPENED], cursor[SIBLING], cursor[HEIGHT], cursor[EMITTED]
    node = nodes[opened - 1] + 0 if opened else -1
    size, tests, done = batch_size(shape), 0, False
    while tests < _TESTS_A_CALL and emitted + size <= len(scratch.out):
        if height + (size + 1) * shape.fanout > len(scratch.stack):
            break
        if height == 0:
            while (node < 0 or sibling == after[node] or after[sibling] == after[node]) and not done:
                done = opened == len(nodes)
                if not done:
                    node, sibling, opened = nodes[opened] + 0, nodes[opened] + 1, opened + 1
            if done:
                break
            other = after[sibling]
            while other < after[node] and (mode != SAMPLE or sibling <= leaf < after[sibling]):
                stack[2 * height], stack[2 * height + 1] = sibling, other
                height, other = height + 1, after[other]
            sibling = after[sibling]
        taken = min(height, size)
        height, count = height - taken, 0
        if mode == EVERY:
            for k in range(2 * taken):
                batch[k] = stack[2 * height + k]
            count = taken
        else:
            for k in range(height, height + taken):
                a, b = stack[2 * k], stack[2 * k + 1]
                if first[a] == first[node] if mode == SPINE else a <= leaf < after[a]:
                    batch[2 * count], batch[2 * count + 1] = a, b
                    count += 1
                elif mode == SPINE:
                    out[2 * emitted], out[2 * emitted + 1] = a, b
                    emitted += 1
        owner = first[node] if node >= 0 and mode != SAMPLE else -1
        height, emitted, on_spine = _test_batch(test, shape, scratch, count, owner, height, emitted)
        for k in range(on_spine):
            settle(test, node, scratch.spine[k] + 0)
        tests += taken
    cursor[OPENED], cursor[SIBLING], cursor[HEIGHT], cursor[EMITTED] = opened, sibling, height, emitted
    return done
