"""The classes that backends implement, in the order in which a build calls them.

A `Metric` measures the items, a `HierarchicalTree` clusters them, a `RepresentativeChooser` picks an item to stand for
each cluster, a `WSPDBuilder` decides which clusters to link, and a `Router` moves messages over the result.
A `Baseline` replaces the middle three, and joins the items by a rule of its own.
"""

import abc
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

import attrs
from numpy.typing import NDArray

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.errors import BackendError
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.overlay import Overlay
from hpwcore.model.pairs import Pairs
from hpwcore.model.plain_scheme import PlainScheme
from hpwcore.model.scheme import Scheme, drop_inherited, require_hop, route_all_to, route_each
from hpwcore.model.spaces import Space
from hpwcore.model.tree import Tree
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.relays import Precedent, Relays
from hpwcore.records.tables import ForwardingTable


class Stage:
    """The base of every backend. It declares, as sets of words, what the backend `needs` and what it `provides`.

    A build is refused before any work unless every word that one backend needs is provided by another, by the data
    or by the caller. The core learns what a backend can do from these words alone, and never from its name.

    A metric may provide:

    - `coordinates`: the items are points under a norm, so that boxes bound their distances.
    - `euclidean`: that norm is the flat Euclidean one. With two coordinates, the data then also provide `plane`.
    - `measured`: the data are a matrix of measurements, which may well break the triangle inequality.
    - `condensed`: the space's `data` are the distances themselves, in the order of SciPy's `pdist`. One distance can
      then be read from a saved file without loading the rest.
    - `levenshtein` or `hamming`: it is that distance between the strings in the space's `data`. The viewer can then
      compute it, and need not store all pairs.

    A tree may provide `cells`, `levels` and `pivots`, if it fills the `Tree` fields `cells`, `level` and `pivot`.

    A chooser may provide `light-depth`, if no leaf ever lies below more than lg n children that were not chosen.
    That keeps a route within 2 lg n + 1 hops, and an update then keeps the same bound.

    A builder may provide:

    - `via`: it returns `Relays`, finished tables whose entries name their next hop, in place of `Pairs`.
    - `max_hops`: it keeps to `Goal.max_hops`.
    - `any-tree`: its guarantee holds on any nested clusters, even if their boxes overlap. An update then edits the
      old tree in place of growing a new one, which changes far fewer links.
    - `survive`: it provides `via` and `any-tree`, and its `revise` prefers the links at hand and always gives the same
      tables for the same arguments. The core can then find spare links for `survive=1`.

    A baseline may provide `links`, if it joins only the pairs in `Space.links` wherever that is not None.

    The core itself provides:

    - `stretch` or `separation`: whichever the caller asked for.
    - `triangle`: the triangle inequality. Unless the space has it by proof, the core searches for a violation.
    - `tables`: forwarding tables that deliver every message. A baseline's graph and given links have none.
    - `pairs` and `build-path`: such tables made from `Pairs`, so that each entry is an edge. For a router that needs
      `build-path`, the stretch is proven of the paper's BuildPath, which finds the pair that separates a message's
      two ends and joins each end to its side's representative.
    """

    @property
    def needs(self) -> frozenset[str]:
        """The words for what this backend cannot do without. A subclass may set it as a class attribute."""
        return frozenset()

    @property
    def provides(self) -> frozenset[str]:
        """The words for what this backend offers. A subclass may set it as a class attribute."""
        return frozenset()

    def objection(self, stages: dict[str, "Stage"]) -> str | None:
        """A reason, with its remedy, why this backend cannot work with the others; None if it can.

        Use it for what `needs` cannot express. `stages` holds all of the build's backends by kind, such as `"tree"`.
        """
        return None

    def for_rows(self, rows: Ints) -> Self:
        """This backend for the items of an update or a loss. Override it if the backend holds data for each item.

        Return a new object and leave this one as it is, or raise `InputError` if the backend cannot serve these items.

        Args:
            rows: For each new row, the old one; -1 for a newcomer.
        """
        return self


