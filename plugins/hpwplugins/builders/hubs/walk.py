"""Walks down the tree, and hands each node's plan to its children. A leaf's plan is its vertex's table.

A plan cuts all labels into intervals. Its rows are `(last label, kind, value)`, and each starts where the one
before it ends. Both nodes of a pair meet it on their way down, and make the same choice.
"""

from typing import NamedTuple

from hpwcore import Flags, Floats, Ints, Longs
from hpwcore.kernels import Pointer, inline, kernel, outline, pointer, wide
from hpwplugins.builders.hubs.choice import CROSS, SPLIT, choose
from hpwplugins.builders.hubs.routes import Notes, Problem, splits_first

# The kinds of rows. The node's items send to the hub `value`, which is linked to them all; or they send to the
# node's own hub, which sends to `value`; or the interval is the node `value`, and the children must decide.
_THROUGH, _ACROSS, _OPEN = range(3)
# The places in `HubBuffers.cursor`: where a paused task stands, and how much of each output is filled.
NODE, TOP, ROWS, JOINED = range(4)
# The places in `HubBuffers.tally`. The two nodes of a tested pair each count half of it, and their items share that.
EDGES, PAIRS = range(2)
_CHOICES_A_CALL = 1 << 13


class HubBuffers(NamedTuple):
    """One worker's buffers.

    Attributes:
        plans: The plans of the current node's ancestors. Each ends with a row `(its node, its start, 0)`.
        rows: The finished vertices' `(last label, next hop)`.
        joined: The hubs that must send straight to those vertices.
        seen: For each label, a mark of the last vertex that sent to it.
    """

    cursor: Longs
    tally: Floats
    plans: Ints
    rows: Ints
    joined: Ints
    seen: Longs
    notes: Notes


def start(buffers: HubBuffers, n: int) -> None:
    """Stand before the root, whose parent's plan leaves everything open."""
    buffers.plans[:2] = (n - 1, _OPEN, 0), (0, 0, 0)
    buffers.cursor[:], buffers.seen[:] = (0, 2, 0, 0), -1


@kernel
def advance(problem: Problem, begin: int, end: int, buffers: HubBuffers, counts: Longs, stop: Flags) -> bool:
    """Go on toward the leaves among the nodes from `begin` to `end`. Returns whether all is done.

    It pauses when a buffer could overflow, and now and then for Ctrl-C and the budget.
    `counts` gets the number of rows and of joined hubs for each vertex.
    """
    first, last, after = problem.ranking.first, problem.ranking.last, problem.ranking.after
    cursor, plans, n, choices = buffers.cursor, buffers.plans, len(buffers.seen), 0
    node, top = cursor[NODE], cursor[TOP]
    while node < end and choices < _CHOICES_A_CALL and not stop[0]:
        if after[node] <= begin:
            node = wide(after[node])
        elif after[plans[top - 1, 0]] <= node:
            top = wide(plans[top - 1, 1])
        elif top + n >= len(plans) or cursor[ROWS] + n > len(buffers.rows):
            break
        else:
            count, chosen = _refine(problem, buffers, node, top, stop)
            buffers.tally[PAIRS] += 0.5 * chosen / (last[node] - first[node] + 1)
            if first[node] == last[node]:
                _finish(problem, buffers, wide(first[node]), pointer(plans, 3 * top), count, counts)
            else:
                plans[top + count, 0], plans[top + count, 1] = node, top
                top += count + 1
            node, choices = node + 1, choices + chosen
    cursor[NODE], cursor[TOP] = node, top
    return bool(node >= end)


@inline
def _refine(problem: Problem, buffers: HubBuffers, a: int, top: int, stop: Flags) -> tuple[int, int]:
    """Write a's plan after its parent's. Returns the numbers of its rows and of the choices made."""
    ranking, plan = problem.ranking, pointer(buffers.plans, 3 * top)
    hub, last, after = pointer(ranking.hub, 0), pointer(ranking.last, 0), pointer(ranking.after, 0)
    parent, count, chosen = wide(plan[-3]), 0, 0
    for place in range(wide(plan[-2]), top - 1):
        row = pointer(buffers.plans, 3 * place)
        kind, b = wide(row[1]), wide(row[2])
        if kind != _OPEN:
            if kind == _ACROSS and hub[a] != hub[parent]:
                kind, b = _THROUGH, wide(hub[parent])
            count = _append(plan, count, wide(row[0]), kind, b)
            continue
        while b < after[row[2]] and not stop[0]:
            kind, value = _OPEN, b
            if b == parent and b != a:
                b += 1
                continue
            if b != a:
                choice, chosen = choose(problem, buffers.notes, min(a, b), max(a, b)), chosen + 1
                if choice != SPLIT:
                    kind, value = (_ACROSS, wide(hub[b])) if choice == CROSS else (_THROUGH, choice)
                elif splits_first(ranking, min(a, b), max(a, b)) == (b < a):
                    b += 1
                    continue
            count, b = _append(plan, count, wide(last[b]), kind, value), wide(after[b])
    return count, chosen


@inline
def _append(plan: Pointer[int], count: int, last: int, kind: int, value: int) -> int:
    if count == 0 or plan[3 * count - 2] != kind or plan[3 * count - 1] != value:
        count += 1
    plan[3 * count - 3], plan[3 * count - 2], plan[3 * count - 1] = last, kind, value
    return count


@outline
def _finish(problem: Problem, buffers: HubBuffers, vertex: int, plan: Pointer[int], count: int, counts: Longs) -> None:
    cursor, seen, rank = buffers.cursor, buffers.seen, problem.ranking.rank
    rows, joined = cursor[ROWS], cursor[JOINED]
    for place in range(count):
        kind, via = plan[3 * place + 1], plan[3 * place + 2]
        # The one open row is the vertex itself, which the next row may as well hold.
        if kind == _OPEN:
            continue
        buffers.rows[rows, 0], buffers.rows[rows, 1] = plan[3 * place], via
        rows += 1
        # Only an edge's lower end counts it, so the tally never passes the truth.
        if seen[via] < 2 * vertex:
            seen[via] = 2 * vertex
            buffers.tally[EDGES] += rank[via] > rank[vertex]
        if kind == _THROUGH and via != vertex and seen[via] == 2 * vertex:
            seen[via] += 1
            buffers.joined[joined] = via
            joined += 1
    counts[0, vertex], counts[1, vertex] = rows - cursor[ROWS], joined - cursor[JOINED]
    cursor[ROWS], cursor[JOINED] = rows, joined
