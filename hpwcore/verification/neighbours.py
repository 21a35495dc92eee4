"""Balls around the items, whatever network was built on them, and the nearest neighbours that they give."""

from typing import TYPE_CHECKING

import numpy as np

from hpwcore._util.arrays import Ints, inverse
from hpwcore._util.execution import Run
from hpwcore.construction import defaults
from hpwcore.model.measuring import can_measure_all
from hpwcore.model.spaces import Space
from hpwcore.records.graph import owners_of
from hpwcore.registry import default_registry

if TYPE_CHECKING:
    from hpwcore.kernels.checks.nearest import BallTree

_ITEMS_A_TASK = 1 << 10


def nested_balls(space: Space, run: Run) -> tuple[Ints, "BallTree"]:
    """The rows leaf by leaf, and the balls of the default tree. They bound distances only in a metric."""
    from hpwcore.kernels.checks.nearest import BallTree

    spec = defaults.METRIC_TREE if space.coordinates is None else defaults.COORDINATE_TREE
    tree = default_registry().create("tree", spec)[0].build(space, run)
    centres, radii = tree.balls(run)
    return tree.order, BallTree(tree.start, tree.stop, tree.after, tree.parent, inverse(tree.order)[centres], radii)


def single_balls(n: int) -> tuple[Ints, "BallTree"]:
    """Likewise, but each item is a root by itself, so that a search assumes nothing and meets every pair."""
    from hpwcore.kernels.checks.nearest import BallTree

    items = np.arange(n, dtype=np.int32)
    return items, BallTree(items, items + 1, items + 1, np.full(n, -1, np.int32), items, np.zeros(n))


def nearest_neighbours(space: Space, run: Run) -> Ints:
    """For each row, the nearest other one; for a lone item, itself.

    Where the items are too many to measure every distance, the search relies on the triangle inequality.
    """
    from hpwcore.kernels.checks.nearest import find_nearest

    n, links = len(space), space.links
    if n == 1:
        return np.zeros(1, np.int32)
    if links is not None:
        by_length = np.lexsort((links.data, owners_of(links.indptr)))
        return np.asarray(links.indices[by_length[links.indptr[:-1]]], np.int32)
    is_doubtful = space.triangle != "proven" and can_measure_all(space)
    order, tree = single_balls(n) if is_doubtful else nested_balls(space, run)
    view, nearest = space.view(order, run), np.empty(n, np.int32)
    run.map_slices(lambda items: find_nearest(view, tree, items.start, items.stop, nearest), n, _ITEMS_A_TASK)
    return order[nearest[inverse(order)]]