class Metric(Stage, abc.ABC):
    """Gives the distances between items."""

    @property
    def takes(self) -> str | frozenset[str] | None:
        """The kind of data that it measures, which tells the readers how to read a table. A class attribute will do.

        One of these words, or a set of them; None says nothing, and the data are then read by their looks.

        - `"points"`: rows of coordinates;
        - `"degrees"`: rows of latitude and longitude, in that order;
        - `"matrix"`: the distances between all items;
        - `"edges"`: a graph, as a SciPy sparse matrix of edge lengths;
        - `"words"`: a list of strings.
        """
        return None

    @abc.abstractmethod
    def bind(self, data: Any) -> Space:
        """Check and copy the caller's data, and return a `VectorSpace`, `CompiledSpace` or `CallableSpace`.

        Raise `InputError`, with the remedy, for data that it cannot measure.
        """

    def sample_data(self) -> Any:
        """A few dozen items for `hpwcore.testing`, if ordinary points, words, sets or matrices will not do."""
        return None


class HierarchicalTree(Stage, abc.ABC):
    """Groups the items into nested clusters."""

    @abc.abstractmethod
    def build(self, space: Space, run: Run) -> Tree:
        """The tree, with one item at each leaf. See `Tree.from_split` and `Tree.from_parents`."""


class RepresentativeChooser(Stage, abc.ABC):
    """Picks the item that represents each cluster, which is where the cluster's edges end.

    A leaf is represented by its item. An inner node takes the representative of one child, and the chooser says which.
    """

    @abc.abstractmethod
    def choose(self, tree: Tree, run: Run) -> Any:
        """An integer for each node: one of `tree.children(node)`, or -1 for a leaf."""


class WSPDBuilder(Stage, abc.ABC):
    """Decides which clusters are linked. It is named for the paper's well-separated pair decomposition (WSPD).

    It lists pairs of the tree's nodes, such that every two items lie on opposite sides of exactly one pair. Each pair
    becomes an edge between the two nodes' representatives.
    """

    @abc.abstractmethod
    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Pairs | Relays:
        """The pairs or, from a builder that provides `via`, finished tables.

        `AcceptanceBuilder` implements this from just a test of two clusters.
        The core checks what comes back, but takes a stated guarantee on trust. If the edges would pass
        `run.max_edges`, raise `over_budget(...)` as soon as that is known.
        """

    def default_tree(self, metric: Metric) -> str | None:
        """The spec of the tree to use under this metric if the caller names none. None leaves it to the core."""
        return None

    def widest(self, goal: Goal) -> float | None:
        """The largest sum of two radii that a pair can have, as a share of the distance between its sides.

        The core uses it to refuse a build without coordinates that would need too many edges, before the tree is grown.
        With None, no such forecast is made.
        """
        return None

    def revise(self, hierarchy: Hierarchy, goal: Goal, precedent: Precedent, run: Run) -> Pairs | Relays:
        """Like `decompose`, for an update: reuse the links of the `precedent` where they serve.

        It is called only on a builder that provides `via`. By default it ignores the earlier network.
        """
        return self.decompose(hierarchy, goal, run)


