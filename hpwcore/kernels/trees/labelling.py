"""Numbers a tree's nodes and leaves depth first, visiting each node's chosen child first."""

from collections.abc import Callable
from typing import NamedTuple, NoReturn

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore._util.schedule import Schedule
from hpwcore.kernels.compiler.jit import kernel


class Labelling(NamedTuple):
    """The arrays of a `Hierarchy`."""

    source: Ints
    first: Ints
    last: Ints
    after: Ints
    order: Ints
    up: Ints
    light_depth: Ints


def label(
    order: Ints,
    start: Ints,
    stop: Ints,
    after: Ints,
    chosen: Ints,
    schedule: Schedule,
    run: Run,
    refuse: Callable[[int], NoReturn],
) -> Labelling:
    """Renumber a tree's nodes and label its leaves. `refuse` is called with any node that chose a non-child."""
    nodes, n = len(after), len(order)
    new = Labelling(*(np.empty(length, np.int32) for length in (nodes, nodes, nodes, nodes, n, n, n)))
    moved = np.empty(nodes, np.int32)
    moved[0], new.first[0], new.up[0], new.light_depth[0] = 0, 0, -1, 0

    def work(part: Ints) -> None:
        if (node := _renumber(part, order, start, stop, after, chosen, moved, new)) >= 0:
            refuse(node)

    schedule.parents_first(work, run)
    return new


@kernel
def _renumber(
    nodes: Ints, order: Ints, start: Ints, stop: Ints, after: Ints, chosen: Ints, moved: Ints, new: Labelling
) -> int:
    """Number the children of nodes that have their new numbers. Returns a node that chose a non-child, or -1."""
    for node in nodes:
        place, heir = moved[node], chosen[node]
        label = new.first[place]
        new.source[place] = node
        new.last[place] = label + stop[node] - start[node] - 1
        new.after[place] = place + after[node] - node
        if after[node] == node + 1:
            new.order[label] = order[start[node]]
            continue
        child = node + 1
        while child < heir and child < after[node]:
            child = after[child]
        if child != heir or child == after[node]:
            return int(node)
        moved[heir], new.first[place + 1] = place + 1, label
        next_place, next_label = place + 1 + after[heir] - heir, label + stop[heir] - start[heir]
        child = node + 1
        while child < after[node]:
            if child != heir:
                moved[child], new.first[next_place] = next_place, next_label
                new.up[next_label], new.light_depth[next_label] = label, new.light_depth[label] + 1
                next_place += after[child] - child
                next_label += stop[child] - start[child]
            child = after[child]
    return -1
