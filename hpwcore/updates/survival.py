"""Spare links, with which the rest keep the guarantee when any one vertex is lost.

Each vertex in turn is taken out, with all links so far at hand, and any link that the rest then need is a spare.
"""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.clock import Clock
from hpwcore.construction.edge_list import require_edges
from hpwcore.construction.graph_sources import BaselineSource, bare_overlay
from hpwcore.construction.parts import Parts
from hpwcore.construction.sources import Built, GraphSource
from hpwcore.construction.stages import GraphStages, Plan, Stages
from hpwcore.construction.tree_source import TreeSource
from hpwcore.errors import InputError
from hpwcore.model.links import link_lengths
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import Goal
from hpwcore.records.relays import Spares
from hpwcore.updates.change import among, edges_of, reversed_match, surviving
from hpwcore.updates.editing import edited
from hpwcore.updates.remaining import items_at, other_rows, require_no_cut
from hpwcore.updates.revision import Earlier, deepest_allowed

MOST_SURVIVORS = 2_000
"""Building and verifying each take a turn for every vertex, so their time grows faster than n squared."""
_NO_LINKS = np.empty((0, 2), np.int32)


@attrs.frozen(eq=False)
class LossSource(TreeSource):
    """The via tables of an earlier network after one loss. The same arguments always give the same tables.

    Attributes:
        links: The links at hand, in the earlier labels.
    """

    earlier: Earlier
    lost: int
    links: Ints

    def connect(self, space: Space, run: Run) -> Built:
        order = self.earlier.overlay.order
        row_of_label = np.where(order == self.lost, -1, order - (order > self.lost)).astype(np.int32)
        deepest = deepest_allowed(self, len(space), len(space))
        hierarchy = edited(self.earlier.tree, row_of_label, space, None, deepest, run)
        precedent = self.earlier.precedent(hierarchy, row_of_label, self.links)
        return self.tabulate(self.stages.builder, hierarchy, Clock(self.stages.records, run), precedent)


@attrs.frozen(eq=False)
class SurvivingSource:
    """Another source's network, with spare links.

    Attributes:
        previous: For an update, the old network, with each new row's old one or -1. Its spares are at hand.
    """

    inner: GraphSource
    names: Sequence[str] | None
    previous: tuple[Parts, Ints] | None = None

    @property
    def stages(self) -> Plan:
        return self.inner.stages

    @property
    def goal(self) -> Goal:
        return self.inner.goal

    def connect(self, space: Space, run: Run) -> Built:
        if len(space) > MOST_SURVIVORS:
            raise InputError(
                f"survive works out the loss of each vertex in turn, so it takes at most {MOST_SURVIVORS:,}, "
                f"not {len(space):,}. Leave out survive (--survive), and update the network after a loss."
            )
        require_no_cut(space, self.names)
        built = self.inner.connect(space, run)
        if self.goal.links != "given" and len(space) > 1:
            clock = Clock(built.records, run, dict(built.seconds))
            with clock.stage("spares", "Finding spare links"):
                built = attrs.evolve(self._with_spares(built, space, run), seconds=clock.seconds)
        remark = "After the loss of any one vertex, the others keep this on the remaining links."
        return attrs.evolve(built, guarantee=built.guarantee.noting(remark))

    def _with_spares(self, built: Built, space: Space, run: Run) -> Built:
        overlay, inherited = built.overlay, _NO_LINKS
        if self.previous is not None:
            old, rows = self.previous
            inherited = surviving(edges_of(old.overlay), reversed_match(rows, len(old.overlay)))
            if _is_unchanged(old, rows, built, space):
                return _joined(built, overlay.labels[inherited], old.spares)
        own = overlay.graph.edges()
        used, counts = own, np.empty(len(space), np.int32)
        at_hand = _extended(own, overlay.labels[inherited])
        # Turns are too short to share among threads, and progress is counted in them.
        inside, earlier = run.serial(quiet=True), Earlier(overlay, built.nodes)
        for label, row in enumerate(overlay.order.tolist()):
            run.report(label, len(space))
            counts[label] = len(at_hand) - len(own)
            needed = overlay.labels[self._after_loss(earlier, row, at_hand, space, inside)]
            at_hand, used = _extended(at_hand, needed), _extended(used, needed)
            require_edges(len(used), run)
        return _joined(built, used, Spares(at_hand[len(own) :], counts) if overlay.has_via else None)

    def _after_loss(self, earlier: Earlier, row: int, at_hand: Ints, space: Space, run: Run) -> Ints:
        """The links that the others use, as rows of the whole."""
        stages, rest = self.stages, other_rows(len(space), row)
        source: GraphSource
        if isinstance(stages, Stages):
            source = LossSource(stages, self.goal, earlier, row, at_hand)
        else:
            assert isinstance(stages, GraphStages)
            assert stages.baseline is not None
            source = BaselineSource(
                stages, self.goal, stages.baseline, surviving(at_hand, reversed_match(rest, len(space)))
            )
        after = source.connect(stages.metric.bind(items_at(space, stages.metric, rest)), run).overlay
        links: Ints = rest[after.order[after.graph.edges()]]
        return links


@attrs.frozen(eq=False)
class RemainingSource:
    """The links that remain after a loss, where the spares have made them a spanner of the rest."""

    stages: GraphStages
    goal: Goal
    parts: Parts
    lost: int

    def connect(self, space: Space, run: Run) -> Built:
        n, proven = len(self.parts.overlay), self.parts.proven or self.parts.guarantee
        links = surviving(edges_of(self.parts.overlay), reversed_match(other_rows(n, self.lost), n))
        basis = "The network that lost a vertex had spare links for that."
        guarantee = attrs.evolve(proven, stretch=None, hops=None, basis=basis)
        overlay = bare_overlay(Graph.of_edges(links, n - 1), space, space.links is not None)
        return Built(overlay, guarantee, self.stages.records, {})


def _extended(links: Ints, more: Ints) -> Ints:
    return np.concatenate([links, more[~among(more, links)]])


def _joined(built: Built, links: Ints, spares: Spares | None) -> Built:
    overlay = attrs.evolve(built.overlay, graph=Graph.of_edges(links, len(built.overlay)))
    return attrs.evolve(built, overlay=overlay, spares=spares)


def _is_unchanged(old: Parts, rows: Ints, built: Built, space: Space) -> bool:
    """Whether the old spares serve as they are: the items, their distances and the tables are the same."""
    before, after = old.overlay, built.overlay
    if len(before) != len(after) or rows.min() < 0 or before.space is None:
        return False
    # The caller's own function may read today's measurements, and would then give those for the old network too.
    if built.records["metric"].provider is None:
        return False
    if after.has_via:
        same: list[tuple[Any, Any]] = [
            (rows[after.order], before.order),
            *zip(before.tables, after.tables, strict=False),
            *zip(old.nodes or (), built.nodes or (), strict=False),
        ]
        if old.spares is None or not all(np.array_equal(*both) for both in same):
            return False
    if (before.space.links is None) != (space.links is None):
        return False
    if space.links is not None:
        ends = space.links.tocoo()
        lengths = link_lengths(before.space.links, rows[ends.row], rows[ends.col])
        return before.space.links.nnz == ends.nnz and np.array_equal(lengths, ends.data)
    lows, highs = np.triu_indices(len(rows), 1)
    return np.array_equal(space.distances(lows, highs), before.space.distances(rows[lows], rows[highs]))
