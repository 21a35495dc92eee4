"""A router, prepared for one network: its addresses, tables and headers, and the step that a vertex takes."""

import bisect
import itertools
import math
import reprlib
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpwcore._util.arrays import Floats, Ints, Longs, as_indices
from hpwcore._util.execution import Run
from hpwcore.errors import BackendError, PluginError
from hpwcore.model.overlay import Overlay
from hpwcore.records.guarantee import Guarantee

KnownPaths = Literal["tables", "build-path", "shortest-path"]


class Bits(NamedTuple):
    """What a local scheme stores and sends.

    Attributes:
        tables: The bits of each label's table.
        address: The most bits of an address.
        header: The most bits that a message carries besides its destination's address; 0 without memory.
    """

    tables: Longs
    address: int
    header: int


def defined_at(cls: type, name: str) -> int:
    """How far up its line of ancestors a class gets an attribute: 0 if it defines the attribute itself."""
    return next(k for k, ancestor in enumerate(cls.__mro__) if name in vars(ancestor))


def drop_inherited(cls: type, base: type, changes: Iterable[str], shortcuts: Iterable[str]) -> None:
    """Reset each of `shortcuts` to the `base` class's version if `cls` has since overridden one of `changes`.

    A parent's fast paths and claims describe the parent's own routes, so they are wrong for a child that routes
    differently.
    """
    changed = min(defined_at(cls, name) for name in changes)
    for name in shortcuts:
        if defined_at(cls, name) > changed:
            setattr(cls, name, vars(base)[name])


