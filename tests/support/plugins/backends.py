"""Small, right backends as a third party would write them: plain Python, public names only."""

import itertools

import numpy as np

import hpwcore as hpw

POINTS = np.random.default_rng(0).random((40, 2))


def taxicab(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


class Thirds(hpw.HierarchicalTree):
    def build(self, space, run):
        def split(rows):
            reach = space.distances(rows[0], rows)
            return np.digitize(reach, np.quantile(reach, [1 / 3, 2 / 3]))

        return hpw.Tree.from_split(space, split)


class Caterpillar(hpw.HierarchicalTree):
    """Blind to distances, and as deep as a tree can be."""

    def build(self, space, run):
        rows = np.arange(len(space))
        return hpw.Tree.from_parents(space, [*(len(rows) + rows), -1, *(len(rows) + rows[:-1])])


class Smallest(hpw.RepresentativeChooser):
    def choose(self, tree, run):
        return [min(tree.children(node), key=tree.sizes.item, default=-1) for node in range(len(tree))]


class Strongest(hpw.RepresentativeChooser):
    """Holds a capacity for each row, and says nothing of it."""

    def __init__(self, capacity):
        self.capacity = np.array(capacity)

    def choose(self, tree, run):
        best = [self.capacity[tree.rows(node)].max() for node in range(len(tree))]
        return [max(tree.children(node), key=best.__getitem__, default=-1) for node in range(len(tree))]


class StrongestThatFollows(Strongest):
    def for_rows(self, rows):
        return type(self)(np.where(rows < 0, 0, self.capacity[rows]))


class Apart(hpw.AcceptanceBuilder):
    def __init__(self, s=3):
        self.s = s

    def accept(self, a, b, goal):
        return self.s * max(a.diameter, b.diameter) <= a.gap(b)


class Siblings(hpw.WSPDBuilder):
    """The fewest pairs that there can be. `edit` spoils them."""

    def decompose(self, hierarchy, goal, run):
        families = map(hierarchy.children, range(len(hierarchy)))
        pairs = [pair for family in families for pair in itertools.combinations(family, 2)]
        return self.edit(pairs)

    def edit(self, pairs):
        return hpw.Pairs.of(pairs)


class Scanning(hpw.Router):
    def forward(self, table, label):
        return next((first for first, last in table.entries.tolist() if first <= label <= last), table.up)


def having(base, **members):
    """An object of a subclass, called Faulty, with these members. Functions get no `self`."""
    plain = {name: staticmethod(value) if callable(value) else value for name, value in members.items()}
    return type("Faulty", (base,), plain)()
