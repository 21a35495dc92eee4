"""A k-d tree of balls, from which points can be struck off."""

from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Run, VectorSpace
from hpwcore.kernels import Normed, distance, inline, kernel, larger, wide
from hpwplugins.trees.kd_ball import KdBall

LEAF = -1
_LEAF_SIZE = 8
_ROUNDING = 1 + 1e-12


class BallTree(NamedTuple):
    """A binary tree in preorder. A node holds the positions from `start` to `stop`, and `left` are not struck off.

    Attributes:
        order: The row at each position.
        second: Each node's second child, or `LEAF`. The first is the next node.
    """

    order: Ints
    start: Ints
    stop: Ints
    second: Ints
    radius: Floats
    left: Ints


def ball_tree(space: VectorSpace, run: Run) -> tuple[Normed, BallTree]:
    """The tree, and a view of its n points by position, which goes on with the centre of each node."""
    tree = KdBall().build(space, run.child(quiet=True))
    is_inner = tree.sizes > _LEAF_SIZE
    nodes = np.flatnonzero(np.r_[True, is_inner[tree.parent[1:]]])
    second = np.full(len(nodes), LEAF, np.int32)
    second[is_inner[nodes]] = np.searchsorted(nodes, tree.after[nodes[is_inner[nodes]] + 1])
    points, start, stop = space.coordinates[tree.order], tree.start[nodes], tree.stop[nodes]
    lower, upper = (corners[nodes] for corners in tree.boxes())
    centres = lower + 0.5 * (upper - lower)
    if space.radius:
        lengths = np.linalg.norm(centres, axis=1, keepdims=True)
        centres = np.where(lengths > 0.1, centres / np.maximum(lengths, 0.1), points[start])
    view = VectorSpace(np.concatenate([points, centres]), space.p, space.radius).view()
    balls = BallTree(tree.order, start, stop, second, np.empty(len(nodes)), stop - start)
    _measure(view, balls)
    return view, balls


@kernel
def _measure(space: Normed, tree: BallTree) -> None:
    for node in range(len(tree.start)):
        radius = 0.0
        for q in range(tree.start[node], tree.stop[node]):
            radius = larger(radius, distance(space, len(tree.order) + node, wide(q)))
        tree.radius[node] = radius * _ROUNDING


@inline
def strike_off(tree: BallTree, position: int) -> None:
    """Count one point less in the nodes that hold it."""
    node = 0
    tree.left[0] -= 1
    while tree.second[node] != LEAF:
        node = node + 1 if position < tree.stop[node + 1] else wide(tree.second[node])
        tree.left[node] -= 1