class Scheme:
    """What `Router.prepare` returns. Vertices are labels; addresses, tables and headers are of its own types.

    A local scheme, in which each vertex chooses the next hop by itself, defines `table` and `step`. Any other defines
    `path`. `route_many` and `route_to_each` loop over those, and may be replaced with faster equivalents.
    The base class has no state, so a subclass need not call its `__init__`.

    Attributes:
        guarantee: What is proven of its routes. It is taken on trust, and `verify` tests it.
        delivers: Whether it promises that every message arrives.
        hop_limit: Hops after which a message counts as lost; with None, `2 n + 1`.
        known_paths: A value of `Router.follows`, if its paths are exactly those. The viewer and `open_network` can
            then find the paths without running the scheme.
        keeps_to_edges: Whether `path` is sure to run along edges, so that `Network.route` need not check each hop.
        exhaustive_limit: Up to how many vertices `verify` routes all pairs.
    """

    guarantee: Guarantee = Guarantee()
    delivers: bool = True
    hop_limit: int | None = None
    known_paths: KnownPaths | None = None
    keeps_to_edges: bool = False
    exhaustive_limit: int = 1_000

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        shortcuts = "path", "route_many", "route_to_each", "hops_toward"
        claims = "known_paths", "keeps_to_edges", "exhaustive_limit"
        drop_inherited(cls, Scheme, ("step", "header", "address", "table", "path"), (*shortcuts, *claims))

    def __str__(self) -> str:
        return type(self).__name__

    def address(self, vertex: int) -> Any:
        """All that a sender must know of a destination. By default its label."""
        return vertex

    def table(self, vertex: int) -> Any:
        """All that a vertex knows."""
        raise BackendError(f"The scheme {self} has no tables. Give it the methods table and step, or path.")

    def header(self, address: Any) -> Any:
        """The header with which a message to this address starts. By default the address itself."""
        return address

    def step(self, table: Any, header: Any) -> tuple[int | None, Any]:
        """The label of the next hop, or None to give up, and the header to send on. It reads nothing else."""
        raise BackendError(f"The scheme {self} needs more than one table to choose a hop. Use Network.route.")

    def bits(self) -> Bits | None:
        """The true sizes of its tables, addresses and headers; None if it is not local."""
        return None

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Numeric arrays to save with the network, from which `Router.restore` makes this scheme again."""
        return {}

    @property
    def in_python(self) -> bool:
        """Whether its batches are loops in Python, which gain nothing from threads."""
        return type(self).route_many is Scheme.route_many

    def path(self, overlay: Overlay, source: int, target: int) -> Any:
        """The labels that a message visits. It ends at `target` unless the message is lost.

        By default it calls `table` and `step` once a hop, up to `hop_limit`.

        Raises:
            PluginError: If `step` returns no hop and header, or a hop that is no neighbour.
        """
        path, header = [source], self.header(self.address(target))
        limit = 2 * len(overlay) + 1 if self.hop_limit is None else self.hop_limit
        while path[-1] != target and len(path) <= limit:
            answer = self.step(self.table(path[-1]), header)
            if not isinstance(answer, tuple) or len(answer) != 2:
                raise PluginError(f"The step of {self} must return a hop and a header, not {reprlib.repr(answer)}.")
            hop, header = answer
            if hop is None:
                break
            require_hop(str(self), overlay, path[-1], hop)
            path.append(int(hop))
        return path

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        """The length, infinite if lost, and the hops of each message. By default it calls `path` for each."""
        return route_each(self, overlay, sources, targets, run)

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        """Lengths and hops from every label, as arrays with a row for each of the consecutive `targets`."""
        return route_all_to(self, overlay, targets, run)

    def hops_toward(self, overlay: Overlay, target: int) -> Ints | None:
        """Every label's next hop toward `target`, or -1, if one search finds them all sooner than `path` would.

        Exports and `diff` use it. The hops must depend on nothing but the destination. By default it returns None.
        """
        return None


class NotAnEdgeError(PluginError):
    """A router made a hop that is not an edge, from the vertex with this `label`."""

    def __init__(self, message: str, label: int = 0) -> None:
        super().__init__(message)
        self.label = label


def require_hop(culprit: str, overlay: Overlay, label: int, hop: Any) -> None:
    """Refuse a hop that does not run along an edge."""
    if not _is_label(hop) or not _is_in(overlay.graph.row(label), hop):
        raise NotAnEdgeError(
            f"The router {culprit} hopped from label {label} to {hop!r}, which is not an edge. "
            "A hop must go to the label of a neighbour.",
            label,
        )


def checked_path(routing: Any, overlay: Overlay, source: int, target: int) -> Ints:
    """A scheme's or a router's path, which starts at the source and keeps to edges."""
    given, culprit = (
        routing.path(overlay, source, target),
        str(routing) if isinstance(routing, Scheme) else type(routing).__name__,
    )
    path = list(given) if isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1 else []
    if not (path and _is_label(path[0]) and path[0] == source):
        raise PluginError(
            f"The router {culprit} must give a list of labels that starts at the source, {source}, "
            f"not {reprlib.repr(path or given)}."
        )
    for label, hop in itertools.pairwise(path):
        require_hop(culprit, overlay, label, hop)
    return np.array(path, np.int32)


def checked_hops_toward(scheme: Scheme, overlay: Overlay, target: int) -> Ints | None:
    """A scheme's `hops_toward`, each of which is -1 or runs along an edge."""
    if (given := scheme.hops_toward(overlay, target)) is None:
        return None
    hops, graph = as_indices(given, f"The hops_toward of {scheme}", -1, len(overlay), len(overlay)), overlay.graph
    owners, is_wrong = graph.owners(), hops >= 0
    is_wrong[owners[graph.neighbours == hops[owners]]] = False
    if is_wrong.any():
        require_hop(str(scheme), overlay, int(is_wrong.argmax()), int(hops[is_wrong.argmax()]))
    return hops


def route_each(routing: Any, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
    """`route_many` from a scheme's or a router's `path`."""
    lengths, hops = np.empty(len(sources)), np.empty(len(sources), np.int32)
    for k, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True)):
        run.check()
        path = checked_path(routing, overlay, source, target)
        lengths[k], hops[k] = overlay.length(path) if path[-1] == target else math.inf, len(path) - 1
    return lengths, hops


def route_all_to(routing: Any, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
    """`route_to_each` from a scheme's or a router's `route_many`."""
    sources, ends = np.meshgrid(np.arange(len(overlay), dtype=np.int32), np.array(targets, np.int32))
    lengths, hops = routing.route_many(overlay, sources.ravel(), ends.ravel(), run)
    return lengths.reshape(sources.shape), hops.reshape(sources.shape)


def _is_in(row: Ints, label: int) -> bool:
    """Whether a sorted row holds a label. NumPy's `in` takes several times as long."""
    place = bisect.bisect_left(row, label)
    return place < len(row) and row.item(place) == label


def _is_label(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)
