"""A one-file plugin: a router with tables, addresses and headers of its own, on public names alone."""

import numpy as np
from scipy.sparse import csgraph

import hpwcore as hpw


class ByWayOfZero(hpw.Scheme):
    """Climb a shortest path to label 0, then walk down the path that the address spells out."""

    guarantee = hpw.Guarantee(basis="It delivers, by any detour.")

    def __init__(self, parents):
        self.parents, self.width = parents, max(1, (len(parents) - 1).bit_length())

    def address(self, vertex):
        path = []
        while vertex:
            path.append(vertex)
            vertex = int(self.parents[vertex])
        return tuple(reversed(path))

    def table(self, vertex):
        return int(self.parents[vertex]) if vertex else None

    def header(self, address):
        return "up", address

    def step(self, table, header):
        way, path = header
        return (table, header) if way == "up" and table is not None else (path[0], ("down", path[1:]))

    def bits(self):
        depth = max(len(self.address(vertex)) for vertex in range(len(self.parents)))
        return hpw.Bits(np.full(len(self.parents), self.width), depth * self.width, 1)

    def arrays(self):
        return {"parents": self.parents}


class ByWayOf(hpw.Router):
    prepared = 0

    def prepare(self, overlay, proven, run):
        self.prepared += 1
        return ByWayOfZero(csgraph.breadth_first_order(overlay.graph.to_scipy(), 0)[1].clip(min=0))

    def restore(self, overlay, proven, arrays):
        parents = above = arrays["parents"]
        for _ in range(len(overlay)):
            above = parents[above]
        if parents.shape != (len(overlay),) or parents.min() < 0 or above.any():
            raise ValueError("the parents are no tree")
        return ByWayOfZero(parents)


@hpw.hookimpl
def hpw_routers():
    yield hpw.Backend("by-way-of", ByWayOf)
