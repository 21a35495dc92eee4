"""Each item's nearest neighbour, by a search of nested balls."""

import math
from typing import NamedTuple

from hpwcore._util.arrays import Floats, Ints
from hpwcore.kernels.compiler.jit import kernel, wide
from hpwcore.kernels.compiler.views import View, distance


class BallTree(NamedTuple):
    """Nested clusters in preorder, as in `Tree`, each within `radius` of its `centre`. There may be several roots.

    Items are numbered leaf by leaf, so a node holds the items `start:stop`. A root's `parent` is -1.
    """

    start: Ints
    stop: Ints
    after: Ints
    parent: Ints
    centre: Ints
    radius: Floats


@kernel
def find_nearest(space: View, tree: BallTree, begin: int, end: int, nearest: Ints) -> None:
    """Fill in the nearest other item of the items `begin:end`. There must be two items at least."""
    for item in range(begin, end):
        # The leaves on either side are mostly near, which rules out most balls at once.
        least = math.inf
        for other in range(max(item - 1, 0), min(item + 2, len(nearest))):
            length = math.inf if other == item else distance(space, item, other)
            if length < least:
                least, nearest[item] = length, other
        node = 0
        while node < len(tree.after) and least > 0.0:
            if tree.start[node] <= item < tree.stop[node]:
                node += 1
                continue
            centre = wide(tree.centre[node])
            length = distance(space, item, centre)
            if length < least:
                least, nearest[item] = length, centre
            node = node + 1 if length - tree.radius[node] < least else wide(tree.after[node])