class Router(Stage):
    """Moves messages over a network's edges. It knows vertices by their labels, the numbers in the tables.

    A subclass defines one of three methods:

    - `forward`, if each vertex can choose the next hop from its own table alone. Such a router is *local*.
    - `path`, if it needs to see the whole network.
    - `prepare`, if it makes tables, addresses or headers of its own.

    `route_many` and `route_to_each` loop over `path`, and may be replaced with faster equivalents.
    """

    follows: ClassVar[Literal["tables", "build-path", "shortest-path"] | None] = None
    """Which known paths this router takes: those of the network's tables, those of the paper's BuildPath (see `Stage`),
    or shortest paths. The network gets the bounds that are proven of those paths; with None it gets none."""
    keeps_to_edges: ClassVar[bool] = False
    """Whether `path` is sure to run along edges. `Network.route` then skips its check of each hop, which costs more
    than a compiled router takes to find the path. A false claim can crash the process."""
    exhaustive_limit: ClassVar[int] = 1_000
    """Up to how many vertices `verify` routes all pairs."""

    def __init_subclass__(cls, **options: Any) -> None:
        # A subclass that changes the paths inherits neither its parent's shortcuts nor its proof.
        super().__init_subclass__(**options)
        claims = "follows", "keeps_to_edges", "exhaustive_limit"
        shortcuts = "path", "route_many", "route_to_each", "hops_toward", "prepare", "restore"
        drop_inherited(cls, Router, ("forward", "path"), (*claims, *shortcuts))
        drop_inherited(cls, Router, ("prepare",), ("restore",))

    def objection(self, stages: dict[str, Stage]) -> str | None:
        if all(getattr(type(self), name) is getattr(Router, name) for name in ("forward", "path", "prepare")):
            return "it has no way to move a message. Give it a method forward, or path, or prepare."
        return None

    @property
    def own_stretch(self) -> float | None:
        """The factor by which its routes may exceed any graph's shortest paths; None if it has no such bound."""
        return None

    def for_stretch(self, stretch: float) -> Self:
        """This router with its unset options chosen so that `own_stretch` is at most `stretch`, if possible."""
        return self

    def prepare(self, overlay: Overlay, proven: Guarantee, run: Run) -> Scheme:
        """This router, prepared for one network. The default scheme just calls the router's other methods.

        Args:
            overlay: The network's edges and any tables, by label.
            proven: What holds before the router has a part in it. `spanning` bounds the graph's shortest paths.
                `stretch` and `hops` bound the routes that follow the overlay's tables or, for a router that needs
                `build-path`, BuildPath's paths.
            run: For threads, progress and Ctrl-C.
        """
        own = type(self)
        is_local, loops = own.forward is not Router.forward, own.route_many is Router.route_many
        return PlainScheme(self, overlay, proven, is_local=is_local, loops=loops)

    def restore(self, overlay: Overlay, proven: Guarantee, arrays: Mapping[str, NDArray[Any]]) -> Scheme:
        """The scheme of a saved network, from its `Scheme.arrays`. By default it is prepared again.

        The arrays come from a file: check their types, shapes and ranges, and raise any error if they are wrong.
        """
        return self.prepare(overlay, proven, overlay.run())

    def forward(self, table: ForwardingTable, label: int) -> int | None:
        """The label of the next hop toward `label`, from one vertex's table alone; None to give up."""
        raise BackendError(
            f"{type(self).__name__} needs more than one table to choose a hop. "
            "Use Network.route, or the heavy-path router."
        )

    def path(self, overlay: Overlay, source: int, target: int) -> Any:
        """The labels that a message visits. It ends at `target` unless the message is lost.

        By default it calls `forward` once a hop, and a message that comes back to a vertex is lost.

        Raises:
            PluginError: If `forward` names a label that is no neighbour.
        """
        path, seen = [source], {source}
        while path[-1] != target:
            hop = self.forward(overlay.table(path[-1]), target)
            if hop is None:
                break
            require_hop(type(self).__name__, overlay, path[-1], hop)
            # Without memory, a message that comes back to a vertex would circle for ever.
            if hop in seen:
                break
            path.append(int(hop))
            seen.add(hop)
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


@attrs.frozen(eq=False)
class Spanner:
    """What a `Baseline` returns.

    Attributes:
        edges: (m, 2) row numbers. An edge may be listed twice, in either direction.
        guarantee: `spanning` bounds the graph's paths; `stretch` and `hops` bound those of the baseline's `router`.
    """

    edges: Any
    guarantee: Guarantee = attrs.Factory(Guarantee)


class Baseline(Stage, abc.ABC):
    """Joins the items into a graph by some rule other than a pair decomposition."""

    @property
    def router(self) -> str:
        """The spec of the router that this baseline's guarantee describes. It may be set as a class attribute."""
        return "shortest-path"

    def for_stretch(self, stretch: float | None) -> "Baseline":
        """This baseline with its unset options chosen to meet the caller's stretch, which may be None."""
        return self

    @abc.abstractmethod
    def connect(self, space: Space, run: Run) -> Spanner:
        """The edges, by row. If they may be many, call `hpwcore.baselines.require_edges` as they are found."""

    def reconnect(self, space: Space, kept: Ints, run: Run) -> Spanner:
        """Like `connect`, for an update: reuse the (m, 2) `kept` edges where they serve. By default it ignores them."""
        return self.connect(space, run)
