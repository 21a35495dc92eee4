"""The exact stretch factor of a network's graph. `detours` and `bridges`, in `kernels.checks`, explain the searches."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore._util.schedule import Schedule
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.records.routes import stretch_of
from hpwcore.verification.neighbours import nested_balls, single_balls

if TYPE_CHECKING:
    from hpwcore.kernels.checks.detours import WeightedGraph, Worst

# A first guess comes from so many of each item's nearest in the graph. The better it is, the more pairs are ruled out.
_FIRST_GUESS_STEPS = 12
# The tasks do not depend on the number of workers, so that among equally bad pairs the same one is always found.
_TASKS = 64
_SOURCES_A_TASK, _ONE_IN = 1 << 11, 8


@attrs.frozen
class StretchFactor:
    """What `stretch_factor` found.

    Attributes:
        value: The largest ratio of a shortest path to the direct distance. It is infinite for a graph in parts, and
            if two copies of a point are joined only by a path that leaves them.
        pair: Two rows that have this ratio, the lower first; None if there is only one item.
    """

    value: float
    pair: tuple[int, int] | None

    def __float__(self) -> float:
        return self.value


def worst_pair(overlay: Overlay, run: Run, *, assume_metric: bool = False) -> StretchFactor:
    """See `hpwcore.stretch_factor`."""
    from scipy.sparse import csgraph

    space = overlay.require_space("The stretch factor")
    if len(overlay) == 1:
        return StretchFactor(1.0, None)
    part = csgraph.connected_components(overlay.graph.to_scipy(), connection="strong")[1][overlay.labels]
    if part.min() < part.max():
        return StretchFactor(math.inf, (0, int(np.argmax(part != part[0]))))
    run.begin("Finding the stretch factor")
    lengths = overlay.edge_lengths(run)
    if overlay.has_detours:
        value, p, q = _under_rules(overlay, lengths, run)
    elif space.links is not None:
        value, p, q = _by_links(_renumbered(overlay, lengths, np.arange(len(overlay), dtype=np.int32)), space, run)
    elif isinstance(space, VectorSpace) and space.p == 2:
        value, p, q = _by_bridges(overlay, lengths, space, run)
    else:
        value, p, q = _by_clusters(overlay, lengths, space, assume_metric or space.triangle == "proven", run)
    return StretchFactor(value, (min(p, q), max(p, q)))


def _under_rules(overlay: Overlay, lengths: Floats, run: Run) -> "Worst":
    """All pairs, against the shortest ways that the rules leave open. Those need not form a metric."""
    from scipy.sparse import csgraph

    graph, everyone = overlay.graph.to_scipy(lengths), np.arange(len(overlay))

    def work(label: int) -> "Worst":
        row = overlay.order.item(label)
        paths = csgraph.dijkstra(graph, indices=label)[overlay.labels]
        ratios = stretch_of(paths, overlay.direct_distances(row, everyone, run.serial(quiet=True)))
        ratios[row] = -math.inf
        return float(ratios.max()), row, int(ratios.argmax())

    return max(run.serial().map(work, range(len(overlay))))


def _by_links(graph: "WeightedGraph", space: Space, run: Run) -> "Worst":
    """Distances in a graph are sums of its links, so no two items have a worse ratio than the worst link's ends."""
    from hpwcore.kernels.checks.detours import WeightedGraph, worst_link
    from hpwcore.kernels.heaps.search import new_search

    n, given = len(space), space.links
    links = WeightedGraph(given.indptr.astype(np.int64), given.indices.astype(np.int32), given.data.astype(np.float64))

    def work(rows: slice) -> "Worst":
        return worst_link(graph, links, rows.start, rows.stop, new_search(n), run.stop)

    return max(run.map_slices(work, n, 1 + n // _TASKS))


def _by_bridges(overlay: Overlay, lengths: Floats, space: VectorSpace, run: Run) -> "Worst":
    from hpwcore.kernels.checks.bridges import MOST_BRIDGES, worst_unbridged
    from hpwcore.kernels.heaps.search import new_search

    n, (order, tree) = len(space), nested_balls(space, run)
    view, graph = space.view(order, run), _renumbered(overlay, lengths, order)

    def search(tasks: list[range], known: "Worst") -> "Worst":
        def work(items: range) -> "Worst":
            buffers = new_search(n), np.empty(MOST_BRIDGES, np.int64)
            return worst_unbridged(view, graph, tree, items.start, items.stop, known[0], *buffers, run.stop)

        return max([known, *run.map(work, tasks)])

    step = min(1 + n // _TASKS, _SOURCES_A_TASK)
    tasks = [range(n)[start : start + step] for start in range(0, n, step)]
    # The ends of any edge have the ratio 1. A few tasks go first, so that the others start from a good guess.
    guess = search(tasks[::_ONE_IN], (1.0, 0, graph.neighbours.item(0)))
    del tasks[::_ONE_IN]
    value, p, q = search(tasks, guess)
    return value, order.item(p), order.item(q)


def _by_clusters(overlay: Overlay, lengths: Floats, space: Space, is_metric: bool, run: Run) -> "Worst":
    from hpwcore.kernels.checks.detours import new_workspace, worst_below
    from hpwcore.kernels.checks.nearest import BallTree

    n = len(space)
    rows, singles = single_balls(n)
    order, tree = nested_balls(space, run) if is_metric else (rows, singles)
    view, graph = space.view(order, run), _renumbered(overlay, lengths, order)

    def search(balls: BallTree, steps: int, known: "Worst") -> "Worst":
        def work(nodes: tuple[int, int]) -> "Worst":
            workspace = new_workspace(n, nodes[1] - nodes[0])
            return worst_below(view, graph, balls, *nodes, steps, known[0], workspace, run.stop)

        return max(known, *run.map(work, Schedule.of(balls.after).ranges))

    value, p, q = search(tree, n, search(singles, _FIRST_GUESS_STEPS, (-math.inf, -1, -1)))
    return value, order.item(p), order.item(q)


def _renumbered(overlay: Overlay, lengths: Floats, order: Ints) -> "WeightedGraph":
    """The overlay's graph, with row `order[k]` as item k."""
    from hpwcore.kernels.checks.detours import WeightedGraph

    graph, labels = overlay.graph, overlay.labels[order]
    degrees, item_of = graph.degrees[labels], np.empty(len(order), np.int32)
    item_of[labels] = np.arange(len(order))
    offsets = np.concatenate([[0], degrees.cumsum()])
    slots = np.repeat(graph.offsets[labels] - offsets[:-1], degrees)
    slots += np.arange(len(slots))
    return WeightedGraph(offsets, item_of[graph.neighbours[slots]], lengths[slots])
