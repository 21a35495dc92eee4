"""A one-file plugin: heavy paths, with ties broken as the paper's lower-bound example needs."""

import numpy as np

import hpwcore as hpw


class Outward(hpw.RepresentativeChooser):
    """The child with the most items; of equals, the one that reaches farthest from the middle of the data."""

    needs = frozenset({"coordinates"})

    def choose(self, tree, run):
        points = tree.space.coordinates
        reach = np.linalg.norm(points - points.mean(axis=0), axis=1)

        def rank(child):
            rows = tree.rows(child)
            return len(rows), reach[rows].max()

        return [max(tree.children(node), key=rank, default=-1) for node in range(len(tree))]


@hpw.hookimpl
def hpw_choosers():
    yield hpw.Backend("outward", Outward, "The largest child; of equals, the outermost")
