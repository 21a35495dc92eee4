"""Makes a network from an earlier one: on the earlier tree, edited for today's items, and with the old links at hand.

An edited tree slowly gets worse than a new one. So an update keeps count of how many items have changed since the
last new build. While that build's size still vouches for the result, no new one is made. Otherwise the update also
builds afresh, and takes that network if its own has too many more links.
"""

import functools
import math
from typing import Self

import attrs
import numpy as np

from hpwcore._util.arrays import Flags, Ints
from hpwcore._util.execution import Run
from hpwcore.construction.clock import Clock
from hpwcore.construction.declarations import needs_of, provides_of
from hpwcore.construction.parts import Parts
from hpwcore.construction.sources import Built, refuse_gaps
from hpwcore.construction.stages import Stages
from hpwcore.construction.tree_source import TreeSource, attempt
from hpwcore.errors import InputError, PluginError
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.records.history import BuiltTree, Drift
from hpwcore.records.relays import Precedent
from hpwcore.records.tables import ViaTables
from hpwcore.updates.change import reversed_match, surviving
from hpwcore.updates.editing import Shape, edited

MOST_GROWTH = 1.35
"""An update that would have more than this many times the links of a new build starts afresh."""
# An item has moved if most of its links have become this many times longer or shorter than links usually have.
_MOVED = 2.0
# Each item that has changed is assumed to save a new build this many times an average item's links.
_SAVING = 3


@attrs.frozen(eq=False, slots=False)
class Earlier:
    """The network that an update starts from.

    Attributes:
        tree: The tree that it was built on, if that is known.
        has_own_tables: Whether the overlay still has the builder's tables, whose labels are that tree's leaves.
    """

    overlay: Overlay
    tree: BuiltTree | None
    has_own_tables: bool = True

    @classmethod
    def of(cls, network: Parts) -> Self:
        """From a finished network."""
        if network.nodes is None:
            return cls(network.overlay, network.history.tree, has_own_tables=False)
        return cls(network.overlay, BuiltTree(network.overlay.order, network.nodes))

    @functools.cached_property
    def shape(self) -> Shape:
        """The tree, checked."""
        assert self.tree is not None
        try:
            return Shape.of(self.tree.nodes, len(self.overlay))
        except PluginError as error:
            raise InputError("The network's tree is damaged. Restore it from a copy, or build it again.") from error

    def require_sound_tree(self) -> None:
        """Refuse a damaged tree, which would otherwise be handed on to the next update."""
        _ = self.shape

    def precedent(self, hierarchy: Hierarchy, new_rows: Ints, links: Ints) -> Precedent:
        """What a builder of via tables is told.

        Args:
            new_rows: For each old row, the new one or -1.
            links: The links at hand, in the old labels.
        """
        n, row_of_label, tables = len(hierarchy.order), new_rows[self.overlay.order], self.overlay.tables
        new_label = np.where(row_of_label < 0, -1, hierarchy.labels[row_of_label]).astype(np.int32)
        if not (self.has_own_tables and isinstance(tables, ViaTables)):
            # A router's next hops would only lead the builder away from the links that it chose before.
            offsets, none = np.zeros(len(new_label) + 1, np.int64), np.empty(0, np.int32)
            tables = ViaTables(offsets, none.reshape(0, 2), none, np.full(len(new_label), -1, np.int32))
        at_hand = Graph.of_edges(surviving(links, new_label), n)
        return Precedent(at_hand, tables, reversed_match(new_label, n), new_label)


def deepest_allowed(plan: Stages, n: int, reached: int) -> int:
    """The most unchosen edges that a leaf of an edited tree may have above it.

    That is lg n, which keeps routes within 2 lg n + 1 hops. A chooser that does not promise this may go as deep
    as it has `reached` in a new tree.
    """
    return max(n.bit_length() - 1, 0 if "light-depth" in provides_of(plan.chooser) else reached)


