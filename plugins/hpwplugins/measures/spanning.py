"""What the graph's best paths achieve, whatever the router: the spanning ratio and the hop diameter."""

import math
from typing import Any

import numpy as np

from hpwcore import Graph, Ints, Measure, Network, Run, Survey
from hpwcore.kernels import kernel
from hpwcore.measures import TOLERANCE, standard_columns, worst_pair


class Spanning(Measure):
    """The ratio is `hpwcore.stretch_factor`. Where all pairs would be too many, it assumes a metric, and says so."""

    columns = standard_columns("spanning_ratio spanning_exhaustive hop_diameter hop_diameter_exhaustive")
    activity = "finding shortest paths"

    def measure(self, net: Network, run: Survey) -> dict[str, Any]:
        n, space, bound = net.n_points, net.overlay.require_space("The spanning ratio"), net.guarantee.spanning
        # All pairs take far longer if each is a call to Python.
        is_exact = space.triangle == "proven" or n <= (run.effort.exhaustive if space.in_python else run.effort.mst)
        found = worst_pair(net.overlay, run, assume_metric=not is_exact)
        if found.pair is not None and bound is not None and found.value > bound * (1 + TOLERANCE):
            run.breaches.append(
                f"From row {found.pair[0]} to row {found.pair[1]}, "
                f"the shortest path has stretch {found.value:.10g}, above {bound:.10g}."
            )
        diameter, is_known = hop_diameter(
            net.overlay.graph, n if n <= run.effort.exhaustive else run.effort.sources, run
        )
        return {
            "spanning_ratio": found.value,
            "spanning_exhaustive": is_exact,
            "hop_diameter": diameter,
            "hop_diameter_exhaustive": is_known,
        }


def hop_diameter(graph: Graph, searches: int, run: Run) -> tuple[float, bool]:
    """The most hops that two vertices need, as far as so many searches show, and whether that is exact.

    A vertex's eccentricity is its hops to the farthest other. One that is h hops from a vertex of eccentricity e has
    one between max(h, e - h) and e + h. So a few searches, from vertices far out and in the middle by turns, mostly
    rule out all the rest (Takes and Kosters, "Determining the diameter of small world networks", 2011).
    """
    n = len(graph.degrees)
    hops, queue = np.empty((2, n), np.int32)
    least, most, diameter, source = np.zeros(n, np.int32), np.full(n, n, np.int32), 0, int(graph.degrees.argmax())
    for turn in range(searches):
        run.report(turn, searches)
        hops[:] = -1
        if _count_hops(graph, source, hops, queue) < n:
            return math.inf, True
        eccentricity = hops.item(queue[-1])
        diameter = max(diameter, eccentricity)
        np.minimum(most, eccentricity + hops, out=most)
        np.maximum(least, np.maximum(hops, eccentricity - hops), out=least)
        if most.max() <= diameter:
            return diameter, True
        source = int(np.where(least < most, least, n).argmin() if turn % 2 else most.argmax())
    return diameter, False


@kernel
def _count_hops(graph: Graph, source: int, hops: Ints, queue: Ints) -> int:
    """A breadth-first search over the vertices whose `hops` are -1. Returns how many it reaches."""
    hops[source], queue[0], done, reached = 0, source, 0, 1
    while done < reached < len(hops):
        v = queue[done]
        for slot in range(graph.offsets[v], graph.offsets[v + 1]):
            w = graph.neighbours[slot]
            if hops[w] < 0:
                hops[w], queue[reached] = hops[v] + 1, w
                reached += 1
        done += 1
    return reached
