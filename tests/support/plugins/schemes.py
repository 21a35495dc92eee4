"""A small, right router with a scheme of its own, as a third party would write it, for tests to spoil."""

import numpy as np

import hpwcore as hpw


class Listed(hpw.Scheme):
    """Each table is the list of heavy-path's next hops, one for every label."""

    def __init__(self, nexts, guarantee):
        self.nexts, self.guarantee = nexts, guarantee

    def table(self, vertex):
        return self.nexts[vertex].tolist()

    def step(self, table, header):
        return table[header], header

    def bits(self):
        n = len(self.nexts)
        return hpw.Bits(np.full(n, n * hpw.bounds.label_bits(n)), hpw.bounds.label_bits(n), 0)

    def arrays(self):
        return {"nexts": self.nexts}


class Listing(hpw.Router):
    needs = frozenset({"tables"})

    def __init__(self, scheme=Listed):
        self.scheme = scheme

    def prepare(self, overlay, proven, run):
        labels = range(len(overlay))
        nexts = [[hpw.TableScheme.path(overlay, p, q)[int(p != q)] for q in labels] for p in labels]
        return self.scheme(np.array(nexts), proven)

    def restore(self, overlay, proven, arrays):
        return self.scheme(arrays["nexts"], proven)


def with_scheme(**members):
    """That router, with these members in its scheme."""
    return Listing(type("Faulty", (Listed,), members))
