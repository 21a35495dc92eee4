"""How far each vertex must advertise its apex."""

import numpy as np

from hpwcore import Floats, Ints, Run
from hpwcore.kernels import kernel, wide
from hpwplugins.routers.balls.arcs import Arcs
from hpwplugins.routers.balls.chains import Chains
from hpwplugins.routers.balls.dijkstra import Ball, BallPerThread, explore, forget
from hpwplugins.routers.balls.steps import searches_a_task, step


def find_radii(core: Arcs, chains: Chains, stretch: float, run: Run) -> Floats:
    """Radii with which routes along shortest-path trees meet `stretch`. Label 0 advertises to all."""
    # For each q, its distance from the member of its chain at each depth.
    distances = np.zeros((int(chains.depth[chains.in_core].max()) + 1, core.n))
    before = np.concatenate([[0], np.cumsum(chains.in_core)])
    sizes, own = (before[chains.last + 1] - before[:-1]).astype(np.int32), BallPerThread(core)

    def work(labels: slice) -> None:
        _measure(core, chains, sizes, own.ball, labels.start, labels.stop, distances)

    run.map_slices(work, core.n, searches_a_task(core))
    radii = np.zeros(core.n)
    radii[0] = np.inf
    step(run, _widen, chains, distances, stretch, radii)
    return radii


@kernel
def _measure(core: Arcs, chains: Chains, sizes: Ints, ball: Ball, start: int, stop: int, distances: Floats) -> None:
    for u in range(start, stop):
        if sizes[u] > 1:
            last = wide(chains.last[u])
            count = explore(core, ball, u, 0.0, u, last, wide(sizes[u]))
            for q in range(u, last + 1):
                distances[chains.depth[u], q] = ball.distance[q]
            forget(ball, count)


@kernel
def _widen(chains: Chains, distances: Floats, stretch: float, radii: Floats) -> None:
    for q in range(len(radii)):
        u, descent = q, 0.0
        while u > 0 and chains.in_core[q]:
            depth = chains.depth[u]
            descent += distances[depth - 1, u]
            # The most that a message for q loses by heading for up(u) first.
            waste = distances[depth - 1, q] + descent
            if waste > 0:
                radii[u] = max(radii[u], distances[depth, q] + waste / (stretch - 1))
            u = wide(chains.up[u])
