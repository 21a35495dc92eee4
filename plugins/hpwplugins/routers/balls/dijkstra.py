"""Dijkstra's algorithm, for many short searches that each cost no more than the ball that they explore."""

import math
import threading
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints
from hpwcore.kernels import Heap, inline, outline, pointer, pop, push, wide
from hpwplugins.routers.balls.arcs import Arcs


class Ball(NamedTuple):
    """One search. A vertex may stand in the heap several times, of which only the nearest counts.

    Attributes:
        distance: From the source; infinite outside the ball.
        parent: The next vertex on a shortest path to the source.
        members: The ball's vertices, nearest first. Each comes after its parent.
    """

    distance: Floats
    parent: Ints
    members: Ints
    waiting: Heap


class BallPerThread(threading.local):
    """An empty `ball` for each thread."""

    def __init__(self, arcs: Arcs) -> None:
        # An edge is relaxed from only one of its ends.
        n, room = arcs.n, len(arcs.heads) + 2
        vertices = np.empty(n, np.int32), np.empty(n, np.int32)
        self.ball = Ball(np.full(n, math.inf), *vertices, Heap(np.empty(room), np.empty(room, np.int32)))


@outline
def explore(arcs: Arcs, ball: Ball, source: int, radius: float, first: int, last: int, wanted: int) -> int:
    """Find all that is nearer than `radius`, and go on until `wanted` of the labels `first` to `last` are found.

    Each vertex's arcs must be sorted by length. Returns the number of members. Call `forget` before the next search.
    """
    offsets, heads, lengths = pointer(arcs.offsets, 0), pointer(arcs.heads, 0), pointer(arcs.lengths, 0)
    distance, parent, members = pointer(ball.distance, 0), pointer(ball.parent, 0), pointer(ball.members, 0)
    members[0], distance[source] = source, 0.0
    done, found, size = 0, 1, 0
    while done < found:
        v = wide(members[done])
        here = distance[v]
        if wanted <= 0 and here >= radius:
            break
        done, wanted = done + 1, wanted - ((first <= v) & (v <= last))
        limit = radius if wanted <= 0 else math.inf
        for slot in range(offsets[v], offsets[v + 1]):
            w, there = wide(heads[slot]), here + lengths[slot]
            if there >= limit:
                break
            if there < distance[w]:
                distance[w], parent[w] = there, v
                if there == here:
                    # Edges of length 0 are crossed breadth first, which keeps the hops among copies few.
                    members[found] = w
                    found += 1
                else:
                    push(ball.waiting, size, there, w)
                    size += 1
        while done == found and size:
            w = wide(ball.waiting.items[0])
            if ball.waiting.keys[0] == distance[w]:
                members[found] = w
                found += 1
            pop(ball.waiting, size)
            size -= 1
    for k in range(done, found):
        distance[wide(members[k])] = math.inf
    for k in range(size):
        if ball.waiting.keys[k] == distance[wide(ball.waiting.items[k])]:
            distance[wide(ball.waiting.items[k])] = math.inf
    return done


@inline
def forget(ball: Ball, count: int) -> None:
    """Empty a ball of `count` members."""
    for k in range(count):
        ball.distance[ball.members[k]] = math.inf
