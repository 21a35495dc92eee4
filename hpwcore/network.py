"""A built network, in the caller's terms: vertices are row numbers, and a string is a vertex's name."""

import functools
import math
import os
from collections.abc import Iterable
from typing import Any, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs, read_only
from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import reporter
from hpwcore._util.showing import html_table, pandas
from hpwcore.construction.driver import running
from hpwcore.construction.parts import BuildStats, Parts
from hpwcore.errors import InputError, PluginError, import_extra
from hpwcore.measures.choosing import choose
from hpwcore.measures.measuring import Measurements, checked_effort, measure
from hpwcore.model.cluster_tree import ClusterTree
from hpwcore.model.explaining import Step, explain
from hpwcore.model.pair_list import PairList
from hpwcore.model.scheme import Scheme, checked_path
from hpwcore.records.names import VertexFinder
from hpwcore.records.routes import Route, Routes
from hpwcore.records.rules import Rules
from hpwcore.records.tables import ForwardingTable, PaperTable, Tables
from hpwcore.registry import Registry, default_registry
from hpwcore.storage.binding import attach_metric
from hpwcore.storage.saving import save
from hpwcore.updates.losses import verify_losses
from hpwcore.updates.updating import update, without
from hpwcore.verification.verifier import Verification, verify

__all__ = ["BuildStats", "Network"]

_FEW_ROUTES, _FEW_HOPS = 1 << 12, 256


