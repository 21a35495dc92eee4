"""A plugin written against release d568acc, with what that release added. It must keep working unedited."""

import attrs
import numpy as np
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw

HPW_API_VERSION = 1


class Wheel(hpw.WSPDBuilder):
    """Routes through label 0 where that is short enough, and directly elsewhere or over a link at hand."""

    needs = frozenset({"stretch"})
    provides = frozenset({"via", "max_hops"})

    def decompose(self, hierarchy, goal, run):
        return self._tables(hierarchy, goal, np.empty((0, 2), int), run)

    def revise(self, hierarchy, goal, precedent, run):
        return self._tables(hierarchy, goal, precedent.links.edges(), run)

    def _tables(self, hierarchy, goal, at_hand, run):
        d = hierarchy.space.distances(hierarchy.order[:, None], hierarchy.order, run)
        direct = (d[:, :1] + d[:1, :] > goal.stretch * d) | (goal.max_hops == 1)
        direct[0] = direct[at_hand[:, 0], at_hand[:, 1]] = True
        np.fill_diagonal(direct, False)
        via, offsets = np.nonzero(direct)[1], np.r_[0, np.cumsum(direct.sum(axis=1))]
        tables = hpw.ViaTables(offsets, np.c_[via, via], via, np.r_[-1, np.zeros(len(d) - 1, int)])
        hops = min(2, goal.max_hops or 2)
        return hpw.Relays(tables, hpw.Guarantee(goal.stretch, goal.stretch, hops, "Every route was measured."))


class Halves(hpw.AcceptanceBuilder):
    needs = frozenset({"stretch"})

    def accept(self, a, b, goal):
        return a.gap(b) * (goal.stretch - 1) >= 8 * max(a.diameter, b.diameter)

    def widest(self, goal):
        return (goal.stretch - 1) / 4


def _next_hops(overlay, run):
    return dijkstra(overlay.graph.to_scipy(overlay.edge_lengths(run)), return_predecessors=True)[1].T


class Intervals(hpw.Router):
    """Shortest paths, in interval tables that the network adopts."""

    own_stretch = 1.0

    def prepare(self, overlay, proven, run):
        hops, n = _next_hops(overlay, run), len(overlay)
        owners, targets = np.nonzero(hops >= 0)
        offsets = owners.searchsorted(np.arange(n + 1))
        tables = hpw.ViaTables(offsets, np.c_[targets, targets], via=hops[owners, targets], up=np.full(n, -1))
        guarantee = hpw.Guarantee(proven.spanning, proven.spanning, basis="Routes are shortest paths.")
        return hpw.TableScheme(overlay.relabelled(overlay.order, tables), guarantee)

    def restore(self, overlay, proven, arrays):
        return hpw.TableScheme(overlay, proven)


class _Listed(hpw.Scheme):
    def __init__(self, hops, proven):
        self.hops = hops
        self.guarantee = hpw.Guarantee(proven.spanning, proven.spanning, basis="Routes are shortest paths.")

    def table(self, vertex):
        return self.hops[vertex].tolist()

    def step(self, table, header):
        return table[header], header

    def bits(self):
        n, label = len(self.hops), hpw.bounds.label_bits(len(self.hops))
        return hpw.Bits(np.full(n, n * label), label, 0)

    def arrays(self):
        return {"hops": self.hops}


class Lists(hpw.Router):
    """Shortest paths, in a scheme of its own that is saved with the network."""

    def prepare(self, overlay, proven, run):
        return _Listed(np.ascontiguousarray(_next_hops(overlay, run)), proven)

    def restore(self, overlay, proven, arrays):
        return _Listed(arrays["hops"], proven)


@attrs.frozen
class Nearest(hpw.Baseline):
    """Joins each row to the nearest earlier one, unless a kept edge already joins it to an earlier one."""

    router = "lists"

    def connect(self, space, run):
        return self.reconnect(space, np.empty((0, 2), int), run)

    def reconnect(self, space, kept, run):
        earlier = {max(edge): min(edge) for edge in kept.tolist()}
        nearest = {row: space.distances(row, np.arange(row)).argmin() for row in range(1, len(space))}
        return hpw.Spanner(list((nearest | earlier).items()))


class Pipes(hpw.Reader):
    extensions = (".pipes",)

    def read(self, source, options):
        header, *rows = (line.split("|") for line in source.text.splitlines())
        return hpw.table_dataset(hpw.ArrayTable("pipes", list(np.array(rows).T), header), options)


@hpw.hookimpl
def hpw_builders():
    yield from map(hpw.Backend, ["wheel", "halves"], [Wheel, Halves])


@hpw.hookimpl
def hpw_routers():
    yield from map(hpw.Backend, ["intervals", "lists"], [Intervals, Lists])


@hpw.hookimpl
def hpw_baselines():
    yield hpw.Backend("nearest", Nearest)


@hpw.hookimpl
def hpw_readers():
    yield hpw.Backend("pipes", Pipes)
