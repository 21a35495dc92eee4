"""A network from the paper's stages: a tree, its representatives and labels, pairs, and tables."""

import functools
from collections.abc import Callable

import attrs

from hpwcore._util import budget
from hpwcore._util.execution import Run
from hpwcore.construction import defaults
from hpwcore.construction.clock import Clock, require_instance
from hpwcore.construction.edge_list import require_bounds
from hpwcore.construction.forecast import refuse_hopeless
from hpwcore.construction.proof import prove
from hpwcore.construction.sources import Built, refuse_gaps
from hpwcore.construction.stages import Stages, graph_share
from hpwcore.construction.triangle import check_triangle
from hpwcore.errors import BackendError, BudgetError, PluginError
from hpwcore.interfaces import WSPDBuilder
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.overlay import Overlay
from hpwcore.model.pairs import Pairs
from hpwcore.model.spaces import Space
from hpwcore.model.tree import Tree
from hpwcore.model.via_tables import checked_tables
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.history import Drift
from hpwcore.records.relays import Precedent, Relays


@attrs.frozen
class TreeSource:
    """The paper's stages: a tree, its representatives and labels, pairs, and tables."""

    plan: Stages

    @property
    def share(self) -> Goal:
        """The builder's goal: what is left of the stretch by a router that adds some of its own."""
        return attrs.evolve(
            self.plan.goal, stretch=graph_share(self.plan.goal, self.plan.router) or self.plan.goal.stretch
        )

    def connect(self, space: Space, run: Run) -> Built:
        refuse_gaps(space)
        clock = Clock(self.plan.records, run)
        built = self._sparsest(self.label(space, clock), clock)
        return attrs.evolve(built, drift=Drift(len(space), built.overlay.n_edges))

    def label(self, space: Space, clock: Clock) -> Hierarchy:
        """The tree, checked, with its representatives chosen."""
        run = clock.run
        with clock.stage("tree", "Building the tree"):
            builder = self.plan.builder
            refuse_hopeless(space, builder.widest(self.share), run, shared="via" in builder.provides)
            tree = require_instance(self.plan.tree.build(space, run), Tree)
            if tree.space is not space:
                raise PluginError("It must return a tree over the space that it was given.")
            tree = tree.checked(run)
        with clock.stage("chooser", "Choosing representatives"):
            return Hierarchy.of(tree, self.plan.chooser.choose(tree, run), run)

    def _sparsest(self, hierarchy: Hierarchy, clock: Clock) -> Built:
        """The network of the builder or of its rival, whichever has fewer edges."""
        rival, n = self.plan.rival, len(hierarchy.order)
        own = functools.partial(self.tabulate, self.plan.builder, hierarchy)
        if rival is None:
            return own(clock)
        other = functools.partial(self.tabulate, rival.backend, hierarchy)
        as_rival = attrs.evolve(clock, records={**clock.records, "builder": rival.record})
        if not defaults.rival_goes_first(self.plan.goal, n):
            built = own(clock)
            edges = built.overlay.n_edges
            return (attempt(other, as_rival, edges - 1) if defaults.rival_may_win(edges, n) else None) or built
        first = attempt(other, as_rival, clock.run.max_edges)
        return own(clock) if first is None else attempt(own, clock, first.overlay.n_edges) or first

    def tabulate(
        self, builder: WSPDBuilder, hierarchy: Hierarchy, clock: Clock, precedent: Precedent | None = None
    ) -> Built:
        """The network that one builder makes on a hierarchy: from scratch, or from an update's `precedent`."""
        from hpwcore.kernels.pairs.filling import fill_tables

        space, order, run = hierarchy.space, hierarchy.order, clock.run
        if "via" not in builder.provides:
            # The tree alone decides the hops of a pair decomposition. Via tables are judged once they are made.
            self._require_hops(hierarchy.hop_bound, clock)
        with clock.stage("builder", "Finding pairs"):
            needed = any("triangle" in stage.needs for stage in (self.plan.tree, builder))
            assumption = check_triangle(space, order, run) if needed else None
            found = (
                builder.decompose(hierarchy, self.share, run)
                if precedent is None
                else builder.revise(hierarchy, self.share, precedent, run)
            )
            if "via" in builder.provides:
                overlay, guarantee = _relayed(require_instance(found, Relays), hierarchy, run)
                guarantee = guarantee.noting(assumption or "")
            else:
                pairs = require_instance(found, Pairs).checked(hierarchy)
                _require_budget(len(pairs), hierarchy, run)
                chunks, guarantee = list(pairs.chunks), prove(pairs, hierarchy, self.share, run, assumption)
                # Filling frees each chunk as it goes.
                del found, pairs
        if "via" not in builder.provides:
            with clock.stage("tables", "Filling the tables"):
                overlay = Overlay(fill_tables(hierarchy, chunks, run), order, space, None, hierarchy.hop_bound)
        self._require_hops(guarantee.hops, clock)
        return Built(overlay, guarantee, clock.records, clock.seconds, (hierarchy.first, hierarchy.last))

    def _require_hops(self, bound: int | None, clock: Clock) -> None:
        if (limit := self.plan.goal.max_hops) is not None and (bound is None or bound > limit):
            proven = "no bound on the hops, as it must for" if bound is None else f"{bound} hops here, more than"
            raise BackendError(
                f"The builder {clock.records['builder']} proves {proven} max_hops={limit}. "
                "Leave out wspd (--wspd) to get one that meets the limit, or raise the limit."
            )


def attempt(build: Callable[[Clock], Built], clock: Clock, max_edges: int | None) -> Built | None:
    """A network, or None if it needs more than so many edges."""
    # A refusal stops the run that it ends, and workers may still be reading that run's flag.
    run = clock.run.child(max_edges=None if max_edges is None else max(1, max_edges), stops_alone=True)
    try:
        return build(attrs.evolve(clock, run=run))
    except BudgetError:
        return None


def _relayed(relays: Relays, hierarchy: Hierarchy, run: Run) -> tuple[Overlay, Guarantee]:
    n, guarantee = len(hierarchy.order), require_instance(relays.guarantee, Guarantee)
    require_bounds(guarantee)
    # A message that takes more hops than were proven must still arrive, so that `verify` can say how many.
    limit = max(1, n - 1) if guarantee.hops is None else min(2 * int(guarantee.hops) + 1, 2 * n + 1)
    overlay = Overlay(checked_tables(relays.tables, n, None, run), hierarchy.order, hierarchy.space, None, limit)
    overlay = attrs.evolve(overlay, graph=run.call(lambda: overlay.graph))
    _require_budget(overlay.n_edges, hierarchy, run)
    return overlay, guarantee


def _require_budget(edges: int, hierarchy: Hierarchy, run: Run) -> None:
    if run.max_edges is not None and edges > run.max_edges:
        raise budget.over_budget(run.max_edges, len(hierarchy.order))
