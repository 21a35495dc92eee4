"""The nodes as the kernels see them, and the bounds to meet."""

from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Hierarchy, Ints, Run
from hpwcore.kernels import Pointer, View, distance, inline, kernel, larger, pointer, wide
from hpwplugins.builders.relay.tuning import Tuning

# The places in a node's record.
FIRST, LAST, AFTER = range(3)
CLIMB_HOPS = 3
"""The most hops from an item of the node to its representative."""
DESCENT_HOPS = 4
"""The most hops from the representative to an item. A lower bound until the node is accepted."""
AIM = 5
"""The label by which directions toward the node are judged."""
INNER_LINKS = 6
"""Set when the node is accepted: how many links its representative has then. They all end inside the node."""
_WIDTH = 7


class Problem(NamedTuple):
    """A hierarchy, a goal, and the numbers for the rules of thumb.

    Attributes:
        nodes: A record for each node.
        climb: For each node, the longest climb from one of its items to its representative.
        step: For each label, the length of its link `up`.
        leaf: For each label, the node that holds just it.
        fanout: The most children that a node has.
    """

    nodes: Ints
    climb: Floats
    up: Ints
    step: Floats
    leaf: Ints
    fanout: int
    stretch: float
    max_hops: int
    tuning: Tuning


class Scope(NamedTuple):
    """The labels whose lists a task may touch: those of two nodes. Mostly both are the node that is being accepted."""

    first: int
    last: int
    other_first: int
    other_last: int


class Pair(NamedTuple):
    """Messages from node `a` to node `b`, which may take `hop_cap` hops once they have reached a's representative.

    `direct` is the distance between the two representatives. Both nodes lie in the scope.
    """

    a: int
    b: int
    gap: float
    direct: float
    hop_cap: int
    scope: Scope


def describe_problem(hierarchy: Hierarchy, stretch: float, max_hops: int, tuning: Tuning, run: Run) -> Problem:
    """The problem, with each node's representative as its aim."""
    count, n, view = len(hierarchy), len(hierarchy.order), hierarchy.view(run)
    nodes, leaf, fanouts = np.empty((count, _WIDTH), np.int32), np.empty(n, np.int32), []
    problem = Problem(nodes, np.empty(count), hierarchy.up, np.zeros(n), leaf, 0, float(stretch), int(max_hops), tuning)

    def describe(numbers: Ints) -> None:
        fanouts.append(_describe(view, numbers, hierarchy.first, hierarchy.last, hierarchy.after, problem))

    hierarchy.schedule.children_first(describe, run)
    return problem._replace(fanout=max(fanouts))


@inline
def node(problem: Problem, number: int) -> Pointer[int]:
    """A node's record."""
    found: Pointer[int] = pointer(problem.nodes, number * _WIDTH)
    return found


@inline
def scope_of(one: Pointer[int], other: Pointer[int]) -> Scope:
    """The scope of two nodes, given their records."""
    return Scope(wide(one[FIRST]), wide(one[LAST]), wide(other[FIRST]), wide(other[LAST]))


@inline
def holds(scope: Scope, label: int) -> bool:
    """Whether a label lies in a scope."""
    return scope.first <= label <= scope.last or scope.other_first <= label <= scope.other_last


@inline
def is_leaf(problem: Problem, number: int) -> bool:
    """Whether a node has one item."""
    return node(problem, number)[AFTER] == number + 1


@inline
def climb_of(problem: Problem, number: int) -> float:
    """The longest climb in a node."""
    return float(pointer(problem.climb, 0)[number])


@kernel
def _describe(space: View, numbers: Ints, first: Ints, last: Ints, after: Ints, problem: Problem) -> int:
    """Fill in nodes whose children are filled in, and return their fanout."""
    fanout = 1
    for k in range(len(numbers)):
        parent = wide(numbers[k])
        climb, hops, child, children = 0.0, 0, parent + 1, 0
        while child < after[parent]:
            step = 0.0
            if children:
                problem.step[first[child]] = step = distance(space, wide(first[child]), wide(first[parent]))
            climb = larger(climb, problem.climb[child] + step)
            hops = max(hops, node(problem, child)[CLIMB_HOPS] + (children > 0))
            child, children = wide(after[child]), children + 1
        if not children:
            problem.leaf[first[parent]] = parent
        own, problem.climb[parent], fanout = node(problem, parent), climb, max(fanout, children)
        own[FIRST], own[LAST], own[AFTER], own[AIM] = first[parent], last[parent], after[parent], first[parent]
        own[CLIMB_HOPS], own[DESCENT_HOPS] = hops, min(children, 1)
    return fanout
