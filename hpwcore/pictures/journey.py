"""Prepares a route for drawing: which leg each hop belongs to, and the text that describes the route."""

import contextlib
import decimal
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Flags
from hpwcore.construction.backends import resolve
from hpwcore.errors import HpwError, InputError
from hpwcore.network import Network
from hpwcore.reading.unit_disk import is_in_kilometres
from hpwcore.records.routes import Route
from hpwcore.records.tables import ViaTables
from hpwcore.registry import default_registry
from hpwcore.updates.change import among

FEW_NAMES = 100
"""Up to this many names, a plot finds room for every one."""

_LONGEST_NAME = 32


@attrs.frozen
class Journey:
    """A route, and for each hop `"climb"`, `"crossing"` or `"descent"`; `"route"` where it has no legs.

    A route has legs only if the tables' entries are pairs. Under `ViaTables` it may climb and cross many times.
    """

    route: Route
    target: int
    legs: list[str]

    @classmethod
    def of(cls, network: Network, ends: Any) -> "Journey":
        """Route a message between two vertices, given as row numbers or names."""
        source, target = map(network.row_of, route_ends(ends))
        route = network.route(source, target)
        if network.overlay.has_via or network.scheme.known_paths not in ("tables", "build-path"):
            return cls(route, target, ["route"] * route.hops)
        # Of all the vertices on the source's side of the pair, only its representative has an entry for the target.
        label = int(network.labels[target])
        climbs = next(
            (hop for hop, row in enumerate(route.path[:-1]) if network.table(row).descend(label) is not None),
            route.hops,
        )
        return cls(route, target, (["climb"] * climbs + ["crossing"] + ["descent"] * route.hops)[: route.hops])

    @property
    def ends(self) -> list[int]:
        """The source, and the target if that is another."""
        return list(dict.fromkeys([self.route.path[0], self.target]))

    def headline(self, network: Network) -> str:
        """The ends, the hops, and the stretch beside its bound."""
        route, bound = self.route, network.guarantee.stretch
        ends = f"{caption(network, route.path[0])} → {caption(network, self.target)}"
        if not route.delivered:
            return f"{ends}: not delivered, lost at {caption(network, route.path[-1])}"
        stretch = "unknown without the metric" if route.stretch is None else f"{route.stretch:.2f}"
        promise = "no bound is proven" if bound is None else f"at most {rounded_up(bound):g}"
        return f"{ends}: {counted(route.hops, 'hop')}, stretch {stretch} ({promise})"


def route_ends(ends: Any) -> tuple[Any, Any]:
    """A caller's `route=` as a source and a target."""
    if not isinstance(ends, tuple | list | np.ndarray) or np.shape(np.array(ends, object)) != (2,):
        raise InputError(f"route must be two row numbers, the source and the target, not {ends!r}.")
    return ends[0], ends[1]


def rounded_up(bound: float) -> float:
    """An upper bound rounded up to four digits, so that it stays true.

    >>> rounded_up(17 / 6), rounded_up(1.1)
    (2.834, 1.1)
    """
    return float(decimal.Context(4, decimal.ROUND_CEILING).create_decimal(f"{bound:.12g}"))


def names_of(network: Network) -> Sequence[str] | None:
    """The vertices' names. If there are none and the items are strings, the strings serve as names."""
    items = getattr(network.overlay.space, "data", None)
    words = isinstance(items, list) and isinstance(items[0], str)
    return items if network.names is None and words else network.names


def caption(network: Network, row: int) -> str:
    """A vertex's name, short and printable, or its row number."""
    names = names_of(network)
    name = "" if names is None else printable(str(names[row]))
    return f"{name[: _LONGEST_NAME - 1]}…" if len(name) > _LONGEST_NAME else name or str(row)


def printable(text: str) -> str:
    """The text without control characters, which XML forbids and fonts lack."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "hop"), counted(1200, "edge")
    ('1 hop', '1,200 edges')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def summary(network: Network) -> str:
    """The network's size."""
    spares = int(spare_edges(network).sum())
    size = f"{counted(network.n_points, 'point')}, {counted(network.n_edges, 'edge')}"
    return f"{size} ({spares:,} spare)" if spares else size


def spare_edges(network: Network) -> Flags:
    """Which of `network.edges` no table uses, in a network that is built to survive a loss."""
    tables = network.overlay.tables if network.overlay.has_tables else None
    if not (network.goal and network.goal.survive and isinstance(tables, ViaTables)):
        return np.zeros(network.n_edges, np.bool_)
    climbing = np.flatnonzero(tables.up >= 0)
    hops = np.column_stack([np.r_[tables.owners(), climbing], np.r_[tables.via, tables.up[climbing]]])
    spare: Flags = ~among(network.edges, network.vertices[hops])
    return spare


def unit_of(network: Network) -> str:
    """What to write after a length: kilometres on the Earth, else nothing."""
    space, positions = network.overlay.space, network.positions
    if positions and positions.metric:  # a graph whose edges were measured between these positions
        with contextlib.suppress(HpwError):
            metric = resolve("metric", positions.metric, network.registry or default_registry())[0]
            space = metric.bind(positions.points[:1])
    return " km" if is_in_kilometres(space) else ""


def require_network(network: Any) -> None:
    """Refuse a file name or points in a network's place."""
    if not isinstance(network, Network):
        raise InputError(f"Give a Network, from hpw.build or hpw.load, not a {type(network).__name__}.")
