"""The one traversal behind every builder: split two siblings until a test accepts the pieces.

A test is a named tuple with a `clusters` field, for which `accepts` is implemented. Of a refused pair, the
node whose record starts with the larger number is split, never a leaf. Two leaves are always accepted.
"""

from typing import Any, NamedTuple

from hpwcore._util.arrays import Ints, Longs
from hpwcore.kernels.compiler.intrinsics import Pointer, lowest_bit, pointer, select
from hpwcore.kernels.compiler.jit import generic, inline, kernel, wide
from hpwcore.kernels.pairs.clusters import Clusters, record

BATCH = 56
"""Pairs tested in one go: whole vectors, and a bit for each in one integer."""

# What to do with the pairs under a node.
EVERY = 0
"""Decompose them all."""
SPINE = 1
"""Decompose those that hold the node's representative, which settle the node, and put the rest out untested."""
SAMPLE = 2
"""Decompose those whose lower side holds one given leaf, drop the rest, and settle nothing."""

# Where a paused walk stands: the places in `WalkBuffers.cursor`.
OPENED, SIBLING, HEIGHT, EMITTED = range(4)
_TESTS_A_CALL = 1 << 19


class Shape(NamedTuple):
    """The hierarchy's nodes, and the most children that one has."""

    first: Ints
    after: Ints
    fanout: int


class WalkBuffers(NamedTuple):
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
def screen(test: Any, pairs: Pointer[int], count: int) -> tuple[int, int]:
    """A quicker `accepts` for a batch: a bit for each pair that is accepted, and for each left to `accepts`.

    Up to BATCH, stale but valid pairs lie past `count`, and their bits are ignored.
    """
    return 0, -1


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
def _accepted(test: Any, batch: Pointer[int], count: int) -> int:
    """A bit for each pair of the batch that the test accepts."""
    accepted, undecided = screen(test, batch, count)
    undecided &= (1 << count) - 1
    while undecided:
        k, undecided = lowest_bit(undecided), undecided & (undecided - 1)
        accepted |= accepts(test, wide(batch[2 * k]), wide(batch[2 * k + 1])) << k
    return accepted & (1 << count) - 1


@inline
def _split_refused(
    clusters: Clusters, shape: Shape, batch: Pointer[int], refused: int, stack: Pointer[int], height: int
) -> tuple[int, int]:
    """Push the pieces of each refused pair. Returns the stack's height, and a bit for each pair of two leaves."""
    after, unsplit = pointer(shape.after, 0), 0
    while refused:
        k, refused = lowest_bit(refused), refused & (refused - 1)
        a, b = wide(batch[2 * k]), wide(batch[2 * k + 1])
        split_a = (after[b] == b + 1) | ((record(clusters, a)[0] > record(clusters, b)[0]) & (after[a] != a + 1))
        parent = select(split_a, a, b)
        if after[parent] == parent + 1:
            unsplit |= 1 << k
            continue
        # Each piece is the pair with one side replaced, which is written last so that no jump is needed.
        side, child = select(split_a, 0, 1), wide(after[parent + 1])
        top = pointer(stack, 2 * height)
        top[0], top[1], top[2], top[3] = a, b, a, b
        top[side], top[2 + side] = parent + 1, child
        height += 2
        while shape.fanout > 2 and after[child] < after[parent]:
            child, top = wide(after[child]), pointer(stack, 2 * height)
            top[0], top[1] = a, b
            top[side] = child
            height += 1
    return height, unsplit


@inline
def _put_out(
    test: Any, shape: Shape, buffers: WalkBuffers, accepted: int, node: int, settling: bool, emitted: int
) -> int:
    """Emit the accepted pairs, and report those that hold the representative of `node`."""
    batch, out, spine = pointer(buffers.batch, 0), pointer(buffers.out, 0), pointer(buffers.spine, 0)
    first, owner, on_spine = pointer(shape.first, 0), shape.first[node] if settling else -1, 0
    while accepted:
        k, accepted = lowest_bit(accepted), accepted & (accepted - 1)
        a, b = batch[2 * k], batch[2 * k + 1]
        out[2 * emitted], out[2 * emitted + 1], spine[on_spine] = a, b, b
        emitted, on_spine = emitted + 1, on_spine + (first[a] == owner)
    for k in range(on_spine):
        settle(test, node, wide(spine[k]))
    return emitted


@kernel
def advance(test: Any, shape: Shape, nodes: Ints, mode: int, leaf: int, buffers: WalkBuffers) -> bool:
    """Work off the stack, then the pairs of children of each of `nodes`. Returns whether all is done.

    It pauses when a buffer could overflow, and now and then for Ctrl-C and the edge budget.
    """
    first, after, cursor = shape.first, shape.after, buffers.cursor
    stack, batch, out = pointer(buffers.stack, 0), pointer(buffers.batch, 0), pointer(buffers.out, 0)
    opened, sibling, height, emitted = cursor[OPENED], cursor[SIBLING], cursor[HEIGHT], cursor[EMITTED]
    node = wide(nodes[opened - 1]) if opened else -1
    size, tests, done = batch_size(shape), 0, False
    while tests < _TESTS_A_CALL and emitted + size <= len(buffers.out):
        if height + (size + 1) * shape.fanout > len(buffers.stack):
            break
        if height == 0:
            while (node < 0 or sibling == after[node] or after[sibling] == after[node]) and not done:
                done = opened == len(nodes)
                if not done:
                    node, sibling, opened = wide(nodes[opened]), nodes[opened] + 1, opened + 1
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
        accepted = _accepted(test, batch, count)
        height, leaves = _split_refused(test.clusters, shape, batch, (1 << count) - 1 - accepted, stack, height)
        emitted = _put_out(test, shape, buffers, accepted | leaves, node, node >= 0 and mode != SAMPLE, emitted)
        tests += taken
    cursor[OPENED], cursor[SIBLING], cursor[HEIGHT], cursor[EMITTED] = opened, sibling, height, emitted
    return done
