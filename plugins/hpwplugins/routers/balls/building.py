"""From a graph to its labels and tables."""

import sys
import threading

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hpwcore import InputError, Ints, Overlay, Run, ViaTables, require_memory
from hpwcore.kernels import require_connected
from hpwplugins.routers.balls.adverts import Plan, advertise
from hpwplugins.routers.balls.arcs import Arcs
from hpwplugins.routers.balls.chains import label_vertices
from hpwplugins.routers.balls.dijkstra import BallPerThread
from hpwplugins.routers.balls.intervals import Intervals
from hpwplugins.routers.balls.radii import find_radii
from hpwplugins.routers.balls.steps import searches_a_task, step

# Working memory apart from the tables: copies of the graph, a stack for each vertex, and each worker's ball.
_ARC_BYTES, _VERTEX_BYTES, _WORKER_VERTEX_BYTES = 64, 256, 32
# With fewer neighbours than this on average, a second good hop is too rare to pay for larger balls.
_DEGREE_FOR_SLACK = 5
_AUTO_SLACK, _LARGEST_AUTO_DETOUR = 0.2, 1.25
_JOIN_PARTS = "Add links between the parts, or build a network for each."
_LONGEST = sys.float_info.max * (1 - 1e-6)


def build_tables(overlay: Overlay, stretch: float, slack: float | None, run: Run) -> tuple[Ints, ViaTables]:
    """The row that has each new label, and tables whose routes are within `stretch` of the shortest paths."""
    run.begin("Clustering the graph")
    labels, chains, core = label_vertices(_by_row(overlay, run), run)
    detour = _auto_detour(core, stretch) if slack is None else 1 + slack * (stretch - 1)
    run.begin("Measuring the clusters")
    plan = Plan(core, chains, find_radii(core, chains, stretch / detour, run), detour)
    run.begin("Advertising the clusters")
    intervals = _gather(plan, run)
    run.begin("Packing the tables")
    return np.argsort(labels).astype(np.int32), intervals.tables(run)


def _by_row(overlay: Overlay, run: Run) -> Arcs:
    """The overlay's graph without its labels, checked."""
    graph, n = overlay.graph, len(overlay)
    size = _ARC_BYTES * len(graph.neighbours) + (_VERTEX_BYTES + _WORKER_VERTEX_BYTES * run.workers) * n
    require_memory(size, "The balls router", "Use fewer vertices, edges or workers.")
    arcs = step(run, Arcs(*graph, overlay.edge_lengths(run)).renumbered, overlay.order)
    step(run, lambda: require_connected(arcs.to_scipy(), "The balls router's network", remedy=_JOIN_PARTS))
    # No path is longer than n edges, and no distance than twice the farthest from one vertex.
    if arcs.lengths.max(initial=0) > _LONGEST / n and step(run, _farthest, arcs) > _LONGEST / 2:
        raise InputError("The network's paths pass the largest double (1.8e308). Divide the lengths by a constant.")
    return arcs


def _farthest(arcs: Arcs) -> float:
    return float(dijkstra(arcs.to_scipy(), indices=0).max())


def _auto_detour(core: Arcs, stretch: float) -> float:
    if len(core.heads) < _DEGREE_FOR_SLACK * np.count_nonzero(np.diff(core.offsets)):
        return 1.0
    return min(1 + _AUTO_SLACK * (stretch - 1), _LARGEST_AUTO_DETOUR)


def _gather(plan: Plan, run: Run) -> Intervals:
    """Workers search at once, and what they find is heard in the order of the labels."""
    intervals, own, lock = Intervals(plan.core, plan.chains), BallPerThread(plan.core), threading.Lock()
    early: dict[int, tuple[int, list[Ints]]] = {}
    heard = 0

    def work(owners: slice) -> None:
        nonlocal heard
        found, size = [], 0
        for adverts in advertise(plan, own.ball, owners):
            run.check()
            found.append(adverts)
            size += adverts.nbytes
            require_memory(size, "The balls router's searches", "Raise the router's stretch, or use fewer workers.")
        with lock:
            early[owners.start] = owners.stop, found
            while heard in early:
                heard, found = early.pop(heard)
                for adverts in found:
                    intervals.hear(adverts)

    run.map_slices(work, plan.core.n, searches_a_task(plan.core))
    return intervals
