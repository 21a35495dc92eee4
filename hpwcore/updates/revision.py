"""A network made from an earlier one: on its edited tree, with its links at hand."""

import functools
import math

import attrs
import numpy as np

from hpwcore._util.arrays import Flags, Ints
from hpwcore._util.execution import Run
from hpwcore.construction.clock import Clock
from hpwcore.construction.declarations import needs_of
from hpwcore.construction.sources import Built, refuse_gaps
from hpwcore.construction.tree_source import TreeSource, attempt
from hpwcore.errors import InputError, PluginError
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.relays import Precedent
from hpwcore.records.tables import ViaTables
from hpwcore.updates.change import reversed_match, surviving
from hpwcore.updates.editing import Shape, edited

MOST_GROWTH = 1.35
"""An update has at most this many times the links of a new build: past that, it starts afresh."""
_MOVED = 2.0


@attrs.frozen(eq=False, slots=False)
class Earlier:
    """The network that an update starts from."""

    overlay: Overlay
    nodes: tuple[Ints, Ints] | None

    @functools.cached_property
    def tree(self) -> Shape:
        assert self.nodes is not None
        try:
            return Shape.of(self.nodes, len(self.overlay))
        except PluginError as error:
            raise InputError("The network's tree is damaged. Restore it from a copy, or build it again.") from error

    def precedent(self, hierarchy: Hierarchy, row_of_label: Ints, links: Ints) -> Precedent | None:
        """For a builder of via tables: the `links` at hand, given in the old labels, and the old next hops."""
        if not isinstance(tables := self.overlay.tables, ViaTables):
            return None
        new_label = np.where(row_of_label < 0, -1, hierarchy.labels[row_of_label]).astype(np.int32)
        n = len(hierarchy.order)
        return Precedent(
            Graph.of_edges(surviving(links, new_label), n), tables, reversed_match(new_label, n), new_label
        )


def deepest_allowed(source: TreeSource, n: int, reached: int) -> int:
    """The light depth that keeps 2 lg n + 1 hops, unless the chooser never promised it and has `reached` more."""
    heavy = source.stages.records["chooser"].name.lower().replace("-", "") == "heavypath"
    return max(n.bit_length() - 1, 0 if heavy else reached)


@attrs.frozen(eq=False)
class RevisedSource(TreeSource):
    """Builds twice: afresh, and from the earlier network, which it prefers unless that has drifted too far.

    Attributes:
        rows: For each new row, the old one, or -1.
    """

    earlier: Earlier
    rows: Ints

    def connect(self, space: Space, run: Run) -> Built:
        refuse_gaps(space)
        clock, builder, old = Clock(self.stages.records, run), self.stages.builder, self.earlier.overlay
        fresh = self.label(space, clock)
        anew = self.tabulate(builder, fresh, clock)
        row_of_label = reversed_match(self.rows, len(old))[old.order]
        allowed, links = min(int(MOST_GROWTH * anew.overlay.n_edges), run.max_edges or 2**62), old.graph.edges()
        for hierarchy in self._hierarchies(fresh, row_of_label, run):
            precedent = self.earlier.precedent(hierarchy, row_of_label, links)
            if built := attempt(
                functools.partial(self.tabulate, builder, hierarchy, precedent=precedent), clock, allowed
            ):
                return built
        return anew

    def _hierarchies(self, fresh: Hierarchy, row_of_label: Ints, run: Run) -> list[Hierarchy]:
        """The trees to try with the old links at hand, the least changed first."""
        builder, last_resort = self.stages.builder, [fresh] * self.earlier.overlay.has_via
        # An edited tree has no cells or levels, and its boxes may overlap.
        proves_any_tree = "via" in builder.provides or set(builder.needs) - {"triangle"} == {"stretch"}
        if self.earlier.nodes is None or not proves_any_tree or "coordinates" in needs_of(self.stages.router):
            return last_resort
        placed = np.where(_have_moved(self.earlier.overlay, row_of_label, fresh.space, run), -1, row_of_label)
        if 2 * np.count_nonzero(placed >= 0) < len(fresh.order):
            return last_resort
        deepest = deepest_allowed(self, len(fresh.order), int(fresh.light_depth.max()))
        hierarchy = edited(self.earlier.tree, placed, fresh.space, fresh, deepest, run)
        if np.array_equal(hierarchy.order, fresh.order) and np.array_equal(hierarchy.last, fresh.last):
            # The same clusters, but a build finds the centres of their balls in its own tree's order.
            return [fresh]
        too_long = "max_hops" not in builder.provides and hierarchy.hop_bound > (self.goal.max_hops or math.inf)
        return last_resort if too_long else [hierarchy, *last_resort]


def _have_moved(old: Overlay, row_of_label: Ints, space: Space, run: Run) -> Flags:
    """The old labels most of whose edges have changed by far more than the others, as if they had left and joined."""
    owners, neighbours = old.graph.owners(), old.graph.neighbours
    stay = (row_of_label[owners] >= 0) & (row_of_label[neighbours] >= 0)
    before, after = (
        old.edge_lengths()[stay],
        space.distances(row_of_label[owners[stay]], row_of_label[neighbours[stay]], run),
    )
    with np.errstate(all="ignore"):
        ratios = np.where(before == after, 1.0, after / before)
        usual = np.median(ratios) if len(ratios) else 1.0
        changed = (ratios > _MOVED * usual) | (ratios < usual / _MOVED)
    counts = [np.bincount(labels, minlength=len(old)) for labels in (owners[stay][changed], owners[stay])]
    moved: Flags = 2 * counts[0] > counts[1]
    return moved