@attrs.frozen(eq=False, slots=False, repr=False)
class Network(Parts):
    """A sparse network with a forwarding table at every vertex. Make one with `build` or `load`.

    Attributes:
        overlay: The same network by label, as routers see it.
        router: What moves its messages; `scheme` is that router prepared for this network.
        guarantee: What is proven of every route.
        backends: Which backend of each kind built it.
        names: One name per vertex, or None.
        nodes: The tree's nodes in preorder, as two arrays: the first and the last label of each.
        stats: What the build cost.
        goal: What was asked of the build; None if that is not known.
        positions: Where to draw items that have no coordinates, or None.
    """

    def __repr__(self) -> str:
        return f"<Network of {self.n_points:,} points and {self.n_edges:,} edges, stretch {self.guarantee.stretch}>"

    def _repr_html_(self) -> str:
        bounds = {"Stretch": self.guarantee.stretch, "Spanning ratio": self.guarantee.spanning}
        rows: list[tuple[str, Any]] = [("Points", self.n_points), ("Edges", self.n_edges)]
        for title, bound in (bounds | {"Hops": self.guarantee.hops}).items():
            rows.append((title, "no bound is proven" if bound is None else f"at most {bound:.10g}"))
        return html_table("Network", rows + [(kind.capitalize(), record) for kind, record in self.backends.items()])

    def __getstate__(self) -> dict[str, Any]:
        # Backends that were passed as objects need not pickle, and only an update would miss them.
        return attrs.asdict(self, recurse=False) | {"stages": {}, "registry": None}

    @classmethod
    def of(cls, parts: Parts) -> Self:
        """The network with these parts, which are shared and not checked."""
        return cls(**attrs.asdict(parts, recurse=False))

    @property
    def n_points(self) -> int:
        """The number of vertices."""
        return len(self.overlay)

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return self.overlay.n_edges

    @property
    def n_entries(self) -> int:
        """The number of entries in all tables: twice the edges, unless the entries have a `via`."""
        return len(self.overlay.tables.entries) if self.overlay.has_via else 2 * self.n_edges

    @property
    def max_degree(self) -> int:
        """The most neighbours that a vertex has."""
        return int(self.overlay.degrees.max())

    @property
    def rules(self) -> Rules:
        """The rules that a planned network keeps, by row. They are empty for any other network."""
        return self.overlay.rules

    @property
    def scheme(self) -> Scheme:
        """The router, prepared for this network: its addresses, tables, steps and bits, by label."""
        assert self.prepared is not None
        return self.prepared.scheme

    @property
    def labels(self) -> Ints:
        """Each vertex's label: all that a message to it must carry."""
        return read_only(self.overlay.labels)

    @property
    def vertices(self) -> Ints:
        """The vertex that has each label: the inverse of `labels`."""
        return read_only(self.overlay.order)

    @property
    def degrees(self) -> Longs:
        """Each vertex's number of neighbours."""
        return self.overlay.degrees[self.labels]

    @functools.cached_property
    def cut_vertices(self) -> list[int]:
        """The rows whose loss would cut the network in parts. It takes one pass over the edges."""
        from hpwcore.kernels.checks.cuts import cut_vertices

        return sorted(self.overlay.order[cut_vertices(self.overlay.graph)].tolist())

    @functools.cached_property
    def edges(self) -> Ints:
        """The (m, 2) rows that the edges join, each edge once. Made on first use, and kept."""
        return read_only(self.overlay.order[self.overlay.graph.edges()])

    @functools.cached_property
    def weights(self) -> Floats:
        """The (m,) lengths of `edges`. Unless they are stored, the first use measures every edge."""
        graph = self.overlay.graph
        return read_only(self.overlay.edge_lengths()[graph.neighbours > graph.owners()])

    @functools.cached_property
    def pairs(self) -> PairList:
        """The pair of clusters behind each of `edges`, as a lazy sequence of `(A, B)` arrays of row numbers.

        Raises:
            InputError: If the entries have a `via`, since an edge then serves many clusters.
        """
        return PairList(self._pair_tables("pairs"), self.overlay.order, self.overlay.space, self.names)

    @functools.cached_property
    def tree(self) -> ClusterTree | None:
        """The nested clusters behind the labels; None for a network that has none, such as a baseline's."""
        return None if self.nodes is None else ClusterTree(*self.nodes, self.overlay.order)

    def row_of(self, vertex: int | str) -> int:
        """The row that a name stands for. A row number is checked and returned, and `"row:17"` is row 17.

        Raises:
            InputError: If there is no such vertex, or several have the name.
        """
        return self._finder.row(vertex)

    def table(self, vertex: int | str) -> ForwardingTable:
        """All that a vertex needs to forward a message: see `Router.forward`.

        A router with tables of another kind keeps them in `scheme`.

        Raises:
            InputError: If there is no such row.
        """
        return self.overlay.table(self._label(vertex))

    def paper_table(self, vertex: int | str) -> PaperTable:
        """The same table in the paper's form. The heavy-path router forwards with either.

        The first call takes a few passes over all vertices.

        Raises:
            InputError: If there is no such row, or the entries have a `via`.
        """
        self._pair_tables("tables in the paper's form")
        table = self.table(vertex)
        return PaperTable(table.label, np.column_stack([table.entries, self._apex_last[table.entries[:, 0]]]))

    def route(self, source: int | str, target: int | str) -> Route:
        """Send one message between two vertices, given as row numbers or names. It takes a binary search a hop.

        Raises:
            InputError: If there is no such vertex.
            PluginError: If the router leaves the edges.
        """
        overlay, start, end = self.overlay, self._label(source), self._label(target)
        path = (
            self.scheme.path(overlay, start, end)
            if self.scheme.keeps_to_edges
            else checked_path(self.scheme, overlay, start, end)
        )
        rows = overlay.order.take(path).tolist()
        delivered = path[-1] == end
        distance = None if overlay.space is None else overlay.distance(start, end)
        return Route(rows, overlay.length(path) if delivered else math.inf, distance, bool(delivered))

    def explain(self, source: int | str, target: int | str) -> list[Step]:
        """The hops of `route(source, target)`, each with the entry that decides it and the reason in words.

        The steps of a message that is lost end where it does. It raises what `route` does.
        """
        return explain(self.overlay, self.scheme, self.names, self.route(source, target).path, self.row_of(target))

    def route_many(
        self,
        sources: Any,
        targets: Any,
        *,
        workers: int | None = None,
        progress: Progress | bool | None = None,
    ) -> Routes:
        """Send a message from each source to its target. It keeps the ends, lengths and hops, but no paths.

        Args:
            sources: Row numbers or names, or one vertex for all messages; likewise `targets`.
            workers: As for `Pipeline.build`; likewise `progress`.

        Raises:
            InputError: If there is no such row, or the two lists differ in length.
            PluginError: If the router leaves the edges, or does not answer for every message.
        """
        starts, ends = self._finder.rows(sources), self._finder.rows(targets)
        if max(starts.ndim, ends.ndim) > 1 or (starts.ndim == ends.ndim == 1 and len(starts) != len(ends)):
            raise InputError(f"Give one target for each source, not shapes {starts.shape} and {ends.shape}.")
        rows = [side.ravel() for side in np.broadcast_arrays(starts, ends)]
        starts, ends = map(self.overlay.labels.take, rows)
        with reporter(progress) as report:
            run: Run = self.overlay.run(workers, report)
            run.begin("Routing")
            if (
                len(starts) <= _FEW_ROUTES
                and self.scheme.known_paths == "tables"
                and self.overlay.hop_limit <= _FEW_HOPS
            ):
                run = run.serial()
            lengths, hops = self.scheme.route_many(self.overlay, starts, ends, run)
        if np.shape(lengths) != starts.shape or np.shape(hops) != starts.shape:
            raise PluginError(f"The router {type(self.router).__name__} must give a length and hops a message.")
        overlay = self.overlay
        if overlay.space is None:
            return Routes(lengths, hops)
        return Routes(lengths, hops, lambda: overlay.direct_distances(rows[0], rows[1], overlay.run(workers)))

    def measure(
        self,
        measures: Any = (),
        *,
        traffic: Any = None,
        data: Any = None,
        rows: Any = None,
        standard: bool = True,
        seed: int = 0,
        registry: Registry | None = None,
        workers: int | None = None,
        progress: Progress | bool | None = None,
        **effort: int | None,
    ) -> Measurements:
        """The figures of a study's row for this network: its size, weight, routes, spanning ratio and load.

        A broken guarantee is not raised: the result then has `breaches`. docs/measures.md defines each figure.

        Args:
            measures: Further measures, each a spec or a `Measure`. They are looked up in `registry`, by default the
                one that built this network.
            traffic: The demand between vertices, by which messages are weighted: a square matrix, a dictionary
                `{(source, target): demand}`, or a file or a frame that holds a matrix or such rows.
            data: Later data, in which to measure these very routes. With `rows`, they are matched as in `update`.
            standard: With False, only `measures` run.
            seed: Fixes any sample.
            **effort: `exhaustive`, `routes`, `sources`, `messages` and `mst`, as in `Effort`.

        Raises:
            InputError: If the traffic or the data do not fit, or a measure is unknown.
            PluginError: If a measure raises an error, or returns no number.
        """
        specs = measures if isinstance(measures, Iterable) and not isinstance(measures, str) else [measures]
        chosen = choose(specs, registry or self.registry or default_registry(), standard=standard)
        with reporter(progress) as report:
            return measure(self, chosen, traffic, data, rows, checked_effort(workers, effort), seed, report)

    def update(
        self,
        data: Any,
        *,
        rows: Any = None,
        survive: int | None = None,
        tolerate: float | None = None,
        max_degree: Any = None,
        no_transit: Any = None,
        required: Any = None,
        forbidden: Any = None,
        max_edges: int | None = None,
        workers: int | None = None,
        progress: Progress | bool | None = None,
    ) -> "Network":
        """The network of today's items, with this one's options and guarantee, and as many of its links as can be.

        Planned links, greedy links and `relay` change fewest. Labels change, so go by names. An update costs a
        little more than a build, or two builds when it checks itself against a new one.

        Args:
            data: All of today's items with today's distances: a path, or any form that `build` takes. A file or a
                frame is read with the options that this network's data were read with.
            rows: For each new row, its row here, or -1 for a newcomer. By default names are matched if both
                sides have them, and else row numbers.
            survive: 0 or 1, in place of this network's own.
            tolerate: For planned links, the stretch up to which no link and no next hop is to change.
                `guarantee.stretch` then says what holds.
            max_degree: For planned links, a rule about today's items, as for `build`. It replaces the earlier
                rule of its kind, which otherwise follows its vertices. Likewise `no_transit`, `required` and
                `forbidden`; an empty list lifts one of those.

        Raises:
            InputError: If the data are of another kind or dimension, `rows` does not fit, or a backend that built
                this network is not at hand.
        """
        rules = {"max_degree": max_degree, "no_transit": no_transit, "required": required, "forbidden": forbidden}
        with running(max_edges, workers, progress) as run:
            return Network.of(update(self, data, rows, run, survive=survive, tolerate=tolerate, **rules))

    def without(
        self, vertex: int | str, *, workers: int | None = None, progress: Progress | bool | None = None
    ) -> "Network":
        """The network of the other vertices, in their order, with the full guarantee among them.

        If this one was built with `survive=1`, the result has only links that this one has, and does not itself
        survive a further loss. Otherwise this is an update, which may add links.

        Raises:
            InputError: If there is no such vertex, or the allowed links do not join the others.
        """
        with running(None, workers, progress) as run:
            return Network.of(without(self, self.row_of(vertex), run))

    def with_metric(self, metric: Any, data: Any = None) -> "Network":
        """This network with the metric, and perhaps the items, that could not be saved with it.

        Every edge is measured once, and held against the length that it has.

        Args:
            metric: A spec, a `Metric` or a function of two items; None for the recorded one.
            data: The items, in their order; by default the stored ones.

        Raises:
            InputError: If the metric or the items are not at hand, or give an edge another length.
        """
        return attach_metric(self, metric, data)

    def verify(
        self,
        *,
        metric: Any = None,
        data: Any = None,
        exhaustive: bool | None = None,
        samples: int = 200_000,
        seed: int = 0,
        workers: int | None = None,
        progress: Progress | bool | None = None,
    ) -> Verification:
        """Follow the tables, recompute the distances, and hold every route against the guarantee.

        A failure is not raised: the result is false, and has a `witness`. Of a network built with `survive=1`,
        the routes after every single loss are checked too, each on existing links alone.

        Args:
            metric: With `data`, for a network that was loaded without them: see `with_metric`.
            exhaustive: Whether to route all n (n - 1) ordered pairs. By default they are up to 20,000 vertices
                (fewer for a router written in Python). Beyond, a sample is.
            samples: About how many routes a sample draws, with near neighbours and pairs of every scale among
                them. Each point's route to its nearest neighbour, and pairs that test the tables' entries, are added.
            seed: Fixes the sample.

        Raises:
            InputError: If the metric is missing, or `samples` would not fit in memory.
        """
        network = self if metric is None and data is None else self.with_metric(metric, data)
        with reporter(progress) as report:
            run = network.overlay.run(workers, report)
            check = functools.partial(_verified, exhaustive=exhaustive, samples=samples, seed=seed)
            found = check(network, run)
            return verify_losses(network, found, check, run) if found and self.goal and self.goal.survive else found

    def to_scipy(self) -> Any:
        """The symmetric CSR array of edge lengths. Edges of length 0 are stored, as `csgraph` expects."""
        from scipy import sparse

        graph, order = self.overlay.graph, self.overlay.order
        ends = order[graph.owners()], order[graph.neighbours]
        return sparse.csr_array((self.overlay.edge_lengths(), ends), shape=(self.n_points, self.n_points))

    def to_networkx(self) -> Any:
        """A `networkx.Graph` of row numbers, with `weight` on edges, and `label` and any `name` on vertices.

        Raises:
            MissingExtraError: If networkx is not installed.
        """
        networkx = import_extra("networkx", "networkx", "to_networkx")
        graph = networkx.Graph()
        graph.add_nodes_from((vertex, {"label": label}) for vertex, label in enumerate(self.labels.tolist()))
        if self.names is not None:
            networkx.set_node_attributes(graph, dict(enumerate(self.names)), "name")
        graph.add_weighted_edges_from(zip(*self.edges.T.tolist(), self.weights.tolist(), strict=True))
        return graph

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` of the edges: the rows `source` and `target`, the `weight`, and any names of the two.

        Raises:
            MissingExtraError: If pandas is not installed.
        """
        columns: dict[str, Any] = {"source": self.edges[:, 0], "target": self.edges[:, 1], "weight": self.weights}
        if self.names is not None:
            names = np.array(list(self.names), object)
            columns |= {f"{end}_name": names[columns[end]] for end in ("source", "target")}
        return pandas().DataFrame(columns)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one .hpw file of plain arrays and metadata. An earlier file is replaced whole or not at all.

        A metric that is a Python function is not stored; `load` says what works without it.

        Raises:
            WriteError: If the file cannot be written.
            PluginError: If the scheme's `arrays` are not numeric.
        """
        save(self, path)

    def _label(self, vertex: int | str) -> int:
        return self.overlay.labels.item(self._finder.row(vertex))

    def _pair_tables(self, wanted: str) -> Tables:
        if not isinstance(self.overlay.tables, Tables):
            raise InputError(
                f"This network has no {wanted}: its entries name a next hop (via), so one edge serves many clusters. "
                'Read net.edges and net.table(v), or build with wspd="certified" on any links.'
            )
        return self.overlay.tables

    @functools.cached_property
    def _finder(self) -> VertexFinder:
        return VertexFinder(self.n_points, self.names)

    @functools.cached_property
    def _apex_last(self) -> Ints:
        return self._pair_tables("pairs").apex_last()


def _verified(parts: Parts, run: Run, *, exhaustive: bool | None, samples: int, seed: int) -> Verification:
    assert parts.prepared is not None
    return verify(parts.overlay, parts.prepared.scheme, parts.guarantee, run, exhaustive, samples, seed)
