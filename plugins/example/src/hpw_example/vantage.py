"""A tree in plain numpy, from just a split function."""

import numpy as np

from hpwcore import Flags, HierarchicalTree, Ints, Run, Space, Tree


class Vantage(HierarchicalTree):
    """A vantage-point tree: seen from an outlying item, a cluster splits at half its reach."""

    def build(self, space: Space, run: Run) -> Tree:
        def split(rows: Ints) -> Flags:
            vantage = rows[np.argmax(space.distances(rows[0], rows))]
            reach = space.distances(vantage, rows)
            far: Flags = reach > reach.max() / 2
            return far

        return Tree.from_split(space, split)