@attrs.frozen(eq=False)
class RevisedSource(TreeSource):
    """The source of an update's edges, under a builder.

    Attributes:
        rows: For each new row, the old one, or -1.
        drift: That of the earlier network; None if it is not known.
    """

    earlier: Earlier
    rows: Ints
    drift: Drift | None

    def connect(self, space: Space, run: Run) -> Built:
        refuse_gaps(space)
        clock, builder, old = Clock(self.plan.records, run), self.plan.builder, self.earlier.overlay
        fresh, new_rows, links = self.label(space, clock), reversed_match(self.rows, len(old)), old.graph.edges()
        shifted, moved = _changed_rows(old, links, new_rows, space, run)
        hierarchies = self._hierarchies(fresh, np.where(moved, -1, new_rows), run)

        def revised(hierarchy: Hierarchy, most_edges: float) -> Built | None:
            precedent = self.earlier.precedent(hierarchy, new_rows, links) if "via" in builder.provides else None
            build = functools.partial(self.tabulate, builder, hierarchy, precedent=precedent)
            return attempt(build, clock, int(min(most_edges, run.max_edges or math.inf)))

        if self.drift is not None and hierarchies:
            turnover = np.count_nonzero(self.rows < 0) + np.count_nonzero((new_rows < 0) | shifted)
            drift = self.drift._replace(turnover=self.drift.turnover + int(turnover))
            vouched = MOST_GROWTH * _fewest_edges(drift)
            if len(links) <= vouched and (built := revised(hierarchies[0], vouched)):
                return attrs.evolve(built, drift=drift)
        anew = self.tabulate(builder, fresh, clock)
        attempts = (revised(hierarchy, MOST_GROWTH * anew.overlay.n_edges) for hierarchy in hierarchies)
        return attrs.evolve(next(filter(None, attempts), anew), drift=Drift(len(space), anew.overlay.n_edges))

    def _hierarchies(self, fresh: Hierarchy, placed: Ints, run: Run) -> list[Hierarchy]:
        """The trees to try, the least changed first. `placed` gives the new row of each old row that keeps its leaf."""
        builder, tree, n = provides_of(self.plan.builder), self.earlier.tree, len(fresh.order)
        # A builder of pairs makes no use of the old links, so on the fresh tree it would repeat the new build.
        last_resort = [fresh] if "via" in builder else []
        if tree is None or "any-tree" not in builder or _routes_by_boxes(self.plan):
            return last_resort
        if 2 * np.count_nonzero(placed >= 0) < n:
            return last_resort
        deepest = deepest_allowed(self.plan, n, int(fresh.light_depth.max()))
        hierarchy = edited(self.earlier.shape, placed[tree.order], fresh.space, fresh, deepest, run)
        if np.array_equal(hierarchy.order, fresh.order) and np.array_equal(hierarchy.last, fresh.last):
            # The clusters are the same, and the fresh tree also has the cells and centres that a build uses.
            return last_resort
        too_long = "max_hops" not in builder and hierarchy.hop_bound > (self.plan.goal.max_hops or math.inf)
        return last_resort if too_long else [hierarchy, *last_resort]


def _routes_by_boxes(plan: Stages) -> bool:
    """Whether the router reads where the clusters of the tables lie. In an edited tree their boxes may overlap."""
    needs = needs_of(plan.router)
    return "cells" in needs or ("coordinates" in needs and not needs.isdisjoint({"tables", "pairs"}))


def _fewest_edges(drift: Drift) -> float:
    """A cautious guess at the links of a new build today. The square root allows for the luck of a small tree."""
    n = max(1, drift.n_points)
    return drift.n_edges * (1 - _SAVING * drift.turnover / n - 1 / math.sqrt(n))


def _changed_rows(old: Overlay, links: Ints, new_rows: Ints, space: Space, run: Run) -> tuple[Flags, Flags]:
    """The old rows most of whose links have changed in length at all, and those that have moved far."""
    before, ends = old.edge_lengths(run)[old.graph.neighbours > old.graph.owners()], old.order[links]
    tails, heads = new_rows[ends[:, 0]], new_rows[ends[:, 1]]
    stay = (tails >= 0) & (heads >= 0)
    before, after = before[stay], space.distances(tails[stay], heads[stay], run)
    if not (differ := np.abs(after - before) > TOLERANCE * before).any():
        return np.zeros(len(old), np.bool_), np.zeros(len(old), np.bool_)
    with np.errstate(all="ignore"):
        ratios = np.where(differ, after / before, 1.0)
        usual = np.median(ratios)
        differ_much = (ratios > _MOVED * usual) | (ratios < usual / _MOVED)
    ends = ends[stay]
    degrees, some, much = (
        np.bincount(ends[which].ravel(), minlength=len(old)) for which in (slice(None), differ, differ_much)
    )
    return 2 * some > degrees, 2 * much > degrees
