"""Spare links, with which the rest keep the guarantee when any one vertex is lost.

Each vertex in turn is taken out, with all links so far at hand, and any link that the rest then need is a spare.
"""

from collections.abc import Sequence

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
from hpwcore.errors import BackendError, InputError
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import SURVIVAL, TOLERANCE, Guarantee
from hpwcore.records.history import BuiltTree
from hpwcore.records.relays import Spares
from hpwcore.updates.backend_rows import moved_plan, watching_silent
from hpwcore.updates.change import among, edges_of, reversed_match, surviving
from hpwcore.updates.editing import edited
from hpwcore.updates.remaining import items_at, other_rows, require_no_cut
from hpwcore.updates.revision import Earlier, deepest_allowed

MOST_SURVIVORS = 2_000
"""Building and verifying each work out the loss of every vertex, so their time grows faster than n squared."""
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
        n = len(self.earlier.overlay)
        new_rows, deepest = reversed_match(other_rows(n, self.lost), n), deepest_allowed(self.plan, n - 1, n)
        hierarchy = edited(self.earlier.shape, new_rows[self.earlier.overlay.order], space, None, deepest, run)
        precedent = self.earlier.precedent(hierarchy, new_rows, self.links)
        return self.tabulate(self.plan.builder, hierarchy, Clock(self.plan.records, run), precedent)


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
    def plan(self) -> Plan:
        return self.inner.plan

    def connect(self, space: Space, run: Run) -> Built:
        if len(space) > MOST_SURVIVORS:
            raise InputError(
                f"survive works out the loss of each vertex in turn, so it takes at most {MOST_SURVIVORS:,}, "
                f"not {len(space):,}. Leave out survive (--survive), and update the network after a loss."
            )
        require_no_cut(space, self.names)
        built = self.inner.connect(space, run)
        if self.plan.goal.links != "given" and len(space) > 1:
            clock = Clock(built.records, run, dict(built.seconds))
            watching = watching_silent(self.plan.backends, len(space), is_renumbered=True)
            with clock.stage("spares", "Finding spare links"), watching:
                built = attrs.evolve(self._with_spares(built, space, run), seconds=clock.seconds)
        return attrs.evolve(built, guarantee=built.guarantee.noting(SURVIVAL))

    def _with_spares(self, built: Built, space: Space, run: Run) -> Built:
        overlay, inherited = built.overlay, _NO_LINKS
        if self.previous is not None:
            old, rows = self.previous
            inherited = surviving(edges_of(old.overlay), reversed_match(rows, len(old.overlay)))
        own = overlay.graph.edges()
        used, counts = own, np.empty(len(space), np.int32)
        at_hand = _extended(own, overlay.labels[inherited])
        earlier = Earlier(overlay, built.nodes and BuiltTree(overlay.order, built.nodes))
        # One loss is too little work to share among threads, and progress is counted in losses.
        inside = run.serial(quiet=True)
        for label, row in enumerate(overlay.order.tolist()):
            run.report(label, len(space))
            counts[label] = len(at_hand) - len(own)
            needed = overlay.labels[self._after_loss(built, earlier, row, at_hand, space, inside)]
            at_hand, used = _extended(at_hand, needed), _extended(used, needed)
            require_edges(len(used), run)
        return _joined(built, used, Spares(at_hand[len(own) :], counts) if overlay.has_via else None)

    def _after_loss(self, whole: Built, earlier: Earlier, row: int, at_hand: Ints, space: Space, run: Run) -> Ints:
        """The links that the others use once a row is lost, in the rows of the whole network."""
        rest = other_rows(len(space), row)
        plan = moved_plan(self.plan, rest)
        source: GraphSource
        if isinstance(plan, Stages):
            source = LossSource(plan, earlier, row, at_hand)
        else:
            assert isinstance(plan, GraphStages)
            assert plan.baseline is not None
            source = BaselineSource(plan, plan.baseline, surviving(at_hand, reversed_match(rest, len(space))))
        after = source.connect(plan.metric.bind(items_at(space, plan, rest)), run)
        _require_as_good(after, whole.guarantee, row)
        links: Ints = rest[after.overlay.order[after.overlay.graph.edges()]]
        return links


@attrs.frozen(eq=False)
class RemainingSource:
    """The links that remain after a loss, where the spares have made them a spanner of the rest."""

    plan: GraphStages
    parts: Parts
    lost: int

    def connect(self, space: Space, run: Run) -> Built:
        n, proven = len(self.parts.overlay), self.parts.proven or self.parts.guarantee
        links = surviving(edges_of(self.parts.overlay), reversed_match(other_rows(n, self.lost), n))
        basis = "The network that lost a vertex had spare links for that."
        guarantee = attrs.evolve(proven, stretch=None, hops=None, basis=basis)
        overlay = bare_overlay(Graph.of_edges(links, n - 1), space, space.links is not None)
        return Built(overlay, guarantee, self.plan.records, {})


def _require_as_good(after: Built, whole: Guarantee, row: int) -> None:
    """Refuse to promise the whole network's stretch after a loss for which the backend does not prove it."""
    for bound in "stretch", "spanning":
        promised, proven = getattr(whole, bound), getattr(after.guarantee, bound)
        if promised is not None and (proven is None or proven > promised * (1 + TOLERANCE)):
            kind = "builder" if "builder" in after.records else "baseline"
            raise BackendError(
                f"The {kind} {after.records[kind]} proves a stretch of {promised:g}, but not once row {row} is lost, "
                "so its network cannot survive a loss. Leave out the backend, or survive (--survive)."
            )


def _extended(links: Ints, more: Ints) -> Ints:
    return np.concatenate([links, more[~among(more, links)]])


def _joined(built: Built, links: Ints, spares: Spares | None) -> Built:
    overlay = attrs.evolve(built.overlay, graph=Graph.of_edges(links, len(built.overlay)))
    return attrs.evolve(built, overlay=overlay, spares=spares)
