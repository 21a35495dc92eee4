"""A network on later distances: its vertices, links and routes stay as they were, and only their lengths change."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np

from hpwcore._util.arrays import Flags, Floats, Ints, as_vertices
from hpwcore._util.execution import Run
from hpwcore.construction.parts import Prepared
from hpwcore.errors import InputError
from hpwcore.measures.traffic import Traffic
from hpwcore.model.links import link_lengths
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Scheme, route_each
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.model.table_scheme import TableScheme
from hpwcore.records.graph import Graph
from hpwcore.updates.change import reversed_match
from hpwcore.updates.later import read_later

if TYPE_CHECKING:
    from hpwcore.kernels.compiler.views import View
    from hpwcore.network import Network

# Routes that are not in the tables are replayed one by one, in Python.
_FEW_ENOUGH_TO_REPLAY = 400


class Remeasured(NamedTuple):
    """A network's part that later data still hold.

    Attributes:
        net: The vertices that are left, in their order, and the links that still have a length.
        rows: For each of its vertices, the row in the network as it was built.
        unmeasured: Which of the built network's `edges` have no length any more.
    """

    net: "Network"
    rows: Ints
    unmeasured: Flags

    def fit(self, traffic: Traffic, n: int) -> Traffic:
        """The part of the built network's traffic that runs between the vertices that are left."""
        new_row = reversed_match(self.rows, n)
        sources, targets = new_row[traffic.sources], new_row[traffic.targets]
        if not (kept := (sources >= 0) & (targets >= 0)).any():
            raise InputError("All the traffic starts or ends at vertices that the later data lack. Give other traffic.")
        return Traffic(sources[kept], targets[kept], traffic.demands[kept])


def remeasure(built: "Network", data: Any, rows: Any, run: Run) -> Remeasured:
    """Match later data to a network as an update does, and measure its links in them."""
    later, old = read_later(built, data, run, rows), built.overlay
    later_row = reversed_match(later.rows, len(old))
    staying = np.flatnonzero(later_row >= 0).astype(np.int32)
    if not len(staying):
        raise InputError("The later data have none of the network's vertices. Name the items as the network does.")
    lengths = _link_lengths(old, later.space, later_row, run.child(inline=later.space.in_python))
    new_row = reversed_match(staying, len(old))
    overlay = _remaining(old, lengths, new_row, _select(later.space, later_row[staying], old.has_detours))
    scheme = _Replay(built, attrs.evolve(old, weights=lengths), old.labels[staying])
    net = attrs.evolve(
        built,
        overlay=overlay,
        prepared=Prepared(overlay, built.router, scheme),
        # Only the routes are held against the guarantee: a shortest path that none takes does no harm.
        guarantee=attrs.evolve(built.guarantee, spanning=None),
        names=_names(built, staying),
        nodes=None,
        spares=None,
        positions=None,
    )
    return Remeasured(net, staying, np.isinf(lengths[old.graph.neighbours > old.graph.owners()]))


def _names(built: "Network", staying: Ints) -> list[str] | None:
    """Where rows have moved up, the old ones serve as names, so that a message speaks of the caller's rows."""
    if built.names is not None:
        return [built.names[row] for row in staying.tolist()]
    return None if staying[-1] == len(staying) - 1 else [f"row {row}" for row in staying.tolist()]


def _link_lengths(old: Overlay, space: Space, later_row: Ints, run: Run) -> Floats:
    """The later length of the edge to each of `graph.neighbours`; infinite where there is none."""
    tails, heads = later_row[old.order[old.graph.owners()]], later_row[old.order[old.graph.neighbours]]
    lengths, known = np.full(len(tails), math.inf), (tails >= 0) & (heads >= 0)
    if space.links is not None and (old.on_links or space.has_gaps):
        lengths[known] = link_lengths(space.links, tails[known], heads[known])
    else:
        lengths[known] = space.distances(tails[known], heads[known], run)
    return np.where(np.isnan(lengths), math.inf, lengths)


def _remaining(old: Overlay, lengths: Floats, new_row: Ints, space: Space) -> Overlay:
    """The links that have a length, as an overlay without tables whose labels are the new rows."""
    n, slots = len(space), np.flatnonzero(lengths < math.inf)
    tails, heads = (new_row[old.order[ends[slots]]] for ends in (old.graph.owners(), old.graph.neighbours))
    by_end = np.lexsort((heads, tails))
    graph = Graph(np.searchsorted(tails[by_end], np.arange(n + 1)).astype(np.int64), heads[by_end])
    return Overlay(
        None,
        np.arange(n, dtype=np.int32),
        space,
        lengths[slots[by_end]],
        old.hop_limit,
        graph=graph,
        on_links=old.on_links and space.links is not None,
        rules=old.rules.moved(new_row),
    )


def _select(whole: Space, rows: Ints, has_detours: bool) -> Space:
    """Some rows of a space, in another order."""
    if isinstance(whole, VectorSpace):
        return VectorSpace(whole.coordinates[rows], whole.p, whole.radius)
    selection = _Selection(whole, rows)
    # Without the newcomers, the links would not give the space's distances. But rules have distances of their own.
    if whole.links is not None and (len(rows) == len(whole) or has_detours):
        selection.links, selection.has_gaps = whole.links[rows][:, rows].sorted_indices(), whole.has_gaps
    return selection


class _Selection(Space):
    data = None

    def __init__(self, whole: Space, rows: Ints) -> None:
        self._whole, self._rows = whole, rows
        self.triangle, self.in_python, self.symmetric = whole.triangle, whole.in_python, whole.symmetric

    def __len__(self) -> int:
        return len(self._rows)

    def view(self, order: Ints | None = None, run: Run | None = None) -> "View":
        return self._whole.view(self._rows if order is None else self._rows[order], run)

    def distances(self, rows_a: Any, rows_b: Any, run: Run | None = None) -> Floats:
        rows_a, rows_b = (self._rows[as_vertices(rows, len(self))] for rows in (rows_a, rows_b))
        return self._whole.distances(rows_a, rows_b, run)


class _Replay(Scheme):
    """The built network's routes, which its router chooses by the old distances. They end at a link without a length.

    Args:
        weighed: The built overlay, with the later lengths.
        old_labels: The label there of each vertex that is left.
    """

    def __init__(self, built: "Network", weighed: Overlay, old_labels: Ints) -> None:
        self._built, self._weighed, self._old_labels = built, weighed, old_labels
        self._new_labels = reversed_match(old_labels, len(weighed))
        self._in_tables = built.scheme.known_paths == "tables"
        self.exhaustive_limit = TableScheme.exhaustive_limit if self._in_tables else _FEW_ENOUGH_TO_REPLAY

    @property
    def in_python(self) -> bool:
        return not self._in_tables

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        ends = self._old_labels.item(source), self._old_labels.item(target)
        path: Ints = np.asarray(self._built.scheme.path(self._built.overlay, *ends))
        while self._weighed.length(path) == math.inf:
            path = path[:-1]
        return self._new_labels[path]

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        if not self._in_tables:
            return route_each(self, overlay, sources, targets, run)
        return TableScheme.route_many(self._weighed, self._old_labels[sources], self._old_labels[targets], run)
