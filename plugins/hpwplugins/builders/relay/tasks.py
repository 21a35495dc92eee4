"""Cuts a build into tasks, and puts them in waves. The tasks of a wave share no item, and wait only for earlier waves.

Most tasks are whole subtrees, or one large node. The largest nodes would leave all workers but one idle, so with
`FlatGaps` they are cut further. Where a block of one child faces a block of the other, their pairs are a task.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpwcore import Hierarchy, Ints
from hpwplugins.builders.relay.gaps import FlatGaps, Gaps, corners
from hpwplugins.builders.relay.problem import AFTER, DESCENT_HOPS, FIRST, LAST, Problem

LARGE = 1 << 13
"""A node is cut into parts if both of its children have more items than this."""
# A block has at most this share of the node's items. With smaller blocks, more is left for the last part.
_BLOCK_SHARE = 1 / 6
# Two nodes face each other if their gap is less than this share of the shorter climb.
_FACING = 0.1

Couple = tuple[int, int]


class Task(NamedTuple):
    """The pairs between the children of each of `parents`, or a part of those of one parent.

    Attributes:
        couples: For a part, the nodes between which it makes entries, in both directions.
        blocks: For a part that keeps to two blocks, those. The part without blocks comes last, and finishes the parent.
    """

    parents: Ints
    couples: list[Couple] | None = None
    blocks: Couple | None = None


def nodes_between(begin: int, end: int) -> Task:
    """A task of whole subtrees: their nodes, children first."""
    return Task(np.arange(end - 1, begin - 1, -1, dtype=np.int32))


def waves(hierarchy: Hierarchy, problem: Problem, gaps: Gaps) -> Iterator[list[Task]]:
    """All the work of a build, the small subtrees first."""
    yield [nodes_between(*nodes) for nodes in hierarchy.schedule.ranges]
    for numbers in _top_by_height(hierarchy):
        parts = [_parts_of(problem, gaps, number) for number in numbers]
        yield [part for *in_blocks, _ in parts for part in in_blocks]
        yield [last for *_, last in parts]


def _top_by_height(hierarchy: Hierarchy) -> list[list[int]]:
    levels: list[list[int]] = []
    finished: list[tuple[int, int]] = []
    for number in hierarchy.schedule.top[::-1].tolist():
        height = 0
        while finished and finished[-1][0] < hierarchy.after[number]:
            height = max(height, finished.pop()[1] + 1)
        finished.append((number, height))
        if height == len(levels):
            levels.append([])
        levels[height].append(number)
    # The largest go first, so that the workers finish a wave together.
    return [sorted(level, key=lambda number: number - hierarchy.after[number]) for level in levels]


def _parts_of(problem: Problem, gaps: Gaps, number: int) -> list[Task]:
    whole = nodes_between(number, number + 1)
    if not (isinstance(gaps, FlatGaps) and problem.fanout == 2):
        return [whole]
    heavy, light = _children(problem, number)
    if min(_size(problem, heavy), _size(problem, light)) <= LARGE:
        return [whole]
    # No part opens the node, which would forget what a forecast has left here.
    problem.nodes[number, DESCENT_HOPS] = 0
    facing, rest = _couples(problem, gaps, heavy, light)
    parts, taken = [], set[int]()
    # A block may face several, but only one task can have it: the one whose blocks are closest, centre to centre.
    for couple in sorted(facing, key=lambda couple: math.dist(*((corners(gaps, side) / 2).sum(0) for side in couple))):
        if taken.isdisjoint(couple):
            taken.update(couple)
            parts.append(Task(whole.parents, [couple], couple))
        else:
            rest.append(couple)
    return [*parts, Task(whole.parents, rest)]


def _couples(problem: Problem, gaps: FlatGaps, one: int, other: int) -> tuple[list[Couple], list[Couple]]:
    """Cut two nodes into couples that hold each pair of their items once: blocks that face each other, and the rest."""
    facing, rest, stack = [], [], [(one, other)]
    block = _BLOCK_SHARE * (_size(problem, one) + _size(problem, other))
    while stack:
        a, b = stack.pop()
        (low_a, high_a), (low_b, high_b) = corners(gaps, a), corners(gaps, b)
        if not np.maximum(low_a - high_b, low_b - high_a).max() < _FACING * min(problem.climb[a], problem.climb[b]):
            rest.append((a, b))
        elif _size(problem, a) > max(_size(problem, b), block):
            stack += [(child, b) for child in _children(problem, a)]
        elif _size(problem, b) > block:
            stack += [(a, child) for child in _children(problem, b)]
        else:
            facing.append((a, b))
    return facing, rest


def _children(problem: Problem, number: int) -> Couple:
    return number + 1, int(problem.nodes[number + 1, AFTER])


def _size(problem: Problem, number: int) -> int:
    return int(problem.nodes[number, LAST] - problem.nodes[number, FIRST]) + 1
