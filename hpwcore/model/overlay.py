"""A network as a `Router` sees it: vertices are labels, and nothing here knows names or guarantees."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs, as_indices, inverse, read_only
from hpwcore._util.execution import Run
from hpwcore.errors import InputError, PluginError
from hpwcore.model.detours import Detours, allowed_lengths
from hpwcore.model.links import link_lengths
from hpwcore.model.spaces import Space
from hpwcore.model.via_tables import checked_tables
from hpwcore.records.graph import Graph
from hpwcore.records.rules import Rules
from hpwcore.records.tables import AnyTables, ForwardingTable, Tables, ViaTables

if TYPE_CHECKING:
    from hpwcore.kernels.compiler.views import View
    from hpwcore.kernels.routing.lengths import EdgeLengths


@attrs.frozen(eq=False, slots=False)
class Overlay:
    """The edges and any tables, with what it takes to measure a path through them.

    Give `tables`, a `graph`, or via tables and a graph. Without a graph, the edges are those that the tables use.

    Attributes:
        order: The row that has each label.
        space: The items, by row; None if the network was loaded without its metric.
        weights: A length for each of `graph.neighbours`; None where the space gives lengths cheaply.
        hop_limit: Hops after which a message that follows the tables counts as lost.
        on_links: Whether every edge is one of the space's `links`, and has that link's own length.
        rules: What a planned network obeys, by row.
    """

    _tables: AnyTables | None
    order: Ints
    space: Space | None
    weights: Floats | None
    hop_limit: int
    _graph: Graph | None = attrs.field(default=None, kw_only=True)
    on_links: bool = attrs.field(default=False, kw_only=True)
    rules: Rules = attrs.field(factory=Rules, kw_only=True)

    def __len__(self) -> int:
        return len(self.order)

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached views hold addresses, and numpy may unpickle arrays read-only, which kernels would recompile for.
        return _restore, attrs.astuple(self, recurse=False)

    @functools.cached_property
    def tables(self) -> AnyTables:
        """Every vertex's table. Where there is only a graph, each entry holds just one neighbour."""
        return Tables.of_neighbours(self.graph) if self._tables is None else self._tables

    @functools.cached_property
    def graph(self) -> Graph:
        """The edges. Unless they were given, the first use derives them from all the tables."""
        if isinstance(self._tables, Tables):
            return Graph(self._tables.offsets, np.ascontiguousarray(self._tables.entries[:, 0]))
        if self._graph is not None:
            return self._graph
        if self._tables is None:
            raise InputError("An Overlay needs tables or a graph. Give one.")
        from hpwcore.kernels.routing.next_hops import used_edges

        return used_edges(self._tables)

    @property
    def has_tables(self) -> bool:
        """Whether `tables` can deliver a message, or only list the neighbours."""
        return self._tables is not None

    @property
    def has_via(self) -> bool:
        """Whether the tables are `ViaTables`, whose entries are neither edges nor pairs."""
        return isinstance(self._tables, ViaTables)

    @property
    def degrees(self) -> Longs:
        """Each label's number of neighbours."""
        return np.diff(self._edge_offsets)

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return int(self._edge_offsets[-1]) // 2

    @property
    def _edge_offsets(self) -> Longs:
        # Counting the edges of plain tables must not copy them.
        return self._tables.offsets if isinstance(self._tables, Tables) else self.graph.offsets

    @functools.cached_property
    def labels(self) -> Ints:
        """Each row's label."""
        return inverse(self.order)

    @functools.cached_property
    def view(self) -> "View":
        """The space for kernels, with labels as positions. Raises `InputError` if there is no space."""
        return self.require_space("This").view(self.order)

    @functools.cached_property
    def lengths(self) -> "EdgeLengths":
        """What kernels pass to `edge_length`."""
        from hpwcore.kernels.routing.lengths import StoredLengths

        return self.view if self.weights is None else StoredLengths(*self.graph, self.weights)

    @property
    def ruler(self) -> "EdgeLengths":
        """Another name for `lengths`."""
        return self.lengths

    @functools.cached_property
    def _path_length(self) -> Callable[[Ints], float]:
        from hpwcore.kernels.compiler.jit import resolved
        from hpwcore.kernels.routing.lengths import path_length

        return functools.partial(resolved(path_length, self.lengths, np.empty(0, np.int32)), self.lengths)

    @property
    def has_detours(self) -> bool:
        """Whether the rules close ways on which the space's distances rest: see `direct_distances`."""
        return bool(self.rules.forbidden or (self.rules.no_transit and self.on_links))

    @functools.cached_property
    def _detours(self) -> Detours:
        lengths = allowed_lengths(self.require_space("A direct distance"), self.rules, self.run())
        return Detours(lengths, self.rules.transit(len(self)))

    def require_space(self, purpose: str) -> Space:
        """The space, or an `InputError` that says how to supply it, and that `purpose` needs it."""
        if self.space is None:
            raise InputError(
                f"{purpose} needs the network's metric, which could not be stored with it. In Python, pass it "
                "again: hpw.load(path, metric=your_function), with data=your_items if those were not stored. "
                "If it came from a plugin, install that, or give its file with --plugin."
            )
        return self.space

    def run(self, workers: int | None = None, progress: Any = None) -> Run:
        """A `Run` that suits the space: an inline one if distances come from Python code."""
        return Run(workers, progress, inline=self.space is not None and self.space.in_python)

    def table(self, label: int) -> ForwardingTable:
        """One label's table, as views of the arrays. The label is not checked."""
        tables = self.tables
        up, (begin, end) = tables.up.item(label), tables.offsets[label : label + 2]
        via = tables.via[begin:end] if isinstance(tables, ViaTables) else None
        return ForwardingTable(label, None if up < 0 else up, tables.entries[begin:end], via)

    def neighbours(self, label: int) -> Ints:
        """The labels that share an edge with this one, in increasing order."""
        return read_only(self.graph.row(label))

    def edge_lengths(self, run: Run | None = None) -> Floats:
        """The length of the edge to each of `graph.neighbours`: the stored ones, or else measured at every call."""
        return self.measure_edges(run) if self.weights is None else self.weights

    def entry_lengths(self, run: Run | None = None) -> Floats:
        """Another name for `edge_lengths`, since each entry of plain `Tables` is an edge."""
        return self.edge_lengths(run)

    def measure_edges(self, run: Run | None = None) -> Floats:
        """The length of each edge, fresh from the space. On links, an edge that is no link has length NaN."""
        from hpwcore.kernels.routing.lengths import weigh_edges

        space, graph, run = self.require_space("Measuring edges"), self.graph, run or self.run()
        if self.on_links:
            return link_lengths(space.links, self.order[graph.owners()], self.order[graph.neighbours])
        return weigh_edges(space.view(self.order, run), graph, run)

    def relabelled(self, order: Any, tables: ViaTables) -> "Overlay":
        """The same graph, in which row `order[k]` has label k, with these tables in the new labels.

        Raises:
            PluginError: If `order` is no permutation, or the tables are malformed or leave the edges.
        """
        n = len(self)
        order = as_indices(order, "order", 0, n, n)
        if np.bincount(order).max() > 1:
            raise PluginError("order must list every row once.")
        old = self.labels[order]
        slots = self.graph.to_scipy(np.arange(len(self.graph.neighbours)))[old][:, old]
        slots.sort_indices()
        graph, weights = Graph.of_matrix(slots), None if self.weights is None else self.weights[slots.data]
        tables = checked_tables(tables, n, graph, self.run())
        return attrs.evolve(self, tables=tables, order=order, weights=weights, hop_limit=max(1, n - 1), graph=graph)

    def fault(self, run: Run) -> tuple[int, int, str] | None:
        """Two labels and a reason, if the edges or the tables are not fit for kernels to read."""
        from hpwcore.kernels.checks.auditing import table_fault

        return table_fault(self._tables, None if isinstance(self._tables, Tables) else self._graph, run)

    def length(self, path: Any) -> float:
        """The length of a path of labels, each a neighbour of the one before. That is not checked."""
        return self._path_length(np.ascontiguousarray(path, np.int32).ravel())

    def distance(self, source: int, target: int) -> float:
        """The direct distance between two labels. Raises `InputError` if there is no space."""
        if self.has_detours:
            return float(self.direct_distances(self.order[source], self.order[target]))
        if self.weights is None:
            return self.length((source, target))
        return self.require_space("A direct distance").distance(self.order.item(source), self.order.item(target))

    def direct_distances(self, rows_a: Any, rows_b: Any, run: Run | None = None) -> Floats:
        """What the stretch of routes between these rows is measured against; the rows broadcast.

        These are the space's distances. Where links are forbidden, or a graph has vertices that do not forward, they
        are the shortest paths that the rules leave open.
        """
        if self.has_detours:
            return self._detours.between(rows_a, rows_b, run or self.run())
        return self.require_space("A direct distance").distances(rows_a, rows_b, run)


def _restore(*fields: Any) -> Overlay:
    def own(value: Any) -> Any:
        if isinstance(value, tuple):
            return type(value)(*map(own, value))
        return np.require(value, requirements=["C", "A", "W"]) if isinstance(value, np.ndarray) else value

    *positional, graph, on_links, rules = map(own, fields)
    return Overlay(*positional, graph=graph, on_links=on_links, rules=rules)
