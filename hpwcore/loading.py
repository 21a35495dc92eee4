"""From a file to a network: `load` reads all of it, and `open_network` only what is asked for."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

from hpwcore._util.atomic import FilePath
from hpwcore.network import BuildStats, Network
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.names import VertexFinder
from hpwcore.records.routes import Route
from hpwcore.registry import Registry, default_registry
from hpwcore.storage.binding import attach_metric
from hpwcore.storage.container import Container
from hpwcore.storage.mapped import MappedFile
from hpwcore.storage.parts import read_names, read_parts
from hpwcore.storage.strings import Strings


def load(
    path: FilePath,
    *,
    metric: Any = None,
    data: Any = None,
    router: Any = None,
    registry: Registry | None = None,
    mmap: bool = False,
) -> Network:
    """Read a network that `Network.save` wrote, and check all of it, in time linear in the file's size.

    A network whose metric was a function, or came from a plugin that is now missing, still routes and
    reports lengths. Direct distances and `verify` then need `metric`.

    Args:
        metric: The metric that built the network, where the file cannot supply it. Every edge is held against it.
        data: The items, in their order, if they were not an array, a sparse matrix or strings.
        router: A router in place of the recorded one. The guarantee and the goal shrink to what is proven of it,
            with a `RouterWarning` if that costs `max_hops` or `survive`.
        registry: Where the recorded names are looked up; by default among the installed plugins.
        mmap: Map the file rather than copy it, so that processes share its memory. Its arrays are then
            read-only. `save` may replace the file, except on Windows, but nothing may change it in place.

    Raises:
        FormatError: If the file is truncated, altered, or written by a newer release.
        InputError: If the file cannot be read, or `metric`, `data` or `router` does not fit the network.
    """
    registry = registry or default_registry()
    network = Network.of(read_parts(Container(path, mapped=mmap), router, registry))
    return network if metric is None and data is None else attach_metric(network, metric, data, registry)


class SavedNetwork:
    """A mapped .hpw file. Whatever is read from it is checked first. Make one with `open_network`."""

    def __init__(self, container: Container, registry: Registry | None = None) -> None:
        self._container, self._registry = container, registry
        self._file = MappedFile(container, registry)
        summary = self._file.summary
        self.n_points: int = summary.n_points
        self.n_edges: int = summary.n_edges
        self.guarantee: Guarantee = summary.guarantee
        self.backends: Mapping[str, BackendRecord] = summary.backends
        self.stats: BuildStats = summary.stats
        self.goal: Goal | None = summary.goal
        self.n_entries: int = container.shape("entries")[0]

    def __repr__(self) -> str:
        return f"<SavedNetwork of {self.n_points:,} points and {self.n_edges:,} edges in {self._container.path}>"

    @property
    def names(self) -> Sequence[str] | None:
        """One name a vertex, or None."""
        return self._names

    @property
    def max_degree(self) -> int:
        """The most neighbours that a vertex has. It reads eight bytes per vertex."""
        return self._file.max_degree()

    @property
    def cut_vertices(self) -> list[int]:
        """The rows whose loss would cut the network in parts. It reads all the edges."""
        return self._file.cut_vertices()

    def rows_named(self, name: str) -> list[int]:
        """Every row with exactly this name, in increasing order."""
        return [] if self._names is None else self._names.find(name)

    def route(self, source: int | str, target: int | str) -> Route:
        """The same as `Network.route`.

        With a router that follows the tables, only the blocks on the way are read, and whatever the metric needs
        for the direct distance. Any other network is loaded in full, once.
        """
        source, target = map(VertexFinder(self.n_points, self.names, self.rows_named).row, (source, target))
        summary, rules = self._file.summary, (self.goal or Goal()).rules
        # Where rules close some ways, a direct distance takes a search of all the allowed links.
        if summary.follows != "tables" or rules.forbidden or (rules.no_transit and summary.on_links):
            return self.network.route(source, target)
        return self._file.route(source, target)

    @functools.cached_property
    def network(self) -> Network:
        """The whole network, with every check that `load` makes."""
        parts = read_parts(self._container, None, self._registry or default_registry())
        return Network.of(parts)

    @functools.cached_property
    def _names(self) -> Strings | None:
        with self._container.reporting():
            return read_names(self._container)


def open_network(path: FilePath, *, registry: Registry | None = None) -> SavedNetwork:
    """Map a saved network, for its summary or a few routes, in a time that does not grow with its edges.

    `save` may replace the file meanwhile, but nothing may change it in place. `registry` is as for `load`.

    Raises:
        FormatError: If the file is truncated or too new. Other damage is found when that part is read.
        InputError: If the file cannot be read.
    """
    return SavedNetwork(Container(path, mapped=True), registry)
