"""Refuses a build that would need too many edges, before its tree is grown at a cost of some 100 distances per item.

In high dimension an item's nearest neighbour is almost as far as any other item. No cluster is then tight enough
to stand in a pair, and nearly every two items need an edge. The distances from a few random items show that.
"""

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore._util.budget import default_max_edges, over_budget
from hpwcore._util.execution import Run
from hpwcore.model.spaces import Space

# Below this size the tree is quick, and the builder's own estimate, which comes after it, is sharper.
_LARGE = 10_000
_FIRST_LOOK, _MOST_ITEMS = 256, 40
# Distances beyond this quantile are left out, with their pairs, so that a few outliers do not set the scale.
_USUAL = 0.9
# The chance that the items drawn suggest too many edges when there are not.
_RISK = 1e-4


def refuse_hopeless(space: Space, widest: float | None, run: Run, *, shared: bool = False) -> None:
    """Raise `BudgetError` if the items have too few neighbours for the edges to fit the budget.

    Args:
        widest: The largest radius that a builder accepts for a side of a pair, as a share of the distance
            between the sides; None if it knows of none.
        shared: Whether pairs share edges, as entries with a `via` do. Only memory then bounds their number.
    """
    n, budget = len(space), run.max_edges
    if shared and budget is not None:
        budget = max(budget, default_max_edges(n, space.in_python))
    pairs = (2 * _USUAL - 1) * n * (n - 1) / 2
    if widest is None or budget is None or space.coordinates is not None or n < _LARGE or pairs <= budget:
        return
    rows = np.random.default_rng(0).permutation(n)
    wide = narrow = 1
    for drawn, row in enumerate(rows[:_MOST_ITEMS], 1):
        distances = np.empty(0)
        while len(distances) < n:
            others = rows[len(distances) : max(4 * len(distances), _FIRST_LOOK)]
            distances = np.r_[distances, space.distances(row, others, run)]
            radius = widest * float(np.quantile(distances, _USUAL))
            # The two sides' radii add up to at most `radius`, so one of them has at most half of it.
            wide = max(wide, _most_in_a_ball(distances, radius))
            narrow = max(narrow, _most_in_a_ball(distances, radius / 2))
            if (edges := pairs / (wide * narrow)) <= budget:
                return
        # Were only a share f of the items this lonely, they would still need f^2 times these edges.
        if (budget / edges) ** (drawn / 2) <= _RISK:
            raise over_budget(budget, n, edges)


def _most_in_a_ball(distances: Floats, radius: float) -> int:
    """How many items a ball can have, if it holds the item with these distances and its centre is an item too."""
    return 1 if np.count_nonzero(distances <= radius) <= 1 else int(np.count_nonzero(distances <= 2 * radius))
