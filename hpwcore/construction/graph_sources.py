"""A network without a tree: from a baseline, or from the input's own links."""

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.clock import Clock, require_instance
from hpwcore.construction.edge_list import checked_graph, require_edges, require_plausible
from hpwcore.construction.sources import Built, refuse_gaps
from hpwcore.construction.stages import GraphStages
from hpwcore.construction.triangle import check_triangle
from hpwcore.errors import InputError, PluginError
from hpwcore.interfaces import Baseline, Spanner
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import Guarantee


@attrs.frozen
class BaselineSource:
    """Another kind of spanner; greedy links are one.

    Attributes:
        kept: For an update, the earlier edges that are still at hand.
    """

    plan: GraphStages
    baseline: Baseline
    kept: Ints | None = None

    def connect(self, space: Space, run: Run) -> Built:
        clock, rows = Clock(self.plan.records, run), np.arange(len(space), dtype=np.int32)
        on_links = "links" in self.baseline.provides and space.links is not None
        if not on_links:
            refuse_gaps(space)
        with clock.stage("baseline", "Finding edges"):
            assumption = check_triangle(space, rows, run) if "triangle" in self.baseline.needs else ""
            found = (
                self.baseline.connect(space, run)
                if self.kept is None
                else self.baseline.reconnect(space, self.kept, run)
            )
            spanner = require_instance(found, Spanner)
            graph, guarantee = checked_graph(spanner.edges, len(space)), require_instance(spanner.guarantee, Guarantee)
            require_edges(graph.n_edges, run)
            require_plausible(guarantee, graph)
            overlay = bare_overlay(graph, space, on_links)
            if on_links and np.isnan(overlay.measure_edges(run)).any():
                raise PluginError("It provides links, but joined two items that have none.")
        own = self.plan.has_own_router
        return Built(overlay, guarantee.noting(assumption), clock.records, clock.seconds, speaks_of_router=own)


@attrs.frozen
class GivenSource:
    """The input's own links: a graph's edges, or the measured pairs of a matrix."""

    plan: GraphStages

    def connect(self, space: Space, run: Run) -> Built:
        n = len(space)
        if space.links is not None:
            require_edges(space.links.nnz // 2, run)
            graph = Graph.of_matrix(space.links)
        elif "measured" in self.plan.metric.provides:
            require_edges(n * (n - 1) // 2, run)
            graph = Graph.of_edges(np.column_stack(np.triu_indices(n, 1)), n)
        else:
            raise InputError(
                "These items are no graph, so no links are given. Link those within a radius with "
                'hpw.unit_disk(points, radius=...) (--radius), or use links="greedy" (--links greedy).'
            )
        guarantee = Guarantee(spanning=1.0, basis="The network has every link of the input.")
        return Built(bare_overlay(graph, space, space.links is not None), guarantee, self.plan.records, {})


def bare_overlay(graph: Graph, space: Space, on_links: bool) -> Overlay:
    """An overlay without tables, whose labels are the rows."""
    n = len(space)
    return Overlay(None, np.arange(n, dtype=np.int32), space, None, max(1, n - 1), graph=graph, on_links=on_links)
